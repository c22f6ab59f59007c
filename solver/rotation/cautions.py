"""What is inadvisable in a plan, though it breaks no hard rule."""

from collections.abc import Iterator

import numpy as np

from ergonomics import jsi
from ergonomics.method import Method
from solver.arrays import Bools, Floats, Ints
from solver.findings import Finding, gettext_noop, listed
from solver.rotation.channels import passes
from solver.rotation.exposure import Exposures
from solver.rotation.plan import Rotation
from solver.rotation.problem import AWAY, Problem

HARM, TRAIN_NEXT = "rotation_harms", "train_next"

_OVER_ON_DAYS = gettext_noop(
    "%(worker)s is over the %(name)s of %(limit)s on %(days)s, with up to %(value)s."
)
_OVER_IN_WEEKS = gettext_noop(
    "%(worker)s is over the %(name)s of %(limit)s in the week of %(days)s, with up to %(value)s."
)
_HARM = gettext_noop(
    "Rotation harms here. %(name)s rises from %(before)s without it to %(after)s, past the limit "
    "of %(limit)s, because %(post)s is shared out. Redesign that post, or leave it out of the "
    "rotation."
)


def amount(method: Method, value: float) -> Finding:
    """A value with its unit, as a part of a sentence."""
    return Finding(method.name, *method.text(value))


def _limit(method: Method, limit: float) -> Finding:
    return Finding(method.name, "%(value)g" + method.unit.replace("%", "%%"), {"value": limit})


def harm_of_rotating(problem: Problem, plan: Rotation, exposures: Exposures) -> Iterator[Finding]:
    """Where a daily method's mean is over its limit, and would not be if everyone kept one post.

    Such a method is the same for everyone, so that mean follows from the places that are taken.
    """
    worked, meter = max(np.count_nonzero(plan.shifts != AWAY), 1), problem.meter
    for method in (each for each in meter.methods if each.words.mean):
        after, limit = exposures.of(method).sum() / worked, problem.settings.limit_of(method)
        if not passes(after, limit):
            continue
        kept = meter.whole_shifts[plan.shifts[:, :, None], plan.posts, meter.span(method).start]
        before = kept.mean(axis=2).sum() / worked
        is_shared = (plan.posts != plan.posts[:, :, :1]).any(axis=2, keepdims=True)
        if not passes(before, limit) and is_shared.any():
            post = problem.posts[plan.posts.flat[(kept * is_shared).argmax()]]
            values = {
                "name": Finding(method.name, method.words.mean),
                "before": amount(method, float(before)),
                "after": amount(method, float(after)),
                "limit": _limit(method, limit),
                "post": str(post),
            }
            yield Finding(HARM, _HARM, values, [{"post": post.code}])


def over_a_limit(problem: Problem, exposures: Exposures) -> Iterator[Finding]:
    for method in problem.meter.methods:
        values, limit = exposures.of(method), problem.settings.limit_of(method)
        template = _OVER_IN_WEEKS if method.is_weekly else _OVER_ON_DAYS
        name = Finding(method.name, method.words.limit)
        for worker, words, rows in _by_worker(problem, method, passes(values, limit)):
            highest = amount(method, float(values[worker].max()))
            words |= {"name": name, "limit": _limit(method, limit), "value": highest}
            yield Finding(f"{method.name}_limit", template, words, rows)


def at_an_action_level(problem: Problem, exposures: Exposures) -> Iterator[Finding]:
    """A day over the method's limit is left out, since it has a warning of its own."""
    for method in problem.meter.methods:
        if level := method.action_level:
            values = exposures.of(method)
            values = values * ~passes(values, problem.settings.limit_of(method))
            for worker, words, rows in _by_worker(problem, method, level.is_reached(values)):
                words["value"] = float(values[worker].max())
                yield Finding(level.rule, level.warning, words, rows)


def _by_worker(
    problem: Problem, method: Method, marked: Bools
) -> Iterator[tuple[int, dict[str, object], list[dict[str, object]]]]:
    """Each worker with a marked day or week: the words `worker` and `days`, and their rows."""
    period, length = ("week", 7) if method.is_weekly else ("day", 1)
    for worker in np.flatnonzero(marked.any(axis=1)).tolist():
        numbers, person = np.flatnonzero(marked[worker]).tolist(), problem.workers[worker]
        days = listed((problem.dates[length * number] for number in numbers), most=3)
        rows = [{"worker": person.code, period: number + 1} for number in numbers]
        yield worker, {"worker": str(person), "days": days}, rows


def over_the_jsi_limit(problem: Problem, indices: Floats) -> Iterator[Finding]:
    template = gettext_noop(
        "%(worker)s reaches a JSI of %(jsi).3f in the week of %(day)s; the limit is %(limit)g."
    )
    limit = problem.settings.jsi_limit
    for worker, week in np.argwhere(jsi.excess(indices, limit)).tolist():
        values = {
            "worker": str(problem.workers[worker]),
            "jsi": float(indices[worker, week]),
            "day": str(problem.dates[7 * week]),
            "limit": limit,
        }
        rows = [{"worker": problem.workers[worker].code, "week": week + 1}]
        yield Finding("jsi_limit", template, values, rows)


def open_places(problem: Problem, vacancies: Ints) -> Iterator[Finding]:
    template = gettext_noop("%(post)s is short of people on %(shift)s, %(days)s.")
    vacancies = vacancies * ~problem.is_over[:, :AWAY, :, None]
    for shift, post in np.argwhere(vacancies.any(axis=(0, 2))).tolist():
        cells = np.argwhere(vacancies[:, shift, :, post]).tolist()
        place = {"shift": problem.shifts[shift].code, "post": problem.posts[post].code}
        values = place | {
            "post": str(problem.posts[post]),
            "days": listed(sorted({problem.dates[day] for day, _ in cells}), most=3),
        }
        rows = [{"day": day + 1, "interval": interval + 1, **place} for day, interval in cells]
        yield Finding("uncovered", template, values, rows)
