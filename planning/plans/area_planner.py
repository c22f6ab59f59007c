"""What a planner provides so that the shared pages, runs and API can keep its plans."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, Protocol, TypeVar, cast

from django import forms
from django.db.models import Model
from django.http import HttpResponse, QueryDict
from django.utils.module_loading import import_string
from django.utils.translation import gettext as _

from planning.accounts.access import Request
from planning.accounts.models import User
from planning.accounts.rights import Right
from planning.changes.models import Change
from planning.planner_list import PARTS
from planning.plans.daily import Daily
from planning.plans.models import Snapshot
from planning.plans.planner import Planner, PlanT, ProblemT
from planning.plans.stored import StoredPlan
from planning.plant.models import Area
from planning.registers.register import Register
from planning.sheets.reading import Reading
from planning.sheets.remarks import Remark, in_words
from planning.sheets.sheet import Sheet
from planning.sheets.table import Column, Row, Tables, remark_on
from planning.web.charts import Chart
from solver.results import Metrics

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


ProblemT_contra = TypeVar("ProblemT_contra", contravariant=True)
Content = dict[str, Any]
# "settings" replaces some of the area's settings, and "now" is where the past ends. Any other entry
# is the planner's own.
Overrides = dict[str, Any]
Context = dict[str, Any]


@dataclass(frozen=True)
class Edited(Generic[PlanT]):
    plan: PlanT
    description: str
    before: Mapping[str, str]  # for the log
    after: Mapping[str, str]
    objection: str = ""  # a rule that it breaks, though it is kept


@dataclass(frozen=True)
class Tab:
    """One way of looking at a plan. An editor's template is swapped in again after each edit."""

    slug: str
    label: StrOrPromise
    template: str
    context: Callable[[Request, Any], Context]  # is given the `OpenPlan`
    right: Right = Right.SEE_DRAFTS
    is_editor: bool = False
    is_in_use: Callable[[Any], bool] = lambda opened: True  # or else it is not offered


@dataclass(frozen=True)
class AreaPage:
    """A planner's page about an area's data. Its view is given the area's `code`.

    One that has a register's slug takes the place of that register's list.
    """

    slug: str
    label: StrOrPromise
    view: Callable[..., HttpResponse]
    right: Right
    is_in_use: Callable[[Area], bool] = lambda area: False  # or else menus fold it away


@dataclass(frozen=True)
class Download:
    """One more export of a plan, as a sheet of its own."""

    slug: str
    label: StrOrPromise
    sheet: Callable[[StoredPlan[Any, Any]], Sheet]
    right: Right


@dataclass(frozen=True)
class Advice:
    """A sentence at the top of a plan on what to do next, with a link to where it can be done."""

    name: str
    text: str
    link: str
    address: str
    is_grave: bool = False
    alternatives: Sequence[str] = ()


@dataclass(frozen=True)
class Step:
    """Something that a person may well want to do next, with the button that does it."""

    text: str
    button: str
    address: str
    needs_a_post: bool = True


@dataclass(frozen=True)
class Scenario:
    name: str
    overrides: Overrides
    stay_close: bool = False  # to the plan, with its pins; otherwise it is solved afresh


class ScenarioForm(forms.Form):
    def scenarios(self) -> list[Scenario]:
        """The what-ifs that were asked for."""
        raise NotImplementedError

    def clean(self) -> None:
        if not self.errors and not self.scenarios():
            raise forms.ValidationError(_("Choose at least one scenario."))


