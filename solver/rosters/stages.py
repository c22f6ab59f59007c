"""Count the shifts first, which gives the bounds, and then find who takes them."""

from dataclasses import replace
from functools import partial

from solver.arrays import Ints
from solver.budget import Budget
from solver.rosters.counts import CountModel, Counts
from solver.rosters.dealing import hand_out
from solver.rosters.incumbent import Incumbent
from solver.rosters.search import Search

_LONGEST_DEAL_SECONDS_PER_CELL = 2e-3


def in_two_stages(best: Incumbent, model: CountModel, counting: Budget, budget: Budget) -> None:
    """`counting` is the part of the budget that the first stage may take."""
    counts, task = _count(best, model, counting), best.task
    if counts and not best.is_settled:
        dealt = hand_out(task, model.crews, counts.starts)
        stage = budget.at_most(_LONGEST_DEAL_SECONDS_PER_CELL * dealt.size).stage()
        stage.run_together([partial(_deal, best, dealt, n, stage) for n in range(budget.cores)])


def tighten(best: Incumbent, model: CountModel, budget: Budget) -> None:
    """A roster that leaves more open than the counts did needs a bound of its own."""
    uncovered = best.rank[0]
    if uncovered > max(best.least_costs, default=0) + 1e-6:
        _least_cost(best, model, uncovered, budget)


def _count(best: Incumbent, model: CountModel, budget: Budget) -> Counts | None:
    if best.task.problem.by_penalty:
        counts = model.least_loss(budget)
        best.least_penalty = max(best.least_penalty, counts.bound if counts else 0)
        return counts
    counts = _least_cost(best, model, best.least_uncovered, budget)
    if not counts and (short := model.least_loss(budget.part(0.6))):
        best.least_uncovered = max(best.least_uncovered, short.bound)
        return _least_cost(best, model, best.least_uncovered, budget) or short
    return counts


def _least_cost(
    best: Incumbent, model: CountModel, uncovered: float, budget: Budget
) -> Counts | None:
    if counts := model.least_cost(uncovered, budget):
        best.least_costs[uncovered] = max(counts.bound, best.least_costs.get(uncovered, 0))
    return counts


def _deal(best: Incumbent, dealt: Ints, number: int, budget: Budget) -> None:
    """If no way is found to deal these very shifts, some of them give way."""
    task, small = replace(best.task, is_lenient=number % 2 == 0), best.task.small_price
    search = Search(task, budget.seed, number)
    search.load(dealt)
    if task.problem.periods.skills:  # who takes which shift then changes the cover
        gap = task.gap_price
        search.cool(budget.part(0.6), gap / 30, gap / 300, may_breach=True, only_swaps=True)
    search.deal(budget.part(0.7))
    if search.in_breach.any():
        search.cool(budget.part(0.8), small, small / 10, may_breach=False)
        search.mend(budget.part(1))
    elif not task.problem.periods.skills:
        budget.finish()
    best.offer(search.best)
