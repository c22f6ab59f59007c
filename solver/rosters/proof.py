"""Solve a small roster exactly, one level of the objective after another."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr, LinearExprT

from solver import cpsat
from solver.budget import Budget
from solver.rosters import fairness
from solver.rosters.incumbent import Incumbent
from solver.rosters.model import RowModel
from solver.rosters.problem import OFF, Problem
from solver.rosters.task import Task

There = dict[int, list[tuple[int, LinearExprT]]]

MOST_CHOICES = 700
MOST_CHOICES_FOR_EVENNESS = 100
_SCALE = 10**6
_EVENNESS_SCALE = 10**11
_TICKS_PER_HOUR = 7 * 60  # so that short night hours are whole numbers too


def choices(task: Task) -> int:
    return int(task.allowed[:, :, :OFF].sum())


def prove(best: Incumbent, levels: int, budget: Budget) -> None:
    """Offer what it finds, with each of the first `levels` that it proves."""
    task, model = best.task, CpModel()
    rows = [RowModel(model, task, worker) for worker in range(len(task.problem.workers))]
    loss, paid = _loss(model, rows), price(rows)
    objectives: list[LinearExprT] = (
        [0, LinearExpr.sum([loss, paid])] if task.problem.by_penalty else [loss, paid]
    )
    if levels > len(objectives):
        objectives.append(LinearExpr.sum([term for row in rows for term in _unevenness(row)]))
    for level, objective in enumerate(objectives, 1):
        model.clear_hints()
        for row, shifts in zip(rows, best.shifts, strict=True):
            row.hint(shifts)
        found = cpsat.minimise(model, objective, budget)
        if found is None:
            return
        best.offer(np.array([row.shifts(found.value) for row in rows]), level * found.proven)
        if not found.proven:
            return
        # Equal costs may differ by what rounding leaves.
        model.add(objective <= found.objective + task.prices[:, :, 0].size)


def present(rows: list[RowModel]) -> There:
    """By period, each worker who may be there, and whether they are."""
    problem, periods = rows[0].problem, rows[0].problem.periods
    there: There = defaultdict(list)
    for row in rows:
        for day, of_the_day in row.choices.items():
            for shift, chosen in of_the_day.items():
                cell = problem.lead + day, shift
                for period in range(periods.first[cell], periods.stop[cell]):
                    there[period].append((row.worker, chosen))
    return there


def _loss(model: CpModel, rows: list[RowModel]) -> LinearExprT:
    problem, periods, there = rows[0].problem, rows[0].problem.periods, present(rows)
    terms = []
    for period, need in enumerate(periods.need.tolist()):
        people = LinearExpr.sum([chosen for _worker, chosen in there[period]])
        under, over = model.new_int_var(0, need, ""), model.new_int_var(0, len(rows), "")
        model.add(people + under >= need)
        model.add(people - over <= need)
        vacant = vacant_skills(model, problem, there[period], period)
        model.add(under >= vacant)
        weights = periods.under, periods.over, periods.unskilled - periods.under
        amounts = zip(weights, (under, over, vacant), strict=True)
        terms += [round(_SCALE * weight[period]) * amount for weight, amount in amounts]
    return LinearExpr.sum(terms)


def vacant_skills(
    model: CpModel, problem: Problem, there: list[tuple[int, LinearExprT]], period: int
) -> LinearExprT:
    """Each person who is there fills at most one skill."""
    fills = defaultdict[int, list[IntVar]](list)
    needed = np.flatnonzero(problem.periods.skill_need[period]).tolist()
    for worker, chosen in there if needed else ():
        held = [s for s in needed if problem.periods.skills[s] in problem.workers[worker].skills]
        for skill in held:
            fills[skill].append(model.new_bool_var(""))
        model.add(sum(fills[skill][-1] for skill in held) <= chosen)
    vacancies = []
    for skill in needed:
        need = int(problem.periods.skill_need[period, skill])
        vacancies.append(model.new_int_var(0, need, ""))
        model.add(sum(fills[skill]) + vacancies[-1] >= need)
    return LinearExpr.sum(vacancies)


def price(rows: list[RowModel]) -> LinearExprT:
    terms = []
    for row in rows:
        prices = np.nan_to_num(_SCALE * row.task.prices[row.worker], posinf=0)
        terms += [round(prices[day, shift]) * chosen for day, shift, chosen in row.planned()]
        terms += [round(each) * (1 - row.works[day]) for day, each in enumerate(prices[:, OFF])]
    return LinearExpr.sum(terms)


def _unevenness(row: RowModel) -> Iterator[LinearExprT]:
    problem, model, table = row.problem, row.model, row.problem.timetable
    weight = _EVENNESS_SCALE * fairness.share_weights(problem)[row.worker]
    cells = [((problem.lead + day, shift), chosen) for day, shift, chosen in row.planned()]
    ticks = [round(table.hours[cell] * _TICKS_PER_HOUR) * chosen for cell, chosen in cells]
    nights = [chosen for cell, chosen in cells if table.is_night[cell]]
    per_shift = problem.ordinary_hours * _TICKS_PER_HOUR
    most_ticks = round(table.hours.max() * _TICKS_PER_HOUR + 1) * problem.days
    for terms, unit, most in (
        (ticks, per_shift, most_ticks),
        (nights, 1, problem.days),
        (row.weekends(), 1, problem.days),
    ):
        total, square = model.new_int_var(0, most, ""), model.new_int_var(0, most**2, "")
        model.add(total == LinearExpr.sum(terms))
        model.add_multiplication_equality(square, total, total)
        yield round(weight / unit**2) * square
    jolts = fairness.jolts(problem)
    for day in range(max(1 - problem.lead, 0), problem.days):
        for (before, was), (shift, now) in product(
            row.choices[day - 1].items(), row.choices[day].items()
        ):
            if jolts[before, shift]:
                both = model.new_bool_var("")
                model.add_bool_or(~was, ~now, both)
                yield round(_EVENNESS_SCALE * jolts[before, shift]) * both
