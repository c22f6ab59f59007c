"""A worker's own page. Anyone may pick up a card, so it tells no absence, load or health data."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import groupby

from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone, translation
from django.views.decorators.http import require_safe

from planning.accounts.access import Request, public
from planning.feeds import services
from planning.plans.daily import Duty
from planning.plant.models import Area, Worker
from planning.rotation.registers import RULES as ROTATION_RULES
from planning.schedule.duties import of_worker
from planning.schedule.whereabouts import SHIFT_KINDS

_AHEAD = timedelta(weeks=6)


@dataclass(frozen=True)
class Day:
    date: date
    duties: list[Duty]
    before: list[str] | None  # what was published until it changed, if it did
    is_planned: bool  # so that having no duty means a day off


@public
@require_safe
def page(request: Request, secret: str) -> HttpResponse:
    feed = services.feed_for(secret, worker__active=True)
    assert feed.worker
    translation.activate(feed.language)
    worker, today = feed.worker, timezone.localdate()
    duties = _as_rostered(worker, of_worker(worker, today - timedelta(1), today + _AHEAD))
    days = _days(worker, duties, today)
    others = Area.objects.filter(code__in={duty.area for duty in duties}).exclude(pk=worker.area_id)
    context = {
        "worker": worker,
        "standing": [duty for duty in duties if duty.date is None],
        "today": days[0],
        "weeks": [(monday, list(own)) for monday, own in groupby(days[1:], _monday)],
        "changed": [day for day in days if day.before is not None],
        "other_areas": list(others),
        "calendar": feed.address(secret),
    }
    response = render(request, "feeds/own_page.html", context)
    response["Referrer-Policy"] = "no-referrer"
    return response


def _as_rostered(worker: Worker, duties: list[Duty]) -> list[Duty]:
    """A rotation may lag behind its roster. A post on a shift that is gone would mislead."""
    area = worker.area
    if not ROTATION_RULES.stored(area).filter(from_roster=True).exists():
        return duties
    days = area.publishedday_set.filter(kind="roster", date__in={duty.date for duty in duties})
    rostered = set(days.values_list("date", flat=True))
    shifts = {(duty.date, duty.shift) for duty in duties if duty.kind == "roster"}
    return [
        duty
        for duty in duties
        if (duty.kind, duty.area) != ("rotation", area.code)
        or duty.date not in rostered
        or (duty.date, duty.shift) in shifts
    ]


def _monday(day: Day) -> date:
    return day.date - timedelta(day.date.weekday())


def _days(worker: Worker, duties: list[Duty], today: date) -> list[Day]:
    """From today to the last that is planned. What began earlier and still runs is today's."""
    by_day, now = defaultdict[date, list[Duty]](list), timezone.now()
    for duty in duties:
        if duty.date and (duty.date >= today or (duty.ends_at and duty.ends_at > now)):
            by_day[max(duty.date, today)].append(duty)
    before = defaultdict[date, list[str]](list)
    changes = worker.changed_days.filter(date__gte=today, area__is_archived=False)
    for change in changes.order_by("-kind"):
        before[change.date] += change.before
    in_force = worker.area.publishedday_set.filter(
        kind__in=SHIFT_KINDS, date__range=(today, today + _AHEAD), area__is_archived=False
    )
    planned = set(in_force.values_list("date", flat=True))
    last = max([today, *by_day, *planned])
    dates = (today + timedelta(offset) for offset in range((last - today).days + 1))
    return [Day(day, by_day[day], before.get(day), day in planned) for day in dates]
