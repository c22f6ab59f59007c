"""Simulated annealing over whole rosters, with adaptive penalties for broken rules. Compiled.

    minimise  prices + contracts + the cover's cost + evenness × unevenness + Σ weight × breach

Each worker's weight rises for as long as they are in breach, and falls otherwise. So the search can
cross illegal rosters, and is driven back to legal ones. Only those are kept as the best.

Source: Kirkpatrick, Gelatt and Vecchi (1983), "Optimization by simulated annealing".
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.compiled import RandomState, acceptable_rise, helper, inlined, kernel, random_below
from solver.rosters.formulation.compiled_rules import (
    add_shift,
    contract_price,
    entry_list,
    row_breach,
    sequence_breach,
    weekly_rest_breach,
)
from solver.rosters.formulation.quota_table import QuotaTable
from solver.rosters.formulation.quotas import HOURS
from solver.rosters.formulation.sequences import SequenceRules
from solver.rosters.heuristics import moves
from solver.rosters.heuristics.cover_state import CoverState, Matching, add_to_cover
from solver.rosters.heuristics.moves import NOBODY, Move, next_day

_LEAST_GAIN = 1e-9
_LEAST_BREACH = 1e-6  # anything smaller is what rounding has left of a running sum
_MOST_WEIGHT = 1e15
# The most by which a move is assumed to lower the unevenness, when it is rejected early.
_MOST_EVENNESS_GAIN = 100
# The places of `State.counters`. The first is infinite until a legal roster has been seen.
_COST_ABOVE_BEST, _WORKERS_IN_BREACH, _MOVES_UNTIL_REWEIGHTING = range(3)


class State(NamedTuple):
    """Between moves, `trial` equals `rows`, which the totals, breaches and cover describe."""

    prices: Floats  # [worker, day of the period, shift]
    rows: Ints  # [worker, day with the lead]
    trial: Ints  # the same, with the move that is being tried
    totals: Floats  # [worker, quota]
    breaches: Floats  # by worker, as are the next three
    sequence_breaches: Floats  # the part of the breach that is not a quota's
    breach_weights: Floats
    is_unsaved: Bools  # whether the row may differ from the best roster's
    best: Ints
    counters: Floats


class Parameters(NamedTuple):
    temperature: float
    swaps_pct: int  # the other moves change one worker's row
    evenness: float  # the weight of the objective's last level
    weight_rise: float  # the factor on the weight of a worker in breach, at each reweighting
    weight_fall: float  # and on anyone else's
    least_weight: float
    only_in_breach: bool = False  # whether only workers in breach start a move


def has_legal_roster(state: State) -> bool:
    """Whether `state.best` holds a roster."""
    return bool(np.isfinite(state.counters[_COST_ABOVE_BEST]))


@kernel
def load(
    state: State, rules: SequenceRules, limits: QuotaTable, cover: CoverState, skills: Matching
) -> None:
    """Work out the totals and breaches of the rows, and add the rows to an empty cover."""
    workers, days = state.rows.shape
    for worker in range(workers):
        for day in range(days):
            add_to_cover(cover, skills, worker, day, state.rows[worker, day], 1)
        breach, of_sequences = row_breach(rules, limits, state.rows, worker, state.totals[worker])
        state.breaches[worker], state.sequence_breaches[worker] = breach, of_sequences
        state.counters[_WORKERS_IN_BREACH] += breach > 0
    state.counters[_COST_ABOVE_BEST] = np.inf if state.counters[_WORKERS_IN_BREACH] else 0.0


@kernel
def anneal(
    state: State,
    rules: SequenceRules,
    limits: QuotaTable,
    cover: CoverState,
    skills: Matching,
    rng: RandomState,
    parameters: Parameters,
    count: int,
) -> None:
    """Try `count` moves at one temperature."""
    workers, days, choices = state.prices.shape
    rows, trial, counters = state.rows, state.trial, state.counters
    for _ in range(count):
        worker = moves.random_worker(rng, state.breaches, 3 if counters[_WORKERS_IN_BREACH] else 0)
        if parameters.only_in_breach and not state.breaches[worker]:
            continue
        if workers > 1 and random_below(rng, 100) < parameters.swaps_pct:
            move = moves.swap(rng, rows, trial, worker, rules.lead)
        else:
            move = moves.change(rng, rows, trial, worker, rules.lead, choices - 1)
        is_accepted = _try_move(state, rules, limits, cover, skills, move, parameters, rng)
        _copy_days(trial if is_accepted else rows, rows if is_accepted else trial, move)
        if is_accepted:
            _keep_if_best(state)
        counters[_MOVES_UNTIL_REWEIGHTING] -= 1
        if counters[_MOVES_UNTIL_REWEIGHTING] < 0:
            counters[_MOVES_UNTIL_REWEIGHTING] = workers * days
            for each in range(workers):
                factor = parameters.weight_rise if state.breaches[each] else parameters.weight_fall
                weight = max(state.breach_weights[each] * factor, parameters.least_weight)
                state.breach_weights[each] = min(weight, _MOST_WEIGHT)


@inlined
def _try_move(
    state: State,
    rules: SequenceRules,
    limits: QuotaTable,
    cover: CoverState,
    skills: Matching,
    move: Move,
    parameters: Parameters,
    rng: RandomState,
) -> bool:
    """Whether the move is accepted. If it is, all but the rows are brought up to date.

    The acceptable rise is drawn first. `margin` is what would be left of it if all that is still to
    be worked out went as well as it could, so the move is rejected once that is negative.
    """
    one, other, rows, trial = move.worker, move.other, state.rows, state.trial
    rise, changes = _price_rise(state.prices, rows, trial, move)
    if not changes or rise == np.inf:
        return False
    changes_cover = other == NOBODY or cover.profile[one] != cover.profile[other]
    if changes_cover:
        rise += _update_cover(cover, skills, rows, trial, move)
    limit = acceptable_rise(rng, parameters.temperature)
    contracts = _contract_prices(limits, state.totals, move)
    margin = limit - rise + contracts + _MOST_EVENNESS_GAIN * parameters.evenness
    margin += state.breach_weights[one] * state.breaches[one]
    if other != NOBODY:
        margin += state.breach_weights[other] * state.breaches[other]
    margin, of_sequences = _check_sequences(state, rules, one, move, margin)
    margin, others_of_sequences = _check_sequences(state, rules, other, move, margin)
    if margin >= 0:
        breach, others_breach, unevenness = _update_totals(limits, state.totals, rows, trial, move)
        breach, others_breach = breach + of_sequences, others_breach + others_of_sequences
        rise += parameters.evenness * unevenness
        rise += _contract_prices(limits, state.totals, move) - contracts
        penalty = state.breach_weights[one] * _rounded(breach)
        if rise + penalty + state.breach_weights[other] * _rounded(others_breach) <= limit:
            state.counters[_COST_ABOVE_BEST] += rise
            _add_breach(state, one, breach, of_sequences)
            if other != NOBODY:
                _add_breach(state, other, others_breach, others_of_sequences)
            return True
        _update_totals(limits, state.totals, trial, rows, move)
    if changes_cover:
        _update_cover(cover, skills, trial, rows, move)
    return False


@inlined
def _contract_prices(limits: QuotaTable, totals: Floats, move: Move) -> float:
    price = contract_price(limits, move.worker, totals[move.worker, HOURS])
    if move.other != NOBODY:
        price += contract_price(limits, move.other, totals[move.other, HOURS])
    return price


@inlined
def _check_sequences(
    state: State, rules: SequenceRules, worker: int, move: Move, margin: float
) -> tuple[float, float]:
    """Charge the margin for a worker's breach of the sequence rules after the move.

    Returns what is left of it, and the rise in that breach, which is valid unless nothing is left.
    """
    if worker == NOBODY or margin < 0:
        return margin, 0.0
    rise = _sequence_breach_near(rules, state.trial, worker, move)
    margin -= state.breach_weights[worker] * rise
    if margin >= 0 and state.sequence_breaches[worker]:
        rise -= _sequence_breach_near(rules, state.rows, worker, move)
    return margin, rise


@inlined
def _price_rise(prices: Floats, old: Ints, new: Ints, move: Move) -> tuple[float, int]:
    """The rise in the prices of the choices, and how many of them change."""
    rise, changes, day, lead = 0.0, 0, move.start, old.shape[1] - prices.shape[1]
    while day < move.second_stop:
        for worker in (move.worker, move.other):
            if worker != NOBODY and old[worker, day] != new[worker, day]:
                rise += prices[worker, day - lead, new[worker, day]]
                rise -= prices[worker, day - lead, old[worker, day]]
                changes += 1
        day = next_day(move, day)
    return rise, changes


@helper
def _update_cover(cover: CoverState, skills: Matching, old: Ints, new: Ints, move: Move) -> float:
    """Take the cover from the old rows to the new. Returns the rise in its cost."""
    rise, day = 0.0, move.start
    while day < move.second_stop:
        for worker in (move.worker, move.other):
            if worker != NOBODY and old[worker, day] != new[worker, day]:
                for count in (1, -1):
                    shift = new[worker, day] if count > 0 else old[worker, day]
                    rise += add_to_cover(cover, skills, worker, day, shift, count)
        day = next_day(move, day)
    return rise


@helper
def _update_totals(
    limits: QuotaTable, totals: Floats, old: Ints, new: Ints, move: Move
) -> tuple[float, float, float]:
    """Take the totals from the old rows to the new.

    Returns the rise in each worker's breach of the quotas, and in the unevenness. The day after
    each span is visited too, since what it counts can depend on the day before.
    """
    own = others = unevenness = 0.0
    for worker in (move.worker, move.other):
        if worker == NOBODY:
            break
        breach, day = 0.0, move.start
        while day <= move.second_stop and day < old.shape[1]:
            is_changed = old[worker, day] != new[worker, day] or (
                entry_list(limits, old, worker, day) != entry_list(limits, new, worker, day)
            )
            if is_changed:
                for count in (-1, 1):
                    rises = add_shift(limits, totals, old if count < 0 else new, worker, day, count)
                    breach, unevenness = breach + rises[0], unevenness + rises[1]
            if day:
                unevenness += limits.start_change_costs[new[worker, day - 1], new[worker, day]]
                unevenness -= limits.start_change_costs[old[worker, day - 1], old[worker, day]]
            day = max(move.second_start, day + 1) if day == move.stop else day + 1
        own, others = (breach, 0.0) if worker == move.worker else (own, breach)
    return own, others, unevenness


@helper
def _sequence_breach_near(rules: SequenceRules, rows: Ints, worker: int, move: Move) -> float:
    """The worker's breach of the sequence rules, on every day that the move bears on."""
    last = min(move.second_stop + rules.reach, rows.shape[1]) - 1
    start, breach = move.start, 0.0
    if move.stop + rules.reach < move.second_start:
        breach = sequence_breach(rules, rows, worker, start, move.stop + rules.reach - 1)
        start = move.second_start
    breach += sequence_breach(rules, rows, worker, start, last)
    if rules.weekly_reach:
        breach += weekly_rest_breach(rules, rows, worker, move.start, move.second_stop)
    return breach


