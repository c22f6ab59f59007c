"""The second of two stages begins: hand the counted shifts out, one day after another.

The result covers the demand as the counts do, but may break rules.
"""

import math

import numpy as np
from scipy.optimize import linear_sum_assignment

from solver.arrays import Floats, Ints
from solver.rosters.patterns import LONGEST_RUN, patterns_of
from solver.rosters.problem import OFF
from solver.rosters.task import Task

# What counts against a pairing: a breach, a request, and each shift that someone is ahead.
_BREACH, _REQUEST, _AHEAD = 100, 30, 3
_BARRED = 1e6
_UNEVEN_REST = 1e-7  # by the square of its minutes, which keeps starts near those of the day before
_LARGEST_GROUP = 150  # an assignment takes time by the cube of its size


def hand_out(task: Task, crews: list[Ints], starts: Ints) -> Ints:
    dealer, problem = _Dealer(task), task.problem
    for day in range(-problem.lead, 0):
        dealer.close(day)
    for day in range(problem.days):
        for crew, counts in zip(crews, starts[:, day], strict=True):
            shifts = np.append(np.repeat(np.arange(len(counts)), counts), np.full(len(crew), OFF))
            groups = math.ceil(len(crew) / _LARGEST_GROUP)
            for n in range(groups):
                dealer.deal(day, crew[n::groups], shifts[n : len(crew) : groups])
        dealer.close(day)
    return dealer.rows[:, problem.lead :]


class _Dealer:
    def __init__(self, task: Task) -> None:
        problem = task.problem
        self.task, self.problem, self.rules = task, problem, patterns_of(problem)
        self.rows = np.hstack([problem.past, np.full(problem.shape, OFF)])
        self.ended = np.full(len(self.rows), np.nan)
        self.run, self.hours = np.zeros((2, len(self.rows)))
        days = task.allowed[:, :, :OFF].any(axis=2).cumsum(axis=1)
        self.hours_due = problem.capacities[:, None] * days / np.maximum(days[:, -1:], 1)

    def deal(self, day: int, workers: Ints, shifts: Ints) -> None:
        prices = self.task.prices[workers, day][:, shifts] / self.problem.request_price
        costs = np.minimum(_REQUEST * prices, _BARRED)
        costs += self._strain(day, workers, shifts) * (shifts != OFF)
        self.rows[workers, self.problem.lead + day] = shifts[linear_sum_assignment(costs)[1]]

    def close(self, day: int) -> None:
        at = self.problem.lead + day
        shifts = self.rows[:, at]
        self.ended = np.where(shifts == OFF, self.ended, self.rules.ends[at, shifts])
        self.run = (self.run + 1) * (shifts != OFF)
        self.hours += self.problem.timetable.hours[at, shifts] * (day >= 0)

    def _strain(self, day: int, workers: Ints, shifts: Ints) -> Floats:
        """[worker, shift]"""
        rules, at = self.rules, self.problem.lead + day
        rests = rules.starts[at, shifts] - self.ended[workers, None]
        breaks_a_rule = rules.may_not_follow[self.rows[workers, at - 1]][:, shifts]
        breaks_a_rule |= rests < rules.rest[workers, None]
        breaks_a_rule |= (self.run >= rules.runs[:, LONGEST_RUN])[workers, None]
        ahead = (self.hours - self.hours_due[:, day])[workers, None] / self.problem.ordinary_hours
        strain = _BREACH * breaks_a_rule + _AHEAD * ahead + _UNEVEN_REST * np.nan_to_num(rests) ** 2
        return np.asarray(strain)
