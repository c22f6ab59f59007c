"""The registers that only rosters use.

Files give pay among the settings, and a worker's own terms beside their name. They are stored
apart, since other roles change them.
"""

from calendar import monthrange
from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta

from django.conf import settings
from django.db.models import ProtectedError
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from planning.accounts.rights import Right
from planning.plant.models import Area
from planning.plant.registers import SHIFTS
from planning.plant.tables import WORKER
from planning.registers.register import Register, Settings
from planning.rosters import models, tables
from planning.rosters.crew_tables import CREWS as CREWS_TABLE
from planning.rosters.from_tables import shift_names
from planning.rosters.narrowing import date_in
from planning.rosters.patterns import read_pattern
from planning.rosters.rota import exceptions_left_out
from planning.rosters.terms_columns import HOURLY_RATE, OWN_TERMS, PREMIUMS
from planning.sheets.kinds import CellError
from planning.sheets.remarks import BadInputError, Remark
from planning.sheets.table import Row, Table, Tables, placed, remark_on

_OF_A_WORKER = ("worker__area",)


class Rules(Settings):
    def first_values(self) -> Row:
        first = (timezone.localdate().replace(day=1) + timedelta(31)).replace(day=1)
        days = monthrange(first.year, first.month)[1]
        return {
            "start_date": first,
            "days": days,
            "shift_hours": 8,
            "time_zone": settings.TIME_ZONE,
        }


class Crews(Register):
    def prepare(self, area: Area, rows: Sequence[Row]) -> list[Row]:
        """A pattern is checked once the area has shifts. Until then, they may be yet to come."""
        shifts, faults = SHIFTS.rows(area), []
        for row in (row for row in rows if row.get("pattern") and shifts):
            try:
                read_pattern(row["pattern"], shift_names(shifts, {}))
            except CellError as error:
                faults.append(remark_on(row, "pattern", str(error)))
        if faults:
            raise BadInputError(faults)
        return list(rows)

    def notices(self, area: Area, rows: Sequence[Row]) -> list[Remark]:
        return list(exceptions_left_out(rows))

    def remove(self, area: Area, rows: Sequence[Row]) -> None:
        members = area.workers.filter(contract__crew__in=[row["id"] for row in rows])
        if members:
            raise ProtectedError("A crew that has members cannot be deleted.", set(members))
        super().remove(area, rows)


class Contracts(Register):
    def rows(self, area: Area, **filters: object) -> list[Row]:
        """Someone who has moved here belongs to no crew of their former area."""
        elsewhere = self.stored(area).filter(crew__isnull=False).exclude(crew__area=area)
        moved = set(elsewhere.values_list("id", flat=True))
        rows = super().rows(area, **filters)
        return [row | {"crew": None} if row["id"] in moved else row for row in rows]

    def prepare(self, area: Area, rows: Sequence[Row]) -> list[Row]:
        """A worker with no terms of their own needs no row."""
        listed = set(self.stored(area).values_list("worker__code", flat=True))
        return [
            row
            for row in rows
            if row["worker"] in listed or any(row.get(each.name) is not None for each in OWN_TERMS)
        ]


class Summed(Register):
    """Rows of one file that agree in their key add up, as they do when the file is solved."""

    def prepare(self, area: Area, rows: Sequence[Row]) -> list[Row]:
        amount = "workers" if self.table.name == "demand" else "weight"
        summed: dict[object, Row] = {}
        for row in rows:
            if (key := self.key_of(row)) in summed:
                row = placed(row | {amount: row.get(amount, 1) + summed[key].get(amount, 1)}, row)
            summed[key] = row
        return list(summed.values())


class Requests(Summed):
    def prepare(self, area: Area, rows: Sequence[Row]) -> list[Row]:
        """Weekdays that are given in place of the date go to their own column."""
        moved = [
            placed(row | {"date": None, "weekday": row["date"]}, row)
            if row.get("date") and not date_in(row)
            else row
            for row in rows
        ]
        return super().prepare(area, moved)


RULES = Rules(
    tables.SETTINGS,
    models.RosterRules,
    _("rules"),
    Right.CHANGE_RULES,
    path="roster-rules",
    without_a_field=["name", "now", *(column.name for column in (HOURLY_RATE, *PREMIUMS))],
)
PAY = Settings(
    Table(
        "pay",
        _("Pay"),
        _("What an hour costs. Whatever is empty here comes from the rule set, if there is one."),
        (HOURLY_RATE, *PREMIUMS),
        upright=True,
    ),
    models.RosterPay,
    _("pay"),
    Right.CHANGE_PEOPLE,
)
RULE_SETS = Register(
    tables.RULE_SETS,
    models.RuleSet,
    _("rule set"),
    Right.CHANGE_RULES,
    renamed={"rule_set": "name", "from": "since"},
)
CREWS = Crews(
    CREWS_TABLE,
    models.Crew,
    _("crew"),
    Right.CHANGE_CREWS,
    renamed={"crew": "code", "from": "since"},
)
CONTRACTS = Contracts(
    Table(
        "contracts",
        _("Skills and contracts"),
        _("A worker’s skills, crew and hours, and their own rate, start times or value of a rule."),
        (WORKER, *OWN_TERMS),
        key=("worker",),
    ),
    models.Contract,
    _("contract"),
    Right.CHANGE_PEOPLE,
    area_paths=_OF_A_WORKER,
)
DEMAND = Summed(
    replace(tables.DEMAND, key=("date", "weekday", "from", "to", "shift", "skill")),
    models.Demand,
    _("demand"),
    Right.CHANGE_RULES,
    renamed={"from": "start", "to": "end", "workers": "people"},
)
REQUESTS = Requests(
    replace(tables.REQUESTS, key=("worker", "date", "weekday", "request", "shift")),
    models.ShiftRequest,
    _("request"),
    Right.RECORD_ABSENCES,
    area_paths=_OF_A_WORKER,
)
HISTORY = Register(
    tables.HISTORY,
    models.PastShift,
    _("earlier shift"),
    Right.PLAN,
    area_paths=_OF_A_WORKER,
    path="earlier-shifts",
)


def joined(stored: Tables) -> Tables:
    tables = dict(stored)
    contracts = {row["worker"]: row for row in tables.pop("contracts")}
    plain = dict.fromkeys(column.name for column in OWN_TERMS)
    tables["settings"] = [tables.pop("pay")[0] | tables["settings"][0]]
    tables["workers"] = [
        plain | contracts.get(row["worker"], {}) | {n: row[n] for n in ("worker", "name", "active")}
        for row in tables["workers"]
    ]
    return tables


def split(tables: Tables) -> Tables:
    """Each register takes its own columns from the rows."""
    return tables | {"pay": tables.get("settings", []), "contracts": tables.get("workers", [])}
