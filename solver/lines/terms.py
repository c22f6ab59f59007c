"""What a line is made of: tasks, product variants, stations that exist, workers and settings."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from ergonomics import ocra
from solver.findings import Finding
from solver.lines.risk import Objective


@dataclass(frozen=True)
class Task:
    """With `variant_times`, its `time` is not used, and a variant that has none skips the task."""

    code: str
    name: str = ""
    time: float | None = None  # standard seconds
    predecessors: Sequence[str] = ()
    strain: ocra.Strain = field(default_factory=ocra.Strain)
    variant_times: Mapping[str, float] = field(default_factory=dict)
    needs: frozenset[str] = frozenset()  # equipment that its station must have
    together: frozenset[str] = frozenset()  # labels; tasks that share one share a station
    apart: frozenset[str] = frozenset()  # labels; tasks that share one never do

    def __str__(self) -> str:
        return f"{self.code} ({self.name})" if self.name else self.code

    def finding(self, rule: str, template: str, **values: object) -> Finding:
        """A finding that names this task, and points to its row."""
        return Finding(rule, template, {"task": str(self), **values}, [{"task": self.code}])


@dataclass(frozen=True)
class Variant:
    code: str
    share: float  # of the mix, in any unit that the others have too


@dataclass(frozen=True)
class FixedStation:
    """A station that exists, whether or not it has a task."""

    number: int
    name: str = ""
    equipment: frozenset[str] = frozenset()

    def lacks(self, needs: Iterable[str]) -> list[str]:
        held = folded(self.equipment)
        return sorted(each for each in needs if each.casefold() not in held)


@dataclass(frozen=True)
class Worker:
    """`times` holds seconds by task, or None for one they cannot do. Others take the standard.

    With variants, a time of their own is the mean over the mix, and scales every variant alike.
    """

    code: str
    name: str = ""
    times: Mapping[str, float | None] = field(default_factory=dict)

    def __str__(self) -> str:
        return self.name or self.code


@dataclass(frozen=True)
class Settings:
    cycle_time: float | None = None
    stations: int | None = None  # at most
    fewest_stations: int | None = None  # with `stations`, a range
    risk_objective: Objective = Objective.SMOOTH
    relax_pct: float = 0
    max_ocra: float | None = None
    base_frequency: float = ocra.USUAL_BASE_FREQUENCY
    variant_overrun_pct: float | None = None  # how far one variant's load may pass the cycle


def folded(labels: Iterable[str]) -> frozenset[str]:
    """Labels and equipment are the same whatever their case."""
    return frozenset(label.casefold() for label in labels)
