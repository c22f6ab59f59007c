"""What tells equal rosters apart: even shares, and starts that are steady or move forward."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints
from solver.rosters.problem import OFF, Problem
from solver.rosters.scoring.balances import balances_of

# For a start that differs from the day before's, and for each hour of the difference. Evening
# out one night between two people is worth 2 or more, so even shares come first.
_LATER = 0.04, 0.01
_EARLIER = 0.08, 0.03
_LEAST_SHARE = 0.1  # of full time, so that nobody's weight is more than 10


@dataclass(frozen=True)
class Totals:
    """What each worker works in the period."""

    shifts: Ints
    hours: Floats
    nights: Ints
    weekends: Ints

    @classmethod
    def of(cls, problem: Problem, shifts: Ints) -> "Totals":
        cells, works = (problem.lead + np.arange(problem.days), shifts), shifts != OFF
        weekends = (works[:, days].any(axis=1) for days in problem.weekends)
        return cls(
            works.sum(axis=1),
            problem.timetable.hours[cells].sum(axis=1),
            problem.timetable.is_night[cells].sum(axis=1),
            sum(weekends, np.zeros(len(shifts), dtype=int)),
        )


def share_weights(problem: Problem) -> Floats:
    """[worker]: the weight of their squared totals. It is 1 on full time, and 2 on half time."""
    capacities = problem.capacities
    return np.asarray(1 / np.maximum(capacities / max(capacities.max(), 1), _LEAST_SHARE))


def start_changes(problem: Problem) -> Floats:
    """[shift, next day's shift]: by how many hours the start moves; 0 next to a day off."""
    starts = [np.nan if shift.start is None else shift.start / 60 for shift in problem.known_shifts]
    hours = np.array([*starts, np.nan])
    return np.asarray(np.nan_to_num(hours[None, :] - hours[:, None]))


def start_change_costs(problem: Problem) -> Floats:
    """[shift, next day's shift]: what the change of start counts for."""
    hours = start_changes(problem)
    later, earlier = (once + hourly * np.abs(hours) for once, hourly in (_LATER, _EARLIER))
    return np.asarray(later * (hours > 0) + earlier * (hours < 0))


def day_pairs(problem: Problem, with_history: Ints) -> tuple[Ints, Ints]:
    """Each day's shift and the next, wherever the later day is in the period."""
    days = with_history[:, max(problem.lead - 1, 0) :]
    return days[:, :-1], days[:, 1:]


def unevenness(problem: Problem, totals: Totals, with_history: Ints) -> float:
    """The objective's last level. A sum of squares is least when the shares are even."""
    shares = totals.weekends, totals.hours / problem.ordinary_hours, totals.nights
    squares = (np.add(shares, balances_of(problem)) ** 2).sum(axis=0)
    changes_of_start = start_change_costs(problem)[day_pairs(problem, with_history)].sum()
    return float(squares @ share_weights(problem) + changes_of_start)
