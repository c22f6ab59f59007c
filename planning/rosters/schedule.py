"""The rosters in force: for other systems to query, and for a new one to be set beside."""

from collections.abc import Collection, Iterator
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import numpy as np

from planning.plans.models import Plan, Snapshot
from planning.rosters.models import RosteredShift
from solver.rosters.plan import Roster
from solver.rosters.problem import OFF, Problem


def real_times(problem: Problem, day: int, shift: int) -> tuple[datetime, datetime] | None:
    """In the plant's zone. None for a shift that has no clock times."""
    if problem.shifts[shift].start is None:
        return None
    zone, table = ZoneInfo(problem.time_zone), problem.timetable
    origin = datetime.combine(problem.date_of(-problem.lead), time(), zone).astimezone(UTC)
    start, end = (
        (origin + timedelta(minutes=minutes[problem.lead + day, shift])).astimezone(zone)
        for minutes in (table.starts, table.ends)
    )
    return start, end


def put_in_force(record: Plan, problem: Problem, plan: Roster, days: Collection[date]) -> None:
    def rostered() -> Iterator[RosteredShift]:
        for worker, day in np.argwhere(plan.shifts != OFF).tolist():
            person, shift = problem.workers[worker], problem.shifts[plan.shifts[worker, day]]
            starts_at, ends_at = real_times(problem, day, plan.shifts[worker, day]) or (None, None)
            yield RosteredShift(
                plan_id=record.pk,
                area_id=record.area_id,
                date=problem.dates[day],
                worker=person.code,
                worker_name=person.name,
                shift=shift.code,
                start=None if shift.start is None else time(*divmod(shift.start, 60)),
                minutes=shift.minutes,
                break_minutes=shift.break_minutes,
                starts_at=starts_at,
                ends_at=ends_at,
            )

    RosteredShift.objects.filter(area=record.area, date__in=days).delete()
    RosteredShift.objects.bulk_create(
        (each for each in rostered() if each.date in days), batch_size=2000
    )


def in_force(snapshot: Snapshot, problem: Problem) -> Roster | None:
    """None unless a published roster holds for every day, with shifts that the problem has."""
    days = snapshot.area.publishedday_set.filter(kind=snapshot.kind, date__in=problem.dates)
    if days.count() < problem.days:
        return None
    plan = Roster.empty(problem)
    published = RosteredShift.objects.filter(area=snapshot.area, date__in=problem.dates)
    for worker, day, shift in published.values_list("worker", "date", "shift"):
        if shift not in problem.shift_index:
            return None
        if worker in problem.worker_index:
            cell = problem.worker_index[worker], problem.day_of(day)
            plan.shifts[cell] = problem.shift_index[shift]
    plan.shifts[problem.on_leave] = OFF
    return plan
