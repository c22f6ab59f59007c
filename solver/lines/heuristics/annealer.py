"""Rounds of simulated annealing: the cooling schedule, and the weights for each objective.

No one temperature or penalty suits every line, so each round draws its own from tuned ranges.
"""

import math
from collections.abc import Callable

import numpy as np

from ergonomics import ocra
from solver.budget import Budget, Pace
from solver.compiled import log_uniform, new_random_state
from solver.lines.crew import Crew
from solver.lines.evaluate import Evaluation
from solver.lines.heuristics.annealing import anneal
from solver.lines.heuristics.state import Weights, best_line, instance_of, state_of
from solver.lines.pins import Pins
from solver.lines.plan import Line
from solver.lines.problem import Problem
from solver.lines.risk import Objective

_KERNEL_CALL_SECONDS = 0.002  # shorter calls cool more smoothly, but spend more time in Python
# More offers show progress sooner, but each costs an evaluation that holds up every thread.
_OFFERS_PER_ROUND = 20
_LEAST_SECONDS_BETWEEN_OFFERS = 0.025
# A hot start leaves a local optimum, and a cool one keeps more of the line that it starts from.
_FIRST_TEMPERATURES = (0.04, 0.4)
_LAST_TEMPERATURE = 0.005
_FEASIBILITY_TEMPERATURES = (0.05, 0.2)
_REBALANCING_LAST_TEMPERATURE = 0.02  # a moved task costs far more than the finest change in risk


class Annealer:
    """One thread's annealing. It never changes the number of stations."""

    def __init__(self, problem: Problem, pins: Pins, seed: int, thread: int) -> None:
        self.problem, self.pins = problem, pins
        self.rng = new_random_state(seed, thread)
        self.random = np.random.default_rng([seed % 2**64, thread])

    def make_legal(self, start: Line, capacity: int, budget: Budget) -> Line | None:
        """The first line met that keeps the capacity and every rule, at a constant temperature.

        `start` need only keep precedence, equipment and pins.
        """
        crew = Crew.of(self.problem, len(start.used))
        instance = instance_of(self.problem, self.pins, crew, capacity, Objective.NONE)
        state, pace = state_of(instance, crew, start, self.rng), Pace(_KERNEL_CALL_SECONDS)
        temperature = log_uniform(self.random, *_FEASIBILITY_TEMPERATURES)
        per_index = 1 / (instance.max_ocra if instance.scores_ocra else 1)
        weights = Weights(per_index, penalty_growth=1.05, penalty_decay=0.99)
        while not budget.spent:
            with pace as sweeps:
                anneal(instance, state, weights, temperature, sweeps)
            if np.isfinite(state.best_score[0]):
                return best_line(self.problem, state)
        return None

    def improve(
        self,
        start: Evaluation,
        capacity: int,
        objective: Objective,
        crew: Crew,
        budget: Budget,
        offer: Callable[[Line], object],
    ) -> None:
        """Cool geometrically over the budget. With no objective, level the stations' times."""
        instance = instance_of(self.problem, self.pins, crew, capacity, objective)
        state, pace = state_of(instance, crew, start.plan, self.rng), Pace(_KERNEL_CALL_SECONDS)
        weights = self._surrogate(start, objective, scores_ocra=instance.scores_ocra)
        weights = self._with_penalties(weights, len(start.stations))
        first, last = log_uniform(self.random, *_FIRST_TEMPERATURES), _LAST_TEMPERATURE
        if crew.has_former_line:
            weights, last = _for_few_moves(weights), _REBALANCING_LAST_TEMPERATURE
        interval = max(budget.seconds / _OFFERS_PER_ROUND, _LEAST_SECONDS_BETWEEN_OFFERS)
        offered, next_offer = tuple(state.best_score), _LEAST_SECONDS_BETWEEN_OFFERS
        while not budget.spent:
            progress = budget.elapsed / budget.seconds
            with pace as sweeps:
                anneal(instance, state, weights, first * (last / first) ** progress, sweeps)
            if budget.elapsed >= next_offer and tuple(state.best_score) != offered:
                offered, next_offer = tuple(state.best_score), budget.elapsed + interval
                offer(best_line(self.problem, state))
        if tuple(state.best_score) != offered:
            offer(best_line(self.problem, state))

    def _surrogate(self, start: Evaluation, objective: Objective, *, scores_ocra: bool) -> Weights:
        """Weights under which a change of a tenth in one station's index costs about 0.1."""
        indices = np.array([station.ocra for station in start.stations])
        mean = max(float(indices.mean()), 1e-3) if scores_ocra else 1.0
        if objective is Objective.NONE:
            return Weights(per_excess_squared=3 / mean**2)
        if objective is Objective.MEAN:
            return Weights(per_index=1 / mean)
        if objective is Objective.MAX:
            threshold = float(indices.max()) * self.random.uniform(0.8, 1)
            return Weights(0.2 / mean, 5 / threshold**2 if threshold else 0.0, threshold)
        if objective is Objective.RED:
            per_index = self.random.uniform(0.05, 0.5) / mean
            has_red = ocra.is_red(indices.max())
            return Weights(per_index, per_yellow=0.15 if has_red else 0.4, per_red=0.8)
        excess = math.sqrt(np.mean(np.maximum(indices - ocra.ACCEPTABLE, 0) ** 2))
        slope = 2 * max(excess, 0.1) * max(mean, ocra.ACCEPTABLE)
        return Weights((1 if excess == 0 else 0.05) / mean, 1 / slope, ocra.ACCEPTABLE)

    def _with_penalties(self, weights: Weights, stations: int) -> Weights:
        """Growth and decay that balance when the whole line is legal for a share of the time."""
        legal_share = log_uniform(self.random, 0.03, 0.5)
        illegal_share = min(-math.log(legal_share) / stations, 0.5)  # of one station's time
        growth = 1 + log_uniform(self.random, 0.01, 0.1)
        return weights._replace(
            least_penalty=log_uniform(self.random, 0.1, 1),
            penalty_growth=growth,
            penalty_decay=growth ** (-illegal_share / (1 - illegal_share)),
        )


def _for_few_moves(weights: Weights) -> Weights:
    """Weights under which a task that changes hands outweighs what it does for risk."""
    names = ("per_index", "per_excess_squared", "per_yellow", "per_red")
    lighter = {name: getattr(weights, name) / 4 for name in names}
    return weights._replace(per_moved_task=0.5, **lighter)
