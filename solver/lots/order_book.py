"""The lots, the teams that can make them and the calendar, and the arrays that follow from them.

Lots, teams and families are numbered from 0, in the order in which they are listed.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property

import numpy as np

from ergonomics.learning import Curve
from solver.arrays import Bools, Floats, Ints
from solver.lots.calendar import Calendar, When
from solver.lots.changeovers import Changeover, matrices, setup_numbers
from solver.lots.timing import NO_SETUP, Timing

AVOID, ALLOW = math.inf, 0.0  # the two extremes of `Settings.repeat_weight`
NO_FAMILY = -1  # the family number of a lot that has none, and so never makes a repeat


@dataclass(frozen=True)
class Lot:
    """A lot that is not finished. `minutes` gives its time by team, or None for “cannot”.

    For a team that `minutes` leaves out, the time comes from the team's curve for the family.
    """

    code: str
    due: When  # a date means the end of that day's work
    family: str = ""
    units: float | None = None
    weight: float = 1
    product: str = ""
    minutes: Mapping[str, float | None] = field(default_factory=dict)
    started_by: str = ""  # the code of the team that is making it now
    units_done: float = 0
    release: When | None = None  # its earliest start; a date means the start of that day's work

    def __str__(self) -> str:
        return self.code


@dataclass(frozen=True)
class Team:
    code: str
    name: str = ""
    curves: Mapping[str, Curve] = field(default_factory=dict)  # by family
    last_family: str = ""  # of the lot that it finished last
    members: Sequence[str] = ()
    stretch_minutes: float = 0  # that it has worked on `last_family` since it last made another

    def __str__(self) -> str:
        return self.name or self.code


@dataclass(frozen=True)
class Settings:
    repeat_weight: float = AVOID  # the weighted minutes of tardiness that one repeat is worth
    balance_families: bool = True
    now: datetime | None = None
    max_family_hours: float | None = None  # of one family at a stretch, on one team


@dataclass(frozen=True, eq=False)
class OrderBook:
    """The input before validation. The arrays are meaningful only if it is valid."""

    settings: Settings
    calendar: Calendar
    teams: Sequence[Team]
    lots: Sequence[Lot]
    finished: frozenset[str] = frozenset()  # codes that a plan may still name, to no effect
    name: str = ""
    changeovers: Sequence[Changeover] = ()

    @cached_property
    def has_releases(self) -> bool:
        return any(lot.release is not None for lot in self.lots)

    @property
    def has_pauses(self) -> bool:
        """Whether time may pass between lots. Then changeovers and the last end break ties."""
        return bool(self.changeovers) or self.has_releases

    @property
    def longest_stretch(self) -> float:
        """In minutes, and infinite if there is no limit."""
        return 60 * (self.settings.max_family_hours or math.inf)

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
        """[lot]: the number of its family."""
        return np.array([self.family_index.get(lot.family, NO_FAMILY) for lot in self.lots], int)

    @cached_property
    def last_families(self) -> list[int]:
        """[team]: the number of the family that it finished last."""
        return [self.family_index.get(team.last_family, NO_FAMILY) for team in self.teams]

    @cached_property
    def weights(self) -> Floats:
        return np.array([lot.weight for lot in self.lots], dtype=float)

    @cached_property
    def minutes(self) -> Floats:
        """[team, lot]: the time that is still needed; infinite where the team cannot make it."""
        times = [[minutes_left(team, lot) for lot in self.lots] for team in self.teams]
        return np.array(times, dtype=float)

    @cached_property
    def started(self) -> dict[int, int]:
        """The team of each lot that has started."""
        index = self.team_index
        return {n: index[lot.started_by] for n, lot in enumerate(self.lots) if lot.started_by}

    @cached_property
    def allowed(self) -> Bools:
        """[team, lot]: whether the team can make the lot, and no other has started it."""
        allowed = np.isfinite(self.minutes)
        for lot, team in self.started.items():
            allowed[:, lot] = np.arange(len(self.teams)) == team
        return allowed

    @cached_property
    def makeable(self) -> list[int]:
        """The lots that some team can make. A complete schedule holds exactly these."""
        return list(np.flatnonzero(self.allowed.any(axis=0)).tolist())

    @cached_property
    def now(self) -> float:
        """The minute of the plant's clock from which the lots are planned."""
        return max(self.calendar.minute_at(self.settings.now), 0) if self.settings.now else 0.0

    @cached_property
    def plant_dues(self) -> Floats:
        """[lot]: when it is due, on the plant's clock."""
        dues = [lot.due for lot in self.lots]
        return self.calendar.readings(self.calendar.clock, dues, ending=True)

    @cached_property
    def dues(self) -> Floats:
        """[team, lot]: when the lot is due, on the team's clock."""
        return self._on_team_clocks([lot.due for lot in self.lots], ending=True)

    @cached_property
    def ready(self) -> Floats:
        """[team]: `now` on the team's clock."""
        now = self._on_team_clocks([self.settings.now or 0.0], ending=False)
        return np.maximum(now[:, 0], 0)

    @cached_property
    def releases(self) -> Floats:
        """[team, lot]: its earliest start on the team's clock. A lot that has started goes on."""
        given = [0.0 if lot.started_by else lot.release or 0.0 for lot in self.lots]
        return np.maximum(self._on_team_clocks(given, ending=False), self.ready[:, None])

    @cached_property
    def first_stretches(self) -> Floats:
        """[team]: the minutes already worked on the family of its started or else its last lot."""
        worked = np.array([team.stretch_minutes for team in self.teams], float)
        for number, team in self.started.items():
            whole = minutes_left(self.teams[team], replace(self.lots[number], units_done=0))
            worked[team] *= self.families[number] == self.last_families[team]
            worked[team] += whole - self.minutes[team, number]
        return worked

    @cached_property
    def timing(self) -> Timing:
        """Where a team cannot make a lot, the fastest team's time stands in.

        An imported plan that breaks that rule can then still be scored and drawn.
        """
        fastest = np.nan_to_num(self.minutes.min(axis=0), posinf=0)
        numbers, busy = setup_numbers(self.changeovers), set(self.started.values())
        # A started lot's changeover is done.
        first = ["" if at in busy else team.last_family for at, team in enumerate(self.teams)]
        return Timing(
            self.ready,
            np.where(np.isinf(self.minutes), fastest, self.minutes),
            self.releases,
            np.array([numbers.get(lot.family, NO_SETUP) for lot in self.lots], np.int64),
            np.array([numbers.get(family, NO_SETUP) for family in first], np.int64),
            *matrices(self.changeovers, self.team_index),
        )

    @cached_property
    def mean_changeover(self) -> float:
        """Between two lots drawn at random, on a team drawn at random."""
        timing = self.timing
        counts = np.bincount(timing.setups, minlength=timing.changeovers.shape[1])
        by_matrix = timing.changeovers @ counts @ counts / max(len(self.lots), 1) ** 2
        return float(by_matrix[timing.matrix_of].mean())

    def _on_team_clocks(self, whens: Sequence[When], *, ending: bool) -> Floats:
        clocks = [self.calendar.team_clock(team.code) for team in self.teams]
        readings = {each: self.calendar.readings(each, whens, ending=ending) for each in {*clocks}}
        return np.array([readings[clock] for clock in clocks])


def minutes_left(team: Team, lot: Lot) -> float:
    """Infinite if the team cannot make the lot."""
    done = lot.units_done if lot.started_by == team.code else 0
    if team.code in lot.minutes:
        given = lot.minutes[team.code]
        return math.inf if given is None else given * (1 - done / lot.units if lot.units else 1)
    curve = team.curves.get(lot.family)
    if curve is None or lot.units is None:
        return math.inf
    return curve.minutes(lot.units) - curve.minutes(done)
