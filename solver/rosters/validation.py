"""What makes a roster problem impossible to pose."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from solver.findings import Finding, gettext_noop, repeated_codes

if TYPE_CHECKING:
    from solver.rosters.problem import Problem

MAX_DAYS = 366
MAX_WORKERS = 2000
MAX_SHIFTS = 288  # a start every five minutes
MAX_SKILLS = 60
MAX_CHOICES = 20_000_000  # workers × days × shifts
MAX_WEEKS_BETWEEN_SUNDAYS = 13
MAX_HISTORY_DAYS = 7 * MAX_WEEKS_BETWEEN_SUNDAYS


def faults(problem: Problem) -> Iterator[Finding]:
    yield from repeated_codes(problem.workers, problem.shifts)
    yield from _sizes(problem)
    yield from _clock_times(problem)
    yield from _unknown_shifts(problem)


def _sizes(problem: Problem) -> Iterator[Finding]:
    workers, shifts = len(problem.workers), len(problem.shifts)
    skills = len({each.skill for each in problem.demand} - {None})
    limits = (
        (gettext_noop("A roster has 1 to %(most)s days."), problem.days, 1, MAX_DAYS),
        (gettext_noop("A roster has 1 to %(most)s active workers."), workers, 1, MAX_WORKERS),
        (gettext_noop("A roster has 1 to %(most)s shifts or starts."), shifts, 1, MAX_SHIFTS),
        (gettext_noop("Demand may name at most %(most)s skills."), skills, 0, MAX_SKILLS),
        (
            gettext_noop("Workers × days × shifts may be at most %(most)s. Plan fewer days."),
            workers * problem.days * shifts,
            0,
            MAX_CHOICES,
        ),
    )
    for template, count, least, most in limits:
        if not least <= count <= most:
            yield Finding("size", template, {"most": f"{most:,}"})


def _clock_times(problem: Problem) -> Iterator[Finding]:
    if not all(each.shift for each in problem.demand):
        template = gettext_noop(
            "Demand is given by the clock, so the shift %(shift)s needs a start and an end."
        )
        for shift in (shift for shift in problem.shifts if shift.start is None):
            yield Finding("clock", template, {"shift": shift.code})


def _unknown_shifts(problem: Problem) -> Iterator[Finding]:
    rules = [each.rules for each in problem.terms] + [each.rules for each in problem.workers]
    named = {
        "max_by_shift": {code for each in rules for code, _most in each.max_by_shift},
        "not_followed_by": {code for each in problem.shifts for code in each.not_followed_by},
        "demand": {each.shift for each in problem.demand if each.shift},
        "requests": {each.shift for each in problem.requests if each.shift},
    }
    template = gettext_noop("%(where)s names “%(shift)s”, which is not among the shifts.")
    for where, codes in named.items():
        for code in sorted(codes - problem.shift_index.keys()):
            yield Finding("shift", template, {"where": where, "shift": code})
