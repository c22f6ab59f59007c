"""Make a roster within one budget: the stages of the search, in their order."""

from dataclasses import replace
from datetime import date
from functools import cache

import numpy as np

from solver.arrays import Ints
from solver.budget import Budget
from solver.findings import Finding, gettext_noop
from solver.results import Listener, Method, Result, Status
from solver.rosters.demand import Demand
from solver.rosters.exact.counts import CountModel
from solver.rosters.formulation.task import Task
from solver.rosters.heuristics import evenness
from solver.rosters.heuristics.annealer import Annealer
from solver.rosters.heuristics.construct import first_roster
from solver.rosters.heuristics.departures import keep_patterns
from solver.rosters.heuristics.fix_and_optimise import fix_and_optimise
from solver.rosters.heuristics.improve import improve
from solver.rosters.heuristics.shortage import explain_shortage
from solver.rosters.heuristics.two_stage import bound_at_present_cover, count, count_and_assign
from solver.rosters.incumbent import Incumbent
from solver.rosters.lagrangian.augmented import AugmentedLagrangian, DiveSettings
from solver.rosters.plan import Roster
from solver.rosters.problem import Problem, Worker
from solver.rosters.published import as_published
from solver.rosters.scoring.past import with_past_pinned
from solver.rosters.terms import Shift

# A first roster is worth running late for. Without kernels, each row may need CP-SAT.
_LEAST_CONSTRUCTION_SECONDS, _LEAST_SECONDS_WITHOUT_KERNELS = 2, 8
# A longer search for the causes of gaps gives tighter numbers, and keeps the roster waiting.
_LEAST_EXPLAINING_SECONDS, _LONGEST_EXPLAINING_SECONDS = 0.5, 10
_MOSTLY = 0.8  # with this share of the workers in crews, few shifts are left to hand out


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
    pins = with_past_pinned(problem, start) if start else Roster.empty(problem)
    task = Task(problem, pins, start if stay_close else None)
    is_published = method is Method.PUBLISHED
    task = as_published(task) if is_published else task
    least = _LEAST_CONSTRUCTION_SECONDS if budget.has_kernels else _LEAST_SECONDS_WITHOUT_KERNELS
    first = first_roster(task, _opening_rows(task), budget.at_least(least))
    if first.shifts is None:
        ending = Status.STOPPED if budget.stop.is_set() else Status.TIMEOUT
        return Result(Status.INFEASIBLE if first.conflicts else ending, None, None, first.conflicts)
    incumbent = Incumbent(first.task, first.shifts, budget, listener)
    # The rest is for evenness, which seldom has any room by penalty, and needs the kernels.
    share = 0.98 if problem.by_penalty or not budget.has_kernels else 0.8
    seeks_the_best = not (is_published or stay_close)
    _search(
        incumbent, budget.part(0.6 if seeks_the_best and problem.may_pay_for_evenness else share)
    )
    if seeks_the_best:
        evenness.even_out(incumbent, budget.part(0.25 if incumbent.rank[0] else 1))
    notes = [*_departures(incumbent), *incumbent.notes] if seeks_the_best else []
    causes = [*first.conflicts, *_shortage(incumbent, budget), *notes]
    if start and stay_close:
        causes.append(_changes(start, incumbent.best.plan))
    status = Status.INFEASIBLE if first.conflicts else _status(incumbent, seeks_the_best)
    plan = replace(incumbent.best.plan, pinned=incumbent.best.plan.pinned & (start or pins).pinned)
    return Result(status, plan, incumbent.bound if seeks_the_best else None, causes)


