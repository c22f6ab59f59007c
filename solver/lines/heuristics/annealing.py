"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) with adaptive penalties.

It minimises  Σ over stations of surrogate cost + penalty × violation.  Precedence, equipment and
pins always hold. The cycle, the limit on variants, `apart` and `max_ocra` may be violated, since a
tight line has hardly a legal move. Each station's penalty grows while it is in violation and decays
while it is not, so the search keeps returning to legal lines. Only those are recorded, by the true
objective.
"""

import math

from ergonomics import ocra
from solver.arrays import Floats, Ints
from solver.compiled import acceptable_rise, helper, inlined, kernel
from solver.lines import risk
from solver.lines.heuristics.moves import Move, propose, undo_stations
from solver.lines.heuristics.state import (
    CLASHES,
    COST,
    INDEX,
    MOVED,
    NEEDED,
    OVERRUN,
    TICKS,
    VIOLATION,
    AnnealingInstance,
    State,
    Weights,
)
from solver.lines.ocra_sums import add_task, index_of

_MOVES_PER_TASK = 4  # in one sweep; fewer let the penalties react sooner, and to more noise
_LEAST_VIOLATION = 0.02  # so that even one tick too many has a cost
_CLASH = 0.05  # the violation of a task beside a rival, as a share of the cycle
_PENALTY_RANGE = 1e6  # the highest over the least, so that a penalty can decay again in time


@kernel
def anneal(
    instance: AnnealingInstance, state: State, weights: Weights, temperature: float, sweeps: int
) -> None:
    """Run sweeps of moves, each after an update of the penalties, at one temperature."""
    stations = len(state.size)
    for station in range(stations):
        _sum_station(instance, state, station)
    cycle = _ocra_cycle(instance, state.counts)
    for station in range(stations):
        _score_trial(instance, state, weights, station, cycle)
        _accept_trial(state.scores, state.trial, station)
    for _ in range(sweeps):
        illegal = _update_penalties(state.penalty, state.scores, weights)
        if not illegal:
            _record_if_best(instance, state)
        for _ in range(_MOVES_PER_TASK * len(state.station)):
            move = propose(instance, state)
            if move.tasks or move.swaps_workers:
                cycle, illegal = _try(instance, state, weights, move, temperature, cycle, illegal)


@inlined
def _try(
    instance: AnnealingInstance,
    state: State,
    weights: Weights,
    move: Move,
    temperature: float,
    cycle: int,
    illegal: int,
) -> tuple[int, int]:
    """Accept a proposed move or undo it. Return the cycle, and the number of illegal stations."""
    one, other = move.one, move.other if move.other < len(state.size) else move.one
    scores, penalty, capacity = state.scores, state.penalty, instance.capacity
    allowed = acceptable_rise(state.rng, temperature)
    ticks, other_ticks = _ticks_after(instance, state, move)
    # Most moves fail on overload alone, even if they left both stations with no other cost.
    least_rise = _overload(ticks, capacity) * penalty[one] - _penalised(scores, penalty, one)
    if other != one:
        least_rise += _overload(other_ticks, capacity) * penalty[other]
        least_rise -= _penalised(scores, penalty, other)
    if least_rise > allowed:
        undo_stations(state.station, state.moving, move)
        return cycle, illegal

    was_longest = max(state.counts[one, NEEDED], state.counts[other, NEEDED]) >= cycle
    _apply(instance, state, move)
    may_change = was_longest or max(state.counts[one, NEEDED], state.counts[other, NEEDED]) > cycle
    new_cycle = _ocra_cycle(instance, state.counts) if may_change else cycle
    # The move's two stations are scored again, or all of them if the cycle has changed.
    first, end, step = min(one, other), max(one, other) + 1, max(abs(one - other), 1)
    changed = range(first, end, step) if new_cycle == cycle else range(0, len(state.size), 1)
    rise = 0.0
    for station in changed:
        _score_trial(instance, state, weights, station, new_cycle)
        rise += _penalised(state.trial, penalty, station) - _penalised(scores, penalty, station)
    if rise > allowed:
        undo_stations(state.station, state.moving, move)
        _apply(instance, state, move)
        return cycle, illegal

    was_illegal = illegal
    for station in changed:
        illegal += int(state.trial[station, VIOLATION] > 0) - int(scores[station, VIOLATION] > 0)
        _accept_trial(scores, state.trial, station)
    if not illegal and (rise < 0 or was_illegal):
        _record_if_best(instance, state)
    return new_cycle, illegal


@inlined
def _ticks_after(instance: AnnealingInstance, state: State, move: Move) -> tuple[int, int]:
    """The ticks that both stations would take, before the move is applied."""
    one, other, times = move.one, move.other, instance.times
    row, other_row = instance.row_of[state.worker[one]], instance.row_of[state.worker[other]]
    if not move.tasks:
        ticks = other_ticks = 0
        for place in range(state.size[one]):
            ticks += times[other_row, state.tasks[one, place]]
        for place in range(state.size[other] if other < len(state.size) else 0):
            other_ticks += times[row, state.tasks[other, place]]
        return ticks, other_ticks
    ticks, other_ticks = state.counts[one, TICKS], state.counts[other, TICKS]
    if move.swaps_workers:
        return other_ticks, ticks
    for at in range(move.tasks):
        task = state.moving[at]
        sign = 1 if state.station[task] == one else -1
        ticks += sign * times[row, task]
        other_ticks -= sign * times[other_row, task]
    return ticks, other_ticks


@helper
def _apply(instance: AnnealingInstance, state: State, move: Move) -> None:
    """Make both stations agree with `state.station`, and swap their workers if the move does.

    After `undo_stations`, a second call restores them.
    """
    for at in range(move.tasks):
        task = state.moving[at]
        to = state.station[task]
        origin = move.one + move.other - to
        state.size[origin] -= 1
        last = state.tasks[origin, state.place[task]] = state.tasks[origin, state.size[origin]]
        state.place[last] = state.place[task]
        state.tasks[to, state.size[to]], state.place[task] = task, state.size[to]
        state.size[to] += 1
    if move.swaps_workers and instance.workers_move:
        worker = state.worker
        worker[move.one], worker[move.other] = worker[move.other], worker[move.one]
    for station in (move.one, move.other):
        if station < len(state.size):
            _sum_station(instance, state, station)


@inlined
def _sum_station(instance: AnnealingInstance, state: State, station: int) -> None:
    """Work out a station's counts and sums from its tasks, so that no rounding error builds up."""
    worker, ticks, moved = state.worker[station], 0, 0
    row, strains = instance.row_of[worker], instance.strains
    for column in range(state.sums.shape[1] if instance.scores_ocra else 0):
        state.sums[station, column] = 0
    for place in range(state.size[station]):
        task = state.tasks[station, place]
        time = instance.times[row, task]
        ticks += time
        moved += instance.moves[task, worker]
        if instance.scores_ocra:
            add_task(strains, state.sums, station, station, strains.row_of[row, task], time)
    state.counts[station, TICKS] = state.counts[station, NEEDED] = ticks
    state.counts[station, MOVED] = moved
    if instance.rules.bind_loads:
        _count_side_rules(instance, state, station, row)


