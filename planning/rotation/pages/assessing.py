"""Assess a post with the revised NIOSH lifting equation. The address holds all that was typed."""

from dataclasses import dataclass
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from ergonomics import niosh
from ergonomics.red_time import lifting_index_colour
from planning.accounts.access import Request
from planning.plans.area_planner import Context
from planning.registers.forms import field_for
from planning.registers.menu import side_menu
from planning.registers.services import label
from planning.rotation.pages.saving_an_assessment import SavingForm, findings
from planning.rotation.registers import POSTS
from planning.sheets.kinds import Choice, Number, YesNo
from planning.sheets.table import Column
from planning.web.context import visit
from planning.web.forms import posted, showing_refusals
from planning.wording import filled

MOST_LIFTS = 12

_SYSTEMS = {"metric": (niosh.METRIC, "kg", "cm"), "us": (niosh.US, "lb", "in")}
_UNITS = {"metric": _("Kilograms and centimetres"), "us": _("Pounds and inches")}
_DURATIONS = {
    "8": _("Up to 8 hours"),
    "2": _("Up to 2 hours, then 0.3 times as long to recover"),
    "1": _("Up to 1 hour, then as long to recover"),
}
_COUPLINGS = {"good": _("Good: handles"), "fair": _("Fair"), "poor": _("Poor: hard to hold")}
_PERIOD = (
    Column("units", Choice(_UNITS), _("Units"), default="metric"),
    Column("duration", Choice(_DURATIONS), _("Lifting lasts"), default="8"),
)
_LOAD, _LENGTH, _ANGLE = Number(0.1, 1000), Number(0, 500), Number(0, 180)
_LIFT = (
    Column("load", _LOAD, _("Load"), _("The mean."), required=True),
    Column(
        "per_minute", Number(0.01, 60), _("Lifts a minute"), _("Over 15 minutes."), required=True
    ),
    Column("reach", _LENGTH, _("Reach at the start"), _("From the ankles."), required=True),
    Column("height", _LENGTH, _("Height at the start"), _("Of the hands."), required=True),
    Column("end_height", _LENGTH, _("Height at the end"), required=True),
    Column("twist", _ANGLE, _("Twist at the start (°)")),
    Column("coupling", Choice(_COUPLINGS), _("Grip"), default="good"),
    Column("heaviest", _LOAD, _("Heaviest load"), _("For mixed lifts.")),
    Column(
        "with_care", YesNo(), _("Placed with care"), _("The end then counts too."), default=False
    ),
    Column("end_reach", _LENGTH, _("Reach at the end")),
    Column("end_twist", _ANGLE, _("Twist at the end (°)")),
)
_MULTIPLIERS = {
    "horizontal": (_("Reach"), _("Bring the load within %(near)g %(unit)s of the ankles.")),
    "vertical": (_("Height"), _("Have the hands at %(knuckles)g %(unit)s from the floor.")),
    "distance": (_("Travel"), _("Lift it by no more than %(near)g %(unit)s.")),
    "asymmetry": (_("Twist"), _("Keep the load straight ahead.")),
    "frequency": (_("Frequency"), _("Lift less often, and for under an hour at a time.")),
    "coupling": (_("Grip"), _("Give the load good handles.")),
}


class _ColumnsForm(forms.Form):
    def __init__(self, columns: tuple[Column, ...], data: QueryDict | None, **options: Any) -> None:
        super().__init__(data, **options)
        self.fields = {column.name: field_for(column) for column in columns}


class LiftForm(_ColumnsForm):
    def clean(self) -> None:
        data = self.cleaned_data
        if data.get("with_care") and data.get("end_reach") is None and not self.errors:
            self.add_error("end_reach", gettext("This needs a value."))
        if data.get("heaviest") and data["heaviest"] < data.get("load", 0):
            self.add_error("heaviest", gettext("The heaviest load is less than the mean."))

    def lift(self) -> niosh.Lift:
        data = self.cleaned_data
        return niosh.Lift(
            data["load"],
            niosh.Hands(data["reach"], data["height"], data["twist"] or 0),
            niosh.Hands(data["end_reach"] or 0, data["end_height"], data["end_twist"] or 0),
            data["per_minute"],
            niosh.Coupling(data["coupling"]),
            data["with_care"],
            data["heaviest"],
        )


@dataclass(frozen=True)
class Lever:
    """One multiplier, and the index if it were 1."""

    name: object
    advice: str
    value: float
    is_costliest: bool
    index: float | None

    @property
    def bar(self) -> int:
        return round(100 * self.value)


def page(request: Request, code: str) -> HttpResponse:
    area, asked = visit(request, code), request.GET
    post = area.posts.filter(code=asked.get("post", "").replace("\0", "")).first()
    typed = [n for n in range(MOST_LIFTS) if f"{n}-load" in asked and asked.get("drop") != str(n)]
    period = _ColumnsForm(_PERIOD, asked if typed else None)
    lifts = [LiftForm(_LIFT, asked, prefix=str(number)) for number in typed]
    context: Context = side_menu(request, area) | {"post": post, "period": period}
    if typed and all(form.is_valid() for form in (period, *lifts)):
        assessed = [form.lift() for form in lifts]
        context |= _assessed(period.cleaned_data, assessed)
        if request.user.can(POSTS.change) and area.posts.exists():
            found = findings(context["index"], assessed, period.cleaned_data)
            context["saving"] = SavingForm(
                posted(request), area, found, post.code if post else None
            )
    if request.method == "POST":
        request.user.require(POSTS.change)
    if (saving := context.get("saving")) and saving.is_valid():
        with showing_refusals(saving):
            name = label(POSTS, saving.save(request.user))
            messages.success(request, gettext("Saved %(name)s.") % {"name": name})
            return redirect(POSTS.slug, area.code)
    if len(typed) < MOST_LIFTS and (not typed or "add" in asked):
        number, load = min(set(range(MOST_LIFTS)) - set(typed)), post and post.load_kg
        lifts.append(LiftForm(_LIFT, None, prefix=str(number), initial={"load": load or None}))
    context |= {"lifts": lifts, "may_add": len(lifts) < MOST_LIFTS}
    return render(
        request, "rotation/assess.html", context, status=422 if saving and saving.errors else 200
    )


def _assessed(period: dict[str, str], lifts: list[niosh.Lift]) -> dict[str, object]:
    (units, weight, length) = _SYSTEMS[period["units"]]
    duration = niosh.Duration(int(period["duration"]))
    words = {"near": units.nearest, "knuckles": units.knuckle_height, "unit": length}
    rated = [niosh.rating(lift, duration, units) for lift in lifts]
    index = niosh.composite_index(lifts, duration, units)

    def levers(rating: niosh.Rating) -> list[Lever]:
        return [
            Lever(
                _MULTIPLIERS[name][0],
                filled(str(_MULTIPLIERS[name][1]), words),
                value,
                name == rating.costliest,
                rating.index_without(name),
            )
            for name, value in sorted(rating.multipliers.items(), key=lambda pair: pair[1])
        ]

    return {
        "index": index,
        "zone": "red" if index is None else lifting_index_colour(index),
        "weight": weight,
        "rated": [(rating, levers(rating)) for rating in rated],
    }
