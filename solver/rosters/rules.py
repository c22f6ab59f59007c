"""The working-time rules, one function each. Every rule concerns one worker alone.

A rule looks back into the history, and is broken only if a day of the period has a part in it.
What lies before the history or after the last day is unknown, and is never held against a roster.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby, pairwise

from solver.findings import Finding, gettext_noop
from solver.rosters.plan import row_of
from solver.rosters.problem import OFF, SUNDAY, Problem
from solver.rosters.wording import day_name, duration

TOLERANCE = 1e-6


class Diary:
    """One worker's days, with those of the history. Day 0 is the start date."""

    def __init__(self, problem: Problem, worker: int, shifts: Sequence[int]) -> None:
        self.problem, self.worker, self.rules = problem, worker, problem.rules[worker]
        self.known = range(-problem.lead, problem.days)
        days = zip(self.known, [*problem.past[worker].tolist(), *shifts], strict=True)
        self.worked = {day: shift for day, shift in days if shift != OFF}
        self.planned = [day for day in self.worked if day >= 0]

    def cell(self, day: int) -> tuple[int, int]:
        """Where the timetable has the day's shift."""
        return self.problem.lead + day, self.worked.get(day, OFF)

    def hours(self, days: Sequence[int]) -> float:
        table = self.problem.timetable.hours
        return math.fsum(table[self.cell(day)] for day in days if day in self.worked)

    def rest_between(self, earlier: int, later: int) -> float:
        """In real hours. NaN if either shift has no clock time."""
        table = self.problem.timetable
        return float(table.starts[self.cell(later)] - table.ends[self.cell(earlier)]) / 60

    def runs(self, belongs: Callable[[int], bool]) -> Iterator[range]:
        for is_one, run in groupby(self.known, belongs):
            days = list(run)
            if is_one:
                yield range(days[0], days[-1] + 1)

    def is_closed(self, run: range) -> bool:
        """Whether both of its ends are known, and a day of the period ends it."""
        return run.start > self.known.start and 0 <= run.stop < self.known.stop

    def name(self, day: int) -> Finding:
        return day_name(self.problem.date_of(day))

    def breach(self, rule: str, template: str, days: Sequence[int], **values: object) -> Finding:
        problem, worker = self.problem, self.worker
        inside = (day for day in days if 0 <= day < problem.days)
        rows = [row_of(problem, worker, day, self.worked.get(day, OFF)) for day in inside]
        return Finding(rule, template, {"worker": str(problem.workers[worker]), **values}, rows)


Breaches = Iterator[Finding]


def breaches(problem: Problem, worker: int, shifts: Sequence[int]) -> list[Finding]:
    diary = Diary(problem, worker, shifts)
    return [breach for rule in _RULES for breach in rule(diary)]


def leave(diary: Diary) -> Breaches:
    template = gettext_noop("%(worker)s is away on %(day)s.")
    for day in diary.planned:
        if diary.problem.on_leave[diary.worker, day]:
            yield diary.breach("leave", template, [day], day=diary.name(day))


def start_window(diary: Diary) -> Breaches:
    template = gettext_noop("%(worker)s may not start at %(start)s, as on %(day)s.")
    for day in diary.planned:
        shift = diary.problem.shifts[diary.worked[day]]
        if not diary.problem.workers[diary.worker].may_start(shift):
            start = shift.clock_times[:5]
            yield diary.breach("start_window", template, [day], start=start, day=diary.name(day))


def not_followed_by(diary: Diary) -> Breaches:
    template = gettext_noop("%(worker)s: %(shift)s on %(day)s may not follow %(before)s.")
    for day in (day for day in diary.planned if day - 1 in diary.worked):
        before, shift = (diary.problem.known_shifts[diary.worked[d]] for d in (day - 1, day))
        if shift.code in before.not_followed_by:
            names = {"shift": shift.code, "before": before.code, "day": diary.name(day)}
            yield diary.breach("not_followed_by", template, [day], **names)


