"""Construction by successive assignments: first the shifts, then the posts, interval by interval.

Each interval of a crew is a linear assignment problem. It covers all the places that it can, with
the fewest repeats, and sends heavy posts to those who have had least. Solving the intervals again,
each with all the others fixed, is a block coordinate descent that needs no compiled code.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import product, takewhile

import numpy as np
from scipy.optimize import linear_sum_assignment

from ergonomics.method import Way
from solver.arrays import Bools, Floats, Ints
from solver.budget import Budget
from solver.rotation.channels import day_value, overexposure
from solver.rotation.incumbent import Incumbent
from solver.rotation.pins import legal_pins, shift_choices
from solver.rotation.plan import Rotation
from solver.rotation.problem import AWAY, OFF, Problem

# What an assignment gains, in repeats. Each outweighs everything below it.
_COVER_GAIN = 1e7
_KEEP_GAIN = 1e2
_OVEREXPOSURE_COST, _SLIGHT_OVEREXPOSURE = 50, 0.1  # the most, and the amount that costs half of it
_LOAD_COST = 1e-3
# Larger groups pair people and posts better, but take time by the cube of their size. Where groups
# leave a place open, the whole crew is solved at once, so they never cost cover.
_LARGEST_GROUP = 120
_GRACE_SECONDS = 0.5  # in which a plan is finished in spite of a stop


def assign_shifts(problem: Problem, pins: Rotation, keeping: Rotation | None = None) -> Ints:
    """[worker]: shifts filled at an even pace from the strongest down, so each gets a mix."""
    choices = shift_choices(problem, pins)
    if keeping is not None:
        kept = choices & (keeping.worker_shifts[:, None] == np.arange(choices.shape[1]))
        choices = np.where(kept.any(axis=1, keepdims=True), kept, choices)
    need = problem.need.sum(axis=2)
    short = need.astype(float)
    shifts = np.full(len(problem.workers), AWAY)
    weakness, days_present = problem.load_ratio.sum(axis=1), problem.present.sum(axis=1)
    for worker in np.lexsort((weakness, -days_present, choices.sum(axis=1))):
        share_short = (short / np.maximum(need, 1))[problem.present[worker]]
        want = np.maximum(share_short, 0).sum(axis=0) + 1e-3 * share_short.sum(axis=0)
        want[~need.any(axis=0)] = -1e6  # nobody is sent to a shift that never runs
        shifts[worker] = np.where(choices[worker], want, -np.inf).argmax()
        short[problem.present[worker], shifts[worker]] -= 1
    return shifts


def assign_posts(
    problem: Problem,
    shifts: Ints,
    pins: Rotation,
    keeping: Rotation | None = None,
    budget: Budget | None = None,
) -> Rotation:
    """Cover what these shifts can, with the posts of `keeping` where they are still legal.

    It runs past the budget's time limit, but a stop leaves the later days of a large plan open.
    """
    plan, grace = (
        Rotation.on_shifts(problem, shifts, pins.posts, pins.pinned),
        Budget(_GRACE_SECONDS),
    )
    for day in range(problem.settings.days):
        if budget and budget.stop.is_set() and grace.spent:
            break
        assign_days(problem, plan, [day], keeping)
    return plan


def assign_days(
    problem: Problem, plan: Rotation, days: Iterable[int], keeping: Rotation | None = None
) -> None:
    """Assign the unpinned cells of these days, one interval after another, in `plan` itself."""
    # A post that does not rotate can go only to someone who has it next, so the day runs backwards.
    intervals = range(problem.shape[2])[:: 1 if problem.rotates.all() else -1]
    for day, shift, interval in product(days, range(len(problem.shifts)), intervals):
        free, places = free_to_assign(problem, plan, day, shift, interval)
        assign = partial(_assign, problem, plan, (day, interval), keeping)
        groups = 1 if keeping else math.ceil(len(free) / _LARGEST_GROUP)
        taken = sum(assign(*group) for group in _groups(free, places, groups, (day, interval)))
        if groups > 1 and taken < min(len(free), len(places)):
            assign(free, places)


def with_trainees(problem: Problem, pins: Rotation, start: Rotation) -> Rotation:
    """The pins, and those of the trainees of `start` too, unless keeping them would cost cover."""
    is_loose = start.trains(problem) & ~start.pinned
    if not is_loose.any():
        return pins
    wanted = replace(start, pinned=start.pinned & pins.pinned | is_loose)

    def cover(held: Rotation) -> int:
        plan = assign_posts(problem, assign_shifts(problem, held, start), held, start)
        return int(plan.covers(problem).sum())

    return max(legal_pins(problem, wanted)[0], pins, key=cover)


def free_to_assign(
    problem: Problem, plan: Rotation, day: int, shift: int, interval: int
) -> tuple[Ints, Ints]:
    """The workers of a crew who may be moved then, and the post of each place that they leave."""
    crew = np.flatnonzero((plan.shifts[:, day] == shift) & problem.on_site[:, day, interval])
    posts, is_held = plan.posts[crew, day, interval], plan.pinned[crew, day, interval]
    if interval:
        is_held |= problem.must_stay[crew, posts] & (posts == plan.posts[crew, day, interval - 1])
    wanted = problem.places[day, shift, interval].copy()
    np.subtract.at(wanted, posts[is_held & ~problem.is_trainee[crew, posts]], 1)
    free = crew[~is_held]
    return free, np.repeat(np.arange(len(wanted)), np.clip(wanted, 0, len(free)))


def descend(incumbent: Incumbent, budget: Budget) -> None:
    """Assign every interval of the best plan again and again, for as long as that gains."""
    problem, has_gained = incumbent.problem, True
    while has_gained and not budget.spent:
        before, plan = incumbent.score, incumbent.best.plan.copy()
        days = takewhile(lambda _day: not budget.spent, range(problem.settings.days))
        for day in days:
            assign_days(problem, plan, [day], incumbent.reference)
        has_gained = incumbent.offer(plan) < before


def _groups(
    workers: Ints, places: Ints, count: int, seed: tuple[int, int]
) -> Iterator[tuple[Ints, Ints]]:
    """Split a crew at random, and its places evenly, so that each group gets a like mix."""
    if count > 1:
        workers = np.random.default_rng(seed).permutation(workers)
    return ((workers[group::count], places[group::count]) for group in range(count))


def _assign(
    problem: Problem,
    plan: Rotation,
    when: tuple[int, int],
    keeping: Rotation | None,
    workers: Ints,
    places: Ints,
) -> int:
    """Share the places among the workers for one interval. Returns how many are taken."""
    day, interval = when
    plan.posts[workers, day, interval] = OFF
    costs = assignment_costs(problem, plan, workers, when, places)
    if keeping is not None:
        costs -= _KEEP_GAIN * _kept(keeping.posts[workers, day, interval], places)
    is_allowed = problem.allowed_days[workers[:, None], places] > day
    costs[~(is_allowed & keeps_the_stays(problem, plan, workers, when, places))] = 0
    rows, columns = linear_sum_assignment(costs)
    taken = costs[rows, columns] < 0
    plan.posts[workers[rows[taken]], day, interval] = places[columns[taken]]
    return int(taken.sum())


def assignment_costs(
    problem: Problem, plan: Rotation, workers: Ints, when: tuple[int, int], places: Ints
) -> Floats:
    """[worker, place]: negative throughout. The workers must be off the posts in that interval."""
    day, interval = when
    strain = _added_squares(problem, plan, workers, day, places)
    costs = _LOAD_COST * strain / max(strain.max(initial=0), 1e-9) - _COVER_GAIN
    for neighbour in (interval - 1, interval + 1):
        if 0 <= neighbour < problem.shape[2]:
            costs += problem.shared_ranges[plan.posts[workers, day, neighbour][:, None], places]
    if problem.can_be_passed.any() and not problem.uses_jsi:
        added = _added_overexposure(problem, plan, workers, when, places)
        costs += _OVEREXPOSURE_COST * added / (added + _SLIGHT_OVEREXPOSURE)
    return np.asarray(costs)


def _added_overexposure(
    problem: Problem, plan: Rotation, workers: Ints, when: tuple[int, int], places: Ints
) -> Floats:
    """[worker, place]: against the daily limits whose values are sums, and so are quick to find."""
    (day, interval), added = when, np.zeros((len(workers), len(places)))
    channels = problem.meter.channels.with_limits(problem.counted_limits)
    is_a_sum = ~np.isin(channels.ways, (Way.MULTITASK, Way.WEEKLY_MEAN))
    shifts, so_far = plan.shifts[workers, day, None], list(plan.posts[workers, day].T[:, :, None])
    with_the_place = [*so_far[:interval], places, *so_far[interval + 1 :]]
    for channel in np.flatnonzero(problem.can_be_passed & is_a_sum).tolist():
        before, after = (
            day_value(channels, channel, shifts, each) for each in (so_far, with_the_place)
        )
        added += overexposure(channels, channel, after) - overexposure(channels, channel, before)
    return added


def _added_squares(
    problem: Problem, plan: Rotation, workers: Ints, day: int, places: Ints
) -> Floats:
    """The rise in the square of each load, which sends heavy posts to those who have had least."""
    week, measure = problem.weeks[day // 7], problem.exposure_measure
    if measure is None:
        ratios = problem.load_ratio[workers[:, None], places]
        carried = problem.load_ratio[workers[:, None, None], plan.posts[workers, week]]
        return np.asarray(ratios * (2 * carried.sum(axis=(1, 2))[:, None] + ratios))
    period = week if measure.method.is_weekly else slice(day, day + 1)
    rates, carried = measure.rates[:, places], measure.rates[:, plan.posts[workers, period]]
    return np.asarray(2 * carried.sum(axis=(2, 3)).T @ rates + np.square(rates).sum(axis=0))


def _kept(former_posts: Ints, places: Ints) -> Ints:
    """1 where a place keeps the worker's post, and -1 where it ends their time off the posts."""
    former = former_posts[:, None]
    return np.asarray((former == places).astype(int) - (former == OFF))


def keeps_the_stays(
    problem: Problem, plan: Rotation, workers: Ints, when: tuple[int, int], places: Ints
) -> Bools:
    """[worker, place]: whether no stay is then too long or too short."""
    (day, interval), intervals = when, problem.shape[2]
    legal, rotates = np.ones((len(workers), len(places)), dtype=bool), problem.rotates[places]
    if problem.longest_stay == intervals and rotates.all():
        return legal
    same = plan.posts[workers, day, :, None] == places
    before = np.cumprod(same[:, :interval][:, ::-1], axis=1).sum(axis=1)
    after = np.cumprod(same[:, interval + 1 :], axis=1).sum(axis=1)
    left = problem.on_site[workers, day, interval + 1 :].sum(axis=1, keepdims=True)
    is_short_enough = before + 1 + after <= problem.longest_stay
    return np.asarray(np.where(rotates, is_short_enough, after == left))
