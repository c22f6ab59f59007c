"""Schedule lots within one budget: allocate them to teams, order them, and improve the result."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import cache

import numpy as np

from solver import cpsat
from solver.budget import Budget
from solver.findings import Finding, gettext_noop
from solver.lots.calendar import Calendar
from solver.lots.evaluate import Evaluation, evaluate
from solver.lots.exact.allocation import Allocation, allocate
from solver.lots.heuristics.atcs import by_atcs
from solver.lots.heuristics.balancing import within_limits
from solver.lots.heuristics.construction import (
    greedy_assignment,
    in_former_order,
    in_order_of_urgency,
)
from solver.lots.heuristics.rounds import compile_kernels
from solver.lots.improve import fit_in, improve
from solver.lots.incumbent import Incumbent
from solver.lots.pins import Pins, are_kept, are_reached, sound_pins, started_lots
from solver.lots.plan import Schedule
from solver.lots.problem import Lot, Problem, Settings, Team
from solver.lots.published import as_published
from solver.lots.queues import score_queue
from solver.results import Listener, Method, Result, Status

_ALLOCATION_SHARE = 0.3  # the most that it may take from the search; it seldom needs it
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
    their order, but for as few as the limits force to move, and for those whose release makes
    others late. A lot that no team can make is left out. Without the budget's `has_kernels`,
    `warm_up` is not needed.
    """
    pins, conflicts = sound_pins(problem, start)
    if method is Method.PUBLISHED:
        plan = _with_pin_marks(as_published(problem, pins, budget), pins, start)
        return Result(_status(problem, conflicts, _unproven(budget)), plan, None, conflicts)
    former = start if stay_close else None
    allocation = _allocate(problem, pins, former, budget)
    if not isinstance(allocation, Allocation) and allocation.impossible:
        template = gettext_noop("No plan keeps all the pins, so this one keeps none.")
        pins, conflicts = started_lots(problem), [*conflicts, Finding("pin", template)]
        allocation = _allocate(problem, pins, former, budget)
    if not isinstance(allocation, Allocation):
        return Result(Status.STOPPED if budget.stop.is_set() else Status.TIMEOUT, None)
    if former:
        first = in_former_order(problem, former, allocation.teams, pins)
    else:
        first = in_order_of_urgency(problem, allocation.teams, pins, budget)
    first = _with_pin_marks(first, pins, start)
    incumbent = Incumbent(problem, first, pins, budget, listener, allocation.fewest_repeats)
    result = _repair(incumbent, former, budget) if former else _search(incumbent, start, budget)
    status = _status(problem, conflicts, result.status)
    return replace(result, status=status, causes=[*conflicts, *result.causes])


@cache
def warm_up() -> None:
    """Compile the kernels, or load them from disk, so that no time limit pays for it."""
    lots = [Lot("only", 0.0, minutes={"team": 1})]
    problem = Problem(Settings(), Calendar(date(2027, 1, 4), 40), [Team("team")], lots)
    compile_kernels(problem, Schedule.of([[0]]))


def _allocate(
    problem: Problem, pins: Pins, former: Schedule | None, budget: Budget
) -> Allocation | cpsat.Verdict:
    """A greedy assignment, corrected by augmenting paths and, if need be, by CP-SAT."""
    places = former.places.items() if former else ()
    kept = {lot: team for lot, (team, _position) in places if problem.allowed[team, lot]}
    given = kept | {lot: place.team for lot, place in pins.items()}
    greedy = greedy_assignment(problem, given)
    balanced = None if budget.stop.is_set() else within_limits(problem, greedy, given)
    part = budget.part(_ALLOCATION_SHARE).at_least(_LEAST_ALLOCATION_SECONDS)
    allocation = allocate(problem, balanced or greedy, pins, part, list(kept))
    if isinstance(allocation, Allocation) or allocation.impossible:
        return allocation
    # CP-SAT has run out of time. A plan with needless repeats or moves is better than none.
    if not (balanced or budget.stop.is_set()):
        balanced = within_limits(problem, greedy, pins)
    return Allocation(balanced, 0) if balanced and are_reached(pins, balanced) else allocation


def _search(incumbent: Incumbent, start: Schedule | None, budget: Budget) -> Result[Schedule]:
    problem, pins = incumbent.problem, incumbent.pins
    for plan in (start, by_atcs(problem, pins, budget) if problem.has_pauses else None):
        if plan and evaluate(problem, plan).is_legal and are_kept(pins, plan):
            incumbent.offer(plan)
    if not incumbent.is_proven:
        improve(incumbent, budget)
    status = Status.OPTIMAL if incumbent.is_proven else _unproven(budget)
    return Result(status, incumbent.plan, incumbent.bound)


def _repair(incumbent: Incumbent, former: Schedule, budget: Budget) -> Result[Schedule]:
    """Place the lots that are new, that got another team, or whose release makes others late."""
    places, holding_up = incumbent.plan.places, _holding_others_up(incumbent.scored, former)
    moved = [lot for lot, was in former.places.items() if places.get(lot, was).team != was.team]
    new = [lot for lot in places if lot not in former.places]
    if moved or new or holding_up:
        fit_in(incumbent, {*moved, *new, *holding_up}, budget)
    moved += [n for n in holding_up if n not in moved and _has_moved(n, former, incumbent.plan)]
    template = gettext_noop(
        "New lots fitted in: %(new)s. Lots that had to move: %(moved)s. The rest keep their order."
    )
    note = Finding("moves", template, {"new": len(new), "moved": len(moved)}, is_note=True)
    return Result(_unproven(budget), incumbent.plan, None, [note])


def _holding_others_up(scored: Evaluation, former: Schedule) -> list[int]:
    """The lots for whose release a team waits, though a later one of its lots is late."""
    found = []
    for team, lots in enumerate(former.queues):
        queue = score_queue(scored.problem, team, [n for n in lots if n in scored.plan.places])
        late_behind = np.count_nonzero(queue.late) - (queue.late > 0).cumsum()
        found += queue.lots[(queue.waits > 0) & (late_behind > 0)].tolist()
    return found


def _has_moved(lot: int, former: Schedule, plan: Schedule) -> bool:
    """Whether it is with another team, or behind other ones of the former lots."""

    def place(schedule: Schedule) -> tuple[int, set[int]]:
        team, position = schedule.places[lot]
        return team, set(schedule.queues[team][:position]).intersection(former.queues[team])

    return place(former) != place(plan)


def _with_pin_marks(plan: Schedule, pins: Pins, start: Schedule | None) -> Schedule:
    """Mark the lots that `start` pins, as far as their pins are kept."""
    return replace(plan, pinned=start.pinned.intersection(pins)) if start else plan


def _unproven(budget: Budget) -> Status:
    return Status.STOPPED if budget.stop.is_set() else Status.FEASIBLE


def _status(problem: Problem, conflicts: Sequence[Finding], otherwise: Status) -> Status:
    """Broken pins, and then lots that no team can make, outrank the way the search ended."""
    if conflicts:
        return Status.INFEASIBLE
    return Status.INCOMPLETE if len(problem.makeable) < len(problem.lots) else otherwise
