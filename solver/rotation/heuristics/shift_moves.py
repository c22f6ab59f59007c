"""The compiled parts of a move between shifts, which `moves.anneal` puts together."""

from solver.arrays import Floats, Ints
from solver.compiled import helper, random_below
from solver.rotation.channels import WEEKLY_MEAN
from solver.rotation.heuristics.days import exposure_penalty
from solver.rotation.heuristics.state import Instance, State, Weights, jsi_penalty
from solver.rotation.problem import OFF


@helper
def draw_exchange(instance: Instance, state: State, has_vacancies: bool) -> tuple[int, int, int]:
    """A worker, someone to take over their shift, and their new shift, which is -1 if not allowed.

    Both are the same worker if nobody takes over.
    """
    workers, shifts = instance.shift_choices.shape
    worker, other = random_below(state.rng, workers), random_below(state.rng, workers)
    old, new = state.shifts[worker], state.shifts[other]
    if old == new:
        other, new = worker, random_below(state.rng, shifts)
        if not (has_vacancies or _has_someone_idle(instance.share, state.posts, state.shifts, old)):
            return worker, other, -1
    is_allowed = instance.shift_choices[worker, new] and instance.shift_choices[other, old]
    return worker, other, new if is_allowed and new != old else -1


@helper
def _has_someone_idle(share: Floats, posts: Ints, shifts: Ints, shift: int) -> bool:
    """Whether anyone on a shift ends a day off the posts, so that it might spare a worker."""
    workers, days, intervals = posts.shape
    for worker in range(workers):
        for day in range(days if shifts[worker] == shift else 0):
            if share[worker, day] > 0 and posts[worker, day, intervals - 1] == OFF:
                return True
    return False


@helper
def hand_over(instance: Instance, posts: Ints, worker: int, other: int) -> None:
    """Give two workers each other's posts, as far as they can take them. One alone keeps none."""
    _, days, intervals = posts.shape
    for day in range(days):
        for interval in range(intervals):
            given, taken = posts[worker, day, interval], posts[other, day, interval]
            for taker, giver, post in ((worker, other, taken), (other, worker, given)):
                until = instance.intervals_on_site[taker, day]
                can_stay = until <= instance.intervals_on_site[giver, day]
                takes = (taker != giver) & (instance.allowed_days[taker, post] > day)
                takes &= (interval < until) & (can_stay | (not instance.must_stay[taker, post]))
                posts[taker, day, interval] = post if takes else OFF


@helper
def list_unsettled(
    instance: Instance,
    state: State,
    worker: int,
    other: int,
    before: Ints,
    with_repeats: bool,
    listed: Ints,
) -> int:
    """Write two workers' days into `listed`, as pairs of worker and day. Returns their number.

    `with_repeats` adds every day that has more repeats than in the posts `before`.
    """
    posts, shared, count = state.posts, instance.shared_ranges, 0
    for each in range(len(posts)):
        has_moved = (each == worker) | (each == other)
        for day in range(posts.shape[1] if has_moved | with_repeats else 0):
            repeats = 0
            for interval in range(1, posts.shape[2]):
                repeats += shared[posts[each, day, interval - 1], posts[each, day, interval]]
                repeats -= shared[before[each, day, interval - 1], before[each, day, interval]]
            if instance.share[each, day] > 0 and (has_moved or repeats > 0):
                listed[count, 0], listed[count, 1] = each, day
                count += 1
    return count


@helper
def plan_cost(
    instance: Instance, state: State, weights: Weights, tallies: tuple[int, int, int, int]
) -> float:
    """The cost of a plan, apart from vacancies and overexposure. `tallies` come from `recount`."""
    _vacancies, repeats, people, changes = tallies
    jsi, ceilings, penalty = state.jsi, instance.jsi_ceilings, weights.exposure
    cost = weights.repeat * repeats + weights.person * people + weights.change * changes
    for worker in range(jsi.shape[0]):
        for week in range(jsi.shape[1]):
            threshold = weights.thresholds[worker, week]
            cost += jsi_penalty(weights, jsi[worker, week], threshold, ceilings[worker, week])
        for part in range(penalty.thresholds.shape[2]):
            first_week, periods = state.posts.shape[1], state.exposures.shape[1]
            is_weekly = instance.channels.ways[part] == WEEKLY_MEAN
            for period in range(first_week, periods) if is_weekly else range(first_week):
                value = state.exposures[worker, period, part]
                cost += exposure_penalty(penalty, value, penalty.thresholds[worker, period, part])
    return cost


@helper
def total(values: Floats) -> float:
    result = 0.0
    for value in values.flat:
        result += value
    return result


@helper
def copy_into(target: Ints, source: Ints) -> None:
    for cell in range(source.size):
        target.flat[cell] = source.flat[cell]
