"""Noting whose days a publication changes, so that their own page can mark them."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from datetime import date
from typing import Any

from django.utils import timezone

from planning.plans.area_planner import AreaPlanner
from planning.plans.daily import Duty, Wanted
from planning.plans.models import ChangedDay
from planning.plant.models import Area, Worker

Days = dict[tuple[str, date], list[Duty]]  # by the worker's code and the date


@contextmanager
def noted(area: Area, planner: AreaPlanner[Any, Any], days: Collection[date]) -> Iterator[None]:
    """Around a change to what is in force on these days. A day that had no plan is no change."""
    today = timezone.localdate()
    replaced = area.publishedday_set.filter(kind=planner.kind, date__in=days, date__gte=today)
    if not (planned := set(replaced.values_list("date", flat=True))):
        yield
        return
    wanted = Wanted(area, "", today, max(planned) if planner.has_periods else None)
    before = _by_day(planner, wanted)
    yield
    after, ids = _by_day(planner, wanted), dict(Worker.objects.values_list("code", "id"))
    ChangedDay.objects.filter(area=area, date__lt=today).delete()
    ChangedDay.objects.bulk_create(
        [
            ChangedDay(
                worker_id=ids[code],
                area=area,
                kind=planner.kind,
                date=day,
                before=[duty.in_brief for duty in before[code, day]],
            )
            for code, day in before.keys() | after.keys()
            if code in ids and (day in planned or not planner.has_periods)
            if _work(before[code, day]) != _work(after[code, day])
        ],
        update_conflicts=True,
        unique_fields=["worker", "area", "kind", "date"],
        update_fields=["before"],
    )


def _by_day(planner: AreaPlanner[Any, Any], wanted: Wanted) -> Days:
    days: Days = defaultdict(list)
    today = timezone.localdate()
    for duty in planner.daily.duties(wanted):
        days[duty.worker, max(duty.date or today, today)].append(duty)
    return days


def _work(duties: list[Duty]) -> set[tuple[object, ...]]:
    return {(d.place, d.shift, d.detail, d.starts_at, d.ends_at) for d in duties}
