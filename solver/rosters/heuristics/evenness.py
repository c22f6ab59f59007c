"""The last level of the objective: even shares and steady starts.

They cost nothing, unless `relax_pct` lets the cost rise. Annealing then minimises the price plus a
weight times the unevenness, and bisection finds the highest weight whose roster stays within that.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from solver.budget import Budget
from solver.findings import Finding, gettext_noop
from solver.rosters.evaluate import Evaluation, evaluate
from solver.rosters.exact import proof
from solver.rosters.heuristics.annealer import Annealer
from solver.rosters.incumbent import Incumbent
from solver.rosters.plan import Roster

# The length of the first annealing. Each one after it is twice as long as the last.
_SECONDS_PER_CELL, _LEAST_SECONDS = 2e-4, 0.02
_MOST_ROUNDS_WITHOUT_GAIN = 3  # one more doubles the wait, and seldom gains
_LONGEST_PROOF_SECONDS = 2
# In a solve that ends early, the wait after the first annealing. Later gains are small ones.
_EXTRA_SECONDS = 0.5
# What a unit of unevenness may be worth, in ordinary shifts. The most is well below a request.
_LEAST_WEIGHT, _MOST_WEIGHT = 1e-4, 0.5
_BISECTIONS = 6
_LEAST_TELLING_GAIN = 0.25  # of the variance in the shares; a smaller one is not worth a mention
# By the spread that would narrow most.
_WOULD_COST = {
    "night_spread": gettext_noop(
        "Even shares would cost about %(pct)s%% more. Nights would differ by %(then)s, not %(now)s."
    ),
    "weekend_spread": gettext_noop(
        "Even shares would cost about %(pct)s%% more. "
        "Weekends would differ by %(then)s, not %(now)s."
    ),
    "hours_spread": gettext_noop(
        "Even shares would cost about %(pct)s%% more. Hours would differ by %(then)s, not %(now)s."
    ),
}


def even_out(incumbent: Incumbent, budget: Budget) -> None:
    """Lower the unevenness until the budget ends, it is proven, or longer rounds gain nothing.

    The incumbent gets a note on what even shares have cost, or else on what they would.
    """
    task, problem, cheapest = incumbent.task, incumbent.task.problem, incumbent.best
    seconds = max(_SECONDS_PER_CELL * incumbent.shifts.size, _LEAST_SECONDS)
    may_prove = incumbent.is_settled and proof.is_within_reach(task, 3)
    if problem.may_pay_for_evenness:
        incumbent.allow_for_evenness(problem.relax_pct)
    if may_prove:
        part = budget.part(0.5).at_most(_LONGEST_PROOF_SECONDS)
        for found in proof.optimise_levels(task, incumbent.shifts, 3, part, incumbent.most_price):
            incumbent.offer(*found)
    if budget.has_kernels and not budget.spent:
        search = _pay_for_evenness if problem.may_pay_for_evenness else _even_out_for_nothing
        search(incumbent, seconds, budget)
    if (pct := _rise_pct(cheapest, incumbent.best)) > 0 and problem.may_pay_for_evenness:
        template = gettext_noop("Even shares cost %(pct)s%% more than the cheapest roster found.")
        incumbent.notes.append(Finding("even_shares", template, {"pct": pct}, is_note=True))


def _even_out_for_nothing(incumbent: Incumbent, seconds: float, budget: Budget) -> None:
    """Where people cost different amounts, one more thread finds what full evenness would cost."""
    task, problem = incumbent.task, incumbent.task.problem
    budget = budget.at_most(seconds + _EXTRA_SECONDS) if budget.ends_early else budget
    threads, dearer = range(0 if incumbent.is_proven else budget.cores), list[Evaluation]()
    jobs: list[Callable[[], None]] = [
        partial(_anneal, incumbent, n, seconds, budget) for n in threads
    ]
    if not problem.by_penalty and (np.ptp(problem.rates) or task.prices_contracts):
        jobs.append(lambda: dearer.append(_evenest(incumbent, budget.at_most(2 * seconds))))
    if jobs:
        budget.run_together(jobs)
    incumbent.notes += filter(None, (_what_it_would_cost(incumbent.best, each) for each in dearer))


def _anneal(incumbent: Incumbent, thread: int, first_seconds: float, budget: Budget) -> None:
    annealer, without_gain = Annealer(incumbent.task, budget.seed, thread, 1), 0
    for part in budget.rounds(first_seconds, 2):
        annealer.load(incumbent.shifts)
        annealer.even_out(part)
        without_gain = 0 if incumbent.offer(annealer.best) else without_gain + 1
        if without_gain == _MOST_ROUNDS_WITHOUT_GAIN:
            return


def _pay_for_evenness(incumbent: Incumbent, seconds: float, budget: Budget) -> None:
    budget = budget.at_most(_BISECTIONS * 2 * seconds) if budget.ends_early else budget
    jobs = [partial(_bisect, incumbent, n, 4 * seconds, budget) for n in range(budget.cores)]
    if not incumbent.is_proven:
        budget.run_together(jobs)


def _bisect(incumbent: Incumbent, thread: int, longest: float, budget: Budget) -> None:
    """Each round goes on from the last one's roster. The first tries the highest weight."""
    task, shifts = incumbent.task, incumbent.shifts
    annealer, low, high = Annealer(task, budget.seed, thread, 1), _LEAST_WEIGHT, _MOST_WEIGHT
    for number in range(_BISECTIONS + 1):
        weight = math.sqrt(low * high) if number else high
        annealer.load(shifts)
        part = budget.part(1 / (_BISECTIONS + 1 - number)).at_most(longest)
        annealer.even_out(part, weight * task.problem.ordinary_cost)
        found = _best_of(annealer)
        incumbent.offer(shifts := found.plan.shifts)
        if found.score.price <= incumbent.most_price:
            low = weight
        else:
            high = weight


