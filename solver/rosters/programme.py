"""A linear programme, built from blocks of variables, and solved by HiGHS."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, OptimizeResult, milp

from solver.arrays import Floats, Ints
from solver.budget import Budget

_LONGEST_SECONDS = 4  # HiGHS cannot be interrupted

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
        data, rows, columns = map(np.concatenate, zip(*self._entries, strict=True))
        matrix = sparse.csr_array((data.astype(float), (rows, columns)), (self._rows, self.size))
        constraints = [
            LinearConstraint(matrix, *map(np.concatenate, zip(*self._limits, strict=True)))
        ]
        least, most, is_whole = map(np.concatenate, zip(*self._variables, strict=True))
        if cap and cap[1]:
            constraints.append(LinearConstraint(cap[0], ub=cap[1] + 1e-6))
        elif cap:
            most = np.where(cap[0] > 0, 0, most)

        def attempt(share: float, *, in_wholes: bool) -> OptimizeResult:
            seconds = min(max(share * budget.left, 1e-3), _LONGEST_SECONDS)
            options = {"time_limit": seconds, "mip_rel_gap": 0, "presolve": in_wholes}
            wholes, bounds = is_whole & in_wholes, Bounds(least, most)
            return milp(
                objective,
                integrality=wholes,
                bounds=bounds,
                constraints=constraints,
                options=options,
            )

        if budget.spent or not (relaxed := attempt(1, in_wholes=False)).success:
            return None
        is_fractional = (np.abs(relaxed.x - relaxed.x.round())[is_whole] > 1e-4).any()
        if is_fractional and (whole := attempt(0.5, in_wholes=True)).x is not None:
            return Answer(max(relaxed.fun, whole.mip_dual_bound), whole.x)
        return Answer(relaxed.fun, relaxed.x)


def ranges(first: Ints, stop: Ints, rows: int) -> sparse.sparray:
    """A column for each range, with ones in its rows."""
    first, lengths = first.ravel(), np.maximum(stop - first, 0).ravel()
    ends = np.concatenate([[0], lengths.cumsum()])
    at = np.arange(ends[-1]) + np.repeat(first - ends[:-1], lengths)
    return sparse.csc_array((np.ones(len(at)), at, ends), (rows, len(first)))
