"""A linear programme, built from blocks of variables, and solved by GLOP and SCIP."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from ortools.linear_solver.python.model_builder_helper import (
    ModelBuilderHelper,
    ModelSolverHelper,
    SolveStatus,
)
from scipy import sparse

from solver.arrays import Bools, Floats, Ints
from solver.budget import Budget

_LONGEST_SECONDS_IN_WHOLES = 4

Limits = Floats | Ints | float


class Answer(NamedTuple):
    bound: float
    values: Floats


class Programme:
    def __init__(self) -> None:
        self.size = 0
        self._entries: list[tuple[Floats, Ints, Ints]] = []
        self._variables: list[tuple[Floats, ...]] = []  # the least, the most, and whether whole
        self._limits: list[tuple[Floats, ...]] = []
        self._rows = 0

    def variables(
        self, count: int, least: Limits = 0, most: Limits = np.inf, *, whole: bool = False
    ) -> range:
        self._variables.append(tuple(np.broadcast_to(each, count) for each in (least, most, whole)))
        self.size += count
        return range(self.size - count, self.size)

    def require(
        self, terms: Mapping[range, sparse.sparray], least: Limits = -np.inf, most: Limits = np.inf
    ) -> None:
        """Limits on a sum of blocks of variables, each times its matrix."""
        for block, matrix in terms.items():
            entries = sparse.coo_array(matrix)
            self._entries.append(
                (entries.data, entries.row + self._rows, entries.col + block.start)
            )
        count = next(iter(terms.values())).shape[0]
        self._limits.append(tuple(np.broadcast_to(each, count) for each in (least, most)))
        self._rows += count

    def weights(self, terms: Mapping[range, Floats]) -> Floats:
        weights = np.zeros(self.size)
        for block, own in terms.items():
            weights[block] = own
        return weights

    def minimise(
        self, objective: Floats, budget: Budget, cap: tuple[Floats, float] | None = None
    ) -> Answer | None:
        """In fractions first, which is far quicker, and whose answer is most often whole.

        `cap` is one more sum, with the most that it may be. None if there is no answer, or no time.
        """
        model, is_whole = self._model(objective, cap)
        relaxed = _solve(model, "glop", budget)
        if relaxed.status() != SolveStatus.OPTIMAL:
            return None
        answer = Answer(relaxed.objective_value(), relaxed.variable_values())
        if (np.abs(answer.values - answer.values.round())[is_whole] > 1e-4).any():
            for variable in np.flatnonzero(is_whole).tolist():
                model.set_var_integrality(variable, True)
            whole = _solve(model, "scip", budget.part(0.5).at_most(_LONGEST_SECONDS_IN_WHOLES))
            if whole.has_solution():
                return Answer(
                    max(answer.bound, whole.best_objective_bound()), whole.variable_values()
                )
        return answer

    def _model(
        self, objective: Floats, cap: tuple[Floats, float] | None
    ) -> tuple[ModelBuilderHelper, Bools]:
        """With whether each variable should be whole."""
        data, rows, columns = map(np.concatenate, zip(*self._entries, strict=True))
        matrix = sparse.csr_matrix((data.astype(float), (rows, columns)), (self._rows, self.size))
        low, high = (np.hstack(each, dtype=float) for each in zip(*self._limits, strict=True))
        least, most, is_whole = (np.hstack(each) for each in zip(*self._variables, strict=True))
        if cap and cap[1]:
            matrix = sparse.vstack([matrix, cap[0]], "csr")
            low, high = np.append(low, -np.inf), np.append(high, cap[1] + 1e-6)
        elif cap:
            most = np.where(cap[0] > 0, 0, most)
        model = ModelBuilderHelper()
        model.fill_model_from_sparse_data(1.0 * least, 1.0 * most, objective, low, high, matrix)
        return model, is_whole


def _solve(model: ModelBuilderHelper, name: str, budget: Budget) -> ModelSolverHelper:
    solver = ModelSolverHelper(name)
    solver.set_time_limit_in_seconds(max(budget.left, 1e-3))
    if name == "scip":
        solver.set_solver_specific_parameters("misc/catchctrlc = FALSE")
    with budget.enforced_by(solver.interrupt_solve):
        solver.solve(model)
    return solver


def ranges(first: Ints, stop: Ints, rows: int) -> sparse.sparray:
    """A column for each range, with ones in its rows."""
    first, lengths = first.ravel(), np.maximum(stop - first, 0).ravel()
    ends = np.concatenate([[0], lengths.cumsum()])
    at = np.arange(ends[-1]) + np.repeat(first - ends[:-1], lengths)
    return sparse.csc_array((np.ones(len(at)), at, ends), (rows, len(first)))