@inlined
def _count_side_rules(instance: AnnealingInstance, state: State, station: int, row: int) -> None:
    limited, rivals, overrun, clashes = instance.rules.limited_ticks, instance.rules.rivals, 0, 0
    for variant in range(limited.shape[2]):
        ticks = 0
        for place in range(state.size[station]):
            ticks += limited[row, state.tasks[station, place], variant]
        overrun += max(ticks - instance.capacity, 0)
        state.counts[station, NEEDED] = max(state.counts[station, NEEDED], ticks)
    for place in range(state.size[station]):
        task = state.tasks[station, place]
        for arc in range(rivals.starts[task], rivals.starts[task + 1]):
            clashes += state.station[rivals.tasks[arc]] == station
    state.counts[station, OVERRUN], state.counts[station, CLASHES] = overrun, clashes


@inlined
def _root_mean_square(instance: AnnealingInstance, state: State, station: int) -> float:
    """Of the variants' loads, as shares of the capacity."""
    shares, row, squares = instance.variant_shares, instance.row_of[state.worker[station]], 0.0
    for variant in range(shares.shape[2]):
        load = 0.0
        for place in range(state.size[station]):
            load += shares[row, state.tasks[station, place], variant]
        squares += load * load
    return math.sqrt(squares / shares.shape[2])


