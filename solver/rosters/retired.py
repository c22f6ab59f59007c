"""Released interfaces whose arguments or methods have been renamed. Only the aliases use them."""

import math
from dataclasses import astuple, dataclass

from solver.arrays import Bools, Ints
from solver.budget import Budget
from solver.rosters.exact import counts
from solver.rosters.formulation.task import Task
from solver.rosters.heuristics import assignment
from solver.rosters.heuristics.annealer import Annealer
from solver.rosters.lagrangian.augmented import AugmentedLagrangian, DiveSettings, Multipliers
from solver.rosters.lagrangian.automaton import Automaton, Resources
from solver.rosters.lagrangian.bound import penalty_bound


class CountModel(counts.CountModel):
    """Its groups were called crews."""

    def __init__(self, task: Task, crews: list[Ints], *, sees_skills: bool) -> None:
        super().__init__(task, crews, sees_skills=sees_skills)
        self.crews = crews

    @classmethod
    def by_crew(cls, task: Task) -> counts.CountModel | None:
        return cls.by_group(task)


def hand_out(task: Task, crews: list[Ints], starts: Ints) -> Ints | None:
    return assignment.assign_shifts(task, crews, starts, Budget(math.inf))


class Search(Annealer):
    deal = Annealer.swap_until_legal


@dataclass(frozen=True)
class Manner:
    """`DiveSettings`, field for field."""

    copies: int = DiveSettings.copies
    stiffness: float = DiveSettings.rho
    memory: float = DiveSettings.dual_step
    quota_step: float = DiveSettings.quota_step
    stiffening: float = DiveSettings.rho_growth
    first_herding: float = DiveSettings.first_consensus
    last_herding: float = DiveSettings.last_consensus
    noise: float = DiveSettings.noise
    spare_shifts: int = DiveSettings.spare_shifts
    spare_weekends: int = DiveSettings.spare_weekends


class Market(AugmentedLagrangian):
    open = AugmentedLagrangian.relax
    refine = AugmentedLagrangian.multipliers_for_a_bound
    prices = AugmentedLagrangian.multipliers
    seconds_per_round = AugmentedLagrangian.seconds_per_sweep

    def __init__(self, search: Annealer, rules: Automaton, measures: Resources) -> None:
        super().__init__(search.task, rules, measures, search.rng)
        self.search, self.rules, self.measures, self.needs = search, rules, measures, self.cover

    @classmethod
    def beside(cls, search: Annealer) -> "Market | None":
        found = AugmentedLagrangian.of(search.task, search.rng)
        return cls(search, found.automaton, found.resources) if found else None

    def load(  # type: ignore[override]
        self,
        shifts: Ints,
        manner: Manner,
        prices: Multipliers | None = None,
        fixed: Bools | None = None,
    ) -> None:
        super().load(shifts, DiveSettings(*astuple(manner)), prices, fixed)


def least_penalty(market: Market, prices: Multipliers, budget: Budget) -> float:
    return penalty_bound(market, prices, budget)
