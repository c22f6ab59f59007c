"""A destructive bound: ask the model of counts for a plan below some cost, and try to refute it.

With a ceiling fixed, CP-SAT propagates far more than when it minimises. A refutation raises the
bound to that ceiling. A solution gives shifts that may be better than the incumbent's.

Source: Klein and Scholl (1999), "Computing lower bounds by destructive improvement".
"""

from collections.abc import Callable
from dataclasses import replace

from solver import cpsat
from solver.arrays import Ints
from solver.budget import Budget
from solver.rotation.exact import counts
from solver.rotation.exact.bound import Allowance
from solver.rotation.incumbent import Incumbent
from solver.rotation.pins import shift_choices

_MOST_VARIABLES = 6000  # past this, CP-SAT hardly gets beyond its presolve
_START_SECONDS = 0.7  # until then the incumbent is too poor to ask about
_START_SECONDS_IF_TIGHT = 5  # where the linear relaxation is close already, annealing gains more
# For one question. It doubles when one is left unanswered, and the annealing then gets as long.
_FIRST_SECONDS = 1.3
_TRIAL_SECONDS = 0.3  # for annealing the posts on shifts that the model proposes
# Ceilings lie these shares below the incumbent's measure. Closer ones are harder to refute.
_MARGINS = (0.085, 0.02)
_PROOF_MARGIN = 1e-6  # in JSI, for the last ceiling; it is more than the model's rounding


class DestructiveBound:
    """`try_shifts` is given each proposal, by [worker], and a budget in which to plan its posts."""

    def __init__(self, incumbent: Incumbent, try_shifts: Callable[[Ints, Budget], None]) -> None:
        self._incumbent, self._problem, self._try_shifts = incumbent, incumbent.problem, try_shifts
        self._choices = shift_choices(self._problem, incumbent.pins)
        self._refuted: list[tuple[Allowance, float]] = []  # no plan within it costs so little
        self._next_at, self._seconds, self._asked = _START_SECONDS, _FIRST_SECONDS, 0

    @staticmethod
    def suits(incumbent: Incumbent) -> bool:
        """Whether the linear relaxation is loose, because few people are split between shifts."""
        problem = incumbent.problem
        if not problem.has_few_skills or problem.rostered is not None or incumbent.reference:
            return False
        if not problem.uses_jsi or problem.exposure_measure:
            return False
        choices = shift_choices(problem, incumbent.pins)
        return counts.count_variables(problem, choices) <= _MOST_VARIABLES

    def at(self, allowance: Allowance) -> float | None:
        """The bound on the measure for plans within this allowance, if there is one yet."""
        costs = [
            cost
            for asked, cost in self._refuted
            if allowance.uncovered <= asked.uncovered and allowance.excess <= asked.excess
        ]
        weighted = self._problem.settings.repeat_weight * allowance.repeats
        return max(max(costs) - weighted, 0.0) if costs else None

    def step(self, bound: float, budget: Budget) -> bool:
        """Ask one question, if one is due. Returns whether the incumbent is now proven optimal.

        `bound` is what is known of the incumbent's measure so far.
        """
        if budget.elapsed < self._next_at:
            return False
        best = self._incumbent.best
        allowance, measure = Allowance.of(best.metrics), best.measure
        is_tight = measure * (1 - _MARGINS[0]) <= bound and not self._refuted
        if is_tight and budget.elapsed < _START_SECONDS_IF_TIGHT:
            return False
        ceilings = (measure * (1 - margin) for margin in _MARGINS)
        last = measure - _PROOF_MARGIN
        ceiling = next((each for each in ceilings if each > bound + _PROOF_MARGIN), last)
        cost = ceiling + self._problem.settings.repeat_weight * allowance.repeats
        if (allowance, cost) in self._refuted or not self._refute(allowance, cost, budget):
            return False
        return ceiling == last and not any(best.score().above_cost)

    def _refute(self, allowance: Allowance, cost: float, budget: Budget) -> bool:
        """Whether no plan within the allowance costs so little. Shifts that may are tried."""
        self._asked += 1
        part = replace(budget.at_most(self._seconds), seed=budget.seed + self._asked)
        near = self._incumbent.best.plan.worker_shifts
        answer = counts.shifts_within(self._problem, self._choices, allowance, cost, near, part)
        if not isinstance(answer, cpsat.Verdict):
            self._try_shifts(answer, budget.at_most(_TRIAL_SECONDS))
            self._next_at = budget.elapsed + part.elapsed / 2
            return False
        if answer.impossible:
            self._refuted.append((allowance, cost))
        else:
            self._next_at, self._seconds = budget.elapsed + self._seconds, 2 * self._seconds
        return answer.impossible
