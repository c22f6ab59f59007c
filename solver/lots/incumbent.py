"""The best schedule so far and the bounds on it, shared by every thread."""

import threading
from dataclasses import replace

from solver.budget import Budget
from solver.findings import BrokenRuleError
from solver.lots.evaluate import Evaluation, evaluate, is_better
from solver.lots.pins import Pins, are_kept
from solver.lots.plan import Schedule
from solver.lots.problem import ALLOW, AVOID, Problem
from solver.results import Improvement, Listener, gap


class Incumbent:
    """Checks each schedule that it is offered, and finishes the budget once the best is proven."""

    scored: Evaluation  # of the best schedule

    def __init__(
        self,
        problem: Problem,
        first: Schedule,
        pins: Pins,
        budget: Budget,
        listener: Listener[Schedule] | None,
        fewest_repeats: int = 0,
    ) -> None:
        """`fewest_repeats` is a lower bound. Later schedules inherit the `pinned` of `first`."""
        self.problem, self.pins, self.fewest_repeats = problem, pins, fewest_repeats
        self._budget, self._listener, self._pinned = budget, listener, first.pinned
        self._least_tardiness, self._has_proof = 0.0, False
        self._lock = threading.Lock()
        self._accept(self._checked(first))

    @property
    def plan(self) -> Schedule:
        return self.scored.plan

    @property
    def is_proven(self) -> bool:
        """Whether the best schedule is optimal, by an exact method or by the bounds."""
        has_ties = self.problem.has_pauses and bool(self.problem.makeable)
        return self._has_proof or (self.meets_the_bounds and not has_ties)

    @property
    def meets_the_bounds(self) -> bool:
        """Whether a better schedule could differ only in its changeovers and its makespan."""
        metrics, weight = self.scored.metrics, self.problem.settings.repeat_weight
        meets_repeats = weight == ALLOW or metrics["repeats"] <= self.fewest_repeats
        meets_tardiness = metrics["weighted_tardiness"] <= self._least_tardiness * (1 + 1e-8) + 1e-6
        return bool(meets_repeats and meets_tardiness and not self.scored.totals.stretch_excess)

    @property
    def bound(self) -> float:
        """The lower bound on weighted tardiness to report.

        Where a repeat has a finite weight, a proof does not raise it, since a schedule with more
        repeats may be less late than the optimum.
        """
        tardiness = float(self.scored.metrics["weighted_tardiness"])
        is_exact = self.is_proven and self.problem.settings.repeat_weight in (ALLOW, AVOID)
        return tardiness if is_exact else min(self._least_tardiness, tardiness)

    def gap(self) -> float | None:
        """The most by which the best cost can exceed the optimum, as a share of the bound.

        It is None while anything else that counts could still improve.
        """
        repeats, cost = self.scored.cost
        is_open = self.problem.has_pauses or self.scored.totals.stretch_excess > 0
        return (
            None if is_open or repeats > self.fewest_repeats else gap(cost, self._least_tardiness)
        )

    def offer(self, plan: Schedule, *, is_proven: bool = False) -> None:
        """Keep the plan if it is better. Raises `BrokenRuleError` unless it is legal."""
        scored = self._checked(plan)
        with self._lock:
            if is_better(scored.rank, self.scored.rank):
                self._accept(scored)
            self._has_proof |= is_proven
        self._finish_if_proven()

    def offer_bound(self, least_tardiness: float) -> None:
        """Note a proven lower bound on weighted tardiness."""
        self._least_tardiness = max(self._least_tardiness, least_tardiness)
        self._finish_if_proven()

    def _finish_if_proven(self) -> None:
        if self.is_proven:
            self._budget.finish()

    def _checked(self, plan: Schedule) -> Evaluation:
        scored = evaluate(self.problem, replace(plan, pinned=self._pinned))
        if not (scored.is_legal and are_kept(self.pins, plan)):
            raise BrokenRuleError(f"A lot is missing, has left its pin, or: {scored.violations}")
        return scored

    def _accept(self, scored: Evaluation) -> None:
        self.scored = scored
        if self._listener:
            self._listener(Improvement(self._budget.elapsed, scored.plan, scored.metrics))
