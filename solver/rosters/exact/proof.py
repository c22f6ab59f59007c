"""Lexicographic optimisation of a whole roster by CP-SAT, which proves small rosters best.

Each level of the objective is minimised in turn, and then held at its optimum.
"""

from collections.abc import Iterator

import numpy as np
from ortools.sat.python.cp_model import CpModel, LinearExprT

from solver import cpsat
from solver.arrays import Ints
from solver.budget import Budget
from solver.rosters.exact import objective
from solver.rosters.exact.model import RowModel
from solver.rosters.formulation.task import Task
from solver.rosters.problem import OFF

# Beyond these numbers of shifts to choose from, a proof is unlikely to repay the time that it takes
# from the search. The squares in the unevenness are much the harder.
MOST_CHOICES = 700
MOST_CHOICES_FOR_EVENNESS = 100
_SHARE_ON_A_PATTERN = 0.1  # for which a crew member's choice counts, since most are soon ruled out


def count_choices(task: Task) -> int:
    """How many shifts all the workers have to choose from."""
    return int(task.allowed[:, :, :OFF].sum())


def is_within_reach(task: Task, levels: int) -> bool:
    """Whether the task is small enough to try a proof of that many levels."""
    most = MOST_CHOICES_FOR_EVENNESS if levels == 3 else MOST_CHOICES
    if levels == 3 or not task.problem.has_patterns:
        return count_choices(task) <= most
    shares = np.where(task.problem.crew_of >= 0, _SHARE_ON_A_PATTERN, 1)
    return bool(task.allowed[:, :, :OFF].sum(axis=(1, 2)) @ shares <= most)


def optimise_levels(
    task: Task, shifts: Ints, levels: int, budget: Budget, most_price: float = 0
) -> Iterator[tuple[Ints, int]]:
    """Starting from a legal roster, yield one for each level, with how many levels it proves.

    The third level may raise the price to `most_price`, if that is above the optimum.
    """
    model, problem = CpModel(), task.problem
    rows = [RowModel(model, task, worker) for worker in range(len(shifts))]
    loss, price = objective.CoverModel(model, rows, shifts).loss(), objective.price(rows)
    # Each goal comes with the number of levels that are proven once it is.
    goals: list[tuple[LinearExprT, int]] = [(loss + price, 2)]
    departures = objective.departures(rows)
    if not problem.by_penalty:
        has_a_level = problem.has_patterns and not (task.former or task.only_departures)
        on_patterns = [(departures, 1)] if has_a_level else []
        goals = [(loss, 1), *on_patterns, (price, 2)]
    if levels == 3:
        goals.append((objective.unevenness(rows), 3))
    for goal, level in goals:
        if (found := minimise_from(model, rows, shifts, goal, budget)) is None:
            return
        shifts = np.array([row.shifts(found.value) for row in rows])
        yield shifts, level * found.proven
        if not found.proven:
            return
        most = found.objective
        if goal is price and most_price:
            of_departures = task.departure_price * found.value(departures)
            most = max(most, round(objective.SCALE * (most_price + of_departures)))
        # Rounding each price may make equal costs differ, by up to 1 for each day of each row.
        model.add(goal <= most + (0 if goal is departures else 2 * shifts.size))


def minimise_from(
    model: CpModel, rows: list[RowModel], shifts: Ints, goal: LinearExprT, budget: Budget
) -> cpsat.Solution | None:
    """Minimise the goal, starting from the rows that these shifts give."""
    model.clear_hints()
    for row in rows:
        row.hint(shifts[row.worker])
    return cpsat.minimise(model, goal, budget)
