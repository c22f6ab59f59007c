"""The best plan so far, shared by everything that searches."""

import threading

import numpy as np

from solver.budget import Budget
from solver.findings import BrokenRuleError
from solver.results import Improvement, Listener
from solver.rotation.evaluate import Evaluation, Score, evaluate
from solver.rotation.plan import Rotation
from solver.rotation.problem import Problem


class Incumbent:
    """Keeps the best plan offered, as the evaluator scores it, and tells the listener of each.

    With a `reference`, the number of cells that differ from it is part of the score.
    """

    best: Evaluation
    score: Score

    def __init__(
        self,
        problem: Problem,
        pins: Rotation,
        budget: Budget,
        listener: Listener[Rotation] | None = None,
        reference: Rotation | None = None,
    ) -> None:
        self.problem, self.pins, self.reference = problem, pins, reference
        self._budget, self._listener = budget, listener
        self._lock = threading.Lock()

    def offer(self, plan: Rotation) -> Score:
        """Score a plan and keep it if it is the best. Raises if it breaks a hard rule."""
        evaluation = evaluate(self.problem, plan)
        if evaluation.violations:
            raise BrokenRuleError(evaluation.violations[0].message)
        if (plan.differences(self.pins) & self.pins.pinned).any():
            raise BrokenRuleError("A pinned cell was moved.")
        score = evaluation.score(self._changes(plan))
        with self._lock:
            if not hasattr(self, "score") or score < self.score:
                self.best, self.score = evaluation, score
                if self._listener:
                    self._listener(Improvement(self._budget.elapsed, plan, evaluation.metrics))
        return score

    def _changes(self, plan: Rotation) -> int:
        if self.reference is None:
            return 0
        return int(np.count_nonzero(plan.differences(self.reference) & plan.attended))
