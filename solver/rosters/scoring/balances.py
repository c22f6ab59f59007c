"""Who has had more than their share in earlier periods, and so is due less in this one.

A share of nights or weekends goes by the number of shifts that someone worked. So leave, part time
and having only just joined put nobody behind.
"""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.rosters.problem import OFF, Problem
from solver.rosters.timetable import SATURDAY, timetable_of


class Balances(NamedTuple):
    """By worker, how much more than their share they have had. Each array adds up to 0."""

    weekends: Floats
    overtime: Floats  # in ordinary shifts
    nights: Floats


@lru_cache(maxsize=8)
def balances_of(problem: Problem) -> Balances:
    days, shifts, hours, nights, weekends = _in_the_history(problem) + _before_it(problem)
    weekly = np.array([worker.contract_hours or 0 for worker in problem.workers])
    contracted = weekly * days / 7
    overtime = np.maximum(hours - contracted, 0) * (contracted > 0) / problem.ordinary_hours
    return Balances(
        _beyond_share(weekends, shifts),
        _beyond_share(overtime, contracted),
        _beyond_share(nights, shifts),
    )


def _beyond_share(amounts: Floats, claims: Floats) -> Floats:
    return np.asarray(amounts - claims * amounts.sum() / max(claims.sum(), 1e-9))


def _in_the_history(problem: Problem) -> Floats:
    """Days, shifts, hours, nights and weekends, each by worker."""
    table, lead = problem.timetable, problem.lead
    cells, works = (np.arange(lead), problem.past), problem.past != OFF
    weeks, weekdays = np.divmod(problem.start_date.weekday() + np.arange(-lead, 0), 7)
    weekends = (works[:, (weeks == week) & (weekdays >= SATURDAY)] for week in np.unique(weeks))
    return np.array(
        [
            works.any(axis=1) * lead,
            works.sum(axis=1),
            table.hours[cells].sum(axis=1),
            table.is_night[cells].sum(axis=1),
            sum((each.any(axis=1) for each in weekends), np.zeros(len(works))),
        ]
    )


def _before_it(problem: Problem) -> Floats:
    """The same, from each worker's earlier work. Its shifts count as on the first day."""
    totals, works = np.zeros((5, len(problem.workers))), [w.earlier for w in problem.workers]
    shifts = list(dict.fromkeys(shift for work in works for shift, _count in work.shifts))
    if not shifts:
        return totals
    table = timetable_of(replace(problem.horizon, days=1, lead=0), shifts)
    amounts = {
        shift: np.array([0, 1, table.daily_hours[0, number], table.is_night[0, number], 0])
        for number, shift in enumerate(shifts)
    }
    for own, work in zip(totals.T, works, strict=True):
        own += sum(count * amounts[shift] for shift, count in work.shifts)
        own[[0, -1]] = work.days, work.weekends
    return totals
