"""The compiled swap: two workers of one crew exchange posts over consecutive intervals.

It covers the same places as before, and is refused if it would break a hard rule.
"""

import math
from typing import NamedTuple

from solver.arrays import Ints
from solver.compiled import RandomState, accepts, inlined, random_below
from solver.rotation.heuristics.days import added_by_the_day, measure_day, without_rounding_error
from solver.rotation.heuristics.state import (
    Instance,
    State,
    Weights,
    added_changes,
    added_jsi_penalty,
    added_people,
)

# More tries find more pairs of swaps that balance each other, and make every move slower.
_SECOND_TRIES = 2


class Stretch(NamedTuple):
    """Consecutive intervals of one day, from `first` up to but not including `end`."""

    day: int
    first: int
    end: int


class Effect(NamedTuple):
    """What swapping a stretch does to two workers."""

    cost: float  # of repeats, changes and exposure; infinite if the swap is not legal
    ratios: float  # added to the sum of the first worker's load ratios
    other_ratios: float
    changes: int  # added to the first worker's changed cells
    other_changes: int


@inlined
def try_swap(
    instance: Instance, state: State, weights: Weights, worker: int, other: int, day: int
) -> None:
    """Swap a random stretch of the day, if the Metropolis rule accepts it.

    One swap often shifts too much load. If it is refused, it is tried together with a second one
    on another day of the week, which can shift most of that load back. That is left out with a
    weekly channel, on which the two do not simply add up.
    """
    first, first_effect = Stretch(day, 0, 0), Effect(0.0, 0.0, 0.0, 0, 0)
    for attempt in range(1 if instance.has_weekly_channels else 1 + _SECOND_TRIES):
        on_day = _second_day(instance, state.rng, worker, other, day) if attempt else day
        if on_day < 0:
            continue
        stretch = _random_stretch(state.rng, on_day, state.posts.shape[2])
        effect = _effect(instance, state, weights, worker, other, stretch, first_effect)
        if effect.cost == math.inf and attempt == 0:
            return
        rise = effect.cost + added_jsi_penalty(instance, state, weights, worker, day, effect.ratios)
        rise += added_jsi_penalty(instance, state, weights, other, day, effect.other_ratios)
        if weights.person > 0:
            people = added_people(state.changes[worker], effect.changes)
            people += added_people(state.changes[other], effect.other_changes)
            rise += weights.person * people
        if accepts(state.rng, rise, weights.temperature):
            _swap(instance, state, worker, other, (first, stretch), effect)
            for each in (worker, other):
                measure_day(instance, state, each, day)
                if attempt:
                    measure_day(instance, state, each, on_day)
            return
        if attempt == 0:
            first, first_effect = stretch, effect


@inlined
def _second_day(instance: Instance, rng: RandomState, worker: int, other: int, day: int) -> int:
    """Another random day of the week, or -1 unless it has both on one shift and counts the same."""
    share, week_start = instance.share, day - day % 7
    second = week_start + random_below(rng, min(7, share.shape[1] - week_start))
    is_alike = (
        (share[worker, second] == share[worker, day])
        & (share[other, second] == share[other, day])
        & (instance.rostered[worker, second] == instance.rostered[other, second])
    )
    return second if is_alike & (second != day) else -1


@inlined
def _random_stretch(rng: RandomState, day: int, intervals: int) -> Stretch:
    one, another = random_below(rng, intervals), random_below(rng, intervals)
    return Stretch(day, min(one, another), max(one, another) + 1)


@inlined
def _effect(
    instance: Instance,
    state: State,
    weights: Weights,
    worker: int,
    other: int,
    stretch: Stretch,
    so_far: Effect,
) -> Effect:
    """The effect of swapping a stretch, added to that of a swap on another day."""
    day, first, end = stretch
    posts, illegal = state.posts, Effect(math.inf, 0.0, 0.0, 0, 0)
    # Repeats change only at the two ends of the stretch.
    repeats = _crossing_repeats(instance.shared_ranges, posts, worker, other, day, first)
    repeats += _crossing_repeats(instance.shared_ranges, posts, worker, other, day, end)
    if weights.repeat * repeats > weights.repeat_cutoff:
        return illegal
    cost, ratios, other_ratios, changes, other_changes = so_far
    for interval in range(first, end):
        given, taken = posts[worker, day, interval], posts[other, day, interval]
        if given == taken:
            continue
        pinned = instance.pinned[worker, day, interval] | instance.pinned[other, day, interval]
        days = min(instance.allowed_days[worker, taken], instance.allowed_days[other, given])
        if pinned | (days <= day):
            return illegal
        ratios += instance.load_ratio[worker, taken] - instance.load_ratio[worker, given]
        other_ratios += instance.load_ratio[other, given] - instance.load_ratio[other, taken]
        if weights.change > 0:
            added = added_changes(instance, state, worker, day, interval, taken)
            other_added = added_changes(instance, state, other, day, interval, given)
            changes, other_changes = changes + added, other_changes + other_added
            cost += weights.change * (added + other_added)
    if instance.has_day_rules:
        over = 0.0
        for taker in (worker, other):
            for interval in range(posts.shape[2]):
                owner = worker + other - taker if first <= interval < end else taker
                state.proposed_day[interval] = posts[owner, day, interval]
            added_over, penalty = added_by_the_day(instance, state, weights, taker, day, first, end)
            over, cost = over + added_over, cost + penalty
        cost += weights.overexposure * without_rounding_error(over)
    return Effect(cost + weights.repeat * repeats, ratios, other_ratios, changes, other_changes)


@inlined
def _crossing_repeats(
    shared_ranges: Ints, posts: Ints, worker: int, other: int, day: int, interval: int
) -> int:
    """The repeats added if two workers cross over to each other's posts before `interval`."""
    if interval == 0 or interval == posts.shape[2]:
        return 0
    own_last, own_next = posts[worker, day, interval - 1], posts[worker, day, interval]
    their_last, their_next = posts[other, day, interval - 1], posts[other, day, interval]
    crossed: int = shared_ranges[own_last, their_next] + shared_ranges[their_last, own_next]
    straight: int = shared_ranges[own_last, own_next] + shared_ranges[their_last, their_next]
    return crossed - straight


@inlined
def _swap(
    instance: Instance,
    state: State,
    worker: int,
    other: int,
    stretches: tuple[Stretch, Stretch],
    effect: Effect,
) -> None:
    """The stretches are on days of one week that count the same. The first may be empty."""
    posts = state.posts
    for day, first, end in stretches:
        for interval in range(first, end):
            given = posts[worker, day, interval]
            posts[worker, day, interval] = posts[other, day, interval]
            posts[other, day, interval] = given
    day = stretches[0].day
    state.jsi[worker, day // 7] += effect.ratios * instance.share[worker, day]
    state.jsi[other, day // 7] += effect.other_ratios * instance.share[other, day]
    state.changes[worker] += effect.changes
    state.changes[other] += effect.other_changes