def rest_between_shifts(diary: Diary) -> Breaches:
    least = diary.rules.min_rest_hours or 0
    overlap = gettext_noop("%(worker)s: the shift on %(day)s starts before the last one has ended.")
    short = gettext_noop(
        "%(worker)s: only %(rest)s of rest before %(day)s; %(least)s are required."
    )
    for earlier, day in pairwise(diary.worked):
        rest = diary.rest_between(earlier, day)
        if day >= 0 and rest < 0:
            yield diary.breach("overlap", overlap, [day], day=diary.name(day))
        elif day >= 0 and rest < least - TOLERANCE:
            values = {"rest": duration(rest), "least": duration(least), "day": diary.name(day)}
            yield diary.breach("min_rest_hours", short, [day], **values)


def max_consecutive_days(diary: Diary) -> Breaches:
    template = gettext_noop(
        "%(worker)s: %(count)s days in a row up to %(day)s; the most allowed is %(most)s."
    )
    yield from _long_runs(diary, "max_consecutive_days", template, diary.worked.__contains__)


def max_consecutive_nights(diary: Diary) -> Breaches:
    template = gettext_noop(
        "%(worker)s: %(count)s nights in a row up to %(day)s; the most allowed is %(most)s."
    )
    nights = diary.problem.timetable.is_night
    yield from _long_runs(
        diary, "max_consecutive_nights", template, lambda d: nights[diary.cell(d)]
    )


def _long_runs(diary: Diary, rule: str, template: str, belongs: Callable[[int], bool]) -> Breaches:
    most = getattr(diary.rules, rule)
    for run in () if most is None else diary.runs(belongs):
        if len(run) > most and run[-1] >= 0:
            values = {"count": len(run), "most": most, "day": diary.name(run[-1])}
            yield diary.breach(rule, template, run[most:], **values)


def min_consecutive_days(diary: Diary) -> Breaches:
    template = gettext_noop(
        "%(worker)s: work ends on %(day)s, after %(count)s of the %(least)s days required in a row."
    )
    yield from _short_runs(diary, "min_consecutive_days", template, diary.worked.__contains__)


def min_consecutive_days_off(diary: Diary) -> Breaches:
    template = gettext_noop(
        "%(worker)s: time off ends on %(day)s, "
        "after %(count)s of the %(least)s days required in a row."
    )
    yield from _short_runs(
        diary, "min_consecutive_days_off", template, lambda day: day not in diary.worked
    )


def _short_runs(diary: Diary, rule: str, template: str, belongs: Callable[[int], bool]) -> Breaches:
    least = getattr(diary.rules, rule)
    for run in diary.runs(belongs) if least else ():
        if len(run) < least and diary.is_closed(run):
            values = {"count": len(run), "least": least, "day": diary.name(run[-1])}
            yield diary.breach(rule, template, run if run.stop else [0], **values)


def shifts_in_the_period(diary: Diary) -> Breaches:
    count, least, most = len(diary.planned), diary.rules.min_shifts, diary.rules.max_shifts
    if least and count < least:
        template = gettext_noop("%(worker)s has %(count)s of the %(least)s shifts required.")
        yield diary.breach("min_shifts", template, (), count=count, least=least)
    if most is not None and count > most:
        template = gettext_noop(
            "%(worker)s: shifts come to %(count)s; the most allowed is %(most)s."
        )
        yield diary.breach("max_shifts", template, diary.planned[most:], count=count, most=most)


def hours_in_the_period(diary: Diary) -> Breaches:
    hours, least, most = diary.hours(diary.planned), diary.rules.min_hours, diary.rules.max_hours
    if least and hours < least - TOLERANCE:
        template = gettext_noop("%(worker)s has %(hours)s of the %(least)s required.")
        yield diary.breach("min_hours", template, (), hours=duration(hours), least=duration(least))
    if most is not None and hours > most + TOLERANCE:
        template = gettext_noop("%(worker)s has %(hours)s; the most allowed is %(most)s.")
        values = {"hours": duration(hours), "most": duration(most)}
        yield diary.breach("max_hours", template, diary.planned[-1:], **values)


def max_by_shift(diary: Diary) -> Breaches:
    template = gettext_noop(
        "%(worker)s: %(shift)s shifts come to %(count)s; the most allowed is %(most)s."
    )
    for code, most in diary.rules.max_by_shift:
        shift = diary.problem.shift_index[code]
        days = [day for day in diary.planned if diary.worked[day] == shift]
        if len(days) > most:
            values = {"shift": code, "count": len(days), "most": most}
            yield diary.breach("max_by_shift", template, days[most:], **values)


