"""A line to balance: its tasks, who can work it, and what is given."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np

from ergonomics import ocra
from solver.arrays import Bools, Floats, Ints
from solver.findings import Finding, InvalidProblemError, gettext_noop, listed, repeated_codes
from solver.lines import zoning
from solver.lines.mix import Mix, as_a_fraction, variant_faults
from solver.lines.precedence import Precedence, loops
from solver.lines.risk import Objective
from solver.lines.terms import FixedStation, Variant
from solver.lines.terms import Settings as Settings
from solver.lines.terms import Task as Task
from solver.lines.terms import Worker as Worker
from solver.lines.ticks import ticks_per_second

MAX_TASKS = 2000
MAX_WORKERS = 500
MAX_FIXED_STATIONS = 500
MAX_VARIANT_TIMES = 10_000_000  # workers × tasks × variants
MAX_SECONDS = 1_000_000
UNABLE = 2**50  # in place of a time; longer than any cycle


class Goal(StrEnum):
    """What the first stage minimises. It follows from what is given."""

    STATIONS = "stations"
    CYCLE = "cycle_time"
    PRODUCT = "station_seconds"
    ANY_LINE = "any_line"


@dataclass(frozen=True, eq=False)
class Problem:
    """Without `workers`, all workers are alike. Without `fixed_stations`, a line has any it needs.

    Solvers count time in ticks, the data's own unit, so that every sum is exact. Raises
    `InvalidProblemError` if no plan could be scored against it.
    """

    settings: Settings
    tasks: Sequence[Task]
    workers: Sequence[Worker] = ()
    name: str = ""
    variants: Sequence[Variant] = ()
    fixed_stations: Sequence[FixedStation] = ()  # in their order along the line

    def __post_init__(self) -> None:
        if findings := faults(self):
            raise InvalidProblemError(findings)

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
    def mix(self) -> Mix:
        return Mix.of(self.variants)

    @cached_property
    def standard_times(self) -> list[float | None]:
        """[task]: its seconds, as a mean over the mix."""
        return list(map(self.mix.time_of, self.tasks))

    @cached_property
    def strains(self) -> list[ocra.Strain]:
        """[task]: what it asks of the arms, as a mean over the mix."""
        return list(map(self.mix.strain_of, self.tasks))

    @cached_property
    def own_strains(self) -> dict[tuple[int, int], ocra.Strain]:
        """By worker and task, where the strain depends on who does it. A merged task's does."""
        return {}

    def strain_of(self, worker: int, task: int) -> ocra.Strain:
        return self.own_strains.get((worker, task)) or self.strains[task]

    @cached_property
    def seconds(self) -> list[list[float | None]]:
        """[worker, task]: the time, or None if unable. Workers who are alike share one row."""
        crew, standard = self.workers or [Worker("")], self.standard_times
        codes = [task.code for task in self.tasks]
        seconds = [list(map(each.times.get, codes, standard)) for each in crew]
        for task in (at for at, each in enumerate(self.tasks) if self.mix.skips(each)):
            for row in seconds:
                row[task] = row[task] and 0.0
        return seconds

    @cached_property
    def variant_seconds(self) -> Floats:
        """[worker, task, variant of the mix]: the time, or 0 if unable."""
        factors = np.array(list(map(self.mix.factors_of, self.tasks)))
        return np.asarray(np.nan_to_num(np.array(self.seconds, dtype=float))[:, :, None] * factors)

    def variant_limit(self, cycle: float) -> float:
        """The most seconds that one variant may take at a station."""
        overrun = self.settings.variant_overrun_pct
        return math.inf if overrun is None else round(cycle * (1 + overrun / 100), 9)

    @cached_property
    def _limited_seconds(self) -> Floats:
        """`limited_ticks` in seconds."""
        if not (self.variants and self.settings.variant_overrun_pct is not None):
            return np.zeros((len(self.seconds), len(self.tasks), 0))
        factors = np.array(list(map(self.mix.factors_of, self.tasks)))
        can_bind = factors.max(axis=0) > self.variant_limit(1) + 1e-9
        return np.asarray(self.variant_seconds[:, :, can_bind] / self.variant_limit(1))

    @cached_property
    def limited_ticks(self) -> Ints:
        """[worker, task, variant whose limit can bind]: its time over 1 + the overrun allowed.

        So a variant keeps its limit at a station just when its sum here keeps the cycle.
        """
        ticks = np.round(self._limited_seconds * self.ticks_per_second).astype(np.int64)
        return np.where(self.times[:, :, None] == UNABLE, UNABLE, ticks)

    @cached_property
    def ticks_per_second(self) -> int:
        times = np.array([time for row in self.seconds for time in row if time is not None])
        limited = self._limited_seconds
        overrun = as_a_fraction(self.variant_limit(1)).numerator if limited.size else 1
        return ticks_per_second(times, limited, (self.mix.denominator, overrun))

    @cached_property
    def times(self) -> Ints:
        """`seconds` in ticks, with `UNABLE` for None."""
        seconds = np.array(self.seconds, dtype=float)
        ticks = np.nan_to_num(np.round(seconds * self.ticks_per_second), nan=UNABLE)
        return np.asarray(ticks, np.int64)

    @cached_property
    def time_lists(self) -> list[list[int]]:
        """`times` as lists, which plain Python reads several times faster."""
        return list(self.times.tolist())

    @cached_property
    def quickest(self) -> Ints:
        """[task]: the ticks of whoever does it fastest."""
        return np.asarray(self.times.min(axis=0))

    @cached_property
    def shortest_alone(self) -> Ints:
        """[task]: the shortest cycle in ticks that it fits, with a station to itself."""
        return np.asarray(np.maximum(self.times, self.limited_ticks.max(2, initial=0)).min(axis=0))

    @cached_property
    def together(self) -> list[list[int]]:
        """The tasks of each `together` label."""
        return zoning.by_label(task.together for task in self.tasks)

    @cached_property
    def groups(self) -> list[tuple[int, ...]]:
        """[task]: all that must be at its station, itself among them."""
        return zoning.groups_of(self.precedence, self.together)

    @cached_property
    def apart(self) -> list[list[int]]:
        """The tasks of each `apart` label."""
        return zoning.by_label(task.apart for task in self.tasks)

    @cached_property
    def rivals(self) -> list[list[int]]:
        """[task]: those that may not be at its station."""
        return zoning.rivals_of(len(self.tasks), self.apart)

    @cached_property
    def equipped(self) -> Bools:
        """[position of a fixed station, task]: whether it has all that the task needs."""
        return zoning.equipped(self.fixed_stations, [task.needs for task in self.tasks])

    @cached_property
    def has_side_rules(self) -> bool:
        """Whether a load can be illegal for its variants, its equipment or its labels."""
        has_needs = any(task.needs for task in self.tasks)
        return bool(has_needs or self.together or self.apart or self.limited_ticks.size)

    @cached_property
    def parts(self) -> Sequence[tuple[int, ...]]:
        """[task]: the tasks that it stands for, which are several only in a merged problem."""
        return [(task,) for task in range(len(self.tasks))]

    @cached_property
    def merged_into(self) -> list[int]:
        """The reverse of `parts`."""
        task_of = {part: task for task, parts in enumerate(self.parts) for part in parts}
        return [task_of[part] for part in range(len(task_of))]

    def station_number(self, position: int) -> int:
        return self.fixed_stations[position].number if self.fixed_stations else position + 1

    def station_label(self, position: int) -> str | int:
        """Its name, or else its number."""
        name = self.fixed_stations[position].name if self.fixed_stations else ""
        return name or self.station_number(position)

    @cached_property
    def given_cycle(self) -> int | None:
        """The most ticks that fit into the given cycle time."""
        seconds = self.settings.cycle_time
        return None if seconds is None else math.floor(seconds * self.ticks_per_second + 1e-6)

    @cached_property
    def longest_cycle(self) -> int:
        """The given cycle, or one so long that it rules nothing out."""
        longest = np.maximum(self.times, self.limited_ticks.max(axis=2, initial=0))
        slowest = np.where(longest == UNABLE, 0, longest).max(axis=0)
        return max(min(self.given_cycle or UNABLE, int(slowest.sum())), 1)

    @property
    def most_stations(self) -> int:
        """That have a task."""
        counts = len(self.fixed_stations), len(self.workers), len(self.tasks)
        return min(filter(None, (self.settings.stations, *counts)))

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
        return any(strain.actions or strain.actions_per_min for strain in self.strains)

    @property
    def risk_objective(self) -> Objective:
        return self.settings.risk_objective if self.has_ocra else Objective.NONE

    def cycle_seconds(self, longest_station: int) -> float:
        """The cycle time of a line whose longest station takes so many ticks."""
        return self.settings.cycle_time or max(longest_station, 1) / self.ticks_per_second

    def relaxed(self, shortest_cycle: int) -> int:
        """The most ticks that a station may take in the second stage."""
        if self.given_cycle is not None:
            return self.longest_cycle
        return math.floor(shortest_cycle * (1 + self.settings.relax_pct / 100) + 1e-6)


