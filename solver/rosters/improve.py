"""Lower a roster's open hours and its price, and then even it out."""

import math
from functools import partial

import numpy as np

from solver.arrays import Bools, Ints
from solver.budget import Budget
from solver.compiled import drawn_between
from solver.rosters import proof
from solver.rosters.automaton import automaton_of
from solver.rosters.bound import least_penalty
from solver.rosters.counts import CountModel
from solver.rosters.dealing import hand_out
from solver.rosters.incumbent import Incumbent
from solver.rosters.market import Manner, Market, Prices
from solver.rosters.search import Search

P = dict(first=300, longest=4000, growth=2.0, log=None, kinds=(0.5, 0.5), finish=0.06)


def in_two_stages(best: Incumbent, budget: Budget) -> CountModel | None:
    """Count the shifts, which gives the bounds, and then find who takes them."""
    task, model = best.task, CountModel.of(best.task)
    if model is None:
        return None
    counts = None if task.problem.by_penalty else model.least_cost(0, budget.part(0.5))
    loss = 0.0
    if counts is None and (counts := model.least_loss(budget.part(0.5))):
        if task.problem.by_penalty:
            best.least_penalty = counts.bound
        else:
            best.least_uncovered = loss = counts.bound
            counts = model.least_cost(loss, budget.part(0.5))
    if counts and not task.problem.by_penalty:
        best.least_costs[loss] = counts.bound
    if counts and counts.starts is not None and not best.is_settled:
        search = Search(task, budget.seed)
        dealt = hand_out(task, search.rules, model.crews, counts.starts)
        stage = budget.stage()
        stage.run_together([partial(_deal, best, dealt, n, stage) for n in range(budget.cores)])
    return model


def _deal(best: Incumbent, dealt: Ints, number: int, budget: Budget) -> None:
    search, task = Search(best.task, budget.seed, number), best.task
    search.load(dealt)
    search.deal(budget.part(0.7))
    if search.best is None:
        search.cool(budget.part(0.8), task.small_price, task.small_price / 10, may_breach=False)
    if search.in_breach.any():
        search.mend(budget.part(1))
    else:
        budget.finish()
    best.offer(search.best)


def improve(best: Incumbent, budget: Budget) -> None:
    """Until the budget ends, or the first two levels are proven."""
    stage = budget.stage()
    stage.run_together([_Improver(best, number, stage).run for number in range(budget.cores)])


