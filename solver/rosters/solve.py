"""Make a roster within one budget."""

from dataclasses import replace
from datetime import date
from functools import cache

from solver.budget import Budget
from solver.findings import Finding, gettext_noop
from solver.results import Listener, Method, Result, Status
from solver.rosters import improve, past, shortage, stages
from solver.rosters.bound import least_penalty
from solver.rosters.construct import open_with
from solver.rosters.counts import CountModel
from solver.rosters.demand import Demand
from solver.rosters.incumbent import Incumbent
from solver.rosters.market import Manner, Market
from solver.rosters.plan import Roster
from solver.rosters.problem import Problem, Worker
from solver.rosters.published import as_published
from solver.rosters.search import Search
from solver.rosters.task import Task
from solver.rosters.terms import Shift

_LEAST_OPENING_SECONDS = 2  # a first roster is worth running a little late for
_LEAST_EXPLAINING_SECONDS = 0.5
_LONGEST_EXPLAINING_SECONDS = 10


def solve(
    problem: Problem,
    budget: Budget,
    *,
    method: Method = Method.BEST,
    start: Roster | None = None,
    stay_close: bool = False,
    listener: Listener[Roster] | None = None,
) -> Result[Roster]:
    """Find the best roster that the budget allows. Call `warm_up` before making the budget.

    The pins and the past of `start` are kept. With `stay_close`, so is as much else of it as cover,
    rules and requests allow. If a worker's rules or pins contradict each other, the result is
    infeasible, names them, and holds the best roster without those pins or that minimum.
    """
    pins = past.pinned(problem, start) if start else Roster.empty(problem)
    task = Task(problem, pins, start if stay_close else None)
    is_published = method is Method.PUBLISHED
    task = as_published(task) if is_published else task
    opening = open_with(task, task.pins.shifts, budget.at_least(_LEAST_OPENING_SECONDS))
    if opening.shifts is None:
        ending = Status.STOPPED if budget.stop.is_set() else Status.TIMEOUT
        return Result(
            Status.INFEASIBLE if opening.conflicts else ending, None, None, opening.conflicts
        )
    best = Incumbent(opening.task, opening.shifts, budget, listener)
    _search(best, budget.part(0.98 if problem.by_penalty else 0.8))
    seeks_the_best = not (is_published or stay_close)
    if seeks_the_best:
        improve.even_out(best, budget.part(0.25 if best.rank[0] else 1))
    causes = [*opening.conflicts, *_shortage(best, budget)]
    if start and stay_close:
        causes.append(_changes(start, best.best.plan))
    status = Status.INFEASIBLE if opening.conflicts else _status(best, seeks_the_best)
    plan = replace(best.best.plan, pinned=best.best.plan.pinned & (start or pins).pinned)
    return Result(status, plan, best.bound if seeks_the_best else None, causes)


@cache
def warm_up() -> None:
    """Compile the kernels, or load them from disk, so that no time limit pays for it."""
    shifts, demand = [Shift("only", 480)], [Demand(1, shift="only")]
    problem = Problem(date(2027, 1, 4), 2, shifts, [Worker("one"), Worker("other")], demand)
    search = Search(Task(problem, Roster.empty(problem)), 0)
    search.load(search.task.pins.shifts)
    search.warm_up()
    market = Market.beside(search)
    assert market
    market.load(search.shifts, Manner())
    market.warm_up()
    least_penalty(market, market.prices, Budget(3600))


def _search(best: Incumbent, budget: Budget) -> None:
    """Counting knows nothing of who works, so it cannot help a repair, or weigh requests."""
    problem = best.task.problem
    counting_helps = not (best.task.former or (problem.by_penalty and problem.periods.are_shifts))
    if model := counting_helps and CountModel.of_everyone(best.task):
        stages.in_two_stages(best, model, budget.part(0.5), budget.part(0.6))
    if finer := model and not best.is_settled and CountModel.by_crew(best.task):
        stages.in_two_stages(best, finer, budget.part(0.2), budget.part(0.5))
    if not best.is_settled:
        improve.improve(best, budget.part(0.9 if model and best.rank[0] else 1))
    if model:
        stages.tighten(best, model, budget)


def _shortage(best: Incumbent, budget: Budget) -> list[Finding]:
    if not best.rank[0]:
        return []
    seconds = min(1 + best.shifts.size / 300, _LONGEST_EXPLAINING_SECONDS)
    part = budget.at_most(seconds).at_least(_LEAST_EXPLAINING_SECONDS)
    causes = shortage.explain(replace(best.task, former=None), best.best, part)
    doubt = gettext_noop("It is not proven that so much must stay open: more time may cover more.")
    return (
        causes if best.covers_all_it_can else [*causes, Finding("uncovered", doubt, is_note=True)]
    )


def _changes(former: Roster, plan: Roster) -> Finding:
    changed = former.shifts != plan.shifts
    values = {"days": int(changed.sum()), "people": int(changed.any(axis=1).sum())}
    template = gettext_noop("Days changed: %(days)s. People concerned: %(people)s.")
    return Finding("changes", template, values, is_note=True)


def _status(best: Incumbent, may_be_optimal: bool) -> Status:
    if best.budget.stop.is_set():
        return Status.STOPPED
    if best.rank[0]:
        return Status.INCOMPLETE
    return Status.OPTIMAL if best.is_proven and may_be_optimal else Status.FEASIBLE
