"""The annealing's neighbourhood. Every move keeps precedence, equipment and pins.

A move involves two stations. It swaps their workers, or exchanges the stations whole, or shifts a
group of tasks one way and up to three groups the other way. It empties neither.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Ints
from solver.compiled import inlined, random_below
from solver.lines.heuristics.state import AnnealingInstance, State

# A move's kind is drawn from so many equal chances. Each constant ends the range of one kind.
_CHANCES = 32
_WORKER_SWAPS = 1
_STATION_EXCHANGES = 3
_SHIFTS_NEXT_DOOR = 8  # these ignore the task's window, and take along the tasks in its way
_LARGEST_GROUP = 6  # larger groups free more tightly bound tasks, but hardly ever fit


class Move(NamedTuple):
    """The first `tasks` of `State.moving` each go to the other of two stations."""

    one: int
    other: int  # past the last station for a spare worker
    tasks: int
    swaps_workers: bool


@inlined
def propose(instance: AnnealingInstance, state: State) -> Move:
    """A random move, or an empty one if the move drawn is not allowed.

    Its tasks are already at their new stations in `state.station`, and nothing else has changed.
    """
    rng, stations, kind = state.rng, len(state.size), random_below(state.rng, _CHANCES)
    task = random_below(rng, len(state.station))
    one = state.station[task]
    if kind < _WORKER_SWAPS and instance.workers_matter:
        other = random_below(rng, len(state.worker))
        may_swap = _may_swap(instance.pinned_workers, state.worker, one, other)
        return Move(one, other, 0, other != one and may_swap)
    first, last = _window(instance, state.station, stations, task)
    if kind < _SHIFTS_NEXT_DOOR:
        first, last = max(one - 1, 0), min(one + 1, stations - 1)
    if first == last:
        return Move(one, one, 0, False)
    other = first + random_below(rng, last - first)
    other += other >= one
    is_exchange = _WORKER_SWAPS <= kind < _STATION_EXCHANGES
    count = _exchange(state, one, other) if is_exchange else _shift(instance, state, task, other)
    move = Move(one, other, count, is_exchange)
    if _is_allowed(instance, state, move):
        return move
    undo_stations(state.station, state.moving, move)
    return Move(one, one, 0, False)


@inlined
def _shift(instance: AnnealingInstance, state: State, task: int, other: int) -> int:
    """Send a task's group to `other`, and some groups from there back. Return the tasks moved."""
    one, rng = state.station[task], state.rng
    # For a literal 0, Numba would compile the helper a second time.
    count = _send_group(instance, state, task, other, int(np.int64(0)))
    for _ in range(random_below(rng, 4) * 2 // 3 + random_below(rng, 2)):
        partner = state.tasks[other, random_below(rng, state.size[other])]
        if state.station[partner] == other:
            count = _send_group(instance, state, partner, one, count)
    return count


@inlined
def _send_group(instance: AnnealingInstance, state: State, task: int, to: int, count: int) -> int:
    """Add a task to the `count` that move, with those at its station that precedence ties to it."""
    origin, done, first = state.station[task], count, count
    arcs = instance.successors if to > origin else instance.predecessors
    state.moving[count], state.station[task] = task, to
    count += 1
    while done < count < first + _LARGEST_GROUP:
        for arc in range(arcs.starts[state.moving[done]], arcs.starts[state.moving[done] + 1]):
            tied = arcs.tasks[arc]
            place = state.place[tied]
            was_at_origin = place < state.size[origin] and state.tasks[origin, place] == tied
            if state.station[tied] == origin and was_at_origin:
                state.moving[count], state.station[tied] = tied, to
                count += 1
        done += 1
    return count


@inlined
def _exchange(state: State, one: int, other: int) -> int:
    """Exchange two whole stations. That costs nothing, but gives their tasks new neighbours."""
    count = 0
    for origin in (one, other):
        for place in range(state.size[origin]):
            task = state.moving[count] = state.tasks[origin, place]
            state.station[task] = one + other - origin
            count += 1
    return count


@inlined
def _is_allowed(instance: AnnealingInstance, state: State, move: Move) -> bool:
    one, other = move.one, move.other
    if move.swaps_workers and not _may_swap(instance.pinned_workers, state.worker, one, other):
        return False
    gained = 0  # by station `one`
    for at in range(move.tasks):
        task = state.moving[at]
        first, last = _window(instance, state.station, len(state.size), task)
        if instance.pinned_tasks[task] or not first <= state.station[task] <= last:
            return False
        rules, position = instance.rules, state.position[state.station[task]]
        if rules.are_fixed and not rules.equipped[position, task]:
            return False
        gained += 1 if state.station[task] == one else -1
    return bool(-state.size[one] < gained < state.size[other])


@inlined
def _may_swap(is_pinned: Bools, worker: Ints, one: int, other: int) -> bool:
    return not (is_pinned[worker[one]] or is_pinned[worker[other]])


@inlined
def _window(
    instance: AnnealingInstance, station: Ints, stations: int, task: int
) -> tuple[int, int]:
    """The first and the last station that precedence leaves a task."""
    before, after = instance.predecessors, instance.successors
    first, last = 0, stations - 1
    for arc in range(before.starts[task], before.starts[task + 1]):
        first = max(first, station[before.tasks[arc]])
    for arc in range(after.starts[task], after.starts[task + 1]):
        last = min(last, station[after.tasks[arc]])
    return first, last


@inlined
def undo_stations(station: Ints, moving: Ints, move: Move) -> None:
    """Put a move's tasks back where they were in `State.station`."""
    for at in range(move.tasks):
        station[moving[at]] = move.one + move.other - station[moving[at]]
