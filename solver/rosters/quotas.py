"""The rules that count something, all in one form: a sum over a worker's shifts, with limits."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solver.arrays import Bools, Floats
from solver.rosters.problem import OFF, SATURDAY, SUNDAY, Problem

# The first four are always there, since the even shares need them too.
WEEKENDS, HOURS, NIGHTS, SHIFTS = range(4)


@dataclass(frozen=True)
class Quota:
    """Amounts are in shifts, with hours divided by an ordinary shift's."""

    rules: tuple[str, str]  # those behind `least` and `most`
    days: slice
    amounts: Floats  # [one of those days, shift]
    least: Floats  # by worker, less what the history holds
    most: Floats


def quotas_of(problem: Problem) -> list[Quota]:
    """The weekends' quota has no amounts, since Saturday and Sunday together count once."""
    table, shifts, unit = problem.timetable, len(problem.shifts), problem.ordinary_hours
    days, planned = slice(0, problem.days), np.s_[problem.lead :, :shifts]
    ones = np.ones((problem.days, shifts))

    def over_the_period(rules: tuple[str, str], amounts: Floats, scale: float = 1) -> Quota:
        least, most = ([getattr(r, rule, None) for r in problem.rules] for rule in rules)
        return Quota(rules, days, amounts, _limits(least, 0) / scale, _limits(most) / scale)

    return [
        over_the_period(("", "max_weekends"), 0 * ones),
        over_the_period(("min_hours", "max_hours"), table.hours[planned] / unit, unit),
        over_the_period(("", ""), table.is_night[planned] * ones),
        over_the_period(("min_shifts", "max_shifts"), ones),
        *(each for each in (*_by_shift(problem), *_by_week(problem)) if _can_bind(each)),
    ]


def _by_shift(problem: Problem) -> Iterator[Quota]:
    limits, none = [dict(r.max_by_shift) for r in problem.rules], np.zeros(len(problem.workers))
    for code, shift in problem.shift_index.items():
        amounts = np.zeros((problem.days, len(problem.shifts)))
        amounts[:, shift] = 1
        most = _limits([own.get(code) or None for own in limits])  # a limit of 0 bars the shift
        yield Quota(("", "max_by_shift"), slice(0, problem.days), amounts, none, most)


def _by_week(problem: Problem) -> Iterator[Quota]:
    hours, unit = problem.timetable.hours / problem.ordinary_hours, problem.ordinary_hours
    works = np.ones_like(hours)
    works[:, OFF] = 0
    for week, rules in zip(problem.weeks, problem.weekly_rules, strict=True):
        most = _limits([each.max_weekly_hours for each in rules]) / unit
        yield _over_days(problem, "max_weekly_hours", week, hours, most)
        most = 7 - _limits([each.rest_days_per_week for each in rules], -np.inf)
        yield _over_days(problem, "rest_days_per_week", week, works, most)
        every = _limits([each.sunday_off_every for each in rules])
        for weeks in np.unique(every[np.isfinite(every)]).astype(int):
            sundays = range(week[SUNDAY] - 7 * (weeks - 1), week[SUNDAY] + 1, 7)
            if sundays.start >= -problem.lead and sundays[-1] < problem.days:
                most = np.where(every == weeks, weeks - 1, np.inf)
                yield _over_days(problem, "sunday_off_every", sundays, works, most)


def _over_days(problem: Problem, rule: str, days: range, table: Floats, most: Floats) -> Quota:
    lead, none = problem.lead, np.zeros(len(problem.workers))
    taken = sum((table[lead + d, problem.past[:, d]] for d in days if -lead <= d < 0), none)
    inside = [day for day in days if 0 <= day < problem.days]
    at = slice(inside[0], inside[-1] + 1, days.step)
    amounts = table[lead:][at, : len(problem.shifts)]
    return Quota(("", rule), at, amounts, none, np.maximum(most - taken, 0))


def _limits(values: list[float | None], unset: float = np.inf) -> Floats:
    return np.array([unset if value is None else value for value in values], dtype=float)


def _can_bind(quota: Quota) -> bool:
    return bool((quota.most < quota.amounts.max(axis=1).sum()).any())


def weekend_days(problem: Problem) -> tuple[Bools, Bools]:
    """By day: those on which a weekend begins, and the Sundays that continue one."""
    weekdays = np.array([day.weekday() for day in problem.dates])
    continues = (weekdays == SUNDAY) & (np.arange(problem.days) > 0)
    return (weekdays >= SATURDAY) & ~continues, continues
