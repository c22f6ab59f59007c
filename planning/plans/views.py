"""Finding, comparing, publishing and exporting plans."""

from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from planning.accounts.access import Request, needs
from planning.accounts.rights import Right
from planning.errors import RefusedError, StaleError
from planning.planners import all_planners, planner_for
from planning.plans import drafts, exports, figures, publishing, withdrawing
from planning.plans.area_planner import AreaPlanner
from planning.plans.checklist import checklist
from planning.plans.next_steps import JUST_PUBLISHED
from planning.plans.opened import open_plan, plans_for
from planning.plant.models import Area
from planning.web.context import remember_area, visit
from planning.web.downloads import sheets_download
from planning.web.forms import confirmation, form_page, posted, refusal_page, showing_refusals
from planning.web.lists import page_of
from solver.findings import listed


class PublishForm(forms.Form):
    revision = forms.IntegerField(widget=forms.HiddenInput)
    reason = forms.CharField(
        label=gettext_lazy("Why publish it all the same?"),
        help_text=gettext_lazy("It is logged with your name. Leave out anything about health."),
        widget=forms.Textarea({"rows": 3}),
        max_length=publishing.REASON_LENGTH,
        required=False,
    )


class WithdrawalForm(forms.Form):
    reason = forms.CharField(
        label=gettext_lazy("Why withdraw it?"),
        help_text=PublishForm.base_fields["reason"].help_text,
        widget=forms.Textarea({"rows": 3}),
        max_length=publishing.REASON_LENGTH,
    )


def planner_or_404(kind: str) -> AreaPlanner[Any, Any]:
    planner = next((planner for planner in all_planners() if planner.kind == kind), None)
    if planner is None:
        raise Http404
    return planner


@needs(Right.SEE_PUBLISHED)
def planner_home(request: Request, code: str, kind: str) -> HttpResponse:
    """The plan in force, or else the newest draft, or else what to do to get one."""
    area, planner = visit(request, code), planner_or_404(kind)
    plans = plans_for(request.user).filter(kind=kind)
    newest = plans.filter(area=area, withdrawn_at=None).values_list("pk", flat=True)
    if pk := publishing.present_plan_id(area, kind) or newest.first():
        return redirect("plan", pk)
    may_see_data = request.user.can(Right.SEE_DRAFTS)
    context = {
        "planner": planner,
        "has_a_history": plans.filter(area=area).exists(),
        "checklist": checklist(area, planner) if may_see_data else None,
        "step": planner.first_step(request.user, area) if request.user.can(Right.PLAN) else None,
        "elsewhere": Area.objects.filter(pk__in=plans.values("area"), is_archived=False),
    }
    return render(request, "plans/empty.html", context)


@needs(Right.SEE_PUBLISHED)
def history(request: Request, code: str, kind: str) -> HttpResponse:
    area, planner = visit(request, code), planner_or_404(kind)
    plans = plans_for(request.user).filter(area=area, kind=kind)
    only_published = "published" in request.GET
    page = page_of(request, (plans.published() if only_published else plans).as_list())
    shown = [f for f in planner.figures if f.headline and request.user.can(Right.SEE_DRAFTS)]
    shown = figures.held_by(shown, [plan.metrics for plan in page])
    context = {
        "planner": planner,
        "page": page,
        "only_published": only_published,
        "figures": shown,
        "plans": [(p, [figures.Shown(f, p.metrics.get(f.metric)) for f in shown]) for p in page],
        "runs": area.runs.filter(kind=kind).active().as_list(),
    }
    return render(request, "plans/history.html", context)


@needs(Right.SEE_DRAFTS)
def compare(request: Request, code: str, kind: str) -> HttpResponse:
    planner = planner_or_404(kind)
    visit(request, code)
    chosen = sorted(
        {int(pk) for pk in request.GET.getlist("plan") if pk.isdecimal() and len(pk) < 18}
    )
    plans = [open_plan(request.user, pk) for pk in chosen[:3]]
    if len(plans) != 2 or any(each.record.kind != kind for each in plans):
        messages.warning(request, _("Tick two plans to compare."))
        return redirect("history", code, kind)
    scores = figures.side_by_side(planner.figures, [each.record.metrics for each in plans])
    context = {
        "planner": planner,
        "compared": list(zip((each.record for each in plans), scores, strict=True)),
        "differences": planner.pages.differences(request, *plans),
    }
    return render(request, "plans/compare.html", context)


