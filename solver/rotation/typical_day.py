"""Solving one day first, where days bear on each other only through the choice of shifts.

A week's highest daily value is that of its worst day, so a search of the whole week has to succeed
on every day at once. One day is far easier, and can then be repeated.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solver.budget import Budget
from solver.results import Improvement
from solver.rotation.channels import WEEKLY_MEAN
from solver.rotation.heuristics.construction import assign_posts, assign_shifts
from solver.rotation.incumbent import Incumbent
from solver.rotation.plan import Rotation
from solver.rotation.problem import OFF

# Of the time. What is left goes on the other kinds of day, and on evening out the week.
_SHARE, _SHARE_IF_ALL_ARE_EQUAL = 0.5, 0.85
_SHARE_FOR_THE_LIMITS = 0.3  # with a weekly measure, which one day cannot even out


def suits(incumbent: Incumbent) -> bool:
    """Whether some days are equal, nothing ties them together, and a daily value matters."""
    problem, measure = incumbent.problem, incumbent.problem.exposure_measure
    if measure is None or problem.uses_jsi:
        return False
    if measure.method.is_weekly and not problem.can_be_passed.any():
        return False
    is_weekly = problem.meter.channels.ways == WEEKLY_MEAN
    is_tied = incumbent.pins.pinned.any() or (problem.can_be_passed & is_weekly).any()
    return not (incumbent.reference or is_tied) and any(days[1:] for days in problem.equal_days)


def solve_and_repeat(
    incumbent: Incumbent, improve: Callable[[Incumbent, Budget], object], budget: Budget
) -> None:
    """Solve the most common kind of day, and offer a plan that repeats it as far as it can."""
    problem, start, pins = incumbent.problem, incumbent.best.plan, incumbent.pins
    day, all_are_equal = max(problem.equal_days, key=len)[0], len(problem.equal_days) == 1

    def repeated(plan: Rotation) -> Rotation:
        is_worked = problem.on_site & (problem.need.sum(axis=(1, 2))[:, None] > 0)
        shifts = np.where(problem.present[:, day], plan.shifts[:, 0], start.worker_shifts)
        return Rotation.on_shifts(
            problem, shifts, np.where(is_worked, plan.posts, OFF), pins.pinned
        )

    def pass_on(best: Improvement[Rotation]) -> None:
        incumbent.offer(repeated(best.plan))

    settings = replace(problem.settings, start_date=problem.dates[day], days=1)
    one_day = replace(problem, settings=settings)
    alone = Incumbent(one_day, Rotation.empty(one_day), budget, pass_on if all_are_equal else None)
    alone.offer(Rotation(start.shifts[:, [day]], start.posts[:, [day]], alone.pins.pinned))
    share = _SHARE_IF_ALL_ARE_EQUAL if all_are_equal else _SHARE
    is_weekly = problem.main_method and problem.main_method.is_weekly
    improve(alone, budget.stage(_SHARE_FOR_THE_LIMITS if is_weekly else share))
    if not all_are_equal:
        keeping = repeated(alone.best.plan)
        shifts = assign_shifts(problem, pins, keeping)
        incumbent.offer(assign_posts(problem, shifts, pins, keeping, budget))
