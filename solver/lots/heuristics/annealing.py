"""Simulated annealing with adaptive penalties, over the block exchanges of `moves`.

    minimise  weighted tardiness + weight × changeovers + weight × Σ a team's last end²
              + price × repeats + price × minutes past a stretch + Σ price × lots over a limit
              + Σ multiplier × lots that count towards a limit

The search may pass through repeats and uneven shares, since the schedules without them are poorly
connected. Each price rises while its rule is broken, and falls while it is kept. Only legal
schedules are recorded as the best.

The last two terms are an augmented Lagrangian. The multipliers learn what a place on each team is
worth, and refund it to a team that gives a lot up. So the prices can stay near the temperature, and
teams that are at their limits can still exchange lots of different families.

Source: Kirkpatrick, Gelatt and Vecchi (1983), "Optimization by simulated annealing".
"""

import math
from typing import NamedTuple

from solver.compiled import acceptable_rise, helper, inlined, kernel
from solver.lots.heuristics import delays, moves
from solver.lots.heuristics.drawing import draw_blocks, load_if_possible
from solver.lots.heuristics.moves import Block
from solver.lots.heuristics.state import (
    CHANGEOVER,
    EXCESS,
    MAKESPAN,
    REPEATS,
    STRETCH_EXCESS,
    TARDINESS,
    Shop,
    State,
    makespan,
    recount,
)

# Prices are adjusted after each batch. Smaller batches react sooner, but spend more time on that.
_MOVES_PER_BATCH = 512
_HIGHEST_PRICE = 1e12  # keeps a price finite if its rule stays broken
_STEEPEST_PRICE_RISE = 0.2  # in one batch, as a share of the price; a steeper one overshoots
_LEAST_GAIN = 1e-6


class Parameters(NamedTuple):
    """What stays the same during one call of `anneal`."""

    temperature: float
    price_step: float  # a price's change in one batch, as a share of the price
    strictness: float  # how many times faster a limit's price rises than it falls
    fewest_repeats: int  # a lower bound; the price of a repeat rises only above it
    changeover_weight: float = 0.0
    squared_end_weight: float = 0.0
    multiplier_step: float = 0.0  # in one batch, for each lot over or under a limit


@kernel
def anneal(shop: Shop, state: State, parameters: Parameters, batches: int) -> None:
    """Try some batches of random moves at one temperature. Some lot must be movable."""
    recount(shop, state)
    for _ in range(batches):
        for _ in range(_MOVES_PER_BATCH):
            _try_a_move(shop, state, parameters)
        _adjust_prices(shop, state, parameters)


@helper
def _adjust_prices(shop: Shop, state: State, parameters: Parameters) -> None:
    """Each team's limit has its own price, since one price for all would be too high for most.

    No price falls below the temperature, where it would have no effect and be slow to recover.
    """
    step, lowest = parameters.price_step, parameters.temperature
    rise = min(step * parameters.strictness, _STEEPEST_PRICE_RISE)
    fall = rise / parameters.strictness
    for team in range(len(state.lengths) * shop.limits_bind):
        for limit in range(len(shop.limits)):
            factor = 1 + (rise if state.usage[team, limit] > shop.limits[limit] else -fall)
            price = state.prices[team, limit] * factor
            state.prices[team, limit] = min(max(price, lowest), _HIGHEST_PRICE)
            change = parameters.multiplier_step * (state.usage[team, limit] - shop.limits[limit])
            state.multipliers[team, limit] = max(state.multipliers[team, limit] + change, 0.0)
    if math.isinf(shop.repeat_weight):
        factor = 1 + (step if state.score[REPEATS] > parameters.fewest_repeats else -step)
        state.repeat_prices[0] = min(max(state.repeat_prices[0] * factor, lowest), _HIGHEST_PRICE)
    price = state.repeat_prices[1] * (1 + (rise if state.score[STRETCH_EXCESS] else -fall))
    state.repeat_prices[1] = min(max(price, lowest / shop.longest_stretch), _HIGHEST_PRICE)


