"""From a task to the states and the lattices over which a best row is sought."""

import math
from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Ints
from solver.rosters.best_row import Automaton, Values, Workspace
from solver.rosters.patterns import (
    LONGEST_RUN,
    SHORTEST_RUN,
    SHORTEST_TIME_OFF,
    UNLIMITED,
    Patterns,
)
from solver.rosters.problem import OFF
from solver.rosters.quotas import HOURS, SHIFTS, WEEKENDS, weekend_days
from solver.rosters.task import Task

MOST_KINDS = 62  # the bits of a whole number
_MOST_STEPS = 8  # units of time in the longest shift


class Measures(NamedTuple):
    """What the lattice counts for each worker, with its limits in the lattice's units."""

    kind_of: Ints  # by shift, with OFF for a day off
    timed: Ints  # the quota that stands for time
    least: Ints
    most: Ints
    weekends: Ints  # the most; below zero without a limit
    is_exact: Bools  # whether the units of time divide every shift


def automaton_of(task: Task, patterns: Patterns) -> tuple[Automaton, Measures] | None:
    """None if there are too many kinds of shift."""
    problem = task.problem
    minutes = np.array([shift.minutes - shift.break_minutes for shift in problem.shifts])
    rests, rest_of = np.unique(patterns.rest, return_inverse=True)
    follows = np.array([_may_follow(patterns, len(minutes), rest) for rest in rests])
    # Sorted first by how many shifts may come before, so that `best_row` can reuse its work.
    traits = np.vstack([follows.sum(axis=(0, 1)), minutes, *follows, *follows.transpose(0, 2, 1)])
    _, examples, kind_of = np.unique(traits, axis=1, return_index=True, return_inverse=True)
    if len(examples) > MOST_KINDS:
        return None
    before = (1 << np.arange(len(examples))) @ follows[:, examples][:, :, examples]
    timed, steps, least, most, is_exact = zip(
        *(_time(task, worker, minutes) for worker in range(len(problem.workers))), strict=True
    )
    longest, shortest = patterns.runs[:, LONGEST_RUN], patterns.runs[:, SHORTEST_RUN].copy()
    is_endless = longest >= min(problem.lead + problem.days, UNLIMITED)
    runs = np.where(is_endless, np.maximum(shortest, 2), np.maximum(longest, 1))
    so_far = (problem.past[:, ::-1] != OFF).cumprod(axis=1).sum(axis=1)
    automaton = Automaton(
        before[rest_of],
        np.ascontiguousarray(np.array(steps)[:, examples]),
        np.max(steps, axis=1),
        runs,
        is_endless,
        shortest,
        patterns.runs[:, SHORTEST_TIME_OFF].copy(),
        np.minimum(so_far, runs),
        (so_far == problem.lead) | (so_far >= shortest),
        *weekend_days(problem),
    )
    limits = task.quotas[WEEKENDS].most
    weekends = np.where(limits < automaton.opens_weekend.sum(), limits, -1).astype(int)
    times = np.array(timed), np.array(least), np.array(most)
    return automaton, Measures(np.append(kind_of, OFF), *times, weekends, np.array(is_exact))


def _may_follow(patterns: Patterns, shifts: int, rest: float) -> Bools:
    """[shift, next day's shift]: on at least one pair of days."""
    starts, ends = patterns.starts[1:, :shifts], patterns.ends[:-1, :shifts]
    is_short = np.ones((shifts, shifts), dtype=bool)
    for gaps in np.unique(np.hstack([starts, ends]) - ends[:, :1], axis=0):
        is_short &= gaps[None, :shifts] - gaps[shifts:, None] < rest
    return np.asarray(~is_short & ~patterns.may_not_follow[:shifts, :shifts])


def _time(task: Task, worker: int, minutes: Ints) -> tuple[int, Ints, int, int, bool]:
    """Hours if they are limited, or else shifts, or else nothing."""
    days, per_shift = task.problem.days, 60 * task.problem.ordinary_hours
    is_used = task.allowed[worker, :, :OFF].any(axis=0)
    for number, sizes in ((HOURS, minutes / per_shift), (SHIFTS, np.ones(len(minutes)))):
        quota = task.quotas[number]
        least, most = quota.least[worker], quota.most[worker]
        if is_used.any() and (least > 0 or most < days * sizes.max()):
            whole = np.round(sizes[is_used] * per_shift).astype(int)
            unit = max(math.gcd(*whole), whole.max() / _MOST_STEPS) / per_shift
            steps = np.round(sizes / unit).astype(int)
            is_exact = np.allclose(quota.amounts[:, is_used], steps[is_used] * unit, 0, 1e-9)
            top = math.floor(min(most / unit, days * steps.max()) + 1e-6)
            return (
                number,
                np.minimum(steps, steps[is_used].max()),
                math.ceil(least / unit - 1e-6),
                top,
                is_exact,
            )
    return SHIFTS, np.zeros(len(minutes), dtype=int), 0, 0, True


def values_needed(rules: Automaton) -> int:
    """For each place of the lattice."""
    return (len(rules.opens_weekend) + 1) * (len(rules.steps.T) + 1) * _most_runs(rules)


def _most_runs(rules: Automaton) -> int:
    return int(max(rules.runs.max(), rules.shortest_time_off.max()))


def workspace(rules: Automaton, places: int) -> Workspace:
    """For lattices of up to that many places."""
    days, kinds, runs = len(rules.opens_weekend), rules.steps.shape[1], _most_runs(rules)

    def values(*shape: int) -> Values:
        return np.zeros(shape, dtype=np.float32)

    return Workspace(
        values(days, kinds + 1),
        np.zeros(days, dtype=int),
        values(runs * places),
        values(places),
        values(values_needed(rules) * places),
        values((runs + 2) * places),
        np.zeros(days, dtype=int),
    )
