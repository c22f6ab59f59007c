"""A worker's duties as an iCalendar file."""

from datetime import UTC, datetime, timedelta
from hashlib import sha256

from django.utils import timezone
from icalendar import Calendar, Event, Timezone, TimezoneStandard

from planning.feeds.models import Feed
from planning.plans.daily import Duty
from planning.plans.models import Plan
from planning.schedule.duties import of_worker

_DAYS_BACK = 35
_REFRESH_MINUTES = 30


def calendar_of(feed: Feed) -> bytes:
    assert feed.worker
    duties = of_worker(feed.worker, timezone.localdate() - timedelta(_DAYS_BACK))
    plans = Plan.objects.filter(pk__in={duty.plan for duty in duties})
    published = dict(plans.values_list("pk", "published_at"))
    calendar = Calendar()
    calendar.add("prodid", "-//Ergoplan//Schedule//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", f"Ergoplan: {feed.worker.name or feed.worker.code}")
    calendar.add("refresh-interval", timedelta(minutes=_REFRESH_MINUTES), {"VALUE": "DURATION"})
    calendar.add("x-published-ttl", f"PT{_REFRESH_MINUTES}M")  # the same, as Outlook reads it
    if not duties:
        calendar.add_component(_universal_time())
    for duty in duties:
        event = _event(duty)
        event.add("uid", _identity(feed, duty))
        event.add("dtstamp", published[duty.plan])
        calendar.add_component(event)
    return bytes(calendar.to_ical())


def _universal_time() -> Timezone:
    """RFC 5545 asks for at least one component, and a time zone puts nothing in a calendar."""
    standard, zone = TimezoneStandard(), Timezone()
    standard.add("dtstart", datetime(1970, 1, 1))
    standard.add("tzoffsetfrom", timedelta(0))
    standard.add("tzoffsetto", timedelta(0))
    zone.add("tzid", "UTC")
    zone.add_component(standard)
    return zone


def _event(duty: Duty) -> Event:
    event = Event()
    event.add("summary", duty.title)
    event.add("sequence", duty.version)
    if duty.detail:
        event.add("description", duty.detail)
    if duty.starts_at and duty.ends_at:
        event.add("dtstart", duty.starts_at.astimezone(UTC))
        event.add("dtend", duty.ends_at.astimezone(UTC))
    else:  # a station holds until it is replaced, so it is shown on the day of asking
        event.add("dtstart", day := duty.date or timezone.localdate())
        event.add("dtend", day + timedelta(1))
        event.add("transp", "TRANSPARENT")
    return event


def _identity(feed: Feed, duty: Duty) -> str:
    """The same in the next version, so that a calendar moves the event and does not add one."""
    slot = {"rotation": duty.starts_at, "lots": duty.place}.get(duty.kind, duty.date)
    return sha256(f"{feed.digest} {duty.area} {duty.kind} {slot}".encode()).hexdigest()[:40]
