"""Balance a line within one budget: first for speed, then for risk."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from ergonomics.ocra import Strain
from solver.budget import Budget
from solver.findings import Finding, InvalidProblemError, gettext_noop
from solver.lines import validation
from solver.lines.beam_search.parameters import BeamParameters
from solver.lines.beam_search.search import beam_search
from solver.lines.evaluate import Evaluation
from solver.lines.exact.subproblem import Subproblem
from solver.lines.heuristics.annealer import Annealer
from solver.lines.merging import merged, merged_line, original_line
from solver.lines.pins import Pins, consistent_pins
from solver.lines.plan import NOBODY, Line
from solver.lines.problem import Goal, Problem, Settings, Task
from solver.lines.published import anneal_as_published
from solver.lines.stages import infeasibility
from solver.lines.stages.risk import lower_risk
from solver.lines.stages.risk_incumbent import RiskIncumbent
from solver.lines.stages.speed import optimise_speed
from solver.lines.stages.speed_incumbent import SpeedIncumbent
from solver.lines.stages.trade_off import safest_at_each_speed
from solver.results import Improvement, Listener, Method, Result, Status

# The most of the budget that the first stage takes, by what follows it.
_SHARE_BEFORE_RISK = 0.5
_SHARE_BEFORE_A_TRADE_OFF = 0.3
_SHARE_BEFORE_LEVELLING = 0.98
_SHARE_OF_A_RETRY = 0.8  # of what is left, while there is no line
_PARTIAL_LINE_SECONDS = 0.2  # at least, even if the search has spent the budget
# Levelling is only a tie-break, so it must not keep anyone waiting for a line that was proven at
# once. It takes half as long as the first stage did, but at least this.
_LEAST_LEVELLING_SECONDS = 0.02
_LEAST_LEVELLING_SECONDS_PER_TASK = 1e-4


def solve(
    problem: Problem,
    budget: Budget,
    *,
    method: Method = Method.BEST,
    start: Line | None = None,
    stay_close: bool = False,
    listener: Listener[Line] | None = None,
) -> Result[Line]:
    """Find the best line that the budget allows. Call `warm_up` before making the budget.

    The pins of `start` are kept. If they cannot be, the result is infeasible, says so, and holds
    the best line without them. With `stay_close`, as few tasks of `start` as possible change
    hands, within `relax_pct` of the shortest cycle. Raises `InvalidProblemError` if nothing is
    given to solve for, or a task fits no line.
    """
    run, objective = _Run(problem, budget, start, listener), problem.risk_objective
    former, problem = start if stay_close and method is Method.BEST else None, run.problem
    only_levels = not (objective or former)
    share = _SHARE_BEFORE_LEVELLING if only_levels else _SHARE_BEFORE_RISK
    if (fastest := run.find_fastest(share, former, is_final=only_levels)) is None:
        return run.without_a_line()
    capacity = _own_capacity(fastest) if only_levels else problem.relaxed(fastest.longest)
    if method is Method.PUBLISHED:
        best = fastest
        if objective:
            best = anneal_as_published(fastest, run.pins, capacity, budget, run.report)
        return run.result(best, _relaxation_note(fastest, best), is_proven=not objective)
    safest = RiskIncumbent(fastest, run.pins, capacity, objective, run.report, former)
    if run.start:
        safest.offer(run.start)
    lower_risk(safest, (_for_levelling(problem, budget) if only_levels else budget).stage())
    run.speed.offer(safest.best.plan, quietly=True)  # the second stage may have shortened the cycle
    notes = [*_relaxation_note(fastest, safest.best), *([_moves_note(safest)] if former else [])]
    return run.result(safest.best, notes, is_proven=safest.is_proven)


def trade_off(
    problem: Problem,
    budget: Budget,
    *,
    start: Line | None = None,
    listener: Listener[Line] | None = None,
) -> Result[Line]:
    """Lines that give up more and more speed, or take more stations, for less risk.

    They are the result's `alternatives`, and the first of them is its plan.
    """
    run = _Run(problem, budget, start, listener)
    if (fastest := run.find_fastest(_SHARE_BEFORE_A_TRADE_OFF)) is None:
        return run.without_a_line()
    points = safest_at_each_speed(fastest, run.pins, budget, run.report)
    lines = [run.as_given(point.plan) for point in points]
    return replace(run.result(points[0], [], is_proven=False), alternatives=lines)


def fastest_line(problem: Problem, budget: Budget, start: Line) -> Line | None:
    """The first stage alone. None if it finds no line that keeps the rules and the pins."""
    run = _Run(problem, budget, start, None)
    best = None if run.conflicts else run.search(1, 1, is_final=True)
    return run.as_given(best.plan) if best else None


@cache
def warm_up() -> None:
    """Compile the kernels, or load them from disk, so that no time limit pays for it."""
    problem = Problem(Settings(cycle_time=1), [Task("only", time=1, strain=Strain(actions=1))])
    beam_search(problem, Pins(), Subproblem(1, 1, 1), BeamParameters(1, 1), lambda: True)
    Annealer(problem, Pins(), 0, 0).make_legal(Line((0,), (NOBODY,)), 1, Budget(600))


class _Run:
    """What a plain solve and a trade-off share: the pins, the first stage and the result.

    `problem`, `start` and `pins` have the tasks that must be together merged into one.
    """

    speed: SpeedIncumbent

    def __init__(
        self, problem: Problem, budget: Budget, start: Line | None, listener: Listener[Line] | None
    ) -> None:
        if obstacles := validation.obstacles(problem):
            raise InvalidProblemError(obstacles)
        self.original, self.problem = problem, merged(problem)
        self.budget, self.listener = budget, listener
        self.start = start and merged_line(self.problem, start)
        self.given_pins, self.conflicts = consistent_pins(problem, start)

    @property
    def pins(self) -> Pins:
        return self.given_pins.on(self.problem)

    def as_given(self, line: Line) -> Line:
        """The line in the tasks of the original problem, with its pins."""
        return self.given_pins.marked_on(original_line(self.problem, line))

    def report(self, best: Evaluation) -> None:
        if self.listener:
            self.listener(Improvement(self.budget.elapsed, self.as_given(best.plan), best.metrics))

    def find_fastest(
        self, share: float, former: Line | None = None, *, is_final: bool = False
    ) -> Evaluation | None:
        """Run the first stage, and again without the pins if no line keeps them.

        A rebalancing at a given cycle keeps the `former` number of stations if it can.
        """
        fewest = 1
        if former and self.problem.goal is Goal.STATIONS:
            fewest = min(len(former.used), self.problem.most_stations)
        self.search(share, fewest, is_final=is_final)
        if self._is_infeasible and fewest > 1:
            self.search(share, 1, is_final=is_final)
        if self._is_infeasible and self.pins:
            self.given_pins = Pins()
            template = gettext_noop("No line keeps all the pins, so this one keeps none.")
            self.conflicts.append(Finding("pin", template))
            self.search(share, 1, is_final=is_final)
        return self.speed.best

    def result(
        self, best: Evaluation, notes: Sequence[Finding], *, is_proven: bool
    ) -> Result[Line]:
        """`is_proven` speaks for the second stage alone."""
        line = self.as_given(best.plan)
        if self.conflicts:
            return Result(Status.INFEASIBLE, line, None, [*self.conflicts, *notes])
        status = Status.STOPPED if self.budget.stop.is_set() else Status.FEASIBLE
        if is_proven and not self.speed.open_subproblems():
            status = Status.OPTIMAL
        return Result(status, line, self.speed.bound(), notes)

    def without_a_line(self) -> Result[Line]:
        """The result when no legal line was found: a partial line, and the cause."""
        line = infeasibility.partial_line(self.problem, self.budget.at_least(_PARTIAL_LINE_SECONDS))
        line = line and original_line(self.problem, line)
        if self._is_infeasible:
            causes = infeasibility.explain(self.original, self.budget)
            return Result(Status.INFEASIBLE, line, None, causes)
        status = Status.STOPPED if self.budget.stop.is_set() else Status.TIMEOUT
        template = gettext_noop(
            "No line that keeps every rule was found in time, though there may be one. "
            "Allow more time, or ease the cycle, the stations, the OCRA limit (max_ocra) "
            "or the pins."
        )
        unfinished = line if line and line.unplaced else None
        if unfinished and status is Status.TIMEOUT:
            status = Status.INCOMPLETE
        return Result(status, unfinished, self.speed.bound(), [Finding("timeout", template)])

    @property
    def _is_infeasible(self) -> bool:
        return self.speed.best is None and not self.speed.open_subproblems()

    def search(self, share: float, fewest_stations: int, *, is_final: bool) -> Evaluation | None:
        self.speed = SpeedIncumbent(
            self.problem, self.pins, self.budget, self.report, fewest_stations
        )
        if self.start:
            self.speed.offer(self.start)
        optimise_speed(self.speed, self.budget.stage(share), is_final=is_final)
        # Without a line there is no second stage to save time for.
        while self.speed.best is None and not (self._is_infeasible or self.budget.spent):
            share = _SHARE_OF_A_RETRY if self.budget.left > 0.1 else 1
            optimise_speed(self.speed, self.budget.stage(share), is_final=is_final)
        return self.speed.best


def _for_levelling(problem: Problem, budget: Budget) -> Budget:
    least = max(_LEAST_LEVELLING_SECONDS, _LEAST_LEVELLING_SECONDS_PER_TASK * len(problem.tasks))
    return budget.at_most(max(least, budget.elapsed / 2))


def _own_capacity(line: Evaluation) -> int:
    """The most ticks that a station may take without slowing the line."""
    problem = line.problem
    return max(line.longest, 1) if problem.given_cycle is None else problem.longest_cycle


def _relaxation_note(fastest: Evaluation, best: Evaluation) -> list[Finding]:
    """How much of `relax_pct` was used, where it applies."""
    allowed = fastest.problem.settings.relax_pct
    if not allowed or fastest.problem.given_cycle is not None or not fastest.problem.risk_objective:
        return []
    template = gettext_noop(
        "The fastest line found takes %(fastest)g s. This one uses %(used).1f%% of the "
        "%(allowed)g%% by which the cycle may grow."
    )
    shortest = min(fastest.cycle, best.cycle)
    values = {"fastest": shortest, "used": 100 * (best.cycle / shortest - 1), "allowed": allowed}
    return [Finding("relaxed", template, values, is_note=True)]


def _moves_note(incumbent: RiskIncumbent) -> Finding:
    """How many tasks change hands, with those whose worker has left."""
    forced = int((incumbent.crew.former_members == NOBODY).sum())
    template = gettext_noop("Tasks that change hands: %(count)s.")
    if incumbent.moves_are_fewest:
        template = gettext_noop(
            "Tasks that change hands: %(count)s. No line this fast moves fewer."
        )
    return Finding("moves", template, {"count": incumbent.tasks_moved + forced}, is_note=True)
