"""Asking for a solve, and watching it."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.dates import WEEKDAYS
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRedirect

from planning.accounts.access import Request, needs
from planning.accounts.rights import Right
from planning.errors import RefusedError
from planning.planners import planner_for
from planning.plans import figures, periods, snapshots
from planning.plans.area_planner import AreaPlanner, Context
from planning.plans.opened import OpenPlan, open_plan
from planning.plans.views import planner_or_404
from planning.plant.models import Area
from planning.registers.forms import field_for, unused_groups
from planning.runs import routine, services, solvers, trade_offs
from planning.runs.convergence import convergence
from planning.runs.models import DraftRoutine, Run, State
from planning.sheets.kinds import YesNo
from planning.sheets.remarks import BadInputError, in_words
from planning.web.context import remember_area, visit
from planning.web.forms import form_page, posted, refusal_page, showing_refusals
from solver.findings import Finding
from solver.results import Method


class SolveForm(forms.Form):
    """Every field may be left out, so that a bare Solve button is a whole request."""

    seconds = forms.FloatField(
        label=gettext_lazy("Time limit in seconds"),
        help_text=gettext_lazy("Leave it empty, and the solve ends once more time would not pay."),
        min_value=1,
        max_value=services.MAX_SECONDS,
    )
    method = forms.ChoiceField(
        label=gettext_lazy("Method"),
        choices=[
            (Method.BEST.value, gettext_lazy("Ergoplan’s own")),
            (Method.PUBLISHED.value, gettext_lazy("The textbook method, for comparison")),
        ],
    )
    stay_close = forms.BooleanField(label=gettext_lazy("Change as little as possible"))
    trade_off = forms.BooleanField(label=gettext_lazy("Weigh speed against risk"))

    def __init__(
        self, data: QueryDict | None, planner: AreaPlanner[Any, Any], **options: Any
    ) -> None:
        super().__init__(data, **options)
        unused = unused_groups(planner.choices(), dict(self.initial))
        self.choices = [
            c for c in planner.choices() if str(c.group) not in unused or c.name in self.data
        ]
        self.fields = {column.name: field_for(column) for column in self.choices} | self.fields
        if not planner.has_trade_off:
            del self.fields["trade_off"]
        for field in self.fields.values():
            field.required = False

    def order(self) -> services.Order:
        data = self.cleaned_data
        # An optional setting that is sent empty is cleared. An unticked box is not sent at all.
        is_whole = "seconds" in self.data
        sent = (
            c
            for c in self.choices
            if c.name in self.data or (is_whole and isinstance(c.kind, YesNo))
        )
        chosen = {c.name: data[c.name] for c in sent if data[c.name] is not None or not c.required}
        return services.Order(
            {"settings": chosen},
            data["seconds"] or services.DEFAULT_SECONDS,
            Method(data["method"] or Method.BEST),
            stay_close=data.get("stay_close", False),
            trade_off=data.get("trade_off", False),
            ends_early=not data["seconds"],
        )


class RoutineForm(forms.Form):
    weekday = forms.TypedChoiceField(
        label=gettext_lazy("Make the next drafts every"),
        choices=[("", gettext_lazy("Never")), *WEEKDAYS.items()],
        coerce=int,
        empty_value=None,
        required=False,
    )
    days_ahead = forms.IntegerField(
        label=gettext_lazy("Days ahead"),
        help_text=gettext_lazy("A period that starts later than this is left for another week."),
        initial=routine.USUAL_DAYS_AHEAD,
        min_value=1,
        max_value=routine.MOST_DAYS_AHEAD,
    )


@needs(Right.PLAN)
def solve_afresh(request: Request, code: str, kind: str) -> HttpResponse:
    return _solve(request, visit(request, code), planner_or_404(kind), None)


@needs(Right.PLAN)
@require_POST
def solve_the_next(request: Request, code: str, kind: str) -> HttpResponse:
    area, planner = visit(request, code), planner_or_404(kind)
    try:
        overrides = periods.overrides_for_the_next(
            area, planner, {}, reaching_today="reaching_today" in request.GET
        )
        order = services.Order(overrides, ends_early=True)
        return redirect(services.start_run(request.user, area, planner, order))
    except (RefusedError, BadInputError) as error:
        return refusal_page(request, _("The next period cannot be planned yet"), str(error))


@needs(Right.PLAN)
def routine_page(request: Request, code: str) -> HttpResponse:
    area = visit(request, code)
    stored = DraftRoutine.objects.filter(area=area).values("weekday", "days_ahead").first()
    form = RoutineForm(posted(request), initial=dict(stored or {}))
    if form.is_valid():
        with showing_refusals(form):
            routine.set_routine(request.user, area, **form.cleaned_data)
            messages.success(request, _("Saved."))
            return redirect("home")
    note = _(
        "On that day, the roster for the next period is solved, and then the rotation. The drafts "
        "wait on Today until someone publishes them."
    )
    return form_page(request, form, _("Automatic drafts"), note)


@needs(Right.PLAN)
def solve_from(request: Request, pk: int) -> HttpResponse:
    origin = open_plan(request.user, pk)
    remember_area(request, origin.record.area)
    return _solve(request, origin.record.area, origin.planner, origin)


def _solve(
    request: Request, area: Area, planner: AreaPlanner[Any, Any], origin: OpenPlan[Any, Any] | None
) -> HttpResponse:
    own = origin.record.snapshot.overrides["settings"] if origin else {}
    suggested = {c.name: request.GET[c.name] for c in planner.choices() if c.name in request.GET}
    if origin is None and (period := periods.next_period(area, planner, reaching_today=True)):
        own = period.settings
    initial = snapshots.settings_in_effect(area, planner) | own | suggested
    form = SolveForm(posted(request), planner, initial=initial)
    if origin is None:
        del form.fields["stay_close"]
    if form.is_valid():
        with showing_refusals(form):
            return redirect(services.start_run(request.user, area, planner, form.order(), origin))
    note = _("The result is a new draft, made from the plant’s data as it is now.")
    if origin:
        unless = _("Pins are kept, unless you change the period.")
        note += " " + (unless if planner.period_settings else _("Pins are kept."))
    title = _("Solve from %(plan)s") % {"plan": origin.record} if origin else _("New plan")
    return form_page(request, form, title, note=note, submit=_("Solve"))


@needs(Right.SEE_DRAFTS)
def run_page(request: Request, pk: int) -> HttpResponse:
    runs = services.runs_for(request.user).select_related("area", "snapshot", "plan")
    run = get_object_or_404(runs.defer("snapshot__tables"), pk=pk)
    remember_area(request, run.area)
    if address := _outcome_address(request, run):
        return HttpResponseClientRedirect(address) if request.htmx else redirect(address)
    template = "runs/progress.html" if request.htmx else "runs/page.html"
    return render(request, template, _progress(run))


@needs(Right.PLAN)
@require_POST
def stop(request: Request, pk: int) -> HttpResponse:
    run = get_object_or_404(services.runs_for(request.user), pk=pk)
    services.stop_run(run)
    return redirect(run)


def _outcome_address(request: Request, run: Run) -> str | None:
    """Where a finished run's result is shown, unless that is this very page."""
    if run.plan and run.state != State.FAILED:
        return run.plan.get_absolute_url()
    if run.points and run.parent_id and not run.causes:
        return reverse("plan-tab", args=[run.parent_id, trade_offs.TAB.slug])
    return run.get_absolute_url() if request.htmx and not run.is_active else None


def _progress(run: Run) -> Context:
    planner, problem = planner_for(run.kind), snapshots.problem_of(run.snapshot)
    causes = [("", in_words(Finding.from_json(cause))) for cause in run.causes]
    context: Context = {"run": run, "planner": planner, "findings": causes}
    if run.points:
        context |= trade_offs.points_of(run)
    if run.state == State.QUEUED:
        others = Run.objects.active().filter(lane=run.lane)
        context["ahead"] = others.filter(pk__lt=run.pk).count()
    context["unattended"] = run.is_active and solvers.is_unattended(run.lane)
    if run.best and run.metrics:
        baseline = snapshots.baseline_of(run.snapshot)
        baseline_metrics = planner.baseline_metrics(problem, baseline)
        context["figures"] = figures.headline(planner.figures, run.metrics, baseline_metrics)
        context["charts"] = [
            convergence(run, planner.measure(problem)),
            planner.pages.preview(problem, planner.unpack(problem, run.best), baseline),
        ]
    return context
