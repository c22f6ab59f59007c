"""Lots to schedule: the orders, the teams that can make them, and the calendar."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property

import numpy as np

from ergonomics.learning import Curve
from solver.arrays import Bools, Floats, Ints
from solver.findings import InvalidProblemError
from solver.lots import validation
from solver.lots.calendar import Calendar
from solver.lots.limits import Limits, limits_of

AVOID, ALLOW = math.inf, 0.0  # weights of a repeat
NO_FAMILY = -1  # never makes a repeat


@dataclass(frozen=True)
class Lot:
    """A lot that is not finished. `minutes` gives its time by team, or None for “cannot”.

    A team that it leaves out goes by its curve for the family.
    """

    code: str
    due: float | date  # a minute of the plant's clock, or the end of that day's work
    family: str = ""
    units: float | None = None
    weight: float = 1
    product: str = ""
    minutes: Mapping[str, float | None] = field(default_factory=dict)
    started_by: str = ""
    units_done: float = 0

    def __str__(self) -> str:
        return self.code


@dataclass(frozen=True)
class Team:
    code: str
    name: str = ""
    curves: Mapping[str, Curve] = field(default_factory=dict)  # by family
    last_family: str = ""  # of the lot that it finished last
    members: Sequence[str] = ()

    def __str__(self) -> str:
        return self.name or self.code


@dataclass(frozen=True)
class Settings:
    repeat_weight: float = AVOID  # in weighted minutes
    balance_families: bool = True
    now: datetime | None = None


@dataclass(frozen=True, eq=False)
class Problem:
    """Raises `InvalidProblemError` if no plan could be scored against it."""

    settings: Settings
    calendar: Calendar
    teams: Sequence[Team]
    lots: Sequence[Lot]
    finished: frozenset[str] = frozenset()  # codes that a plan may still name, to no effect
    name: str = ""

    def __post_init__(self) -> None:
        if faults := validation.faults(self):
            raise InvalidProblemError(faults)

    @cached_property
    def lot_index(self) -> dict[str, int]:
        return {lot.code: number for number, lot in enumerate(self.lots)}

    @cached_property
    def team_index(self) -> dict[str, int]:
        return {team.code: number for number, team in enumerate(self.teams)}

    @cached_property
    def family_index(self) -> dict[str, int]:
        names = dict.fromkeys(lot.family for lot in self.lots if lot.family)
        return {name: number for number, name in enumerate(names)}

    @cached_property
    def families(self) -> Ints:
        """[lot]"""
        return np.array([self.family_index.get(lot.family, NO_FAMILY) for lot in self.lots], int)

    @cached_property
    def last_families(self) -> list[int]:
        """[team]"""
        return [self.family_index.get(team.last_family, NO_FAMILY) for team in self.teams]

    @cached_property
    def weights(self) -> Floats:
        return np.array([lot.weight for lot in self.lots], dtype=float)

    @cached_property
    def minutes(self) -> Floats:
        """[team, lot]: the time that is still needed; infinite where the team cannot make it."""
        times = [[_minutes_left(team, lot) for lot in self.lots] for team in self.teams]
        return np.array(times, dtype=float)

    @cached_property
    def started(self) -> dict[int, int]:
        """The team of each lot that has started."""
        index = self.team_index
        return {n: index[lot.started_by] for n, lot in enumerate(self.lots) if lot.started_by}

    @cached_property
    def allowed(self) -> Bools:
        """[team, lot]: it can make the lot, and no other team has started it."""
        allowed = np.isfinite(self.minutes)
        for lot, team in self.started.items():
            allowed[:, lot] = np.arange(len(self.teams)) == team
        return allowed

    @cached_property
    def makeable(self) -> list[int]:
        return list(np.flatnonzero(self.allowed.any(axis=0)).tolist())

    @cached_property
    def now(self) -> float:
        """On the plant's clock."""
        return max(self.calendar.minute_at(self.settings.now), 0) if self.settings.now else 0.0

    @cached_property
    def plant_dues(self) -> Floats:
        """[lot], on the plant's clock."""
        dues = (lot.due for lot in self.lots)
        return np.array(
            [self.calendar.end_of(d) if isinstance(d, date) else d for d in dues], float
        )

    @cached_property
    def dues(self) -> Floats:
        """[team, lot], on the team's clock."""
        return np.array([self.calendar.on_team_clock(t.code, self.plant_dues) for t in self.teams])

    @cached_property
    def ready(self) -> Floats:
        """[team]: now, on its clock."""
        now = np.array([self.now])
        return np.array([self.calendar.on_team_clock(team.code, now)[0] for team in self.teams])

    @cached_property
    def limits(self) -> Limits:
        return limits_of(self)


def _minutes_left(team: Team, lot: Lot) -> float:
    done = lot.units_done if lot.started_by == team.code else 0
    if team.code in lot.minutes:
        given = lot.minutes[team.code]
        return math.inf if given is None else given * (1 - done / lot.units if lot.units else 1)
    curve = team.curves.get(lot.family)
    if curve is None or lot.units is None:
        return math.inf
    return curve.minutes(lot.units) - curve.minutes(done)
