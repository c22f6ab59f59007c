"""A memetic algorithm, for a small book in which no rule needs an adaptive price.

With changeovers or alike teams, good schedules differ in whole runs of lots, which no single move
exchanges. So a child takes a window of time from one parent and the order of all other lots from
another, and is then annealed briefly. It inherits a parent's temperatures, a little changed, so
that those which suit the problem spread. A child that resembles a member competes only with
that one.

Source: Moscato (1989), "On evolution, search, optimization, genetic algorithms and martial arts:
towards memetic algorithms".
"""

import math
from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from solver.budget import Budget
from solver.compiled import log_uniform, new_random_state
from solver.lots.evaluate import Rank, is_better
from solver.lots.heuristics.annealing import Parameters, anneal
from solver.lots.heuristics.scales import Scales
from solver.lots.heuristics.state import best_rank, best_schedule, new_shop, new_state
from solver.lots.incumbent import Incumbent
from solver.lots.pins import are_kept, in_pinned_positions
from solver.lots.plan import Schedule
from solver.lots.problem import AVOID, Problem

MOST_LOTS = 120  # with more, too few generations fit into a usual limit
_POPULATION = 12
_BATCHES_PER_LOT = 1.5  # of a child's annealing
_COOLING = (1, 0.6, 0.35, 0.2, 0.08, 0.01)
_TEMPERATURES = (0.01, 2)  # in typical delays
_TIE_TEMPERATURES = (0.1, 3)  # in typical changeovers
_MUTATION = 0.3  # the standard deviation of a temperature's logarithm
_ALIKE = 0.2  # the share of neighbouring pairs in which two schedules must differ to be unlike
_PATIENCE = 8  # children for each member without a new best, after which all start again


class _Member(NamedTuple):
    plan: Schedule
    rank: Rank
    pairs: frozenset[tuple[int, int]]  # of neighbouring lots
    temperatures: tuple[float, float]


def suits(problem: Problem, movable: Collection[int]) -> bool:
    settings = problem.settings
    has_prices = (
        settings.balance_families or settings.repeat_weight == AVOID or settings.max_family_hours
    )
    return not has_prices and len(problem.makeable) == len(movable) <= MOST_LOTS


class Memetic:
    """One thread's population. The threads share only the incumbent."""

    def __init__(self, incumbent: Incumbent, seed: int, thread: int) -> None:
        self._incumbent, self._problem = incumbent, incumbent.problem
        self._shop = new_shop(self._problem, incumbent.pins, self._problem.makeable)
        self._scales = Scales.of(self._problem)
        minutes = self._problem.minutes
        self._teams_are_alike = not incumbent.pins and bool((minutes == minutes[0]).all())
        self._kernel_rng = new_random_state(seed, thread)
        self._rng = np.random.default_rng([seed % 2**64, thread])

    def run(self, budget: Budget) -> None:
        """Search until the budget is spent, and offer the incumbent what is found."""
        while len(self._shop.movable) and not budget.spent:
            self._evolve(budget)

    def _evolve(self, budget: Budget) -> None:
        """From a new population, until it has stopped gaining."""
        members, stale = list[_Member](), 0
        while len(members) < _POPULATION and not budget.spent:
            drawn = (log_uniform(self._rng, *each) for each in (_TEMPERATURES, _TIE_TEMPERATURES))
            members.append(self._annealed(self._shuffled(), *drawn))
        while stale < _PATIENCE * _POPULATION and not budget.spent:
            one, other = (members[at] for at in self._rng.choice(_POPULATION, 2, replace=False))
            factors = np.exp(self._rng.normal(0, _MUTATION, 2))
            child = self._annealed(
                self._crossed(one.plan, other.plan), *(one.temperatures * factors)
            )
            stale = 0 if all(is_better(child.rank, each.rank) for each in members) else stale + 1
            _admit(child, members)

    def _shuffled(self) -> Schedule:
        queues = self._incumbent.plan.queues
        return self._with_pins([self._rng.permutation(queue).tolist() for queue in queues])

    def _crossed(self, one: Schedule, other: Schedule) -> Schedule:
        """The same part of each of one's queues, with the rest around it as the other has them."""
        start, end = sorted(self._rng.random(2))
        parts = [queue[round(start * len(queue)) : round(end * len(queue))] for queue in one.queues]
        taken, queues = {lot for part in parts for lot in part}, []
        for part, queue in zip(parts, self._matched(other, one), strict=True):
            rest, at = [lot for lot in queue if lot not in taken], round(start * len(queue))
            queues.append([*rest[:at], *part, *rest[at:]])
        child = self._with_pins(queues)
        return child if are_kept(self._incumbent.pins, child) else one

    def _matched(self, plan: Schedule, to: Schedule) -> Sequence[Sequence[int]]:
        """Its queues. Of alike teams, each gets the one that is most like its own."""
        if not self._teams_are_alike:
            return plan.queues
        shared = [[len({*own} & {*queue}) for queue in plan.queues] for own in to.queues]
        return [plan.queues[at] for at in linear_sum_assignment(shared, maximize=True)[1]]

    def _with_pins(self, queues: list[list[int]]) -> Schedule:
        return Schedule.of(in_pinned_positions(queue, self._incumbent.pins) for queue in queues)

    def _annealed(self, start: Schedule, hot: float, ties: float) -> _Member:
        state = new_state(self._problem, self._shop, start, self._kernel_rng)
        state.repeat_prices[0] = self._shop.repeat_weight
        batches = math.ceil(_BATCHES_PER_LOT * len(self._shop.movable) / len(_COOLING))
        for share in _COOLING:
            temperature = float(share * hot * self._scales.delay)
            weights = self._scales.tie_weights(temperature, ties * self._scales.changeover)
            anneal(self._shop, state, Parameters(temperature, 0.0, 1.0, 0, *weights), batches)
        plan, rank = best_schedule(state), best_rank(self._shop, state)
        if not is_better(self._incumbent.scored.rank[:-1], rank[:-1]):
            self._incumbent.offer(plan)
        pairs = frozenset(pair for queue in plan.queues for pair in pairwise((-1, *queue)))
        return _Member(plan, rank, pairs, (hot, ties))


def _admit(child: _Member, members: list[_Member]) -> None:
    nearest = min(members, key=lambda each: len(child.pairs - each.pairs))
    is_alike = len(child.pairs - nearest.pairs) <= _ALIKE * len(child.pairs)
    rival = nearest if is_alike else max(members, key=lambda each: each.rank)
    if is_better(child.rank, rival.rank):
        members[members.index(rival)] = child
