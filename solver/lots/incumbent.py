"""The best schedule so far, shared by every thread."""

import threading
from dataclasses import replace

from solver.budget import Budget
from solver.findings import BrokenRuleError
from solver.lots.evaluate import Evaluation, evaluate
from solver.lots.pins import Pins, are_kept
from solver.lots.plan import Schedule
from solver.lots.problem import ALLOW, AVOID, Problem
from solver.results import Improvement, Listener


class Incumbent:
    """Finishes the budget as soon as the best schedule meets the bounds."""

    def __init__(
        self,
        problem: Problem,
        first: Schedule,
        pins: Pins,
        budget: Budget,
        listener: Listener[Schedule] | None,
    ) -> None:
        self.problem, self.pins, self.budget, self._listener = problem, pins, budget, listener
        self.fewest_repeats, self.least_tardiness, self._is_proven = 0, 0.0, False
        self._pinned, self._lock = first.pinned, threading.Lock()
        self._take(self._checked(first))

    best: Evaluation

    @property
    def is_proven(self) -> bool:
        metrics, weight = self.best.metrics, self.problem.settings.repeat_weight
        is_varied = weight == ALLOW or metrics["repeats"] <= self.fewest_repeats
        is_punctual = metrics["weighted_tardiness"] <= self.least_tardiness * (1 + 1e-8) + 1e-6
        return self._is_proven or (is_varied and is_punctual)

    @property
    def bound(self) -> float:
        """With a weight on repeats, a plan that has more of them may be less late than the best."""
        tardiness = float(self.best.metrics["weighted_tardiness"])
        is_exact = self.is_proven and self.problem.settings.repeat_weight in (ALLOW, AVOID)
        return tardiness if is_exact else min(self.least_tardiness, tardiness)

    def offer(self, plan: Schedule, *, is_proven: bool = False) -> None:
        """Raises `BrokenRuleError` unless the plan is legal."""
        scored = self._checked(plan)
        with self._lock:
            (repeats, cost), (fewest, least) = scored.cost, self.best.cost
            if (repeats, cost + 1e-7) < (fewest, least):
                self._take(scored)
            self._is_proven |= is_proven
        self.finish_if_proven()

    def finish_if_proven(self) -> None:
        if self.is_proven:
            self.budget.finish()

    def _checked(self, plan: Schedule) -> Evaluation:
        scored = evaluate(self.problem, replace(plan, pinned=self._pinned))
        if not (scored.is_legal and are_kept(self.pins, plan)):
            raise BrokenRuleError(f"A lot is missing, has left its pin, or: {scored.violations}")
        return scored

    def _take(self, scored: Evaluation) -> None:
        self.best = scored
        if self._listener:
            self._listener(Improvement(self.budget.elapsed, scored.plan, scored.metrics))