@inlined
def _rounded(breach: float) -> float:
    return breach if abs(breach) > _LEAST_BREACH else 0.0


@inlined
def _add_breach(state: State, worker: int, rise: float, of_sequences: float) -> None:
    after = _rounded(state.breaches[worker] + rise)
    state.counters[_WORKERS_IN_BREACH] += int(after > 0) - int(state.breaches[worker] > 0)
    state.breaches[worker], state.is_unsaved[worker] = after, True
    state.sequence_breaches[worker] = _rounded(state.sequence_breaches[worker] + of_sequences)


@inlined
def _copy_days(source: Ints, target: Ints, move: Move) -> None:
    """`NOBODY` indexes the last row, which is the same in both unless the move changed it."""
    day = move.start
    while day < move.second_stop:
        target[move.worker, day] = source[move.worker, day]
        target[move.other, day] = source[move.other, day]
        day = next_day(move, day)


@inlined
def _keep_if_best(state: State) -> None:
    above = state.counters[_COST_ABOVE_BEST]
    if (above < -_LEAST_GAIN or above == np.inf) and not state.counters[_WORKERS_IN_BREACH]:
        state.counters[_COST_ABOVE_BEST] = 0
        for worker in range(len(state.rows)):
            for day in range(state.rows.shape[1] if state.is_unsaved[worker] else 0):
                state.best[worker, day] = state.rows[worker, day]
            state.is_unsaved[worker] = False
