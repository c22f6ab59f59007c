"""What-ifs: solve variations of a plan, and set their scores beside its own."""

from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from planning.accounts.access import Request, needs
from planning.accounts.rights import Right
from planning.plans import figures
from planning.plans.area_planner import Context, Overrides, Tab
from planning.plans.opened import OpenPlan, open_plan
from planning.runs import services as runs
from planning.web.forms import showing_refusals

_SECONDS = 5


def _comparison(request: Request, opened: OpenPlan[Any, Any]) -> Context:
    tried = opened.record.runs_from.filter(is_scenario=True).as_list().order_by("id")
    shown = [run for run in tried if run.plan or run.is_active or run.error or run.causes]
    metrics = [
        opened.record.metrics,
        *(run.plan.metrics if run.plan else run.metrics for run in shown),
    ]
    own, *others = figures.side_by_side(opened.planner.figures, metrics)
    return {
        "own_scores": own,
        "scenarios": list(zip(shown, others, strict=True)),
        "solving": any(run.is_active for run in shown),
        "form": opened.planner.pages.scenario_form(opened, None),
        "seconds": _SECONDS,
    }


TAB = Tab("scenarios", _("Scenarios"), "plans/scenarios.html", _comparison)


@needs(Right.PLAN)
@require_POST
def start(request: Request, pk: int) -> HttpResponse:
    opened = open_plan(request.user, pk)
    record, form = opened.record, opened.planner.pages.scenario_form(opened, request.POST)
    if form.is_valid():
        with showing_refusals(form), transaction.atomic():
            for each in form.scenarios():
                overrides = _laid_over(record.snapshot.overrides, each.overrides)
                order = runs.Order(overrides, _SECONDS, stay_close=each.stay_close, name=each.name)
                runs.start_scenario(request.user, opened, order)
    for errors in form.errors.values():
        for error in errors:
            messages.error(request, str(error))
    return redirect("plan-tab", pk, TAB.slug)


def _laid_over(overrides: Overrides, changes: Overrides) -> Overrides:
    return overrides | {
        name: overrides.get(name, {}) | entries for name, entries in changes.items()
    }
