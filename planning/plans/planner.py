"""What a planner provides so that the command line can solve and check its problems."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from threading import Event
from typing import TYPE_CHECKING, Any, Generic, Protocol, TypeVar, cast

from django.template.defaultfilters import floatformat
from django.utils.translation import gettext as _

from planning.sheets.remarks import Remark
from planning.sheets.sheet import Sheet
from planning.sheets.table import Row, Table, Tables
from solver.budget import Budget, repeatedly
from solver.findings import Finding
from solver.results import Listener, Method, Metrics, Result

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

_BASELINE_GRACE_SECONDS = 1

ProblemT = TypeVar("ProblemT")
PlanT = TypeVar("PlanT")


@dataclass(frozen=True)
class Figure:
    """A metric as people read it."""

    metric: str
    label: StrOrPromise
    decimals: int = 0  # below zero: that many, unless the value is whole
    help: StrOrPromise = ""
    unit: str = ""  # follows the number; with "%" the metric is a share
    headline: bool = False
    in_trade_off: bool = False
    higher_is_better: bool = False
    alarming_above: float | None = None
    shown_with: str = ""  # a metric; where that is 0, this one says nothing and is no headline

    def text(self, value: float | None) -> str:
        if value is None:
            return ""
        return (
            floatformat(value * (100 if self.unit == "%" else 1), f"{self.decimals}g") + self.unit
        )


class Assessment(Protocol):
    @property
    def metrics(self) -> Metrics: ...

    @property
    def violations(self) -> Sequence[Finding]: ...

    @property
    def warnings(self) -> Sequence[Finding]: ...


class Planner(ABC, Generic[ProblemT, PlanT]):
    """Needs no database. Only `warm_up` and the ways of solving may load a solver library."""

    kind: str
    title: StrOrPromise
    baseline_name: StrOrPromise
    tables: Sequence[Table]
    plan_table: Table
    figures: Sequence[Figure]
    solver: str  # a module with `warm_up` and `solve`, which is imported only when it is needed
    mender = ""  # a module with `repair`, for a planner that mends an absence in its own way
    has_trade_off = False
    reads_grids = False
    # The tables whose codes may be gone since a plan to start from was made.
    outlived_by_a_start: Sequence[str] = ()

    @property
    def all_tables(self) -> list[Table]:
        return [*self.tables, self.plan_table]

    @property
    def settings_table(self) -> Table:
        return next(table for table in self.tables if table.upright)

    def research_file(self, name: str, data: bytes) -> list[Sheet]:
        """The tables that a file in one of the field's own formats amounts to; else nothing."""
        return []

    def plan_in_a_grid(self, sheet: Sheet) -> list[Row]:
        """The rows of a plan that is laid out as people keep it; else nothing."""
        return []

    def present_plan(self, tables: Tables) -> list[Row]:
        """The rows of today's plan, where the data itself holds it. Raises `BadInputError`."""
        return []

    def leaves_gaps(self, metrics: Metrics) -> bool:
        """Whether a plan with these metrics is incomplete."""
        return bool(metrics.get("uncovered"))

    def notices(self, tables: Tables) -> list[Remark]:
        """What is worth knowing about how the tables are understood."""
        return []

    def obstacles(self, problem: ProblemT, tables: Tables) -> list[Remark]:
        """Why the problem cannot be solved, though a plan can be scored against it."""
        return []

    def why_no_trade_off(self, problem: ProblemT) -> str | None:
        return _("This planner has no trade-off.")

    def trade_off(
        self,
        problem: ProblemT,
        budget: Budget,
        *,
        start: PlanT | None,
        listener: Listener[PlanT] | None,
    ) -> Result[PlanT]:
        """Plans that give up more and more of the main measure, as the result's alternatives."""
        solver = import_module(self.solver)
        return cast(
            Result[PlanT], solver.trade_off(problem, budget, start=start, listener=listener)
        )

    @abstractmethod
    def problem(self, tables: Tables) -> ProblemT:
        """Raises `BadInputError`, with every cause, if the tables cannot be planned."""

    @abstractmethod
    def codes(self, problem: ProblemT) -> Mapping[str, Sequence[str]]:
        """By table, the codes that a plan may name."""

    @abstractmethod
    def read_plan(self, problem: ProblemT, rows: Sequence[Row]) -> PlanT:
        """Raises `BadInputError` for rows that do not fit. Broken rules are left to `evaluate`."""

    def plan_rows(self, problem: ProblemT, plan: PlanT) -> list[Row]:
        return list(cast(Any, plan).rows(problem))

    @abstractmethod
    def evaluate(self, problem: ProblemT, plan: PlanT) -> Assessment: ...

    @abstractmethod
    def measure(self, problem: ProblemT) -> Figure:
        """The main measure, to which a bound applies."""

    @abstractmethod
    def baseline(self, problem: ProblemT, budget: Budget | None = None) -> PlanT | None:
        """What the plant would do without this planner, if there is such a plan.

        A stop of the budget may cut it short, and what it then gives is not the baseline.
        """

    def baseline_unless_stopped(self, problem: ProblemT, stop: Event) -> PlanT | None:
        """The baseline beside a solve. If that is stopped, a slow one is given up."""
        own = Budget(math.inf)

        def pass_the_stop_on() -> None:
            if stop.is_set() and own.elapsed > _BASELINE_GRACE_SECONDS:
                own.stop.set()

        with repeatedly(pass_the_stop_on):
            plan = self.baseline(problem, own)
        return None if own.stop.is_set() else plan

    def warm_up(self) -> None:
        """Load and compile the solver, so that no time limit pays for it."""
        import_module(self.solver).warm_up()

    def solve(
        self,
        problem: ProblemT,
        budget: Budget,
        *,
        method: Method = Method.BEST,
        start: PlanT | None = None,
        stay_close: bool = False,
        listener: Listener[PlanT] | None = None,
    ) -> Result[PlanT]:
        options = {"method": method, "start": start, "stay_close": stay_close, "listener": listener}
        return cast(Result[PlanT], import_module(self.solver).solve(problem, budget, **options))

    def mend(
        self, problem: ProblemT, former: PlanT, budget: Budget, listener: Listener[PlanT] | None
    ) -> Result[PlanT]:
        """Repair a published plan after an absence, and do no more than that."""
        if self.mender:
            repair = import_module(self.mender).repair
            return cast(Result[PlanT], repair(problem, former, budget, listener))
        return self.solve(
            problem, budget, method=Method.BEST, start=former, stay_close=True, listener=listener
        )

    def baseline_metrics(self, problem: ProblemT, baseline: PlanT | None) -> Metrics:
        return {} if baseline is None else self.evaluate(problem, baseline).metrics
