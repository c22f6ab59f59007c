"""The optimum of a one-day rotation by CP-SAT, asked again and again for a better plan."""

import math
from itertools import combinations_with_replacement

import numpy as np
from ortools.sat.python import cp_model

from solver import cpsat
from solver.budget import Budget
from solver.rotation.evaluate import Evaluation, evaluate
from solver.rotation.exact import model as formulation
from solver.rotation.plan import Rotation
from solver.rotation.problem import OFF, Problem

_JUST_BELOW = 1 - 1e-6


def optimum(start: Evaluation, seconds: float) -> tuple[Evaluation, bool]:
    """The best plan found from a fully covered one, and whether it is proven to be optimal.

    No limit but the measure's may bind. Each question to CP-SAT gets so many seconds.
    """
    problem, best = start.problem, start
    limit = problem.settings.limit_of(problem.main_method) if problem.main_method else math.inf
    while True:
        repeats, is_over = best.metrics["repeats"], best.measure > limit + 1e-9
        questions = [(math.inf, limit)] if is_over else []
        questions += [(repeats - 1, math.inf if is_over else limit)] if repeats else []
        for question in (*questions, (repeats, best.measure * _JUST_BELOW)):
            answer = plan_within(problem, *question, Budget(seconds))
            if isinstance(answer, Rotation):
                best = evaluate(problem, answer)
                break
            if not answer.impossible:
                return best, False
        else:
            return best, True


def plan_within(
    problem: Problem, repeats: float, ceiling: float, budget: Budget
) -> Rotation | cpsat.Verdict:
    """A fully covered plan with no more repeats, and no higher measure."""
    empty = Rotation.empty(problem)
    model = formulation.build(problem, [0], problem.may_work, empty, budget)
    assert model
    formulation.uncovered_places(model, none_open=True)
    if repeats < math.inf:
        model.cp.add(formulation.repeats(model) <= int(repeats))
    for worker, shift in model.works if ceiling < math.inf else ():
        _keep_the_ceiling(model, worker, shift, ceiling)
    solver = cp_model.CpSolver()
    # One search with the whole linear relaxation refutes these far sooner than the usual mix.
    solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
    solver.parameters.max_time_in_seconds = budget.left
    solver.parameters.cp_model_probing_level = solver.parameters.symmetry_level = 0
    status = solver.solve(model.cp)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return cpsat.Verdict(None, impossible=status == cp_model.INFEASIBLE)
    return model.plan_from(cpsat.Solution(solver.value, 0, proven=True), empty)


def _keep_the_ceiling(model: formulation.Model, worker: int, shift: int, ceiling: float) -> None:
    """The worker's day is one of the multisets of posts that keep it."""
    problem, cp, intervals = model.problem, model.cp, model.problem.shape[2]
    cells = [model.takes[worker, 0, interval] for interval in range(intervals)]
    posts = [post for on, post in cells[0] if on == shift]
    days = np.array(list(combinations_with_replacement([*posts, OFF], intervals)))
    if measure := problem.exposure_measure:
        shifts = np.full((len(days), 1), shift)
        exposures = problem.meter.measure(shifts, days[:, None], 1 / intervals)
        values = exposures.of(measure.method)[:, 0]
    else:
        values = problem.load_ratio[worker, days].mean(axis=1)
    days = days[values <= ceiling + 1e-9]
    chosen = [cp.new_bool_var("") for _ in days]
    cp.add_exactly_one([*chosen, ~model.works[worker, shift]])
    for post in posts:
        counted = cp_model.LinearExpr.weighted_sum(chosen, (days == post).sum(axis=1).tolist())
        cp.add(counted == sum(cell[shift, post] for cell in cells))
