"""The rotation planner, tied to an area's stored data."""

from collections.abc import Collection, Sequence
from datetime import date

from django.utils import timezone
from django.utils.translation import gettext as _

from ergonomics.jsi import LIFT_RANGES
from planning.plans.area_planner import AreaPlanner, Overrides
from planning.plans.stored import StoredPlan
from planning.plant import registers as plant
from planning.plant.models import Area
from planning.rotation import content, from_tables, schedule
from planning.rotation import registers as own
from planning.rotation.daily import RotationDaily
from planning.rotation.earlier import earlier_exposure
from planning.rotation.models import Assignment, Exposure
from planning.rotation.planner import RotationPlanner
from planning.sheets.kinds import MAX_KG
from planning.sheets.remarks import Remark, in_words
from planning.sheets.table import Row, Tables, remark_on
from planning.wording import filled
from solver.rotation.data_gaps import data_gaps
from solver.rotation.plan import Rotation
from solver.rotation.problem import Problem
from solver.rotation.rules import clashes

_MOST_CAUTIONS = 5


class AreaRotation(RotationPlanner, AreaPlanner[Problem, Rotation]):
    """Its what-ifs are `closed_posts`, `lighter_posts` and `fixed_posts`, each by code."""

    registers = (
        own.RULES,
        plant.SHIFTS,
        own.POSTS,
        own.STAFFING,
        plant.CAPACITY_GROUPS,
        plant.WORKERS,
        plant.CAPACITIES,
        own.POST_CAPACITIES,
        own.RESTRICTIONS,
        own.SKILLS,
        plant.ABSENCES,
        own.ATTENDANCE,
    )
    signs_of_use = (own.POSTS,)
    storage = content
    daily = RotationDaily()
    published_rows = (Assignment, Exposure)
    period_settings = ("start_date", "days", "intervals_per_shift")
    other_choices = ("objective",)

    def inputs(self, area: Area, overrides: Overrides) -> Tables:
        return self.narrowed(self.stored_tables(area, overrides), overrides)

    def narrowed(self, tables: Tables, overrides: Overrides) -> Tables:
        for row in tables["posts"]:
            row["load_kg"] = overrides.get("lighter_posts", {}).get(row["post"], row["load_kg"])
            if row["post"] in overrides.get("fixed_posts", ()):
                row["rotates"] = False
        for row in tables["staffing"]:
            if row["post"] in overrides.get("closed_posts", ()):
                row["people"] = dict.fromkeys(row["people"], 0)
        return from_tables.narrowed(tables, timezone.localdate())

    def carried_over(self, area: Area, tables: Tables) -> Tables:
        rows = earlier_exposure(area, tables)
        return {"earlier_exposure": rows} if rows else {}

    def cautions(self, tables: Tables) -> list[str]:
        problem = self.problem(tables)
        gaps = [in_words(each) for each in data_gaps(problem) if each.rule != "no_method"]
        no_method = _("No post is assessed by any method, so a plan would show no risk.")
        return ([] if problem.methods else [no_method]) + gaps[:_MOST_CAUTIONS]

    def notices(self, tables: Tables) -> list[Remark]:
        """What the data lacks, whoever a roster may have at work."""
        settings = [tables["settings"][0] | {"from_roster": False}]
        tables = self.narrowed(tables | {"settings": settings, "attendance": []}, {})
        gaps = data_gaps(from_tables.problem_from(tables))
        return [Remark(in_words(each)) for each in gaps if not each.is_note][:_MOST_CAUTIONS]

    def erase_health_data(self, tables: Tables, worker: str) -> None:
        """With the greatest capacity there is, their load counts as next to nothing."""
        stand_in = MAX_KG if self.problem(tables).has_capacities else None
        for row in (row for row in tables["workers"] if row["worker"] == worker):
            row.update(dict.fromkeys(LIFT_RANGES, stand_in), group=None)
        for name in tables.keys() & {"post_capacities", "restrictions", "earlier_exposure"}:
            tables[name] = [row for row in tables[name] if row["worker"] != worker]

    def period(self, tables: Tables) -> tuple[date, date]:
        return from_tables.period(tables)

    def unstorable(self, problem: Problem, plan: Rotation, rows: Sequence[Row]) -> list[Remark]:
        pairs = zip(plan.clashes, clashes(problem, plan), strict=True)
        return [remark_on(row, "", in_words(finding)) for row, finding in pairs]

    def what_ifs(self, overrides: Overrides) -> list[str]:
        closed = [
            _("%(post)s closed") % {"post": post} for post in overrides.get("closed_posts", ())
        ]
        fixed = [
            _("%(post)s out of the rotation") % {"post": post}
            for post in overrides.get("fixed_posts", ())
        ]
        lighter = overrides.get("lighter_posts", {}).items()
        return (
            closed
            + fixed
            + [filled(_("%(post)s at %(kg)g kg"), {"post": post, "kg": kg}) for post, kg in lighter]
        )

    def why_not_publishable(self, opened: StoredPlan[Problem, Rotation]) -> str | None:
        if opened.record.snapshot.overrides.get("lighter_posts"):
            return _(
                "Its scores assume a lighter load than the post has. "
                "Once the post is lighter, change its load and make a new plan."
            )
        return None

    def put_in_force(self, opened: StoredPlan[Problem, Rotation], days: Collection[date]) -> None:
        schedule.put_in_force(opened, days)
