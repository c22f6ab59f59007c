"""A schedule on real dates, and the published one as rows that other systems can query."""

import math
from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from django.utils import timezone

from planning.lots.models import ScheduledLot
from planning.plans.models import Plan
from solver.lots.evaluate import Evaluation
from solver.lots.problem import Lot, Team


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

    @property
    def whole_minutes_late(self) -> int:
        return math.ceil(self.late)

    @property
    def weighted(self) -> float:
        return self.late * self.lot.weight


def dated_lots(scored: Evaluation) -> Iterator[Dated]:
    """Team by team, in order."""
    problem, moments = scored.problem, scored.problem.calendar.moments
    for team, queue, (starts, ends) in zip(problem.teams, scored.queues, scored.spans, strict=True):
        times = zip(
            moments(starts, ending=False),
            moments(ends, ending=True),
            moments(problem.plant_dues[queue.lots], ending=True),
            queue.late.tolist(),
            strict=True,
        )
        for position, (lot, each) in enumerate(zip(queue.lots.tolist(), times, strict=True), 1):
            yield Dated(lot, problem.lots[lot], team, position, *each)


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
            starts_at=timezone.make_aware(each.starts),
            ends_at=timezone.make_aware(each.ends),
            due_at=timezone.make_aware(each.due),
        )
        for each in dated_lots(scored)
    )
