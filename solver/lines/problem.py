"""A line to balance: its tasks, who can work it, and what is given."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property

import numpy as np

from ergonomics import ocra
from solver.arrays import Ints
from solver.findings import InvalidProblemError
from solver.lines import validation
from solver.lines.precedence import Precedence
from solver.lines.risk import Objective

UNABLE = 2**50  # in place of a time; longer than any cycle
_MOST_DECIMALS = 6


class Goal(StrEnum):
    """What the first stage minimises. It follows from what is given."""

    STATIONS = "stations"
    CYCLE = "cycle_time"
    PRODUCT = "station_seconds"
    ANY_LINE = "any_line"


@dataclass(frozen=True)
class Task:
    code: str
    name: str = ""
    time: float | None = None  # standard seconds
    predecessors: Sequence[str] = ()
    strain: ocra.Strain = field(default_factory=ocra.Strain)

    def __str__(self) -> str:
        return f"{self.code} ({self.name})" if self.name else self.code


@dataclass(frozen=True)
class Worker:
    """`times` holds seconds by task, or None for one they cannot do. Others take the standard."""

    code: str
    name: str = ""
    times: Mapping[str, float | None] = field(default_factory=dict)

    def __str__(self) -> str:
        return self.name or self.code


@dataclass(frozen=True)
class Settings:
    cycle_time: float | None = None
    stations: int | None = None  # the most
    fewest_stations: int | None = None  # makes a range of it
    risk_objective: Objective = Objective.SMOOTH
    relax_pct: float = 0
    max_ocra: float | None = None
    base_frequency: float = ocra.USUAL_BASE_FREQUENCY


@dataclass(frozen=True, eq=False)
class Problem:
    """Without `workers`, all workers are alike.

    Solvers count time in ticks, the data's own unit, so that every sum is exact. Raises
    `InvalidProblemError` if no plan could be scored against it.
    """

    settings: Settings
    tasks: Sequence[Task]
    workers: Sequence[Worker] = ()
    name: str = ""

    def __post_init__(self) -> None:
        if faults := validation.faults(self):
            raise InvalidProblemError(faults)

    @cached_property
    def task_index(self) -> dict[str, int]:
        return {task.code: number for number, task in enumerate(self.tasks)}

    @cached_property
    def worker_index(self) -> dict[str, int]:
        return {worker.code: number for number, worker in enumerate(self.workers)}

    @cached_property
    def precedence(self) -> Precedence:
        index = self.task_index
        return Precedence([sorted({index[code] for code in t.predecessors}) for t in self.tasks])

    @cached_property
    def seconds(self) -> list[list[float | None]]:
        """[worker, task], with a single row where all are alike."""
        crew = self.workers or [Worker("")]
        return [[each.times.get(task.code, task.time) for task in self.tasks] for each in crew]

    @cached_property
    def ticks_per_second(self) -> int:
        times = np.array([time for row in self.seconds for time in row if time is not None])
        scales = (10**decimals for decimals in range(_MOST_DECIMALS))
        exact = (s for s in scales if np.allclose(times, np.round(times * s) / s, 0, 1e-9))
        return int(next(exact, 10**_MOST_DECIMALS))

    @cached_property
    def times(self) -> Ints:
        """[worker, task] in ticks, or `UNABLE`; with a single row where all are alike."""
        seconds = np.array(self.seconds, dtype=float)
        ticks = np.nan_to_num(np.round(seconds * self.ticks_per_second), nan=UNABLE)
        return np.asarray(ticks, np.int64)

    @cached_property
    def quickest(self) -> Ints:
        """[task]: the time of whoever does it fastest."""
        return np.asarray(self.times.min(axis=0))

    @cached_property
    def given_cycle(self) -> int | None:
        """The most ticks that fit into the given cycle time."""
        seconds = self.settings.cycle_time
        return None if seconds is None else math.floor(seconds * self.ticks_per_second + 1e-6)

    @cached_property
    def longest_cycle(self) -> int:
        """The given cycle, or one so long that it rules nothing out."""
        slowest = np.where(self.times == UNABLE, 0, self.times).max(axis=0)
        return max(min(self.given_cycle or UNABLE, int(slowest.sum())), 1)

    @property
    def most_stations(self) -> int:
        return min(filter(None, (self.settings.stations, len(self.workers), len(self.tasks))))

    @property
    def fewest_stations(self) -> int:
        return self.settings.fewest_stations or 1

    @property
    def goal(self) -> Goal:
        settings = self.settings
        if settings.fewest_stations is not None:
            return Goal.PRODUCT
        if settings.cycle_time is None:
            return Goal.CYCLE
        return Goal.STATIONS if settings.stations is None else Goal.ANY_LINE

    @cached_property
    def has_ocra(self) -> bool:
        return any(task.strain.actions or task.strain.actions_per_min for task in self.tasks)

    @property
    def risk_objective(self) -> Objective:
        return self.settings.risk_objective if self.has_ocra else Objective.NONE

    def cycle_seconds(self, longest_station: int) -> float:
        """The cycle time of a line whose longest station takes so many ticks."""
        return self.settings.cycle_time or max(longest_station, 1) / self.ticks_per_second

    def relaxed(self, shortest_cycle: int) -> int:
        """The longest that a station may take while risk is lowered."""
        if self.given_cycle is not None:
            return self.longest_cycle
        return math.floor(shortest_cycle * (1 + self.settings.relax_pct / 100) + 1e-6)
