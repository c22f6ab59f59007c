"""What the lots' pages have in common."""

from typing import cast

from planning.plans.opened import OpenPlan
from planning.web.selection import numbers
from solver.lots.evaluate import Evaluation
from solver.lots.plan import Schedule
from solver.lots.problem import Problem

Opened = OpenPlan[Problem, Schedule]


def scores(opened: Opened) -> Evaluation:
    return cast(Evaluation, opened.assessment)


def selection(problem: Problem, text: str) -> int | None:
    """A cell's `data-cell` is its lot's number, counted from 0."""
    return numbers(text, len(problem.lots))[0] if text else None
