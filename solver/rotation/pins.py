"""The cells that a solve must leave as they are, and the shifts that they leave open."""

import numpy as np

from solver.arrays import Bools
from solver.findings import Finding
from solver.rotation.plan import Rotation
from solver.rotation.problem import AWAY, OFF, Problem
from solver.rotation.rules import TRAINEE_RULE, trains_alone, violations


def legal_pins(problem: Problem, start: Rotation) -> tuple[Rotation, list[Finding]]:
    """A plan that holds only the pinned and past cells of `start`, all of them pinned.

    Cells that break a hard rule are left out, and those violations are returned with the plan.
    """
    held = start.pinned | (start.is_past(problem) & problem.on_site)
    shifts = np.where(held.any(axis=2), start.shifts, AWAY)
    pins = Rotation(shifts, np.where(held, start.posts, OFF), held)
    _keep_posts_that_do_not_rotate(problem, pins)
    conflicts = list[Finding]()
    # Letting a cell go can leave the one before it as the last on such a post.
    while found := violations_by_a_solver(problem, pins):
        conflicts += found
        _let_go(problem, pins, found)
    return pins, conflicts


def violations_by_a_solver(problem: Problem, plan: Rotation) -> list[Finding]:
    """All but a trainee's being alone, since the solver covers that place if it can."""
    return [each for each in violations(problem, plan) if each.rule != TRAINEE_RULE.name]


def without_lone_trainees(problem: Problem, plan: Rotation) -> tuple[Rotation, list[Finding]]:
    """The plan with such trainees off the posts, and a violation for each who was pinned."""
    alone = trains_alone(problem, np.arange(len(problem.workers)), plan)
    if not alone.any():
        return plan, []
    pinned = alone & plan.pinned
    workers = np.flatnonzero(pinned.any(axis=(1, 2))).tolist()
    conflicts = [TRAINEE_RULE.finding(problem, plan, worker, pinned[worker]) for worker in workers]
    return Rotation(plan.shifts, np.where(alone, OFF, plan.posts), plan.pinned & ~alone), conflicts


def _keep_posts_that_do_not_rotate(problem: Problem, pins: Rotation) -> None:
    """A pin on such a post holds for the rest of the worker's day."""
    workers, is_past = np.arange(len(problem.workers))[:, None], pins.is_past(problem)
    for interval in range(1, 0 if problem.rotates.all() else problem.shape[2]):
        last = pins.posts[:, :, interval - 1]
        goes_on = problem.must_stay[workers, last] & ~is_past[:, :, interval - 1]
        goes_on &= problem.on_site[:, :, interval] & ~pins.pinned[:, :, interval]
        pins.posts[goes_on, interval], pins.pinned[goes_on, interval] = last[goes_on], True


def _let_go(problem: Problem, pins: Rotation, conflicts: list[Finding]) -> None:
    for row in (row for conflict in conflicts for row in conflict.rows):
        cell = problem.worker_index[row["worker"]], row["day"] - 1, row["interval"] - 1
        pins.pinned[cell] = False
    pins.posts[~pins.pinned] = OFF
    pins.shifts[~pins.pinned.any(axis=2)] = AWAY


def shift_choices(problem: Problem, pins: Rotation) -> Bools:
    """[worker, shift]: the shifts left open by fixed shifts and by pins.

    A roster leaves no choice, so the first shift stands in. `Problem.shifts_on` has the real ones.
    """
    shifts = np.arange(len(problem.shifts))
    if problem.rostered is not None:
        return np.tile(shifts == 0, (len(problem.workers), 1))
    pinned = pins.worker_shifts[:, None]
    return np.asarray(problem.may_work & ((pinned == AWAY) | (pinned == shifts)))
