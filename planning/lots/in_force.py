"""What the published rows leave unsaid: the calendar, by which a lot pauses between days."""

from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from django.db.models import Q
from django.utils import timezone

from planning.lots.models import ScheduledLot
from planning.lots.schedule import on_the_clock
from planning.plans.models import Plan
from planning.plans.snapshots import problem_of
from planning.plant.models import Area
from solver.lots.calendar import Calendar


class UnderWay(NamedTuple):
    """A lot, or the changeover to it, that has started and not yet ended."""

    team: str
    goes_on_at: datetime  # the moment of asking, unless the team is off then


def calendars(plans: Iterable[int]) -> dict[int, Calendar]:
    records = Plan.objects.filter(pk__in=set(plans)).as_list()
    return {record.pk: problem_of(record.snapshot).calendar for record in records}


def under_way(area: Area, moment: datetime) -> dict[str, UnderWay]:
    """By the code of each lot."""
    is_made = Q(starts_at__lte=moment, ends_at__gt=moment)
    is_changed_to = Q(changeover_starts_at__lte=moment, changeover_ends_at__gt=moment)
    lots = ScheduledLot.objects.filter(is_made | is_changed_to, area=area)
    rows, wall = list(lots.values_list("plan", "lot", "team")), timezone.make_naive(moment)
    by_plan = calendars(plan for plan, _lot, _team in rows)

    def goes_on_at(plan: int, team: str) -> datetime:
        start = by_plan[plan].next_at_work(team, wall)
        return moment if start == wall else on_the_clock(start)

    return {lot: UnderWay(team, goes_on_at(plan, team)) for plan, lot, team in rows}
