"""Plans and their inputs as sheets, holding only what the reader's role may see."""

from typing import Any

from planning.accounts.models import User
from planning.accounts.rights import Right
from planning.plans.area_planner import AreaPlanner
from planning.plans.models import Plan
from planning.plans.opened import OpenPlan
from planning.sheets.sheet import Sheet
from planning.sheets.table import Row, Tables
from planning.sheets.writing import as_sheet


def plan_rows(user: User, opened: OpenPlan[Any, Any]) -> list[Row]:
    rows = opened.planner.plan_rows(opened.problem, opened.plan)
    if user.can(Right.SEE_DRAFTS):
        return rows
    return [{name: row[name] for name in row if not name.endswith("pinned")} for row in rows]


def plan_sheets(user: User, opened: OpenPlan[Any, Any]) -> list[Sheet]:
    """The plan table, then sheets for people, then the settings with which it reads back."""
    planner = opened.planner
    settings = {"kind": planner.kind, **opened.record.snapshot.overrides["settings"]}
    return [
        as_sheet(planner.plan_table, plan_rows(user, opened)),
        *planner.readable_sheets(opened),
        as_sheet(planner.settings_table, [settings]),
    ]


def data_sheets(user: User, planner: AreaPlanner[Any, Any], tables: Tables) -> list[Sheet]:
    """A register that planners share gives only the columns that this one reads."""
    sheets, described = [], {table.name: table for table in planner.tables}
    for register in planner.registers:
        if register.table.name in tables and user.can(register.see):
            table = described[register.table.name]
            rows = [{"kind": planner.kind} | row for row in tables[table.name]]
            sheets.append(register.as_sheet(user, rows, table))
    return sheets


def file_stem(record: Plan) -> str:
    which = f"v{record.version}" if record.version else f"draft{record.pk}"
    parts = record.area.code, record.kind, record.snapshot.first_day, which
    return "-".join(str(part) for part in parts if part)
