"""What a planner provides so that the command line can solve and check its problems."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Generic, Protocol, TypeVar

from planning.sheets.table import Row, Table, Tables
from solver.budget import Budget
from solver.findings import Finding
from solver.results import Listener, Method, Metrics, Result

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

ProblemT = TypeVar("ProblemT")
PlanT = TypeVar("PlanT")


@dataclass(frozen=True)
class Figure:
    """A metric as people read it."""

    metric: str
    label: StrOrPromise
    decimals: int = 0
    help: StrOrPromise = ""
    headline: bool = False
    should_be_zero: bool = False


class Assessment(Protocol):
    @property
    def metrics(self) -> Metrics: ...

    @property
    def violations(self) -> Sequence[Finding]: ...

    @property
    def warnings(self) -> Sequence[Finding]: ...


class Planner(ABC, Generic[ProblemT, PlanT]):
    """Needs no database. Only `warm_up` and `solve` may load a solver library."""

    kind: str
    title: StrOrPromise
    baseline_name: StrOrPromise
    tables: Sequence[Table]
    plan_table: Table
    figures: Sequence[Figure]

    @abstractmethod
    def problem(self, tables: Tables) -> ProblemT:
        """Raises `BadInputError`, with every cause, if the tables cannot be planned."""

    @abstractmethod
    def codes(self, problem: ProblemT) -> Mapping[str, Sequence[str]]:
        """By table, the codes that a plan may name."""

    @abstractmethod
    def read_plan(self, problem: ProblemT, rows: Sequence[Row]) -> PlanT:
        """Raises `BadInputError` for rows that do not fit. Broken rules are left to `evaluate`."""

    @abstractmethod
    def plan_rows(self, problem: ProblemT, plan: PlanT) -> list[Row]: ...

    @abstractmethod
    def evaluate(self, problem: ProblemT, plan: PlanT) -> Assessment: ...

    @abstractmethod
    def measure(self, problem: ProblemT) -> Figure:
        """The main measure, to which a bound applies."""

    @abstractmethod
    def baseline(self, problem: ProblemT) -> PlanT:
        """What the plant would do without this planner."""

    @abstractmethod
    def warm_up(self) -> None:
        """Load and compile the solver, so that no time limit pays for it."""

    @abstractmethod
    def solve(
        self,
        problem: ProblemT,
        budget: Budget,
        *,
        method: Method,
        start: PlanT | None,
        stay_close: bool,
        listener: Listener[PlanT] | None,
    ) -> Result[PlanT]: ...
