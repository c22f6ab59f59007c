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
    """Rows of the `attendance` table. A draft replaces the roster that it came from."""
    published = RosteredShift.objects.filter(area=area, date__range=(first, last))
    shifts = set(published.values_list("date", "worker", "shift"))
    for record in area.plans.filter(pk__in=drafts, version=None, parent__isnull=False):
        assert record.parent
        days = set(record.parent.days_in_force.values_list("date", flat=True))
        shifts = {each for each in shifts if each[0] not in days}
        shifts |= {each for each in _shifts(OpenPlan(record)) if each[0] in days}
    return [
        {"worker": worker, "date": str(day), "shift": shift}
        for day, worker, shift in sorted(shifts)
        if first <= day <= last
    ]


def _shifts(opened: OpenPlan[Problem, Roster]) -> Iterable[tuple[date, str, str]]:
    for row in opened.plan.rows(opened.problem):
        if row["shift"] != DAY_OFF or DAY_OFF in opened.problem.shift_index:
            day = opened.problem.start_date + timedelta(row["day"] - 1)
            yield day, row["worker"], row["shift"]
