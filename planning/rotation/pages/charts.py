"""The measure for each worker, and JSI building up through the week."""

import math

import numpy as np
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from ergonomics.methods import JSI
from planning.accounts.access import Request
from planning.plans.area_planner import Context
from planning.rotation import wording
from planning.rotation.opened import Opened, scores
from planning.rotation.pages.viewing import of_the_week, week_choice, week_in_view
from planning.rotation.planner import RotationPlanner
from planning.runs.convergence import convergence
from planning.runs.models import Run
from planning.web.charts import Chart, Scale
from solver.arrays import Floats
from solver.rotation.evaluate import Evaluation, evaluate


def tab(request: Request, opened: Opened) -> Context:
    problem, scored, week = opened.problem, scores(opened), week_in_view(request, opened.problem)
    baseline = evaluate(problem, opened.baseline) if opened.baseline else None
    run = Run.objects.filter(plan=opened.record).first()
    return week_choice(problem, week) | {
        "per_worker": problem.main_method and per_worker(scored, baseline, week),
        "building_up": problem.uses_jsi and building_up(scored, baseline, week),
        "convergence": run
        and convergence(run, RotationPlanner().measure(problem), opened.record.solved["bound"]),
    }


def per_worker(
    scored: Evaluation, baseline: Evaluation | None, week: int, width: int = 1120
) -> Chart:
    """Workers stand in order of their value without rotation, so that the chart holds still."""
    problem, method = scored.problem, scored.problem.main_method or JSI
    limit = problem.settings.limit_of(method)
    now, before = (of_the_week(each, method, week) for each in (scored, baseline or scored))
    shown_limit = limit if limit < math.inf else 0
    title = (
        _("%(measure)s of each worker")
        if method.is_weekly
        else _("%(measure)s of each worker’s worst day")
    )
    order = np.argsort(-before, kind="stable").tolist()
    chart = Chart(
        title % {"measure": _(method.words.title)},
        x=Scale(-0.5, len(order) - 0.5),
        y=Scale.around(0, max(shown_limit, now.max(), before.max()) or 1),
        x_label=_("workers"),
        x_names=[problem.workers[worker].code for worker in order],
        width=width,
        key=[("bar", _("This plan")), *([("dot", _("No rotation"))] if baseline else [])],
    )
    for position, worker in enumerate(order):
        tip = f"{problem.workers[worker]}: {wording.precisely(method, now[worker])}"
        chart.bar(position, now[worker], f"bar {method.zone(now[worker], limit)}", tip)
        if baseline:
            tip = f"{_('No rotation')}: {wording.precisely(method, before[worker])}"
            chart.dot(position, before[worker], "dot", tip)
    if shown_limit:
        chart.level(limit, _("Limit"), "limit")
    return chart


def building_up(scored: Evaluation, baseline: Evaluation | None, week: int) -> Chart:
    problem, limit = scored.problem, scored.problem.settings.jsi_limit
    dates, now = problem.dates[problem.weeks[week]], _by_day(scored, week)
    before = _by_day(baseline or scored, week)
    chart = Chart(
        _("JSI at the end of each day"),
        x=Scale(0, len(dates) + 0.3),
        y=Scale.around(0, max(limit, now.max(), before.max())),
        x_names=["", *(date_format(day, "D j") for day in dates)],
        width=560,
        key=[("line plan", _("Highest")), ("line faint", _("Others"))],
    )
    for worker in np.argsort(now[:, -1]).tolist():
        is_highest = now[worker, -1] == now[:, -1].max()
        chart.line(
            enumerate(now[worker]), "plan" if is_highest else "faint", str(problem.workers[worker])
        )
    if baseline:
        chart.line(enumerate(before[before[:, -1].argmax()]), "baseline")
        chart.key.append(("line baseline", _("Highest with no rotation")))
    chart.level(limit, _("Limit"), "limit")
    return chart


def _by_day(scored: Evaluation, week: int) -> Floats:
    """[worker, day + 1]. Not by interval, which would give each load ratio away."""
    daily = scored.loads.gains[:, scored.problem.weeks[week]].sum(axis=2)
    return np.pad(daily.cumsum(axis=1), ((0, 0), (1, 0)))