def max_weekends(diary: Diary) -> Breaches:
    template = gettext_noop("%(worker)s: weekends come to %(count)s; the most allowed is %(most)s.")
    most = diary.rules.max_weekends
    weekends = (
        [d for d in week[-2:] if d in diary.worked and d >= 0] for week in diary.problem.weeks
    )
    if most is not None and len(worked := list(filter(None, weekends))) > most:
        days = [day for weekend in worked[most:] for day in weekend]
        yield diary.breach("max_weekends", template, days, count=len(worked), most=most)


def sunday_off_every(diary: Diary) -> Breaches:
    template = gettext_noop(
        "%(worker)s has no Sunday off by %(day)s; one in every %(weeks)s is required."
    )
    for week, rules in zip(diary.problem.weeks, diary.problem.weekly_rules, strict=True):
        sunday, weeks = week[SUNDAY], rules[diary.worker].sunday_off_every
        if weeks and all(sunday - 7 * back in diary.worked for back in range(weeks)):
            values = {"day": diary.name(sunday), "weeks": weeks}
            yield diary.breach("sunday_off_every", template, [sunday], **values)


def weekly_limits(diary: Diary) -> Breaches:
    long = gettext_noop("%(worker)s has %(hours)s in the week of %(day)s; the most is %(most)s.")
    busy = gettext_noop(
        "%(worker)s has %(count)s of the %(least)s rest days in the week of %(day)s."
    )
    for week, everyones in zip(diary.problem.weeks, diary.problem.weekly_rules, strict=True):
        most, least = (r := everyones[diary.worker]).max_weekly_hours, r.rest_days_per_week
        days = [day for day in week if day in diary.worked]
        if not days or days[-1] < 0:
            continue
        if most is not None and (hours := diary.hours(days)) > most + TOLERANCE:
            values = {"hours": duration(hours), "most": duration(most), "day": diary.name(week[0])}
            yield diary.breach("max_weekly_hours", long, days[-1:], **values)
        if least and 7 - len(days) < least:
            counts = {"count": 7 - len(days), "least": least, "day": diary.name(week[0])}
            yield diary.breach("rest_days_per_week", busy, days[7 - least :], **counts)


def weekly_rest_hours(diary: Diary) -> Breaches:
    """A week's rests are those from a shift before its Sunday to one after its Monday."""
    template = gettext_noop(
        "%(worker)s: the longest rest in the week of %(day)s is %(rest)s; %(least)s are required."
    )
    days = list(diary.worked)
    for monday, least in weekly_rests(diary.problem, diary.worker):
        if not (least and days and days[0] <= monday and days[-1] >= monday + SUNDAY):
            continue
        pairs = [(a, b) for a, b in pairwise(days) if a < monday + SUNDAY and b > monday]
        rests = [diary.rest_between(*pair) for pair in pairs]
        if all(rest < least - TOLERANCE for rest in rests):
            values = {"rest": duration(max(0, *rests)), "least": duration(least)}
            last = pairs[-1][1:]
            yield diary.breach(
                "weekly_rest_hours", template, last, day=diary.name(monday), **values
            )


def weekly_rests(problem: Problem, worker: int) -> Iterator[tuple[int, float]]:
    """Each Monday, with the hours required. The week before counts if its last rest is unended."""
    hours = [rules[worker].weekly_rest_hours or 0 for rules in problem.weekly_rules]
    first = problem.weeks[0].start
    is_resting = (problem.past[worker, first - 1 :] == OFF).all()
    yield first - 7, hours[0] if is_resting else 0
    yield from zip((week.start for week in problem.weeks), hours, strict=True)


_RULES = (
    leave,
    start_window,
    not_followed_by,
    rest_between_shifts,
    max_consecutive_days,
    max_consecutive_nights,
    min_consecutive_days,
    min_consecutive_days_off,
    weekly_rest_hours,
    weekly_limits,
    sunday_off_every,
    shifts_in_the_period,
    hours_in_the_period,
    max_by_shift,
    max_weekends,
)
