"""The stage for crews: cover the demand with the fewest departures from their patterns.

It is the usual search, on a task in which nothing but a departure has a price. Later stages lower
the cost among the rosters that are as good in both.
"""

import math
from dataclasses import replace

from solver.budget import Budget
from solver.results import Improvement
from solver.rosters.exact.counts import CountModel
from solver.rosters.heuristics.fix_and_optimise import fix_and_optimise
from solver.rosters.heuristics.improve import improve
from solver.rosters.incumbent import Incumbent
from solver.rosters.plan import Roster


def keep_patterns(incumbent: Incumbent, budget: Budget) -> None:
    """Search until the budget ends, or the fewest departures are proven."""

    def pass_on(found: Improvement[Roster]) -> None:
        incumbent.offer(found.plan.shifts)

    task = replace(incumbent.task, only_departures=True)
    own = Incumbent(task, incumbent.shifts, incumbent.budget, pass_on)
    _bound_by_counting(own, budget.part(0.1))
    if not own.is_settled:
        (improve if budget.has_kernels else fix_and_optimise)(own, budget)
    uncovered, departures, _price = own.levels
    incumbent.least_uncovered = uncovered if own.covers_all_it_can else own.least_uncovered
    incumbent.departures_bound = round(departures) if own.is_settled else own.least_departures


def _bound_by_counting(incumbent: Incumbent, budget: Budget) -> None:
    if (model := CountModel.of_everyone(incumbent.task)) is None:
        return
    if incumbent.rank[0] and (with_gaps := model.least_loss(budget.part(0.5))):
        incumbent.least_uncovered = with_gaps.bound
    if counts := model.least_departures(incumbent.rank[0], budget):
        incumbent.departures_bound = math.ceil(counts.bound - 1e-4)
