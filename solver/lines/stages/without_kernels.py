"""Both stages with no compiled code, for a first start while the kernels are being compiled.

Speed comes from multi-start construction with random priorities, in turn with CP-SAT. A rebalancing
constructs lines in the former order of work. Risk is lowered by late acceptance hill climbing.
"""

import numpy as np

from solver.arrays import Floats
from solver.budget import Budget
from solver.compiled import log_uniform
from solver.lines.crew import Crew
from solver.lines.exact import model
from solver.lines.exact.subproblem import Subproblem
from solver.lines.heuristics.construction import Construction, positional_weights
from solver.lines.heuristics.late_acceptance import climb
from solver.lines.heuristics.legal_moves import LegalMoves
from solver.lines.plan import Line
from solver.lines.problem import Problem
from solver.lines.stages.risk_incumbent import RiskIncumbent
from solver.lines.stages.speed_incumbent import SpeedIncumbent

_FIRST_ROUND_SECONDS = 0.03  # of construction; it doubles from round to round
_CPSAT_FACTOR = 2  # its time over construction's, since a short run goes mostly on presolve
_NOISE = (0.02, 1.0)  # on a priority's logarithm: little keeps a good rule, and much varies it
_FORMER_ORDER_TRIES = 200  # more hardly ever move fewer tasks


class ConstructiveSearch:
    """The first stage's search, in one thread."""

    def __init__(self, incumbent: SpeedIncumbent, budget: Budget) -> None:
        self.incumbent, self.problem, self.budget = incumbent, incumbent.problem, budget
        self.random = np.random.default_rng(budget.seed % 2**64)
        self.seconds = _FIRST_ROUND_SECONDS

    def run_round(self) -> None:
        constructing = self.budget.at_most(self.seconds)
        while not constructing.spent and (subproblem := self._draw_subproblem()):
            priorities = _random_priorities(self.problem, self.random)
            limit, pins = self.problem.settings.max_ocra, self.incumbent.pins
            line = Construction(self.problem, priorities, pins, max_ocra=limit).line(subproblem)
            if not line.unplaced:
                self.incumbent.offer(line)
        solving = self.budget.at_most(_CPSAT_FACTOR * self.seconds)
        while not solving.spent and (subproblem := self._draw_subproblem()):
            if not self._settle_exactly(subproblem, solving):
                break
        self.seconds *= 2

    def _draw_subproblem(self) -> Subproblem | None:
        """An open one. If the cycle is free, it is half the time drawn down towards its bound."""
        incumbent = self.incumbent
        if not (subproblems := incumbent.open_subproblems()):
            return None
        drawn = subproblems[self.random.integers(len(subproblems))]
        is_for_speed = drawn.fewest_stations == incumbent.fewest_stations
        if not (incumbent.cycle_is_free and is_for_speed) or self.random.random() < 0.5:
            return drawn
        shortest = min(incumbent.shortest_possible(drawn.most_stations), drawn.cycle)
        return drawn._replace(cycle=round(log_uniform(self.random, shortest, drawn.cycle)))

    def _settle_exactly(self, subproblem: Subproblem, budget: Budget) -> bool:
        """Give a subproblem to CP-SAT, and return whether it is now closed."""
        incumbent, crew = self.incumbent, Crew.of(self.problem, subproblem.most_stations)
        if model.is_small_enough(crew):
            line, is_infeasible = model.any_line(crew, incumbent.pins, subproblem, budget)
            if is_infeasible:
                incumbent.mark_infeasible(subproblem)
            if line:
                incumbent.offer(line)
        return not incumbent.is_open(subproblem)


def follow_former_line(incumbent: RiskIncumbent, former: Line, budget: Budget) -> None:
    """Construct lines in the former order of work, and give tasks back where they fit.

    The first try holds every task back until its former station, so only what overflows moves.
    Later tries release a random share of the tasks.
    """
    problem, subproblem, crew = incumbent.problem, incumbent.subproblem, incumbent.crew
    random, stations = np.random.default_rng(budget.seed % 2**64), np.array(former.stations)
    stations = scaled = stations[[parts[0] for parts in problem.parts]]
    if not problem.fixed_stations:
        scaled = stations * subproblem.most_stations // max(len(former.workers), 1)
    constructing = budget.part(0.7)
    for attempt in range(_FORMER_ORDER_TRIES):
        if constructing.spent or incumbent.moves_are_fewest:
            break
        is_released = random.random(len(stations)) < (random.uniform(0, 1.3) if attempt else 0)
        within_station = _random_priorities(problem, random).argsort().argsort() / len(stations)
        line = Construction(
            problem,
            within_station * random.uniform(1, 2) - stations,
            incumbent.pins,
            max_ocra=problem.settings.max_ocra,
            not_before=np.where(is_released, 0, scaled),
            former_workers=crew.owners if problem.workers else None,
        ).line(subproblem)
        if not line.unplaced:
            incumbent.offer(line)
    _give_tasks_back(incumbent, budget)


def improve_locally(incumbent: RiskIncumbent, budget: Budget) -> None:
    climb(
        incumbent.best, _moves_for(incumbent, budget), incumbent.score_of, incumbent.offer, budget
    )


def _give_tasks_back(incumbent: RiskIncumbent, budget: Budget) -> None:
    """Shift tasks to their former workers, one at a time, until no such shift is legal."""
    line, moves, has_changed = incumbent.best.plan, _moves_for(incumbent, budget), True
    station_of = dict(zip(incumbent.crew.by_station(line).tolist(), line.used, strict=False))
    former = incumbent.crew.owners.tolist()
    while has_changed:
        has_changed = False
        for task in moves.unpinned:
            station = station_of.get(former[task], line.stations[task])
            if station == line.stations[task] or budget.spent:
                continue
            if shifted := moves.after(line, {task: station}):
                line, has_changed = shifted.plan, True
    incumbent.offer(line)


def _moves_for(incumbent: RiskIncumbent, budget: Budget) -> LegalMoves:
    return LegalMoves(incumbent.problem, incumbent.pins, incumbent.subproblem.cycle, budget.seed)


def _random_priorities(problem: Problem, random: np.random.Generator) -> Floats:
    """A random blend of two rules, the highest positional weight and the longest time."""
    blend, noise = random.random(), log_uniform(random, *_NOISE)
    rule = blend * np.log1p(positional_weights(problem)) + (1 - blend) * np.log1p(problem.quickest)
    return np.asarray(rule + random.normal(0, noise, len(rule)))
