"""Improving a first schedule: how the time and the threads are shared between the methods."""

from collections.abc import Collection, Sequence
from contextlib import AbstractContextManager
from functools import partial

from solver.budget import Budget
from solver.lots.exact import model, subsets
from solver.lots.exact.bound import least_tardiness
from solver.lots.heuristics import memetic
from solver.lots.heuristics.descent import Descent
from solver.lots.heuristics.rounds import Annealer
from solver.lots.incumbent import Incumbent
from solver.lots.problem import AVOID
from solver.stopping import when_good_enough

_MOST_LOTS_TO_PROVE = 11  # with more, a proof seldom finishes, and takes time from annealing
_PROOF_SHARE = 0.7
# A short search comes before the proof, since CP-SAT is faster from a good hint.
_HINT_SHARE = 0.2
_HINT_SECONDS = 0.05
_BOUND_SHARE = 0.2  # of one thread's time; more tightens the bound, at the search's expense
# In a solve that ends early. On one core, a longer wait for the bound would pass for a plateau.
_LONGEST_EARLY_BOUND_SECONDS = 1.0
# A repair's time grows with the square of the lots to place. More would keep people waiting.
_REPAIR_SECONDS = 0.3
_REPAIR_SECONDS_PER_LOT_SQUARED = 0.002


def improve(incumbent: Incumbent, budget: Budget) -> None:
    """Search until the best schedule is proven or good enough, or the budget is spent."""
    problem = incumbent.problem
    first, *others = _searches(incumbent, problem.makeable, budget)

    def bound_and_search() -> None:
        most_repeats = _most_repeats(incumbent)
        # The constraints on variety take more steps. The bound leaves changeovers out.
        share = _BOUND_SHARE / (4 if problem.changeovers else 2 if most_repeats is None else 1)
        part = budget.part(share)
        part = part.at_most(_LONGEST_EARLY_BOUND_SECONDS) if budget.ends_early else part
        incumbent.offer_bound(least_tardiness(problem, part, most_repeats))
        first.run(budget)

    with _until_good_enough(incumbent, budget):
        if len(problem.makeable) <= _MOST_LOTS_TO_PROVE:
            first.run(budget.part(_HINT_SHARE).at_most(_HINT_SECONDS))
            _prove(incumbent, budget.part(_PROOF_SHARE))
        budget.run_together([bound_and_search, *(partial(other.run, budget) for other in others)])


def fit_in(incumbent: Incumbent, movable: Collection[int], budget: Budget) -> None:
    """Find good places for the movable lots, while the others keep their team and order."""
    part = budget.at_most(_REPAIR_SECONDS + _REPAIR_SECONDS_PER_LOT_SQUARED * len(movable) ** 2)
    searches = _searches(incumbent, movable, budget)
    with _until_good_enough(incumbent, budget):
        budget.run_together([partial(search.run, part) for search in searches])


def _until_good_enough(incumbent: Incumbent, budget: Budget) -> AbstractContextManager[None]:
    return when_good_enough(budget, lambda: incumbent.scored.rank, incumbent.gap)


def _searches(
    incumbent: Incumbent, movable: Collection[int], budget: Budget
) -> Sequence[Annealer | Descent | memetic.Memetic]:
    """One local search for each thread. The descent holds the GIL, so it gets only one."""
    if not budget.has_kernels:
        return [Descent(incumbent, movable, budget.seed)]
    problem, seed = incumbent.problem, budget.seed
    # For one team without pauses, each of the two methods finds optima that the other misses.
    step = 1 if problem.has_pauses or len(problem.teams) > 1 else 2
    evolving = range(step - 1, budget.cores, step) if memetic.suits(problem, movable) else ()
    return [
        memetic.Memetic(incumbent, seed, thread)
        if thread in evolving
        else Annealer(incumbent, movable, seed, thread)
        for thread in range(budget.cores)
    ]


def _most_repeats(incumbent: Incumbent) -> int | None:
    """That a schedule can have and be no worse. There is a most only where they rank first."""
    return incumbent.scored.cost[0] if incumbent.problem.settings.repeat_weight == AVOID else None


def _prove(incumbent: Incumbent, budget: Budget) -> None:
    if not model.covers(incumbent.problem):
        if best := subsets.best_schedule(incumbent.problem, incumbent.pins, budget):
            incumbent.offer(best, is_proven=True)
    elif not budget.spent:
        window = model.whole(incumbent.plan)
        plan, is_proven = model.replan(incumbent.scored, window, incumbent.pins, budget)
        incumbent.offer(plan, is_proven=is_proven)
