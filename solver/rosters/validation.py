"""What makes a roster problem impossible to pose."""

from collections.abc import Iterator, Sequence

from solver.findings import Finding, gettext_noop
from solver.rosters.crews import Crew
from solver.rosters.demand import Demand
from solver.rosters.terms import Rules, Shift

MAX_DAYS = 366
MAX_WORKERS = 2000
MAX_SHIFTS = 288  # a start every five minutes
MAX_SKILLS = 60
MAX_CHOICES = 20_000_000  # workers × days × shifts
MAX_WEEKS_BETWEEN_SUNDAYS = 13
MAX_HISTORY_DAYS = 7 * MAX_WEEKS_BETWEEN_SUNDAYS  # unless hours are averaged over more
MAX_AVERAGING_WEEKS = 52


def sizes_out_of_range(
    days: int, workers: int, shifts: int, demand: Sequence[Demand]
) -> Iterator[Finding]:
    skills = len({each.skill for each in demand} - {None})
    limits = (
        (gettext_noop("A roster has 1 to %(most)s days."), days, 1, MAX_DAYS),
        (gettext_noop("A roster has 1 to %(most)s active workers."), workers, 1, MAX_WORKERS),
        (gettext_noop("A roster has 1 to %(most)s shifts or starts."), shifts, 1, MAX_SHIFTS),
        (gettext_noop("Demand may name at most %(most)s skills."), skills, 0, MAX_SKILLS),
        (
            gettext_noop("Workers × days × shifts may be at most %(most)s. Plan fewer days."),
            workers * days * shifts,
            0,
            MAX_CHOICES,
        ),
    )
    for template, count, least, most in limits:
        if not least <= count <= most:
            yield Finding("size", template, {"most": f"{most:,}"})


def missing_clock_times(shifts: Sequence[Shift], demand: Sequence[Demand]) -> Iterator[Finding]:
    if not all(each.shift for each in demand):
        template = gettext_noop(
            "Demand is given by the clock, so the shift %(shift)s needs a start and an end."
        )
        for shift in (shift for shift in shifts if shift.start is None):
            yield Finding("clock", template, {"shift": shift.code})


def unknown_shifts(
    shifts: Sequence[Shift], demand: Sequence[Demand], rules: Sequence[Rules], requested: set[str]
) -> Iterator[Finding]:
    named = {
        "max_by_shift": {code for each in rules for code, _most in each.max_by_shift},
        "not_followed_by": {code for each in shifts for code in each.not_followed_by},
        "demand": {each.shift for each in demand if each.shift},
        "requests": requested,
    }
    template = gettext_noop("%(where)s names “%(shift)s”, which is not among the shifts.")
    for where, codes in named.items():
        for code in sorted(codes - {shift.code for shift in shifts}):
            yield Finding("shift", template, {"where": where, "shift": code})


def faults_of_crews(
    crews: Sequence[Crew], named: set[str], shifts: Sequence[Shift], *, by_penalty: bool
) -> Iterator[Finding]:
    """`named` holds the crews that the workers belong to."""
    for code in sorted(named - {crew.code for crew in crews}):
        yield Finding("crew", gettext_noop("There is no crew “%(crew)s”."), {"crew": code})
    template = gettext_noop("%(where)s names “%(shift)s”, which is not among the shifts.")
    for crew in crews:
        for code in sorted(set(filter(None, crew.pattern)) - {shift.code for shift in shifts}):
            yield Finding("shift", template, {"where": crew.code, "shift": code})
    if by_penalty and any(crew.pattern for crew in crews if crew.code in named):
        template = gettext_noop("Crews keep a pattern only where the objective is the least cost.")
        yield Finding("crew", template)
