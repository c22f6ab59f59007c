"""The exact method for small problems: lexicographic optimisation with CP-SAT.

Each level of the score is minimised in turn, and then held at its optimum as a constraint.
"""

import math

import numpy as np
from ortools.sat.python.cp_model import LinearExprT

from solver.budget import Budget
from solver.cpsat import minimise
from solver.rotation.exact import model as formulation
from solver.rotation.exact.exposure_model import ExposureModel, can_be_modelled, daily_posts
from solver.rotation.incumbent import Incumbent
from solver.rotation.pins import shift_choices
from solver.rotation.problem import Problem

# Past this many choices a proof is so unlikely that the search makes better use of the cores.
_MOST_VARIABLES = 2500
_TOLERANCE = 1e-6  # the model rounds JSI, so its scores differ a little from the evaluator's


def is_small(problem: Problem) -> bool:
    """Whether the model has few enough variables for a proof to be likely."""
    places = np.count_nonzero(problem.need, axis=(1, 2))
    ways = math.comb(int(daily_posts(problem).sum()) + problem.shape[2], problem.shape[2]) - 1
    choices = int(problem.present.sum(axis=0) @ places) * problem.shape[2]
    return choices + int(problem.present.sum()) * ways <= _MOST_VARIABLES and can_be_modelled(
        problem
    )


def solve_exactly(incumbent: Incumbent, budget: Budget) -> bool:
    """Offer the incumbent each level's best plan. True if it ends up holding a proven optimum."""
    problem, pins = incumbent.problem, incumbent.pins
    days = range(problem.settings.days)
    model = formulation.build(problem, days, shift_choices(problem, pins), pins, budget)
    if model is None:
        return False
    indices = formulation.weekly_jsi(model, np.zeros((len(problem.workers), len(problem.weeks))))
    reference, exposure = incumbent.reference, ExposureModel(model)
    cost = exposure.cost() if problem.exposure_measure else formulation.cost(model, indices)
    # Rounding may put plans that are really equal a few units apart, hence the slack on excess.
    levels: list[tuple[LinearExprT, int]] = [
        (formulation.uncovered_places(model, none_open=incumbent.score.uncovered == 0), 0),
        (exposure.overexposure(), 0),
        (formulation.excess_jsi(model, indices), len(model.takes)),
        (exposure.passes_limit(), 0),
        (formulation.changes(model, reference, incumbent.already_moved) if reference else 0, 0),
        (cost, 0),
    ]
    for objective, slack in levels:
        model.hint(incumbent.best.plan)
        solution = minimise(model.cp, objective, budget)
        if solution is None:
            return False
        score = incumbent.offer(model.plan_from(solution, incumbent.best.plan))
        if not solution.proven:
            return False
        model.cp.add(objective <= solution.objective + slack)
    return bool(np.allclose(score[:-1], incumbent.score[:-1], rtol=0, atol=_TOLERANCE))
