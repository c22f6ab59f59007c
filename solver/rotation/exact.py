"""Prove the best plan of a small problem with CP-SAT, one level of the objective at a time."""

import math

import numpy as np
from ortools.sat.python.cp_model import LinearExprT

from solver.budget import Budget
from solver.cpsat import minimise
from solver.rotation import model as rules
from solver.rotation.incumbent import Incumbent
from solver.rotation.problem import Problem
from solver.rotation.rules import shift_choices

# Past this many choices a proof is so unlikely that the search makes better use of the cores.
_MOST_VARIABLES = 2500
_TOLERANCE = 1e-6


def is_small(problem: Problem) -> bool:
    places = np.count_nonzero(problem.need, axis=(1, 2))
    ways = math.comb(int(problem.meter.exposes.sum()) + problem.shape[2], problem.shape[2]) - 1
    choices = int(problem.present.sum(axis=0) @ places) * problem.shape[2]
    return choices + int(problem.present.sum()) * ways <= _MOST_VARIABLES


def prove(incumbent: Incumbent, budget: Budget) -> bool:
    """Offer the incumbent each level's best plan. True if it ends up holding a proven optimum."""
    problem, pins = incumbent.problem, incumbent.pins
    days = range(problem.settings.days)
    model = rules.build(problem, days, shift_choices(problem, pins), pins, budget)
    if model is None:
        return False
    indices = rules.weekly_jsi(model, np.zeros((len(problem.workers), len(problem.weeks))))
    reference = incumbent.reference
    # Rounding may put plans that are really equal a few units apart, hence the slack on excess.
    levels: list[tuple[LinearExprT, int]] = [
        (rules.uncovered_places(model, none_open=incumbent.score.uncovered == 0), 0),
        (rules.overexposure(model), 0),
        (rules.excess_jsi(model, indices), len(model.takes)),
        (rules.changes(model, reference, incumbent.disturbed) if reference else 0, 0),
        (rules.cost(model, indices), 0),
    ]
    for objective, slack in levels:
        model.hint(incumbent.best.plan)
        solution = minimise(model.cp, objective, budget)
        if solution is None:
            return False
        score = incumbent.offer(model.write(solution, incumbent.best.plan))
        if not solution.proven:
            return False
        model.cp.add(objective <= solution.objective + slack)
    return bool(np.allclose(score, incumbent.score, rtol=0, atol=_TOLERANCE))
