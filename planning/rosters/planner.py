"""The roster planner, as the command line sees it."""

from collections.abc import Mapping, Sequence

from django.utils.translation import gettext_lazy as _

from planning.plans.planner import Figure, Planner
from planning.rosters import from_tables
from planning.rosters.grid_sheet import read_grid
from planning.rosters.plan_table import plan_from
from planning.rosters.research_files import read_research_file
from planning.rosters.tables import PLAN, TABLES
from planning.sheets.remarks import Remark
from planning.sheets.sheet import Sheet
from planning.sheets.table import Row, Tables
from solver.budget import Budget
from solver.results import Metrics
from solver.rosters.evaluate import Evaluation, evaluate
from solver.rosters.plan import Roster
from solver.rosters.problem import Problem

PENALTY = Figure(
    "penalty",
    _("Penalty"),
    -1,
    _("Points for unmet requests, and for too few or too many people."),
    headline=True,
)
COST = Figure("cost", _("Cost"), 2, _("Base pay and premiums."), headline=True)
_MOST_LESS_FEWEST = _("Between whoever has the most and whoever has the least.")
FATIGUE = (
    Figure("long_night_runs", _("Over three nights running")),
    Figure("backward_turns", _("Backward turn"), help=_("Such as from a late shift to an early.")),
    Figure("short_rests_after_nights", _("Under 48 hours off after nights")),
    Figure("single_days_off", _("Single day off")),
)
FIGURES = (
    PENALTY,
    COST,
    Figure(
        "uncovered_hours",
        _("Open hours"),
        -1,
        _("Hours of demand with nobody there."),
        headline=True,
        alarming_above=0,
    ),
    Figure(
        "off_pattern",
        _("Off pattern"),
        help=_("Days on which someone departs from their crew’s pattern."),
        headline=True,
    ),
    Figure("overtime_hours", _("Overtime"), -1, _("Hours beyond the contracts."), headline=True),
    Figure(
        "short_hours", _("Short hours"), -1, _("Contracted hours that are paid and not worked.")
    ),
    Figure("idle_hours", _("Idle hours"), -1, _("Hours worked beyond demand."), headline=True),
    Figure("unmet_requests", _("Unmet requests"), help=_("Of any kind."), headline=True),
    Figure("base_cost", _("Base pay"), 2),
    Figure("premium_cost", _("Premiums"), 2),
    Figure("shifts", _("Shifts")),
    Figure("night_hours", _("Night hours"), -1),
    Figure("night_spread", _("Spread of nights"), help=_MOST_LESS_FEWEST),
    Figure("weekend_spread", _("Spread of weekends"), help=_MOST_LESS_FEWEST),
    Figure("hours_spread", _("Spread of hours"), -1, _MOST_LESS_FEWEST),
    Figure("earlier_starts", _("Earlier starts")),
    *FATIGUE,
)


class RosterPlanner(Planner[Problem, Roster]):
    kind = "roster"
    title = _("Shift rosters")
    baseline_name = _("Today’s roster")
    tables = TABLES
    plan_table = PLAN
    figures = FIGURES
    solver = "solver.rosters.solve"
    reads_grids = True
    mender = "solver.rosters.repair"

    def research_file(self, name: str, data: bytes) -> list[Sheet]:
        return read_research_file(name, data)

    def plan_in_a_grid(self, sheet: Sheet) -> list[Row]:
        return read_grid(sheet)

    def leaves_gaps(self, metrics: Metrics) -> bool:
        return "penalty" not in metrics and metrics["uncovered_hours"] > 0

    def notices(self, tables: Tables) -> list[Remark]:
        return list(from_tables.notices(from_tables.narrowed(tables)))

    def problem(self, tables: Tables) -> Problem:
        return from_tables.problem_from(from_tables.narrowed(tables))

    def codes(self, problem: Problem) -> Mapping[str, Sequence[str]]:
        return {"workers": list(problem.worker_index)}

    def read_plan(self, problem: Problem, rows: Sequence[Row]) -> Roster:
        return plan_from(problem, rows)

    def evaluate(self, problem: Problem, plan: Roster) -> Evaluation:
        return evaluate(problem, plan)

    def measure(self, problem: Problem) -> Figure:
        return PENALTY if problem.by_penalty else COST

    def baseline(self, problem: Problem, budget: Budget | None = None) -> None:
        """Only the application knows today's roster."""
