"""The second of two stages begins: hand the counted shifts out, one day after another.

The result covers the demand as the counts do, but may break rules.
"""

import numpy as np
from scipy.optimize import linear_sum_assignment

from solver.arrays import Ints
from solver.rosters.patterns import LONGEST_RUN, Patterns
from solver.rosters.problem import OFF
from solver.rosters.task import Task

# In the order of what matters.
_BARRED, _BREACH, _REQUEST, _AHEAD, _JOLT = 1e6, 100, 30, 3, 1e-6


def hand_out(task: Task, rules: Patterns, crews: list[Ints], starts: Ints) -> Ints:
    problem, lead = task.problem, task.problem.lead
    rows = np.hstack([problem.past, np.full(problem.shape, OFF)])
    ended, run = np.full(len(rows), np.nan), np.zeros(len(rows))
    can = task.allowed[:, :, :OFF].any(axis=2)
    due = can.cumsum(axis=1) * (problem.capacities / np.maximum(can.sum(axis=1), 1))[:, None]
    worked = np.zeros(len(rows))
    for day in range(-lead, problem.days):
        at = lead + day
        for crew, counts in zip(crews, starts[:, day], strict=True) if day >= 0 else ():
            shifts = np.full(len(crew), OFF)
            shifts[: counts.sum()] = np.repeat(np.arange(len(counts)), counts)[: len(crew)]
            prices = task.prices[crew, day][:, shifts] / problem.request_price
            rests = rules.starts[at, shifts] - ended[crew, None]
            is_tired = (run >= rules.runs[:, LONGEST_RUN])[crew, None] | (
                rests < rules.rest[crew, None]
            )
            is_tired |= rules.may_not_follow[rows[crew, at - 1]][:, shifts]
            ahead = (worked - due[:, day])[crew, None] / problem.ordinary_hours
            at_work = _BREACH * is_tired + _AHEAD * ahead + _JOLT * np.nan_to_num(rests) ** 2 / 10
            costs = np.minimum(_REQUEST * prices, _BARRED) + at_work * (shifts != OFF)
            rows[crew, at] = shifts[linear_sum_assignment(costs)[1]]
        works = rows[:, at] != OFF
        ended, run = np.where(works, rules.ends[at, rows[:, at]], ended), (run + 1) * works
        worked += problem.timetable.hours[at, rows[:, at]] * (day >= 0)
    return rows[:, lead:]
