"""A line with a fixed number of stations, in the arrays that the annealing changes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Bools, Floats, Ints
from solver.compiled import RandomState
from solver.lines.crew import Crew
from solver.lines.ocra_sums import Strains, strains_of
from solver.lines.pins import Pins
from solver.lines.plan import Line
from solver.lines.precedence import Adjacency
from solver.lines.problem import UNABLE, Problem
from solver.lines.risk import Objective
from solver.lines.side_rules import SideRules, side_rules_of


class AnnealingInstance(NamedTuple):
    """What stays the same during a round of annealing. Workers are the members of a `Crew`."""

    capacity: int  # the most ticks that a station may take
    cycle_seconds: float  # 0 where the longest station sets the cycle
    times: Ints  # [row, task]: twice the capacity if unable, so that it counts as an overload
    row_of: Ints  # [worker]
    workers_matter: bool  # whether swapping two of them can change the cost
    predecessors: Adjacency
    successors: Adjacency
    pinned_tasks: Bools
    pinned_workers: Bools
    moves: NDArray[np.int16]  # [task, worker]: the tasks that change hands if they have it
    scores_ocra: bool  # otherwise a station's index is the share of the capacity that it takes
    strains: Strains
    max_ocra: float
    objective: int
    workers_move: bool  # with their tasks, when two whole stations are exchanged
    rules: SideRules
    variant_shares: Floats  # [row, task, variant]: of the capacity, if they are to be levelled


class Weights(NamedTuple):
    """The surrogate cost of a station, which is smoother than the objective, and its penalty."""

    per_index: float = 0.0
    per_excess_squared: float = 0.0
    excess_from: float = 0.0  # the index above which there is an excess
    per_yellow: float = 0.0
    per_red: float = 0.0
    per_moved_task: float = 0.0
    # A station's penalty is multiplied by the growth while it is illegal, and else by the decay.
    least_penalty: float = 1.0
    penalty_growth: float = 1.0
    penalty_decay: float = 1.0


# The columns of `State.counts`: the mean load; the tasks that have changed hands; the cycle that
# the station needs; its variants' ticks beyond their limit; and its tasks beside a rival.
TICKS, MOVED, NEEDED, OVERRUN, CLASHES = range(5)
INDEX, VIOLATION, COST = range(3)  # the columns of `State.scores`


class State(NamedTuple):
    """Between moves, every array agrees with `station` and `worker`, and no station is empty.

    So fixed stations that are not in use are left out, and the others are numbered from 0.
    """

    station: Ints  # [task]
    worker: Ints  # [station]: those beyond the last station are spare
    tasks: Ints  # [station, place]: the first `size` are its load, in no order
    size: Ints  # [station]
    place: Ints  # [task]: in its station's row of `tasks`
    counts: Ints  # [station, column]
    sums: Floats  # [station, column]: for OCRA
    scores: Floats  # [station, column]
    trial: Floats  # the same, for the move that is being tried
    penalty: Floats  # [station]: the cost of a unit of violation
    moving: Ints  # the tasks of the move that is being tried
    best_station: Ints
    best_worker: Ints
    best_score: Floats  # tasks moved, risk and its tie-break; infinite until a line is legal
    rng: RandomState
    position: Ints  # [station]: along the line


def instance_of(
    problem: Problem, pins: Pins, crew: Crew, capacity: int, objective: Objective
) -> AnnealingInstance:
    graph, limit = problem.precedence, problem.settings.max_ocra
    rules, scores_ocra = side_rules_of(problem), bool(objective or limit)
    limited = np.where(rules.limited_ticks == UNABLE, 0, rules.limited_ticks)
    levelled = problem.variant_seconds[:, :, : 0 if scores_ocra else None]
    return AnnealingInstance(
        capacity=capacity,
        cycle_seconds=float(problem.settings.cycle_time or 0),
        times=np.where(problem.times == UNABLE, 2 * capacity, problem.times),
        row_of=crew.rows,
        workers_matter=bool(problem.workers) or (crew.has_former_line and not crew.stays_put),
        predecessors=graph.reversed.successors,
        successors=graph.successors,
        pinned_tasks=np.isin(np.arange(len(problem.tasks)), list(pins.tasks)),
        pinned_workers=np.isin(np.arange(len(crew.rows)), list(pins.workers)),
        moves=crew.moves,
        scores_ocra=scores_ocra,
        strains=strains_of(problem),
        max_ocra=float(limit or np.inf),
        objective=int(objective),
        workers_move=not crew.stays_put,
        rules=rules._replace(limited_ticks=limited),
        variant_shares=np.ascontiguousarray(levelled * (problem.ticks_per_second / capacity)),
    )


def state_of(instance: AnnealingInstance, crew: Crew, line: Line, rng: RandomState) -> State:
    """The kernel fills in the counts, sums and scores when it starts."""
    stations, task_count = len(line.used), len(line.stations)
    tasks, place = np.zeros((stations, task_count), np.int64), np.zeros(task_count, np.int64)
    for station, load in enumerate(filter(None, line.loads)):
        tasks[station, : len(load)], place[list(load)] = load, range(len(load))
    station_of, workers = np.searchsorted(line.used, line.stations), crew.by_station(line)
    return State(
        station=station_of,
        worker=workers,
        tasks=tasks,
        size=np.bincount(station_of, minlength=stations),
        place=place,
        counts=np.zeros((stations, 5), np.int64),
        sums=np.zeros((stations, instance.strains.table.shape[1])),
        scores=np.zeros((stations, 3)),
        trial=np.zeros((stations, 3)),
        penalty=np.zeros(stations),
        moving=np.zeros(task_count, np.int64),
        best_station=station_of.copy(),
        best_worker=workers.copy(),
        best_score=np.full(3, np.inf),
        rng=rng,
        position=np.array(line.used, np.int64),
    )


def best_line(problem: Problem, state: State) -> Line:
    stations = range(len(state.size))
    loads = (np.flatnonzero(state.best_station == station).tolist() for station in stations)
    staffed = zip(state.best_worker, loads, strict=False)
    return Line.at(problem, dict(zip(state.position.tolist(), staffed, strict=True)))
