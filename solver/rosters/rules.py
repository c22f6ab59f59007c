"""The working-time rules, one function each. Every rule concerns one worker alone.

A rule looks back into the history, and is broken only if a day of the period has a part in it.
What lies before the history or after the last day is unknown, and is never held against a roster.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

import numpy as np

from solver.arrays import Bools
from solver.findings import Finding, gettext_noop
from solver.rosters.averaging import averaging_periods
from solver.rosters.problem import OFF, Problem
from solver.rosters.terms import Rules
from solver.rosters.timetable import SUNDAY
from solver.rosters.wording import duration
from solver.rosters.worker_row import WorkerRow as WorkerRow

TOLERANCE = 1e-6  # of an hour


Breaches = Iterator[Finding]


def breaches(problem: Problem, worker: int, shifts: Sequence[int]) -> list[Finding]:
    """Every breach of a rule in one worker's row."""
    row = WorkerRow(problem, worker, shifts)
    return [breach for rule in _RULES for breach in rule(row)]


def leave(row: WorkerRow) -> Breaches:
    template = gettext_noop("%(worker)s is away on %(day)s.")
    for day in row.planned:
        if row.problem.on_leave[row.worker, day]:
            yield row.breach("leave", template, [day], day=row.name(day))


def start_window(row: WorkerRow) -> Breaches:
    template = gettext_noop("%(worker)s may not start at %(start)s, as on %(day)s.")
    for day in row.planned:
        shift = row.problem.shifts[row.worked[day]]
        if not row.problem.workers[row.worker].may_start(shift):
            start = shift.clock_times[:5]
            yield row.breach("start_window", template, [day], start=start, day=row.name(day))


def firm_requests(row: WorkerRow) -> Breaches:
    template = gettext_noop("%(worker)s cannot work %(shift)s on %(day)s.")
    cannot = row.problem.cannot[row.worker]
    for day in row.planned if cannot.any() else ():
        if cannot[day, row.worked[day]]:
            shift = row.problem.shifts[row.worked[day]].code
            yield row.breach("firm_request", template, [day], shift=shift, day=row.name(day))


def max_daily_hours(row: WorkerRow) -> Breaches:
    template = gettext_noop("%(worker)s has %(hours)s on %(day)s; the most is %(most)s.")
    if (most := row.rules.max_daily_hours) is None:
        return
    for day in row.planned:
        if (hours := row.problem.timetable.daily_hours[row.cell(day)]) > most + TOLERANCE:
            values = {"hours": duration(hours), "most": duration(most), "day": row.name(day)}
            yield row.breach("max_daily_hours", template, [day], **values)


def min_break_minutes(row: WorkerRow) -> Breaches:
    template = gettext_noop(
        "%(worker)s: %(shift)s on %(day)s has a break of %(minutes)s min; %(least)s are required."
    )
    for day in row.planned if row.rules.min_break_minutes else ():
        if row.rules.lacks_a_break(shift := row.problem.shifts[row.worked[day]]):
            values = {"minutes": shift.break_minutes, "least": row.rules.min_break_minutes}
            names = {"shift": shift.code, "day": row.name(day)}
            yield row.breach("min_break_minutes", template, [day], **values, **names)


def barred_by(problem: Problem, rules: Rules) -> dict[str, Bools]:
    """For each of the two rules above, [day, shift]: whether it rules that shift out."""
    hours = problem.timetable.daily_hours[problem.lead :, : len(problem.shifts)]
    most = np.inf if rules.max_daily_hours is None else rules.max_daily_hours
    lacks_a_break = [rules.lacks_a_break(shift) for shift in problem.shifts]
    return {
        "max_daily_hours": hours > most + TOLERANCE,
        "min_break_minutes": np.broadcast_to(lacks_a_break, hours.shape),
    }


def not_followed_by(row: WorkerRow) -> Breaches:
    template = gettext_noop("%(worker)s: %(shift)s on %(day)s may not follow %(before)s.")
    for day in (day for day in row.planned if day - 1 in row.worked):
        before, shift = (row.problem.known_shifts[row.worked[d]] for d in (day - 1, day))
        if shift.code in before.not_followed_by:
            names = {"shift": shift.code, "before": before.code, "day": row.name(day)}
            yield row.breach("not_followed_by", template, [day], **names)


def rest_between_shifts(row: WorkerRow) -> Breaches:
    least = row.rules.min_rest_hours or 0
    overlap = gettext_noop("%(worker)s: the shift on %(day)s starts before the last one has ended.")
    short = gettext_noop(
        "%(worker)s: only %(rest)s of rest before %(day)s; %(least)s are required."
    )
    for earlier, day in pairwise(row.worked):
        rest = row.rest_between(earlier, day)
        if day >= 0 and rest < 0:
            yield row.breach("overlap", overlap, [day], day=row.name(day))
        elif day >= 0 and rest < least - TOLERANCE:
            values = {"rest": duration(rest), "least": duration(least), "day": row.name(day)}
            yield row.breach("min_rest_hours", short, [day], **values)


