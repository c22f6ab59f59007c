"""Asking when a new order can be promised, and taking it on."""

from dataclasses import replace

from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from planning.accounts.access import Request
from planning.accounts.rights import Right
from planning.lots import promises
from planning.lots.tables import LOTS
from planning.registers import services as registers
from planning.registers.forms import field_for
from planning.web.context import visit
from planning.web.forms import posted, showing_refusals
from solver.findings import listed


def page(request: Request, code: str) -> HttpResponse:
    area, form, answer = visit(request, code), forms.Form(posted(request)), None
    codes, is_accepted = registers.codes(area), "accept" in request.POST
    columns = [c for c in promises.ORDER_COLUMNS if codes.get(c.refers_to, True)]
    form.fields |= {column.name: field_for(column, codes) for column in columns}
    if may_accept := request.user.can(Right.PLAN) and request.user.can(Right.CHANGE_LOTS):
        help_text = _("Needed only to add the order.")
        form.fields["lot"] = field_for(
            replace(LOTS.column("lot"), help=help_text, required=is_accepted)
        )
    if form.is_valid():
        order = {column.name: form.cleaned_data[column.name] for column in columns}
        with showing_refusals(form):
            answer = promises.answer(request.user, area, order)
            if is_accepted and may_accept:
                return redirect(
                    promises.accept(request.user, area, order, form.cleaned_data["lot"])
                )
    form.use_required_attribute = False
    context = {
        "form": form,
        "answer": answer,
        "may_accept": may_accept and (answer or is_accepted),
        "unplanned": answer and listed(answer.unplanned),
    }
    return render(request, "lots/promise.html", context, status=422 if form.errors else 200)
