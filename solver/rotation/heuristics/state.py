"""The arrays that the compiled search works on, and the terms of its cost function.

As in `Problem`, every array that is indexed by post has a last entry for `OFF`, so that time off
the posts needs no special case.
"""

import math
from typing import NamedTuple, cast

import numba
import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.compiled import F, RandomState, inlined
from solver.rotation.channels import WEEKLY_MEAN, Channels
from solver.rotation.incumbent import Incumbent
from solver.rotation.pins import shift_choices
from solver.rotation.plan import Rotation
from solver.rotation.problem import AWAY, OFF, Problem

VACANCY_COST = 1e15  # one more place covered outweighs any other change
STRICT_WEIGHT = 1e10  # for an overexposure that is not to be traded for anything but cover


def expanded(function: F) -> F:
    """A helper that Numba copies into its callers before it compiles them.

    Any other helper is also compiled on its own, with all that it calls. So this saves time on a
    short function that calls long ones, and loses time on a long one.
    """
    return cast(F, numba.njit(inline="always")(function))


class Instance(NamedTuple):
    """The problem as the kernels read it. No move changes it."""

    load_ratio: Floats  # [worker, post]
    allowed_days: Ints  # [worker, post]: the post is allowed on so many of the first days
    is_trainee: Bools  # [worker, post]; such cells are always pinned
    must_stay: Bools  # [worker, post]
    longest_stays: Ints  # [post]
    shared_ranges: Ints  # [post, post]
    places: Ints  # [day, shift, interval, post]
    movable: Ints  # [nth, worker and day]: where moves start
    rostered: Ints  # [worker, day]; `AWAY` throughout without a roster
    share: Floats  # [worker, day]: one interval's share of the week; 0 on a day away
    pinned: Bools  # [worker, day, interval], which includes the time after going home
    intervals_on_site: Ints  # [worker, day]
    shift_choices: Bools  # [worker, shift]
    former_posts: Ints  # [worker, day, interval], in the plan to stay close to
    former_shifts: Ints  # [worker, day]
    already_moved: Bools  # [worker]
    jsi_ceilings: Floats  # [worker, week]
    tolerated: Floats  # [worker, period]
    channels: Channels  # the measure's, and then those whose limit can be passed
    has_channels: bool
    has_weekly_channels: bool
    has_day_rules: bool  # whether a move has to look at a worker's whole day
    tries_cycles: bool  # whether ejection chains are also tried where no place is open

    @classmethod
    def of(cls, incumbent: Incumbent) -> "Instance":
        """Every array gets one type and layout, since any other would be compiled anew."""
        problem, pins = incumbent.problem, incumbent.pins
        former = incumbent.reference or pins
        rostered = (
            np.full(problem.shape[:2], AWAY) if problem.rostered is None else problem.rostered
        )
        channels, intervals = _channels_that_matter(problem), problem.shape[2]
        longest_stays = np.where(problem.rotates, problem.longest_stay, intervals)
        longest_stays[OFF] = intervals
        has_stay_rules = problem.longest_stay < intervals or not problem.rotates.all()
        return cls(
            np.ascontiguousarray(problem.load_ratio),
            np.ascontiguousarray(problem.allowed_days),
            np.ascontiguousarray(problem.is_trainee),
            np.ascontiguousarray(problem.must_stay),
            longest_stays.astype(np.int64),
            problem.shared_ranges.astype(np.int8, order="C"),
            problem.places.astype(np.int16, order="C"),
            worker_days(problem.present),
            rostered.astype(np.int64, order="C"),
            problem.interval_share,
            np.ascontiguousarray(pins.pinned | problem.gone_home),
            problem.on_site.sum(axis=2).astype(np.int64, order="C"),
            np.ascontiguousarray(shift_choices(problem, pins)),
            former.posts.astype(np.int16, order="C"),
            former.shifts.astype(np.int16, order="C"),
            incumbent.already_moved,
            np.ascontiguousarray(problem.jsi_ceilings),
            np.ascontiguousarray(problem.tolerated),
            channels,
            len(channels.ways) > 0,
            WEEKLY_MEAN in channels.ways,
            len(channels.ways) > 0 or has_stay_rules,
            problem.has_few_skills,
        )

    def with_limit(self, parts: int, limit: float) -> "Instance":
        """The same, with this limit on the measure, which has that many parts."""
        limits = self.channels.limits.copy()
        limits[:parts] = limit
        return self._replace(channels=self.channels.with_limits(limits))


def _channels_that_matter(problem: Problem) -> Channels:
    channels = problem.meter.channels.with_limits(problem.counted_limits)
    measure, can_be_passed = problem.exposure_measure, problem.can_be_passed
    is_measure = measure.channels if measure else np.zeros_like(can_be_passed)
    return channels.only(
        np.r_[np.flatnonzero(is_measure), np.flatnonzero(can_be_passed & ~is_measure)]
    )


def worker_days(chosen: Bools) -> Ints:
    """[nth, worker and day]: the marked entries of a [worker, day] array."""
    return np.argwhere(chosen).astype(np.int64, order="C")


