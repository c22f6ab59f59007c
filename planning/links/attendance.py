"""Who is at work on which day and shift, according to the roster."""

from collections.abc import Iterable
from datetime import date, timedelta

from planning.plans.opened import OpenPlan
from planning.plant.models import Area
from planning.rosters.models import RosteredShift
from planning.sheets.table import Row
from solver.rosters.plan import DAY_OFF, Roster
from solver.rosters.problem import Problem


def rostered(area: Area, first: date, last: date, drafts: Iterable[int] = ()) -> list[Row]:
    """Rows of the `attendance` table.

    A draft replaces the roster that it came from, and stands in where none is published.
    """
    published = RosteredShift.objects.filter(area=area, date__range=(first, last))
    shifts = set(published.values_list("date", "worker", "shift"))
    for record in area.plans.filter(pk__in=drafts, version=None):
        days = set(unrostered(area, first, last)).intersection(record.snapshot.days)
        if record.parent:
            days.update(record.parent.days_in_force.values_list("date", flat=True))
        shifts = {each for each in shifts if each[0] not in days}
        shifts |= {each for each in _shifts(OpenPlan(record)) if each[0] in days}
    return [
        {"worker": worker, "date": str(day), "shift": shift}
        for day, worker, shift in sorted(shifts)
        if first <= day <= last
    ]


def unrostered(area: Area, first: date, last: date) -> list[date]:
    """Those of the days for which no roster is published."""
    published = area.publishedday_set.filter(kind="roster", date__range=(first, last))
    days = {first + timedelta(offset) for offset in range((last - first).days + 1)}
    return sorted(days.difference(published.values_list("date", flat=True)))


def _shifts(opened: OpenPlan[Problem, Roster]) -> Iterable[tuple[date, str, str]]:
    for row in opened.plan.rows(opened.problem):
        if row["shift"] != DAY_OFF or DAY_OFF in opened.problem.shift_index:
            day = opened.problem.start_date + timedelta(row["day"] - 1)
            yield day, row["worker"], row["shift"]
