"""A lower bound on the cost that takes only arithmetic."""

import numpy as np

from solver.arrays import Floats
from solver.rosters.cover import Cover
from solver.rosters.problem import OFF
from solver.rosters.quotas import HOURS, SHIFTS
from solver.rosters.task import Task


def plain_bound(task: Task, uncovered_hours: float) -> float:
    """Among rosters that leave no more than that open."""
    at_the_lowest = _least(task, task.wages, uncovered_hours) * task.problem.rates.min()
    return float(at_the_lowest) + above_the_lowest_rate(task, uncovered_hours)


def above_the_lowest_rate(task: Task, uncovered_hours: float) -> float:
    """What the higher rates must add, even if the cheapest people work all that they may."""
    problem = task.problem
    order = np.argsort(problem.rates)
    extra = problem.rates[order] - problem.rates.min()
    if not extra.any():
        return 0.0
    hours = task.quotas[HOURS].amounts * problem.ordinary_hours
    longest = (task.allowed[:, :, :OFF] * hours).max(axis=2)
    counted = np.arange(problem.days) < task.quotas[SHIFTS].most[:, None]
    most = (np.sort(longest)[:, ::-1] * counted).sum(axis=1)
    most = np.minimum(most, task.quotas[HOURS].most * problem.ordinary_hours)
    worked = np.minimum(most[order].cumsum(), _least(task, hours, uncovered_hours))
    return float(np.diff(worked, prepend=0) @ extra)


def _least(task: Task, amounts: Floats, uncovered_hours: float) -> float:
    """Of something that each shift has, if every hour is covered where it has least of it."""
    problem, periods = task.problem, task.problem.periods
    planned = np.s_[problem.lead :, : len(problem.shifts)]
    total = np.concatenate([[0], periods.hours.cumsum()])
    spans = total[periods.stop[planned]] - total[periods.first[planned]]
    needed = max(Cover(problem, problem.past).uncovered_hours - uncovered_hours, 0)
    return float(np.min(amounts / np.maximum(spans, 1e-9)) * needed)
