"""The optimum of a one-day rotation, by asking CP-SAT again and again for a better plan.

Each question goes first to a model that gives every worker a multiset of posts and ignores their
order. It is a relaxation, and refutes far sooner. If it has a solution, the whole model is asked.
"""

import math
from collections import defaultdict
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np
from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr, LinearExprT

from solver import cpsat
from solver.budget import Budget
from solver.rotation.evaluate import Evaluation, evaluate
from solver.rotation.exact import model as formulation
from solver.rotation.exact.patterns import repeats_in_the_best_order
from solver.rotation.plan import Rotation
from solver.rotation.problem import OFF, Problem

_JUST_BELOW = 1 - 1e-6

Counts = dict[tuple[int, int, int], LinearExprT]  # the intervals, by worker, shift and post


class Question(NamedTuple):
    """Is there a fully covered plan with no more repeats, and no higher measure?"""

    repeats: float
    ceiling: float


def optimum(start: Evaluation, seconds: float) -> tuple[Evaluation, bool]:
    """The best plan found from a fully covered one, and whether it is proven to be optimal.

    No limit but the measure's may bind. Each question gets so many seconds.
    """
    problem, best = start.problem, start
    limit = problem.settings.limit_of(problem.main_method) if problem.main_method else math.inf
    while True:
        repeats, is_over = best.metrics["repeats"], best.measure > limit + 1e-9
        questions = [Question(math.inf, limit)] if is_over else []
        questions += [Question(repeats - 1, math.inf if is_over else limit)] if repeats else []
        for question in (*questions, Question(repeats, best.measure * _JUST_BELOW)):
            found = answer(problem, question, Budget(seconds))
            if found is None:
                return best, False
            if isinstance(found, Rotation):
                best = evaluate(problem, found)
                break
        else:
            return best, True


def answer(problem: Problem, question: Question, budget: Budget) -> Rotation | bool | None:
    """Such a plan, or False if it is proven that there is none, or None if the time ran out."""
    relaxed = CpModel()
    _add_multisets(relaxed, problem, question)
    status, _solver = _solved(relaxed, budget)
    if status != cp_model.OPTIMAL:
        return False if status == cp_model.INFEASIBLE else None
    empty = Rotation.empty(problem)
    model = formulation.build(problem, [0], problem.may_work, empty, Budget(math.inf))
    assert model
    formulation.uncovered_places(model, none_open=True)
    model.cp.add(formulation.repeats(model) <= int(min(question.repeats, 10**6)))
    for (worker, shift, post), count in _add_multisets(model.cp, problem, question).items():
        cells = (model.takes[worker, 0, interval] for interval in range(problem.shape[2]))
        model.cp.add(count == sum(cell[shift, post] for cell in cells))
    status, solver = _solved(model.cp, budget)
    if status != cp_model.OPTIMAL:
        return False if status == cp_model.INFEASIBLE else None
    return model.plan_from(cpsat.Solution(solver.value, 0, proven=True), empty)


def _add_multisets(cp: CpModel, problem: Problem, question: Question) -> Counts:
    intervals, counts = problem.shape[2], Counts()
    repeats, choices = list[LinearExprT](), defaultdict[int, list[IntVar]](list)
    for worker, shift in np.argwhere(problem.may_work).tolist():
        posts = np.flatnonzero(problem.allowed[worker] & (problem.need[0, shift] > 0)).tolist()
        days = np.array(list(combinations_with_replacement([*posts, OFF], intervals)))
        if measure := problem.exposure_measure:
            exposures = problem.meter.measure(
                np.full((len(days), 1), shift), days[:, None], 1 / intervals
            )
            values = exposures.of(measure.method)[:, 0]
        else:
            values = problem.load_ratio[worker, days].mean(axis=1)
        fewest = repeats_in_the_best_order(problem, days).astype(int)
        fits = (values <= question.ceiling + 1e-9) & (fewest <= question.repeats)
        chosen = [cp.new_bool_var("") for _ in range(fits.sum())]
        choices[worker] += chosen
        repeats.append(LinearExpr.weighted_sum(chosen, fewest[fits].tolist()))
        for post in posts:
            taken = (days[fits] == post).sum(axis=1).tolist()
            counts[worker, shift, post] = LinearExpr.weighted_sum(chosen, taken)
    for chosen in choices.values():
        cp.add_exactly_one(chosen)
    for shift, post in np.argwhere(problem.need[0]).tolist():
        there = [count for key, count in counts.items() if key[1:] == (shift, post)]
        cp.add(LinearExpr.sum(there) == int(problem.need[0, shift, post]) * intervals)
    cp.add(LinearExpr.sum(repeats) <= int(min(question.repeats, 10**6)))
    return counts


def _solved(model: CpModel, budget: Budget) -> tuple[cp_model.CpSolverStatus, cp_model.CpSolver]:
    solver = cp_model.CpSolver()
    # One search with the whole linear relaxation refutes these sooner than the usual mix does.
    solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
    solver.parameters.cp_model_presolve = False
    solver.parameters.cp_model_probing_level = solver.parameters.symmetry_level = 0
    solver.parameters.max_time_in_seconds = max(budget.left, 0.01)
    return solver.solve(model), solver
