"""Rosters and rotations that are about to end, have ended, or leave a day out."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any

from django.db.models import Min
from django.urls import reverse
from django.utils.translation import gettext as _

from planning.planners import all_planners
from planning.plans import periods, snapshots
from planning.plans.area_planner import AreaPlanner
from planning.plans.daily import WARNED_AHEAD, Alert, Topic
from planning.plant.models import Area
from planning.runs.models import DraftRoutine
from planning.wording import day_name

Planner = AreaPlanner[Any, Any]


def in_area(area: Area, today: date) -> Iterator[Alert]:
    """A plan that others follow comes first, since it has to be made first."""
    published = area.plans.published().order_by().values_list("kind")
    since = dict(published.annotate(first=Min("snapshot__first_day")))
    for planner in sorted(all_planners(), key=lambda planner: bool(planner.follows)):
        if planner.has_periods and planner.kind in since:
            yield from _of_planner(area, planner, today, since[planner.kind])
    for routine in DraftRoutine.objects.filter(area=area).exclude(refusal=""):
        if any(_is_still_needed(area, planner, today, routine) for planner in all_planners()):
            text = _("The automatic drafts could not be made. %(why)s") % {"why": routine.refusal}
            yield Alert(Topic.RUNNING_OUT, text, reverse("routine", args=[area.code]), False)


def _of_planner(area: Area, planner: Planner, today: date, since: date) -> Iterator[Alert]:
    period = periods.next_period(area, planner)
    day = _first_unplanned(area, planner, max(today, since), today + WARNED_AHEAD)
    draft = area.plans.covering(planner.kind, day or (period.first if period else today)).first()
    words = {"planner": planner.title, "day": day and day_name(day)}
    if day is None:
        if draft:
            text = _("%(planner)s: the draft for %(days)s is waiting to be published.")
            text %= words | {"days": draft.snapshot.title}
            yield Alert(Topic.RUNNING_OUT, text, draft.get_absolute_url(), is_grave=False)
        return
    is_a_gap = period is None or day < period.first
    if day == today:
        text = _("%(planner)s: there is no plan for today.") % words
    elif is_a_gap:
        text = _("%(planner)s: there is no plan for %(day)s.") % words
    else:
        text = _("%(planner)s: nothing is published from %(day)s on.") % words
    alert = Alert(Topic.RUNNING_OUT, text, "", is_a_gap or day <= today + timedelta(1))
    solving = area.runs.active().filter(kind=planner.kind, snapshot__last_day__gte=day).as_list()
    if draft:
        text += " " + _("A draft is waiting to be published.")
        yield alert._replace(text=text, address=draft.get_absolute_url())
    elif run := solving.first():
        yield alert._replace(address=run.get_absolute_url())
    elif is_a_gap:
        query = _gap(area, planner, day).settings if period else {"start_date": day}
        yield alert._replace(address=reverse("solve", args=[area.code, planner.kind], query=query))
    else:
        address = reverse("solve-next", args=[area.code, planner.kind], query={"reaching_today": 1})
        yield alert._replace(address=address, needs_a_post=True, button=_("Plan the next period"))


def _first_unplanned(area: Area, planner: Planner, first: date, last: date) -> date | None:
    """A day of the week on which the area does not work needs no plan."""
    in_force = area.publishedday_set.filter(kind=planner.kind, date__range=(first, last))
    planned = set(in_force.values_list("date", flat=True))
    days = (first + timedelta(offset) for offset in range((last - first).days + 1))
    if not (unplanned := [day for day in days if day not in planned]):
        return None
    weekdays = snapshots.area_settings(area, planner).get("working_days") or range(7)
    return next((day for day in unplanned if day.weekday() in weekdays), None)


def _gap(area: Area, planner: Planner, first: date) -> periods.Period:
    later = area.publishedday_set.filter(kind=planner.kind, date__gt=first)
    return periods.Period(first, later.aggregate(day=Min("date"))["day"] - timedelta(1))


def _is_still_needed(area: Area, planner: Planner, today: date, routine: DraftRoutine) -> bool:
    """Whether the planner has no draft yet for a next period that is within the routine's reach."""
    period = periods.next_period(area, planner, reaching_today=True)
    is_near = period and period.first <= today + timedelta(routine.days_ahead)
    return bool(period and is_near and not area.plans.covering(planner.kind, period.first).exists())
