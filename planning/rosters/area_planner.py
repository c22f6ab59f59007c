"""The roster planner, tied to an area's stored data."""

from collections.abc import Collection, Sequence
from datetime import date

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from planning.accounts.models import User
from planning.changes.models import Change
from planning.plans.area_planner import AreaPlanner, Overrides
from planning.plans.models import Snapshot
from planning.plans.stored import StoredPlan
from planning.plant import registers as plant
from planning.plant.models import Area
from planning.registers.services import clear
from planning.rosters import content, from_tables, schedule, what_ifs
from planning.rosters import registers as own
from planning.rosters.daily import RosterDaily
from planning.rosters.earlier import published_before
from planning.rosters.models import RosteredShift
from planning.rosters.planner import RosterPlanner
from planning.sheets.calendar_kinds import WEEKDAYS
from planning.sheets.reading import Reading
from planning.sheets.remarks import Remark, in_words
from planning.sheets.table import Row, Tables
from solver.rosters.evaluate import clashes
from solver.rosters.plan import Roster
from solver.rosters.problem import Problem
from solver.rosters.terms import RULE_NAMES


class AreaRoster(RosterPlanner, AreaPlanner[Problem, Roster]):
    registers = (
        own.RULES,
        own.PAY,
        own.RULE_SETS,
        plant.HOLIDAYS,
        plant.SHIFTS,
        own.CREWS,
        plant.WORKERS,
        own.CONTRACTS,
        own.DEMAND,
        own.REQUESTS,
        plant.ABSENCES,
        own.HISTORY,
    )
    signs_of_use = (own.DEMAND, own.CREWS)
    storage = content
    daily = RosterDaily()
    advice = gettext_lazy(
        "Under Plant data, set the period and the working-time rules, or adopt a legal preset. "
        "List your shifts there too, or else a shift may start on any half hour."
    )
    published_rows = (RosteredShift,)
    period_settings = ("start_date", "days")
    other_choices = ("relax_pct",)
    # An emergency may call for it, and the reason is logged. Nobody can be in two places, though.
    waivable_rules = (*RULE_NAMES, "start_window", "not_followed_by", "firm_request")

    def joined(self, stored: Tables) -> Tables:
        return own.joined(stored)

    def split(self, tables: Tables) -> Tables:
        return own.split(tables)

    def inputs(self, area: Area, overrides: Overrides) -> Tables:
        tables = self.stored_tables(area, overrides)
        tables["demand"] = tables["demand"] or self.implied_demand(area)
        tables = from_tables.narrowed(what_ifs.applied(tables, overrides))
        return tables | published_before(area, tables)

    def implied_demand(self, area: Area) -> list[Row]:
        """What stands in where the area has no demand of its own."""
        return []

    def make_room(self, actor: User, area: Area, reading: Reading) -> list[Change]:
        """Demand adds up, so new rows must replace the old ones of their days and skill."""
        rows = reading.tables.get("demand", [])
        keys, days = set(map(own.DEMAND.key_of, rows)), {d for row in rows for d in _days(row)}

        def is_replaced(row: Row) -> bool:
            return own.DEMAND.key_of(row) not in keys and not days.isdisjoint(_days(row))

        return clear(actor, own.DEMAND, area, is_replaced) if rows else []

    def period(self, tables: Tables) -> tuple[date, date]:
        return from_tables.period(tables)

    def stored_baseline(self, snapshot: Snapshot, problem: Problem) -> Roster | None:
        return schedule.in_force(snapshot, problem)

    def unstorable(self, problem: Problem, plan: Roster, rows: Sequence[Row]) -> list[Remark]:
        return [Remark(in_words(each)) for each in clashes(problem, plan)]

    def unused_figures(self, problem: Problem) -> Collection[str]:
        return () if problem.requests else ("unmet_requests",)

    def what_ifs(self, overrides: Overrides) -> list[str]:
        return what_ifs.described(overrides)

    def why_not_publishable(self, opened: StoredPlan[Problem, Roster]) -> str | None:
        if what_ifs.described(opened.record.snapshot.overrides):
            return _("It is a what-if. Change the people or the rules themselves, and solve again.")
        return None

    def put_in_force(self, opened: StoredPlan[Problem, Roster], days: Collection[date]) -> None:
        schedule.put_in_force(opened.record, opened.problem, opened.plan, days)


def _days(row: Row) -> list[tuple[str, str]]:
    """The date or the weekdays that a row of demand is for, each with its skill."""
    days = (row.get("date") or row.get("weekday") or " ".join(day[:3] for day in WEEKDAYS)).split()
    return [(day, (row.get("skill") or "").casefold()) for day in days]
