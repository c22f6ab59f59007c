"""The best plan so far, shared by everything that searches."""

import threading
import time
from functools import cached_property

import numpy as np

from solver.arrays import Bools
from solver.budget import Budget
from solver.findings import BrokenRuleError
from solver.results import Improvement, Listener
from solver.rotation.evaluate import Evaluation, Score, evaluate
from solver.rotation.pins import violations_by_a_solver
from solver.rotation.plan import Rotation
from solver.rotation.problem import AWAY, OFF, Problem

_LONGEST_CHECK_SECONDS = 0.2  # after a stop; a longer one keeps a little more of the last gains


class Incumbent:
    """Keeps the best plan offered, as the evaluator scores it, and tells the listener of each.

    With a `reference`, the people and the cells that differ from it are part of the score.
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
        self._lock, self._turn, self._check_seconds = threading.Lock(), threading.Lock(), 0.0

    def offer(self, plan: Rotation) -> Score:
        """Score a plan and keep it if it is the best. Raises if it breaks a hard rule."""
        started, evaluation = time.monotonic(), evaluate(self.problem, plan)
        if broken := violations_by_a_solver(self.problem, plan):
            raise BrokenRuleError(broken[0].message)
        if (plan.differences(self.pins) & self.pins.pinned).any():
            raise BrokenRuleError("A pinned cell was moved.")
        score = evaluation.score(self._moved(plan))
        self._check_seconds = time.monotonic() - started
        with self._lock:
            if not hasattr(self, "score") or score < self.score:
                self.best, self.score = evaluation, score
                if self._listener:
                    self._listener(Improvement(self._budget.elapsed, plan, evaluation.metrics))
        return score

    def offer_unless_stopped(self, plan: Rotation) -> None:
        """Searches take turns, so that a stop waits for at most one slow check."""
        with self._turn:
            if not (self._budget.stop.is_set() and self._check_seconds > _LONGEST_CHECK_SECONDS):
                self.offer(plan)

    @cached_property
    def already_moved(self) -> Bools:
        """[worker]: whether their days differ from the reference in every possible plan."""
        problem, former = self.problem, self.reference
        if former is None:
            return np.zeros(len(problem.workers), dtype=bool)
        due = Rotation.on_shifts(problem, former.worker_shifts, former.posts, former.pinned)
        is_new = problem.present & (former.shifts == AWAY)
        leaves_a_post = (problem.gone_home & (former.posts != OFF)).any(axis=2)
        return np.asarray(((due.shifts != former.shifts) | is_new | leaves_a_post).any(axis=1))

    def _moved(self, plan: Rotation) -> tuple[int, int]:
        """The people moved, apart from those who are moved in every plan, and the cells changed."""
        if self.reference is None:
            return 0, 0
        changed = plan.differences(self.reference) & plan.attended
        return int((changed.any(axis=(1, 2)) & ~self.already_moved).sum()), int(changed.sum())
