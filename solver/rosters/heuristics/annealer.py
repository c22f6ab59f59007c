"""One thread's simulated annealing: its state, and the schedules by which it is run."""

from collections.abc import Callable

import numpy as np

from solver.arrays import Bools, Ints
from solver.budget import Budget, Pace
from solver.compiled import new_random_state
from solver.rosters.formulation.task import Task
from solver.rosters.heuristics import annealing
from solver.rosters.heuristics.annealing import Parameters, State
from solver.rosters.heuristics.cover_state import empty_cover

_CALL_SECONDS = 0.003  # shorter calls follow the schedule more closely, but spend more in Python
# Swaps keep the cover and so are accepted more often, but only the other moves can change it.
_SWAPS_PCT, _SWAPS_PCT_FOR_EVENNESS = 60, 85
# The factors on a breach's weight. A faster rise ends breaches sooner, and explores less.
_WEIGHT_RISE, _GENTLE_WEIGHT_RISE, _WEIGHT_FALL = 1.1, 1.02, 0.98
# A breach weighs at least this many temperatures. With less, some worker or other is always in one.
_LEAST_WEIGHT = 10.0
_FORBIDDING_WEIGHT = 1e14
_CLOSING_SHARE = 0.15  # of a cooling, at its end: weights no longer fall, so that it ends legal
_EVENNESS = 1e-6  # as a share of a small price, so that it only ever settles ties


class Annealer:
    def __init__(self, task: Task, *seeds: int) -> None:
        self.task, self.rng = task, new_random_state(*seeds)
        self.rules, self.limits = task.sequence_rules, task.quota_table
        self._pace = Pace(_CALL_SECONDS)

    def load(self, shifts: Ints) -> None:
        """Start from these shifts, which may break rules."""
        task, workers = self.task, len(shifts)
        rows = np.hstack([task.problem.past, task.fitted(shifts)]).astype(np.int16)
        self.state = State(
            prices=task.prices,
            rows=rows,
            trial=rows.copy(),
            totals=np.zeros_like(self.limits.most),
            breaches=np.zeros(workers),
            sequence_breaches=np.zeros(workers),
            breach_weights=np.zeros(workers),
            is_unsaved=np.zeros(workers, dtype=bool),
            best=rows.copy(),
            counters=np.zeros(3),
        )
        self.cover, self.skills = empty_cover(task)
        annealing.load(self.state, self.rules, self.limits, self.cover, self.skills)

    @property
    def shifts(self) -> Ints:
        """The present roster, which may break rules."""
        return self.state.rows[:, self.rules.lead :].astype(int)

    @property
    def in_breach(self) -> Bools:
        """[worker]: whether their present row breaks a rule."""
        return self.state.breaches > 0

    @property
    def best(self) -> Ints | None:
        """The best legal roster since the last `load`, if there was one."""
        is_found = annealing.has_legal_roster(self.state)
        return self.state.best[:, self.rules.lead :].astype(int) if is_found else None

    def cool(
        self, budget: Budget, hot: float, cold: float, *, may_breach: bool, only_swaps: bool = False
    ) -> None:
        """Anneal for the whole budget, with a temperature that falls geometrically.

        Without `may_breach`, a breach weighs more than several open shifts from the start.
        """
        self.state.breach_weights[:] = 0 if may_breach else 4 * self.task.gap_price
        swaps_pct = 100 if only_swaps else _SWAPS_PCT

        def schedule(progress: float) -> Parameters:
            temperature = hot * (cold / hot) ** progress
            fall = _WEIGHT_FALL if may_breach and progress < 1 - _CLOSING_SHARE else 1.0
            least = _LEAST_WEIGHT * temperature
            return Parameters(temperature, swaps_pct, 0.0, _WEIGHT_RISE, fall, least)

        self._run(budget, schedule)

    def swap_until_legal(self, budget: Budget) -> None:
        """Exchange shifts between workers, which keeps the head counts, until no rule is broken."""
        temperature = 2 * self.task.small_price
        least = _LEAST_WEIGHT * temperature
        parameters = Parameters(temperature, 100, 0.0, _GENTLE_WEIGHT_RISE, _WEIGHT_FALL, least)
        self._run(budget, lambda _progress: parameters, self._is_legal)

    def mend(self, budget: Budget) -> None:
        """Change the rows that break rules until they do not, whatever it costs."""
        weight = 100 * self.task.gap_price
        self.state.breach_weights[:] = weight
        temperature = 1.2 * weight / _LEAST_WEIGHT
        parameters = Parameters(temperature, 0, 0.0, 1.0, 1.0, weight, only_in_breach=True)
        self._run(budget, lambda _progress: parameters, self._is_legal)

    def even_out(self, budget: Budget, weight: float = 0) -> None:
        """Lower the unevenness of a legal roster, and pay at most `weight` for each unit of it."""
        # Any shift fewer lowers the squares, and a high weight would give up the cover for that.
        swaps_pct = 100 if weight else _SWAPS_PCT_FOR_EVENNESS
        weight, hot, cold = weight or _EVENNESS * self.task.small_price, 0.3, 0.01

        def schedule(progress: float) -> Parameters:
            temperature = weight * hot * (cold / hot) ** progress
            return Parameters(temperature, swaps_pct, weight, 1.0, 1.0, _FORBIDDING_WEIGHT)

        self._run(budget, schedule)

    def warm_up(self) -> None:
        self._anneal(Parameters(1.0, _SWAPS_PCT, 0.0, 1.0, 1.0, 1.0), 1)

    def _is_legal(self) -> bool:
        return not self.in_breach.any()

    def _run(
        self,
        budget: Budget,
        schedule: Callable[[float], Parameters],
        until: Callable[[], bool] = lambda: False,
    ) -> None:
        """`schedule` gives the parameters for the share of the budget that has been used."""
        weights = self.state.breach_weights
        np.maximum(weights, schedule(0).least_weight, out=weights)
        # Moves may be far slower under this schedule than under the last.
        self._pace.count = min(self._pace.count, 64)
        while not (budget.spent or until()):
            with self._pace as count:
                self._anneal(schedule(budget.elapsed / budget.seconds), 16 * count)

    def _anneal(self, parameters: Parameters, count: int) -> None:
        arrays = self.state, self.rules, self.limits, self.cover, self.skills, self.rng
        annealing.anneal(*arrays, parameters, count)
