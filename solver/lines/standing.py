"""The first stage's best line, and the questions whose answers would better it or prove it."""

import threading
from collections.abc import Callable
from functools import cache, partial

from solver.lines import bound
from solver.lines.course import Question
from solver.lines.evaluate import Evaluation, evaluate
from solver.lines.pins import Pins
from solver.lines.plan import Line
from solver.lines.problem import Goal, Problem
from solver.lines.reshape import spread

Report = Callable[[Evaluation], None]


class Standing:
    """Shared by every thread. Among equally fast lines, one with more stations ranks higher."""

    def __init__(self, problem: Problem, pins: Pins, report: Report, fewest: int = 1) -> None:
        self.problem, self.pins, self._report = problem, pins, report
        self.fewest = max(fewest, problem.fewest_stations, pins.stations_needed)
        self.most = problem.most_stations
        self.cycle_is_free = problem.given_cycle is None
        self.best: Evaluation | None = None
        self._refuted: list[Question] = []
        self._shortest_cycle = cache(partial(bound.shortest_cycle, problem))
        self._lock = threading.Lock()

    def offer(self, line: Line, *, quietly: bool = False) -> None:
        """Takes any line, and keeps it if it is legal and the best, as it is or spread out."""
        problem, scored = self.problem, evaluate(self.problem, line.closed_up())
        wanted = self.most if problem.goal in (Goal.CYCLE, Goal.ANY_LINE) else self.fewest
        versions = [scored]
        if len(scored.stations) < wanted and not line.unplaced:
            cycle = scored.longest if self.cycle_is_free else problem.longest_cycle
            versions.append(evaluate(problem, spread(problem, scored.plan, wanted, cycle)))
        legal = [each for each in versions if self._admits(each)]
        with self._lock:
            for each in legal[::-1]:
                if self.best is None or self._rank(each) < self._rank(self.best):
                    self.best = each
                    if not quietly:
                        self._report(each)

    def refute(self, question: Question) -> None:
        with self._lock:
            self._refuted = [*(q for q in self._refuted if not question.includes(q)), question]

    def open_questions(self) -> list[Question]:
        """A yes to any of these would be a better line. With none left, the best is proven."""
        return [question for question in self._questions() if not self.is_refuted(question)]

    def is_open(self, question: Question) -> bool:
        asked = any(each.includes(question) for each in self._questions())
        return asked and not any(each.includes(question) for each in self._refuted)

    def is_refuted(self, question: Question) -> bool:
        if question.fewest > question.most or any(q.includes(question) for q in self._refuted):
            return True
        if self.cycle_is_free:
            return question.cycle < self._shortest_cycle(question.most)
        return bound.packing(self.problem, question.cycle).rules_out(question.most)

    def shortest_possible(self, stations: int) -> int:
        """In ticks, for a line of at most so many stations."""
        settled = (q for q in self._refuted if q.includes(Question(0, self.fewest, stations)))
        return max(self._shortest_cycle(stations), *(q.cycle + 1 for q in settled), 1)

    def fewest_possible(self) -> int:
        """For the given cycle. One past the most if no line is possible."""
        cycle, counts = self.problem.longest_cycle, range(self.fewest, self.most + 1)
        possible = (n for n in counts if not self.is_refuted(Question(cycle, self.fewest, n)))
        return next(possible, self.most + 1)

    def bound(self) -> float | None:
        """On what the goal minimises, in stations and seconds."""
        problem = self.problem
        if problem.goal is Goal.ANY_LINE:
            return None
        if problem.goal is Goal.STATIONS:
            return self.fewest_possible()
        if problem.goal is Goal.CYCLE:
            return problem.cycle_seconds(self.shortest_possible(self.most))
        if not self.cycle_is_free:
            return round(self.fewest_possible() * problem.cycle_seconds(0), 9)
        counts = range(self.fewest, self.most + 1)
        return min(n * self.shortest_possible(n) for n in counts) / problem.ticks_per_second

    def _admits(self, scored: Evaluation) -> bool:
        enough = len(scored.stations) >= self.fewest
        return enough and scored.is_legal and self.pins.kept_by(scored.plan)

    def _rank(self, scored: Evaluation) -> tuple[int, int]:
        stations, goal = len(scored.stations), self.problem.goal
        if not self.cycle_is_free:
            return (-stations if goal is Goal.ANY_LINE else stations), 0
        return scored.longest * (stations if goal is Goal.PRODUCT else 1), -stations

    def _questions(self) -> list[Question]:
        best, cycle, goal = self.best, self.problem.longest_cycle, self.problem.goal
        if best is None:
            return [Question(cycle, self.fewest, self.most)]
        stations = len(best.stations)
        if goal is Goal.ANY_LINE:
            return [Question(cycle, stations + 1, self.most)]
        if not self.cycle_is_free:
            return [Question(cycle, self.fewest, stations - 1)]
        if goal is Goal.CYCLE:
            faster = Question(best.longest - 1, self.fewest, self.most)
            return [faster, Question(best.longest, stations + 1, self.most)]
        less = stations * best.longest - 1
        return [Question(less // n, self.fewest, n) for n in range(self.fewest, self.most + 1)]
