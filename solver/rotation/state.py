"""The arrays that the compiled search works on, and what a plan costs in its eyes."""

import math
from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.compiled import Dice, helper, inlined, kernel
from solver.rotation.plan import Rotation
from solver.rotation.problem import OFF, Problem
from solver.rotation.rules import shift_choices

# One more place covered outweighs any other change.
VACANCY_COST = 1e12


class Plant(NamedTuple):
    """What no move changes."""

    load_ratio: Floats  # [worker, post]
    allowed: Bools  # [worker, post]
    shared_ranges: Ints  # [post, post]
    need: Ints  # [day, shift, post]
    share: Floats  # [worker, day]; 0 on a day away
    pinned: Bools  # [worker, day, interval]
    shift_choices: Bools  # [worker, shift]
    former_posts: Ints  # [worker, day, interval], in the plan to stay close to
    former_shifts: Ints  # [worker, day]
    longest_stay: int
    jsi_limit: float

    @classmethod
    def of(cls, problem: Problem, pins: Rotation, reference: Rotation | None) -> "Plant":
        former = reference or pins
        return cls(
            np.ascontiguousarray(problem.load_ratio),
            np.ascontiguousarray(problem.allowed),
            problem.shared_ranges.astype(np.int8, order="C"),
            problem.need,
            problem.interval_share,
            np.ascontiguousarray(pins.pinned),
            np.ascontiguousarray(shift_choices(problem, pins)),
            former.posts.astype(np.int16, order="C"),
            former.shifts.astype(np.int16, order="C"),
            problem.longest_stay,
            float(problem.settings.jsi_limit),
        )


class State(NamedTuple):
    """A legal plan, in `posts` and `shifts`, and tallies that `recount` derives from it."""

    posts: Ints  # [worker, day, interval]
    shifts: Ints  # [worker]
    jsi: Floats  # [worker, week]
    crews: Ints  # [day, shift, nth]: the workers present
    crew_sizes: Ints  # [day, shift]
    vacancies: Ints  # [day, shift, interval, post]
    vacancy_counts: Ints  # [day, shift, interval]
    dice: Dice

    @classmethod
    def of(cls, problem: Problem, plant: Plant, plan: Rotation, dice: Dice) -> "State":
        workers, days, intervals = problem.shape
        shifts = len(problem.shifts)
        # Someone who is away throughout still needs a valid shift to index by.
        any_shift = plant.shift_choices.argmax(axis=1)
        state = cls(
            plan.posts.astype(np.int64, order="C"),
            np.where(problem.present.any(axis=1), plan.worker_shifts, any_shift).astype(np.int64),
            np.zeros((workers, len(problem.weeks))),
            np.zeros((days, shifts, workers), dtype=np.int64),
            np.zeros((days, shifts), dtype=np.int64),
            np.zeros((days, shifts, intervals, len(problem.posts) + 1), dtype=np.int16),
            np.zeros((days, shifts, intervals), dtype=np.int64),
            dice,
        )
        recount(plant, state)
        return state


class Prices(NamedTuple):
    """The cost function, which the `schedules` move as a round goes on."""

    temperature: float
    thresholds: Floats  # [worker, week]
    repeat: float = 0.0
    change: float = 0.0
    load: float = 0.0  # for each unit of JSI
    excess: float = 0.0  # for each unit of JSI above the limit
    stiffness: float = 0.0  # for the square of the JSI above the worker's threshold
    curve: float = math.inf  # how far above the threshold the square turns into a straight line
    dearest: float = math.inf  # a swap whose repeats cost this much is not looked at more closely


@inlined
def strain(plant: Plant, prices: Prices, worker: int, week: int, index: float) -> float:
    """The cost of one worker having this JSI in one week."""
    above: float = max(index - prices.thresholds[worker, week], 0.0)
    curved = min(above, prices.curve)
    excess = max(index - plant.jsi_limit, 0.0)
    squared = curved * (2 * above - curved)
    return prices.load * index + prices.stiffness * squared + prices.excess * excess


@inlined
def added_strain(
    plant: Plant, state: State, prices: Prices, worker: int, day: int, ratios: float
) -> float:
    """The rise in cost if the load ratios of a worker's day add up to `ratios` more."""
    week = day // 7
    before = state.jsi[worker, week]
    after = before + ratios * plant.share[worker, day]
    return strain(plant, prices, worker, week, after) - strain(plant, prices, worker, week, before)


@inlined
def is_change(plant: Plant, state: State, worker: int, day: int, interval: int, post: int) -> int:
    same_shift = state.shifts[worker] == plant.former_shifts[worker, day]
    return 0 if same_shift and post == plant.former_posts[worker, day, interval] else 1


@kernel
def recount(plant: Plant, state: State) -> tuple[int, int, int]:
    """Rebuild the tallies from the plan. Returns its vacancies, repeats and changes."""
    workers, days, intervals = state.posts.shape
    vacancies = _empty_the_posts(plant, state)
    repeats = changes = 0
    for worker in range(workers):
        shift = state.shifts[worker]
        for day in range(days):
            if day % 7 == 0:
                state.jsi[worker, day // 7] = 0.0
            share = plant.share[worker, day]
            if share == 0:
                continue
            state.crews[day, shift, state.crew_sizes[day, shift]] = worker
            state.crew_sizes[day, shift] += 1
            previous = OFF
            for interval in range(intervals):
                post = state.posts[worker, day, interval]
                state.jsi[worker, day // 7] += share * plant.load_ratio[worker, post]
                repeats += plant.shared_ranges[previous, post]
                changes += is_change(plant, state, worker, day, interval, post)
                if post != OFF:
                    state.vacancies[day, shift, interval, post] -= 1
                    state.vacancy_counts[day, shift, interval] -= 1
                    vacancies -= 1
                previous = post
    return vacancies, repeats, changes


@helper
def _empty_the_posts(plant: Plant, state: State) -> int:
    days, shifts, intervals, posts = state.vacancies.shape
    total = 0
    for day in range(days):
        for shift in range(shifts):
            state.crew_sizes[day, shift] = 0
            for interval in range(intervals):
                count = 0
                for post in range(posts):
                    state.vacancies[day, shift, interval, post] = plant.need[day, shift, post]
                    count += plant.need[day, shift, post]
                state.vacancy_counts[day, shift, interval] = count
                total += count
    return total
