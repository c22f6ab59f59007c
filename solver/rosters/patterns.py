"""The rules on the order of a worker's days, compiled. Each gives how far a row is from legal.

A row holds the history and then the period, and days are counted along it.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.compiled import helper, inlined
from solver.rosters.problem import OFF, Problem
from solver.rosters.rules import TOLERANCE, weekly_rests
from solver.rosters.terms import DAY

UNLIMITED = 10_000
LONGEST_RUN, SHORTEST_RUN, SHORTEST_TIME_OFF, MOST_NIGHTS = range(4)
_MINUTES_PER_BREACH = 600  # so that a rest that is nearly long enough counts for less


class Patterns(NamedTuple):
    lead: int
    reach: int  # the most days across which one day bears on another
    runs: Ints  # [worker, LONGEST_RUN and so on]
    rest: Floats  # by worker, in minutes
    starts: Floats  # [day, shift]
    ends: Floats
    is_night: Bools
    may_not_follow: Bools  # [shift, next day's shift]
    first_monday: int
    weekly_rest: Floats  # [worker, week], in minutes
    weekly_reach: int  # 0 without that rule


def patterns_of(problem: Problem) -> Patterns:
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
    rest = 60 * (np.array([each.min_rest_hours or 0 for each in problem.rules]) - TOLERANCE)
    weeks = (weekly_rests(problem, worker) for worker in range(len(problem.workers)))
    weekly = 60 * (np.array([[hours for _monday, hours in own] for own in weeks]) - TOLERANCE)
    shifts, table = problem.known_shifts, problem.timetable
    barred = np.array([[b.code in a.not_followed_by for b in shifts] for a in shifts])
    return Patterns(
        problem.lead,
        max(int(runs[runs < UNLIMITED].max()), math.ceil(rest.max() / DAY) + 1),
        runs,
        rest,
        table.starts,
        table.ends,
        table.is_night,
        np.pad(barred, (0, 1)),
        problem.lead + problem.weeks[0].start - 7,
        weekly,
        math.ceil(weekly.max() / DAY) + 2 if weekly.max() > 0 else 0,
    )


@inlined
def sequence_breach(rules: Patterns, rows: Ints, worker: int, first: int, last: int) -> float:
    """Of the rest and run rules. Each breach is counted on the day on which it becomes certain."""
    before = rows[worker, first - 1] if first else OFF
    day, nights = first - 1, 0
    while day >= 0 and day >= first - rules.reach and (rows[worker, day] == OFF) == (before == OFF):
        nights += nights == first - 1 - day and rules.is_night[day, rows[worker, day]]
        day -= 1
    run, has_begun = first - 1 - day, day >= 0
    worked = day if before == OFF else first - 1
    ended = rules.ends[worked, rows[worker, worked]] if worked >= 0 else np.nan
    breach = 0.0
    for day in range(first, last + 1):
        shift = rows[worker, day]
        if (shift == OFF) != (before == OFF):
            least = rules.runs[worker, SHORTEST_TIME_OFF if before == OFF else SHORTEST_RUN]
            breach += max(least - run, 0) * has_begun
            run, has_begun = 0, day > 0
        run += 1
        nights = nights + 1 if rules.is_night[day, shift] else 0
        if shift != OFF:
            breach += rules.may_not_follow[before, shift] + (run > rules.runs[worker, LONGEST_RUN])
            breach += nights > rules.runs[worker, MOST_NIGHTS]
            lacking = rules.rest[worker] - (rules.starts[day, shift] - ended)
            breach += 0.5 + lacking / _MINUTES_PER_BREACH if lacking > 0 else 0
            ended = rules.ends[day, shift]
        before = shift
    return breach


@helper
def row_breach(rules: Patterns, rows: Ints, worker: int) -> float:
    last = rows.shape[1] - 1
    breach = sequence_breach(rules, rows, worker, rules.lead, last)
    return breach + weekly_rest_breach(rules, rows, worker, rules.lead, last)


@helper
def weekly_rest_breach(rules: Patterns, rows: Ints, worker: int, first: int, last: int) -> float:
    """Of every week whose rest the days from `first` to `last` can change."""
    earliest = max((first - rules.weekly_reach - rules.first_monday) // 7, 0)
    latest = min(
        (last + rules.weekly_reach - rules.first_monday) // 7 + 1, len(rules.weekly_rest.T)
    )
    breach = 0.0
    for week in range(earliest, latest):
        monday, least = rules.first_monday + 7 * week, rules.weekly_rest[worker, week]
        if least > 0 and monday >= 0:
            lacking = least - _longest_rest(rules, rows, worker, monday)
            breach += 0.5 + lacking / DAY if lacking > 0 else 0
    return breach


@inlined
def _longest_rest(rules: Patterns, rows: Ints, worker: int, monday: int) -> float:
    """Infinite if one of the week's rests has no known end."""
    worked = monday
    while worked >= 0 and rows[worker, worked] == OFF:
        worked -= 1
    if worked < 0:
        return np.inf
    longest = 0.0
    for day in range(monday + 1, rows.shape[1]):
        if rows[worker, day] != OFF:
            rest = rules.starts[day, rows[worker, day]] - rules.ends[worked, rows[worker, worked]]
            longest, worked = np.inf if math.isnan(rest) else max(longest, rest), day
            if day >= monday + 6:
                return longest
    return np.inf
