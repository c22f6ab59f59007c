"""A worker's exposure in the side panel: day by day, and on a map of the body."""

from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from ergonomics.method import Method, Way, Zone
from ergonomics.methods import RED_TIME
from planning.plans.area_planner import Context
from planning.rotation import wording
from planning.rotation.pages import viewing
from solver.rotation.channels import passes
from solver.rotation.evaluate import Evaluation
from solver.rotation.problem import AWAY, OFF


@dataclass(frozen=True)
class BodyLine:
    """One line beside the body map."""

    body_part: str
    label: str
    zone: Zone
    text: str


def body_map(scored: Evaluation, worker: int, week: int) -> Context | None:
    """Each part has the worst colour that any method gives it. The JSI alone gets no map."""
    problem = scored.problem
    if not problem.meter.methods:
        return None
    lines = []
    for method in problem.methods:
        if method is RED_TIME:
            lines += _regions(scored, worker, week)
            continue
        value = viewing.of_the_week(scored, method, week)[worker]
        zone = method.zone(value, problem.settings.limit_of(method))
        lines.append(
            BodyLine(method.body_part, _(method.words.title), zone, wording.amount(method, value))
        )
    colours = {line.body_part: line.zone for line in sorted(lines, key=lambda line: line.zone.rank)}
    return {"lines": lines, "colours": colours}


def _regions(scored: Evaluation, worker: int, week: int) -> list[BodyLine]:
    """For each region that any post has a colour for, the worst of the worker's week."""
    problem, shares = scored.problem, scored.loads.days.by_part(RED_TIME)[worker, week]
    colours = [RED_TIME.colours(post.by_name) for post in problem.posts]
    own = set(scored.plan.posts[worker, problem.weeks[week]].ravel().tolist()) - {OFF}
    lines = []
    for (part, label), share in zip(RED_TIME.parts.items(), shares.tolist(), strict=True):
        if any(part in each for each in colours):
            zones = (colours[post].get(part, Zone.GREEN) for post in own)
            zone = max(zones, key=lambda each: each.rank, default=Zone.GREEN)
            text = wording.reading(RED_TIME, share) if share else _("never red")
            lines.append(BodyLine(part, _(label), zone, text))
    return lines


def by_day(scored: Evaluation, worker: int, days: slice) -> list[Context]:
    """Each daily method's value on the days that are worked, with what each post brings to it."""
    problem = scored.problem
    methods = [method for method in problem.meter.methods if not method.is_weekly]
    worked = (
        day for day in range(problem.settings.days)[days] if scored.plan.shifts[worker, day] != AWAY
    )
    return [_day(scored, methods, worker, day) for day in worked] if methods else []


def _day(scored: Evaluation, methods: list[Method], worker: int, day: int) -> Context:
    problem, shift = scored.problem, scored.plan.shifts[worker, day]
    terms, (posts, counts) = [], np.unique(scored.plan.posts[worker, day], return_counts=True)
    for post, minutes in zip(posts, counts * problem.interval_minutes[shift], strict=True):
        exposing = (m for m in methods if problem.meter.exposing(problem.meter.span(m))[post])
        columns, settings = problem.posts[post].by_name, problem.settings.by_name
        if sentences := list(
            filter(None, (m.explain(columns, settings, minutes / 60) for m in exposing))
        ):
            terms.append((problem.posts[post], minutes, " ".join(map(wording.said, sentences))))
    readings = []
    for method in methods:
        value, limit = scored.loads.of(method)[worker, day], problem.settings.limit_of(method)
        # Where the colour follows the method's own bands, it does not tell of the plant's limit.
        passed = method.red_above and passes(value, limit) and wording.limit_text(method, limit)
        readings.append((wording.brief(method, value), method.zone(value, limit), passed))
    return {
        "name": viewing.day_name(problem, day),
        "readings": readings,
        "terms": terms,
        "is_multitask": any(method.way is Way.MULTITASK for method in methods),
        "is_frequent": problem.meter.channels.is_frequent[shift],
    }