class Pages(ABC, Generic[ProblemT, PlanT]):
    """A planner's own parts of the plan page."""

    tabs: Sequence[Tab]
    legend: str  # a template
    script: str  # a static file that starts the editor
    area_pages: Sequence[AreaPage] = ()
    downloads: Sequence[Download] = ()
    advised_rules: Collection[str] = ()  # whose findings `advice` shows, and no list repeats

    def advice(self, opened: StoredPlan[ProblemT, PlanT]) -> list[Advice]:
        return []

    @abstractmethod
    def panel(self, request: Request, opened: StoredPlan[ProblemT, PlanT], asked: QueryDict) -> str:
        """The side panel for what is selected, as HTML."""

    @abstractmethod
    def edit(self, opened: StoredPlan[ProblemT, PlanT], asked: QueryDict) -> Edited[PlanT]:
        """Raises `RefusedEditError` for an edit that would break a hard rule."""

    @abstractmethod
    def printout(self, request: Request, opened: StoredPlan[ProblemT, PlanT]) -> HttpResponse: ...

    @abstractmethod
    def readable_sheets(self, opened: StoredPlan[ProblemT, PlanT]) -> list[Sheet]:
        """Sheets for people, to go with the plan table in a workbook. Anyone may see them."""

    @abstractmethod
    def differences(
        self, request: Request, old: StoredPlan[ProblemT, PlanT], new: StoredPlan[ProblemT, PlanT]
    ) -> str:
        """`new` with whatever differs from `old` marked, as HTML."""

    @abstractmethod
    def preview(self, problem: ProblemT, plan: PlanT, baseline: PlanT | None) -> Chart:
        """A picture of the best plan so far."""

    @abstractmethod
    def scenario_form(
        self, opened: StoredPlan[ProblemT, PlanT], data: QueryDict | None
    ) -> ScenarioForm: ...

    def trade_off_chart(
        self, problem: ProblemT, points: Sequence[Metrics], own: Metrics | None
    ) -> Chart:
        """For a planner that has a trade-off. `own` is a plan to mark among the points."""
        raise NotImplementedError


class Storage(Protocol[ProblemT_contra, PlanT]):
    """A planner's `content` module: its plan as JSON."""

    def pack(self, problem: ProblemT_contra, plan: PlanT) -> Content: ...

    def unpack(self, problem: ProblemT_contra, content: Content) -> PlanT: ...

    def carry(
        self, former: ProblemT_contra, content: Content, problem: ProblemT_contra
    ) -> PlanT | None:
        """The plan fitted to other inputs; None if it has no bearing on them."""

    def recoded(self, content: Content, codes: Mapping[str, str]) -> Content:
        """Some or all of a plan's entries, with each worker's code that is in `codes` replaced."""


