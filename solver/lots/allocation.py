"""Which team gets which lots: within the limits, and so that the fewest repeats are possible.

A team with n lots, of which c are of one family, cannot avoid 2c - n - 1 repeats. It has one more
if it has just finished that family. Any allocation can be ordered to reach that, pins aside.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from solver import cpsat
from solver.budget import Budget
from solver.lots.pins import Pins
from solver.lots.problem import AVOID, NO_FAMILY, Problem

Homes = Mapping[int, int]  # by lot, its team


@dataclass(frozen=True)
class Allocation:
    teams: Homes
    fewest_repeats: int  # proven: no plan has fewer


class _Kind(NamedTuple):
    """Lots that the model need not tell apart."""

    family: int
    teams: tuple[int, ...]
    home: int
    is_kept: bool


def earliest_finish(problem: Problem, given: Homes) -> dict[int, int]:
    """In order of due date, each other lot goes where it ends first, if the limits leave room."""
    homes, limits = dict(given), problem.limits
    free_at, counts = problem.ready.copy(), np.zeros(len(problem.teams), int)
    held = np.zeros((len(limits.by_family), len(problem.teams)), int)
    by_due = sorted(problem.makeable, key=lambda lot: (lot not in given, problem.plant_dues[lot]))
    for lot in by_due:
        family, minutes = problem.families[lot], problem.minutes[:, lot]
        if lot not in given:
            ends = np.where(problem.allowed[:, lot], free_at + 3 * minutes, np.inf)
            is_full = (counts >= limits.in_all) | (held[family] >= limits.by_family[family])
            homes[lot] = int(np.lexsort((ends, is_full | np.isinf(ends), np.isinf(ends)))[0])
        free_at[homes[lot]] += minutes[homes[lot]]
        counts[homes[lot]] += 1
        held[family, homes[lot]] += 1
    return homes


def allocate(
    problem: Problem, homes: Homes, pins: Pins, budget: Budget, kept: Sequence[int] = ()
) -> Allocation | cpsat.Verdict:
    """As near to `homes` as may be. Leaving the `kept` lots there ranks above repeats.

    A verdict comes back where there is no allocation: it says whether that is proven.
    """
    if _needs_no_change(problem, homes, pins):
        return Allocation(homes, 0)
    kinds, staying = defaultdict(list), set(kept)
    for lot in sorted(homes, key=lambda lot: problem.plant_dues[lot]):
        teams = [homes[lot]] if lot in pins else np.flatnonzero(problem.allowed[:, lot]).tolist()
        kind = _Kind(int(problem.families[lot]), tuple(teams), homes[lot], lot in staying)
        kinds[kind].append(lot)
    counts = _Counts(problem, kinds, pins)
    if (verdict := cpsat.decide(counts.model, budget.stage())).value is None:
        return verdict
    value, fewest = verdict.value, 0
    aims = [counts.moved(only_kept=True)] * bool(kept) + [counts.repeats()]
    for aim in (*aims, counts.moved(only_kept=False)):
        if solution := cpsat.minimise(counts.model, aim, budget.stage(0.4)):
            counts.model.add(aim <= solution.objective)
            value = solution.value
            fewest = (
                solution.objective if solution.proven and aim is aims[0] and not kept else fewest
            )
    found: dict[int, int] = {}
    for kind, lots in kinds.items():
        others = [team for team in kind.teams if team != kind.home]
        queue = [team for team in (kind.home, *others) for _ in range(value(counts.of[kind, team]))]
        found |= dict(zip(lots, queue, strict=True))  # those that are due last leave home
    return Allocation(found, fewest)


def _needs_no_change(problem: Problem, homes: Homes, pins: Pins) -> bool:
    limits, totals = problem.limits, Counter(homes.values())
    held = Counter((team, int(problem.families[lot])) for lot, team in homes.items())

    def is_fine(team: int, family: int, count: int) -> bool:
        forced = 2 * count - totals[team] - (family != problem.last_families[team])
        is_varied = forced <= 0 or family == NO_FAMILY or problem.settings.repeat_weight != AVOID
        return is_varied and count <= limits.by_family[family] and totals[team] <= limits.in_all

    reaches_pins = all(place.position < totals[place.team] for place in pins.values())
    return reaches_pins and all(is_fine(*key, count) for key, count in held.items())


class _Counts:
    """How many lots of each kind each team gets."""

    def __init__(self, problem: Problem, kinds: Mapping[_Kind, list[int]], pins: Pins) -> None:
        self.problem, self.kinds, self.model = problem, kinds, cp_model.CpModel()
        self.of = {
            (kind, team): self.model.new_int_var(0, len(lots), "")
            for kind, lots in kinds.items()
            for team in kind.teams
        }
        parts = defaultdict(list)
        for (kind, team), count in self.of.items():
            parts[team, kind.family].append(count)
        self.held = {key: cp_model.LinearExpr.sum(counts) for key, counts in parts.items()}
        self.totals = [self.model.new_int_var(0, problem.limits.in_all, "") for _ in problem.teams]
        self._every_lot_has_a_team()
        self._shares_are_kept()
        self._queues_reach_their_pins(pins)

    def repeats(self) -> cp_model.LinearExprT:
        if self.problem.settings.repeat_weight != AVOID:
            return 0
        most = len(self.problem.lots)
        forced = [self.model.new_int_var(0, most, "") for _ in self.totals]
        for (team, family), count in self.held.items():
            if family != NO_FAMILY:
                is_fresh = family != self.problem.last_families[team]
                self.model.add(forced[team] >= 2 * count - self.totals[team] - is_fresh)
        return cp_model.LinearExpr.sum(forced)

    def moved(self, *, only_kept: bool) -> cp_model.LinearExprT:
        away = (
            count
            for (kind, team), count in self.of.items()
            if team != kind.home and (kind.is_kept or not only_kept)
        )
        return cp_model.LinearExpr.sum(list(away))

    def _every_lot_has_a_team(self) -> None:
        for kind, lots in self.kinds.items():
            self.model.add(sum(self.of[kind, team] for team in kind.teams) == len(lots))

    def _shares_are_kept(self) -> None:
        for (_team, family), count in self.held.items():
            self.model.add(count <= self.problem.limits.by_family[family])
        for team, total in enumerate(self.totals):
            self.model.add(total == sum(n for (own, _f), n in self.held.items() if own == team))

    def _queues_reach_their_pins(self, pins: Pins) -> None:
        for place in pins.values():
            self.model.add(self.totals[place.team] > place.position)
