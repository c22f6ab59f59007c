from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from planning.accounts.access import Request, needs
from planning.accounts.rights import Right
from planning.errors import RefusedError
from planning.plans import publishing
from planning.plant.access import worker_for, workers_of
from planning.plant.models import Absence
from planning.plant.tables import ABSENCES
from planning.registers.forms import field_for
from planning.repairs import absences, services
from planning.runs.lanes import Lane
from planning.runs.solvers import is_unattended
from planning.sheets.sheet import plain
from planning.web.context import remember_area
from planning.web.forms import posted, showing_refusals
from planning.web.lists import page_of, search_words


class AbsenceForm(forms.Form):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.fields = {name: field_for(ABSENCES.column(name)) for name in ("from", "to")}


class ReasonForm(forms.Form):
    reason = forms.CharField(
        label=gettext_lazy("Reason, for the log"),
        help_text=gettext_lazy("It is logged with your name. Leave out anything about health."),
        initial=gettext_lazy("Covering for an absence."),
        max_length=publishing.REASON_LENGTH,
        required=False,
    )


@needs(Right.RECORD_ABSENCES)
def who_is_absent(request: Request) -> HttpResponse:
    words = [plain(word) for word in search_words(request)]
    workers = workers_of(request.user).filter(active=True, area__is_archived=False)
    workers = workers.select_related("area").order_by("area", "name", "code")
    found = [w for w in workers if all(word in plain(f"{w} {w.area}") for word in words)]
    return render(request, "repairs/who.html", {"page": page_of(request, found)})


@needs(Right.RECORD_ABSENCES)
def mark_absent(request: Request, pk: int) -> HttpResponse:
    worker = worker_for(request.user, pk)
    remember_area(request, worker.area)
    shift = absences.next_shift(worker, timezone.now())
    form = AbsenceForm(posted(request), initial={"from": str(shift.day), "to": str(shift.day)})
    if form.is_valid():
        first, last = (forms.DateField().clean(form.cleaned_data[end]) for end in ("from", "to"))
        went_home = "went_home" in request.POST and first == shift.day
        with showing_refusals(form):
            worked = shift.worked_pct if went_home else None
            return _go_on(request, absences.mark_absent(request.user, worker, first, last, worked))
    context = {"worker": worker, "shift": shift, "form": form, "today": timezone.localdate()}
    return render(request, "repairs/absent.html", context, status=422 if form.errors else 200)


def _go_on(request: Request, absence: Absence) -> HttpResponse:
    if request.user.can(Right.PLAN):
        return redirect(services.propose(request.user, absence))
    messages.success(request, _("The absence is recorded. Supervisors see it on this page."))
    return redirect("home")


@needs(Right.PLAN)
@require_POST
def propose(request: Request, pk: int) -> HttpResponse:
    return _go_on(request, absences.absence_for(request.user, pk))


@needs(Right.SEE_DRAFTS)
def repair_page(request: Request, pk: int) -> HttpResponse:
    repair = services.repair_for(request.user, pk)
    remember_area(request, repair.area)
    is_solving = repair.is_solving
    if request.htmx:
        return HttpResponse(status=204) if is_solving else HttpResponseClientRefresh()
    outcomes = [] if is_solving else services.outcomes(repair)
    ready = [draft for _former, draft in services.to_publish(repair, outcomes)]
    others = [o.alternative.draft for o in outcomes if o.alternative and o.alternative.draft]
    form = ReasonForm(initial={} if repair.absence else {"reason": _("An agreed swap.")})
    context = {
        "repair": repair,
        "absence": repair.absence,
        "is_solving": is_solving,
        "unattended": is_solving and is_unattended(Lane.REPAIR),
        "outcomes": outcomes,
        "ready": ready,
        "form": form if any(map(publishing.flagged, [*ready, *others])) else None,
    }
    return render(request, "repairs/page.html", context)


@needs(Right.PLAN)
@require_POST
def publish(request: Request, pk: int) -> HttpResponse:
    repair, form = services.repair_for(request.user, pk), ReasonForm(request.POST)
    if form.is_valid():
        with showing_refusals(form):
            reason, is_gentle = (
                form.cleaned_data["reason"],
                bool(request.POST.get("least_disturbing")),
            )
            plans = services.publish(request.user, repair, reason, least_disturbing=is_gentle)
            names = "; ".join(f"{plan.planner_title}, {plan}" for plan in plans)
            messages.success(request, _("Published: %(plans)s.") % {"plans": names})
            return redirect("home")
    for error in (error for errors in form.errors.values() for error in errors):
        messages.error(request, str(error))
    return redirect(repair)


@needs(Right.PLAN)
@require_POST
def discard(request: Request, pk: int) -> HttpResponse:
    try:
        services.discard(request.user, repair := services.repair_for(request.user, pk))
        of_an_absence = _("The proposal is discarded. The absence stays on record.")
        messages.success(request, of_an_absence if repair.absence else _("The swap is discarded."))
    except RefusedError as error:
        messages.warning(request, str(error))
    return redirect("home")
