from collections import defaultdict
from datetime import date, timedelta
from typing import Any

from django import forms
from django.db.models import Max, Min
from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext as _

from ergonomics.methods import JSI, METHODS
from planning.accounts.access import Request, needs
from planning.accounts.rights import Right
from planning.links.stations import source_of_posts
from planning.plans.daily import Duty, Wanted
from planning.plans.opened import OpenPlan
from planning.plant.access import open_areas_of, worker_for
from planning.plant.models import Area, Worker
from planning.plant.tables import ABSENCES
from planning.registers.forms import field_for
from planning.repairs.absences import next_shift
from planning.rotation import wording
from planning.safety import exposure, report
from planning.schedule.duties import for_people
from planning.web.context import remember_area, visit

_FORTNIGHT = timedelta(14)
_WEEKS_BACK = 52
_LONGEST_PERIOD = timedelta(5 * 366)


class PeriodForm(forms.Form):
    """Either end may be left out."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        for name in ("from", "to"):
            self.fields[name] = field_for(ABSENCES.column(name))
            self.fields[name].required = False

    def end(self, name: str) -> date | None:
        given = self.is_valid() and self.cleaned_data[name]
        return date.fromisoformat(given) if given else None

    def clean(self) -> None:
        ends = [date.fromisoformat(end) for end in self.cleaned_data.values() if end]
        if len(ends) == 2 and ends[1] < ends[0]:
            raise forms.ValidationError(_("The last day is before the first."))
        if len(ends) == 2 and ends[1] - ends[0] > _LONGEST_PERIOD:
            raise forms.ValidationError(_("A report covers at most five years."))


@needs(Right.SEE_PUBLISHED)
def worker_page(request: Request, pk: int) -> HttpResponse:
    worker, today = worker_for(request.user, pk), timezone.localdate()
    remember_area(request, worker.area)
    day = PeriodForm(request.GET).end("from") or _first_day_to_show(worker, today)
    first = day - timedelta(day.weekday())
    last = first + _FORTNIGHT - timedelta(1)
    by_day: dict[date | None, list[Duty]] = defaultdict(list)
    areas = [worker.area_id, *(area.pk for area in open_areas_of(request.user))]
    for duty in for_people(Wanted(None, worker.code, first, last, areas)):
        by_day[duty.date and max(duty.date, first)].append(duty)
    days = [first + timedelta(offset) for offset in range(_FORTNIGHT.days)]
    context: dict[str, object] = {"worker": worker, "first": first, "last": last, "today": today}
    absences = []
    if request.user.can(Right.SEE_DRAFTS):
        absences = list(worker.absences.filter(last_day__gte=first, first_day__lte=last))
        since = min(first, today) - timedelta(weeks=_WEEKS_BACK)
        context |= _exposure(exposure.weeks_of(worker, since, max(last, today + 2 * _FORTNIGHT)))
    context |= {
        "standing": by_day[None],
        "days": [
            (d, by_day[d], any(a.first_day <= d <= a.last_day for a in absences)) for d in days
        ],
        "earlier": first - _FORTNIGHT,
        "later": first + _FORTNIGHT,
    }
    return render(request, "safety/worker.html", context)


def _exposure(weeks: list[exposure.Week]) -> dict[str, object]:
    """A column for each method that any of the weeks has."""
    methods = [each for each in METHODS if any(each.name in week.readings for week in weeks)]
    return {
        "headings": [gettext(m.words.title if m is JSI else m.words.highest) for m in methods],
        "weeks": weeks,
        "readings_by_week": [
            (week, [week.readings.get(each.name) for each in methods]) for week in weeks
        ],
    }


def _first_day_to_show(worker: Worker, today: date) -> date:
    """Today, unless their next shift is weeks away."""
    day = next_shift(worker, timezone.now()).day
    return day if day - today > _FORTNIGHT / 2 else today


@needs(Right.SEE_DRAFTS)
def report_page(request: Request, code: str) -> HttpResponse:
    area, form = visit(request, code), PeriodForm(request.GET or None)
    first, last = _usual_period(area)
    first = form.end("from") or first
    last = min(max(form.end("to") or last, first), first + _LONGEST_PERIOD)
    if not form.errors:
        form = PeriodForm(initial={"from": str(first), "to": str(last)})
    rotations = report.rotations_in(area, first, last)
    lines = [line for line, _days in exposure.lines_in_force(area, first, last)]
    measures = [*report.rotation_measures(area, first, last)]
    measures += [each for line in lines for each in report.line_measures(line)]
    redesign = list(report.posts_to_redesign(rotations[-1])) if rotations else []
    if lines and not (rotations and source_of_posts(area)):
        redesign += report.stations_to_redesign(lines[-1])
    rotation = OpenPlan[Any, Any](rotations[-1]).problem if rotations else None
    context = {
        "form": form,
        "first": first,
        "last": last,
        "measures": measures,
        "redesign": redesign,
        "plans": [*rotations, *(line.record for line in lines)],
        "sources": [wording.source(each, rotation.settings.by_name) for each in rotation.methods]
        if rotation
        else [],
        "has_line": any(line.problem.has_ocra for line in lines),
    }
    return render(request, "safety/report.html", context, status=422 if form.errors else 200)


def _usual_period(area: Area) -> tuple[date, date]:
    """The last twelve weeks for which a rotation is published, or else those up to today."""
    days = area.publishedday_set.filter(kind="rotation").aggregate(Min("date"), Max("date"))
    last = days["date__max"] or timezone.localdate()
    return max(last - timedelta(weeks=12, days=-1), days["date__min"] or date.min), last
