"""The line planner, tied to an area's stored data."""

from collections.abc import Collection
from datetime import date

from django.utils.translation import gettext as _

from planning.accounts.models import User
from planning.changes.models import Change
from planning.lines import content, from_tables, replacing, schedule
from planning.lines import registers as own
from planning.lines.daily import LineDaily
from planning.lines.models import StationTask
from planning.lines.opened import mix_in_words
from planning.lines.planner import LinePlanner
from planning.plans.area_planner import AreaPlanner, Overrides
from planning.plans.stored import StoredPlan
from planning.plant import registers as plant
from planning.plant.models import Area
from planning.sheets.kinds import CANNOT
from planning.sheets.reading import Reading
from planning.sheets.table import Tables
from planning.wording import filled
from solver.lines.plan import Line
from solver.lines.problem import Problem


class AreaLine(LinePlanner, AreaPlanner[Problem, Line]):
    """Its what-ifs are `away`, the workers to plan without, and `mix`, a share by variant."""

    registers = (
        own.RULES,
        own.LINE_STATIONS,
        own.VARIANTS,
        own.TASKS,
        own.VARIANT_TIMES,
        plant.WORKERS,
        own.TASK_TIMES,
    )
    signs_of_use = (own.TASKS,)
    storage = content
    daily = LineDaily()
    published_rows = (StationTask,)
    other_choices = (
        *("cycle_time", "stations", "risk_objective", "relax_pct", "max_ocra"),
        *("units_per_shift", "available_minutes", "variant_overrun_pct"),
    )
    present_plan_column = "tasks", "station"

    def inputs(self, area: Area, overrides: Overrides) -> Tables:
        tables = self.stored_tables(area, overrides)
        away = overrides.get("away", ())
        tables["workers"] = [row for row in tables["workers"] if row["worker"] not in away]
        for row in tables["variants"] if "mix" in overrides else ():
            row["share"] = overrides["mix"].get(row["variant"], 0)
        return from_tables.narrowed(tables)

    def make_room(self, actor: User, area: Area, reading: Reading) -> list[Change]:
        return replacing.make_room(actor, area, reading)

    def erase_health_data(self, tables: Tables, worker: str) -> None:
        """They get the shortest of the other times, so that their station keeps the cycle."""
        standard = {row["task"]: row["time"] for row in tables["tasks"]}
        for row in tables["task_times"]:
            others = (seconds for code, seconds in row["seconds"].items() if code != worker)
            known = [
                each for each in (standard[row["task"]], *others) if each not in (None, CANNOT)
            ]
            row["seconds"][worker] = min(known, default=1.0)

    def subject(self, tables: Tables) -> str:
        return str(tables["settings"][0]["name"] or _("The line"))

    def what_ifs(self, overrides: Overrides) -> list[str]:
        away = [_("Without %(worker)s") % {"worker": code} for code in overrides.get("away", ())]
        mix = [mix_in_words(overrides["mix"])] if "mix" in overrides else []
        return away + mix + super().what_ifs(overrides)

    def why_not_publishable(self, opened: StoredPlan[Problem, Line]) -> str | None:
        if opened.plan.unplaced:
            return _("Some tasks are at no station.")
        limit = own.RULES.rows(opened.record.area)[0]["max_ocra"]
        if limit and opened.assessment.metrics.get("max_ocra", 0) > limit + 1e-9:
            message = _("The line’s rules allow no station above OCRA %(limit)g.")
            return filled(message, {"limit": limit})
        return None

    def put_in_force(self, opened: StoredPlan[Problem, Line], days: Collection[date]) -> None:
        schedule.put_in_force(opened.record, opened.problem, opened.plan)