def _evenest(incumbent: Incumbent, budget: Budget) -> Evaluation:
    """A roster for which evenness is worth as much as it ever is."""
    annealer = Annealer(incumbent.task, budget.seed, 0, 2)
    annealer.load(incumbent.shifts)
    annealer.even_out(budget, _MOST_WEIGHT * incumbent.task.problem.ordinary_cost)
    return _best_of(annealer)


def _best_of(annealer: Annealer) -> Evaluation:
    assert annealer.best is not None, "it began from a legal roster"
    return evaluate(annealer.task.problem, Roster(annealer.best, annealer.task.pins.pinned))


def _what_it_would_cost(best: Evaluation, even: Evaluation) -> Finding | None:
    """None unless the even roster is dearer, clearly more even, and as good in all else."""
    pct, gain = _rise_pct(best, even), best.score.unevenness - even.score.unevenness
    is_as_good = all(
        even.metrics.get(name, 0) <= best.metrics.get(name, 0)
        for name in ("uncovered_hours", "off_pattern", "unmet_requests")
    )
    if pct <= 0 or not is_as_good or gain < _LEAST_TELLING_GAIN * len(best.plan.shifts):
        return None
    spreads = {
        metric: (round(even.metrics[metric]), round(best.metrics[metric]))
        for metric in _WOULD_COST.keys() & best.metrics.keys()
    }
    metric = min(sorted(spreads), key=lambda each: (spreads[each][0] + 1) / (spreads[each][1] + 1))
    values = {"pct": pct, "then": spreads[metric][0], "now": spreads[metric][1]}
    note = Finding("even_shares_would_cost", _WOULD_COST[metric], values, is_note=True)
    return note if values["then"] < values["now"] else None


def _rise_pct(before: Evaluation, after: Evaluation) -> float:
    """Rounded up to a tenth, so that it is enough as `relax_pct`."""
    rise: float = after.metrics["cost"] / max(before.metrics["cost"], 1e-9) - 1
    return math.ceil(round(1000 * rise, 6)) / 10
