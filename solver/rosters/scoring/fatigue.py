"""Advice on fatigue. It is counted and shown, and is neither a rule nor a part of the objective.

It follows the guidance of Germany's Federal Institute for Occupational Safety and Health (BAuA):
few nights in a row, 48 hours off after them, and turns that go forwards.
"""

import numpy as np

from solver.arrays import Bools, Ints
from solver.rosters.problem import OFF, Problem
from solver.rosters.rules import TOLERANCE
from solver.rosters.scoring.fairness import start_changes

MOST_NIGHTS = 3
REST_AFTER_NIGHTS_HOURS = 48
# A start that is earlier by fewer hours is no turn. One that is earlier by more has gone forwards
# round the clock, as from a night to a morning.
_BACKWARD_HOURS = 3, 12


def fatigue(problem: Problem, with_history: Ints) -> dict[str, Bools]:
    """By the name of its metric, [worker, day]: the days on which each piece of advice is missed.

    A run of nights counts once, on the first that is too many. Without clock times, only single
    days off can be told.
    """
    marks = {"single_days_off": _single_days_off(with_history != OFF)}
    if problem.has_clock_times:
        marks = _by_the_clock(problem, with_history) | marks
    return {name: each[:, problem.lead :] for name, each in marks.items()}


def _single_days_off(works: Bools) -> Bools:
    marks = np.zeros_like(works)
    marks[:, 1:-1] = works[:, :-2] & ~works[:, 1:-1] & works[:, 2:]
    return marks


def _by_the_clock(problem: Problem, rows: Ints) -> dict[str, Bools]:
    table, days = problem.timetable, np.arange(rows.shape[1])
    is_night = table.is_night[days, rows]
    nights_running = days - np.maximum.accumulate(np.where(is_night, -1, days), axis=1)
    # For each day, the last one before it that has a shift. Before the first shift it is a day off.
    latest = np.maximum.accumulate(np.where(rows == OFF, 0, days), axis=1)
    last_day = np.pad(latest[:, :-1], ((0, 0), (1, 0)))
    last_shift = np.take_along_axis(rows, last_day, axis=1)
    last_shift[:, 0] = OFF
    rest = (table.starts[days, rows] - table.ends[last_day, last_shift]) / 60
    ends_nights = table.is_night[last_day, last_shift] & (nights_running < 2)
    earlier_by = -start_changes(problem)[last_shift, rows]
    return {
        "long_night_runs": nights_running == MOST_NIGHTS + 1,
        "backward_turns": (earlier_by >= _BACKWARD_HOURS[0]) & (earlier_by < _BACKWARD_HOURS[1]),
        "short_rests_after_nights": ends_nights & (rest < REST_AFTER_NIGHTS_HOURS - TOLERANCE),
    }
