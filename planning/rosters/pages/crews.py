"""The crews' page: their patterns and members, what those come to, and the year ahead."""

from itertools import groupby

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from planning.accounts.access import Request
from planning.accounts.models import User
from planning.changes.models import Change
from planning.planners import planner_for
from planning.plans.area_planner import Context
from planning.plant.models import Area
from planning.plant.registers import SHIFTS
from planning.registers import services
from planning.registers.forms import field_for
from planning.registers.menu import side_menu
from planning.registers.register import next_monday
from planning.rosters.common_patterns import COMMON_PATTERNS
from planning.rosters.crew_review import CrewReview
from planning.rosters.from_tables import shift_names
from planning.rosters.pages.viewing import tint
from planning.rosters.patterns import short_names, written
from planning.rosters.registers import CONTRACTS, CREWS
from planning.sheets.remarks import BadInputError, in_words
from planning.sheets.table import Row, Tables
from planning.web.context import visit
from planning.web.forms import showing_refusals
from solver.findings import named
from solver.rosters.problem import Problem


class PatternForm(forms.Form):
    def __init__(self, data: QueryDict | None) -> None:
        super().__init__(data, initial={"from": str(next_monday())})
        words = _("%(name)s: %(hours)s-hour shifts, %(cycle)s")
        choices = [
            (key, words % {"name": each.name, "hours": each.shift_hours, "cycle": each.cycle})
            for key, each in COMMON_PATTERNS.items()
        ]
        self.fields["pattern"] = forms.ChoiceField(label=_("Common pattern"), choices=choices)
        self.fields["from"] = field_for(CREWS.table.column("from"))
        self.fields["from"].required = True


class MembersForm(forms.Form):
    def __init__(self, data: QueryDict | None, tables: Tables) -> None:
        super().__init__(data)
        people = sorted(
            (row for row in tables["workers"] if row["active"]), key=lambda row: row["crew"] or ""
        )
        by_crew = [
            (crew or _("No crew"), [(r["worker"], named(r["name"], r["worker"])) for r in rows])
            for crew, rows in groupby(people, lambda row: row["crew"])
        ]
        crews = [*((row["crew"], row["crew"]) for row in tables["crews"]), ("", _("No crew"))]
        self.fields["workers"] = forms.MultipleChoiceField(
            label=_("Workers"), choices=by_crew, widget=forms.CheckboxSelectMultiple
        )
        self.fields["crew"] = forms.ChoiceField(label=_("Crew"), choices=crews, required=False)


def page(request: Request, code: str) -> HttpResponse:
    area = visit(request, code)
    tables, action = planner_for("roster").stored_tables(area, {}), request.POST.get("action")
    pattern_form = PatternForm(request.POST if action == "pattern" else None)
    members_form = MembersForm(request.POST if action == "members" else None, tables)
    if request.method == "POST":
        request.user.require(CREWS.change)
    for form, carry_out in ((pattern_form, use_pattern), (members_form, put_in_crew)):
        if form.is_valid():
            with showing_refusals(form):
                messages.success(request, carry_out(request.user, area, form.cleaned_data))
                return redirect(CREWS.slug, area.code)
    context = side_menu(request, area) | _reviewed(tables, CREWS.rows(area))
    context |= {
        "register": CREWS,
        "pattern_form": pattern_form,
        "members_form": members_form,
        "without_a_crew": sum(row["active"] and not row["crew"] for row in tables["workers"]),
    }
    status = 422 if pattern_form.errors or members_form.errors else 200
    return render(request, "rosters/crews.html", context, status=status)


@transaction.atomic
def use_pattern(actor: User, area: Area, chosen: Row) -> str:
    """Give the crews a common pattern, and add the shifts that it lacks. Says what was done."""
    area.lock()
    pattern, stored = COMMON_PATTERNS[chosen["pattern"]], SHIFTS.rows(area)
    shifts, crews = pattern.rows(
        forms.DateField().clean(chosen["from"]),
        shift_names(stored, {}).shifts if stored else (),
        list(CREWS.labels(area)),
    )
    if shifts and not actor.can(SHIFTS.change):
        message = _("This pattern needs shifts of %(hours)s hours, which a planner must add first.")
        raise BadInputError.because(message % {"hours": pattern.shift_hours})
    entries = services.merge(actor, SHIFTS, area, shifts) + services.merge(
        actor, CREWS, area, crews
    )
    Change.objects.bulk_create(entries)
    said = _("The crews now follow this pattern: %(name)s.") % {"name": pattern.name}
    added = ", ".join("{shift} {start}–{end}".format(**row) for row in shifts)
    return said + " " + _("Shifts added: %(shifts)s.") % {"shifts": added} if shifts else said


@transaction.atomic
def put_in_crew(actor: User, area: Area, chosen: Row) -> str:
    area.lock()
    contracts = {row["worker"]: row["id"] for row in CONTRACTS.rows(area)}
    for worker in chosen["workers"]:
        if chosen["crew"] or worker in contracts:
            values = {"worker": worker, "crew": chosen["crew"] or None}
            services.save(actor, CONTRACTS, area, values, contracts.get(worker))
    return _("The crews’ members are saved.")


def _reviewed(tables: Tables, rows: list[Row]) -> Context:
    if not any(row["pattern"] for row in rows):
        return {"crews": [(row, None, []) for row in rows]}
    try:
        review = CrewReview(tables, timezone.localdate().replace(day=1))
    except BadInputError as error:
        return {"crews": [(row, None, []) for row in rows], "faults": error.faults}
    figures, year = {each.crew.code: each for each in review.crews}, review.year
    breaches = {code: list(map(in_words, each.breaches)) for code, each in figures.items()}
    shifts = list(year.shift_index)
    rows = [
        row | {"pattern": written(each.crew.pattern, shifts)}
        if (each := figures.get(row["crew"]))
        else row
        for row in rows
    ]
    on_shifts = zip(year.shifts, short_names(shifts), review.people_on_shifts, strict=True)
    return {
        "crews": [(row, figures.get(row["crew"]), breaches.get(row["crew"])) for row in rows],
        "breaks_a_rule": any(breaches.values()),
        "review": review,
        "on_shifts": [each for number, each in enumerate(on_shifts) if number in year.patterns],
        "first_gap": next(map(in_words, review.cover.warnings()), ""),
        "months": _months(year),
    }


def _months(year: Problem) -> list[Context]:
    """Each with its dates, and for each crew the class and the text of each day."""
    texts = [*short_names(list(year.shift_index)), ""]
    looks = [(tint(year, shift), texts[shift]) for shift in (*range(len(year.shifts)), -1)]
    months = []
    for _month, numbers in groupby(range(year.days), lambda day: year.dates[day].month):
        days = list(numbers)
        rows = zip(year.crews, year.patterns[:, days].tolist(), strict=False)
        months.append(
            {
                "name": date_format(year.dates[days[0]], "YEAR_MONTH_FORMAT"),
                "dates": [year.dates[day] for day in days],
                "rows": [(crew.code, [looks[shift] for shift in row]) for crew, row in rows],
                "lacking": range(31 - len(days)),
            }
        )
    return months
