"""The no-rotation baseline: the best plan in which everyone keeps one post throughout.

It is a bottleneck assignment of workers to places, solved by the threshold method: bisect on a
ceiling for the JSI, and solve a linear assignment problem among the pairs under each ceiling. See
Burkard, Dell'Amico and Martello, Assignment Problems (2009), chapter 6.
"""

import math
from bisect import bisect_left
from itertools import takewhile
from threading import Event

import numpy as np
from scipy.optimize import linear_sum_assignment

from solver.arrays import Floats, Ints
from solver.budget import Budget
from solver.rotation.heuristics.construction import assign_shifts
from solver.rotation.plan import Rotation
from solver.rotation.problem import OFF, Problem

# The sum of JSI is lowered within groups of this many. Larger ones come closer to the least sum,
# but take time by the cube of their size.
_LARGEST_GROUP = 400


def fixed_posts(problem: Problem, budget: Budget | None = None) -> Rotation:
    """The plan with the most cover, then the least highest JSI, then the least sum of JSI.

    Nobody stands in for an absent colleague. Pins and the limit on intervals in a row do not
    apply, since the point is to show the plant without any rotation.
    The budget's time limit does not apply either, but a stop cuts it short with a poor plan.
    """
    stop = budget.stop if budget else Event()
    if problem.rostered is not None:
        return _fixed_within_a_roster(problem, stop)
    most = np.minimum(problem.need.max(axis=0), len(problem.workers))
    places = [(s, p, nth) for s, p in np.argwhere(most).tolist() for nth in range(most[s, p])]
    shift_of, post_of, nth = np.array(places, dtype=int).reshape(-1, 3).T
    is_open = problem.need[:, shift_of, post_of] > nth  # [day, place]

    valid_days = problem.allowed_days[:, post_of] * problem.may_work[:, shift_of]
    able, days_covered = valid_days > 0, np.zeros(valid_days.shape)
    for days in np.flatnonzero(np.bincount(valid_days.ravel())).tolist():
        days_covered += (problem.present[:, :days].astype(float) @ is_open[:days]) * (
            valid_days == days
        )
    day_share = problem.interval_share * problem.shape[2]
    weekly = np.array([day_share[:, week] @ is_open[week] for week in problem.weeks])
    indices = weekly * problem.load_ratio[:, post_of]  # [week, worker, place]
    highest, total = indices.max(axis=0), indices.sum(axis=0)
    tie_break = total / (total.max(initial=0) * len(problem.workers) + 1)

    def cover(ceiling: float) -> float:
        if stop.is_set():
            return 0.0
        gains = days_covered * (highest <= ceiling)
        return float(gains[linear_sum_assignment(gains, maximize=True)].sum())

    ceilings = np.unique(np.append(highest[able], 0.0))
    lowest = ceilings[bisect_left(ceilings, cover(np.inf), hi=len(ceilings) - 1, key=cover)]
    gains = days_covered * (highest <= lowest)
    workers, taken = _best_pairs(gains, (gains - tie_break) * (gains > 0), stop)

    empty = Rotation.empty(problem)
    shifts = assign_shifts(problem, empty)
    shifts[workers] = shift_of[taken]
    on_post = problem.present[workers] & is_open[:, taken].T
    on_post &= np.arange(problem.settings.days) < valid_days[workers, taken, None]
    empty.posts[workers] = np.where(on_post, post_of[taken, None], OFF)[:, :, None]
    empty.posts[problem.gone_home] = OFF
    return Rotation.on_shifts(problem, shifts, empty.posts, empty.pinned)


def _fixed_within_a_roster(problem: Problem, stop: Event) -> Rotation:
    """Crews change daily, so people keep a post for a shift, and go back to it where they can."""
    empty = Rotation.empty(problem)
    plan = Rotation.on_shifts(problem, empty.worker_shifts, empty.posts, empty.pinned)
    last_post = np.full(len(problem.workers), OFF)
    for day, shift in np.ndindex(problem.need.shape[:2]):
        if stop.is_set():
            break
        crew, need = np.flatnonzero(plan.shifts[:, day] == shift), problem.need[day, shift]
        places = np.repeat(np.arange(len(need)), np.minimum(need, len(crew)))
        squares = problem.load_ratio[crew[:, None], places] ** 2
        tie_break = squares / (squares.sum() + 1)
        gains = 2 * len(crew) + (last_post[crew, None] == places) - tie_break
        gains *= problem.allowed_days[crew[:, None], places] > day
        rows, columns = _best_pairs(np.ceil(gains), gains, stop)
        workers, posts = crew[rows], places[columns]
        plan.posts[workers, day], last_post[workers] = posts[:, None], posts
    plan.posts[problem.gone_home] = OFF
    return plan


def _best_pairs(whole: Floats, gains: Floats, stop: Event) -> tuple[Ints, Ints]:
    """The rows and columns of an assignment, without the pairs that gain nothing.

    `gains` are the `whole` numbers less a tie-break. The sum of the whole numbers is the greatest
    possible, and so is that of the gains unless the matrix is larger than one group.
    """
    size = max(gains.shape)
    square = ((0, size - gains.shape[0]), (0, size - gains.shape[1]))
    gains, groups, columns = (
        np.pad(gains, square),
        math.ceil(size / _LARGEST_GROUP),
        np.arange(size),
    )
    if groups > 1 and not stop.is_set():
        columns = linear_sum_assignment(np.pad(whole, square), maximize=True)[1]
    for group in takewhile(lambda _group: not stop.is_set(), range(groups)):
        rows = np.arange(group, size, groups)
        order = linear_sum_assignment(gains[np.ix_(rows, columns[rows])], maximize=True)[1]
        columns[rows] = columns[rows][order]
    rows = np.flatnonzero(gains[np.arange(size), columns] > 0)
    return rows, columns[rows]
