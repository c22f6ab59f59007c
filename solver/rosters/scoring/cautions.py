"""What breaks no working-time rule, but calls for a warning."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from solver.arrays import Ints
from solver.findings import Finding, gettext_noop, listed
from solver.rosters.problem import OFF, Problem
from solver.rosters.scoring import past
from solver.rosters.terms import DAY
from solver.rosters.wording import duration
from solver.rosters.worker_row import WorkerRow

# This is Ergoplan's own convention, for those who have no rule on rest.
SHORT_REST_HOURS = 8


def cautions(problem: Problem, worker: int, shifts: Sequence[int]) -> list[Finding]:
    """Every caution in one worker's row."""
    row = WorkerRow(problem, worker, shifts)
    found = list(shifts_into_leave(row))
    if not row.rules.min_rest_hours:
        found += [*long_stretches(row), *short_rests(row)]
    return found


def shifts_into_leave(row: WorkerRow) -> Iterator[Finding]:
    """Shifts that end during leave. One that has begun is left out: it cannot be handed on."""
    template = gettext_noop("%(worker)s: %(shift)s on %(day)s runs %(hours)s into their leave.")
    problem, table = row.problem, row.problem.timetable
    for day in row.planned:
        shift = row.worked[day]
        runs_into_leave = problem.runs_into_leave[row.worker, day, shift]
        if runs_into_leave and not past.has_begun(problem, day, shift):
            midnight = table.elapsed[DAY * (problem.lead + day + 1)]
            hours = duration((table.ends[row.cell(day)] - midnight) / 60)
            names = {"shift": problem.shifts[shift].code, "day": row.name(day)}
            yield row.breach("into_leave", template, [day], hours=hours, **names)


def long_stretches(row: WorkerRow) -> Iterator[Finding]:
    """Runs of shifts in which each starts as the one before it ends."""
    template = gettext_noop(
        "%(worker)s works %(hours)s at a stretch from %(day)s. "
        "Set a rest between shifts (min_rest_hours) to rule that out."
    )
    table = row.problem.timetable
    joined = groupby(pairwise(row.worked), lambda pair: row.rest_between(*pair) == 0)
    for pairs in (list(pairs) for has_no_rest, pairs in joined if has_no_rest):
        days = [pairs[0][0], *(later for _earlier, later in pairs)]
        if days[-1] >= 0:
            minutes = table.ends[row.cell(days[-1])] - table.starts[row.cell(days[0])]
            values = {"hours": duration(minutes / 60), "day": row.name(days[0])}
            yield row.breach("long_stretch", template, days, **values)


def short_rests(row: WorkerRow) -> Iterator[Finding]:
    template = gettext_noop(
        "%(worker)s: only %(rest)s of rest before %(day)s. "
        "Set a rest between shifts (min_rest_hours) to rule that out."
    )
    for earlier, day in pairwise(row.worked):
        if day >= 0 and 0 < (rest := row.rest_between(earlier, day)) < SHORT_REST_HOURS:
            values = {"rest": duration(rest), "day": row.name(day)}
            yield row.breach("short_rest", template, [day], **values)


def unknown_breaks(problem: Problem, shifts: Ints) -> Iterator[Finding]:
    """One warning for all the shifts of a roster that are due a break, and have none entered."""
    template = gettext_noop(
        "A break of %(least)s min is required, and none is entered for %(shifts)s. "
        "Enter it, or set the least break (min_break_minutes) to 0 if breaks are paid."
    )
    due = {
        (problem.shifts[shift].code, rules.min_break_minutes)
        for rules, row in zip(problem.rules, shifts, strict=True)
        for shift in (set(row.tolist()) - {OFF} if rules.min_break_minutes else ())
        if problem.shifts[shift].may_have_a_paid_break and rules.break_due(problem.shifts[shift])
    }
    if due:
        codes, minutes = zip(*sorted(due), strict=True)
        values = {"shifts": listed(dict.fromkeys(codes), most=4), "least": max(minutes)}
        yield Finding("unknown_break", template, values)
