"""Sharing the threads between annealing, CP-SAT and the bound."""

from collections.abc import Collection
from functools import partial
from typing import NamedTuple

import numpy as np

from solver.budget import Budget
from solver.lots import model
from solver.lots.bound import least_tardiness
from solver.lots.evaluate import Evaluation
from solver.lots.incumbent import Incumbent
from solver.lots.search import Search


class _Rounds(NamedTuple):
    hottest: tuple[float, float]  # the range of a round's first temperature
    seconds_per_lot_squared: float  # of the longest round; past that, more rounds do better
    wandering: float = 0  # the chance that a round goes on from the last, and not from the best


# One team's order is soon settled, so it takes many short rounds. Sharing lots between teams takes
# long hot ones at first. Mild reheats of the best schedule then gain more than starting again.
_ONE_TEAM = _Rounds((0.2, 5), 4e-7, wandering=0.95)
_EXPLORING = _Rounds((0.2, 1), 4e-5)
_REFINING = _Rounds((0.01, 0.2), 2e-6)
_EXPLORING_SHARE = 0.3
_FIRST_ROUND_SECONDS = 0.005
_ROUND_GROWTH = 2.5
_BOUND_SHARE = 0.1
_MOST_LOTS_TO_PROVE = 11
_WINDOW_LOTS = 6
_WINDOW_SHARE = 0.03
_WINDOW_SECONDS = 0.2
_FEW_LOTS = 50


def improve(best: Incumbent, budget: Budget) -> None:
    """Search until the best schedule is proven or the budget is spent."""
    problem = best.problem
    searchers = [_Searcher(best, problem.makeable, budget, n) for n in range(budget.cores)]
    if len(problem.makeable) <= _MOST_LOTS_TO_PROVE:
        searchers[0].anneal(budget.part(min(0.2, 0.05 / max(budget.left, 1e-9))))
        _prove(best, budget.part(0.7))

    def bound_and_search(searcher: _Searcher) -> None:
        best.least_tardiness = least_tardiness(problem, budget.part(_BOUND_SHARE))
        best.finish_if_proven()
        searcher.anneal(budget.part(1 - _WINDOW_SHARE))
        searcher.replan_windows(budget)

    others = [partial(searcher.anneal, budget) for searcher in searchers[1:]]
    budget.run_together([partial(bound_and_search, searchers[0]), *others])


def fit_in(best: Incumbent, loose: Collection[int], budget: Budget) -> None:
    """Move only the loose lots. With few of them, that is soon done."""
    seconds = 0.3 + 0.002 * len(loose) ** 2
    part = budget.part(min(seconds / max(budget.left, 1e-9), 1))
    searchers = (_Searcher(best, loose, part, thread) for thread in range(budget.cores))
    budget.run_together([partial(searcher.anneal, part) for searcher in searchers])


def _prove(best: Incumbent, budget: Budget) -> None:
    if not budget.spent:
        plan, is_proven = model.replan(best.best, model.whole(best.best.plan), best.pins, budget)
        best.offer(plan, is_proven=is_proven)


class _Searcher:
    """One thread. Its rounds mostly start from the best schedule that any thread has found."""

    def __init__(
        self, best: Incumbent, loose: Collection[int], budget: Budget, thread: int
    ) -> None:
        self.best, self.search = best, Search(best.problem, best.pins, loose, budget.seed, thread)
        self.random = self.search.random

    def anneal(self, budget: Budget) -> None:
        problem = self.best.problem
        if len(problem.teams) > 1 or (problem.family_index and problem.settings.repeat_weight):
            self._in_rounds(_EXPLORING, budget.part(_EXPLORING_SHARE))
            self._in_rounds(_REFINING if len(problem.lots) > _FEW_LOTS else _ONE_TEAM, budget)
        else:
            self._in_rounds(_ONE_TEAM, budget)

    def _in_rounds(self, rounds: _Rounds, budget: Budget) -> None:
        best, lots = self.best, len(self.search.shop.loose)
        longest = max(rounds.seconds_per_lot_squared * lots**2, _FIRST_ROUND_SECONDS)
        first = max(min(longest, budget.left) / 16, _FIRST_ROUND_SECONDS)
        last = best.best.plan
        for part in budget.rounds(first, _ROUND_GROWTH, longest) if lots else ():
            start = last if self.random.random() < rounds.wandering else best.best.plan
            last = self.search.improve(start, rounds.hottest, best.fewest_repeats, part, best.offer)

    def replan_windows(self, budget: Budget) -> None:
        while (left := budget.left) > 0:
            now, part = self.best.best, budget.part(min(_WINDOW_SECONDS / left, 1), cores=1)
            self.best.offer(model.replan(now, self._window(now), self.best.pins, part)[0])

    def _window(self, now: Evaluation) -> model.Window:
        """The lots of two teams that run at about the time of one of the late lots."""
        late = [(q.team, at) for q in now.queues for at in np.flatnonzero(q.late).tolist()]
        team, position = self.random.choice(late or list(now.plan.places.values())).tolist()
        moment = now.queues[team].ends[position] * self.random.uniform(0.7, 1.05)
        teams = {team, int(self.random.integers(len(now.queues)))}
        window, size = [range(0)] * len(now.queues), _WINDOW_LOTS // len(teams)
        for queue in (now.queues[each] for each in teams):
            first = max(int(np.searchsorted(queue.ends, moment)) - size // 2, 0)
            window[queue.team] = range(first, min(first + size, len(queue.lots)))
        return window
