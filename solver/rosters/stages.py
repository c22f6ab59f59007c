"""Count the shifts first, which gives the bounds, and then find who takes them."""

from functools import partial

from solver.arrays import Ints
from solver.budget import Budget
from solver.rosters.counts import CountModel, Counts
from solver.rosters.dealing import hand_out
from solver.rosters.incumbent import Incumbent
from solver.rosters.patterns import patterns_of
from solver.rosters.search import Search

_LONGEST_DEAL_SECONDS_PER_CELL = 2e-3


def in_two_stages(best: Incumbent, model: CountModel, budget: Budget) -> None:
    counts, task = _count(best, model, budget), best.task
    if counts and not best.is_settled:
        dealt = hand_out(task, patterns_of(task.problem), model.crews, counts.starts)
        stage = budget.at_most(_LONGEST_DEAL_SECONDS_PER_CELL * dealt.size).stage()
        stage.run_together([partial(_deal, best, dealt, n, stage) for n in range(budget.cores)])


def tighten(best: Incumbent, model: CountModel, budget: Budget) -> None:
    """A roster that leaves more open than the counts did needs a bound of its own."""
    uncovered = best.rank[0]
    if uncovered > max(best.least_costs, default=0) + 1e-6 and (
        counts := model.least_cost(uncovered, budget)
    ):
        best.least_costs[uncovered] = counts.bound


def _count(best: Incumbent, model: CountModel, budget: Budget) -> Counts | None:
    if best.task.problem.by_penalty:
        counts = model.least_loss(budget.part(0.5))
        best.least_penalty = counts.bound if counts else 0
        return counts
    counts = model.least_cost(0, budget.part(0.5))
    if not counts and (short := model.least_loss(budget.part(0.5))):
        best.least_uncovered = short.bound
        counts = model.least_cost(short.bound, budget.part(0.5))
    if counts:
        best.least_costs[best.least_uncovered] = counts.bound
    return counts


def _deal(best: Incumbent, dealt: Ints, number: int, budget: Budget) -> None:
    """If no way is found to deal these very shifts, some of them give way."""
    search, small = Search(best.task, budget.seed, number), best.task.small_price
    search.load(dealt)
    search.deal(budget.part(0.7))
    if search.in_breach.any():
        search.cool(budget.part(0.8), small, small / 10, may_breach=False)
        search.mend(budget.part(1))
    else:
        budget.finish()
    best.offer(search.best)
