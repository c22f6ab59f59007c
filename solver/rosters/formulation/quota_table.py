"""The quotas as arrays for the kernels: what each shift adds to which of a worker's totals."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.rosters.formulation.quotas import HOURS, NIGHTS, WEEKENDS, Quota
from solver.rosters.problem import Problem
from solver.rosters.scoring import fairness
from solver.rosters.scoring.balances import balances_of

SLACK = 1e-8  # on every limit, for the rounding in a running total


class QuotaTable(NamedTuple):
    """A shift has a list of entries, each a quota and an amount. A quota of -1 ends the list.

    On a joined day there are two lists: number 0 applies after a day off, and 1 after a shift.
    """

    quota: Ints  # [list, day with the lead, shift or day off, entry]
    amount: Floats
    is_joined: Bools  # by day with the lead: whether any quota joins it to the day before
    least: Floats  # [worker, quota]
    most: Floats
    evenness: Floats  # [worker, quota]: the weight of the total's square in the unevenness
    start_change_costs: Floats  # [shift, next day's shift]: the rest of the unevenness
    balances: Floats  # [worker, quota]: what earlier periods add to the total in that square
    contract: Floats  # by worker, as are the next two: in shifts, like the quota of hours
    short_prices: Floats  # for each shift by which they fall short of it
    overtime_prices: Floats


def quota_table_of(
    problem: Problem, quotas: Sequence[Quota], *, prices_contracts: bool = False
) -> QuotaTable:
    shape = 2, problem.lead + problem.days, len(problem.known_shifts) + 1
    entries, lengths, is_joined = [], np.zeros(shape, dtype=int), np.zeros(shape[1], dtype=bool)
    for number, quota in enumerate(quotas):
        days = np.arange(problem.days)[quota.days]
        joined = np.isin(days, quota.joined_days)
        is_joined[problem.lead + days[joined]] = True
        amounts = np.stack([quota.amounts, quota.amounts * ~joined[:, None]])
        lists, at, shifts = np.nonzero(amounts)
        cells = lists, problem.lead + days[at], shifts
        entries.append(((*cells, lengths[cells]), number, amounts[lists, at, shifts]))
        lengths[cells] += 1
    which, amount = np.full((*shape, lengths.max() + 1), -1), np.zeros((*shape, lengths.max() + 1))
    for places, number, values in entries:
        which[places], amount[places] = number, values
    balances = np.zeros((len(problem.workers), len(quotas)))
    balances[:, [WEEKENDS, HOURS, NIGHTS]] = np.column_stack(balances_of(problem))
    contracts, unit = problem.contracts, problem.ordinary_hours
    return QuotaTable(
        which,
        amount,
        is_joined,
        np.column_stack([quota.least for quota in quotas]) - SLACK,
        np.column_stack([quota.most for quota in quotas]) + SLACK,
        np.outer(fairness.share_weights(problem), [quota.is_shared for quota in quotas]),
        fairness.start_change_costs(problem),
        balances,
        contracts.hours / unit,
        contracts.short_rates * unit * prices_contracts,
        contracts.overtime_rates * unit * prices_contracts,
    )
