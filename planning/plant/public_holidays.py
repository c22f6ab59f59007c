"""Filling an area's holidays in from those of a country, as the `holidays` package lists them."""

import re

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from planning.accounts.access import Request
from planning.accounts.models import User
from planning.accounts.rights import Right
from planning.changes.models import Change
from planning.plans.area_planner import AreaPage
from planning.plant.models import Area
from planning.plant.registers import HOLIDAYS
from planning.registers import services as registers
from planning.sheets.kinds import NAME_LENGTH
from planning.sheets.remarks import BadInputError, Remark
from planning.web.context import visit
from planning.web.forms import form_page, posted, showing_refusals


def _countries() -> list[tuple[str, str]]:
    from holidays.registry import COUNTRIES  # here, since it would slow every start

    named = (
        (re.sub("(?<=[a-z])(?=[A-Z])", " ", name), code) for name, code, *_ in COUNTRIES.values()
    )
    return [("", ""), *((code, name) for name, code in sorted(named))]


class CountryForm(forms.Form):
    country = forms.ChoiceField(label=gettext_lazy("Country"), choices=_countries)
    region = forms.CharField(
        label=gettext_lazy("Region"),
        help_text=gettext_lazy(
            "The code of a state or a province, such as SP, for its own days too."
        ),
        required=False,
    )
    year = forms.IntegerField(label=gettext_lazy("Year"), min_value=2000, max_value=2100)


@transaction.atomic
def fill_in(actor: User, area: Area, country: str, region: str, year: int) -> int:
    """Add the days that the area lacks, and say how many. Raises `BadInputError` for the region."""
    import holidays

    area.lock()
    known = holidays.country_holidays(country)
    regions = {code.casefold(): code for code in known.subdivisions}
    if region and region.casefold() not in regions:
        message = _("This is not one of: %(names)s.") % {
            "names": ", ".join(regions.values()) or "–"
        }
        raise BadInputError([Remark(message, column="region")])
    own = translation.get_language() or ""
    language = next((x for x in known.supported_languages if x[:2] == own[:2]), None)
    found = holidays.country_holidays(
        country, regions.get(region.casefold()), years=year, language=language
    )
    listed = {row["date"] for row in HOLIDAYS.rows(area)}
    days = (day for day in sorted(found) if str(day) not in listed)
    rows = [{"date": str(day), "name": found[day][:NAME_LENGTH]} for day in days]
    return len(Change.objects.bulk_create(registers.merge(actor, HOLIDAYS, area, rows)))


def page(request: Request, code: str) -> HttpResponse:
    area = visit(request, code)
    form = CountryForm(posted(request), initial={"year": timezone.localdate().year})
    if form.is_valid():
        with showing_refusals(form):
            count = fill_in(request.user, area, **form.cleaned_data)
            messages.success(request, _("Holidays added: %(count)s.") % {"count": count})
            return redirect(HOLIDAYS.slug, area.code)
    note = _("They are added to Holidays. Check them there: local days are not among them.")
    return form_page(request, form, str(PAGE.label), note, _("Add"))


PAGE = AreaPage("public-holidays", gettext_lazy("A country’s holidays"), page, Right.CHANGE_RULES)
