"""The registers of shifts and people."""

from collections.abc import Sequence

from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from ergonomics.jsi import LIFT_RANGES
from planning.accounts.models import User
from planning.accounts.rights import Right
from planning.changes.models import Change
from planning.plant import codes, tables
from planning.plant.capacities import in_effect
from planning.plant.models import Absence, Area, Capacity, CapacityGroup, Holiday, Shift, Worker
from planning.registers.register import Register
from planning.sheets.remarks import BadInputError, Remark
from planning.sheets.table import Column, Row, remark_on


class Capacities(Register):
    """A test without a date is today's, and is kept only if it says something new."""

    def prepare(self, area: Area, rows: Sequence[Row]) -> list[Row]:
        current, today = self.in_effect(area), timezone.localdate().isoformat()
        prepared = []
        for row in rows:
            if not row.get("tested_on"):
                _drop_empty_capacities(row)
                if _results(row).items() <= current.get(row["worker"], {}).items():
                    continue
                row["tested_on"] = today
            prepared.append(row)
        return prepared

    def in_effect(self, area: Area) -> dict[str, dict[str, float]]:
        return in_effect(self.rows(area), timezone.localdate())


class Workers(Register):
    """Shows each worker with the capacities in effect. Changing one records a test, dated today."""

    @property
    def columns(self) -> list[Column]:
        return [column for column in self.table.columns if column is not tables.UNIT]

    def rows(self, area: Area, **filters: object) -> list[Row]:
        current, untested = CAPACITIES.in_effect(area), dict.fromkeys(LIFT_RANGES)
        return [r | untested | current.get(r["worker"], {}) for r in super().rows(area, **filters)]

    def rows_about(self, worker: Worker) -> list[Row]:
        return self.rows(worker.area, pk=worker.pk)

    def prepare(self, area: Area, rows: Sequence[Row]) -> list[Row]:
        elsewhere = dict(Worker.objects.exclude(area=area).values_list("code", "area__name"))
        message = gettext("%(worker)s belongs to %(area)s. Move them from their page there.")
        if strangers := [row for row in rows if row["worker"] in elsewhere]:
            raise BadInputError(
                remark_on(row, "worker", message % {**row, "area": elsewhere[row["worker"]]})
                for row in strangers
            )
        for row in rows:
            _drop_empty_capacities(row)
        return list(rows)

    def own_part(self, row: Row) -> Row:
        return {name: value for name, value in row.items() if name not in LIFT_RANGES}

    def notices(self, area: Area, rows: Sequence[Row]) -> list[Remark]:
        return list(codes.possible_newcomers(area, rows))

    def make_way(self, actor: User, area: Area, rows: Sequence[Row]) -> list[Change]:
        return codes.hand_out(actor, area, rows)

    def remove(self, area: Area, rows: Sequence[Row]) -> None:
        super().remove(area, rows)
        codes.keep_for_the_deleted(rows)

    def write(self, area: Area, rows: Sequence[Row]) -> list[int]:
        ids = super().write(area, rows)
        tests = CAPACITIES.prepare(area, [{"worker": r["worker"], **_results(r)} for r in rows])
        todays = {
            row["worker"]: row for row in CAPACITIES.rows(area, tested_on=timezone.localdate())
        }
        CAPACITIES.write(area, [todays.get(test["worker"], {}) | test for test in tests])
        return ids


def _results(row: Row) -> dict[str, float]:
    return {name: row[name] for name in LIFT_RANGES if row.get(name) is not None}


def _drop_empty_capacities(row: Row) -> None:
    """An empty cell says that a range was not tested, so the earlier result stands."""
    for name in LIFT_RANGES:
        if row.get(name) is None:
            row.pop(name, None)


SHIFTS = Register(
    tables.DETAILED_SHIFTS, Shift, _("shift"), Right.CHANGE_RULES, renamed={"shift": "code"}
)
CAPACITY_GROUPS = Register(
    tables.CAPACITY_GROUPS,
    CapacityGroup,
    _("capacity group"),
    Right.CHANGE_PEOPLE,
    see=Right.SEE_HEALTH,
    renamed={"group": "code"},
)
WORKERS = Workers(
    tables.WORKERS,
    Worker,
    _("worker"),
    Right.CHANGE_PEOPLE,
    renamed={"worker": "code"},
    row_page="worker",
    without_a_field=LIFT_RANGES,
)
CAPACITIES = Capacities(
    tables.CAPACITIES,
    Capacity,
    _("lifting test"),
    Right.CHANGE_PEOPLE,
    see=Right.SEE_HEALTH,
    area_paths=("worker__area",),
    is_history=True,
)
ABSENCES = Register(
    tables.ABSENCES,
    Absence,
    _("absence"),
    Right.RECORD_ABSENCES,
    area_paths=("worker__area",),
    renamed={"from": "first_day", "to": "last_day"},
)
HOLIDAYS = Register(tables.HOLIDAYS, Holiday, _("holiday"), Right.CHANGE_RULES)
PEOPLE = (WORKERS, ABSENCES, CAPACITIES, CAPACITY_GROUPS, SHIFTS)
