"""The registers that only the rotation uses."""

from collections import defaultdict
from collections.abc import Sequence

from django.utils.translation import gettext_lazy as _

from planning.accounts.rights import Right
from planning.plant.models import Area
from planning.registers.cells import Cells
from planning.registers.register import Register, Settings, next_monday
from planning.rotation import models, skills_table, tables
from planning.rotation.skills_table import DATED, split, until
from planning.sheets.table import Record, Row, placed


class Rules(Settings):
    def first_values(self) -> Row:
        return {"start_date": next_monday(), "days": 7, "intervals_per_shift": 4}

    def groups_in_use(self, area: Area) -> set[str]:
        return POSTS.groups_in_use(area)


class Posts(Register):
    def groups_in_use(self, area: Area) -> set[str]:
        """Those of the methods that any of the area's posts has data for."""
        rows, columns = self.rows(area), (column for column in self.columns if column.group)
        return {str(c.group) for c in columns if any(row[c.name] != c.default for row in rows)}


class Staffing(Register):
    """A row's `people` holds a number for each of the area's shifts."""

    def rows(self, area: Area, **filters: object) -> list[Row]:
        closed = dict.fromkeys(area.shifts.order_by("id").values_list("code", flat=True), 0)
        people: dict[int, dict[str, int]] = defaultdict(closed.copy)
        levels = models.StaffingLevel.objects.filter(shift__area=area)
        for staffing, shift, count in levels.values_list("staffing", "shift__code", "people"):
            people[staffing][shift] = count
        return [row | {"people": people[row["id"]]} for row in super().rows(area, **filters)]

    def own_part(self, row: Row) -> Row:
        return row | {"people": {shift: count for shift, count in row["people"].items() if count}}

    def write(self, area: Area, rows: Sequence[Row]) -> list[int]:
        ids, shifts = super().write(area, rows), dict(area.shifts.values_list("code", "id"))
        models.StaffingLevel.objects.filter(staffing__in=ids).delete()
        models.StaffingLevel.objects.bulk_create(
            models.StaffingLevel(staffing_id=staffing, shift_id=shifts[shift], people=people)
            for staffing, row in zip(ids, rows, strict=True)
            for shift, people in row["people"].items()
            if people
        )
        return ids


class Skills(Register):
    """A row's `levels` holds a cell for each post that needs training."""

    def rows(self, area: Area, **filters: object) -> list[Row]:
        untrained = dict.fromkeys(self.posts_that_need_training(area), 0)
        rows = super().rows(area, **filters)
        return [row | {"levels": untrained | row["levels"]} for row in rows]

    def posts_that_need_training(self, area: Area) -> list[str]:
        named = models.Skill.objects.filter(row__worker__area=area).values("post")
        return list(area.posts.filter(pk__in=named).order_by("id").values_list("code", flat=True))

    def prepare(self, area: Area, rows: Sequence[Row]) -> list[Row]:
        """A file's level keeps the last day that is stored, unless the file speaks of dates.

        A form has a cell for every post, so there an empty one does not close a post that is open.
        """
        stored = {row["worker"]: row["levels"] for row in self.rows(area)}
        in_use, prepared = set(self.posts_that_need_training(area)), []
        for row in rows:
            levels, before = dict(row["levels"]), stored.get(row["worker"], {})
            for post, level in levels.items():
                if not (isinstance(row, Record) or DATED in row):
                    levels[post] = level if level or post in in_use else None
                elif post not in row.get(DATED, ()) and not split(level)[1]:
                    levels[post] = until(level, split(before.get(post, 0))[1])
            prepared.append(placed(row | {"levels": levels}, row))
        return prepared


_WORKER_AND_POST = ("worker__area", "post__area")

RULES = Rules(
    tables.SETTINGS,
    models.RotationRules,
    _("rules"),
    Right.CHANGE_RULES,
    path="rotation-rules",
    without_a_field=["name", "now"],
)
POSTS = Posts(
    tables.POSTS,
    models.Post,
    _("post"),
    Right.CHANGE_RULES,
    renamed={"post": "code"},
    cells=Cells(models.PostShare, "post", "column", "pct"),
)
STAFFING = Staffing(
    tables.STAFFING, models.Staffing, _("staffing"), Right.CHANGE_RULES, area_paths=("post__area",)
)
RESTRICTIONS = Register(
    tables.RESTRICTIONS,
    models.Restriction,
    _("restriction"),
    Right.CHANGE_PEOPLE,
    area_paths=_WORKER_AND_POST,
)
SKILLS = Skills(
    skills_table.SKILLS,
    models.SkillRow,
    _("worker’s skills"),
    Right.CHANGE_SKILLS,
    area_paths=("worker__area",),
    cells=Cells(models.Skill, "row", "post", "level", unread=0),
)
POST_CAPACITIES = Register(
    tables.POST_CAPACITIES,
    models.PostCapacity,
    _("capacity at a post"),
    Right.CHANGE_PEOPLE,
    see=Right.SEE_HEALTH,
    area_paths=_WORKER_AND_POST,
)
ATTENDANCE = Register(
    tables.ATTENDANCE,
    models.Attendance,
    _("day at work"),
    Right.PLAN,
    area_paths=("worker__area", "shift__area"),
)
