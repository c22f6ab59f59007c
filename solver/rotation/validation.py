"""What makes a rotation problem impossible to plan, and the limits on its size."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from ergonomics import jsi
from solver.findings import Finding, gettext_noop, listed, repeated_codes

if TYPE_CHECKING:
    from solver.rotation.problem import Problem
    from solver.rotation.terms import Absence, Attendance

MAX_DAYS = 28
MAX_INTERVALS = 8
MAX_WORKERS = 2000
MAX_POSTS = 1000
MAX_SHIFTS = 12
MAX_PEOPLE_ON_A_POST = 500


def faults(problem: Problem) -> list[Finding]:
    found = [*_size_faults(problem), *_code_faults(problem), *_value_faults(problem)]
    # The arrays that the capacity check reads can only be built from sound data.
    return found or list(_missing_capacities(problem))


def _size_faults(problem: Problem) -> Iterator[Finding]:
    settings = problem.settings
    for template, count, most in (
        (gettext_noop("A rotation has 1 to %(most)s workers."), len(problem.workers), MAX_WORKERS),
        (gettext_noop("A rotation has 1 to %(most)s posts."), len(problem.posts), MAX_POSTS),
        (gettext_noop("A rotation has 1 to %(most)s shifts."), len(problem.shifts), MAX_SHIFTS),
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


def _code_faults(problem: Problem) -> Iterator[Finding]:
    pairs = [*problem.restrictions, *problem.post_capacities]
    attendance = problem.attendance or ()
    dated: list[Absence | Attendance] = [*problem.absences, *attendance]
    fixed_shifts = [worker.fixed_shift for worker in problem.workers if worker.fixed_shift]
    for known, used in (
        (problem.workers, [w for w, _ in pairs] + [row.worker for row in dated]),
        (problem.posts, [p for _, p in pairs] + [row.post for row in problem.staffing]),
        (
            problem.shifts,
            fixed_shifts + [r.shift for r in problem.staffing] + [r.shift for r in attendance],
        ),
    ):
        yield from repeated_codes(known)
        for code in sorted(set(used) - {item.code for item in known}):
            yield Finding("code", gettext_noop("%(code)s is used but not listed."), {"code": code})


def _value_faults(problem: Problem) -> Iterator[Finding]:
    for post in problem.posts:
        sound = post.capacity_factor > 0 and min(post.load_kg, *post.proportions) >= 0
        if not (sound and jsi.proportions_fit(post.load_kg, post.proportions)):
            template = gettext_noop("The load, proportions or factor of %(post)s make no sense.")
            yield Finding("post", template, {"post": str(post)})
    tests = [(worker.code, worker.capacities) for worker in problem.workers]
    tests += [(worker, tested) for (worker, _), tested in problem.post_capacities.items()]
    for worker, capacities in tests:
        if not all(kg is None or kg > 0 for kg in capacities):
            template = gettext_noop("The capacities of %(worker)s must be above 0.")
            yield Finding("capacity", template, {"worker": worker})


def _missing_capacities(problem: Problem) -> Iterator[Finding]:
    template = gettext_noop(
        "%(worker)s has no capacity for %(ranges)s, which %(posts)s needs. "
        "Enter it, give them a capacity group, or restrict them from the post."
    )
    needed = (problem.days_open(slice(None)) > 0) & ~problem.restricted
    lacking = np.isnan(problem.known_load_ratio) & needed[:, :-1]
    for worker in np.flatnonzero(lacking.any(axis=1)).tolist():
        posts = np.flatnonzero(lacking[worker]).tolist()
        unknown = np.any(
            [np.isnan(problem.capacities_at(worker, p)) & problem.lifts[p] for p in posts], axis=0
        )
        values = {
            "worker": str(problem.workers[worker]),
            "ranges": listed(np.array(jsi.LIFT_RANGES)[unknown]),
            "posts": listed(problem.posts[post].code for post in posts),
        }
        yield Finding("capacity", template, values, [{"worker": problem.workers[worker].code}])
