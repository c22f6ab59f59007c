"""The kernel of the simulated annealing: it draws random moves, none of which breaks a hard rule.

A worker's posts suit their strength, restrictions and absences, so a bare change of shift nearly
always looks bad. Each one is therefore followed by moves that cover and settle the two shifts, and
is then kept or undone as a whole.

There is one kernel, with one call of `_move_within_shifts`, since Numba compiles a helper's code
again for every function that calls it.
"""

from solver.arrays import Ints
from solver.compiled import accepts, helper, kernel, random_below
from solver.rotation.heuristics.chains import try_chain
from solver.rotation.heuristics.days import recount, without_rounding_error
from solver.rotation.heuristics.shift_moves import (
    copy_into,
    draw_exchange,
    hand_over,
    list_unsettled,
    plan_cost,
    total,
)
from solver.rotation.heuristics.state import (
    VACANCY_COST,
    Instance,
    State,
    Weights,
    expanded,
    shift_of,
)
from solver.rotation.heuristics.swaps import try_swap
from solver.rotation.problem import OFF

_SWAPS_PER_CHAIN = 16  # a chain takes as long as dozens of swaps
_SETTLING_TURNS = 4  # each lists the unsettled days again, since moves pass repeats on to others


@kernel
def anneal(
    instance: Instance,
    state: State,
    weights: Weights,
    saved_posts: Ints,
    unsettled: Ints,
    exchanges: int,
    settling: int,
    moves: int,
) -> tuple[int, int, int, int]:
    """Try changes of shift, and then moves within shifts. Returns the tallies of `recount`.

    `saved_posts` and `unsettled` are scratch space, shaped like the posts and like the instance's
    `movable`. Each day that a change of shift unsettles gets `settling` moves in each turn.
    """
    tallies = recount(instance, state)
    vacancies, over = tallies[0], total(state.over)
    cost = plan_cost(instance, state, weights, tallies)
    for _ in range(exchanges):
        worker, other, new = draw_exchange(instance, state, vacancies > 0)
        if new < 0:
            continue
        old = state.shifts[worker]
        copy_into(saved_posts, state.posts)
        state.shifts[other], state.shifts[worker] = old, new
        hand_over(instance, state.posts, worker, other)
        has_opened = recount(instance, state)[0] > vacancies
        if _cover(instance, state, weights, vacancies):
            for _turn in range(_SETTLING_TURNS):
                count = list_unsettled(
                    instance, state, worker, other, saved_posts, has_opened, unsettled
                )
                _move_within_shifts(instance, state, weights, unsettled[:count], settling * count)
            tallies = recount(instance, state)
            new_over = total(state.over)
            new_cost = plan_cost(instance, state, weights, tallies)
            rise = VACANCY_COST * (tallies[0] - vacancies) + (new_cost - cost)
            rise += weights.overexposure * without_rounding_error(new_over - over)
            if accepts(state.rng, rise, weights.exchange_heat * weights.temperature):
                vacancies, over, cost = tallies[0], new_over, new_cost
                continue
        copy_into(state.posts, saved_posts)
        state.shifts[other], state.shifts[worker] = new, old
    if exchanges:
        recount(instance, state)
    _move_within_shifts(instance, state, weights, instance.movable, moves)
    return recount(instance, state)


@helper
def _move_within_shifts(
    instance: Instance, state: State, weights: Weights, starts: Ints, moves: int
) -> None:
    """Each move starts from a random one of `starts`, which are pairs of worker and day."""
    until_chain = 0
    for _ in range(moves if len(starts) else 0):
        nth = random_below(state.rng, len(starts))
        worker, day = starts[nth, 0], starts[nth, 1]
        shift = shift_of(instance, state, worker, day)
        until_chain -= 1
        if until_chain < 0:
            until_chain = _SWAPS_PER_CHAIN
            interval = random_below(state.rng, state.posts.shape[2])
            if instance.tries_cycles or state.vacancy_counts[day, shift, interval] > 0:
                try_chain(instance, state, weights, worker, day, interval)
        other = state.crews[day, shift, random_below(state.rng, state.crew_sizes[day, shift])]
        if other != worker:
            try_swap(instance, state, weights, worker, other, day)


@expanded
def _cover(instance: Instance, state: State, weights: Weights, most_open: int) -> bool:
    """Send idle workers to open places. It gives up once more than `most_open` must stay open."""
    days, shifts, intervals = state.vacancy_counts.shape
    still_open = 0
    for day in range(days):
        for shift in range(shifts):
            for interval in range(intervals):
                size = state.crew_sizes[day, shift]
                start = random_below(state.rng, size)
                for nth in range(size):
                    if state.vacancy_counts[day, shift, interval] == 0:
                        break
                    worker = state.crews[day, shift, (start + nth) % size]
                    if state.posts[worker, day, interval] == OFF:
                        try_chain(instance, state, weights, worker, day, interval)
                still_open += state.vacancy_counts[day, shift, interval]
                if still_open > most_open:
                    return False
    return True
