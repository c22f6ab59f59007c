"""Balance a line within one budget: first for speed, then for risk."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from ergonomics.ocra import Strain
from solver.budget import Budget
from solver.findings import Finding, InvalidProblemError, gettext_noop
from solver.lines import beam, shortage, validation
from solver.lines.course import Approach, Question
from solver.lines.evaluate import Evaluation
from solver.lines.pins import Pins, sound_pins
from solver.lines.plan import NOBODY, Line
from solver.lines.problem import Goal, Problem, Settings, Task
from solver.lines.published import anneal_as_published
from solver.lines.relief import Relief
from solver.lines.search import Search
from solver.lines.speed import find_fastest
from solver.lines.standing import Standing
from solver.lines.trade_off import safest_at_each_speed
from solver.results import Improvement, Listener, Method, Result, Status

_SPEED_SHARE = 0.5  # at most, where a second stage follows
_SPEED_SHARE_OF_A_TRADE_OFF = 0.3
_LEVELLING_SHARE = 0.02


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
    run = _Solve(problem, budget, start, listener)
    aim, former = problem.risk_objective, start if stay_close and method is Method.BEST else None
    share = _SPEED_SHARE if aim or former else 1 - _LEVELLING_SHARE
    if (fastest := run.find_fastest(share, former)) is None:
        return run.without_a_line()
    capacity = problem.relaxed(fastest.longest) if aim or former else _capacity(fastest)
    if method is Method.PUBLISHED:
        best = (
            anneal_as_published(fastest, run.pins, capacity, budget, run.report) if aim else fastest
        )
        return run.result(best, _slowing(fastest, best), proven=not aim)
    relief = Relief(fastest, run.pins, capacity, aim, run.report, former)
    if start:
        relief.offer(start)
    relief.lower(budget.stage())
    run.standing.offer(relief.best.plan, quietly=True)
    notes = [*_slowing(fastest, relief.best), *(_moves(relief) if former else ())]
    return run.result(relief.best, notes, proven=relief.proven)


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
    run = _Solve(problem, budget, start, listener)
    if (fastest := run.find_fastest(_SPEED_SHARE_OF_A_TRADE_OFF)) is None:
        return run.without_a_line()
    points = safest_at_each_speed(fastest, run.pins, budget, run.report)
    lines = [run.pins.marked_on(point.plan) for point in points]
    return replace(run.result(points[0], [], proven=False), alternatives=lines)


@cache
def warm_up() -> None:
    """Compile the kernels, or load them from disk, so that no time limit pays for it."""
    problem = Problem(Settings(cycle_time=1), [Task("only", time=1, strain=Strain(actions=1))])
    beam.search(problem, Pins(), Question(1, 1, 1), Approach(1, 1), lambda: True)
    Search(problem, Pins(), 0, 0).make_legal(Line((0,), (NOBODY,)), 1, Budget(600))


class _Solve:
    """What a plain solve and a trade-off share: the first stage, pins, and how they end."""

    standing: Standing

    def __init__(
        self, problem: Problem, budget: Budget, start: Line | None, listener: Listener[Line] | None
    ) -> None:
        if obstacles := validation.obstacles(problem):
            raise InvalidProblemError(obstacles)
        self.problem, self.budget, self.start, self.listener = problem, budget, start, listener
        self.pins, self.conflicts = sound_pins(problem, start)

    def report(self, best: Evaluation) -> None:
        if self.listener:
            self.listener(
                Improvement(self.budget.elapsed, self.pins.marked_on(best.plan), best.metrics)
            )

    def find_fastest(self, share: float, former: Line | None = None) -> Evaluation | None:
        """A rebalancing at a given cycle keeps its stations, and adds one only if it must."""
        keeps_stations = former and self.problem.goal is Goal.STATIONS
        fewest = (
            min(len(former.closed_up().workers), self.problem.most_stations)
            if former and keeps_stations
            else 1
        )
        self._search(share, fewest)
        if self._is_impossible and fewest > 1:
            self._search(share, 1)
        if self._is_impossible and self.pins:
            self.pins = Pins()
            template = gettext_noop("No line keeps all the pins, so this one keeps none.")
            self.conflicts.append(Finding("pin", template))
            self._search(share, 1)
        return self.standing.best

    def result(self, best: Evaluation, notes: Sequence[Finding], *, proven: bool) -> Result[Line]:
        line = self.pins.marked_on(best.plan)
        if self.conflicts:
            return Result(Status.INFEASIBLE, line, None, [*self.conflicts, *notes])
        status = Status.STOPPED if self.budget.stop.is_set() else Status.FEASIBLE
        if proven and not self.standing.open_questions():
            status = Status.OPTIMAL
        return Result(status, line, self.standing.bound(), notes)

    def without_a_line(self) -> Result[Line]:
        line = shortage.partial_line(self.problem)
        if self._is_impossible:
            return Result(
                Status.INFEASIBLE, line, None, shortage.explain(self.problem, self.budget)
            )
        status = Status.STOPPED if self.budget.stop.is_set() else Status.TIMEOUT
        template = gettext_noop(
            "No line that keeps every rule was found in time, though there may be one. "
            "Allow more time, or ease the cycle, the stations, max_ocra or the pins."
        )
        if line and line.unplaced and status is Status.TIMEOUT:
            status = Status.INCOMPLETE
        unfinished = line if line and line.unplaced else None
        return Result(status, unfinished, self.standing.bound(), [Finding("timeout", template)])

    @property
    def _is_impossible(self) -> bool:
        return self.standing.best is None and not self.standing.open_questions()

    def _search(self, share: float, fewest: int) -> None:
        self.standing = Standing(self.problem, self.pins, self.report, fewest)
        if self.start:
            self.standing.offer(self.start)
        find_fastest(self.standing, self.budget.stage(share))
        # Without a line there is no second stage to save time for.
        while self.standing.best is None and not (self._is_impossible or self.budget.spent):
            find_fastest(self.standing, self.budget.stage(0.8 if self.budget.left > 0.1 else 1))


def _capacity(fastest: Evaluation) -> int:
    problem = fastest.problem
    return max(fastest.longest, 1) if problem.given_cycle is None else problem.longest_cycle


def _slowing(fastest: Evaluation, best: Evaluation) -> list[Finding]:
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


def _moves(relief: Relief) -> list[Finding]:
    forced = int((relief.crew.homes == NOBODY).sum())
    template = gettext_noop("Tasks that change hands: %(count)s.")
    if relief.moves_are_fewest:
        template = gettext_noop(
            "Tasks that change hands: %(count)s. No line this fast moves fewer."
        )
    return [Finding("moves", template, {"count": relief.tasks_moved + forced}, is_note=True)]