class State(NamedTuple):
    """A legal plan in `posts` and `shifts`, its tallies, and scratch space.

    `recount` derives the tallies from the plan, and moves within a shift keep them up to date.
    """

    posts: Ints  # [worker, day, interval]
    shifts: Ints  # [worker]
    jsi: Floats  # [worker, week]
    exposures: Floats  # [worker, period, channel]; a week has the sum of its days
    over: Floats  # [worker, period]: the overexposure
    repeats: Ints  # [1]: of the whole plan, as of the last `recount`
    changes: Ints  # [worker]: cells changed, and one more for someone who is moved in any case
    crews: Ints  # [day, shift, nth]: the workers present
    crew_sizes: Ints  # [day, shift]
    vacancies: Ints  # [day, shift, interval, post]
    vacancy_counts: Ints  # [day, shift, interval]
    proposed_day: Ints  # [interval]: scratch space for the posts that a move would give
    chain_costs: Floats  # [nth in a crew]: scratch space for an ejection chain
    chain_links: Ints  # [nth in a crew]: likewise
    rng: RandomState

    @classmethod
    def of(cls, problem: Problem, instance: Instance, plan: Rotation, rng: RandomState) -> "State":
        """The tallies are empty until the first `recount`."""
        workers, days, intervals = problem.shape
        shifts = len(problem.shifts)
        # Someone who is away throughout still needs a valid shift to index by.
        any_shift = instance.shift_choices.argmax(axis=1)
        return cls(
            plan.posts.astype(np.int64, order="C"),
            np.where(problem.present.any(axis=1), plan.worker_shifts, any_shift).astype(np.int64),
            np.zeros((workers, len(problem.weeks))),
            np.zeros((*instance.tolerated.shape, len(instance.channels.ways))),
            np.zeros(instance.tolerated.shape),
            np.zeros(1, dtype=np.int64),
            np.zeros(workers, dtype=np.int64),
            np.zeros((days, shifts, workers), dtype=np.int64),
            np.zeros((days, shifts), dtype=np.int64),
            np.zeros((days, shifts, intervals, len(problem.posts) + 1), dtype=np.int16),
            np.zeros((days, shifts, intervals), dtype=np.int64),
            np.zeros(intervals, dtype=np.int64),
            np.zeros(workers),
            np.zeros(workers, dtype=np.int64),
            rng,
        )


class ExposurePenalty(NamedTuple):
    """The cost of each value of an `ExposureMeasure`. By default there is none."""

    thresholds: Floats = np.zeros((0, 0, 0))  # [worker, period, part]
    linear: float = 0.0  # for each unit
    quadratic: float = 0.0  # for the square of what is above the threshold
    target: float = math.inf
    step: float = 0.0  # for being above the target at all
    of_the_week: float = 0.0  # for the square of a daily measure's sum; not with changes of shift


class Weights(NamedTuple):
    """The temperature and the cost function, which a schedule changes as a round goes on."""

    temperature: float
    thresholds: Floats  # [worker, week]: the JSI from which the quadratic penalty applies
    repeat: float = 0.0
    change: float = 0.0  # for each cell that differs from the plan to stay close to
    person: float = 0.0  # for each worker who is moved at all
    load: float = 0.0  # for each unit of JSI
    excess: float = 0.0  # for each unit of JSI above the limit
    quadratic: float = 0.0  # for the square of the JSI above the worker's threshold
    linear_from: float = math.inf  # how far above the threshold the square becomes its tangent
    overexposure: float = STRICT_WEIGHT
    repeat_cutoff: float = math.inf  # a swap whose repeats cost more is refused at once
    exchange_heat: float = 1.0  # the factor on the temperature for a change of shift
    exposure: ExposurePenalty = ExposurePenalty()


@inlined
def jsi_penalty(weights: Weights, index: float, threshold: float, ceiling: float) -> float:
    """The cost of one worker's JSI in one week."""
    above = max(index - threshold, 0.0)
    curved = min(above, weights.linear_from)
    squared, excess = curved * (2 * above - curved), max(index - ceiling, 0.0)
    return weights.load * index + weights.quadratic * squared + weights.excess * excess


@inlined
def added_jsi_penalty(
    instance: Instance, state: State, weights: Weights, worker: int, day: int, ratios: float
) -> float:
    """The rise in cost if the load ratios of a worker's day add up to `ratios` more."""
    week = day // 7
    threshold, ceiling = weights.thresholds[worker, week], instance.jsi_ceilings[worker, week]
    before = state.jsi[worker, week]
    after = before + ratios * instance.share[worker, day]
    penalty = jsi_penalty(weights, after, threshold, ceiling)
    return penalty - jsi_penalty(weights, before, threshold, ceiling)


@inlined
def shift_of(instance: Instance, state: State, worker: int, day: int) -> int:
    rostered: int = instance.rostered[worker, day]
    own: int = state.shifts[worker]
    return own if rostered == AWAY else rostered


@inlined
def added_people(changes: int, added: int) -> int:
    """1 if a worker with that many changed cells is newly moved, and -1 if no longer moved."""
    return int(changes + added > 0) - int(changes > 0)


@inlined
def is_change(
    instance: Instance, shift: int, worker: int, day: int, interval: int, post: int
) -> int:
    """1 if this shift and post differ from the cell's in the plan to stay close to."""
    same_shift = shift == instance.former_shifts[worker, day]
    return 0 if same_shift and post == instance.former_posts[worker, day, interval] else 1


@inlined
def added_changes(
    instance: Instance, state: State, worker: int, day: int, interval: int, post: int
) -> int:
    shift, present = shift_of(instance, state, worker, day), state.posts[worker, day, interval]
    after = is_change(instance, shift, worker, day, interval, post)
    return after - is_change(instance, shift, worker, day, interval, present)
