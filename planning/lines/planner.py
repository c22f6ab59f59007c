"""The line planner, as the command line sees it."""

from collections.abc import Mapping, Sequence

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from ergonomics import ocra
from planning.lines import from_tables, present
from planning.lines.research_files import read_research_file
from planning.lines.tables import PLAN, TABLES
from planning.plans.planner import Figure, Planner
from planning.sheets.remarks import Remark
from planning.sheets.sheet import Sheet
from planning.sheets.table import Row, Tables
from solver.budget import Budget
from solver.lines import plan_table, validation
from solver.lines.baseline import rule_of_thumb
from solver.lines.evaluate import Evaluation, evaluate
from solver.lines.plan import Line
from solver.lines.problem import Problem

STATIONS = Figure("stations", _("Stations"), headline=True, in_trade_off=True)
CYCLE_TIME = Figure(
    "cycle_time",
    _("Cycle time"),
    -2,
    _("One product leaves the line this often."),
    unit="\N{NO-BREAK SPACE}s",
    headline=True,
    in_trade_off=True,
)
MAX_OCRA = Figure(
    "max_ocra",
    _("Highest OCRA"),
    2,
    _("Strain on the arms at the worst station. Green to 2.2, red above 3.5."),
    headline=True,
    in_trade_off=True,
    alarming_above=ocra.RED_ABOVE,
)
FIGURES = (
    CYCLE_TIME,
    STATIONS,
    Figure(
        "max_variant_time",
        _("Slowest variant"),
        -2,
        _("The longest that one product spends at a station."),
        unit="\N{NO-BREAK SPACE}s",
        headline=True,
    ),
    Figure("station_seconds", _("Stations × cycle"), -2),
    Figure(
        "efficiency",
        _("Efficiency"),
        1,
        _("The share of the stations’ time that is work."),
        unit="%",
        headline=True,
        higher_is_better=True,
    ),
    MAX_OCRA,
    Figure(
        "mean_ocra",
        _("Mean OCRA"),
        2,
        _("Balancing shares risk out. Only easier tasks take it away."),
        headline=True,
        in_trade_off=True,
    ),
    Figure("smoothness", _("Distance from green"), 3),
    Figure("red", _("Red stations"), in_trade_off=True),
    Figure("yellow", _("Yellow stations"), in_trade_off=True),
    Figure("uncovered", _("Tasks left over"), help=_("They are at no station."), alarming_above=0),
)


class LinePlanner(Planner[Problem, Line]):
    kind = "line"
    title = _("Line balancing")
    baseline_name = _("Rule of thumb")
    tables = TABLES
    plan_table = PLAN
    figures = FIGURES
    solver = "solver.lines.solve"
    mender = "solver.lines.repair"
    has_trade_off = True
    outlived_by_a_start = ("workers",)

    def research_file(self, name: str, data: bytes) -> list[Sheet]:
        return read_research_file(name, data)

    def problem(self, tables: Tables) -> Problem:
        stations = tables.get("line_stations") or present.stations_named_in(tables["tasks"])
        return from_tables.problem_from(from_tables.narrowed(tables | {"line_stations": stations}))

    def present_plan(self, tables: Tables) -> list[Row]:
        return present.plan_rows(tables)

    def notices(self, tables: Tables) -> list[Remark]:
        return list(from_tables.notices(tables))

    def obstacles(self, problem: Problem, tables: Tables) -> list[Remark]:
        return from_tables.remarks(validation.obstacles(problem), tables["tasks"])

    def codes(self, problem: Problem) -> Mapping[str, Sequence[str]]:
        workers = {"workers": list(problem.worker_index)} if problem.workers else {}
        return {"tasks": list(problem.task_index)} | workers

    def read_plan(self, problem: Problem, rows: Sequence[Row]) -> Line:
        return plan_table.line_from(problem, rows)

    def evaluate(self, problem: Problem, plan: Line) -> Evaluation:
        return evaluate(problem, plan)

    def measure(self, problem: Problem) -> Figure:
        return next((figure for figure in FIGURES if figure.metric == problem.goal), STATIONS)

    def baseline(self, problem: Problem, budget: Budget | None = None) -> Line | None:
        line = rule_of_thumb(problem, budget)
        return None if line.unplaced else line

    def why_no_trade_off(self, problem: Problem) -> str | None:
        if problem.has_ocra:
            return None
        return gettext("No task has actions, so there is no OCRA index to weigh against speed.")
