"""Recording in one step how far the plan in force has come."""

from dataclasses import replace
from datetime import datetime

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext as _

from planning.accounts.access import Request
from planning.lots import registers, services
from planning.lots.tables import SETTINGS
from planning.registers.forms import field_for
from planning.web.context import visit
from planning.web.forms import form_page, posted, showing_refusals


def page(request: Request, code: str) -> HttpResponse:
    area, column = visit(request, code), SETTINGS.column("now")
    rules, clock = registers.RULES.rows(area)[0], f"{timezone.localtime():%Y-%m-%d %H:%M}"
    earliest = rules["now"] or f"{rules['start_date']} {rules['day_start']}"
    form = forms.Form(posted(request), initial={"now": max(clock, earliest)})
    form.fields["now"] = field_for(replace(column, label=_("Up to"), help="", required=True))
    if form.is_valid():
        with showing_refusals(form):
            moment = datetime.fromisoformat(form.cleaned_data["now"])
            count = services.record_progress(request.user, area, moment)
            messages.success(
                request, _("Lots marked as started or finished: %(count)s.") % {"count": count}
            )
            return redirect("planner", area.code, "lots")
    note = _(
        "Lots are marked as finished or started, as if the plan in force had been kept. New plans "
        "then run from this moment. Where things went otherwise, correct those lots under Lots."
    )
    return form_page(request, form, _("Record progress"), note, _("Record"))
