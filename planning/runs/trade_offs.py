"""The page of a trade-off: several plans from one run, any of which can become a draft."""

from typing import Any

from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from planning.accounts.access import Request, needs
from planning.accounts.rights import Right
from planning.planners import planner_for
from planning.plans import figures, snapshots
from planning.plans.area_planner import Context, Tab
from planning.plans.opened import OpenPlan
from planning.runs import services
from planning.runs.models import Run
from solver.results import Metrics


def points_of(run: Run, own: Metrics | None = None) -> Context:
    """What `runs/points.html` shows. `own` are the metrics of a plan to mark among them."""
    planner, metrics = planner_for(run.kind), [point["metrics"] for point in run.points]
    shown = [figure for figure in planner.figures if figure.in_trade_off]
    return {
        "run": run,
        "chart": planner.pages.trade_off_chart(snapshots.problem_of(run.snapshot), metrics, own),
        "points": figures.side_by_side(shown, metrics),
    }


def _latest(request: Request, opened: OpenPlan[Any, Any]) -> Context:
    record = opened.record
    related = Run.objects.filter(Q(snapshot=record.snapshot) | Q(parent=record), trade_off=True)
    run = related.exclude(points=[], finished_at__isnull=False).defer("start", "best").first()
    context: Context = {"run": run, "why_not": opened.planner.why_no_trade_off(opened.problem)}
    return context | (points_of(run, record.metrics) if run and run.points else {})


TAB = Tab(
    "trade-off",
    _("Speed and risk"),
    "runs/trade_off.html",
    _latest,
    is_in_use=lambda opened: not opened.planner.why_no_trade_off(opened.problem),
)


@needs(Right.PLAN)
@require_POST
def pick(request: Request, pk: int, number: int) -> HttpResponse:
    run = get_object_or_404(services.runs_for(request.user), pk=pk)
    return redirect(services.draft_from_point(request.user, run, number))
