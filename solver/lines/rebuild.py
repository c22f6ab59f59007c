"""Lowering risk by building the whole line again, one station's load at a time.

Where a line is so tight that hardly a task can move, this finds what annealing cannot.
"""

import math
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ergonomics import ocra
from solver.budget import Budget
from solver.lines import beam
from solver.lines.course import Approach, Question, drawn_approach
from solver.lines.evaluate import Evaluation
from solver.lines.pins import Pins
from solver.lines.plan import Line
from solver.lines.risk import Objective, station_cost
from solver.lines.sweep import sweep

_FIRST_WIDTH = 16
_TRIES = 2000
_PROOF_WIDTHS = (2**10, 2**19)
_PROOF_TRIES = 50_000


class Rebuilder:
    """One thread's searches. `best` gives the line to beat, and `offer` takes what is found."""

    def __init__(
        self,
        pins: Pins,
        question: Question,
        aim: Objective,
        best: Callable[[], Evaluation],
        offer: Callable[[Line], None],
    ) -> None:
        self.pins, self.question, self.aim, self.best, self.offer = pins, question, aim, best, offer
        self.problem, self.width = best().problem, _FIRST_WIDTH
        self.widest = beam.widest(self.problem, question.most)

    def improve(self, budget: Budget, random: np.random.Generator) -> None:
        """Beam searches, as wide as lets a few of them finish."""
        while not budget.spent:
            started, approach = time.monotonic(), self._promising(random)
            answer = beam.search(
                self.problem, self.pins, self.question, approach, lambda: not budget.spent
            )
            if answer.line:
                self.offer(answer.line)
            share = (time.monotonic() - started) / budget.seconds
            if share > 0.9:
                self.width = max(self.width // 2, 1)
            elif share < 0.25 and not answer.abandoned:
                self.width = min(self.width * 2, self.widest)

    def prove(self, budget: Budget) -> bool:
        """Dynamic programming over sets of tasks. Says whether it got through all of them."""
        return any(self._try_all(min(width, self.widest), budget) for width in _PROOF_WIDTHS)

    def _try_all(self, width: int, budget: Budget) -> bool:
        def approach() -> Approach:
            return self._aimed(Approach(width, _PROOF_TRIES))

        def wanted() -> bool:
            return not budget.spent

        answers = sweep(self.problem, self.pins, self.question, approach, wanted, proof_only=True)
        for answer in answers:
            if answer.line:
                self.offer(answer.line)
            if not answer.exhaustive:
                return False
        return True

    def _aimed(self, approach: Approach) -> Approach:
        to_beat = self.best().risk(self.aim)
        return replace(approach, every_load=True, objective=self.aim, to_beat=to_beat)

    def _promising(self, random: np.random.Generator) -> Approach:
        """Weighs risk taken against work left, at a rate that differs from search to search."""
        stations, (cost, total) = self.question.most, self.best().risk(self.aim)
        weight, level = 10 ** random.uniform(-1, 0.3), max(total / stations, 1e-3)
        low_cost, low_indices = 0.0, weight / level
        if self.aim is Objective.SMOOTH and cost > 0:
            slope = 2 * max(math.sqrt(cost / stations), 0.1) * max(level, ocra.ACCEPTABLE)
            low_cost, low_indices = weight / slope, low_indices / 10
        elif self.aim is Objective.RED:
            worst = station_cost(self.aim, self.best().metrics["max_ocra"])
            low_cost, low_indices = weight / max(worst, 2), low_indices / 3
        return replace(
            self._aimed(drawn_approach(self.problem, self.width, _TRIES, random)),
            backwards=not self.pins and random.random() < 0.5,
            low_cost=low_cost,
            low_indices=low_indices,
            strenuous_tasks_done=weight * stations * random.uniform(0.6, 1),
            noise=0.05,
        )
