"""Schedule lots within one budget."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import cache

from solver import cpsat
from solver.budget import Budget
from solver.findings import Finding, gettext_noop
from solver.lots import allocation, construct, improve
from solver.lots.allocation import Allocation
from solver.lots.calendar import Calendar
from solver.lots.evaluate import evaluate
from solver.lots.incumbent import Incumbent
from solver.lots.pins import Pins, are_kept, sound_pins, started_lots
from solver.lots.plan import Schedule
from solver.lots.problem import Lot, Problem, Settings, Team
from solver.lots.published import as_published
from solver.lots.search import Search
from solver.results import Listener, Method, Result, Status

_ALLOCATION_SHARE = 0.3
_LEAST_ALLOCATION_SECONDS = 2  # a first plan is worth running a little late for


def solve(
    problem: Problem,
    budget: Budget,
    *,
    method: Method = Method.BEST,
    start: Schedule | None = None,
    stay_close: bool = False,
    listener: Listener[Schedule] | None = None,
) -> Result[Schedule]:
    """Find the best schedule that the budget allows. Call `warm_up` before making the budget.

    The pins of `start` are kept. If they cannot be, the result is infeasible, says so, and holds
    the best schedule without them. With `stay_close`, the lots of `start` keep their team and
    their order, but for as few as the limits force to move. A lot that no team can make is
    left out.
    """
    pins, conflicts = sound_pins(problem, start)
    if method is Method.PUBLISHED:
        plan = replace(as_published(problem, pins), pinned=_marked(pins, start))
        return Result(_status(problem, conflicts, Status.FEASIBLE), plan, None, conflicts)
    former = start if stay_close else None
    shared = _allocate(problem, pins, former, budget)
    if not isinstance(shared, Allocation) and shared.impossible:
        template = gettext_noop("No plan keeps all the pins, so this one keeps none.")
        pins, conflicts = started_lots(problem), [*conflicts, Finding("pin", template)]
        shared = _allocate(problem, pins, former, budget)
    if not isinstance(shared, Allocation):
        return Result(Status.STOPPED if budget.stop.is_set() else Status.TIMEOUT, None)
    first = (
        construct.in_former_order(problem, former, shared.teams, pins)
        if former
        else construct.in_order_of_urgency(problem, shared.teams, pins)
    )
    best = Incumbent(problem, replace(first, pinned=_marked(pins, start)), pins, budget, listener)
    best.fewest_repeats = shared.fewest_repeats
    notes = _repair(best, former, budget) if former else _search(best, start, budget)
    ending = Status.STOPPED if budget.stop.is_set() else Status.FEASIBLE
    status = _status(
        problem, conflicts, Status.OPTIMAL if best.is_proven and not former else ending
    )
    return Result(status, best.best.plan, None if former else best.bound, [*conflicts, *notes])


@cache
def warm_up() -> None:
    """Compile the kernels, or load them from disk, so that no time limit pays for it."""
    lots = [Lot("only", 0.0, minutes={"team": 1})]
    problem = Problem(Settings(), Calendar(date(2027, 1, 4), 40), [Team("team")], lots)
    Search(problem, {}, [0], 0, 0).warm_up(Schedule.of([[0]]))


def _allocate(
    problem: Problem, pins: Pins, former: Schedule | None, budget: Budget
) -> Allocation | cpsat.Verdict:
    places = former.places.items() if former else ()
    kept = {lot: team for lot, (team, _position) in places if problem.allowed[team, lot]}
    homes = allocation.earliest_finish(problem, kept | {lot: pins[lot].team for lot in pins})
    part = budget.part(_ALLOCATION_SHARE).at_least(_LEAST_ALLOCATION_SECONDS)
    return allocation.allocate(problem, homes, pins, part, list(kept))


def _search(best: Incumbent, start: Schedule | None, budget: Budget) -> list[Finding]:
    if start and evaluate(best.problem, start).is_legal and are_kept(best.pins, start):
        best.offer(start)
    if not best.is_proven:
        improve.improve(best, budget)
    return []


def _repair(best: Incumbent, former: Schedule, budget: Budget) -> list[Finding]:
    places = best.best.plan.places
    moved = [lot for lot, was in former.places.items() if places.get(lot, was).team != was.team]
    new = [lot for lot in places if lot not in former.places]
    if moved or new:
        improve.fit_in(best, [*moved, *new], budget)
    template = gettext_noop(
        "New lots fitted in: %(new)s. Lots that had to move: %(moved)s. The rest keep their order."
    )
    return [Finding("moves", template, {"new": len(new), "moved": len(moved)}, is_note=True)]


def _marked(pins: Pins, start: Schedule | None) -> frozenset[int]:
    return start.pinned.intersection(pins) if start else frozenset()


def _status(problem: Problem, conflicts: Sequence[Finding], otherwise: Status) -> Status:
    if conflicts:
        return Status.INFEASIBLE
    return Status.INCOMPLETE if len(problem.makeable) < len(problem.lots) else otherwise
