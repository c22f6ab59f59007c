"""The compiled rules and exposure of a worker's whole day, and the tallies of a whole plan."""

import math

from solver.arrays import Floats, Ints
from solver.compiled import also_compiled, helper, inlined
from solver.rotation.channels import (
    DECIMALS,
    FORMULAS,
    WEEKLY_MEAN,
    Channels,
    day_value,
    overexposure,
)
from solver.rotation.heuristics.state import (
    ExposurePenalty,
    Instance,
    State,
    Weights,
    expanded,
    is_change,
    shift_of,
)
from solver.rotation.problem import OFF

also_compiled(*FORMULAS)


@inlined
def exposure_penalty(penalty: ExposurePenalty, value: float, threshold: float) -> float:
    """The cost of one value of the measure."""
    above = max(value - threshold, 0.0)
    step = penalty.step if value > penalty.target else 0.0
    return penalty.linear * value + penalty.quadratic * above * above + step


@expanded
def added_by_the_day(
    instance: Instance, state: State, weights: Weights, worker: int, day: int, first: int, end: int
) -> tuple[float, float]:
    """The rise in overexposure and in the measure's penalty, if the day were `proposed_day`.

    Overexposure counts only beyond what is accepted. It is infinite if the intervals from `first`
    up to `end` make a stay too long, or end one on a post that does not rotate.
    """
    stay, previous = 0, OFF
    for interval in range(instance.intervals_on_site[worker, day]):
        post = state.proposed_day[interval]
        if post != previous and instance.must_stay[worker, previous] and first <= interval <= end:
            return math.inf, 0.0
        stay, previous = stay + 1 if post == previous else 1, post
        if stay > instance.longest_stays[post] and first <= interval < end + stay - 1:
            return math.inf, 0.0
    if not instance.has_channels:
        return 0.0, 0.0
    week, over, accepted = instance.share.shape[1] + day // 7, state.over, instance.tolerated
    daily, weekly, penalty = _weigh_day(
        instance.channels,
        weights.exposure,
        state.exposures,
        (worker, day, week, shift_of(instance, state, worker, day)),
        instance.share[worker, day],
        state.proposed_day,
    )
    added = max(daily, accepted[worker, day]) - max(over[worker, day], accepted[worker, day])
    added += max(weekly, accepted[worker, week]) - max(over[worker, week], accepted[worker, week])
    return added, penalty


@helper
def _weigh_day(
    channels: Channels,
    penalty: ExposurePenalty,
    exposures: Floats,
    when: tuple[int, int, int, int],
    share: float,
    posts: Ints,
) -> tuple[float, float, float]:
    """With these posts: the overexposure of the day and of its week, and the rise in the penalty.

    `when` is the worker, the day, the week's period and the shift. The formulas are long, so they
    are compiled here, and not into every caller.
    """
    worker, day, week, shift = when
    daily = weekly = added = 0.0
    for channel in range(len(channels.ways)):
        value, period = day_value(channels, channel, shift, posts), day
        whole_week = exposures[worker, week, channel]
        other_days = whole_week - exposures[worker, day, channel]
        if channels.ways[channel] == WEEKLY_MEAN:
            value, period = other_days + share * value, week
            weekly += overexposure(channels, channel, value)
        else:
            daily += overexposure(channels, channel, value)
        if channel < penalty.thresholds.shape[2]:
            threshold = penalty.thresholds[worker, period, channel]
            added += exposure_penalty(penalty, value, threshold)
            added -= exposure_penalty(penalty, exposures[worker, period, channel], threshold)
            added += penalty.of_the_week * ((other_days + value) ** 2 - whole_week**2)
    return daily, weekly, added


@expanded
def measure_day(instance: Instance, state: State, worker: int, day: int) -> None:
    """Bring the exposure of a day and of its week up to date with the day's posts."""
    if instance.has_channels:
        week = instance.share.shape[1] + day // 7
        when = worker, day, week, shift_of(instance, state, worker, day)
        share, posts = instance.share[worker, day], state.posts[worker, day]
        _record_day(instance.channels, state.exposures, state.over, when, share, posts)


@helper
def _record_day(
    channels: Channels,
    exposures: Floats,
    over: Floats,
    when: tuple[int, int, int, int],
    share: float,
    posts: Ints,
) -> None:
    worker, day, week, shift = when
    daily = weekly = 0.0
    for channel in range(len(channels.ways)):
        value = day_value(channels, channel, shift, posts)
        is_weekly = channels.ways[channel] == WEEKLY_MEAN
        value *= share if is_weekly else 1.0
        exposures[worker, week, channel] += value - exposures[worker, day, channel]
        exposures[worker, day, channel] = value
        if is_weekly:
            weekly += overexposure(channels, channel, exposures[worker, week, channel])
        else:
            daily += overexposure(channels, channel, value)
    over[worker, day], over[worker, week] = daily, weekly


@inlined
def without_rounding_error(change: float) -> float:
    """A change of overexposure, made 0 if it is tiny, since its weight can magnify any error."""
    return 0.0 if abs(change) < 10.0 ** -(DECIMALS + 1) else change


@helper
def recount(instance: Instance, state: State) -> tuple[int, int, int, int]:
    """Rebuild the tallies. Returns the vacancies, repeats, people moved and cells changed."""
    workers, days, intervals = state.posts.shape
    vacancies = _open_every_place(
        instance.places, state.vacancies, state.vacancy_counts, state.crew_sizes
    )
    repeats = people = changes = 0
    for worker in range(workers):
        changed = 0
        for day in range(days):
            if day % 7 == 0:
                state.jsi[worker, day // 7] = 0.0
            share = instance.share[worker, day]
            if share == 0:
                continue
            measure_day(instance, state, worker, day)
            shift = shift_of(instance, state, worker, day)
            state.crews[day, shift, state.crew_sizes[day, shift]] = worker
            state.crew_sizes[day, shift] += 1
            previous = OFF
            for interval in range(intervals):
                post = state.posts[worker, day, interval]
                state.jsi[worker, day // 7] += share * instance.load_ratio[worker, post]
                repeats += instance.shared_ranges[previous, post]
                changed += is_change(instance, shift, worker, day, interval, post)
                # A post may have had more people in the past than it needs now.
                is_open = state.vacancies[day, shift, interval, post] > 0
                if is_open and not instance.is_trainee[worker, post]:
                    state.vacancies[day, shift, interval, post] -= 1
                    state.vacancy_counts[day, shift, interval] -= 1
                    vacancies -= 1
                previous = post
        state.changes[worker] = changed + instance.already_moved[worker]
        people += changed > 0 and not instance.already_moved[worker]
        changes += changed
    state.repeats[0] = repeats
    return vacancies, repeats, people, changes


@helper
def _open_every_place(places: Ints, vacancies: Ints, counts: Ints, crew_sizes: Ints) -> int:
    """Set the tallies to those of a plan with nobody in it. Returns the number of places."""
    days, shifts, intervals, posts = places.shape
    total = 0
    for day in range(days):
        for shift in range(shifts):
            crew_sizes[day, shift] = 0
            for interval in range(intervals):
                count = 0
                for post in range(posts):
                    vacancies[day, shift, interval, post] = places[day, shift, interval, post]
                    count += places[day, shift, interval, post]
                counts[day, shift, interval] = count
                total += count
    return total
