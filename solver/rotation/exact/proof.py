"""Keep a bound on the best plan so far, and end the solve once that plan is proven the best."""

import time
from concurrent.futures import ThreadPoolExecutor, wait

from solver.budget import Budget
from solver.results import gap
from solver.rotation.exact.bound import Allowance, MeasureBound
from solver.rotation.exact.destructive import DestructiveBound
from solver.rotation.exact.lexicographic import is_small, solve_exactly
from solver.rotation.exact.patterns import PatternBound
from solver.rotation.incumbent import Incumbent
from solver.rotation.worst_day import may_keep_the_limit

_PAUSE_SECONDS = 0.05
_QUICK_SECONDS = 0.3
_MOST_TIME_SHARE = 0.2  # for the linear relaxation; more keeps it fresher, and slows the search
_TOLERANCE = 1e-7
# The linear relaxation has a column for each worker and post. It is not started if it is unlikely
# to end in time, since it cannot be interrupted.
_MOST_COLUMNS, _MORE_COLUMNS_PER_SECOND = 50_000, 5000


class Prover:
    """Runs the exact methods and the bounds in one thread, beside the search."""

    def __init__(self, incumbent: Incumbent, destructive: DestructiveBound | None = None) -> None:
        self.incumbent, self.problem = incumbent, incumbent.problem
        self._destructive = destructive
        self.is_optimal = False
        self._bound = MeasureBound(self.problem)
        self._patterns = PatternBound(incumbent)
        self._may_keep_the_limit = may_keep_the_limit(self.problem)
        self._solved_for: Allowance | None = None
        # The past may hold what the rules, and so the bounds, no longer allow. So may a trainee.
        has_trainees = incumbent.pins.trains(self.problem).any()
        self._has_a_bound = not (self.problem.is_over.any() or has_trainees)
        self._last_seconds = self._total_seconds = 0.0
        self._most_columns: float = _MOST_COLUMNS

    def run(self, budget: Budget) -> None:
        """Run beside the search until the budget is spent or the proof is complete."""
        self._most_columns += _MORE_COLUMNS_PER_SECOND * budget.left
        if is_small(self.problem):
            self._tighten(budget)
            self.is_optimal = self._meets_the_bounds() or solve_exactly(self.incumbent, budget)
        while self._has_a_bound and not (self.is_optimal or budget.spent):
            time.sleep(_PAUSE_SECONDS)
            self.is_optimal = self._meets_the_bounds()
            if not self.is_optimal and self._total_seconds <= _MOST_TIME_SHARE * budget.elapsed:
                self._tighten(budget)
            if not self.is_optimal:
                self._patterns.step(budget)
            if self._destructive and not self.is_optimal:
                self.is_optimal = self._destructive.step(self._measure_bound() or 0.0, budget)
        if self.is_optimal:
            budget.finish()

    def final_bound(self) -> float | None:
        """The bound for the plan that the solve ends with."""
        best = self.incumbent.best
        if self.problem.metric is None:
            return None
        if best.measure == 0 or (self.is_optimal and self.incumbent.reference is None):
            return best.measure
        if not self._has_a_bound:
            return None
        if self._last_seconds < _QUICK_SECONDS:
            self._tighten(Budget(2 * _QUICK_SECONDS))
        bound = self._measure_bound()
        return bound and min(bound, best.measure)

    def gap(self) -> float | None:
        """The measure's share above its bound, or None while a higher level may still improve."""
        best, bound = self.incumbent.best, self._measure_bound()
        if bound is None or not self._only_the_measure_is_open():
            return None
        return gap(best.measure, bound)

    def _measure_bound(self) -> float | None:
        allowance = Allowance.of(self.incumbent.best.metrics)
        refuted = self._destructive.at(allowance) if self._destructive else None
        bounds = self._bound.at(allowance), refuted, self._patterns.at(self.incumbent.best)
        return max((bound for bound in bounds if bound is not None), default=None)

    def _tighten(self, budget: Budget) -> None:
        allowance = Allowance.of(self.incumbent.best.metrics)
        if allowance == self._solved_for or self.problem.allowed.sum() > self._most_columns:
            return
        started = time.monotonic()
        # The LP solver cannot be interrupted, so after a stop it is left to run out on its own.
        pool = ThreadPoolExecutor(1, thread_name_prefix="bound")
        job = pool.submit(self._bound.tighten, allowance, budget)
        pool.shutdown(wait=False)
        while not (job.done() or budget.spent):
            wait([job], _PAUSE_SECONDS)
        if job.done():
            job.result()
            self._solved_for = allowance
        self._last_seconds = time.monotonic() - started
        self._total_seconds += self._last_seconds

    def _only_the_measure_is_open(self) -> bool:
        best, score = self.incumbent.best, self.incumbent.score
        if score.uncovered or score.overexposure or score.excess or score.changes:
            return False
        if score.passes_limit and self._may_keep_the_limit:
            return False
        has_extra_repeats = best.metrics["repeats"] > self._bound.fewest_repeats.sum()
        return not (has_extra_repeats and self.problem.settings.repeat_weight > 0)

    def _meets_the_bounds(self) -> bool:
        best, weight = self.incumbent.best, self.problem.settings.repeat_weight
        if not self._has_a_bound:
            return False
        if self.incumbent.reference is not None:
            return not any(self.incumbent.score.above_cost)
        if not self._only_the_measure_is_open():
            return False
        if measure := self.problem.exposure_measure:
            no_repeat_would_pay = weight == 0 or best.measure / measure.scale <= weight
            no_repeat_would_pay |= not self.problem.strains.any()
            return (
                best.measure <= (self._measure_bound() or 0.0) + _TOLERANCE and no_repeat_would_pay
            )
        bound = self._bound.at(Allowance.of(best.metrics)) or 0.0
        no_repeat_would_pay = min(self._bound.saving_per_repeat, best.measure) <= weight
        return best.measure <= bound + _TOLERANCE and no_repeat_would_pay
