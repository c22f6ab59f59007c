"""A schedule on real dates, and the published one as rows that other systems can query."""

import math
from collections.abc import Iterator
from datetime import UTC, date, datetime, timedelta
from typing import NamedTuple

from django.utils import timezone

from planning.lots.deadline import Deadline
from planning.lots.models import ScheduledLot
from planning.plans.models import Plan
from solver.lots.calendar import Calendar
from solver.lots.evaluate import Evaluation
from solver.lots.problem import Lot, Problem, Team
from solver.lots.queues import Queue


class DatedChangeover(NamedTuple):
    minutes: float
    starts: datetime
    ends: datetime


class Dated(NamedTuple):
    """Its times are those of the plant's wall clock."""

    number: int  # among the problem's lots
    lot: Lot
    team: Team
    position: int  # from 1
    starts: datetime
    ends: datetime
    due: datetime
    late: float  # working minutes
    calendar: Calendar  # with its team's hours
    changeover: DatedChangeover | None = None
    released: datetime | None = None
    waits: bool = False  # for its release

    @property
    def deadline(self) -> Deadline:
        return Deadline.at(self.calendar, self.due)

    def runs_on(self, day: date) -> bool:
        """Whether that day of work lies between its start and its end."""
        day_of = self.calendar.day_of
        return day_of(self.starts, ending=False) <= day <= day_of(self.ends, ending=True)

    @property
    def whole_minutes_late(self) -> int:
        return math.ceil(self.late)

    @property
    def weighted(self) -> float:
        return self.late * self.lot.weight


def dated_lots(scored: Evaluation) -> Iterator[Dated]:
    """Team by team, in order."""
    for queue in scored.queues:
        yield from dated_queue(scored.problem, queue)


def dated_queue(problem: Problem, queue: Queue) -> list[Dated]:
    team, numbers = problem.teams[queue.team], queue.lots.tolist()
    calendar, lots = problem.calendar.of_team(team.code), [problem.lots[n] for n in numbers]
    moments, working = (
        problem.calendar.team_clock(team.code).moments,
        problem.calendar.working_moments,
    )
    starts, ends = moments(queue.starts, ending=False), moments(queue.ends, ending=True)
    dues = working(team.code, [lot.due for lot in lots], ending=True)
    changed = queue.changeovers.nonzero()[0].tolist()
    minutes, free_at = queue.changeovers[changed], queue.free_at[changed]
    spans = moments(free_at, ending=False), moments(free_at + minutes, ending=True)
    changeovers = dict(zip(changed, map(DatedChangeover, minutes.tolist(), *spans), strict=True))
    given = {at: lot.release for at, lot in enumerate(lots) if lot.release is not None}
    releases = dict(zip(given, working(team.code, [*given.values()], ending=False), strict=True))
    late, waits = queue.late.tolist(), (queue.waits > 0).tolist()
    return [
        Dated(
            *(number, lots[at], team, at + 1, starts[at], ends[at], dues[at], late[at], calendar),
            *(changeovers.get(at), releases.get(at), waits[at]),
        )
        for at, number in enumerate(numbers)
    ]


def on_the_clock(moment: datetime) -> datetime:
    """In the plant's time zone. A time that is skipped in spring becomes the first after it."""
    aware = timezone.make_aware(moment)
    while timezone.make_naive(aware.astimezone(UTC)) != aware.replace(tzinfo=None):
        aware += timedelta(minutes=1)
    return aware


def put_in_force(record: Plan, scored: Evaluation) -> None:
    ScheduledLot.objects.filter(area=record.area).delete()
    ScheduledLot.objects.bulk_create(
        ScheduledLot(
            plan_id=record.pk,
            area_id=record.area_id,
            team=each.team.code,
            position=each.position,
            lot=each.lot.code,
            family=each.lot.family,
            product=each.lot.product,
            units=each.lot.units,
            starts_at=on_the_clock(each.starts),
            ends_at=on_the_clock(each.ends),
            due_at=on_the_clock(each.due),
            released_at=each.released and on_the_clock(each.released),
            changeover_minutes=each.changeover.minutes if each.changeover else 0,
            changeover_starts_at=each.changeover and on_the_clock(each.changeover.starts),
            changeover_ends_at=each.changeover and on_the_clock(each.changeover.ends),
        )
        for each in dated_lots(scored)
    )