class _Improver:
    def __init__(self, best: Incumbent, number: int, budget: Budget) -> None:
        self.best, self.task, self.number, self.budget = best, best.task, number, budget
        self.random = np.random.default_rng([budget.seed % 2**64, number])
        self.prices: Prices | None = None

    def run(self) -> None:
        best, task, budget = self.best, self.task, self.budget
        self.search = Search(task, budget.seed, self.number)
        states = automaton_of(task, self.search.rules)
        self.market = Market(self.search, *states) if states else None
        per_round = self._seconds_per_round()
        rounds = budget.rounds(P["first"] * per_round, P["growth"], P["longest"] * per_round)
        for turn, part in enumerate(rounds):
            if best.is_settled or self._has_stalled():
                return budget.finish()
            if self.number == 0 and turn == 2 and proof.choices(task) <= proof.MOST_CHOICES:
                proof.prove(best, 2, budget.part(0.3))
            elif self.market and self._prefers_a_dive(turn):
                self._dive(self.market, turn, part)
            else:
                self._anneal(part)
        return None

    def _seconds_per_round(self) -> float:
        if not self.market:
            return 2e-6 * self.best.shifts.size
        self.market.load(self.best.shifts, Manner(), None)
        self.market.open(self.budget.part(min(0.02 / max(self.budget.left, 1e-3), 1)), from_afar=True)
        return max(self.market.seconds_per_round, 5e-5)

    def _has_stalled(self) -> bool:
        """A repair is wanted at once, and ends when it stops getting better."""
        found_at = self.best.found_at
        return bool(self.task.former) and self.best.budget.elapsed > 2 * found_at + 1

    def _prefers_a_dive(self, turn: int) -> bool:
        return self.task.problem.by_penalty or (turn + self.number) % 2 == 1

    def _anneal(self, budget: Budget) -> None:
        task, search = self.task, self.search
        hot = drawn_between(self.random, task.small_price, max(task.gap_price / 10, task.small_price))
        search.load(self.best.shifts)
        search.cool(budget.part(0.95), hot, task.small_price / 10, may_breach=True)
        self._offer("anneal", hot)

    def _dive(self, market: Market, turn: int, budget: Budget) -> None:
        best, task, between = self.best, self.task, partial(drawn_between, self.random)
        manner = Manner()
        if turn > 3:
            manner = Manner(
                int(between(3, 12)), between(0.25, 1), between(0.5, 1.5), between(0.08, 0.3),
                between(1.5, 8), between(0.03, 0.3), between(0.6, 1.3), between(0.05, 0.6),
            )  # fmt: skip
        is_fixed = self._neighbourhood() if turn > 4 and self.random.random() < P["kinds"][1] else None
        if is_fixed is not None:
            budget = budget.part(0.3)
        market.load(best.shifts, manner, self.prices, is_fixed)
        prices = market.open(budget.part(0.3), from_afar=turn < 4)
        if is_fixed is None:
            self.prices = prices
        if task.problem.by_penalty and not task.former and is_fixed is None and self._wants_a_bound(turn):
            bound = least_penalty(market, market.refine(budget.part(0.5)), self.budget.part(0.3))
            best.least_penalty = max(best.least_penalty, bound or 0)
        self.search.load(market.dive(budget.part(1 - P["finish"])))
        self.search.cool(budget.part(1), task.small_price / 2, task.small_price / 10, may_breach=False)
        self._offer("whole" if is_fixed is None else self.kind, manner)

    def _wants_a_bound(self, turn: int) -> bool:
        return self.number == 0 and (turn == 0 or math.log2(turn + 1) % 1 == 0)

    def _neighbourhood(self) -> Bools:
        workers, days = self.task.problem.shape
        is_fixed = np.ones((workers, days), dtype=bool)
        if self.random.random() < 0.5:
            length = max(round(days * self.random.uniform(0.3, 0.7)), 1)
            first = self.random.integers(-length // 3, days - length + length // 3 + 1)
            is_fixed[:, max(first, 0) : first + length] = False
            self.kind = f"days {length/days:.1f}"
        else:
            share = self.random.uniform(0.25, 0.7)
            is_fixed[self.random.random(workers) < share] = False
            self.kind = f"workers {share:.1f}"
        return is_fixed

    def _offer(self, *what: object) -> None:
        search = self.search
        stuck = int(search.in_breach.sum())
        if stuck:  # those workers keep the rows that they have in the best roster
            self.best.offer(search.best)
            search.load(np.where(search.in_breach[:, None], self.best.shifts, search.shifts))
            search.cool(self.budget.part(0.002), self.task.small_price, self.task.small_price / 10, may_breach=False)
        is_better = self.best.offer(search.best)
        if P["log"] is not None:
            from solver.rosters.evaluate import evaluate
            from solver.rosters.plan import Roster
            P["log"].append((round(self.best.budget.elapsed, 1), evaluate(self.task.problem, Roster(search.best, self.task.pins.pinned)).standing[:2], is_better, stuck, *what))


def even_out(best: Incumbent, budget: Budget) -> None:
    """Until the budget ends, or longer rounds bring nothing."""
    if best.is_settled and proof.choices(best.task) <= proof.MOST_CHOICES_FOR_EVENNESS:
        proof.prove(best, 3, budget.part(min(0.5, 2 / max(budget.left, 1))))

    def work(number: int) -> None:
        search, fruitless = Search(best.task, budget.seed, number, 1), 0
        for part in budget.rounds(max(2e-4 * best.shifts.size, 0.02), 2):
            search.load(best.shifts)
            search.even_out(part, 0.3, 0.01)
            fruitless = 0 if best.offer(search.best) else fruitless + 1
            if fruitless == 3:
                return

    if not best.is_proven:
        budget.run_together([partial(work, number) for number in range(budget.cores)])
