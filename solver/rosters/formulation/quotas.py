"""The rules that count something, all in one form: a sum over a worker's shifts, with limits.

Annealing, the Lagrangian, the linear relaxation and CP-SAT all read this list, so a rule that is
added here is kept by all four.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Floats
from solver.rosters.averaging import averaging_periods
from solver.rosters.problem import OFF, Problem
from solver.rosters.timetable import SUNDAY

# The places of the quotas that are in the list whether or not they have limits.
WEEKENDS, HOURS, NIGHTS, SHIFTS = range(4)


@dataclass(frozen=True)
class Quota:
    """For each worker, least ≤ the sum of the amounts of their shifts on `days` ≤ most.

    Amounts are in shifts, so hours are divided by an ordinary shift's.
    """

    days: slice
    amounts: Floats  # [one of those days, shift]
    least: Floats  # by worker, less what the history holds
    most: Floats
    is_shared: bool = False  # whether the objective's last level evens this sum out
    # Days that count once together with the day before, so only when that was a day off. Both days
    # must have the same amounts, and the day before must not be one of these.
    joined_days: tuple[int, ...] = ()


def quotas_of(problem: Problem) -> list[Quota]:
    """The four that are always there, and then any others that can bind."""
    table, rules, unit = problem.timetable, problem.rules, problem.ordinary_hours
    days, planned = slice(0, problem.days), np.s_[problem.lead :, : len(problem.shifts)]
    ones, none = np.ones((problem.days, len(problem.shifts))), np.zeros(len(rules))
    hours = _limits([r.min_hours for r in rules], 0), _limits([r.max_hours for r in rules])
    shifts = _limits([r.min_shifts for r in rules], 0), _limits([r.max_shifts for r in rules])
    shared = (
        _weekends(problem),
        Quota(days, table.hours[planned] / unit, hours[0] / unit, hours[1] / unit),
        Quota(days, table.is_night[planned] * ones, none, none + np.inf),
    )
    others = *_by_shift(problem), *_by_week(problem), *_averaged(problem)
    return [
        *(replace(each, is_shared=True) for each in shared),
        Quota(days, ones, *shifts),
        *filter(_can_bind, others),
    ]


def _weekends(problem: Problem) -> Quota:
    """`max_weekends`. Whoever works both days of a weekend has worked one weekend."""
    amounts = np.zeros((problem.days, len(problem.shifts)))
    amounts[[day for weekend in problem.weekends for day in weekend]] = 1
    sundays = tuple(day for weekend in problem.weekends for day in weekend[1:])
    most = _limits([each.max_weekends for each in problem.rules])
    return Quota(slice(0, problem.days), amounts, np.zeros_like(most), most, joined_days=sundays)


def _by_shift(problem: Problem) -> Iterator[Quota]:
    """`max_by_shift`: a quota for each shift."""
    limits, none = [dict(r.max_by_shift) for r in problem.rules], np.zeros(len(problem.workers))
    for code, shift in problem.shift_index.items():
        amounts = np.zeros((problem.days, len(problem.shifts)))
        amounts[:, shift] = 1
        most = _limits([own.get(code) or None for own in limits])  # a limit of 0 bars the shift
        yield Quota(slice(0, problem.days), amounts, none, most)


def _by_week(problem: Problem) -> Iterator[Quota]:
    """`max_weekly_hours`, `rest_days_per_week` and `sunday_off_every`: quotas for each week."""
    hours, unit = problem.timetable.hours / problem.ordinary_hours, problem.ordinary_hours
    works = np.ones_like(hours)
    works[:, OFF] = 0
    for week, rules in zip(problem.weeks, problem.weekly_rules, strict=True):
        most = _limits([each.max_hours_in_each_week for each in rules]) / unit
        yield _over_days(problem, week, hours, most)
        most = 7 - _limits([each.rest_days_per_week for each in rules], -np.inf)
        yield _over_days(problem, week, works, most)
        every = _limits([each.sunday_off_every for each in rules])
        for weeks in np.unique(every[np.isfinite(every)]).astype(int):
            sundays = range(week[SUNDAY] - 7 * (weeks - 1), week[SUNDAY] + 1, 7)
            if sundays.start >= -problem.lead and sundays[-1] < problem.days:
                most = np.where(every == weeks, weeks - 1, np.inf)
                yield _over_days(problem, sundays, works, most)


def _averaged(problem: Problem) -> Iterator[Quota]:
    """`max_weekly_hours` with `averaging_weeks`: a quota for each run of weeks."""
    workers, unit = len(problem.workers), problem.ordinary_hours
    limits = defaultdict[range, Floats](lambda: np.full(workers, np.inf))
    for worker in range(workers):
        for days, hours in averaging_periods(problem, worker):
            limits[days][worker] = hours
    for days, most in limits.items():
        yield _over_days(problem, days, problem.timetable.hours / unit, most / unit)


def _over_days(problem: Problem, days: range, table: Floats, most: Floats) -> Quota:
    """An upper limit over days that may reach into the history. `table` includes the lead."""
    lead, none = problem.lead, np.zeros(len(problem.workers))
    taken = sum((table[lead + d, problem.past[:, d]] for d in days if -lead <= d < 0), none)
    inside = [day for day in days if 0 <= day < problem.days]
    at = slice(inside[0], inside[-1] + 1, days.step)
    amounts = table[lead:][at, : len(problem.shifts)]
    return Quota(at, amounts, none, np.maximum(most - taken, 0))


def _limits(values: list[float | None], unset: float = np.inf) -> Floats:
    return np.array([unset if value is None else value for value in values], dtype=float)


def _can_bind(quota: Quota) -> bool:
    return bool((quota.most < quota.amounts.max(axis=1).sum()).any())
