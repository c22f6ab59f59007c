"""The lot planner, tied to an area's stored data."""

from collections.abc import Collection
from dataclasses import replace
from datetime import date, datetime

from django.utils.translation import gettext as _

from planning.accounts.models import User
from planning.changes.models import Change
from planning.lots import content, from_tables, schedule, uploads
from planning.lots import registers as own
from planning.lots.daily import LotDaily
from planning.lots.models import ScheduledLot
from planning.lots.planner import LotPlanner
from planning.plans.area_planner import AreaPlanner, Overrides
from planning.plans.stored import StoredPlan
from planning.plant import registers as plant
from planning.plant.models import Area
from planning.sheets.reading import Reading
from planning.sheets.table import Column, Tables
from solver.lots.evaluate import BALANCE_RULES, evaluate
from solver.lots.plan import Schedule
from solver.lots.problem import Problem


class AreaLots(LotPlanner, AreaPlanner[Problem, Schedule]):
    registers = (
        own.RULES,
        own.TEAMS,
        own.FAMILIES,
        own.PRODUCTS,
        own.RATES,
        own.CURVES,
        own.OBSERVATIONS,
        own.CHANGEOVERS,
        own.LOTS,
        own.LOT_TIMES,
        own.WORKING_HOURS,
        plant.HOLIDAYS,
        own.CLOSURES,
        plant.WORKERS,
        own.TEAM_MEMBERS,
        plant.ABSENCES,
    )
    needs_one_of = (own.RATES, own.CURVES, own.OBSERVATIONS, own.LOT_TIMES)
    signs_of_use = (own.LOTS, own.TEAMS)
    storage = content
    daily = LotDaily()
    published_rows = (ScheduledLot,)
    other_choices = ("repeats", "balance_families", "max_family_hours")
    waivable_rules = BALANCE_RULES

    def choices(self) -> list[Column]:
        """A solve starts from the rules as they come out, so balance is a plain yes or no."""
        repeats, balance, hours = super().choices()
        return [repeats, replace(balance, default=True), hours]

    def inputs(self, area: Area, overrides: Overrides) -> Tables:
        return from_tables.narrowed(self.stored_tables(area, overrides))

    def make_room(self, actor: User, area: Area, reading: Reading) -> list[Change]:
        return uploads.clear_replaced_hours(actor, area, reading)

    def missing_from(self, area: Area, reading: Reading) -> list[str]:
        return uploads.open_lots_missing(area, reading)

    def finish_missing(self, area: Area, reading: Reading, moment: datetime) -> None:
        uploads.finish_missing(area, reading, moment)

    def subject(self, tables: Tables) -> str:
        return str(tables["settings"][0]["name"] or _("The lots"))

    def put_in_force(self, opened: StoredPlan[Problem, Schedule], days: Collection[date]) -> None:
        schedule.put_in_force(opened.record, evaluate(opened.problem, opened.plan))