def rest_after_nights_hours(row: WorkerRow) -> Breaches:
    template = gettext_noop(
        "%(worker)s: only %(rest)s of rest after nights, before %(day)s; %(least)s are required."
    )
    yield from _short_rests(row, "rest_after_nights_hours", template, row.ends_nights)


def day_off_rest_hours(row: WorkerRow) -> Breaches:
    template = gettext_noop(
        "%(worker)s: the time off before %(day)s is only %(rest)s; %(least)s are required."
    )
    yield from _short_rests(row, "day_off_rest_hours", template, lambda one, day: day > one + 1)


def _short_rests(
    row: WorkerRow, rule: str, template: str, applies: Callable[[int, int], bool]
) -> Breaches:
    """`applies` is given the days of two shifts that follow each other."""
    least = getattr(row.rules, rule)
    for earlier, day in pairwise(row.worked) if least else ():
        rest = row.rest_between(earlier, day)
        if day >= 0 and rest < least - TOLERANCE and applies(earlier, day):
            values = {"rest": duration(max(rest, 0)), "least": duration(least)}
            yield row.breach(rule, template, [day], day=row.name(day), **values)


def max_consecutive_days(row: WorkerRow) -> Breaches:
    template = gettext_noop(
        "%(worker)s: %(count)s days in a row up to %(day)s; the most allowed is %(most)s."
    )
    yield from _long_runs(row, "max_consecutive_days", template, row.worked.__contains__)


def max_consecutive_nights(row: WorkerRow) -> Breaches:
    template = gettext_noop(
        "%(worker)s: %(count)s nights in a row up to %(day)s; the most allowed is %(most)s."
    )
    yield from _long_runs(row, "max_consecutive_nights", template, row.is_night)


def _long_runs(
    row: WorkerRow, rule: str, template: str, belongs: Callable[[int], bool]
) -> Breaches:
    most = getattr(row.rules, rule)
    for run in () if most is None else row.runs(belongs):
        if len(run) > most and run[-1] >= 0:
            values = {"count": len(run), "most": most, "day": row.name(run[-1])}
            yield row.breach(rule, template, run[most:], **values)


def min_consecutive_days(row: WorkerRow) -> Breaches:
    template = gettext_noop(
        "%(worker)s: work ends on %(day)s, after %(count)s of the %(least)s days required in a row."
    )
    yield from _short_runs(row, "min_consecutive_days", template, row.worked.__contains__)


def min_consecutive_days_off(row: WorkerRow) -> Breaches:
    template = gettext_noop(
        "%(worker)s: time off ends on %(day)s, "
        "after %(count)s of the %(least)s days required in a row."
    )
    yield from _short_runs(
        row, "min_consecutive_days_off", template, lambda day: day not in row.worked
    )


def _short_runs(
    row: WorkerRow, rule: str, template: str, belongs: Callable[[int], bool]
) -> Breaches:
    least = getattr(row.rules, rule)
    for run in row.runs(belongs) if least else ():
        if len(run) < least and row.is_closed(run):
            values = {"count": len(run), "least": least, "day": row.name(run[-1])}
            yield row.breach(rule, template, run if run.stop else [0], **values)


def shifts_in_the_period(row: WorkerRow) -> Breaches:
    count, least, most = len(row.planned), row.rules.min_shifts, row.rules.max_shifts
    if least and count < least:
        template = gettext_noop("%(worker)s has %(count)s of the %(least)s shifts required.")
        yield row.breach("min_shifts", template, (), count=count, least=least)
    if most is not None and count > most:
        template = gettext_noop(
            "%(worker)s: shifts come to %(count)s; the most allowed is %(most)s."
        )
        yield row.breach("max_shifts", template, row.planned[most:], count=count, most=most)


def hours_in_the_period(row: WorkerRow) -> Breaches:
    hours, least, most = row.hours(row.planned), row.rules.min_hours, row.rules.max_hours
    if least and hours < least - TOLERANCE:
        template = gettext_noop("%(worker)s has %(hours)s of the %(least)s required.")
        yield row.breach("min_hours", template, (), hours=duration(hours), least=duration(least))
    if most is not None and hours > most + TOLERANCE:
        template = gettext_noop("%(worker)s has %(hours)s; the most allowed is %(most)s.")
        values = {"hours": duration(hours), "most": duration(most)}
        yield row.breach("max_hours", template, row.planned[-1:], **values)


def max_by_shift(row: WorkerRow) -> Breaches:
    template = gettext_noop(
        "%(worker)s: %(shift)s shifts come to %(count)s; the most allowed is %(most)s."
    )
    for code, most in row.rules.max_by_shift:
        shift = row.problem.shift_index[code]
        days = [day for day in row.planned if row.worked[day] == shift]
        if len(days) > most:
            values = {"shift": code, "count": len(days), "most": most}
            yield row.breach("max_by_shift", template, days[most:], **values)