@inlined
def _ocra_cycle(instance: AnnealingInstance, counts: Ints) -> int:
    """The longest station's ticks, up to the capacity. Just the capacity if OCRA ignores them."""
    if instance.cycle_seconds or not instance.scores_ocra:
        return instance.capacity
    longest = 1
    for station in range(len(counts)):
        longest = max(longest, counts[station, NEEDED])
    return min(longest, instance.capacity)


@inlined
def _overload(ticks: int, capacity: int) -> float:
    return (ticks - capacity) / capacity + _LEAST_VIOLATION if ticks > capacity else 0.0


@inlined
def _score_trial(
    instance: AnnealingInstance, state: State, weights: Weights, station: int, cycle: int
) -> None:
    """Write a station's index, violation and surrogate cost to `state.trial`."""
    ticks = state.counts[station, TICKS]
    index, violation = ticks / instance.capacity, _overload(ticks, instance.capacity)
    if instance.scores_ocra:
        seconds = instance.cycle_seconds or cycle / instance.strains.ticks_per_second
        index = index_of(instance.strains, state.sums, station, seconds)
    elif instance.variant_shares.shape[2]:
        index = _root_mean_square(instance, state, station)
    if instance.rules.bind_loads:
        violation += _overload(
            instance.capacity + state.counts[station, OVERRUN], instance.capacity
        )
        violation += _CLASH * state.counts[station, CLASHES]
    if index > instance.max_ocra + ocra.TOLERANCE:
        violation += math.log(index / instance.max_ocra) / 2 + _LEAST_VIOLATION
    cost = weights.per_index * index + weights.per_moved_task * state.counts[station, MOVED]
    excess = max(index - weights.excess_from, 0.0)
    cost += weights.per_excess_squared * (excess * excess)
    if not ocra.is_green(index):
        cost += weights.per_red if ocra.is_red(index) else weights.per_yellow
    state.trial[station, INDEX], state.trial[station, VIOLATION] = index, violation
    state.trial[station, COST] = cost


@inlined
def _penalised(scores: Floats, penalty: Floats, station: int) -> float:
    return float(scores[station, COST] + scores[station, VIOLATION] * penalty[station])


@inlined
def _accept_trial(scores: Floats, trial: Floats, station: int) -> None:
    for column in (INDEX, VIOLATION, COST):
        scores[station, column] = trial[station, column]


@inlined
def _update_penalties(penalty: Floats, scores: Floats, weights: Weights) -> int:
    """Grow or decay each station's penalty, and return the number of illegal stations."""
    illegal, least = 0, weights.least_penalty
    for station in range(len(penalty)):
        is_illegal = scores[station, VIOLATION] > 0
        factor = weights.penalty_growth if is_illegal else weights.penalty_decay
        penalty[station] = min(max(penalty[station] * factor, least), _PENALTY_RANGE * least)
        illegal += is_illegal
    return illegal


@helper
def _record_if_best(instance: AnnealingInstance, state: State) -> None:
    """Copy the current line, which must be legal, if it beats the best by the true objective."""
    moved, cost, tie, best, objective = 0, 0.0, 0.0, state.best_score, instance.objective
    for station in range(len(state.size)):
        index = state.scores[station, INDEX]
        moved += state.counts[station, MOVED]
        cost = risk.combined(objective, cost, risk.station_cost(objective, index))
        tie += index if instance.scores_ocra else index * index
    if moved < best[0] or (moved == best[0] and risk.costs_less(cost, tie, best[1], best[2])):
        best[0], best[1], best[2] = moved, cost, tie
        for task in range(len(state.station)):
            state.best_station[task] = state.station[task]
        for station in range(len(state.worker)):
            state.best_worker[station] = state.worker[station]
