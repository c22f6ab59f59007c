"""What a plant's data lacks, and what follows from that. Nothing is guessed in its place."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ergonomics import jsi
from ergonomics.methods import JSI, METHODS
from solver.findings import Finding, gettext_noop, joined, listed
from solver.rotation.problem import Problem

_NO_CAPACITIES = gettext_noop("Nobody has a lifting capacity, so the JSI is not in use.")
_NO_METHOD = gettext_noop("No post is assessed by any method, so the plan shows no risk.")
_KEPT_OFF = gettext_noop(
    "It is not known what %(worker)s can lift %(ranges)s, so they are kept off %(posts)s. "
    "Enter it, or give them a capacity group."
)
_NEVER_TESTED = gettext_noop(
    "It is not known what %(worker)s can lift, so they are kept off %(posts)s. "
    "Enter it, or give them a capacity group."
)
_RANGES = (
    gettext_noop("from the floor to the knuckles"),
    gettext_noop("from the floor to the shoulder"),
    gettext_noop("from the floor to above the head"),
    gettext_noop("from the knuckles to the shoulder"),
    gettext_noop("from the knuckles to above the head"),
    gettext_noop("from the shoulder to above the head"),
)
_EXPIRES = gettext_noop("The training of %(worker)s for %(post)s holds only until %(day)s.")


def data_gaps(problem: Problem) -> Iterator[Finding]:
    yield from _methods_not_in_use(problem)
    yield from _posts_left_out(problem)
    yield from _missing_capacities(problem)
    yield from _expiring_skills(problem)


def _methods_not_in_use(problem: Problem) -> Iterator[Finding]:
    if not (problem.has_capacities or problem.has_jsi_metrics):
        yield Finding("no_jsi", _NO_CAPACITIES, is_note=True)
    if not (problem.methods or problem.has_jsi_metrics):
        yield Finding("no_method", _NO_METHOD, is_note=True)


def _posts_left_out(problem: Problem) -> Iterator[Finding]:
    """It needs attention where the method is in use, since its figures are then too low."""
    for method in (each for each in METHODS if each is not JSI or problem.has_capacities):
        by_reason = defaultdict[str, list[str]](list)
        for post in problem.posts:
            if reason := method.left_out(post.by_name):
                by_reason[reason].append(post.code)
        for reason, codes in by_reason.items():
            rows, is_note = [{"post": code} for code in codes], method not in problem.methods
            yield Finding(
                "left_out",
                reason,
                {"posts": listed(codes, most=3 if is_note else 8)},
                rows,
                is_note,
            )


def _missing_capacities(problem: Problem) -> Iterator[Finding]:
    """One finding for each worker who lacks a capacity for a post that they could be given."""
    if not problem.lacks_capacity.any():
        return
    could_take = (problem.days_open(slice(None)) * problem.trained_days > 0) & ~problem.restricted
    lacking = problem.lacks_capacity & could_take
    for worker in np.flatnonzero(lacking.any(axis=1)).tolist():
        posts, person = np.flatnonzero(lacking[worker]).tolist(), problem.workers[worker]
        untested = np.isnan(np.array(person.capacities, dtype=float))
        needed = np.flatnonzero(untested & problem.lifts[posts].any(axis=0)).tolist()
        values = {
            "worker": str(person),
            "ranges": joined([Finding(jsi.LIFT_RANGES[each], _RANGES[each]) for each in needed]),
            "posts": listed(problem.posts[post].code for post in posts),
        }
        template = _NEVER_TESTED if untested.all() else _KEPT_OFF
        yield Finding("capacity", template, values, [{"worker": person.code}])


def _expiring_skills(problem: Problem) -> Iterator[Finding]:
    """Those that end within the plan's days."""
    if not problem.skills:
        return
    days = problem.trained_days
    for worker, post in np.argwhere((days > 0) & (days < problem.settings.days)).tolist():
        person, place = problem.workers[worker], problem.posts[post]
        last = problem.dates[days[worker, post] - 1]
        values = {"worker": str(person), "post": str(place), "day": str(last)}
        yield Finding("skill_expires", _EXPIRES, values, [{"worker": person.code}])
