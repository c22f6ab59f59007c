"""The rules on the order of a worker's days, as arrays: runs, rests and what may follow what.

Days here count along a row that begins with the history, so the period starts at `lead`.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.rosters.problem import Problem
from solver.rosters.rules import TOLERANCE, weekly_rests
from solver.rosters.terms import DAY

UNLIMITED = 10_000  # days
LONGEST_RUN, SHORTEST_RUN, SHORTEST_TIME_OFF, MOST_NIGHTS = range(4)  # the columns of `runs`


class SequenceRules(NamedTuple):
    lead: int
    reach: int  # the most days across which one day bears on another
    runs: Ints  # [worker, LONGEST_RUN and so on]
    rest: Floats  # by worker: the least between two shifts, in minutes
    starts: Floats  # [day, shift], from the timetable
    ends: Floats
    is_night: Bools
    may_not_follow: Bools  # [shift, next day's shift]
    first_monday: int  # of the week before the period's first
    weekly_rest: Floats  # [worker, week], in minutes
    weekly_reach: int  # like `reach`, for the weekly rest; 0 without that rule
    rest_after_nights: Floats  # like `rest`, where a run of nights ends
    day_off_rest: Floats  # and where there are days off between the two shifts


def sequence_rules_of(problem: Problem) -> SequenceRules:
    runs = np.array(
        [
            [
                UNLIMITED if each.max_consecutive_days is None else each.max_consecutive_days,
                each.min_consecutive_days or 1,
                each.min_consecutive_days_off or 1,
                UNLIMITED if each.max_consecutive_nights is None else each.max_consecutive_nights,
            ]
            for each in problem.rules
        ]
    )
    hours = [
        (each.min_rest_hours or 0, each.rest_after_nights_hours or 0, each.day_off_rest_hours or 0)
        for each in problem.rules
    ]
    # Each of the special rests is at least the ordinary one, so that only the longest need be kept.
    rests = 60 * (np.maximum(hours, np.array(hours)[:, :1]) - TOLERANCE)
    rest, rest_after_nights, day_off_rest = rests.T.copy()
    weeks = (weekly_rests(problem, worker) for worker in range(len(problem.workers)))
    weekly = 60 * (np.array([[hours for _monday, hours in own] for own in weeks]) - TOLERANCE)
    shifts, table = problem.known_shifts, problem.timetable
    barred = np.array([[b.code in a.not_followed_by for b in shifts] for a in shifts])
    return SequenceRules(
        problem.lead,
        max(int(runs[runs < UNLIMITED].max()), math.ceil(rests.max() / DAY) + 1),
        runs,
        rest,
        table.starts,
        table.ends,
        table.is_night,
        np.pad(barred, (0, 1)),
        problem.lead + problem.weeks[0].start - 7,
        weekly,
        math.ceil(weekly.max() / DAY) + 2 if weekly.max() > 0 else 0,
        rest_after_nights,
        day_off_rest,
    )
