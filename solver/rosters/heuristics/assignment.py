"""Assign counted shifts to workers, by one linear assignment problem for each day in turn.

A pairing costs its price, a penalty if it breaks a rule given the days before, and a little for
each shift by which the worker is ahead of their contract. The roster covers the demand as the
counts do, but may break rules.

Source: Kuhn (1955), "The Hungarian method for the assignment problem".
"""

import math

import numpy as np
from scipy.optimize import linear_sum_assignment

from solver.arrays import Floats, Ints
from solver.budget import Budget
from solver.rosters.formulation.sequences import (
    LONGEST_RUN,
    MOST_NIGHTS,
    SHORTEST_RUN,
    SHORTEST_TIME_OFF,
)
from solver.rosters.formulation.task import Task
from solver.rosters.problem import OFF

# The costs of a pairing: a breach outweighs a request, and a request ten shifts of being ahead.
_BREACH, _REQUEST, _AHEAD = 100, 30, 3
_BARRED = 1e6
_UNEVEN_REST = 1e-7  # by the square of its minutes, which keeps starts near those of the day before
_LARGEST_PART = 150  # of a group; larger ones pair better, but take time by the cube of their size


def assign_shifts(task: Task, groups: list[Ints], starts: Ints, budget: Budget) -> Ints | None:
    """A roster in which each group has the numbers of `starts`, which is [group, day, shift].

    Returns None after a stop.
    """
    roster, problem = _PartialRoster(task), task.problem
    for day in range(-problem.lead, 0):
        roster.close(day)
    for day in range(problem.days):
        if budget.stop.is_set():
            return None
        for group, counts in zip(groups, starts[:, day], strict=True):
            shifts = np.append(np.repeat(np.arange(len(counts)), counts), np.full(len(group), OFF))
            parts = math.ceil(len(group) / _LARGEST_PART)
            for n in range(parts):
                roster.assign(day, group[n::parts], shifts[n : len(group) : parts])
        roster.close(day)
    return roster.rows[:, problem.lead :]


class _PartialRoster:
    """The days assigned so far, with each worker's last end, present runs and totals."""

    def __init__(self, task: Task) -> None:
        problem = task.problem
        self.task, self.problem, self.rules = task, problem, task.sequence_rules
        self.rows = np.hstack([problem.past, np.full(problem.shape, OFF)])
        self.ended = np.full(len(self.rows), np.nan)
        self.days_on, self.nights, self.hours = np.zeros((3, len(self.rows)))
        self.days_off = np.full(len(self.rows), np.inf)
        # The last column takes the entries that end a list of the quota table.
        self.room = np.pad(task.quota_table.most, ((0, 0), (0, 1)), constant_values=np.inf)
        days = task.allowed[:, :, :OFF].any(axis=2).cumsum(axis=1)
        self.hours_due = problem.capacities[:, None] * days / np.maximum(days[:, -1:], 1)

    def assign(self, day: int, workers: Ints, shifts: Ints) -> None:
        """Give each of the workers one of the shifts, of which some may be days off."""
        different, positions = np.unique(shifts, return_inverse=True)
        prices = self.task.prices[workers, day][:, different] / self.problem.request_price
        costs = np.minimum(_REQUEST * prices, _BARRED)
        cuts_a_run = (self.days_on > 0) & (self.days_on < self.rules.runs[:, SHORTEST_RUN])
        of_a_day_off = _BREACH * cuts_a_run[workers, None]
        costs += np.where(different == OFF, of_a_day_off, self._of_working(day, workers, different))
        chosen = linear_sum_assignment(costs[:, positions])[1]
        self.rows[workers, self.problem.lead + day] = shifts[chosen]

    def close(self, day: int) -> None:
        """Bring the ends, runs and totals up to the end of a day."""
        at, everyone = self.problem.lead + day, np.arange(len(self.rows))[:, None]
        shifts, limits = self.rows[:, at], self.task.quota_table
        entries = self._entry_lists(at), at, shifts
        self.room[everyone, limits.quota[entries]] -= limits.amount[entries]
        self.ended = np.where(shifts == OFF, self.ended, self.rules.ends[at, shifts])
        self.days_on = (self.days_on + 1) * (shifts != OFF)
        self.days_off = np.where(shifts == OFF, self.days_off + 1, 0)
        self.nights = (self.nights + 1) * self.rules.is_night[at, shifts]
        self.hours += self.problem.timetable.hours[at, shifts] * (day >= 0)

    def _entry_lists(self, at: int) -> Ints:
        """[worker]: which of the quota table's lists applies on that day of the rows."""
        return np.where(self.task.quota_table.is_joined[at] & (self.rows[:, at - 1] != OFF), 1, 0)

    def _of_working(self, day: int, workers: Ints, shifts: Ints) -> Floats:
        """[worker, shift]: the cost of taking it, beside its price."""
        rules, limits, at = self.rules, self.task.quota_table, self.problem.lead + day
        rests, runs = rules.starts[at, shifts] - self.ended[workers, None], rules.runs.T
        must_rest = (self.days_on >= runs[LONGEST_RUN]) | (
            (self.days_off > 0) & (self.days_off < runs[SHORTEST_TIME_OFF])
        )
        entries = self._entry_lists(at)[workers, None], at, shifts
        room = self.room[workers[:, None, None], limits.quota[entries]]
        breaks_a_rule = (
            must_rest[workers, None]
            | rules.may_not_follow[self.rows[workers, at - 1]][:, shifts]
            | (rests < rules.rest[workers, None])
            | (rules.is_night[at, shifts] & (self.nights >= runs[MOST_NIGHTS])[workers, None])
            | (limits.amount[entries] > room).any(axis=2)
        )
        ahead = (self.hours - self.hours_due[:, day])[workers, None] / self.problem.ordinary_hours
        cost = _BREACH * breaks_a_rule + _AHEAD * ahead + _UNEVEN_REST * np.nan_to_num(rests) ** 2
        return np.asarray(cost)
