"""Running CP-SAT inside a budget."""

from collections.abc import Callable
from dataclasses import dataclass

from ortools.sat.python import cp_model

from solver.budget import Budget


@dataclass(frozen=True)
class Solution:
    value: Callable[[cp_model.LinearExprT], int]
    objective: int
    proven: bool


@dataclass(frozen=True)
class Verdict:
    value: Callable[[cp_model.LinearExprT], int] | None  # of the solution, if one was found
    impossible: bool


def decide(model: cp_model.CpModel, budget: Budget) -> Verdict:
    """Any solution, or a proof that there is none, or neither if the budget runs out."""
    solver, status = _run(model, budget)
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    impossible = status == cp_model.INFEASIBLE and not budget.spent
    return Verdict(solver.value if found else None, impossible)


def minimise(
    model: cp_model.CpModel, objective: cp_model.LinearExprT, budget: Budget
) -> Solution | None:
    """The best solution found within the budget, or None if there was none.

    A hint need only cover the variables that decide the rest. If it is legal, the answer is
    never worse than it.
    """
    model.minimize(objective)
    hinted = (
        _solve(model, budget, hinted_values_only=True) if model.proto.has_solution_hint() else None
    )
    if hinted:
        # CP-SAT starts from a hint only if it gives every variable.
        model.clear_hints()
        model.proto.solution_hint.vars.extend(range(len(model.proto.variables)))
        model.proto.solution_hint.values.extend(hinted[0].response_proto.solution)
    found = _solve(model, budget)
    if not (answer := found or hinted):
        return None
    solver, optimal = answer
    # CP-SAT has been known to claim a proof after being stopped.
    proven = optimal and found is not None and not budget.spent
    return Solution(solver.value, solver.value(objective), proven)


def _solve(
    model: cp_model.CpModel, budget: Budget, *, hinted_values_only: bool = False
) -> tuple[cp_model.CpSolver, bool] | None:
    """A solver that holds a solution, and whether it calls that solution optimal."""
    solver, status = _run(model, budget, hinted_values_only=hinted_values_only)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    return solver, status == cp_model.OPTIMAL


def _run(
    model: cp_model.CpModel, budget: Budget, *, hinted_values_only: bool = False
) -> tuple[cp_model.CpSolver, cp_model.CpSolverStatus]:
    solver = cp_model.CpSolver()
    if budget.spent:
        return solver, cp_model.UNKNOWN
    solver.parameters.max_time_in_seconds = budget.left
    # One worker alone runs no neighbourhood search.
    solver.parameters.num_workers = max(budget.cores, 2)
    solver.parameters.random_seed = budget.seed % 2**31
    solver.parameters.fix_variables_to_their_hinted_value = hinted_values_only
    solver.parameters.max_presolve_iterations = 1
    solver.parameters.cp_model_probing_level = 0
    # Its own Ctrl-C handler aborts the process when the solve is not on the main thread.
    solver.parameters.catch_sigint_signal = False
    with budget.enforced_by(solver.stop_search):
        status = solver.solve(model)
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT rejects the model: {model.validate()}")
    return solver, status