@cache
def warm_up() -> None:
    """Compile the kernels, or load them from disk, so that no time limit pays for it."""
    shifts, demand = [Shift("only", 480)], [Demand(1, shift="only")]
    problem = Problem(date(2027, 1, 4), 2, shifts, [Worker("one"), Worker("other")], demand)
    annealer = Annealer(Task(problem, Roster.empty(problem)), 0)
    annealer.load(annealer.task.pins.shifts)
    annealer.warm_up()
    lagrangian = AugmentedLagrangian.of(annealer.task, annealer.rng)
    assert lagrangian
    lagrangian.load(annealer.shifts, DiveSettings())
    lagrangian.warm_up()  # its kernel calls the two that the bound uses, with the same types


def _opening_rows(task: Task) -> Ints:
    """Crews start on their patterns, unless the solve is to stay close to another roster."""
    if task.former:
        return task.pins.shifts
    return np.where(task.problem.follows_pattern, task.problem.pattern, task.pins.shifts)


def _search(incumbent: Incumbent, budget: Budget) -> None:
    """Work on all that ranks before evenness."""
    task, problem = incumbent.task, incumbent.task.problem
    is_mostly_crews = (problem.crew_of >= 0).mean() > _MOSTLY
    if problem.has_patterns and not task.former:
        keep_patterns(incumbent, budget.part(0.75 if is_mostly_crews else 0.5))
    # Counts know nothing of who works, so they cannot stay close to a roster or weigh requests.
    counting_helps = not (task.former or (problem.by_penalty and problem.periods.are_shifts))
    model = CountModel.of_everyone(task) if counting_helps and not budget.spent else None
    if model and is_mostly_crews:
        count(incumbent, model, budget.part(0.1))
    elif model:
        count_and_assign(incumbent, model, budget.part(0.5), budget.part(0.6))
        if finer := _goes_on(incumbent, budget) and CountModel.by_group(task):
            count_and_assign(incumbent, finer, budget.part(0.3), budget.part(0.5))
    if _goes_on(incumbent, budget):
        search = improve if budget.has_kernels else fix_and_optimise
        search(incumbent, budget.part(0.9 if model and incumbent.rank[0] else 1))
    if model and not budget.spent:
        bound_at_present_cover(incumbent, model, budget)


def _goes_on(incumbent: Incumbent, budget: Budget) -> bool:
    return not (budget.spent or incumbent.is_good_enough)


def _shortage(incumbent: Incumbent, budget: Budget) -> list[Finding]:
    if not incumbent.rank[0]:
        return []
    seconds = min(1 + incumbent.shifts.size / 300, _LONGEST_EXPLAINING_SECONDS)
    part = budget.at_most(seconds).at_least(_LEAST_EXPLAINING_SECONDS)
    causes = explain_shortage(replace(incumbent.task, former=None), incumbent.best, part)
    doubt = gettext_noop("It is not proven that so much must stay open: more time may cover more.")
    return (
        causes
        if incumbent.covers_all_it_can
        else [*causes, Finding("uncovered", doubt, is_note=True)]
    )


def _departures(incumbent: Incumbent) -> list[Finding]:
    """What is proven about the departures from the patterns, if there are any."""
    template = gettext_noop("Days off the pattern: at least %(least)s, for this much cover.")
    if incumbent.departs_least:
        template = gettext_noop("Departures from the pattern: proven to be the fewest possible.")
    note = Finding("off_pattern", template, {"least": incumbent.least_departures}, is_note=True)
    return [note] if incumbent.least_departures else []


def _changes(former: Roster, plan: Roster) -> Finding:
    changed = former.shifts != plan.shifts
    values = {"days": int(changed.sum()), "people": int(changed.any(axis=1).sum())}
    template = gettext_noop("Days changed: %(days)s. People concerned: %(people)s.")
    return Finding("changes", template, values, is_note=True)


def _status(incumbent: Incumbent, may_be_optimal: bool) -> Status:
    if incumbent.budget.stop.is_set():
        return Status.STOPPED
    if incumbent.rank[0]:
        return Status.INCOMPLETE
    return Status.OPTIMAL if incumbent.is_proven and may_be_optimal else Status.FEASIBLE
