"""Demand, cut into periods within which neither it nor the cover can change."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.rosters.terms import DAY

if TYPE_CHECKING:
    from solver.rosters.problem import Problem

UNDER_WEIGHT, OVER_WEIGHT = 100.0, 1.0
_NOON = DAY // 2


@dataclass(frozen=True)
class Demand:
    """For a shift, or else from `start` to `end`. With no date it is part of the weekly pattern."""

    people: int
    day: date | None = None
    weekdays: frozenset[int] = frozenset(range(7))
    shift: str | None = None
    start: int = 0
    end: int = DAY  # after the same midnight as `start`, so it may be more than a day
    skill: str | None = None
    under_weight: float = UNDER_WEIGHT  # for each person: a shift, or else an hour
    over_weight: float = OVER_WEIGHT


@dataclass(frozen=True)
class Periods:
    """If all demand is for shifts, a period is one shift of one day. Otherwise it is a stretch
    of the clock. Either way, a shift covers the periods from `first` up to `stop`.
    """

    are_shifts: bool
    first: Ints  # [day with the lead, known shift or day off]
    stop: Ints
    starts: Ints  # minutes on the wall clock since the start date
    ends: Ints
    hours: Floats  # real ones
    need: Ints  # people, the skilled among them
    skills: tuple[str, ...]
    skill_need: Ints  # [period, skill]
    # What the objective counts for one person too few, too few with a skill, and too many.
    under: Floats
    unskilled: Floats
    over: Floats


class _Stretch(NamedTuple):
    day: int
    start: int
    end: int
    demand: Demand


def periods_of(problem: Problem) -> Periods:
    are_shifts = all(each.shift for each in problem.demand)
    stretches = list(_stretches(problem, are_shifts))
    first, stop, starts, ends = (_shifts if are_shifts else _slices)(problem, stretches)
    elapsed, lead = problem.timetable.elapsed[problem.lead * DAY :], problem.lead
    is_timed = np.resize([shift.start is not None for shift in problem.shifts], len(starts))
    hours = np.where(is_timed, elapsed[ends] - elapsed[starts], ends - starts) / 60

    skills = tuple(sorted({each.demand.skill for each in stretches if each.demand.skill}))
    need = np.zeros((len(starts), len(skills) + 1), dtype=int)
    under, unskilled, over = np.zeros((3, len(starts)))
    for day, start, end, demand in stretches:
        if are_shifts:
            cell = lead + day, problem.shift_index[str(demand.shift)]
            at, share = slice(first[cell], stop[cell]), np.ones(1)
        else:
            at = slice(*np.searchsorted(starts, [start, end]))
            share = hours[at] / ((end - start) / 60 if demand.shift else 1)
        need[at, skills.index(demand.skill) if demand.skill else -1] += demand.people
        weights = unskilled if demand.skill else under
        weights[at] = np.maximum(weights[at], demand.under_weight * share)
        over[at] = np.maximum(over[at], demand.over_weight * share)
    if not problem.by_penalty:
        under, unskilled, over = hours, hours, np.zeros_like(hours)
    skill_need = need[:, :-1]
    total = np.maximum(need[:, -1], skill_need.sum(axis=1))
    weights_of_each = under, np.maximum(under, unskilled), over
    return Periods(
        are_shifts, first, stop, starts, ends, hours, total, skills, skill_need, *weights_of_each
    )


def _stretches(problem: Problem, are_shifts: bool) -> Iterator[_Stretch]:
    """Each row on each day that it applies to."""
    dated = defaultdict[date | None, list[Demand]](list)
    for each in problem.demand:
        dated[each.day].append(each)
    # Where the last roster's pattern ended at midnight, this one takes over.
    continues = problem.lead > 0 and problem.has_free_starts and not are_shifts
    for day in range(-continues, problem.days):
        when = problem.date_of(day)
        pattern = [each for each in dated[None] if when.weekday() in each.weekdays]
        for each in dated[when] or pattern:
            start, end = (day * DAY + minute for minute in _times(problem, each))
            end = end if each.day or each.shift else min(end, problem.days * DAY)
            if end > 0:
                yield _Stretch(day, max(start, 0), end, each)
    # A date that has demand beyond its morning belongs to the next roster.
    after = dated[problem.date_of(problem.days)]
    if all(not each.shift and each.end <= _NOON for each in after):
        midnight = problem.days * DAY
        yield from (_Stretch(problem.days, midnight + d.start, midnight + d.end, d) for d in after)


def _times(problem: Problem, demand: Demand) -> tuple[int, int]:
    if demand.shift is None:
        return demand.start, demand.end
    shift = problem.shifts[problem.shift_index[demand.shift]]
    return shift.start or 0, (shift.start or 0) + shift.minutes


def _wall_times(problem: Problem) -> tuple[Ints, Ints]:
    days = np.arange(-problem.lead, problem.days)[:, None]
    starts = DAY * days + np.array([shift.start or 0 for shift in problem.known_shifts])
    return starts, starts + np.array([shift.minutes for shift in problem.known_shifts])


def _shifts(problem: Problem, stretches: Sequence[_Stretch]) -> tuple[Ints, Ints, Ints, Ints]:
    starts, ends = _wall_times(problem)
    planned = np.s_[problem.lead :, : len(problem.shifts)]
    first, stop = np.zeros((2, len(starts), starts.shape[1] + 1), dtype=int)
    first[planned] = np.arange(starts[planned].size).reshape(problem.days, -1)
    stop[planned] = first[planned] + 1
    return first, stop, starts[planned].ravel(), ends[planned].ravel()


def _slices(problem: Problem, stretches: Sequence[_Stretch]) -> tuple[Ints, Ints, Ints, Ints]:
    starts, ends = (np.maximum(each, 0) for each in _wall_times(problem))
    bounds = [minute for each in stretches for minute in (each.start, each.end)]
    midnights = DAY * np.arange(problem.days + 1)
    cuts = np.unique(np.concatenate([starts.ravel(), ends.ravel(), bounds, midnights])).astype(int)
    first, stop = (np.pad(np.searchsorted(cuts, each), ((0, 0), (0, 1))) for each in (starts, ends))
    return first, stop, cuts[:-1], cuts[1:]
