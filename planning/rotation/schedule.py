"""The published schedule: who is where and when, as rows that other systems can query."""

from functools import cache

import numpy as np
from django.utils import timezone

from planning.plans.models import Plan
from planning.rotation.models import Assignment
from solver.rotation.plan import Rotation
from solver.rotation.problem import OFF, Problem


def put_in_force(record: Plan, problem: Problem, plan: Rotation) -> None:
    @cache
    def times(day: int, shift: int, interval: int) -> dict[str, object]:
        start, end = map(timezone.make_aware, problem.interval_times(day, shift, interval))
        return {"date": problem.dates[day], "starts_at": start, "ends_at": end}

    def assignment(worker: int, day: int, interval: int) -> Assignment:
        shift, post = int(plan.shifts[worker, day]), plan.posts[worker, day, interval]
        return Assignment(
            plan_id=record.pk,
            area_id=record.area_id,
            worker=problem.workers[worker].code,
            worker_name=problem.workers[worker].name,
            shift=problem.shifts[shift].code,
            interval=interval + 1,
            post="" if post == OFF else problem.posts[post].code,
            post_name="" if post == OFF else problem.posts[post].name,
            **times(day, shift, interval),
        )

    Assignment.objects.filter(area=record.area, date__in=problem.dates).delete()
    cells = np.argwhere(plan.attended).tolist()
    Assignment.objects.bulk_create((assignment(*cell) for cell in cells), batch_size=2000)