def faults(problem: Problem) -> list[Finding]:
    """Why no plan could be scored against a problem. A finding's rows name the task at fault."""
    if not 0 < len(problem.tasks) <= MAX_TASKS or len(problem.workers) > MAX_WORKERS:
        template = gettext_noop("A line has 1 to %(tasks)s tasks, and at most %(workers)s workers.")
        return [Finding("size", template, {"tasks": MAX_TASKS, "workers": MAX_WORKERS})]
    if len(problem.workers) * len(problem.tasks) * len(problem.variants) > MAX_VARIANT_TIMES:
        template = gettext_noop("Workers × tasks × variants may be at most %(most)s.")
        return [Finding("size", template, {"most": f"{MAX_VARIANT_TIMES:,}"})]
    return [
        *repeated_codes(problem.tasks, problem.workers, problem.variants),
        *precedence_faults(problem.tasks),
        *variant_faults(problem.tasks, problem.variants),
        *_station_faults(problem.fixed_stations),
        *_missing_times(problem),
        *_settings_out_of_range(problem),
    ]


def precedence_faults(tasks: Sequence[Task]) -> list[Finding]:
    """Predecessors that are not among the tasks, and loops."""
    index = {task.code: number for number, task in enumerate(tasks)}
    return [*_unknown_predecessors(tasks, index), *_loops(tasks, index)]


