"""Find a roster by pricing the demand, and letting each worker answer with their best row.

Each worker holds several rows at once, so that together they solve the linear relaxation: it is
an augmented Lagrangian method, with `best_row` for its steps. A growing reward for agreeing then
draws each worker's rows together, until they are one. That is a dive.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.budget import Budget, Pace
from solver.rosters import responses
from solver.rosters.automaton import Measures, workspace
from solver.rosters.best_row import Automaton
from solver.rosters.cover import Cover
from solver.rosters.responses import Mood, Needs, Swarm
from solver.rosters.search import Search
from solver.rosters.task import Task

_CALL_SECONDS = 0.004
_MOST_COPIES = 12
_CLOSING_SHARE = 0.08  # of a dive, in which agreement is forced
P = dict(leeway=3, weekends=1, open=0.25)


class Manner(NamedTuple):
    """How one dive is made."""

    copies: int = 4
    stiffness: float = 0.45  # for one row too few, in small prices
    memory: float = 1.0  # of a price's rise, once every row has answered
    quota_stiffness: float = 0.2  # against the cover's
    stiffening: float = 3  # over the dive
    first_herding: float = 0.05  # against the stiffness
    last_herding: float = 0.9
    noise: float = 0.2  # in small prices


class Prices(NamedTuple):
    cover: Floats
    quotas: Floats


class Market:
    def __init__(self, search: Search, rules: Automaton, measures: Measures) -> None:
        self.task, self.search, self.rules, self.measures = search.task, search, rules, measures
        self.needs, task = needs_of(search.task), search.task
        workers, days = task.problem.shape
        longest = int(rules.longest_step.max())
        places = ((2 * P["leeway"] + 1) * longest + 1) * (2 * P["weekends"] + 2)
        self.space = workspace(rules, places)
        self.swarm = Swarm(
            task.prices.copy(),
            np.zeros((workers, _MOST_COPIES, days), dtype=np.int16),
            np.zeros(task.prices.shape, dtype=np.int16),
            np.zeros_like(self.needs.people),
            np.zeros_like(search.limits.most),
            np.zeros_like(self.needs.people),
            np.zeros_like(search.limits.most),
            np.zeros(self.needs.people.shape[1] + 1),
            np.zeros(len(task.quotas)),
            np.zeros((days, rules.steps.shape[1] + 1), dtype=int),
        )
        self._periods_per_shift = max(np.mean(self.needs.stop - self.needs.first, where=self.needs.stop > 0), 1)
        self._pace, self._turn = Pace(_CALL_SECONDS), 0

    @property
    def seconds_per_round(self) -> float:
        """For every worker to answer once."""
        return self._pace.seconds / max(self._turn, 1) * len(self.swarm.rows)

    @property
    def prices(self) -> Prices:
        return Prices(self.swarm.cover_prices.copy(), self.swarm.quota_prices.copy())

    def load(self, shifts: Ints, manner: Manner, prices: Prices | None, is_fixed: Ints | None = None) -> None:
        """Give each worker copies of their row. Cells that are fixed stay as they are."""
        swarm, self.manner = self.swarm, manner
        swarm.rows[:] = shifts[:, None, :]
        swarm.agreeing[:], swarm.present[:], swarm.totals[:] = 0, 0, 0
        swarm.cover_prices[:], swarm.quota_prices[:] = prices or (0, 0)
        swarm.prices[:] = self.task.prices
        for copy in range(manner.copies):
            responses.count_copy(swarm, self.needs, self.search.limits, copy, 1)
        if is_fixed is not None:
            swarm.prices[(swarm.agreeing == 0) & is_fixed[:, :, None]] = np.inf

    def open(self, budget: Budget, *, from_afar: bool) -> Prices:
        """Let the prices settle. They move in long steps at first, and then in short ones."""
        last = self.manner.stiffness * self.task.small_price
        first = max(self.task.gap_price / (4 if from_afar else 40), last)
        self._run(budget, lambda progress: self._mood(first * (last / first) ** progress, 0))
        return self.prices

    def refine(self, budget: Budget) -> Prices:
        """Prices for a bound: the mean over a run of ever shorter steps."""
        first, steps = self.manner.stiffness * self.task.small_price, 24
        seen = []
        for step in range(steps):
            mood = self._mood(first * 0.03 ** (step / steps), 0)._replace(noise=0.0)
            self._run(budget.part(1 / (steps - step)), lambda _progress, mood=mood: mood)  # type: ignore[misc]
            seen.append(self.prices)
        return Prices(*(np.mean(each, axis=0) for each in zip(*seen[-6:], strict=True)))

    def dive(self, budget: Budget) -> Ints:
        """The roster that the rows agree on. It may break rules."""
        manner, first = self.manner, self.manner.stiffness * self.task.small_price
        last = first * manner.stiffening

        def gathering(progress: float) -> Mood:
            growth = (manner.last_herding / manner.first_herding) ** progress
            return self._mood(first * manner.stiffening**progress, manner.first_herding * growth)

        def closing(progress: float) -> Mood:
            stiffness = last * max(self.task.gap_price / last, 1) ** progress
            return self._mood(stiffness, max(manner.last_herding, 2 * progress))

        self._run(budget.part(1 - _CLOSING_SHARE), gathering)
        self._run(budget.part(1), closing)
        return self.swarm.rows[:, 0].astype(int)

    def warm_up(self) -> None:
        self._trade(self._mood(1.0, 0), 1)

    def _mood(self, stiffness: float, herding: float) -> Mood:
        manner, whole = self.manner, stiffness * self.manner.copies
        return Mood(
            manner.copies,
            float(whole / self._periods_per_shift),
            manner.memory / manner.copies,
            whole * manner.quota_stiffness * (1 + herding),
            whole * herding,
            manner.noise * self.task.small_price,
            30.0 * self.task.gap_price,
            P["leeway"],
            P["weekends"],
        )

    def _run(self, budget: Budget, mood: Callable[[float], Mood]) -> None:
        while not budget.spent:
            with self._pace as count:
                self._trade(mood(budget.elapsed / budget.seconds), count)

    def _trade(self, mood: Mood, count: int) -> None:
        arrays = self.swarm, self.needs, self.search.limits, self.rules, self.measures, self.space
        responses.trade(*arrays, self.search.dice, mood, self._turn, count)
        self._turn += count


def needs_of(task: Task) -> Needs:
    """What the history covers is taken off the demand."""
    problem, periods = task.problem, task.problem.periods
    past = Cover(problem, problem.past)
    serves = np.hstack([np.ones((len(past.profiles), 1), dtype=bool), past.profiles])
    people = np.vstack([periods.need, periods.skill_need.T]) - serves.T @ past.by_profile.T
    highest = np.vstack([periods.under, *[periods.unskilled] * len(periods.skills)])
    lowest = np.zeros_like(highest)
    lowest[0] = -periods.over
    planned = np.s_[problem.lead :, [*range(len(problem.shifts)), -1]]
    return Needs(
        np.ascontiguousarray(periods.first[planned]),
        np.ascontiguousarray(periods.stop[planned]),
        serves[past.profile_of],
        np.ascontiguousarray(people, dtype=float),
        task.cover_weight * highest,
        task.cover_weight * lowest,
    )
