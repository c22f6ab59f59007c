"""Doing one thing to many rows of a list: move, deactivate, activate or delete them."""

from collections.abc import Sequence
from functools import partial

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from planning.accounts.access import Request
from planning.accounts.models import User
from planning.changes.models import Change
from planning.plant.access import open_areas_of
from planning.plant.models import Area, Worker
from planning.plant.services import moved
from planning.registers import services
from planning.registers.register import Register
from planning.sheets.table import Row
from planning.web.forms import form_page, refusal_of, refusal_page, showing_refusals
from solver.findings import listed


class SelectionForm(forms.Form):
    """It carries the rows that were confirmed, since a search could find others a moment later."""

    action = forms.CharField(widget=forms.HiddenInput)
    row = forms.CharField(widget=forms.HiddenInput)
    confirmed = forms.BooleanField(widget=forms.HiddenInput, initial=True)


def actions_for(register: Register) -> dict[str, str]:
    for_workers = {
        "move": pgettext("a worker", "Move"),
        "deactivate": _("Deactivate"),
        "activate": _("Activate"),
    }
    return (for_workers if register.model is Worker else {}) | {"delete": _("Delete")}


def act(request: Request, area: Area, register: Register, rows: Sequence[Row]) -> HttpResponse:
    """Ask first, and on the confirmation do it to all of the rows or to none."""
    action, actions = request.POST.get("action", ""), actions_for(register)
    if not rows or action not in actions:
        messages.warning(request, _("Tick some rows first."))
        return redirect(register.slug, area.code)
    pks = [row["id"] for row in rows]
    initial = {"action": action, "row": " ".join(map(str, pks))}
    form = SelectionForm(request.POST if "confirmed" in request.POST else None, initial=initial)
    if action == "move":
        others = open_areas_of(request.user).exclude(pk=area.pk)
        form.fields["area"] = forms.ModelChoiceField(others, label=_("New area"))
    if form.is_valid():
        with showing_refusals(form):
            _carry_out(request.user, register, area, pks, action, form.cleaned_data.get("area"))
            messages.success(request, _("Done. Rows: %(count)s.") % {"count": len(rows)})
            return redirect(register.slug, area.code)
    title = f"{actions[action]}: {register.table.title} ({len(rows)})"
    deletion = partial(services.delete_all, request.user, register, area, pks)
    if action == "delete" and not form.errors and (cause := refusal_of(deletion)):
        return refusal_page(request, _("These rows cannot be deleted"), cause)
    note = listed([services.label(register, row) for row in rows]) + "."
    note += " " + what_goes_with(register, area, rows) if action == "delete" else ""
    return form_page(request, form, title, note, actions[action])


def what_goes_with(register: Register, area: Area, rows: Sequence[Row]) -> str:
    """A note for the confirmation of a deletion."""
    note = _("Existing plans keep their own copy.")
    if others := services.dependants(register, area, *rows):
        counts = ", ".join(f"{other.table.title} ({len(theirs)})" for other, theirs in others)
        note += " " + _("These are deleted with it: %(others)s.") % {"others": counts}
    return note


@transaction.atomic
def _carry_out(
    actor: User, register: Register, area: Area, pks: list[int], action: str, target: Area | None
) -> None:
    if action == "delete":
        services.delete_all(actor, register, area, pks)
    elif target:
        workers = area.workers.filter(pk__in=pks).select_related("area")
        Change.objects.bulk_create([moved(actor, worker, target) for worker in workers])
    else:
        area.lock()
        rows = services.find_all(register, area, pks)
        changed = [{"worker": row["worker"], "active": action == "activate"} for row in rows]
        Change.objects.bulk_create(services.merge(actor, register, area, changed))
