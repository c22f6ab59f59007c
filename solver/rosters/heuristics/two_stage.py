"""The two-stage decomposition: decide how many start each shift, and then who they are.

Stage one is the linear programme in `exact.counts`, which also gives the bounds. Stage two assigns
those shifts day by day, and anneals with swaps until the rules hold. If every counted shift finds a
worker at no extra price, the roster meets the bound. Without kernels, shifts that break a rule are
dropped instead.
"""

from dataclasses import replace
from functools import partial

from solver.arrays import Ints
from solver.budget import Budget
from solver.rosters.exact.counts import CountModel, Counts
from solver.rosters.heuristics.annealer import Annealer
from solver.rosters.heuristics.assignment import assign_shifts
from solver.rosters.heuristics.trimming import trimmed
from solver.rosters.incumbent import Incumbent

# The most time for stage two. More helps tight rosters, and is wasted if the counts fit nobody.
_SECONDS_PER_CELL = 2e-3


def count_and_assign(
    incumbent: Incumbent, model: CountModel, counting: Budget, budget: Budget
) -> None:
    """Run both stages. `counting` is the part of the budget that the first may take."""
    counts = count(incumbent, model, counting)
    if not counts or budget.spent or incumbent.is_good_enough:
        return
    shifts = assign_shifts(incumbent.task, model.groups, counts.starts, budget)
    if shifts is not None and budget.has_kernels:
        stage = budget.at_most(_SECONDS_PER_CELL * shifts.size).stage()
        stage.run_together(
            [partial(_anneal, incumbent, shifts, n, stage) for n in range(budget.cores)]
        )
    elif shifts is not None:
        _trim(incumbent, shifts, budget)


def bound_at_present_cover(incumbent: Incumbent, model: CountModel, budget: Budget) -> None:
    """Bound the cost again if the best roster leaves more open than the counts did."""
    uncovered = incumbent.rank[0]
    if uncovered > max(incumbent.least_costs, default=0) + 1e-6:
        _least_cost(incumbent, model, uncovered, budget)


def count(incumbent: Incumbent, model: CountModel, budget: Budget) -> Counts | None:
    """The best counts, whose bounds go to the incumbent."""
    if incumbent.task.problem.by_penalty:
        counts = model.least_loss(budget)
        incumbent.least_penalty = max(incumbent.least_penalty, counts.bound if counts else 0)
        return counts
    if incumbent.task.problem.has_patterns:  # whose own stage has settled the cover
        model.limit_departures(incumbent.best.off_pattern)
        return _least_cost(incumbent, model, incumbent.rank[0], budget)
    counts = _least_cost(incumbent, model, incumbent.least_uncovered, budget)
    if not counts and (with_gaps := model.least_loss(budget.part(0.6))):
        incumbent.least_uncovered = max(incumbent.least_uncovered, with_gaps.bound)
        return _least_cost(incumbent, model, incumbent.least_uncovered, budget) or with_gaps
    return counts


def _least_cost(
    incumbent: Incumbent, model: CountModel, uncovered: float, budget: Budget
) -> Counts | None:
    if counts := model.least_cost(uncovered, budget):
        known = incumbent.least_costs.get(uncovered, 0)
        incumbent.least_costs[uncovered] = max(counts.bound, known)
    return counts


def _anneal(incumbent: Incumbent, shifts: Ints, thread: int, budget: Budget) -> None:
    """Swap the assigned shifts until the rules hold. If they never do, change some of them."""
    task, small = replace(incumbent.task, is_lenient=thread % 2 == 0), incumbent.task.small_price
    annealer = Annealer(task, budget.seed, thread)
    annealer.load(shifts)
    if task.problem.periods.skills:  # who takes which shift then changes the cover
        gap = task.gap_price
        annealer.cool(budget.part(0.6), gap / 30, gap / 300, may_breach=True, only_swaps=True)
    annealer.swap_until_legal(budget.part(0.7))
    if annealer.in_breach.any():
        annealer.cool(budget.part(0.8), small, small / 10, may_breach=False)
        annealer.mend(budget.part(1))
    elif not task.problem.periods.skills:
        budget.finish()
    incumbent.offer(annealer.best)


def _trim(incumbent: Incumbent, shifts: Ints, budget: Budget) -> None:
    """Offer the assigned rows, trimmed. Where that is not enough, a row stays as it was."""
    legal = incumbent.shifts.copy()
    for worker, assigned in enumerate(incumbent.task.fitted(shifts)):
        if not budget.spent and (row := trimmed(incumbent.task, worker, assigned)) is not None:
            legal[worker] = row
    incumbent.offer(legal)