@inlined
def _try_a_move(shop: Shop, state: State, parameters: Parameters) -> None:
    """Draw a move, and make it if the Metropolis rule accepts it. Else nothing changes."""
    one, other = draw_blocks(shop, state)
    if not load_if_possible(shop, state, one, other):
        return
    repeats, excess = moves.added_repeats(shop, state, one, other), 0
    allowance = acceptable_rise(state.rng, parameters.temperature)
    allowance -= repeats * state.repeat_prices[0]
    counts_usage = one.team != other.team and shop.limits_bind
    if counts_usage:
        for block, to_team in ((one, other.team), (other, one.team)):
            added_excess, penalty = moves.transfer_usage(shop, state, block, block.team, to_team)
            excess, allowance = excess + added_excess, allowance - penalty
    most_saved = state.score[STRETCH_EXCESS] * state.repeat_prices[1]
    for is_exact in (False, True):
        rises = delays.rises(shop, state, one, other, is_exact)
        rise = rises.tardiness + parameters.changeover_weight * rises.changeover
        rise += parameters.squared_end_weight * rises.squared_ends
        if rise > allowance + most_saved:
            break
    if rise <= allowance + most_saved and (
        math.isinf(shop.longest_stretch)
        or _accept_the_stretches(shop, state, one, other, allowance - rise)
    ):
        moves.exchange(shop, state, one, other)
        state.score[TARDINESS] += rises.tardiness
        state.score[CHANGEOVER] += rises.changeover
        state.score[REPEATS] += repeats
        state.score[EXCESS] += excess
        if _is_new_best(shop, state):
            _record_best(shop, state)
    elif counts_usage:
        moves.transfer_usage(shop, state, one, other.team, one.team)
        moves.transfer_usage(shop, state, other, one.team, other.team)


@helper
def _accept_the_stretches(
    shop: Shop, state: State, one: Block, other: Block, allowance: float
) -> bool:
    """Whether the move's penalty for long stretches is within the allowance. If so, count it."""
    excesses = state.stretch_excesses
    own = others = moves.stretch_excess_after(shop, state, one.team, one, other)
    rise = own - excesses[one.team]
    if one.team != other.team:
        others = moves.stretch_excess_after(shop, state, other.team, one, other)
        rise += others - excesses[other.team]
    rise = rise if abs(rise) > _LEAST_GAIN else 0.0  # a high price would magnify rounding errors
    if rise * state.repeat_prices[1] > allowance:
        return False
    excesses[one.team], excesses[other.team] = own, others
    total = state.score[STRETCH_EXCESS] + rise
    state.score[STRETCH_EXCESS] = total if total > _LEAST_GAIN else 0.0
    return True


@inlined
def _is_new_best(shop: Shop, state: State) -> bool:
    """Whether the present schedule is legal, and better by `Evaluation.rank`, without prices."""
    score, best = state.score, state.best_score
    if score[EXCESS] > 0:
        return False
    repeats, ranks_first = score[REPEATS] - best[REPEATS], math.isinf(shop.repeat_weight)
    for rise in (
        repeats if ranks_first else 0.0,
        score[STRETCH_EXCESS] - best[STRETCH_EXCESS],
        score[TARDINESS] - best[TARDINESS] + (0.0 if ranks_first else repeats * shop.repeat_weight),
        score[CHANGEOVER] - best[CHANGEOVER],
    ):
        if abs(rise) > _LEAST_GAIN:
            return bool(rise < 0)
    return bool(makespan(shop, state) < best[MAKESPAN] - _LEAST_GAIN)


@helper
def _record_best(shop: Shop, state: State) -> None:
    for team in range(len(state.lengths)):
        state.best_lengths[team] = state.lengths[team]
        for slot in range(1, state.lengths[team] + 1):
            state.best_lots[team, slot] = state.lots[team, slot]
    for entry in range(MAKESPAN):
        state.best_score[entry] = state.score[entry]
    state.best_score[MAKESPAN] = makespan(shop, state)
