"""The published method: share the lots out by due date, then order each team's by ATC or ATCE.

ATCE is the ATC rule of `heuristics.dispatching`, with an ergonomic factor that holds back the
families of which the team has made many. With Nf lots of the family placed by time t:

    ATCE = ATC × exp(−t × Nf / (mean p of the family's waiting lots × mean Nf))

Source: Serafini, Anzanello and Kahmann (2016).
"""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby

import numpy as np

from solver.arrays import Bools, Floats
from solver.budget import Budget
from solver.lots.heuristics.atcs import by_atcs
from solver.lots.heuristics.dispatching import TINY, Decision, dispatch, log_atc
from solver.lots.pins import Pins, started_lots
from solver.lots.plan import Schedule
from solver.lots.problem import ALLOW, NO_FAMILY, Problem


def as_published(
    problem: Problem, pins: Pins | None = None, budget: Budget | None = None
) -> Schedule:
    """The schedule by ATCE, or by ATC where repeats are allowed, or by ATCS with changeovers.

    The method keeps even shares only within each due date, so it may break `problem.limits`.
    If the budget is stopped, the schedule is completed by quicker rules than the method's.
    """
    pins = started_lots(problem) if pins is None else pins
    if problem.changeovers:
        return by_atcs(problem, pins, budget)
    rule = log_atc if problem.settings.repeat_weight == ALLOW else _log_atce
    shares = _Shares(problem)
    for lot, place in pins.items():
        shares.give(place.team, lot)
    for group in _due_date_groups(problem, pins):
        if budget and budget.stop.is_set():
            shares.give_to_the_fastest(group)
        else:
            shares.share_out(group)
    return Schedule.of(
        dispatch(problem, team, sorted(lots), pins, rule, budget)
        for team, lots in enumerate(shares.lots)
    )


def _due_date_groups(problem: Problem, pins: Pins) -> list[list[int]]:
    """The unpinned lots by due date, and in each group by the lead of their fastest team."""
    times, dues = np.sort(problem.minutes, axis=0), problem.plant_dues

    def due_then_widest_lead(lot: int) -> tuple[float, float]:
        return dues[lot], times[0, lot] - times[min(1, len(times) - 1), lot]

    lots = sorted((lot for lot in problem.makeable if lot not in pins), key=due_then_widest_lead)
    return [list(group) for _due, group in groupby(lots, lambda lot: dues[lot])]


class _Shares:
    """The lots that each team has been given so far."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._teams = problem, np.arange(len(problem.teams))
        self._total_minutes = np.zeros(len(problem.teams))
        self.lots: list[list[int]] = [[] for _ in problem.teams]

    def give(self, team: int, lot: int) -> None:
        self.lots[team].append(lot)
        self._total_minutes[team] = self._totals_with(lot)[team]

    def give_to_the_fastest(self, group: Sequence[int]) -> None:
        """A quick end after a stop, which leaves the totals out of date."""
        for lot, team in zip(group, self._problem.minutes[:, group].argmin(axis=0), strict=True):
            self.lots[team].append(lot)

    def share_out(self, group: Sequence[int]) -> None:
        """Each lot goes to its fastest team, unless that has its even share of the group.

        The rest then go, one by one, to the team that would have the least total time.
        """
        problem, families = self._problem, self._problem.families
        sizes = Counter(families[group].tolist())
        family_counts = {family: np.zeros(len(self._teams)) for family in sizes}
        counts, left_over = Counter[int](), []

        def has_family_room(lot: int) -> Bools:
            share = sizes[families[lot]] / problem.allowed[:, lot].sum()
            return np.asarray((family_counts[families[lot]] < share) | (families[lot] == NO_FAMILY))

        def give(team: int, lot: int) -> None:
            self.give(team, lot)
            counts[team] += 1
            family_counts[families[lot]][team] += 1

        for lot in group:
            fastest = int(problem.minutes[:, lot].argmin())
            if counts[fastest] < len(group) / len(self._teams) and has_family_room(lot)[fastest]:
                give(fastest, lot)
            else:
                left_over.append(lot)
        for lot in left_over:
            able = problem.allowed[:, lot]
            with_room = able & has_family_room(lot)
            teams = self._teams[with_room if with_room.any() else able]
            give(int(teams[self._totals_with(lot)[teams].argmin()]), lot)

    def _totals_with(self, lot: int) -> Floats:
        return np.asarray(self._total_minutes + self._problem.timing.minutes[:, lot])


def _log_atce(problem: Problem, decision: Decision) -> Floats:
    """The logarithm of each waiting lot's ATCE index. It is ATC until a family has been placed."""
    team, free_at, placed, waiting = decision
    # The bins are the family numbers plus one, so that bin 0 holds the lots without a family.
    placed_counts = np.bincount(problem.families[placed] + 1, None, len(problem.family_index) + 1)
    placed_counts[0] = 0
    if not placed_counts.any():
        return log_atc(problem, decision)
    bins = problem.families[waiting] + 1
    total_minutes = np.bincount(bins, np.maximum(problem.minutes[team][waiting], TINY))
    mean_minutes = total_minutes[bins] / np.bincount(bins)[bins]
    monotony = placed_counts[bins] / (mean_minutes * placed_counts[1:].mean())
    return np.asarray(log_atc(problem, decision) - free_at * monotony)