@needs(Right.PLAN)
def publish(request: Request, pk: int) -> HttpResponse:
    opened = open_plan(request.user, pk)
    record = opened.record
    remember_area(request, record.area)
    form = PublishForm(posted(request), initial={"revision": record.revision})
    if form.is_valid():
        with showing_refusals(form):
            try:
                publishing.publish(request.user, opened, **form.cleaned_data)
                messages.success(
                    request, _("Published as version %(number)s.") % {"number": record.version}
                )
                request.session[JUST_PUBLISHED] = record.pk
            except StaleError as error:
                messages.warning(request, str(error))
            return redirect(record)
    if not record.is_draft:
        return redirect(record)
    context = {
        "record": record,
        "planner": opened.planner,
        "form": form,
        "obstacles": publishing.obstacles(opened),
        "concerns": publishing.concerns(opened),
        "replaced": publishing.plans_replaced_by(record).as_list(),
    }
    return render(request, "plans/publish.html", context, status=422 if form.errors else 200)


@needs(Right.PLAN)
def withdraw(request: Request, pk: int) -> HttpResponse:
    record, form = open_plan(request.user, pk).record, WithdrawalForm(posted(request))
    remember_area(request, record.area)
    try:
        withdrawal = withdrawing.withdrawal_of(record)
    except RefusedError as error:
        return refusal_page(
            request, _("%(plan)s cannot be withdrawn") % {"plan": record}, str(error)
        )
    if withdrawal.returning:
        form.fields["bring_back"] = forms.BooleanField(
            label=_("Bring back %(plans)s") % {"plans": listed(map(str, withdrawal.returning))},
            help_text=_("Otherwise no plan is in force in its place."),
            initial=True,
            required=False,
        )
    if form.is_valid():
        with showing_refusals(form):
            withdrawing.withdraw(request.user, record, **form.cleaned_data)
            messages.success(request, _("%(plan)s is withdrawn.") % {"plan": record})
            return redirect("planner", record.area.code, record.kind)
    notes = [f"{planner_for(record.kind).title}, {record.area}: {record.snapshot.title}."]
    notes += [_("It leaves Today, the workers’ pages and other systems, and stays in the history.")]
    notes += [_("The days that were already worked by it stay on record.")] * bool(withdrawal.kept)
    if not withdrawal.returning:
        notes.append(_("No plan is in force in its place."))
    title = _("Withdraw %(plan)s?") % {"plan": record}
    return form_page(request, form, title, " ".join(notes), _("Withdraw"))


@needs(Right.PLAN)
@require_POST
def copy(request: Request, pk: int) -> HttpResponse:
    return redirect(drafts.copy_plan(request.user, open_plan(request.user, pk)))


@needs(Right.PLAN)
@require_POST
def rescore(request: Request, pk: int) -> HttpResponse:
    # This address takes only posts, so an ended sign-in leads back to the plan.
    form = forms.Form({"back": reverse("plan", args=[pk])})
    form.fields["back"] = forms.CharField(widget=forms.HiddenInput)
    with showing_refusals(form):
        return redirect(drafts.rescore(request.user, open_plan(request.user, pk)))
    return form_page(request, form, _("Score with today’s data"), submit=_("Try again"))


@needs(Right.PLAN)
def discard(request: Request, pk: int) -> HttpResponse:
    record, form = open_plan(request.user, pk).record, forms.Form(posted(request))
    if form.is_valid():
        with showing_refusals(form):
            drafts.discard(request.user, record)
            return redirect("history", record.area.code, record.kind)
    note, instead = _("Other plans are not affected."), reverse("plan-withdraw", args=[pk])
    trial = None if record.is_draft else partial(drafts.discard, request.user, record)
    return confirmation(request, form, str(record), note, trial, [(instead, _("Withdraw"))])


@needs(Right.SEE_PUBLISHED)
def printout(request: Request, pk: int) -> HttpResponse:
    opened = open_plan(request.user, pk)
    return opened.planner.pages.printout(request, opened)


@needs(Right.SEE_PUBLISHED)
def export(request: Request, pk: int, suffix: str) -> HttpResponse:
    opened = open_plan(request.user, pk)
    sheets = exports.plan_sheets(request.user, opened)
    return sheets_download(
        sheets, [opened.planner.plan_table], exports.file_stem(opened.record), suffix
    )


@needs(Right.SEE_PUBLISHED)
def download(request: Request, pk: int, slug: str, suffix: str) -> HttpResponse:
    opened = open_plan(request.user, pk)
    chosen = next((each for each in opened.planner.pages.downloads if each.slug == slug), None)
    if chosen is None:
        raise Http404
    request.user.require(chosen.right)
    stem = f"{exports.file_stem(opened.record)}-{slug}"
    return sheets_download([chosen.sheet(opened)], [], stem, suffix)


@needs(Right.SEE_DRAFTS)
def export_inputs(request: Request, pk: int) -> HttpResponse:
    opened = open_plan(request.user, pk)
    sheets = exports.data_sheets(request.user, opened.planner, opened.record.snapshot.tables)
    stem = exports.file_stem(opened.record) + "-inputs"
    return sheets_download(sheets, opened.planner.tables, stem, "xlsx")
