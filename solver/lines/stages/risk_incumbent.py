"""The second stage's best line, and what is proven about it."""

from solver.lines.crew import Crew
from solver.lines.evaluate import Evaluation, evaluate
from solver.lines.exact.subproblem import Subproblem
from solver.lines.incumbent import Incumbent, Report, Score
from solver.lines.pins import Pins
from solver.lines.plan import Line
from solver.lines.risk import Objective


class RiskIncumbent(Incumbent):
    """Ranks lines with as many stations as `start`, and at most `capacity` ticks at each.

    With a `former` line, moving few of its tasks ranks above risk. With no objective, a short cycle
    and then level station times take the place of risk.
    """

    best: Evaluation

    def __init__(
        self,
        start: Evaluation,
        pins: Pins,
        capacity: int,
        objective: Objective,
        report: Report | None = None,
        former: Line | None = None,
    ) -> None:
        super().__init__(start.problem, pins, report)
        stations = len(start.stations)
        self.objective, self.subproblem = objective, Subproblem(capacity, stations, stations)
        self.former, self.crew = former, Crew.of(self.problem, stations, former)
        self.best, self.score = start, self.score_of(start)
        self.moves_bound = 0  # the tasks that are proven to have to change hands
        self.risk_is_proven = objective is Objective.NONE

    @property
    def tasks_moved(self) -> int:
        return int(self.score[0])

    @property
    def moves_are_fewest(self) -> bool:
        return self.tasks_moved <= self.moves_bound

    @property
    def is_proven(self) -> bool:
        return self.moves_are_fewest and self.risk_is_proven

    def offer(self, line: Line) -> None:
        """Take any line, and keep it if it qualifies and is the best."""
        self._keep_if_better(evaluate(self.problem, line.closed_up()))

    def _qualifies(self, scored: Evaluation) -> bool:
        capacity, _fewest, stations = self.subproblem
        return scored.longest <= capacity and len(scored.stations) == stations

    def score_of(self, scored: Evaluation) -> Score:
        moved = self.crew.tasks_moved(scored.plan) if self.crew.has_former_line else 0
        if self.objective is Objective.NONE:
            return moved, scored.cycle, scored.unevenness
        return moved, *scored.risk(self.objective)
