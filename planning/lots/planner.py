"""The lot planner, as the command line sees it."""

from collections.abc import Mapping, Sequence

from django.utils.translation import gettext_lazy as _

from planning.lots import from_tables
from planning.lots.tables import PLAN, TABLES
from planning.plans.planner import Figure, Planner
from planning.sheets.remarks import BadInputError, Remark
from planning.sheets.table import Row, Tables
from solver.budget import Budget
from solver.lots.evaluate import Evaluation, evaluate
from solver.lots.plan import Schedule
from solver.lots.problem import Problem
from solver.lots.published import as_published

TARDINESS = Figure(
    "weighted_tardiness",
    _("Lateness"),
    help=_("Working minutes late, over all lots. An urgent lot’s count more."),
    headline=True,
)
FIGURES = (
    TARDINESS,
    Figure("late_lots", _("Late lots"), help=_("They end after they are due."), headline=True),
    Figure(
        "changeover_minutes",
        _("Changeovers"),
        help=_("Working minutes between lots."),
        headline=True,
    ),
    Figure("stretch_excess_minutes", _("Minutes too long on one family"), alarming_above=0),
    Figure("repeats", _("Repeats")),
    Figure(
        "saturation",
        _("Same family again"),
        1,
        _("Lots that follow one of their own family."),
        unit="%",
        headline=True,
    ),
    Figure(
        "makespan",
        _("Time to finish"),
        help=_("Working minutes until the last lot ends."),
        headline=True,
    ),
    Figure("uncovered", _("Lots left over"), help=_("They are with no team."), alarming_above=0),
)


class LotPlanner(Planner[Problem, Schedule]):
    kind = "lots"
    title = _("Lot scheduling")
    baseline_name = _("Rule of thumb")
    tables = TABLES
    plan_table = PLAN
    figures = FIGURES
    solver = "solver.lots.solve"

    def problem(self, tables: Tables) -> Problem:
        try:
            return from_tables.problem_from(from_tables.narrowed(tables))
        except BadInputError as error:  # a series that could not be fitted may be the cause
            raise BadInputError([*error.faults, *from_tables.doubts(tables)]) from error

    def notices(self, tables: Tables) -> list[Remark]:
        return list(from_tables.notices(tables))

    def codes(self, problem: Problem) -> Mapping[str, Sequence[str]]:
        return {"teams": list(problem.team_index), "lots": [*problem.lot_index, *problem.finished]}

    def read_plan(self, problem: Problem, rows: Sequence[Row]) -> Schedule:
        return Schedule.from_rows(problem, rows)

    def evaluate(self, problem: Problem, plan: Schedule) -> Evaluation:
        return evaluate(problem, plan)

    def measure(self, problem: Problem) -> Figure:
        return TARDINESS

    def baseline(self, problem: Problem, budget: Budget | None = None) -> Schedule:
        return as_published(problem, budget=budget)
