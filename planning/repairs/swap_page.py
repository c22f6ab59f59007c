"""The page on which a swap is chosen: with whom, and on which day in return."""

from datetime import date

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from planning.accounts.access import Request, needs
from planning.accounts.rights import Right
from planning.plans import drafts
from planning.plans.opened import open_plan
from planning.repairs import swaps
from planning.rosters.opened import scores, shift_name
from planning.web.context import remember_area
from planning.web.forms import posted, showing_refusals
from planning.web.selection import numbers
from planning.wording import day_name
from solver.rosters import edits
from solver.rosters.edits import Cell

_MOST_WEIGHED = 20_000  # in days; the rest of a large roster's people are offered unranked


class SwapForm(forms.Form):
    """The days in return are those on which the two differ, once the other person is known."""

    revision = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(
        self, data: QueryDict | None, opened: swaps.Opened, cell: Cell, chosen: str
    ) -> None:
        super().__init__(data, initial={"revision": opened.record.revision, "other": chosen})
        self.opened, self.cell = opened, cell
        partners = self._partners()
        other = opened.problem.worker_index.get(
            chosen if chosen in partners else next(iter(partners), "")
        )
        self.fields["other"] = forms.ChoiceField(label=_("With"), choices=list(partners.items()))
        self.fields["in_return"] = forms.TypedChoiceField(
            label=_("And in return"),
            choices=[("", _("No other day")), *([] if other is None else self._days(other))],
            coerce=date.fromisoformat,
            required=False,
        )

    def _partners(self) -> dict[str, str]:
        """By code, those who do something else on the day and are not away, the best first."""
        problem, shifts = self.opened.problem, self.opened.plan.shifts[:, self.cell.day]
        options = edits.swaps(scores(self.opened), self.cell, _MOST_WEIGHED // problem.days)
        order = dict.fromkeys([*(each.worker for each in options), *range(len(shifts))])
        breaking = {
            each.worker for each in options if each.objection and each.objection.rule != "pin"
        }
        return {
            problem.workers[
                worker
            ].code: f"{problem.workers[worker]}: {shift_name(problem, shifts[worker])}"
            + (f" ✕ {_('breaks a rule')}" if worker in breaking else "")
            for worker in order
            if shifts[worker] != shifts[self.cell.worker]
            and not problem.on_leave[worker, self.cell.day]
        }

    def _days(self, other: int) -> list[tuple[str, str]]:
        problem, pair = self.opened.problem, [self.cell.worker, other]
        own, theirs = self.opened.plan.shifts[pair]
        is_open = (own != theirs) & ~problem.on_leave[pair].any(axis=0)
        days = problem.dates if self.opened.record.is_draft else self.opened.days_in_force
        words = _("%(day)s: %(theirs)s instead of %(own)s")
        return [
            (
                str(when),
                words
                % {
                    "day": day_name(when),
                    "own": shift_name(problem, own[day]),
                    "theirs": shift_name(problem, theirs[day]),
                },
            )
            for when in days
            if is_open[day := problem.day_of(when)] and day != self.cell.day
        ]


@needs(Right.PLAN)
def swap(request: Request, pk: int) -> HttpResponse:
    """On a draft it is an edit. On a roster in force it leads to a proposal."""
    opened = open_plan(request.user, pk)
    record, problem = opened.record, opened.problem
    if record.kind != "roster":
        raise Http404
    remember_area(request, record.area)
    cell = Cell(*numbers(request.GET.get("cell", "0.0"), *problem.shape))
    chosen = request.POST.get("other") or request.GET.get("other", "")
    form, worker = SwapForm(posted(request), opened, cell, chosen), problem.workers[cell.worker]
    if form.is_valid():
        workers = worker.code, form.cleaned_data["other"]
        days = [problem.dates[cell.day], *filter(None, [form.cleaned_data["in_return"]])]
        with showing_refusals(form):
            if not record.is_draft:
                return redirect(swaps.propose(request.user, record.area, workers, days))
            drafts.require_editable(record, form.cleaned_data["revision"])
            edited = swaps.swap_in_a_draft(request.user, opened, workers, days)
            say = messages.warning if edited.objection else messages.success
            say(request, f"{edited.description} {edited.objection}".strip())
            return redirect(record)
    context = {
        "record": record,
        "form": form,
        "worker": worker,
        "when": day_name(problem.dates[cell.day]),
        "shift": shift_name(problem, opened.plan.shifts[cell]),
    }
    return render(request, "repairs/swap.html", context, status=422 if form.errors else 200)
