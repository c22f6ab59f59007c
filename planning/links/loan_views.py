from datetime import date
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from planning.accounts.access import Request, needs
from planning.accounts.rights import Right
from planning.links import loans
from planning.links.models import Loan
from planning.plant.models import Area
from planning.plant.tables import ABSENCES
from planning.registers.forms import field_for
from planning.registers.menu import side_menu
from planning.rotation.registers import SKILLS
from planning.web.context import visit
from planning.web.forms import TickedRows, posted, showing_refusals


class LoanForm(forms.Form):
    worker = forms.CharField(label=gettext_lazy("Their code or whole name"), max_length=200)

    def __init__(self, data: QueryDict | None, area: Area, **options: Any) -> None:
        super().__init__(data, **options)
        self.fields |= {name: field_for(ABSENCES.column(name)) for name in ("from", "to")}
        self.fields["shift"] = forms.ModelChoiceField(
            area.shifts.order_by("id"),
            label=_("Shift"),
            empty_label=_("As in their own roster"),
            required=False,
        )
        if posts := SKILLS.posts_that_need_training(area):
            self.fields["trained_for"] = TickedRows(
                area.posts.filter(code__in=posts).order_by("id"),
                label=_("Trained for"),
                required=False,
            )

    def terms(self) -> loans.Terms:
        data = self.cleaned_data
        first, last = (date.fromisoformat(data[end]) for end in ("from", "to"))
        return loans.Terms(first, last, data["shift"], data.get("trained_for", ()))


def loans_page(request: Request, code: str) -> HttpResponse:
    area, today = visit(request, code), timezone.localdate()
    form = LoanForm(posted(request), area, initial={"from": str(today), "to": str(today)})
    if form.is_bound:
        request.user.require(Right.PLAN)
    if form.is_valid():
        with showing_refusals(form):
            worker = loans.worker_called(area, form.cleaned_data["worker"])
            _confirm(request, loans.borrow(request.user, area, worker, form.terms()))
            return redirect("loans", area.code)
    context = {"form": form, "loans": loans.concerning(area, today, date.max)}
    status = 422 if form.errors else 200
    return render(request, "links/loans.html", side_menu(request, area) | context, status=status)


def _confirm(request: Request, loan: Loan) -> None:
    words = {"worker": loan.worker, "area": loan.lender}
    said = _("%(worker)s is borrowed from %(area)s. The next solve of either rotation knows it.")
    messages.success(request, said % words)
    if loan.worker.restrictions.filter(post__area=loan.lender).exists():
        warning = _("%(worker)s must stay off some posts in %(area)s. Ask HR what that means here.")
        messages.warning(request, warning % words)


@needs(Right.PLAN)
@require_POST
def end_loan(request: Request, code: str, pk: int) -> HttpResponse:
    area = visit(request, code)
    loan = get_object_or_404(loans.concerning(area, date.min, date.max), pk=pk)
    loans.end(request.user, loan)
    words = {"worker": loan.worker, "area": loan.lender}
    messages.success(request, _("%(worker)s is back in %(area)s.") % words)
    return redirect("loans", area.code)
