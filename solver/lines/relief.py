"""The second stage: less risk on a line whose number of stations is settled."""

import threading
from collections.abc import Iterator
from functools import partial
from itertools import islice

from solver.budget import Budget
from solver.findings import BrokenRuleError
from solver.lines import model
from solver.lines.course import Question
from solver.lines.crew import Crew
from solver.lines.evaluate import Evaluation, evaluate
from solver.lines.pins import Pins
from solver.lines.plan import Line
from solver.lines.rebuild import Rebuilder
from solver.lines.risk import Objective
from solver.lines.search import Search
from solver.lines.standing import Report

_FIRST_ROUND_SECONDS = 0.03
_ROUND_GROWTH = 2
_SECONDS_PER_TASK_SQUARED = 1e-4  # past that, more rounds do better than longer ones
_PROOF_SHARE = 0.6
_FINISHING_ROUNDS = 3


class Relief:
    """Keeps the best line of at most `capacity` ticks a station, as the evaluator scores it.

    With a `former` line, moving few of its tasks ranks above risk. With no risk to lower, even
    station times are preferred.
    """

    def __init__(
        self,
        start: Evaluation,
        pins: Pins,
        capacity: int,
        aim: Objective,
        report: Report,
        former: Line | None = None,
    ) -> None:
        self.problem, self.pins, self.aim, self._report = start.problem, pins, aim, report
        self.question = Question(capacity, len(start.stations), len(start.stations))
        self.crew = Crew.of(self.problem, len(start.stations), former)
        self.best, self._rank = start, self._rank_of(start)
        self._unavoidable_moves = 0
        self._risk_is_proven = aim is Objective.NONE
        self._lock = threading.Lock()

    @property
    def tasks_moved(self) -> int:
        return self._rank[0]

    @property
    def moves_are_fewest(self) -> bool:
        return self.tasks_moved <= self._unavoidable_moves

    @property
    def proven(self) -> bool:
        return self.moves_are_fewest and self._risk_is_proven

    def offer(self, line: Line) -> None:
        """Takes any line, and ignores one that does not qualify."""
        scored = evaluate(self.problem, line.closed_up())
        fits = scored.longest <= self.question.cycle and len(scored.stations) == self.question.most
        if fits and scored.is_legal and self.pins.kept_by(scored.plan):
            rank = self._rank_of(scored)
            with self._lock:
                if rank < self._rank:
                    self.best, self._rank = scored, rank
                    self._report(scored)

    def lower(self, budget: Budget) -> None:
        """Search until the budget is spent or there is nothing more to gain. It finishes it."""
        budget.run_together([partial(self._work, budget, n) for n in range(budget.cores)])

    def _work(self, budget: Budget, thread: int) -> None:
        search = Search(self.problem, self.pins, budget.seed, thread)
        rebuilder = Rebuilder(self.pins, self.question, self.aim, lambda: self.best, self.offer)
        may_rebuild = self.aim and not self.crew.has_homes
        for number, part in enumerate(self._rounds(budget)):
            if may_rebuild and (number + thread) % 3 == 2:
                rebuilder.improve(part, search.random)
            else:
                search.improve(
                    self.best, self.question.cycle, self.aim, self.crew, part, self._found
                )
            if thread == 0 and number == 1:
                if may_rebuild and rebuilder.prove(budget.part(_PROOF_SHARE)):
                    self._risk_is_proven = True
                    break
                self._prove_the_moves(budget.part(_PROOF_SHARE, cores=1))
        budget.finish()

    def _rounds(self, budget: Budget) -> Iterator[Budget]:
        """Only a few more once all that is left to gain is a tie-break."""
        longest = max(_SECONDS_PER_TASK_SQUARED * len(self.problem.tasks) ** 2, 0.05)
        rounds = budget.rounds(_FIRST_ROUND_SECONDS, _ROUND_GROWTH, longest)
        while not (self.moves_are_fewest and (self.crew.has_homes or not self.aim)):
            if (part := next(rounds, None)) is None:
                return
            yield part
        yield from islice(rounds, _FINISHING_ROUNDS)

    def _found(self, line: Line) -> None:
        if violations := evaluate(self.problem, line).violations:
            raise BrokenRuleError(violations[0].message)
        self.offer(line)

    def _prove_the_moves(self, budget: Budget) -> None:
        if not self.moves_are_fewest and model.is_small_enough(self.crew):
            start = self.best.plan
            line, fewest = model.fewest_moves(self.crew, self.pins, self.question, start, budget)
            if line:
                self.offer(line)
            self._unavoidable_moves = fewest

    def _rank_of(self, scored: Evaluation) -> tuple[int, float, float]:
        moved = self.crew.tasks_moved(scored.plan) if self.crew.has_homes else 0
        if self.aim is Objective.NONE:
            return moved, scored.cycle, sum(station.ticks**2 for station in scored.stations)
        return moved, *scored.risk(self.aim)
