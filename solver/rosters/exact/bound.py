"""A lower bound on the cost that takes only arithmetic.

Every hour of demand is paid at the lowest rate and premium. Higher rates add what they must when
the hours go to the cheapest workers first, each up to their limit: a fractional knapsack.
"""

import numpy as np

from solver.arrays import Floats
from solver.rosters.cover import Cover
from solver.rosters.formulation.quotas import HOURS
from solver.rosters.formulation.sequences import LONGEST_RUN
from solver.rosters.formulation.task import Task
from solver.rosters.problem import OFF


def arithmetic_bound(task: Task, uncovered_hours: float) -> float:
    """No roster that leaves at most that many hours open costs less."""
    at_the_lowest = _least_total(task, task.wages, uncovered_hours) * task.problem.rates.min()
    contracts = task.problem.contracts
    wages = float(at_the_lowest) + above_the_lowest_rate(task, uncovered_hours)
    return max(wages, float(contracts.hours @ contracts.short_rates))


def above_the_lowest_rate(task: Task, uncovered_hours: float) -> float:
    """What the higher rates must add, even if the cheapest people work all that they may."""
    problem = task.problem
    order = np.argsort(problem.rates)
    extra = problem.rates[order] - problem.rates.min()
    if not extra.any():
        return 0.0
    hours = task.quotas[HOURS].amounts * problem.ordinary_hours
    most = _most_hours(task, hours)[order]
    worked = np.minimum(most.cumsum(), _least_total(task, hours, uncovered_hours))
    return float(np.diff(worked, prepend=0) @ extra)


def _most_hours(task: Task, hours: Floats) -> Floats:
    """[worker]: the most that they can work, in the period or week by week, whichever is less."""
    problem = task.problem
    longest = np.zeros(problem.shape)  # of the shifts that are allowed
    for day, of_the_day in enumerate(hours):
        longest[:, day] = (task.allowed[:, day, :OFF] * of_the_day).max(axis=1)

    def within(first: int, stop: int) -> Floats:
        days, runs = slice(first, stop, 1), task.sequence_rules.runs[:, LONGEST_RUN]
        shifts, most = stop - first - (stop - first) // (runs + 1), np.full(len(runs), np.inf)
        for quota in task.quotas:
            counts_all = quota.amounts.all() and not quota.joined_days
            if counts_all and quota.days.indices(problem.days) == (first, stop, 1):
                shifts = np.minimum(shifts, np.floor(quota.most / quota.amounts.min() + 1e-6))
                most = np.minimum(most, quota.most * (hours[days] / quota.amounts).max())
        is_worked = np.arange(stop - first) < shifts[:, None]
        longest_first = np.sort(longest[:, days])[:, ::-1]
        return np.asarray(np.minimum(most, (longest_first * is_worked).sum(axis=1)))

    weeks = (within(max(week.start, 0), min(week.stop, problem.days)) for week in problem.weeks)
    return np.minimum(within(0, problem.days), sum(weeks))


def _least_total(task: Task, amounts: Floats, uncovered_hours: float) -> float:
    """The least sum of `amounts`, which is [day, shift], over shifts that cover enough hours."""
    problem, periods = task.problem, task.problem.periods
    planned = np.s_[problem.lead :, : len(problem.shifts)]
    total = np.concatenate([[0], periods.hours.cumsum()])
    spans = total[periods.stop[planned]] - total[periods.first[planned]]
    needed = max(Cover(problem, problem.past).uncovered_hours - uncovered_hours, 0)
    return float(np.min(amounts / np.maximum(spans, 1e-9)) * needed)
