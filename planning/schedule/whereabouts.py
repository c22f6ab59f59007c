"""Who is where now, and where they go next."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta

from django.db.models import Min
from django.utils import timezone

from planning.lots.daily import team_name
from planning.lots.in_force import UnderWay, under_way
from planning.lots.models import ScheduledLot
from planning.namesakes import shown_names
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
    lots = under_way(area, moment)
    duties = [
        _after_its_pause(duty, lots, moment)
        for duty in for_people(Wanted(area, "", today - timedelta(1), last))
    ]
    has_shifts = any(duty.kind in SHIFT_KINDS for duty in duties)
    by_person = defaultdict(list)
    for duty in duties:
        by_person[duty.worker, duty.worker_name or duty.worker or duty.title].append(duty)
    found = [
        Whereabouts(*person, _now(own, moment, has_shifts=has_shifts), _next(own, moment))
        for person, own in by_person.items()
    ]
    found = _with_every_running_lot(found, duties, lots, moment)
    found.sort(key=lambda each: moment if each.now or not each.next else span(each.next)[0])
    at_work = sorted((each for each in found if each.now), key=lambda each: each.name.casefold())
    return at_work + [each for each in found if each.next and not each.now]


def told_apart(
    people: Sequence[Whereabouts], others: Iterable[tuple[str, str]] = ()
) -> tuple[list[Whereabouts], dict[str, str]]:
    """The people under the names to show, and those names by code, with the others' in view."""
    names = shown_names([*((each.worker, each.name) for each in people if each.worker), *others])
    return [replace(each, name=names.get(each.worker, each.name)) for each in people], names


def span(duty: Duty) -> tuple[datetime, datetime]:
    """A shift that has no clock times takes its whole day. Not for a duty without a date."""
    assert duty.date
    midnight = timezone.make_aware(datetime.combine(duty.date, time()))
    return duty.starts_at or midnight, duty.ends_at or midnight + timedelta(1)


def _runs(duty: Duty, moment: datetime) -> bool:
    return not duty.date or span(duty)[0] <= moment < span(duty)[1]


def _after_its_pause(duty: Duty, lots: Mapping[str, UnderWay], moment: datetime) -> Duty:
    """A lot whose team is off is not running, but comes next."""
    lot = lots.get(duty.place) if duty.kind == "lots" and _runs(duty, moment) else None
    return duty._replace(starts_at=lot.goes_on_at) if lot and lot.goes_on_at > moment else duty


def _with_every_running_lot(
    found: list[Whereabouts], duties: list[Duty], lots: Mapping[str, UnderWay], moment: datetime
) -> list[Whereabouts]:
    """A lot that none of its team's members is at, by their shifts, is shown under the team."""
    shown = {each.now.place for each in found if each.now and each.now.kind == "lots"}
    rows = {(each.worker, each.name): each for each in found}
    duty_of = {duty.place: duty for duty in duties if duty.kind == "lots" and _runs(duty, moment)}
    for code, lot in lots.items():
        if lot.goes_on_at == moment and code in duty_of.keys() - shown:
            now, name = duty_of[code], team_name(lot.team)
            whose = now.kind, now.worker, now.worker_name
            own = [d for d in duties if (d.kind, d.worker, d.worker_name) == whose]
            rows["", name] = Whereabouts("", name, now, _next(own, moment))
    return list(rows.values())


def _now(duties: list[Duty], moment: datetime, *, has_shifts: bool) -> Duty | None:
    running = [duty for duty in duties if _runs(duty, moment)]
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
