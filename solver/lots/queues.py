"""Score one team's queue, or many that an edit could give it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.lots.problem import NO_FAMILY, Problem
from solver.lots.timing import before_each, changeovers_of, end_times

ON_TIME = 1e-6  # minutes of lateness that are put down to rounding


class Totals(NamedTuple):
    """Of a queue or a schedule, or the difference between two."""

    tardiness: float  # weighted
    repeats: float
    late_lots: float
    stretch_excess: float
    changeover: float


class Queue(NamedTuple):
    """One team's lots, and when it makes them by its own clock. The arrays are by position."""

    team: int
    lots: Ints
    minutes: Floats
    ends: Floats
    late: Floats  # in minutes; zero for a lot that is on time
    repeats: Bools  # whether each lot is of the same family as the one before
    tardiness: float  # weighted, of all its lots
    free_at: Floats  # when the lot before has ended, and the changeover starts
    changeovers: Floats  # the minutes before each lot
    stretch_excess: Floats  # the minutes of each lot that lie past the limit on a stretch

    @property
    def starts(self) -> Floats:
        return self.ends - self.minutes

    @property
    def waits(self) -> Floats:
        """The minutes from the end of each changeover until the lot is released."""
        waits = self.starts - self.free_at - self.changeovers
        return np.where(waits < ON_TIME, 0, waits)

    @property
    def totals(self) -> Totals:
        terms = self.repeats, self.late > 0, self.stretch_excess, self.changeovers
        return Totals(self.tardiness, *(float(each.sum()) for each in terms))


def score_queue(problem: Problem, team: int, queue: Sequence[int] | Ints) -> Queue:
    """Score one team's queue, whether or not it is legal."""
    lots, timing = np.array(queue, dtype=int), problem.timing
    ends, late, repeats = _by_position(problem, team, lots)
    return Queue(
        *(team, lots, timing.minutes[team, lots], ends, late, repeats),
        float(late @ problem.weights[lots]),
        before_each(ends, timing.ready[team]),
        changeovers_of(timing, team, lots),
        _stretch_excess(problem, team, lots, repeats),
    )


def queue_totals(problem: Problem, team: int, queues: Sequence[Sequence[int]]) -> Floats:
    """A row of `Totals` for each of several queues of one length.

    This is much faster than scoring them one by one.
    """
    lots = np.array(queues, dtype=int).T
    _ends, late, repeats = _by_position(problem, team, lots)
    terms = (
        *(late * problem.weights[lots], repeats, late > 0),
        _stretch_excess(problem, team, lots, repeats),
        changeovers_of(problem.timing, team, lots),
    )
    return np.column_stack([each.sum(axis=0) for each in terms])


def _by_position(problem: Problem, team: int, lots: Ints) -> tuple[Floats, Floats, Bools]:
    """The `ends`, `late` and `repeats` of a `Queue`, each in the shape of `lots`."""
    ends = end_times(problem.timing, team, lots)
    late = ends - problem.dues[team, lots]
    late[late < ON_TIME] = 0
    families = problem.families[lots]
    previous = before_each(families, problem.last_families[team])
    return ends, late, (families == previous) & (families != NO_FAMILY)


def _stretch_excess(problem: Problem, team: int, lots: Ints, repeats: Bools) -> Floats:
    """The first lot of a stretch has none, since a lot is never split."""
    if math.isinf(problem.longest_stretch):
        return np.zeros(lots.shape)
    minutes, earlier = problem.timing.minutes[team, lots], problem.first_stretches[team]
    worked, goes_on = minutes.cumsum(axis=0), repeats.copy()
    goes_on[:1] |= team in problem.started.values()
    began = np.maximum.accumulate(np.where(goes_on, -earlier, worked - minutes), axis=0)
    excess = np.minimum(worked - began - problem.longest_stretch, minutes)
    return np.where(repeats & (excess >= ON_TIME), excess, 0)
