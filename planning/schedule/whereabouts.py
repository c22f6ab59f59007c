"""Who is where now, and where they go next."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from django.db.models import Min
from django.utils import timezone

from planning.lots.models import ScheduledLot
from planning.plans.daily import Duty, Wanted
from planning.plant.models import Area
from planning.schedule.duties import for_people

SHIFT_KINDS = ("roster", "rotation")  # those that say when someone is at work


@dataclass(frozen=True)
class Whereabouts:
    worker: str
    name: str
    now: Duty | None
    next: Duty | None


def in_area(area: Area, moment: datetime) -> list[Whereabouts]:
    """Those who have something now, or else by the end of tomorrow or of the next day planned."""
    today = timezone.localdate(moment)
    last = max(today + timedelta(1), _next_day_planned(area, moment) or today)
    duties = for_people(Wanted(area, "", today - timedelta(1), last))
    has_shifts = any(duty.kind in SHIFT_KINDS for duty in duties)
    by_person = defaultdict(list)
    for duty in duties:
        by_person[duty.worker, duty.worker_name or duty.worker or duty.title].append(duty)
    found = [
        Whereabouts(*person, _now(own, moment, has_shifts=has_shifts), _next(own, moment))
        for person, own in by_person.items()
    ]
    found.sort(key=lambda each: moment if each.now or not each.next else span(each.next)[0])
    at_work = sorted((each for each in found if each.now), key=lambda each: each.name.casefold())
    return at_work + [each for each in found if each.next and not each.now]


def span(duty: Duty) -> tuple[datetime, datetime]:
    """A shift that has no clock times takes its whole day. Not for a duty without a date."""
    assert duty.date
    midnight = timezone.make_aware(datetime.combine(duty.date, time()))
    return duty.starts_at or midnight, duty.ends_at or midnight + timedelta(1)


def _now(duties: list[Duty], moment: datetime, *, has_shifts: bool) -> Duty | None:
    running = [d for d in duties if not d.date or span(d)[0] <= moment < span(d)[1]]
    # A roster keeps the shift of someone who has gone home, so a rotation knows better.
    rotated = {duty.date for duty in duties if duty.kind == "rotation"}
    running = [duty for duty in running if duty.kind != "roster" or duty.date not in rotated]
    if has_shifts and not any(duty.kind in SHIFT_KINDS for duty in running):
        return None
    return min(running, key=_vagueness, default=None)


def _next(duties: list[Duty], moment: datetime) -> Duty | None:
    coming = [duty for duty in duties if duty.date and span(duty)[0] > moment]
    has_other_work = any(duty.kind not in SHIFT_KINDS for duty in duties)
    # Someone on a line or in a team is off the posts all day, which tells them nothing.
    coming = [d for d in coming if not (has_other_work and d.kind == "rotation" and not d.place)]
    return min(coming, key=lambda duty: (span(duty)[0], _vagueness(duty)), default=None)


def _vagueness(duty: Duty) -> tuple[bool, bool]:
    """A place says more than time off the posts, and that more than a shift."""
    return not duty.place, duty.kind != "rotation"


def _next_day_planned(area: Area, moment: datetime) -> date | None:
    days = area.publishedday_set.filter(date__gte=timezone.localdate(moment), date__lt=date.max)
    lots = ScheduledLot.objects.filter(area=area, starts_at__gt=moment)
    next_lot = lots.aggregate(first=Min("starts_at"))["first"]
    firsts = days.aggregate(first=Min("date"))["first"], next_lot and timezone.localdate(next_lot)
    return min(filter(None, firsts), default=None)
