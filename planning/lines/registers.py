"""The registers that only the line uses."""

from collections import defaultdict
from collections.abc import Sequence

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from planning.accounts.rights import Right
from planning.lines import from_tables, models, precedence, tables
from planning.lines.mix_tables import VARIANTS as VARIANTS_TABLE
from planning.plant.models import Area
from planning.registers.cells import Cells
from planning.registers.register import Register, Settings
from planning.sheets.remarks import BadInputError
from planning.sheets.table import Column, Row
from solver.lines import validation


class Tasks(Register):
    """A row's `predecessors` is a list of codes or None, and never makes a loop."""

    @property
    def columns(self) -> list[Column]:
        return list(self.table.columns)

    def rows(self, area: Area, **filters: object) -> list[Row]:
        before = defaultdict(list)
        arcs = models.Precedence.objects.filter(then__area=area).order_by("id")
        for then, first in arcs.values_list("then", "first__code"):
            before[then].append(first)
        rows = super().rows(area, **filters)
        return [row | {"predecessors": before.get(row["id"])} for row in rows]

    def prepare(self, area: Area, rows: Sequence[Row]) -> list[Row]:
        after = self._with_new_codes(self.rows(area), rows)
        codes = {row["task"] for row in (*after, *rows)}
        if len(codes) > validation.MAX_TASKS:
            message = gettext("A line has at most %(most)s tasks.")
            raise BadInputError.because(message % {"most": validation.MAX_TASKS})
        for row in (row for row in rows if "predecessors" in row):
            row["predecessors"] = precedence.predecessors(row, codes) or None
        merged = {row["task"]: row for row in after}
        merged |= {row["task"]: merged.get(row["task"], {}) | row for row in rows}
        if faults := validation.precedence_faults(from_tables.tasks_from(list(merged.values()))):
            raise BadInputError(from_tables.remarks(faults, [*after, *rows]))
        return list(rows)

    def groups_in_use(self, area: Area) -> set[str]:
        return {str(self.table.column("needs").group)} if area.line_stations.exists() else set()

    def mended_without(self, area: Area, row: Row) -> list[Row]:
        """What came after the task now comes after what came before it."""
        stored, gone = self.rows(area), row["task"]
        earlier = next(each["predecessors"] or [] for each in stored if each["task"] == gone)
        followers = (each for each in stored if gone in (each["predecessors"] or ()))
        return [
            each | {"predecessors": [c for c in each["predecessors"] if c != gone] + earlier}
            for each in followers
        ]

    def write(self, area: Area, rows: Sequence[Row]) -> list[int]:
        ids = super().write(area, rows)
        by_code = dict(area.tasks.values_list("code", "id"))
        models.Precedence.objects.filter(then__in=ids).delete()
        models.Precedence.objects.bulk_create(
            models.Precedence(first_id=by_code[first], then_id=task)
            for task, row in zip(ids, rows, strict=True)
            for first in row["predecessors"] or ()
        )
        return ids

    @staticmethod
    def _with_new_codes(stored: list[Row], changed: Sequence[Row]) -> list[Row]:
        """The stored rows as they will read, if one of the changed rows renames a task."""
        by_id = {row.get("id"): row["task"] for row in changed}
        code = {row["task"]: by_id.get(row["id"], row["task"]) for row in stored}
        return [
            {"task": code[r["task"]], "predecessors": [code[c] for c in r["predecessors"] or ()]}
            for r in stored
        ]


class Stations(Register):
    def rows(self, area: Area, **filters: object) -> list[Row]:
        return sorted(super().rows(area, **filters), key=lambda row: row["station"])


class Rules(Settings):
    def groups_in_use(self, area: Area) -> set[str]:
        group = tables.SETTINGS.column("variant_overrun_pct").group
        return {str(group)} if area.variants.exists() else set()


RULES = Rules(tables.SETTINGS, models.Line, _("rules"), Right.CHANGE_RULES, path="line-rules")
LINE_STATIONS = Stations(tables.LINE_STATIONS, models.LineStation, _("station"), Right.CHANGE_RULES)
VARIANTS = Register(
    VARIANTS_TABLE, models.Variant, _("variant"), Right.CHANGE_RULES, renamed={"variant": "code"}
)
TASKS = Tasks(
    tables.TASKS,
    models.Task,
    _("task"),
    Right.CHANGE_RULES,
    renamed={"task": "code"},
    cells=Cells(models.SuffixedShare, "task", "column", "pct"),
    without_a_field=["predecessors"],
)
VARIANT_TIMES = Register(
    tables.VARIANT_TIMES,
    models.VariantStudy,
    _("times for a task"),
    Right.CHANGE_RULES,
    area_paths=("task__area",),
    cells=Cells(models.VariantTime, "study", "variant", "seconds"),
)
TASK_TIMES = Register(
    tables.TASK_TIMES,
    models.TimeStudy,
    _("times for a task"),
    Right.CHANGE_PEOPLE,
    see=Right.SEE_HEALTH,
    area_paths=("task__area",),
    cells=Cells(models.PersonalTime, "study", "worker", "seconds"),
)
