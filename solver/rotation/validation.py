"""What makes a rotation problem impossible to plan, and the limits on its size."""

from collections.abc import Iterator, Sequence

from ergonomics import jsi
from ergonomics.method import Method
from ergonomics.methods import BY_NAME
from solver.findings import Finding, gettext_noop, repeated_codes
from solver.rotation.terms import Absence, Attendance, ProblemData

MAX_DAYS = 28
MAX_INTERVALS = 8
MAX_WORKERS = 2000
MAX_POSTS = 1000
MAX_SHIFTS = 12
MAX_PEOPLE_ON_A_POST = 500


def faults(data: ProblemData) -> list[Finding]:
    """Every size, code and value that is wrong."""
    return [*_size_faults(data), *_code_faults(data), *_value_faults(data)]


def measure_faults(data: ProblemData, in_use: Sequence[Method]) -> list[Finding]:
    """The fault of a measure that the data does not allow."""
    name = data.settings.measure
    if name is None or any(each.name == name and each.can_be_the_measure for each in in_use):
        return []
    template = gettext_noop(
        "The measure is set to “%(measure)s”, but the data for it is missing. "
        "Add it, or leave the measure empty."
    )
    title = Finding("measure", BY_NAME[name].words.title) if name in BY_NAME else name
    return [Finding("measure", template, {"measure": title})]


def _size_faults(data: ProblemData) -> Iterator[Finding]:
    settings = data.settings
    for template, count, most in (
        (gettext_noop("A rotation has 1 to %(most)s workers."), len(data.workers), MAX_WORKERS),
        (gettext_noop("A rotation has 1 to %(most)s posts."), len(data.posts), MAX_POSTS),
        (gettext_noop("A rotation has 1 to %(most)s shifts."), len(data.shifts), MAX_SHIFTS),
        (gettext_noop("A rotation has 1 to %(most)s days."), settings.days, MAX_DAYS),
        (
            gettext_noop("A shift has 1 to %(most)s intervals."),
            settings.intervals_per_shift,
            MAX_INTERVALS,
        ),
    ):
        if not 1 <= count <= most:
            limit = Finding("size", template, {"most": most})
            template = gettext_noop("%(limit)s This has %(count)s.")
            yield Finding("size", template, {"limit": limit, "count": count})


def _code_faults(data: ProblemData) -> Iterator[Finding]:
    pairs = [*data.restrictions, *data.post_capacities, *data.skills]
    attendance = data.attendance or ()
    dated: list[Absence | Attendance] = [*data.absences, *attendance]
    fixed_shifts = [worker.fixed_shift for worker in data.workers if worker.fixed_shift]
    for known, used in (
        (data.workers, [w for w, _ in pairs] + [row.worker for row in dated]),
        (data.posts, [p for _, p in pairs] + [row.post for row in data.staffing]),
        (
            data.shifts,
            fixed_shifts + [r.shift for r in data.staffing] + [r.shift for r in attendance],
        ),
    ):
        yield from repeated_codes(known)
        for code in sorted(set(used) - {item.code for item in known}):
            yield Finding("code", gettext_noop("%(code)s is used but not listed."), {"code": code})


def _value_faults(data: ProblemData) -> Iterator[Finding]:
    for post in data.posts:
        is_in_range = post.capacity_factor > 0 and min(post.load_kg or 0, *post.proportions) >= 0
        if not (is_in_range and jsi.are_proportions(post.proportions)):
            template = gettext_noop("The load, proportions or factor of %(post)s make no sense.")
            yield Finding("post", template, {"post": str(post)})
    tests = [(worker.code, worker.capacities) for worker in data.workers]
    tests += [(worker, tested) for (worker, _), tested in data.post_capacities.items()]
    for worker, capacities in tests:
        if not all(kg is None or kg > 0 for kg in capacities):
            template = gettext_noop("The capacities of %(worker)s must be above 0.")
            yield Finding("capacity", template, {"worker": worker})
