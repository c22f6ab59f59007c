"""The cooling schedule: rounds of annealing, each cooled geometrically and followed by a reheat.

The best temperatures differ from plant to plant, so each round draws its own from a range. They
are measured in typical delays: the cost of making one late lot wait for one other lot.
"""

import math
from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from solver.budget import Budget, Pace
from solver.compiled import log_uniform, new_random_state
from solver.lots.heuristics.annealing import Parameters, anneal
from solver.lots.heuristics.scales import Scales
from solver.lots.heuristics.state import (
    EXCESS,
    TARDINESS,
    best_schedule,
    new_shop,
    new_state,
    present_schedule,
)
from solver.lots.incumbent import Incumbent
from solver.lots.plan import Schedule
from solver.lots.problem import AVOID, Problem


class _Cooling(NamedTuple):
    """The first and the last temperature of a round, in minutes."""

    tardiness: tuple[float, float]
    ties: tuple[float, float]
    lingers: bool = False  # where the teams' shares settle, and then cools fast

    def at(self, progress: float) -> tuple[float, float]:
        if self.lingers:
            progress = float(np.interp(progress, (0, _LINGERING_TIME, 1), (0, _LINGERING_FALL, 1)))
        ends = self.tardiness, self.ties
        tardiness, ties = (hot * math.pow(cold / hot, progress) for hot, cold in ends)
        return tardiness, ties


class _Phase(NamedTuple):
    """A series of rounds of one kind."""

    first_temperatures: tuple[float, float]  # the range to draw from
    seconds_per_lot_squared: float  # of the longest round; past that, more rounds do better
    continuation_chance: float = 0  # that a round starts where the last ended, not from the best


# Sharing lots between teams takes long hot rounds at first. Mild reheats of the best schedule then
# gain more than starting again. A small or simple problem settles fast, and so is better served by
# many short rounds that drift away from the best schedule.
_DIVERSIFY = _Phase((0.3, 0.8), 1.5e-4)
_BALANCE = _Phase((0.25, 0.45), 3e-4)  # in its place, where the teams' shares are limited
_INTENSIFY = _Phase((0.01, 0.2), 2e-6)
_RESTART = _Phase((0.2, 5), 4e-7, continuation_chance=0.95)
_DIVERSIFY_SHARE, _BALANCE_SHARE = 0.5, 0.85  # of the time
# A lingering round spends this much of its time on this much of its fall in log temperature.
_LINGERING_TIME, _LINGERING_FALL = 0.88, 0.42
_MOST_LOTS_TO_RESTART = 50
_LAST_TEMPERATURES = (0.0005, 0.002)  # colder wastes time on a frozen schedule

# Ties have a temperature of their own, in typical changeovers, and a changeover's weight is the
# ratio of the two temperatures. In a round for ties, that for tardiness is low enough to rank
# it first.
_USUAL_TIE_TEMPERATURES = (0.3, 3)
_FIRST_TIE_TEMPERATURES, _LAST_TIE_TEMPERATURE = (0.03, 0.5), 0.002
_FIRST_TEMPERATURES_FOR_TIES, _LAST_TEMPERATURE_FOR_TIES = (1e-5, 0.03), 1e-8
_TIE_SHARE = 0.1  # of each round, until tardiness has met its bound

# Rounds grow, so that a good schedule comes early and most of the time still goes to long rounds.
_ROUND_GROWTH = 2.5
_LONGEST_TO_FIRST_ROUND = 8
_LONGEST_TO_FIRST_BALANCING_ROUND = 25  # the first only finds the multipliers for the second
# A round gains only near its end. So in a solve that ends early, none may be much longer than those
# before it together, or the wait for it would pass for a plateau.
_EARLY_ROUND_GROWTH = 1.5
_LONGEST_EARLY_FIRST_ROUND_SECONDS = 0.5
_SHORTEST_ROUND_SECONDS = 0.005  # a shorter one would go mostly on setting up its state
_CALL_SECONDS = 0.001  # of one kernel call; shorter ones cool more smoothly, with more overhead
_OFFERS_PER_ROUND = 10  # each shows progress, but holds the GIL while the evaluator checks it

