"""The frame of the plan page, and the small requests with which a draft is edited."""

from typing import Any

from django.core.exceptions import BadRequest
from django.http import Http404, HttpResponse, QueryDict
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from planning.accounts.access import Request, needs
from planning.accounts.rights import Right
from planning.errors import RefusedError
from planning.plans import drafts, figures, next_steps, periods, scenarios
from planning.plans.area_planner import Context, Tab
from planning.plans.opened import OpenPlan, open_plan
from planning.runs import trade_offs
from planning.sheets.remarks import in_words
from planning.web.context import remember_area
from solver.findings import RefusedEditError

Opened = OpenPlan[Any, Any]

_ATTENTION_SHOWN = 3
_ATTENTION_LISTED = 200


@needs(Right.SEE_PUBLISHED)
def plan_page(request: Request, pk: int, slug: str = "") -> HttpResponse:
    opened = open_plan(request.user, pk)
    remember_area(request, opened.record.area)
    tab = _tab(request, opened, slug)
    context = _frame(request, opened, tab) | tab.context(request, opened)
    if request.user.can(Right.SEE_DRAFTS):
        drafts_since = opened.record.area.plans.filter(
            kind=opened.record.kind, version=None, pk__gt=pk
        )
        context["changed_inputs"] = opened.changed_inputs
        context["newer_draft"] = None if opened.record.is_draft else drafts_since.as_list().first()
    if request.session.get(next_steps.JUST_PUBLISHED) == pk:
        del request.session[next_steps.JUST_PUBLISHED]
        context["next_steps"] = list(next_steps.after(request.user, opened.record))
    return render(request, "plans/page.html", context)


@needs(Right.SEE_DRAFTS)
def panel(request: Request, pk: int) -> HttpResponse:
    opened = open_plan(request.user, pk)
    return HttpResponse(opened.planner.pages.panel(request, opened, request.GET))


@needs(Right.PLAN)
@require_POST
def edit(request: Request, pk: int) -> HttpResponse:
    """Carry out one edit or undo it. Either way, the answer shows the plan as it now is."""
    opened, status, objection = open_plan(request.user, pk), 200, ""
    tab = _tab(request, opened, request.POST.get("tab", ""))
    if not tab.is_editor:
        raise BadRequest
    try:
        said, objection = _carry_out(request, opened, request.POST)
    except RefusedEditError as error:
        said, status = in_words(error.finding), 422
    except RefusedError as error:
        said, status = str(error), 409
    opened = open_plan(request.user, pk)
    context = _frame(request, opened, tab) | tab.context(request, opened)
    context |= {
        "said": f"{said} {objection}".strip(),
        "refused": status != 200 or bool(objection),
        "panel": opened.planner.pages.panel(request, opened, request.POST),
    }
    return render(request, "plans/after_edit.html", context, status=status)


def _carry_out(request: Request, opened: Opened, asked: QueryDict) -> tuple[str, str]:
    """Gives what was done, and any objection to it."""
    revision = asked.get("revision", "")
    drafts.require_editable(opened.record, int(revision) if revision.isdecimal() else -1)
    if asked.get("action") == "undo":
        return _("Undone: %(edit)s") % {"edit": drafts.undo(request.user, opened)}, ""
    edited = opened.planner.pages.edit(opened, asked)
    drafts.save_edit(request.user, opened, edited)
    return edited.description, edited.objection


def _tabs(opened: Opened) -> list[Tab]:
    trade_off = [trade_offs.TAB] if opened.planner.has_trade_off else []
    return [*opened.planner.pages.tabs, *trade_off, scenarios.TAB]


def _tab(request: Request, opened: Opened, slug: str) -> Tab:
    tab = next((tab for tab in _tabs(opened) if slug in ("", tab.slug)), None)
    if tab is None:
        raise Http404
    request.user.require(tab.right)
    return tab


def _frame(request: Request, opened: Opened, tab: Tab) -> Context:
    planner, record, user = opened.planner, opened.record, request.user
    context: Context = {
        "record": record,
        "planner": planner,
        "tab": tab,
        "tabs": [
            t for t in _tabs(opened) if user.can(t.right) and (t is tab or t.is_in_use(opened))
        ],
        "area_pages": [page for page in planner.pages.area_pages if user.can(page.right)],
        "downloads": [each for each in planner.pages.downloads if user.can(each.right)],
        "editable": record.is_draft and user.can(Right.PLAN) and tab.is_editor,
    }
    if planner.has_periods and not record.is_draft and user.can(Right.PLAN):
        context["next_period"] = periods.next_period(record.area, planner, reaching_today=True)
    if not user.can(Right.SEE_DRAFTS):
        return context
    baseline = planner.baseline_metrics(opened.problem, opened.baseline)
    remarks = [*opened.causes, *opened.assessment.warnings]
    remarks = [each for each in remarks if each.rule not in planner.pages.advised_rules]
    findings = [("broken", each) for each in opened.assessment.violations]
    findings += [("", each) for each in remarks if not each.is_note]
    attention = [(css, in_words(each)) for css, each in findings[:_ATTENTION_LISTED]]
    unused = planner.unused_figures(opened.problem)
    shown = [figure for figure in planner.figures if figure.metric not in unused]
    return context | {
        "figures": figures.headline(shown, opened.assessment.metrics, baseline),
        "advice": planner.pages.advice(opened),
        "attention": attention[:_ATTENTION_SHOWN],
        "more_attention": attention[_ATTENTION_SHOWN:],
        "more_count": len(findings) - _ATTENTION_SHOWN,
        "notes": [in_words(each) for each in remarks if each.is_note],
        "what_ifs": planner.what_ifs(record.snapshot.overrides),
        "measure": planner.measure(opened.problem),
        "gap": figures.gap_percent(opened.gap),
        "is_bound_loose": opened.is_bound_loose,
        "last_edit": record.edits.only("plan", "description").first(),
    }
