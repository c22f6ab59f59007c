"""Repair a published rotation after an absence, by moving as few other people as possible.

It deals with the absence alone. A place that was open may stay open, and someone who was over a
limit may stay as far over it. Nobody changes shift, unless a roster says so.
"""

from dataclasses import replace

import numpy as np

from solver.budget import Budget
from solver.results import Listener, Result, Status
from solver.rotation.evaluate import evaluate
from solver.rotation.exact.lexicographic import is_small, solve_exactly
from solver.rotation.heuristics.construction import (
    assign_posts,
    assign_shifts,
    descend,
    with_trainees,
)
from solver.rotation.heuristics.stand_ins import StandInSearch
from solver.rotation.incumbent import Incumbent
from solver.rotation.pins import legal_pins, without_lone_trainees
from solver.rotation.plan import Rotation, fitted
from solver.rotation.problem import AWAY, Accepted, Problem


def repair(
    problem: Problem, former: Rotation, budget: Budget, listener: Listener[Rotation] | None = None
) -> Result[Rotation]:
    """`former` is the plan as it was published, with the absent worker still in it.

    In order of priority: cover, the limits, people moved, cells changed, and the usual objective.
    """
    relaxed = _accepting(problem, former)
    unrepaired = fitted(relaxed, former, assign_shifts(relaxed, Rotation.empty(relaxed), former))
    pins = with_trainees(relaxed, legal_pins(relaxed, unrepaired)[0], unrepaired)
    incumbent = Incumbent(relaxed, pins, budget, listener, former)
    shifts = assign_shifts(relaxed, pins, unrepaired)
    incumbent.offer(assign_posts(relaxed, shifts, pins, unrepaired, budget))
    can_prove = is_small(relaxed)
    searching = budget.part(0.6 if can_prove else 0.9)
    if budget.has_kernels:
        StandInSearch(incumbent, former, unrepaired, budget.seed).run(searching)
    else:
        descend(incumbent, searching)
    is_proven = can_prove and solve_exactly(incumbent, budget)
    plan = replace(incumbent.best.plan, pinned=unrepaired.pinned & pins.pinned)
    plan, _conflicts = without_lone_trainees(problem, plan)
    if evaluate(problem, plan).metrics["uncovered"]:
        return Result(Status.INCOMPLETE, plan)
    return Result(Status.OPTIMAL if is_proven else Status.FEASIBLE, plan)


def _accepting(problem: Problem, former: Rotation) -> Problem:
    """The problem with the former plan's cover and exposure accepted, and its shifts fixed."""
    scored = evaluate(problem, former)
    accepted = Accepted(
        problem.places - scored.vacancies,
        np.maximum(scored.loads.jsi, problem.settings.jsi_limit),
        scored.loads.days.overexposure(problem.meter.channels.limits),
    )
    workers = tuple(
        worker
        if shift == AWAY or worker.fixed_shift
        else replace(worker, fixed_shift=problem.shifts[shift].code)
        for worker, shift in zip(problem.workers, former.worker_shifts.tolist(), strict=True)
    )
    return replace(problem, workers=workers, accepted=accepted)
