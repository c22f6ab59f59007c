"""Freezing a planner's inputs, and noticing when the plant has moved on from them."""

import hashlib
import json
import threading
from collections import Counter, OrderedDict
from typing import Any

from django.utils.translation import gettext as _

from planning.planners import planner_for
from planning.plans.area_planner import AreaPlanner, Overrides
from planning.plans.models import Snapshot
from planning.plant.models import Area
from planning.sheets.remarks import BadInputError, Remark
from planning.sheets.table import Row, Table, Tables

_PROBLEMS_KEPT = 32
_problems: OrderedDict[str, Any] = OrderedDict()
_problems_lock = threading.Lock()


def area_settings(area: Area, planner: AreaPlanner[Any, Any]) -> Row:
    rows = (register.rows(area)[0] for register in planner.registers if register.table.upright)
    return {name: value for row in rows for name, value in row.items()}


def settings_in_effect(area: Area, planner: AreaPlanner[Any, Any]) -> Row:
    rows = (r.as_served(area, r.rows(area)[0]) for r in planner.registers if r.table.upright)
    return {name: value for row in rows for name, value in row.items()}


def whole_inputs(area: Area, planner: AreaPlanner[Any, Any], overrides: Overrides) -> Tables:
    """Raises `BadInputError` if a table that a plan needs is empty."""
    tables = planner.inputs(area, overrides)
    empty = [table for table in planner.tables if table.required and not tables[table.name]]
    if empty:
        message = _("There is nothing under “%(table)s” yet.")
        raise BadInputError(Remark(message % {"table": table.title}) for table in empty)
    return tables


def take_snapshot(area: Area, planner: AreaPlanner[Any, Any], overrides: Overrides) -> Snapshot:
    """Raises `BadInputError` if the data cannot be planned. Equal inputs share a snapshot."""
    own, chosen = settings_in_effect(area, planner), overrides.get("settings", {})
    settings = {name: chosen.get(name, own[name]) for name in planner.period_settings}
    settings |= {n: chosen[n] for n in planner.other_choices if chosen.get(n, own[n]) != own[n]}
    overrides = overrides | {"settings": settings}
    tables = whole_inputs(area, planner, overrides)
    tables |= planner.carried_over(area, tables)
    planner.problem(tables)
    digests, (first_day, last_day) = _digests(tables), planner.period(tables) or (None, None)
    snapshot, _created = Snapshot.objects.get_or_create(
        area=area,
        digest=_digest([planner.kind, overrides, digests]),
        defaults={
            "kind": planner.kind,
            "overrides": overrides,
            "tables": tables,
            "table_digests": digests,
            "first_day": first_day,
            "last_day": last_day,
            "subject": planner.subject(tables),
        },
    )
    return snapshot


def save_rewritten(snapshot: Snapshot) -> None:
    """After a person is erased or recoded in it. Its new digest has every process read it anew."""
    snapshot.table_digests = _digests(snapshot.tables)
    snapshot.digest = _digest([snapshot.pk, snapshot.overrides, snapshot.table_digests])
    snapshot.save(update_fields=["overrides", "tables", "table_digests", "digest", "baseline"])


def problem_of(snapshot: Snapshot) -> Any:
    """The solver's problem. The last few are kept, since every click on a plan needs one."""
    with _problems_lock:
        if snapshot.digest not in _problems:
            _problems[snapshot.digest] = planner_for(snapshot.kind).problem(snapshot.tables)
            if len(_problems) > _PROBLEMS_KEPT:
                _problems.popitem(last=False)
        _problems.move_to_end(snapshot.digest)
        return _problems[snapshot.digest]


def baseline_of(snapshot: Snapshot) -> Any:
    """The baseline plan, or None if there is none or it has not been worked out yet."""
    return snapshot.baseline and planner_for(snapshot.kind).unpack(
        problem_of(snapshot), snapshot.baseline
    )


def store_baseline(snapshot: Snapshot, baseline: object = None) -> None:
    """Works the baseline out, unless it is given or already stored."""
    if snapshot.baseline is None:
        planner, problem = planner_for(snapshot.kind), problem_of(snapshot)
        if (
            plan := baseline
            or planner.baseline(problem)
            or planner.stored_baseline(snapshot, problem)
        ):
            snapshot.baseline = planner.pack(problem, plan)
            unchanged = Snapshot.objects.filter(pk=snapshot.pk, digest=snapshot.digest)
            unchanged.update(baseline=snapshot.baseline)


def changed_since(snapshot: Snapshot) -> list[str]:
    """The titles of the tables that now read differently. A past period never goes stale."""
    if snapshot.has_ended:
        return []
    planner = planner_for(snapshot.kind)
    now = planner.inputs(snapshot.area, snapshot.overrides)
    digests = _digests(now)
    return [
        str(table.title)
        for table in planner.tables
        if digests.get(table.name) != snapshot.table_digests.get(table.name)
        and _meaning(table, now) != _meaning(table, snapshot.tables)
    ]


def _meaning(table: Table, tables: Tables) -> Counter[str]:
    """A table's rows, whatever their order and without the cells that only hold a default.

    So a table or a column that a later release adds leaves a plan fresh until it is used.
    """
    defaults = {column.name: column.default for column in table.columns}
    said = (
        {name: v for name, v in row.items() if v not in (None, {}, defaults.get(name))}
        for row in tables.get(table.name, ())
    )
    return Counter(json.dumps(row, sort_keys=True) for row in said)


def _digests(tables: Tables) -> dict[str, str]:
    return {name: _digest(rows) for name, rows in tables.items()}


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()
