"""The lot planner, tied to an area's stored data."""

from collections.abc import Collection, Sequence
from datetime import date

from django.utils.translation import gettext as _

from planning.lots import content, from_tables, schedule
from planning.lots import registers as own
from planning.lots.daily import LotDaily
from planning.lots.pages import LotPages
from planning.lots.pages.printing import queue_sheets
from planning.lots.planner import LotPlanner
from planning.plans.area_planner import AreaPlanner, Content, Overrides
from planning.plans.opened import OpenPlan
from planning.plant import registers as plant
from planning.plant.models import Area
from planning.sheets.remarks import Remark, in_words
from planning.sheets.sheet import Sheet
from planning.sheets.table import Row, Tables, remark_on
from solver.lots.evaluate import BALANCE_RULES, evaluate
from solver.lots.plan import Schedule
from solver.lots.problem import Problem


class AreaLots(LotPlanner, AreaPlanner[Problem, Schedule]):
    registers = (
        own.RULES,
        own.TEAMS,
        own.FAMILIES,
        own.PRODUCTS,
        own.CURVES,
        own.OBSERVATIONS,
        own.LOTS,
        own.LOT_TIMES,
        own.CLOSURES,
        plant.WORKERS,
        own.TEAM_MEMBERS,
        plant.ABSENCES,
    )
    pages = LotPages()
    daily = LotDaily()
    period_settings = ()
    other_choices = ("repeats", "balance_families")
    waivable_rules = BALANCE_RULES

    def inputs(self, area: Area, overrides: Overrides) -> Tables:
        return from_tables.narrowed(self.stored_tables(area, overrides))

    def subject(self, tables: Tables) -> str:
        return str(tables["settings"][0]["name"] or _("The lots"))

    def period(self, tables: Tables) -> None:
        return None

    def unstorable(self, problem: Problem, plan: Schedule, rows: Sequence[Row]) -> list[Remark]:
        return [remark_on(clash.rows[0], "", in_words(clash)) for clash in plan.clashes]

    def pack(self, problem: Problem, plan: Schedule) -> Content:
        return content.pack(problem, plan)

    def unpack(self, problem: Problem, stored: Content) -> Schedule:
        return content.unpack(problem, stored)

    def carry(self, opened: OpenPlan[Problem, Schedule], problem: Problem) -> Schedule | None:
        return content.carry(opened.record.content, problem)

    def what_ifs(self, overrides: Overrides) -> list[str]:
        return self.chosen_settings(overrides)

    def why_not_publishable(self, opened: OpenPlan[Problem, Schedule]) -> None:
        return None

    def put_in_force(self, opened: OpenPlan[Problem, Schedule], days: Collection[date]) -> None:
        schedule.put_in_force(opened.record, evaluate(opened.problem, opened.plan))

    def readable_sheets(self, opened: OpenPlan[Problem, Schedule]) -> list[Sheet]:
        return queue_sheets(evaluate(opened.problem, opened.plan))