def max_weekends(row: WorkerRow) -> Breaches:
    template = gettext_noop("%(worker)s: weekends come to %(count)s; the most allowed is %(most)s.")
    most = row.rules.max_weekends
    weekends = ([day for day in days if day in row.worked] for days in row.problem.weekends)
    if most is not None and len(worked := list(filter(None, weekends))) > most:
        days = [day for weekend in worked[most:] for day in weekend]
        yield row.breach("max_weekends", template, days, count=len(worked), most=most)


def sunday_off_every(row: WorkerRow) -> Breaches:
    template = gettext_noop(
        "%(worker)s has no Sunday off by %(day)s; one in every %(weeks)s is required."
    )
    for week, rules in zip(row.problem.weeks, row.problem.weekly_rules, strict=True):
        sunday, weeks = week[SUNDAY], rules[row.worker].sunday_off_every
        if weeks and all(sunday - 7 * back in row.worked for back in range(weeks)):
            values = {"day": row.name(sunday), "weeks": weeks}
            yield row.breach("sunday_off_every", template, [sunday], **values)


def weekly_limits(row: WorkerRow) -> Breaches:
    too_many_hours = gettext_noop(
        "%(worker)s has %(hours)s in the week of %(day)s; the most is %(most)s."
    )
    too_few_rest_days = gettext_noop(
        "%(worker)s has %(count)s of the %(least)s rest days in the week of %(day)s."
    )
    for week, by_worker in zip(row.problem.weeks, row.problem.weekly_rules, strict=True):
        rules = by_worker[row.worker]
        most, least = rules.max_hours_in_each_week, rules.rest_days_per_week
        days = [day for day in week if day in row.worked]
        if not days or days[-1] < 0:
            continue
        if most is not None and (hours := row.hours(days)) > most + TOLERANCE:
            values = {"hours": duration(hours), "most": duration(most), "day": row.name(week[0])}
            yield row.breach("max_weekly_hours", too_many_hours, days[-1:], **values)
        if least and 7 - len(days) < least:
            counts = {"count": 7 - len(days), "least": least, "day": row.name(week[0])}
            yield row.breach("rest_days_per_week", too_few_rest_days, days[7 - least :], **counts)


def averaged_weekly_hours(row: WorkerRow) -> Breaches:
    template = gettext_noop(
        "%(worker)s has a mean of %(hours)s a week from %(first)s to %(last)s; "
        "the most is %(most)s."
    )
    for days, most in averaging_periods(row.problem, row.worker):
        planned, weeks = [day for day in row.planned if day in days], len(days) // 7
        if planned and (hours := row.hours(days)) > most + TOLERANCE:
            values = {"hours": duration(hours / weeks), "most": duration(most / weeks)}
            ends = {"first": row.name(days[0]), "last": row.name(days[-1])}
            yield row.breach("max_weekly_hours", template, planned[-1:], **values, **ends)


def weekly_rest_hours(row: WorkerRow) -> Breaches:
    """The rests that count for a week run from a shift before its Sunday to one after Monday."""
    template = gettext_noop(
        "%(worker)s: the longest rest in the week of %(day)s is %(rest)s; %(least)s are required."
    )
    days = list(row.worked)
    for monday, least in weekly_rests(row.problem, row.worker):
        if not (least and days and days[0] <= monday and days[-1] >= monday + SUNDAY):
            continue
        pairs = [(a, b) for a, b in pairwise(days) if a < monday + SUNDAY and b > monday]
        rests = [row.rest_between(*pair) for pair in pairs]
        if all(rest < least - TOLERANCE for rest in rests):
            values = {"rest": duration(max(0, *rests)), "least": duration(least)}
            last = pairs[-1][1:]
            yield row.breach("weekly_rest_hours", template, last, day=row.name(monday), **values)


def weekly_rests(problem: Problem, worker: int) -> Iterator[tuple[int, float]]:
    """Each week's Monday, with the hours of unbroken rest that the worker is due in that week.

    The week before the first counts only if its last rest has not ended when the period starts.
    """
    hours = [rules[worker].weekly_rest_hours or 0 for rules in problem.weekly_rules]
    first = problem.weeks[0].start
    is_resting = (problem.past[worker, first - 1 :] == OFF).all()
    yield first - 7, hours[0] if is_resting else 0
    yield from zip((week.start for week in problem.weeks), hours, strict=True)


_RULES = (
    leave,
    start_window,
    firm_requests,
    max_daily_hours,
    min_break_minutes,
    not_followed_by,
    rest_between_shifts,
    rest_after_nights_hours,
    day_off_rest_hours,
    max_consecutive_days,
    max_consecutive_nights,
    min_consecutive_days,
    min_consecutive_days_off,
    weekly_rest_hours,
    weekly_limits,
    averaged_weekly_hours,
    sunday_off_every,
    shifts_in_the_period,
    hours_in_the_period,
    max_by_shift,
    max_weekends,
)
