"""Solve a rotation within one budget: a first plan, the best cover, then search beside proof."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date, time
from functools import cache, partial

from solver.budget import Budget
from solver.findings import BrokenRuleError, Finding, gettext_noop
from solver.results import Listener, Method, Result, Status
from solver.rotation import taking_turns, training, typical_day
from solver.rotation.evaluate import evaluate
from solver.rotation.exact import shortage
from solver.rotation.exact.cover import best_cover
from solver.rotation.exact.destructive import DestructiveBound
from solver.rotation.exact.proof import Prover
from solver.rotation.heuristics.annealing import Annealer, compile_kernels, first_round_seconds
from solver.rotation.heuristics.construction import (
    assign_posts,
    assign_shifts,
    descend,
    with_trainees,
)
from solver.rotation.incumbent import Incumbent
from solver.rotation.leave import nights_into_leave
from solver.rotation.pins import (
    legal_pins,
    shift_choices,
    violations_by_a_solver,
    without_lone_trainees,
)
from solver.rotation.plan import Rotation
from solver.rotation.problem import Problem
from solver.rotation.published import day_by_day
from solver.rotation.terms import UNTESTED, Post, Settings, Shift, Worker
from solver.stopping import when_good_enough

_COVER_SHARE = 0.3  # the most that choosing shifts for cover may take from the search
_TRAINING_SHARE = 0.15  # of the time limit, for trying out whom to train
_TURNS_SHARE = 0.05  # of the time limit, for sharing the days out by earlier exposure
_LEAST_TURNS_SECONDS = 0.2


def solve(
    problem: Problem,
    budget: Budget,
    *,
    method: Method = Method.BEST,
    start: Rotation | None = None,
    stay_close: bool = False,
    listener: Listener[Rotation] | None = None,
) -> Result[Rotation]:
    """Find the best plan that the budget allows. Call `warm_up` before making the budget.

    The pins and the past of `start` are kept. If some pins break a hard rule the result is
    infeasible, names them, and holds the best plan without them. With `stay_close`, moving few
    people, and then changing few cells, ranks above the measure and the repeats. Without the
    budget's `has_kernels`, `warm_up` is not needed. Where a plant has skills, the end of the budget
    goes on finding whom to train next, which the result notes. Of plans that score the same, it
    takes one that gives the heavier days to those with less `earlier` exposure.
    """
    pins, conflicts = legal_pins(problem, start or Rotation.empty(problem))
    pins = with_trainees(problem, pins, start) if start else pins
    if method is Method.PUBLISHED:
        result = _solve_as_published(problem, pins, budget, listener)
    else:
        incumbent = Incumbent(problem, pins, budget, listener, start if stay_close else None)
        result = _solve_best(incumbent, start, budget)
    if start and result.plan:
        result = replace(result, plan=replace(result.plan, pinned=start.pinned & pins.pinned))
    if result.plan:
        plan, alone = without_lone_trainees(problem, result.plan)
        result = replace(
            result, plan=plan, causes=[*result.causes, *nights_into_leave(problem, plan)]
        )
        conflicts += alone
    if conflicts:
        causes = [*map(_as_pin_conflict, conflicts), *result.causes]
        return Result(Status.INFEASIBLE, result.plan, None, causes)
    return result


@cache
def warm_up() -> None:
    """Compile the kernels, or load them from disk, so that no time limit pays for it."""
    idle = Post("idle", "", 0, (0.0,) * len(UNTESTED))
    shift, worker = Shift("day", time(8), time(16)), Worker("anyone", "", UNTESTED)
    problem = Problem(Settings(date.min, 2, 2), (shift,), (idle,), (worker,), ())
    pins = Rotation.empty(problem)
    incumbent = Incumbent(problem, pins, Budget(0))
    incumbent.offer(assign_posts(problem, assign_shifts(problem, pins), pins))
    compile_kernels(incumbent)


def _solve_best(incumbent: Incumbent, start: Rotation | None, budget: Budget) -> Result[Rotation]:
    problem, pins = incumbent.problem, incumbent.pins
    for keeping in (start, None) if start else (None,):
        shifts = assign_shifts(problem, pins, keeping)
        incumbent.offer(assign_posts(problem, shifts, pins, keeping, budget))
    advises = training.can_advise(incumbent)
    takes_turns = taking_turns.applies_to(problem) and incumbent.reference is None
    searching = budget.stage(1 - _TRAINING_SHARE * advises - _TURNS_SHARE * takes_turns)
    unavoidable = _choose_shifts_for_cover(incumbent, searching)
    if budget.has_kernels and typical_day.suits(incumbent):
        typical_day.solve_and_repeat(incumbent, _search, searching)
    prover = _search(incumbent, searching)
    if problem.exposure_measure and budget.has_kernels and not budget.spent:
        # A proof can end the search before anyone but the most exposed has had a thought.
        evening = budget.at_most(first_round_seconds(problem))
        Annealer(incumbent, budget.seed, 0).even_out(evening)
    best = incumbent.best
    if takes_turns:
        # A proof finishes the budget, so this has one of its own.
        turns = Budget(max(_TURNS_SHARE * budget.seconds, _LEAST_TURNS_SECONDS), stop=budget.stop)
        best = taking_turns.take_turns(best, pins.pinned, turns)
    uncovered, causes = incumbent.score.uncovered, []
    if uncovered:
        choices = shift_choices(problem, pins)
        causes = shortage.explain(problem, choices, shifts_at_fault=unavoidable > 0, budget=budget)
    status = _status(budget, uncovered=uncovered, proven=prover.is_optimal)
    if advises:
        trying = budget.at_most(_TRAINING_SHARE * budget.seconds)
        causes += training.advice(incumbent, _improve_briefly, trying)
    return Result(status, best.plan, prover.final_bound(), causes)


def _improve_briefly(incumbent: Incumbent, budget: Budget) -> None:
    """In one thread, and with no bounds."""
    _choose_shifts_for_cover(incumbent, budget)
    if budget.has_kernels:
        Annealer(incumbent, budget.seed, 0).run(budget)
    else:
        descend(incumbent, budget)


def _choose_shifts_for_cover(incumbent: Incumbent, budget: Budget) -> int:
    """Returns the places that are proven to stay open whatever the shifts."""
    problem, pins = incumbent.problem, incumbent.pins
    may_cover_more = incumbent.score.uncovered > problem.fewest_uncovered.sum()
    if not may_cover_more or problem.rostered is not None or budget.spent:
        return 0
    shifts = assign_shifts(problem, pins, incumbent.best.plan)
    cover = best_cover(problem, shift_choices(problem, pins), shifts, budget.part(_COVER_SHARE))
    if (cover.shifts != shifts).any():
        incumbent.offer(assign_posts(problem, cover.shifts, pins, incumbent.reference, budget))
    return cover.unavoidable


def _search(incumbent: Incumbent, budget: Budget) -> Prover:
    """Improve the incumbent on every core, with the prover in one more thread."""
    searches: list[Callable[[Budget], None]] = [partial(descend, incumbent)]
    destructive = None
    if budget.has_kernels:
        searches = [Annealer(incumbent, budget.seed, n).run for n in range(budget.cores)]
        if DestructiveBound.suits(incumbent):
            try_shifts = Annealer(incumbent, budget.seed, budget.cores).try_shifts
            destructive = DestructiveBound(incumbent, try_shifts)
    prover = Prover(incumbent, destructive)

    def levels() -> tuple[float, ...]:
        # In the cost, the repeats would hide any gain in the measure.
        return *incumbent.score[:-1], incumbent.best.measure

    with when_good_enough(budget, levels, prover.gap):
        budget.run_together([partial(job, budget) for job in (prover.run, *searches)])
    return prover


def _solve_as_published(
    problem: Problem, pins: Rotation, budget: Budget, listener: Listener[Rotation] | None
) -> Result[Rotation]:
    plan, causes = day_by_day(problem, pins, budget, listener)
    evaluation = evaluate(problem, plan)
    # Unlike other baselines this one models every rule, so a broken one is our own fault.
    if broken := violations_by_a_solver(problem, plan):
        raise BrokenRuleError(broken[0].message)
    uncovered = int(evaluation.metrics["uncovered"])
    if uncovered:
        choices = shift_choices(problem, pins)
        causes += shortage.explain(problem, choices, shifts_at_fault=False, budget=budget)
    return Result(_status(budget, uncovered=uncovered, proven=False), plan, None, causes)


def _status(budget: Budget, *, uncovered: int, proven: bool) -> Status:
    if budget.stop.is_set() and not proven:
        return Status.STOPPED
    if uncovered:
        return Status.INCOMPLETE
    return Status.OPTIMAL if proven else Status.FEASIBLE


def _as_pin_conflict(violation: Finding) -> Finding:
    template = gettext_noop("A pin could not be kept. %(reason)s")
    return Finding("pin", template, {"reason": violation}, violation.rows)
