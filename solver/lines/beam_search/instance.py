"""A subproblem and the search's parameters, laid out in arrays for the kernel."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.lines.beam_search.parameters import BeamParameters, task_bonuses
from solver.lines.beam_search.positions import Positions, positions_of
from solver.lines.exact import bound
from solver.lines.exact.subproblem import Subproblem
from solver.lines.ocra_sums import Strains, strains_of
from solver.lines.pins import Pins, most_tasks_done
from solver.lines.precedence import Adjacency, Precedence
from solver.lines.problem import Problem
from solver.lines.side_rules import SideRules, side_rules_of

INFEASIBLE_WORK = 1e6  # of a task that a worker cannot do within the cycle
# Added to the bonus of a task that a pin gives a deadline, as a share of its time.
_DEADLINE_WEIGHT = 0.2


class BeamInstance(NamedTuple):
    """What stays the same during one search. Workers who are alike count as one.

    A task's *work* is its time, weighted by its worker's Lagrange multiplier. Work, sizes and
    bonuses are all measured in stations.
    """

    cycle: int
    most_stations: int
    times: Ints  # [worker, task]
    successors: Adjacency
    order: Ints  # the tasks, in the order in which loads try them
    positions: Positions
    rules: SideRules
    most_done: Ints  # [station]: tasks by its end, if no later station is to be empty
    sizes: Floats  # [task, function], from `bound.Packing`
    bonus: Floats  # [task]
    dominated_by: Bools  # [task, other]: by Jackson's rule; empty where that does not hold
    workers_differ: bool
    multipliers: Floats  # [worker]
    by_multiplier: Ints  # workers, the highest first
    work: Floats  # [task, choice]: by each worker, the least first
    work_by: Ints  # [task, choice]: that worker
    regret_weight: float
    urgency_weight: float
    cost_weight: float
    index_weight: float
    load_limit: int
    all_loads: bool
    must_fill_cycle: bool
    scores_ocra: bool
    strains: Strains
    cycle_seconds: float
    max_ocra: float
    objective: int
    cutoff_cost: float
    cutoff_tie: float


def instance_of(
    problem: Problem, pins: Pins, subproblem: Subproblem, parameters: BeamParameters
) -> BeamInstance:
    cycle, fewest, most = subproblem
    packing, limit = bound.packing(problem, cycle), problem.settings.max_ocra
    graph = problem.precedence.reversed if parameters.backwards else problem.precedence
    positions = positions_of(packing, pins, most, backwards=parameters.backwards)
    shares = packing.sizes[0]
    bonus = task_bonuses(problem, graph, shares, parameters)
    if pins:
        has_deadline = pins.windows(problem, most)[1] < len(positions.may_staff) - 1
        bonus += _DEADLINE_WEIGHT * has_deadline * shares
    urgency = parameters.urgency_weight
    first_tried = shares + bonus - urgency * positions.latest / len(positions.may_staff)
    from_when = positions.earliest * (not positions.may_skip)
    multipliers = bound.worker_multipliers(problem, most)
    weighted = problem.times * multipliers[:, None] / cycle
    work = np.where(problem.times <= cycle, weighted, INFEASIBLE_WORK).T
    uses_dominance = not (parameters.all_loads or problem.workers or problem.limited_ticks.size)
    return BeamInstance(
        cycle=cycle,
        most_stations=most,
        times=problem.times,
        successors=graph.successors,
        order=np.argsort(-first_tried, kind="stable"),
        positions=positions,
        rules=side_rules_of(problem),
        most_done=most_tasks_done(from_when, fewest if parameters.all_loads else 0, most),
        sizes=np.ascontiguousarray(packing.sizes.T),
        bonus=bonus,
        dominated_by=_dominance(problem, graph) if uses_dominance else np.zeros((0, 0), bool),
        workers_differ=bool(problem.workers),
        multipliers=multipliers,
        by_multiplier=np.argsort(-multipliers),
        work=np.ascontiguousarray(np.sort(work, axis=1)),
        work_by=np.ascontiguousarray(np.argsort(work, axis=1)),
        regret_weight=float(parameters.regret_weight),
        urgency_weight=float(urgency),
        cost_weight=float(parameters.cost_weight),
        index_weight=float(parameters.index_weight),
        load_limit=parameters.load_limit,
        all_loads=parameters.all_loads,
        must_fill_cycle=parameters.must_fill_cycle,
        scores_ocra=bool(limit or parameters.objective),
        strains=strains_of(problem),
        cycle_seconds=float(problem.cycle_seconds(cycle)),
        max_ocra=float(limit or np.inf),
        objective=int(parameters.objective),
        cutoff_cost=float(parameters.cutoff[0]),
        cutoff_tie=float(parameters.cutoff[1]),
    )


@lru_cache(4)
def _dominance(problem: Problem, graph: Precedence) -> Bools:
    """[task, other]: `other` takes at least as long, and has every successor of `task`.

    A load then does no worse with `other` in the place of `task` (Jackson, 1956). Of two tasks that
    would dominate each other, only the first does. A task with equipment or a rival takes no part.
    """
    follows, times = graph.follows, problem.quickest
    has_successors = follows.astype(np.float32) @ (~follows).T.astype(np.float32) == 0
    is_free = problem.equipped.all(axis=0) & np.array([not each for each in problem.rivals])
    as_good = has_successors & (times[:, None] <= times[None, :]) & np.outer(is_free, is_free)
    return np.ascontiguousarray(as_good & (~as_good.T | np.tri(len(times), k=-1, dtype=bool)))
