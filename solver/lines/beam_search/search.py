"""Station-oriented beam search for one subproblem.

A state is the set of tasks done and of workers used. Layer k holds the `width` most promising
states with k stations, and each is expanded by every free worker and every load. Borba and Ritt
(2014) use such a search for workers who differ.

A search that discards no state is dynamic programming over all of them. If it finds no line, the
subproblem is infeasible, or has no line that beats the cutoff.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver.arrays import Ints
from solver.budget import Pace
from solver.lines.beam_search.expansion import expand
from solver.lines.beam_search.instance import instance_of
from solver.lines.beam_search.layer import (
    HASH_MULTIPLIER,
    LOAD_LIMIT_REACHED,
    NEXT_CYCLE,
    SIZE,
    WIDTH_EXCEEDED,
    Layer,
    Words,
    clear,
    new_layer,
)
from solver.lines.beam_search.node import new_workspace
from solver.lines.beam_search.parameters import BeamParameters
from solver.lines.exact.subproblem import Subproblem
from solver.lines.pins import Pins
from solver.lines.plan import Line
from solver.lines.problem import Problem

_MOST_BYTES = 160 * 2**20  # for one search, and so for one thread
_KERNEL_CALL_SECONDS = 0.01  # shorter calls notice a stop sooner, but spend more time in Python
_CANDIDATES = 5  # times the width; more give a more diverse beam, and prune less by rank


@dataclass(frozen=True)
class BeamResult:
    """The line that a search found, and each reason why it may have missed one."""

    line: Line | None = None
    width_exceeded: bool = False
    load_limit_reached: bool = False
    abandoned: bool = False
    next_cycle: int = 0  # the ticks of the longest load met that is shorter than the cycle

    @property
    def is_exhaustive(self) -> bool:
        return not (self.width_exceeded or self.load_limit_reached or self.abandoned)


def max_width(problem: Problem, stations: int) -> int:
    """The widest beam for which there is memory."""
    row_bytes = 8 * (_bit_count(problem) // 64 + 1) + 4
    return _MOST_BYTES // (row_bytes * (stations + 2 * _CANDIDATES) + 60 * _CANDIDATES)


def beam_search(
    problem: Problem,
    pins: Pins,
    subproblem: Subproblem,
    parameters: BeamParameters,
    is_wanted: Callable[[], bool],
    *,
    proof_only: bool = False,
) -> BeamResult:
    """Search until a layer holds a complete line, and return the one of least risk.

    The search is abandoned once `is_wanted` is false or, with `proof_only`, it discards a state.
    """
    instance = instance_of(problem, pins, subproblem, parameters)
    positions = instance.positions
    if (positions.latest < positions.earliest).any():
        return BeamResult()
    rows = parameters.width * (_CANDIDATES if parameters.diversity_weight else 1)
    layer, workers = new_layer(rows, _bit_count(problem)), len(problem.times)
    space, pace = new_workspace(instance, layer.bits.shape[1]), Pace(_KERNEL_CALL_SECONDS)
    bits, costs = np.zeros_like(layer.bits[:1]), np.zeros((1, 2))
    history: list[tuple[Words, Ints]] = []  # each layer's states, and their parents' rows

    def result(line: Line | None = None, *, abandoned: bool = False) -> BeamResult:
        status = layer.status
        exceeded, reached = bool(status[WIDTH_EXCEEDED]), bool(status[LOAD_LIMIT_REACHED])
        return BeamResult(line, exceeded, reached, abandoned, int(status[NEXT_CYCLE]))

    for station in range(subproblem.most_stations):
        clear(layer)
        first, pairs = 0, len(bits) * workers
        while first < pairs:
            if not is_wanted() or (proof_only and not result().is_exhaustive):
                return result(abandoned=True)
            with pace as count:
                end = min(first + count, pairs)
                expand(instance, space, station, bits, costs, first, end, layer)
            first, pace.count = end, min(pace.count, parameters.width * workers)
        if not layer.status[SIZE]:
            break
        kept = _select(problem, layer, parameters)
        bits, costs = layer.bits[kept], layer.cost[kept]
        history.append((bits, layer.parent[kept]))
        if complete := int(np.isneginf(layer.rank[kept]).sum()):
            cheapest = int(np.lexsort(costs[:complete].round(10).T[::-1])[0])
            loads = _trace_back(problem, history, cheapest, may_skip=positions.may_skip)
            if parameters.backwards:
                last = len(positions.may_take) - 1 if positions.may_skip else station
                loads = {last - position: load for position, load in loads.items()}
            return result(Line.at(problem, loads))
    return result()


def _bit_count(problem: Problem) -> int:
    bits = len(problem.tasks) + len(problem.times) + 1
    return bits + (-bits % 64 + 64) * bool(problem.fixed_stations)


def _select(problem: Problem, layer: Layer, parameters: BeamParameters) -> Ints:
    """The rows that stay in the beam, by rank. Notes in the layer if any is discarded."""
    rows = np.argsort(layer.rank[: layer.status[SIZE]])
    if len(rows) <= parameters.width:
        return rows
    layer.status[WIDTH_EXCEEDED] = True
    similar = _better_with_the_same_workers(problem, layer.bits[rows])
    diverse = np.argsort(layer.rank[rows] + parameters.diversity_weight * np.log1p(similar))
    return rows[np.sort(diverse[: parameters.width])]


def _better_with_the_same_workers(problem: Problem, ranked: Words) -> Ints:
    """[row]: how many rows above it have used the same workers."""
    word, bit = divmod(len(problem.tasks), 64)
    hashes = ranked[:, word] >> np.uint64(bit)
    for next_word in ranked[:, word + 1 :].T:
        hashes = hashes * HASH_MULTIPLIER + next_word
    order, better = np.argsort(hashes, kind="stable"), np.empty(len(hashes), np.int64)
    better[order] = np.arange(len(hashes)) - np.searchsorted(hashes[order], hashes[order])
    return better


def _trace_back(
    problem: Problem, history: list[tuple[Words, Ints]], row: int, *, may_skip: bool
) -> dict[int, tuple[int, list[int]]]:
    """By position, the workers and loads of a row of the last layer.

    A station's load is the bits that its parent lacks.
    """
    states, positions = [], []
    for station, (bits, parents) in reversed(list(enumerate(history))):
        positions.append(int(bits[row, -1]) - 1 if may_skip else station)
        states.append(np.unpackbits(bits[row].astype("<u8").view(np.uint8), bitorder="little"))
        row = parents[row]
    tasks, workers, loads = len(problem.tasks), len(problem.times), []
    for state, parent in zip(states, [*states[1:], np.zeros_like(states[0])], strict=True):
        added = state - parent
        worker = int(added[tasks : tasks + workers].argmax())
        loads.append((worker, np.flatnonzero(added[:tasks]).tolist()))
    return dict(zip(positions, loads, strict=True))