def _unknown_predecessors(tasks: Sequence[Task], index: Mapping[str, int]) -> Iterator[Finding]:
    template = gettext_noop("Task %(task)s comes after “%(code)s”, which is not among the tasks.")
    for task in tasks:
        for code in (code for code in task.predecessors if code not in index):
            yield task.finding("predecessors", template, code=code)


def _loops(tasks: Sequence[Task], index: Mapping[str, int]) -> Iterator[Finding]:
    template = gettext_noop("These tasks wait for each other in a loop: %(loop)s.")
    for loop in loops([[index[c] for c in task.predecessors if c in index] for task in tasks]):
        start = loop.index(min(loop))
        around = [tasks[task] for task in (*loop[start:], *loop[: start + 1])]
        yield around[0].finding("predecessors", template, loop=" → ".join(t.code for t in around))


def _station_faults(stations: Sequence[FixedStation]) -> Iterator[Finding]:
    numbers = [station.number for station in stations]
    if numbers != sorted(set(numbers)) or len(numbers) > MAX_FIXED_STATIONS:
        template = gettext_noop("A line has up to %(most)s fixed stations, with rising numbers.")
        yield Finding("stations", template, {"most": MAX_FIXED_STATIONS})


def _missing_times(problem: Problem) -> Iterator[Finding]:
    for task in (task for task in problem.tasks if not task.variant_times):
        lacking = [worker for worker in problem.workers if task.code not in worker.times]
        if task.time is None and not problem.workers:
            yield task.finding("time", gettext_noop("Task %(task)s has no time."))
        elif task.time is None and lacking:
            template = gettext_noop("Task %(task)s has no standard time, and none for %(who)s.")
            yield task.finding("time", template, who=listed(lacking))
    rows = (*problem.seconds, *(task.variant_times.values() for task in problem.tasks))
    if any(not 0 <= time <= MAX_SECONDS for row in rows for time in row if time):
        template = gettext_noop("Task times run from 0 to %(most)s seconds.")
        yield Finding("time", template, {"most": MAX_SECONDS})


def _settings_out_of_range(problem: Problem) -> Iterator[Finding]:
    settings = problem.settings
    given = settings.cycle_time, settings.stations, settings.max_ocra, settings.base_frequency
    lowest_pct = min(settings.relax_pct, settings.variant_overrun_pct or 0)
    if any(value is not None and value <= 0 for value in given) or lowest_pct < 0:
        yield Finding("settings", gettext_noop("A setting is zero or less."))
