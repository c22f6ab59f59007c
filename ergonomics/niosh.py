"""The revised NIOSH lifting equation (publication 94-110), for one task and for several mixed."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum, StrEnum
from math import prod

import numpy as np

GOAL = 1.0
HIGH = 3.0  # above it, nearly everyone is thought to be at raised risk
_MOST_DEGREES = 135


@dataclass(frozen=True)
class Units:
    """The two systems have constants of their own, which are not exact conversions."""

    load_constant: float
    nearest: float
    farthest: float
    knuckle_height: float
    per_height: float
    highest: float  # also the longest travel
    travel_constant: float


METRIC = Units(23, 25, 63, 75, 0.003, 175, 4.5)  # kilograms and centimetres
US = Units(51, 10, 25, 30, 0.0075, 70, 1.8)  # pounds and inches


class Duration(IntEnum):
    SHORT = 1  # the most hours of lifting
    MODERATE = 2
    LONG = 8


class Coupling(StrEnum):
    GOOD = "good"
    FAIR = "fair"
    POOR = "poor"


_FREQUENCIES = (0.2, 0.5, *range(1, 16))
_FREQUENCY_MULTIPLIERS = {
    Duration.SHORT: (100, 97, 94, 91, 88, 84, 80, 75, 70, 60, 52, 45, 41, 37, 34, 31, 28),
    Duration.MODERATE: (95, 92, 88, 84, 79, 72, 60, 50, 42, 35, 30, 26, 23, 21, 0, 0, 0),
    Duration.LONG: (85, 81, 75, 65, 55, 45, 35, 27, 22, 18, 15, 13, 0, 0, 0, 0, 0),
}
# From below the knuckles the table is the same, but ends at these frequencies.
_FASTEST_FROM_LOW = {Duration.SHORT: 12, Duration.MODERATE: 10, Duration.LONG: 8}


@dataclass(frozen=True)
class Hands:
    reach: float  # from midway between the ankles
    height: float
    twist: float = 0  # degrees from straight ahead


@dataclass(frozen=True)
class Lift:
    load: float  # the mean
    origin: Hands
    destination: Hands
    per_minute: float
    coupling: Coupling = Coupling.GOOD
    is_placed_with_care: bool = False  # only then is the destination assessed too
    heaviest: float | None = None


@dataclass(frozen=True)
class Rating:
    """A lift, assessed at one of its ends. A multiplier of 0 puts it out of the method's range."""

    lift: Lift
    at_destination: bool
    load_constant: float
    multipliers: dict[str, float]

    @property
    def recommended_weight(self) -> float:
        return self.weight_without("")

    @property
    def index(self) -> float | None:
        """None when out of range."""
        return self.index_without("")

    @property
    def costliest(self) -> str | None:
        """The name of the lowest multiplier; None if all are 1."""
        name, lowest = min(self.multipliers.items(), key=lambda pair: pair[1])
        return name if lowest < 1 else None

    def weight_without(self, name: str) -> float:
        """The recommended weight if one multiplier were 1, and the others stayed."""
        return self.load_constant * prod(m for each, m in self.multipliers.items() if each != name)

    def index_without(self, name: str) -> float | None:
        weight = self.weight_without(name)
        return self.lift.load / weight if weight else None


def ratings(lift: Lift, duration: Duration, units: Units = METRIC) -> list[Rating]:
    """At the origin, and at the destination if that counts."""
    is_low = lift.origin.height < units.knuckle_height
    travel = abs(lift.destination.height - lift.origin.height)
    ends = [lift.origin, lift.destination][: 1 + lift.is_placed_with_care]
    return [
        Rating(
            lift,
            at_destination=bool(number),
            load_constant=units.load_constant,
            multipliers={
                "horizontal": horizontal_multiplier(hands.reach, units),
                "vertical": vertical_multiplier(hands.height, units),
                "distance": distance_multiplier(travel, units),
                "asymmetry": 1 - 0.0032 * hands.twist if hands.twist <= _MOST_DEGREES else 0.0,
                "frequency": frequency_multiplier(lift.per_minute, duration, is_low=is_low),
                "coupling": coupling_multiplier(lift.coupling, hands.height, units),
            },
        )
        for number, hands in enumerate(ends)
    ]


def rating(lift: Lift, duration: Duration, units: Units = METRIC) -> Rating:
    """At the worse of its ends."""
    return min(ratings(lift, duration, units), key=lambda end: end.weight_without("frequency"))


def composite_index(
    lifts: Sequence[Lift], duration: Duration, units: Units = METRIC
) -> float | None:
    """For lifts that are mixed within one period. None when out of range.

    The manual does not say whose height picks the frequency column, so the lowest so far does.
    """
    rated = [rating(lift, duration, units) for lift in lifts]
    if any(each.index is None for each in rated):
        return None
    rated.sort(key=lambda each: (each.index, each.lift.per_minute), reverse=True)
    index, per_minute, is_low, before = 0.0, 0.0, False, 0.0
    for each in rated:
        per_minute += each.lift.per_minute
        is_low |= each.lift.origin.height < units.knuckle_height
        multiplier = frequency_multiplier(per_minute, duration, is_low=is_low)
        if multiplier == 0:
            return None
        load = each.lift.heaviest or each.lift.load if before else each.lift.load
        index += load / each.weight_without("frequency") * (1 / multiplier - before)
        before = 1 / multiplier
    return index


def horizontal_multiplier(reach: float, units: Units) -> float:
    return units.nearest / max(reach, units.nearest) if reach <= units.farthest else 0.0


def vertical_multiplier(height: float, units: Units) -> float:
    away = abs(height - units.knuckle_height)
    return 1 - units.per_height * away if height <= units.highest else 0.0


def distance_multiplier(travel: float, units: Units) -> float:
    if travel <= units.nearest:
        return 1.0
    return 0.82 + units.travel_constant / travel if travel <= units.highest else 0.0


def frequency_multiplier(per_minute: float, duration: Duration, *, is_low: bool) -> float:
    rows = zip(_FREQUENCIES, _FREQUENCY_MULTIPLIERS[duration], strict=True)
    column = [0 if is_low and at > _FASTEST_FROM_LOW[duration] else value for at, value in rows]
    return float(np.interp(per_minute, _FREQUENCIES, column, right=0)) / 100


def coupling_multiplier(coupling: Coupling, height: float, units: Units) -> float:
    if coupling is Coupling.FAIR and height < units.knuckle_height:
        return 0.95
    return 0.9 if coupling is Coupling.POOR else 1.0
