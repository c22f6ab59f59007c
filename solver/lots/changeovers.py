"""The minutes that a team needs between two families, and their matrices."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.lots.timing import NO_SETUP


class Changeover(NamedTuple):
    from_family: str
    to_family: str
    minutes: float
    team: str = ""  # for that team alone, in place of the one for all


def setup_numbers(changeovers: Sequence[Changeover]) -> dict[str, int]:
    """By each family that is named, its row and column in a matrix."""
    names = dict.fromkeys(name for each in changeovers for name in each[:2])
    return {name: number for number, name in enumerate(names, NO_SETUP + 1)}


def matrices(changeovers: Sequence[Changeover], teams: Mapping[str, int]) -> tuple[Floats, Ints]:
    """The `changeovers` and the `matrix_of` of a `Timing`. A missing pair takes no time."""
    setups = setup_numbers(changeovers)
    owners = dict.fromkeys(["", *(each.team for each in changeovers if each.team in teams)])
    numbers = {team: number for number, team in enumerate(owners)}
    found = np.zeros((len(numbers), len(setups) + 1, len(setups) + 1))
    for each in sorted(changeovers, key=lambda each: bool(each.team)):
        if each.team in numbers:
            matrix = numbers[each.team] if each.team else slice(None)
            found[matrix, setups[each.from_family], setups[each.to_family]] = each.minutes
    return found, np.array([numbers.get(team, 0) for team in teams], np.int64)
