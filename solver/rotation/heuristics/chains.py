"""The compiled ejection chain: in one interval, each of several workers takes the next one's post.

A chain that starts at an open place fills it, or moves it to where it does less harm. One that
starts at its last worker's own post is a cyclic exchange, which reaches plans that no swap can
where people are trained for few posts. See Ahuja, Ergun, Orlin and Punnen, A survey of very
large-scale neighborhood search techniques (2002).

The chain is found as in Dijkstra's algorithm. Links can have negative costs, so it need not be the
cheapest. No worker is in it twice, so its cost is exactly the sum of its links.
"""

import math

from solver.compiled import accepts, helper, inlined, random_below
from solver.rotation.heuristics.days import added_by_the_day, measure_day
from solver.rotation.heuristics.state import (
    VACANCY_COST,
    Instance,
    State,
    Weights,
    added_changes,
    added_jsi_penalty,
    added_people,
    shift_of,
)
from solver.rotation.problem import OFF

# The search ends after this many links once it has a chain, and after the second number without.
# More find cheaper chains, and leave time for fewer moves.
_ENOUGH_LINKS, _MOST_LINKS = 40, 2000
_START = -1  # the link of the worker who takes the post at which the chain starts
_SETTLED = -math.inf  # the cost of a worker whose link is final


@helper
def try_chain(
    instance: Instance, state: State, weights: Weights, worker: int, day: int, interval: int
) -> None:
    """Try a chain that ends with `worker`. It starts at an open place, if their crew has one."""
    if instance.pinned[worker, day, interval]:
        return
    shift, own = shift_of(instance, state, worker, day), state.posts[worker, day, interval]
    is_cycle = state.vacancy_counts[day, shift, interval] == 0
    start = own if is_cycle else _random_vacancy(state, day, shift, interval)
    last = _find_chain(instance, state, weights, worker, day, interval, start)
    crew, costs, links = state.crews[day, shift], state.chain_costs, state.chain_links
    fills_a_place = own == OFF and not is_cycle
    if accepts(state.rng, costs[last] - VACANCY_COST * fills_a_place, weights.temperature):
        while last != _START:
            giver = links[last]
            post = start if giver == _START else state.posts[crew[giver], day, interval]
            _move(instance, state, crew[last], day, interval, post)
            measure_day(instance, state, crew[last], day)
            last = giver


@inlined
def _find_chain(
    instance: Instance,
    state: State,
    weights: Weights,
    worker: int,
    day: int,
    interval: int,
    start: int,
) -> int:
    """Search from the post `start` towards `worker`, and return that worker's place in the crew.

    `chain_costs[nth]` is the least cost so far of a chain in which the nth of the crew leaves their
    post, and `chain_links[nth]` is the one whose post they take.
    """
    shift = shift_of(instance, state, worker, day)
    crew, size = state.crews[day, shift], state.crew_sizes[day, shift]
    costs, links, last = state.chain_costs, state.chain_links, 0
    for nth in range(size):
        costs[nth] = math.inf
        last = nth if crew[nth] == worker else last
    giver, post, cost, tried = _START, start, 0.0, 0
    while True:
        cheapest, least = _START, math.inf
        for nth in range(size):
            taker = crew[nth]
            if costs[nth] == _SETTLED:
                continue
            if (
                instance.allowed_days[taker, post] > day
                and state.posts[taker, day, interval] != post
            ):
                tried += 1
                total = cost + _link_cost(instance, state, weights, taker, day, interval, post)
                if total < costs[nth]:
                    costs[nth], links[nth] = total, giver
            if costs[nth] < least and nth != last:
                cheapest, least = nth, costs[nth]
        most = _ENOUGH_LINKS if costs[last] < math.inf else _MOST_LINKS
        if least >= costs[last] or tried >= most:
            return last
        giver, post, cost = cheapest, state.posts[crew[cheapest], day, interval], least
        costs[giver] = _SETTLED


@inlined
def _random_vacancy(state: State, day: int, shift: int, interval: int) -> int:
    skip, post = random_below(state.rng, state.vacancy_counts[day, shift, interval]), 0
    while skip >= state.vacancies[day, shift, interval, post]:
        skip -= state.vacancies[day, shift, interval, post]
        post += 1
    return post


@inlined
def _link_cost(
    instance: Instance,
    state: State,
    weights: Weights,
    worker: int,
    day: int,
    interval: int,
    post: int,
) -> float:
    """The rise in a worker's own cost on taking an allowed post; infinite if a rule forbids it."""
    if instance.pinned[worker, day, interval]:
        return math.inf
    posts, shared_ranges = state.posts, instance.shared_ranges
    former, repeats = posts[worker, day, interval], 0
    for neighbour in (interval - 1, interval + 1):
        if 0 <= neighbour < posts.shape[2]:
            beside = posts[worker, day, neighbour]
            repeats += shared_ranges[post, beside] - shared_ranges[former, beside]
    ratios = instance.load_ratio[worker, post] - instance.load_ratio[worker, former]
    rise = added_jsi_penalty(instance, state, weights, worker, day, ratios)
    if weights.change > 0:
        changes = added_changes(instance, state, worker, day, interval, post)
        people = added_people(state.changes[worker], changes)
        rise += weights.change * changes + weights.person * people
    if instance.has_day_rules:
        for each in range(posts.shape[2]):
            state.proposed_day[each] = post if each == interval else posts[worker, day, each]
        over, penalty = added_by_the_day(
            instance, state, weights, worker, day, interval, interval + 1
        )
        rise += weights.overexposure * over + penalty
    return rise + weights.repeat * repeats


@inlined
def _move(
    instance: Instance, state: State, worker: int, day: int, interval: int, post: int
) -> None:
    """Put a worker on a post. Its vacancies may be -1 until the rest of the chain has moved."""
    shift, former = shift_of(instance, state, worker, day), state.posts[worker, day, interval]
    if former != OFF:
        state.vacancies[day, shift, interval, former] += 1
        state.vacancy_counts[day, shift, interval] += 1
    if post != OFF:
        state.vacancies[day, shift, interval, post] -= 1
        state.vacancy_counts[day, shift, interval] -= 1
    ratios = instance.load_ratio[worker, post] - instance.load_ratio[worker, former]
    state.jsi[worker, day // 7] += ratios * instance.share[worker, day]
    state.changes[worker] += added_changes(instance, state, worker, day, interval, post)
    state.posts[worker, day, interval] = post
