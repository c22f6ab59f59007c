"""When a lot ends, for the evaluator, the dispatching rules and the kernels alike.

    end = max(release, end of the lot before + changeover) + the lot's own time

Times are working minutes on the team's own clock. A *setup* is what a team has been made ready for:
a family that the changeovers name, or else `NO_SETUP`, from and to which a change takes no time.
"""

from typing import Any, NamedTuple

import numpy as np

from solver.arrays import Floats, Ints

NO_SETUP = 0


class Timing(NamedTuple):
    """All that end times depend on, as arrays that a kernel can take."""

    ready: Floats  # [team]: from when it is free
    minutes: Floats  # [team, lot]: finite even where the team cannot make the lot
    releases: Floats  # [team, lot]: never before `ready`
    setups: Ints  # [lot]
    first_setups: Ints  # [team]: what it is set up for when it is ready
    changeovers: Floats  # [matrix, from setup, to setup]
    matrix_of: Ints  # [team]; those without changeovers of their own share one


def changeover(timing: Timing, team: int | Ints, setup: int | Ints, to_setup: int | Ints) -> Any:
    return timing.changeovers[timing.matrix_of[team], setup, to_setup]


def end_time(
    timing: Timing, team: int | Ints, lot: int | Ints, free_at: float | Floats, setup: int | Ints
) -> Any:
    """When `lot` ends, if `team` is free from `free_at` with that setup. Arrays are broadcast."""
    set_up_at = free_at + changeover(timing, team, setup, timing.setups[lot])
    return np.maximum(set_up_at, timing.releases[team, lot]) + timing.minutes[team, lot]


def before_each(values: Any, first: float) -> Any:
    """For each position of a queue, the value at the position before."""
    shifted = np.empty_like(values)
    shifted[:1], shifted[1:] = first, values[:-1]
    return shifted


def changeovers_of(timing: Timing, team: int, lots: Ints) -> Floats:
    """The minutes before each lot. `lots` is [position], or [position, queue] for several."""
    setups = timing.setups[lots]
    former = before_each(setups, timing.first_setups[team])
    return np.asarray(changeover(timing, team, former, setups))


def end_times(timing: Timing, team: int, lots: Ints) -> Floats:
    """The end of each lot in a queue, in the shape of `lots`.

    It is all the work up to the lot, shifted by as much as any release up to it demands.
    """
    minutes = timing.minutes[team, lots]
    work = (minutes + changeovers_of(timing, team, lots)).cumsum(axis=0)
    shifts = np.maximum(timing.releases[team, lots] - (work - minutes), timing.ready[team])
    return np.asarray(work + np.maximum.accumulate(shifts, axis=0))
