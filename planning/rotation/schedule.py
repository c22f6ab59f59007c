"""The published schedule: who is where and when, as rows that other systems can query."""

from collections.abc import Collection, Sequence
from datetime import date, datetime
from functools import cache
from typing import Any

import numpy as np
from django.utils import timezone

from planning.plans import bulk, snapshots
from planning.rotation.models import Assignment, Exposure
from planning.rotation.opened import Opened, scores
from solver.arrays import Bools, Floats, Ints
from solver.rotation.evaluate import evaluate


def put_in_force(opened: Opened, days: Collection[date]) -> None:
    record = opened.record
    Assignment.objects.filter(area=record.area, date__in=days).delete()
    Exposure.objects.filter(area=record.area, date__in=days).delete()
    is_chosen = np.array([day in days for day in opened.problem.dates])
    _store_assignments(opened, opened.plan.at_work(opened.problem) & is_chosen[:, None])
    _store_exposure(opened, (scores(opened).loads.day_hours > 0) & is_chosen)


def rescore_exposure(opened: Opened) -> None:
    """Work out again the days that are stored. Those of someone who was erased stay gone."""
    problem, stored = opened.problem, Exposure.objects.filter(plan=opened.record)
    is_stored = np.zeros(problem.shape[:2], bool)
    for code, day in stored.values_list("worker", "date"):
        is_stored[problem.worker_index[code], problem.dates.index(day)] = True
    if is_stored.any():
        stored.delete()
        _store_exposure(opened, is_stored)


def _store_assignments(opened: Opened, cells: Bools) -> None:
    """`cells` is by [worker, day, interval]."""
    problem, plan = opened.problem, opened.plan

    @cache
    def times(day: int, shift: int, interval: int) -> list[datetime]:
        return list(map(timezone.make_aware, problem.interval_times(day, shift, interval)))

    workers, days, intervals = np.nonzero(cells)
    shifts, posts = plan.shifts[workers, days], plan.posts[cells]
    spans = list(map(times, days.tolist(), shifts.tolist(), intervals.tolist()))
    columns = {
        "worker_name": _picked([worker.name for worker in problem.workers], workers),
        "shift": _picked(list(problem.shift_index), shifts),
        "interval": (intervals + 1).tolist(),
        # Off the posts is -1, which picks the last entry.
        "post": _picked([*problem.post_index, ""], posts),
        "post_name": _picked([*(post.name for post in problem.posts), ""], posts),
        "starts_at": [start for start, _end in spans],
        "ends_at": [end for _start, end in spans],
    }
    bulk.insert(Assignment, len(workers), _whose(opened, workers, days) | columns)


def _store_exposure(opened: Opened, worker_days: Bools) -> None:
    """`worker_days` is by [worker, day]."""
    problem, settings = opened.problem, opened.problem.settings
    workers, days = np.nonzero(worker_days)
    columns = {
        "week": _picked(problem.dates, days - days % 7),
        "jsi_limit": settings.jsi_limit,
        **{m.limit.name: settings.by_name[m.limit.name] for m in problem.meter.methods if m.limit},
        **{name: values[worker_days].tolist() for name, values in _daily_figures(opened).items()},
    }
    bulk.insert(Exposure, len(workers), _whose(opened, workers, days) | columns)


def _daily_figures(opened: Opened) -> dict[str, Floats]:
    """By field of `Exposure`, and then by [worker, day]."""
    problem, snapshot = opened.problem, opened.record.snapshot
    snapshots.store_baseline(snapshot)
    after, before = scores(opened), evaluate(problem, snapshots.baseline_of(snapshot))
    figures = {"hours": after.loads.day_hours}
    days = np.arange(problem.settings.days)
    for suffix, loads in (("", after.loads), ("_before", before.loads)):
        if problem.uses_jsi:
            figures[f"load{suffix}"] = loads.gains.sum(axis=2) * after.loads.hours[:, days // 7]
        for method in problem.meter.methods:
            figures[method.stem + suffix] = loads.of(method)[
                :, days // 7 if method.is_weekly else days
            ]
    return figures


def _whose(opened: Opened, workers: Ints, days: Ints) -> dict[str, object]:
    return {
        "plan": opened.record.pk,
        "area": opened.record.area_id,
        "worker": _picked(list(opened.problem.worker_index), workers),
        "date": _picked(opened.problem.dates, days),
    }


def _picked(values: Sequence[Any], numbers: Ints) -> list[Any]:
    return [values[number] for number in numbers.tolist()]