class AreaPlanner(Planner[ProblemT, PlanT]):
    registers: Sequence[Register]  # each refers only to those before it
    storage: Storage[ProblemT, PlanT]
    daily: Daily[ProblemT, PlanT]
    advice: StrOrPromise = ""  # for someone who has no plan yet
    signs_of_use: Sequence[Register]  # an area with rows in any of them uses the planner
    needs_one_of: Sequence[Register] = ()  # besides its required tables
    # Settings that whoever solves may choose. A plan keeps its period when the area's moves on.
    period_settings: Sequence[str] = ()
    other_choices: Sequence[str] = ()
    # Rules that are the plant's own policy. A plan that breaks them can be published with a reason.
    waivable_rules: Sequence[str] = ()
    published_rows: Sequence[type[Model]]  # what `put_in_force` writes, each with its `plan`
    follows = ""  # the kind of plan that this one may take its attendance from
    present_plan_column = "", ""  # the table and the column from which `present_plan` reads

    @cached_property
    def pages(self) -> Pages[ProblemT, PlanT]:
        return cast(Pages[ProblemT, PlanT], import_string(PARTS[self.kind].pages)())

    @property
    def has_periods(self) -> bool:
        return "start_date" in self.period_settings

    def choices(self) -> list[Column]:
        names = (*self.period_settings, *self.other_choices)
        return [self.settings_table.column(name) for name in names]

    def progress(self, area: Area) -> list[tuple[Register, int]]:
        """The registers that a plan needs, with the number of rows in each."""
        needed = {table.name for table in self.tables if table.required and not table.upright}
        return [(r, r.stored(area).count()) for r in self.registers if r.table.name in needed]

    def cautions(self, tables: Tables) -> list[str]:
        """Why a first plan from these inputs would say less than it seems to."""
        return []

    def stored_tables(self, area: Area, overrides: Overrides) -> Tables:
        """Every register's rows without their ids, with the chosen settings laid over."""
        tables = {register.table.name: register.rows(area) for register in self.registers}
        for row in (row for rows in tables.values() for row in rows):
            del row["id"]
        tables = self.joined(tables)
        tables["settings"][0] |= overrides.get("settings", {})
        tables["settings"][0] |= {"now": overrides["now"]} if "now" in overrides else {}
        return tables

    def carried_over(self, area: Area, tables: Tables) -> Tables:
        """More tables, of what other published plans bring along. They make no plan stale."""
        return {}

    def overrides_for_a_period(self, area: Area, first: date, last: date) -> Overrides:
        """What a plan for the next period needs beside its dates."""
        return {}

    def first_step(self, user: User, area: Area) -> Step | None:
        """A better way to an area's first plan than a bare solve, if there is one."""
        return None

    def unused_figures(self, problem: ProblemT) -> Collection[str]:
        """The metrics that the plant's data leaves with nothing to say."""
        return ()

    def is_behind(self, area: Area) -> bool:
        """Whether the plan that this one follows is published for its next period."""
        return False

    def joined(self, stored: Tables) -> Tables:
        """The planner's tables, where several registers share the columns of one."""
        return stored

    def split(self, tables: Tables) -> Tables:
        """The reverse of `joined`, for whichever tables and columns are there."""
        return tables

    def stored_baseline(self, snapshot: Snapshot, problem: ProblemT) -> PlanT | None:
        """For a planner whose baseline is a plan that the area has, and not one to work out."""
        return None

    def make_room(self, actor: User, area: Area, reading: Reading) -> list[Change]:
        """Before an upload is stored, delete what it replaces. Returns unsaved log entries."""
        return []

    def missing_from(self, area: Area, reading: Reading) -> list[str]:
        """The codes of the open orders that an upload of orders does not hold."""
        return []

    def finish_missing(self, area: Area, reading: Reading, moment: datetime) -> None:
        """Add to the upload whatever marks those orders as finished by that moment."""

    def erase_health_data(self, tables: Tables, worker: str) -> None:
        """From a snapshot's tables, leaving stand-ins with which its plans still open."""

    def subject(self, tables: Tables) -> str:
        """What a plan is called where it has no period."""
        return ""

    def period(self, tables: Tables) -> tuple[date, date] | None:
        """The first and last day; None for a plan that holds until another replaces it."""
        return None

    def unstorable(self, problem: ProblemT, plan: PlanT, rows: Sequence[Row]) -> list[Remark]:
        """The rows of an imported plan that a draft could not hold."""
        return [remark_on(each.rows[0], "", in_words(each)) for each in cast(Any, plan).clashes]

    def pack(self, problem: ProblemT, plan: PlanT) -> Content:
        return self.storage.pack(problem, plan)

    def unpack(self, problem: ProblemT, stored: Content) -> PlanT:
        return self.storage.unpack(problem, stored)

    def carry(self, opened: StoredPlan[ProblemT, PlanT], problem: ProblemT) -> PlanT | None:
        return self.storage.carry(opened.problem, opened.record.content, problem)

    def what_ifs(self, overrides: Overrides) -> list[str]:
        """How a plan's inputs depart from the plant's data, in a few words each."""
        chosen = overrides.get("settings", {}).items()
        return [self.settings_table.column(name).stating(value) for name, value in chosen]

    def why_not_publishable(self, opened: StoredPlan[ProblemT, PlanT]) -> str | None:
        return None

    @abstractmethod
    def inputs(self, area: Area, overrides: Overrides) -> Tables:
        """All of the area's data that bears on a plan, and nothing else."""

    @abstractmethod
    def put_in_force(self, opened: StoredPlan[ProblemT, PlanT], days: Collection[date]) -> None:
        """Replace the schedule that other systems read, for those of the plan's days."""

    def readable_sheets(self, opened: StoredPlan[ProblemT, PlanT]) -> list[Sheet]:
        return self.pages.readable_sheets(opened)