_FIRST_PRICE = 10  # in typical delays; high, so that the search starts among legal schedules
# A price that moves faster than the schedule can follow overshoots, and undoes good work. So the
# step is drawn from this range for a round of one second, and is smaller in a longer round.
_PRICE_STEPS = (0.0002, 0.0007)
_LARGEST_PRICE_STEP = 0.05
# The more limits there are, the more strictly each must be kept for all to hold at once.
_STRICTNESS_PER_LIMIT = 0.3
_HIGHEST_STRICTNESS = 30.0
_FIRST_STRICTNESS = 0.5  # of a lingering round, since lots change teams through broken limits
_MULTIPLIER_STEP = 0.003  # in temperatures, for a round of one second
_LARGEST_MULTIPLIER_STEP = 0.01


class Annealer:
    """One thread's annealing. Only the `movable` lots move, and the rest keep their order.

    Rounds mostly start from the best schedule of any thread, and inherit this thread's prices.
    """

    def __init__(
        self, incumbent: Incumbent, movable: Collection[int], seed: int, thread: int
    ) -> None:
        self._incumbent, self._problem = incumbent, incumbent.problem
        self._shop = new_shop(self._problem, incumbent.pins, movable)
        self._kernel_rng = new_random_state(seed, thread)
        self._rng = np.random.default_rng([seed % 2**64, thread])
        self._pace = Pace(_CALL_SECONDS)
        self._scales = Scales.of(self._problem)
        first_price, weight = _FIRST_PRICE * self._scales.delay, self._shop.repeat_weight
        self._prices = np.full((len(self._problem.teams), len(self._shop.limits)), first_price)
        self._multipliers = np.zeros_like(self._prices)
        self._repeat_prices = np.array([first_price if weight == AVOID else weight, first_price])
        strictness = _STRICTNESS_PER_LIMIT * self._prices.size
        self._strictness = min(max(strictness, 1.0), _HIGHEST_STRICTNESS)

    def run(self, budget: Budget) -> None:
        """Anneal until the budget is spent, and offer the incumbent what is found."""
        problem = self._problem
        if not len(self._shop.movable):
            return
        if len(problem.teams) > 1 or (problem.family_index and problem.settings.repeat_weight):
            if self._shop.limits_bind and len(problem.teams) > 1:
                self._run_phase(_BALANCE, budget.part(_BALANCE_SHARE))
            else:
                self._run_phase(_DIVERSIFY, budget.part(_DIVERSIFY_SHARE))
            is_small = len(problem.lots) <= _MOST_LOTS_TO_RESTART
            self._run_phase(_RESTART if is_small else _INTENSIFY, budget)
        else:
            self._run_phase(_RESTART, budget)

    def _run_phase(self, phase: _Phase, budget: Budget) -> None:
        plan = self._incumbent.plan
        for part in _rounds(phase, len(self._shop.movable), budget):
            if self._incumbent.is_proven:
                return
            if self._rng.random() >= phase.continuation_chance:
                plan = self._incumbent.plan
            if not self._incumbent.meets_the_bounds:
                share = 1 - _TIE_SHARE * self._problem.has_pauses
                plan = self._run_round(plan, self._cooling(phase), part.part(share))
            if self._problem.has_pauses:
                self._run_round(self._incumbent.plan, self._cooling_for_ties(), part.part(1))

    def _cooling(self, phase: _Phase) -> _Cooling:
        hot = self._scales.delay * log_uniform(self._rng, *phase.first_temperatures)
        cold = self._scales.delay * log_uniform(self._rng, *_LAST_TEMPERATURES)
        ties = self._scales.changeover * log_uniform(self._rng, *_USUAL_TIE_TEMPERATURES)
        return _Cooling((hot, cold), (ties, ties), lingers=phase is _BALANCE)

    def _cooling_for_ties(self) -> _Cooling:
        delay, changeover = self._scales.delay, self._scales.changeover
        hot = delay * log_uniform(self._rng, *_FIRST_TEMPERATURES_FOR_TIES)
        ties = changeover * log_uniform(self._rng, *_FIRST_TIE_TEMPERATURES)
        return _Cooling(
            (hot, delay * _LAST_TEMPERATURE_FOR_TIES), (ties, changeover * _LAST_TIE_TEMPERATURE)
        )

    def _run_round(self, start: Schedule, cooling: _Cooling, budget: Budget) -> Schedule:
        """Cool once. Returns the last schedule if that is legal, and else the round's best."""
        state = new_state(self._problem, self._shop, start, self._kernel_rng)
        state.prices[:], state.repeat_prices[:2] = self._prices, self._repeat_prices
        state.multipliers[:] = self._multipliers
        haste = 1 / math.sqrt(max(budget.seconds, 1e-4))
        price_step = min(log_uniform(self._rng, *_PRICE_STEPS) * haste, _LARGEST_PRICE_STEP)
        multiplier_step = min(_MULTIPLIER_STEP * haste, _LARGEST_MULTIPLIER_STEP)
        laxness = _FIRST_STRICTNESS / self._strictness if cooling.lingers else 1.0
        offered_score, next_offer = state.best_score.copy(), 0.0
        while not budget.spent:
            progress = budget.elapsed / budget.seconds
            temperature, tie_temperature = cooling.at(progress)
            parameters = Parameters(
                temperature,
                price_step,
                self._strictness * laxness ** (1 - progress),
                self._incumbent.fewest_repeats,
                *self._scales.tie_weights(temperature, tie_temperature),
                multiplier_step * temperature,
            )
            with self._pace as batches:
                anneal(self._shop, state, parameters, batches)
            # A schedule with nothing late may end the solve, so it is offered at once.
            is_the_end = not self._scales.has_ties and state.best_score[TARDINESS] < 1e-6
            is_time_to_offer = progress >= next_offer or is_the_end
            if is_time_to_offer and not np.array_equal(state.best_score, offered_score):
                self._incumbent.offer(best_schedule(state))
                offered_score = state.best_score.copy()
                next_offer = progress + 1 / _OFFERS_PER_ROUND
        if not np.array_equal(state.best_score, offered_score):
            self._incumbent.offer(best_schedule(state))
        self._multipliers = state.multipliers
        self._prices, self._repeat_prices = state.prices, state.repeat_prices[:2]
        return best_schedule(state) if state.score[EXCESS] else present_schedule(state)


def compile_kernels(problem: Problem, plan: Schedule) -> None:
    """Call each kernel once, with the argument types that every `Annealer` uses."""
    shop = new_shop(problem, {}, problem.makeable)
    state = new_state(problem, shop, plan, new_random_state(0))
    anneal(shop, state, Parameters(1.0, 0.0, 1.0, 0), 1)


def _rounds(phase: _Phase, lots: int, budget: Budget) -> Iterator[Budget]:
    longest = max(phase.seconds_per_lot_squared * lots**2, _SHORTEST_ROUND_SECONDS)
    ratio, growth = _LONGEST_TO_FIRST_ROUND, _ROUND_GROWTH
    if phase is _BALANCE and not budget.ends_early:
        ratio = growth = _LONGEST_TO_FIRST_BALANCING_ROUND
    first = max(min(longest, budget.left) / ratio, _SHORTEST_ROUND_SECONDS)
    if budget.ends_early:
        first, growth = min(first, _LONGEST_EARLY_FIRST_ROUND_SECONDS), _EARLY_ROUND_GROWTH
    return budget.rounds(first, growth, longest)
