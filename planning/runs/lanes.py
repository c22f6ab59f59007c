from enum import StrEnum


class Lane(StrEnum):
    """Each lane has a solver of its own, so that a repair never waits behind a long solve."""

    SOLVE = "solve"
    REPAIR = "repair"
