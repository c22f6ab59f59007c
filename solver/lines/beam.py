"""Build lines station by station, keeping the most promising at each step.

A search that never had to drop a partial line has tried them all, so its answer is a proof.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver.arrays import Ints
from solver.budget import Pace
from solver.lines import layer as layers
from solver.lines.course import Approach, Question, course_of
from solver.lines.layer import CROWDED_OUT, CUT_SHORT, RUNNER_UP, SIZE, Words
from solver.lines.loads import extend
from solver.lines.opening import new_bench
from solver.lines.pins import Pins
from solver.lines.plan import Line
from solver.lines.problem import Problem

_MOST_BYTES = 160 * 2**20  # for one search
_SLICE_SECONDS = 0.01
_SHORTLIST = 5  # times the width, to choose a varied beam from


@dataclass(frozen=True)
class Answer:
    line: Line | None = None
    too_narrow: bool = False  # partial lines were dropped
    too_few_tries: bool = False
    abandoned: bool = False
    runner_up: int = 0  # the longest station met that was short of the cycle

    @property
    def exhaustive(self) -> bool:
        return not (self.too_narrow or self.too_few_tries or self.abandoned)


def widest(problem: Problem, stations: int) -> int:
    """The most partial lines a step for which there is memory."""
    row_bytes = 8 * (_bit_count(problem) // 64 + 1) + 4
    return _MOST_BYTES // (row_bytes * (stations + 2 * _SHORTLIST) + 60 * _SHORTLIST)


def search(
    problem: Problem,
    pins: Pins,
    question: Question,
    approach: Approach,
    wanted: Callable[[], bool],
    *,
    proof_only: bool = False,
) -> Answer:
    """Gives up when it is no longer `wanted`; with `proof_only`, once it cannot be exhaustive."""
    course = course_of(problem, pins, question, approach)
    if (course.latest < course.earliest).any():
        return Answer()
    shortlist = approach.width * (_SHORTLIST if approach.variety else 1)
    layer = layers.new_layer(shortlist, _bit_count(problem))
    bench, pace, tally = new_bench(course, layer.bits.shape[1]), Pace(_SLICE_SECONDS), layer.tally
    bits, costs = np.zeros_like(layer.bits[:1]), np.zeros((1, 2))
    trail: list[tuple[Words, Ints]] = []

    def answer(line: Line | None = None, *, abandoned: bool = False) -> Answer:
        narrow, short = bool(tally[CROWDED_OUT]), bool(tally[CUT_SHORT])
        return Answer(line, narrow, short, abandoned, int(tally[RUNNER_UP]))

    for station in range(question.most):
        layers.clear(layer)
        rows = np.arange(len(bits))
        while len(rows):
            if not wanted() or (proof_only and not answer().exhaustive):
                return answer(abandoned=True)
            with pace as count:
                extend(course, bench, station, bits, costs, rows[:count], layer)
            rows = rows[count:]
            pace.count = min(pace.count, approach.width)
        if not tally[SIZE]:
            break
        kept = np.argsort(layer.rank[: tally[SIZE]])
        if len(kept) > approach.width:
            tally[CROWDED_OUT] = True
            alike = _better_with_the_same_workers(problem, layer.bits[kept])
            varied = np.argsort(layer.rank[kept] + approach.variety * np.log1p(alike))
            kept = kept[np.sort(varied[: approach.width])]
        bits, costs = layer.bits[kept], layer.cost[kept]
        trail.append((bits, layer.parent[kept]))
        if finished := int(np.isneginf(layer.rank[kept]).sum()):
            cheapest = int(np.lexsort(costs[:finished].round(10).T[::-1])[0])
            return answer(_trace(problem, trail, cheapest, backwards=approach.backwards))
    return answer()


def _bit_count(problem: Problem) -> int:
    return len(problem.tasks) + len(problem.times) + 1


def _better_with_the_same_workers(problem: Problem, ranked: Words) -> Ints:
    """[row]: how many rows above it have used the same workers."""
    word, bit = divmod(len(problem.tasks), 64)
    crews = ranked[:, word] >> np.uint64(bit)
    for more in ranked[:, word + 1 :].T:
        crews = crews * np.uint64(0x9E3779B97F4A7C15) + more
    order, better = np.argsort(crews, kind="stable"), np.empty(len(crews), np.int64)
    better[order] = np.arange(len(crews)) - np.searchsorted(crews[order], crews[order])
    return better


def _trace(problem: Problem, trail: list[tuple[Words, Ints]], row: int, *, backwards: bool) -> Line:
    steps = []
    for bits, parents in reversed(trail):
        steps.append(np.unpackbits(bits[row].astype("<u8").view(np.uint8), bitorder="little"))
        row = parents[row]
    tasks, loads = len(problem.tasks), []
    for done, before in zip(steps, [*steps[1:], np.zeros_like(steps[0])], strict=True):
        added = done - before
        loads.append((int(added[tasks:].argmax()), np.flatnonzero(added[:tasks]).tolist()))
    return Line.of(problem, loads if backwards else reversed(loads))
