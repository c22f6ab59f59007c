"""Score a line. Every figure that anyone sees comes from here."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from ergonomics import ocra
from solver.findings import Finding
from solver.lines import risk, rules
from solver.lines.plan import UNPLACED, Line
from solver.lines.problem import Problem
from solver.lines.station import Station as Station
from solver.lines.station import station_of, ticks_needed
from solver.lines.station import task_ticks as task_ticks


@dataclass(frozen=True)
class Evaluation:
    """A line's scores and broken rules. Each is worked out when it is first read."""

    problem: Problem
    plan: Line

    @cached_property
    def longest(self) -> int:
        """The ticks of the shortest cycle that all stations keep, with any limit on variants."""
        loads = (load for _number, load in self._loads)
        return max((ticks_needed(self.problem, *load) for load in loads), default=0)

    @property
    def cycle(self) -> float:
        """The cycle time in seconds: the given one, or else the shortest that it keeps."""
        return self.problem.cycle_seconds(self.longest)

    @cached_property
    def stations(self) -> list[Station]:
        """Those that have a task."""
        problem, cycle = self.problem, self.cycle
        return [station_of(problem, number, *load, cycle) for number, load in self._loads]

    def station(self, number: int) -> Station:
        """Any station, even an empty one."""
        load = self.plan.workers[number], self.plan.loads[number]
        return station_of(self.problem, number, *load, self.cycle)

    @property
    def unevenness(self) -> float:
        """A sum of squares, which is least when all stations take as long for every variant."""
        if not self.problem.variants:
            return sum(station.ticks**2 for station in self.stations)
        return round(sum(each**2 for s in self.stations for each in s.variant_seconds), 6)

    @cached_property
    def metrics(self) -> dict[str, float]:
        count = len(self.stations)
        capacity = round(count * self.cycle, 9)
        metrics = {
            "stations": count,
            "cycle_time": self.cycle,
            "station_seconds": capacity,
            "efficiency": sum(each.seconds for each in self.stations) / capacity if count else 0.0,
            "uncovered": self.plan.stations.count(UNPLACED),
        }
        if self.problem.variants:
            longest = (max(each.variant_seconds) for each in self.stations)
            metrics["max_variant_time"] = max(longest, default=0.0)
        return metrics | (_risk_metrics(self._indices) if self.problem.has_ocra else {})

    @cached_property
    def violations(self) -> list[Finding]:
        return [*self.plan.clashes, *rules.violations(self._checked)]

    @cached_property
    def warnings(self) -> list[Finding]:
        return rules.warnings(self._checked)

    @property
    def is_legal(self) -> bool:
        """Whether it holds every task and breaks no rule."""
        return UNPLACED not in self.plan.stations and not self.violations

    def risk(self, objective: risk.Objective) -> tuple[float, float]:
        """The objective's cost, and its tie-break."""
        return risk.line_cost(objective, self._indices)

    def finding(self, rule: str, template: str, tasks: Sequence[int], **values: object) -> Finding:
        """A finding that points to the plan table's rows for these tasks."""
        return self._checked.finding(rule, template, tasks, **values)

    @property
    def _checked(self) -> rules.ScoredLine:
        return rules.ScoredLine(self.problem, self.plan, self.stations, self.cycle)

    @property
    def _indices(self) -> list[float]:
        return [station.ocra for station in self.stations]

    @cached_property
    def _loads(self) -> list[tuple[int, tuple[int, tuple[int, ...]]]]:
        """The number, worker and tasks of each station that has a task."""
        loads = enumerate(zip(self.plan.workers, self.plan.loads, strict=True))
        return [(number, load) for number, load in loads if load[1]]


def evaluate(problem: Problem, plan: Line) -> Evaluation:
    return Evaluation(problem, plan)


def _risk_metrics(indices: Sequence[float]) -> dict[str, float]:
    count, zones = max(len(indices), 1), Counter(map(ocra.zone, indices))
    excess = sum(risk.station_cost(risk.Objective.SMOOTH, index) for index in indices)
    return {
        "max_ocra": max(indices, default=0.0),
        "mean_ocra": sum(indices) / count,
        "smoothness": math.sqrt(excess / count),
        "red": zones[ocra.Zone.RED],
        "yellow": zones[ocra.Zone.YELLOW],
    }
