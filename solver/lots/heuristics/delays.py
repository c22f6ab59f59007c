"""What a block exchange does to end times. Only the blocks, and the lots behind them, are scored.

Tardiness is convex in a delay. So the delay times the weight of the lots that are late already is a
lower bound on its rise, which takes constant time and refuses most moves.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.compiled import inlined, reassociated
from solver.lots.heuristics.moves import Block
from solver.lots.heuristics.state import Shop, State
from solver.lots.timing import changeover, end_time


class Rises(NamedTuple):
    tardiness: float
    changeover: float
    squared_ends: float  # the teams' last, whose sum is least where they end early and together


@inlined
def rises(shop: Shop, state: State, one: Block, other: Block, is_exact: bool) -> Rises:
    """Unless `is_exact`, each is only a lower bound."""
    is_one_team, delay = one.team == other.team, 0.0
    tardiness = changeovers = squared_ends = 0.0
    for leaving, arriving in ((one, other), (other, one)):
        team, length = leaving.team, state.lengths[leaving.team]
        rise, minutes, delay = _score_replacement(shop, state, leaving, arriving, delay)
        goes_on = is_one_team and leaving.first < arriving.first
        first, stop = leaving.first + leaving.size, arriving.first if goes_on else length + 1
        if is_exact:
            later_rise, delay = _score_delay(shop, state, team, first, stop, delay)
        else:
            later_rise, delay = _bound_delay(state, team, first, stop, delay)
        tardiness, changeovers = tardiness + rise + later_rise, changeovers + minutes
        if not goes_on:
            end = state.ends[team, length] - shop.timing.ready[team]
            squared_ends += (max(end + delay, 0.0) ** 2 - end**2) * shop.paces[team] ** 2
            delay = 0.0
    return Rises(tardiness, changeovers, squared_ends)


@inlined
def added_tardiness(shop: Shop, state: State, one: Block, other: Block) -> float:
    return rises(shop, state, one, other, True).tardiness


@inlined
def _score_replacement(
    shop: Shop, state: State, leaving: Block, arriving: Block, delay: float
) -> tuple[float, float, float]:
    """The rises in tardiness and in changeovers where one block replaces another, and how much
    later the changeover behind it ends. `delay` is how much later the lot in front of it will end.
    """
    timing, team, behind = shop.timing, leaving.team, leaving.first + leaving.size
    rise, minutes = 0.0, -state.changeovers[team, behind]
    for slot in range(leaving.first, behind):
        rise -= state.weights[team, slot] * max(state.lateness[team, slot], 0.0)
        minutes -= state.changeovers[team, slot]
    end, setup = state.ends[team, leaving.first - 1] + delay, state.setups[team, leaving.first - 1]
    for offset in range(arriving.size):
        lot = state.blocks[arriving.row, offset]
        minutes += changeover(timing, team, setup, timing.setups[lot])
        end, setup = end_time(timing, team, lot, end, setup), timing.setups[lot]
        rise += shop.weights[lot] * max(end - shop.dues[team, lot], 0.0)
    last = changeover(timing, team, setup, state.setups[team, behind])
    former = state.ends[team, behind - 1] + state.changeovers[team, behind]
    return rise, minutes + last, end + last - former


@inlined
def _bound_delay(
    state: State, team: int, first: int, stop: int, delay: float
) -> tuple[float, float]:
    """Lower bounds on both results of `_score_delay`. Waits can absorb a delay."""
    waits = state.waits[team, stop - 1] - state.waits[team, first - 1]
    least = min(delay, max(delay - waits, 0.0))
    return least * (state.late_weights[team, stop - 1] - state.late_weights[team, first - 1]), least


@inlined
def _score_delay(
    shop: Shop, state: State, team: int, first: int, stop: int, delay: float
) -> tuple[float, float]:
    """The rise in tardiness from slot `first` up to `stop`, and the delay that is left behind."""
    lateness, weights, rise = state.lateness[team], state.weights[team], 0.0
    if not shop.has_releases:
        return _sum_of_rises(lateness, weights, first, stop, delay) if delay else 0.0, delay
    for slot in range(first, stop):
        lead = state.leads[team, slot]
        delay = max(delay + min(lead, 0.0), min(-lead, 0.0))
        if not delay:
            break
        rise += weights[slot] * (max(lateness[slot] + delay, 0.0) - max(lateness[slot], 0.0))
    return rise, delay


@reassociated
def _sum_of_rises(lateness: Floats, weights: Floats, first: int, stop: int, delay: float) -> float:
    rise = 0.0
    for slot in range(np.uint64(first), np.uint64(stop)):  # unsigned, so that it is vectorised
        rise += weights[slot] * (max(lateness[slot] + delay, 0.0) - max(lateness[slot], 0.0))
    return rise
