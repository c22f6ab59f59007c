"""The first stage's best line, its lower bound, and the subproblems that lie between them."""

from functools import cache, partial

from solver.budget import Budget
from solver.lines.evaluate import Evaluation, evaluate
from solver.lines.exact import bound
from solver.lines.exact.subproblem import Subproblem
from solver.lines.heuristics.resizing import split_stations
from solver.lines.incumbent import Incumbent, Report, Score
from solver.lines.pins import Pins
from solver.lines.plan import Line
from solver.lines.problem import Goal, Problem
from solver.results import gap

# For bounds, once the budget is spent. It is ample for any but the largest lines, which then report
# a weaker bound instead of delaying a stop.
_OVERTIME_SECONDS = 0.2


class SpeedIncumbent(Incumbent):
    """Ranks lines by the problem's goal. Among equally fast lines, more stations rank higher.

    A subproblem is *open* if a solution to it would be a better line, and it is not known to be
    infeasible. When none is open, the best line is optimal, or the problem has no line.
    """

    def __init__(
        self,
        problem: Problem,
        pins: Pins,
        budget: Budget,
        report: Report | None = None,
        fewest_stations: int = 1,
    ) -> None:
        super().__init__(problem, pins, report)
        for_the_pins = 1 if problem.fixed_stations else pins.stations_needed
        self.fewest_stations = max(fewest_stations, problem.fewest_stations, for_the_pins)
        self.most_stations = problem.most_stations
        self.cycle_is_free = problem.given_cycle is None
        self._infeasible: list[Subproblem] = []  # as proven by a search
        self._budget, self._overtime = budget, cache(partial(Budget, _OVERTIME_SECONDS))
        self._cycle_bound = cache(partial(bound.shortest_cycle, problem, has_time=self._has_time))
        self._bound_rules_out = cache(self._packing_rules_out)

    def offer(self, line: Line, *, quietly: bool = False) -> None:
        """Take any line, and keep it if it is legal and the best, as it is or split further."""
        problem, scored = self.problem, evaluate(self.problem, line.closed_up())
        prefers_more = problem.goal in (Goal.CYCLE, Goal.ANY_LINE)
        wanted = self.most_stations if prefers_more else self.fewest_stations
        if len(scored.stations) < wanted and not line.unplaced:
            cycle = scored.longest if self.cycle_is_free else problem.longest_cycle
            split = split_stations(problem, scored.plan, wanted, cycle)
            self._keep_if_better(evaluate(problem, split), quietly=quietly)
        self._keep_if_better(scored, quietly=quietly)

    def mark_infeasible(self, subproblem: Subproblem) -> None:
        with self._lock:
            others = (each for each in self._infeasible if not subproblem.includes(each))
            self._infeasible = [*others, subproblem]

    def open_subproblems(self) -> list[Subproblem]:
        return [each for each in self._improving_subproblems() if not self.is_infeasible(each)]

    def is_open(self, subproblem: Subproblem) -> bool:
        """Leaves out the lower bounds, so that a search can ask between its kernel calls."""
        improves = any(each.includes(subproblem) for each in self._improving_subproblems())
        return improves and not any(each.includes(subproblem) for each in self._infeasible)

    def is_infeasible(self, subproblem: Subproblem) -> bool:
        """Whether a search or a lower bound has shown that it has no solution."""
        cycle, fewest, most = subproblem
        if fewest > most or any(each.includes(subproblem) for each in self._infeasible):
            return True
        if self.cycle_is_free:
            return cycle < self._cycle_bound(most)
        return self._bound_rules_out(cycle, most)

    def shortest_possible(self, stations: int) -> int:
        """The lower bound on the cycle in ticks, for a line of at most so many stations."""
        any_cycle = Subproblem(0, self.fewest_stations, stations)
        ruled_out = (each.cycle for each in self._infeasible if each.includes(any_cycle))
        return max(self._cycle_bound(stations), max(ruled_out, default=0) + 1)

    def fewest_possible(self) -> int:
        """The lower bound on the stations at the given cycle. Past the most if there is no line."""
        cycle, fewest = self.problem.longest_cycle, self.fewest_stations
        possible = (n for n in self._counts if not self.is_infeasible(Subproblem(cycle, fewest, n)))
        return next(possible, self.most_stations + 1)

    def bound(self) -> float | None:
        """The lower bound on what the goal minimises, in stations and seconds."""
        problem = self.problem
        if problem.goal is Goal.ANY_LINE:
            return None
        if problem.goal is Goal.STATIONS:
            return self.fewest_possible()
        if problem.goal is Goal.CYCLE:
            return problem.cycle_seconds(self.shortest_possible(self.most_stations))
        if not self.cycle_is_free:
            return round(self.fewest_possible() * problem.cycle_seconds(0), 9)
        return min(n * self.shortest_possible(n) for n in self._counts) / problem.ticks_per_second

    def gap(self) -> float | None:
        """The best line's share above the bound. None while an idle worker might still fit in."""
        best, lower = self.best, self.bound()
        if best is None or lower is None:
            return None
        if any(each.fewest_stations > len(best.stations) for each in self.open_subproblems()):
            return None
        return gap(best.metrics[self.problem.goal], lower)

    def _has_time(self) -> bool:
        return not (self._budget.spent and self._overtime().spent)

    def _packing_rules_out(self, cycle: int, stations: int) -> bool:
        packing = bound.packing(self.problem, cycle)
        if self._has_time():
            return packing.rules_out(stations)
        return packing.fewest_stations > stations

    @property
    def _counts(self) -> range:
        return range(self.fewest_stations, self.most_stations + 1)

    def _qualifies(self, scored: Evaluation) -> bool:
        return len(scored.stations) >= self.fewest_stations

    def score_of(self, scored: Evaluation) -> Score:
        stations, goal = len(scored.stations), self.problem.goal
        if not self.cycle_is_free:
            return (-stations if goal is Goal.ANY_LINE else stations), 0
        return scored.longest * (stations if goal is Goal.PRODUCT else 1), -stations

    def _improving_subproblems(self) -> list[Subproblem]:
        """Every better line solves one of these, and every solution of one is a better line."""
        best, cycle, goal = self.best, self.problem.longest_cycle, self.problem.goal
        fewest, most = self.fewest_stations, self.most_stations
        if best is None:
            return [Subproblem(cycle, fewest, most)]
        stations = len(best.stations)
        if goal is Goal.ANY_LINE:
            return [Subproblem(cycle, stations + 1, most)]
        if not self.cycle_is_free:
            return [Subproblem(cycle, fewest, stations - 1)]
        if goal is Goal.CYCLE:
            faster = Subproblem(best.longest - 1, fewest, most)
            return [faster, Subproblem(best.longest, stations + 1, most)]
        product = stations * best.longest - 1
        return [Subproblem(product // count, fewest, count) for count in self._counts]
