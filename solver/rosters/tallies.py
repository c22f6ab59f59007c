"""The quotas, compiled, with each worker's running totals."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.compiled import inlined
from solver.rosters import fairness
from solver.rosters.problem import OFF
from solver.rosters.quotas import HOURS, NIGHTS, WEEKENDS, weekend_days
from solver.rosters.task import Task

SLACK = 1e-8


class Tallies(NamedTuple):
    quota: Ints  # [day with the lead, shift, n]: the quotas that it adds to, ended by -1
    amount: Floats
    least: Floats  # [worker, quota]
    most: Floats
    evenness: Floats  # [worker, quota]: the weight of the total's square
    opens_weekend: Bools  # by day with the lead
    continues_weekend: Bools
    jolts: Floats  # [shift, next day's shift]


def tallies_of(task: Task) -> Tallies:
    problem, quotas = task.problem, task.quotas
    shape = problem.lead + problem.days, len(problem.known_shifts) + 1
    entries, filled = [], np.zeros(shape, dtype=int)
    for number, quota in enumerate(quotas):
        days, shifts = np.nonzero(quota.amounts)
        cells = problem.lead + np.arange(problem.days)[quota.days][days], shifts
        entries.append(((*cells, filled[cells]), number, quota.amounts[days, shifts]))
        filled[cells] += 1
    which, amount = np.full((*shape, filled.max() + 1), -1), np.zeros((*shape, filled.max() + 1))
    for places, number, amounts in entries:
        which[places], amount[places] = number, amounts
    evenness = np.zeros((len(problem.workers), len(quotas)))
    evenness[:, [WEEKENDS, HOURS, NIGHTS]] = fairness.share_weights(problem)[:, None]
    opens, continues = (np.pad(each, (problem.lead, 0)) for each in weekend_days(problem))
    least = np.column_stack([quota.least for quota in quotas]) - SLACK
    most = np.column_stack([quota.most for quota in quotas]) + SLACK
    return Tallies(which, amount, least, most, evenness, opens, continues, fairness.jolts(problem))


@inlined
def excess(limits: Tallies, worker: int, quota: int, total: float) -> float:
    """How far a total is from legal."""
    beyond: float = max(total - limits.most[worker, quota], limits.least[worker, quota] - total)
    return 0.25 + beyond if beyond > 0 else 0.0


@inlined
def add(
    limits: Tallies, totals: Floats, worker: int, quota: int, amount: float
) -> tuple[float, float]:
    """Gives the rise in breach and in unevenness."""
    before = totals[worker, quota]
    after = totals[worker, quota] = before + amount
    breach = excess(limits, worker, quota, after) - excess(limits, worker, quota, before)
    return breach, limits.evenness[worker, quota] * amount * (before + after)


@inlined
def add_shift(
    limits: Tallies, totals: Floats, worker: int, day: int, shift: int, count: int
) -> tuple[float, float]:
    breach = unevenness = 0.0
    for n in range(limits.quota.shape[2]):
        quota = limits.quota[day, shift, n]
        if quota < 0:
            break
        rises = add(limits, totals, worker, quota, count * limits.amount[day, shift, n])
        breach, unevenness = breach + rises[0], unevenness + rises[1]
    return breach, unevenness


@inlined
def begins_a_weekend(limits: Tallies, before: int, day: int, shift: int) -> int:
    """1 if this is the first shift of a weekend. `before` is the shift of the day before."""
    is_first = limits.opens_weekend[day] or (limits.continues_weekend[day] and before == OFF)
    return int(is_first and shift != OFF)
