"""The weekly grid, by worker and by post."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from django.template.loader import render_to_string
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from ergonomics.method import Method, Zone
from planning.accounts.access import Request
from planning.accounts.rights import Right
from planning.plans.area_planner import Context
from planning.rotation import content, wording
from planning.rotation.opened import Opened, scores
from planning.rotation.pages.cells import Painter, joined
from planning.rotation.pages.viewing import View, of_the_week, week_choice
from solver.rotation.evaluate import Evaluation
from solver.rotation.plan import Rotation
from solver.rotation.problem import AWAY, OFF

# The bar beside a total is 60 units wide, and the limit stands at this many.
_LIMIT_ON_THE_BAR = 45


@dataclass(frozen=True)
class Total:
    """A worker's week, by the main method."""

    name: str  # for selecting it
    text: str
    zone: Zone
    bar: int
    highest_ratio: float


@dataclass(frozen=True)
class Line:
    name: str
    code: str
    cells: SafeString
    total: Total | None = None


def by_worker(request: Request, opened: Opened, former: Rotation | None = None) -> Context:
    """By crew. Under a roster crews change daily, so there is one list, with each day's shift."""
    problem, scored, risk = opened.problem, scores(opened), request.user.can(Right.SEE_DRAFTS)
    painter, view = Painter(scored, risk=risk, former=former), View.asked(request, problem)
    method = problem.main_method if risk else None
    totals = _totals(scored, method, view.week) if method else [None] * len(problem.workers)
    crews: dict[int | None, list[Line]] = defaultdict(list)
    for worker, (person, total) in enumerate(zip(problem.workers, totals, strict=True)):
        shifts = {painter.shifts[worker][day] for day in view.days} - {AWAY}
        if problem.rostered is None:
            # Only a plan that breaks the rules has someone on several shifts.
            for shift in shifts or {AWAY}:
                cells = joined(painter.showing_post(worker, shift, *when) for when in view.times)
                crews[shift].append(Line(person.name, person.code, cells, total))
        elif shifts and view.shift in (None, *shifts):
            cells = joined(painter.showing_day(worker, day) for day in view.days)
            crews[None].append(Line(person.name, person.code, cells, total))
        elif not view.is_narrowed:
            cells = joined(painter.showing_day(worker, day) for day in view.days)
            crews[AWAY].append(Line(person.name, person.code, cells, total))
    limit = problem.settings.limit_of(method) if method else math.inf
    return _frame(view, crews, with_shifts=problem.rostered is not None) | {
        "corner": _("Worker"),
        "totals": method and _(method.words.title),
        "limit": method and limit < math.inf and wording.limit_text(method, limit),
        "ratios": request.user.can(Right.SEE_HEALTH) and problem.uses_jsi,
        "selectable": painter.selectable,
    }


def by_post(request: Request, opened: Opened) -> Context:
    problem, plan, view = opened.problem, opened.plan, View.asked(request, opened.problem)
    painter = Painter(scores(opened), risk=request.user.can(Right.SEE_DRAFTS))
    people: dict[tuple[int, int], dict[tuple[int, int], list[int]]] = defaultdict(
        lambda: defaultdict(list)
    )
    days = slice(view.days.start, view.days.stop)
    for worker, offset, interval in np.argwhere(plan.at_work(problem)[:, days]).tolist():
        day = days.start + offset
        people[painter.shifts[worker][day], painter.posts[worker][day][interval]][
            day, interval
        ].append(worker)
    crews: dict[int | None, list[Line]] = {
        shift: [
            line
            for post in (*range(len(problem.posts)), OFF)
            for line in _post_lines(painter, view, shift, post, people.get((shift, post), {}))
        ]
        for shift in range(len(problem.shifts))
        if view.shift in (None, shift)
    }
    return _frame(view, crews) | {"corner": _("Post"), "selectable": painter.selectable}


def differences(request: Request, old: Opened, new: Opened) -> str:
    context: Context = {"old": old.record, "new": new.record}
    if old.problem.shape[1:] == new.problem.shape[1:]:
        former = content.unpack(new.problem, old.record.content)
        changed = new.plan.differences(former)
        context |= by_worker(request, new, former)
        context |= {"cells": int(changed.sum()), "people": int(changed.any(axis=(1, 2)).sum())}
    return render_to_string("rotation/differences.html", context, request)


def _post_lines(
    painter: Painter, view: View, shift: int, post: int, people: dict[tuple[int, int], list[int]]
) -> Iterator[Line]:
    """One line for each person that the post has or needs at its busiest."""
    problem = painter.problem
    need = problem.need[:, shift, post].tolist()

    def cell(nth: int, day: int, interval: int) -> str:
        if nth < len(there := people.get((day, interval), ())):
            return painter.showing_worker(there[nth], day, interval)
        return (
            painter.vacancy(day, interval, shift, post)
            if nth < need[day]
            else painter.blank(interval)
        )

    name, code = (
        (_("Spare (no post)"), "")
        if post == OFF
        else (problem.posts[post].name, problem.posts[post].code)
    )
    for nth in range(max(*(need[day] for day in view.days), *map(len, people.values()), 0)):
        yield Line(name, code, joined(cell(nth, *when) for when in view.times))


def _totals(scored: Evaluation, method: Method, week: int) -> Sequence[Total | None]:
    problem = scored.problem
    limit, ratios = problem.settings.limit_of(method), scored.loads.ratios[:, problem.weeks[week]]
    full = limit / _LIMIT_ON_THE_BAR if limit < math.inf else 100 / 60  # a share, without a limit
    values = zip(of_the_week(scored, method, week).tolist(), ratios.max(axis=(1, 2)), strict=True)
    return [
        Total(
            f"jsi.{worker}.{week}",
            wording.amount(method, value),
            method.zone(value, limit),
            min(round(value / full), 60),
            ratio,
        )
        for worker, (value, ratio) in enumerate(values)
    ]


def _frame(
    view: View, crews: dict[int | None, list[Line]], *, with_shifts: bool = False
) -> Context:
    """The crew None has no heading."""
    problem = view.problem
    names: list[tuple[int | None, object]] = [(None, None), *enumerate(problem.shifts)]
    names.append((AWAY, _("Not at work")))
    return week_choice(problem, view.week) | {
        "filters": view.filters(),
        "view": view.as_asked(),
        "days": [problem.dates[day] for day in view.days],
        "intervals": range(1, problem.shape[2] + 1),
        "with_shifts": with_shifts,
        "day_width": problem.shape[2] + with_shifts,
        "width": (problem.shape[2] + with_shifts) * len(view.days),
        "has_other_methods": bool(problem.meter.methods),
        "has_colours": bool(problem.methods),
        "has_daily_limits": any(m.limit and not m.is_weekly for m in problem.meter.methods),
        "has_trainees": problem.is_trainee.any(),
        "crews": [(name, crews[shift]) for shift, name in names if crews.get(shift)],
    }
