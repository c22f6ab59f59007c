"""Reading an upload into an area. A preview is the same work, rolled back."""

import hashlib
import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from planning.accounts.models import User
from planning.accounts.rights import Right
from planning.changes.models import Action, Change
from planning.errors import RefusedError, StaleError
from planning.mappings import homes
from planning.mappings.fields import AREA
from planning.mappings.interpret import Interpreted, interpret
from planning.mappings.interpretation import Context
from planning.mappings.mapping import FileMapping
from planning.mappings.reshape import HERE
from planning.planners import all_registers, planner_for, usual_planner
from planning.plans import drafts, periods, snapshots
from planning.plans.area_planner import AreaPlanner
from planning.plans.models import Plan
from planning.plant.access import areas_of, open_areas_of, workers_of
from planning.plant.models import Area, Worker
from planning.plant.services import moved, save_area
from planning.registers import services as registers
from planning.sheets.clues import Clues
from planning.sheets.files import File, refuse_if_too_large
from planning.sheets.kinds import CellError
from planning.sheets.reading import Reading, read_some
from planning.sheets.remarks import BadInputError, Remark, grouped
from planning.sheets.sheet import Sheet
from planning.sheets.table import Row, Tables, placed, remark_on
from planning.sources import open_sheets
from planning.uploads.trial import rolled_back
from planning.uploads.undo import Recorder
from solver.results import Metrics


@dataclass(frozen=True)
class Parcel:
    files: Sequence[File]
    table: str = ""  # which table a lone sheet holds, if the sender said
    unit: str = ""  # of capacities that name none
    mapping: FileMapping = field(default_factory=FileMapping)
    # If it is given, the files hold all orders that were open then, so any other is finished.
    full_export_at: datetime | None = field(default=None, kw_only=True)
    _opened: dict[str, list[Sheet]] = field(default_factory=dict, repr=False, compare=False)

    def sheets(self) -> list[Sheet]:
        """The files are opened once for each code page, also by copies with another mapping."""
        key = self.mapping.code_page
        if key not in self._opened:
            refuse_if_too_large(sum(len(content) for _name, content in self.files))
            self._opened[key] = open_sheets(self.files, key)
        return self._opened[key]


@dataclass(frozen=True)
class _Part:
    """What an upload holds for one area, which is not saved if it is yet to be added."""

    area: Area
    reading: Reading
    may_move_workers: bool  # since a column says where they are


@dataclass
class Outcome:
    planner: AreaPlanner[Any, Any]
    rows_read: dict[str, int]
    notices: list[Remark]
    changes: list[Change] = field(default_factory=list)
    plan_metrics: Metrics | None = None  # if the upload holds a plan
    plan: Plan | None = None  # once it is stored
    plan_is_new: bool = False
    missing: list[str] = field(default_factory=list)  # open orders that the files do not hold

    @property
    def changes_anything(self) -> bool:
        return bool(self.changes) or self.plan_is_new

    @property
    def replaces_data(self) -> bool:
        return any(change.action == Action.DELETED for change in self.changes)

    @property
    def fingerprint(self) -> str:
        """The same for a preview and its confirmation, unless the data changed in between."""
        entries = [(c.subject, c.label, c.before, c.after) for c in self.changes]
        return hashlib.sha256(json.dumps(entries, sort_keys=True).encode()).hexdigest()


def interpreted(actor: User, area: Area, parcel: Parcel, *, is_shown: bool = False) -> Interpreted:
    """How the files are read. `is_shown` says that a person will see the guesses first."""
    context = Context(
        registers.codes(area),
        is_shown,
        parcel.table,
        parcel.unit,
        usual_planner(area).kind,
        list(Area.objects.values_list("name", flat=True)),
        area.name,
        actor.can(Right.ADD_AREAS),
    )
    return interpret(parcel.sheets(), parcel.mapping, homes.with_homes(context, _listings(actor)))


def _listings(actor: User) -> Iterator[homes.Listing]:
    for register in all_registers():
        if register.has_codes and register.table.name in homes.TABLES:
            rows = register.model._default_manager.filter(area__in=open_areas_of(actor))
            for code, area in rows.values_list("code", "area__name"):
                yield register.table.name, code, area


def preview(actor: User, area: Area, parcel: Parcel) -> Outcome:
    """What `apply` would do. Raises `BadInputError` with every fault."""
    outcome, parts = _read(actor, area, parcel)
    with rolled_back(sum(outcome.rows_read.values())):
        _store_all(actor, outcome, parts, parcel, None)
    if outcome.plan_is_new:
        outcome.plan = None
    return outcome


def apply(actor: User, area: Area, parcel: Parcel, previewed: str = "") -> Outcome:
    """Store all of it, or raise and store nothing. `previewed` is the preview's fingerprint."""
    outcome, parts = _read(actor, area, parcel)
    with transaction.atomic():
        recorder = Recorder(outcome.planner)
        _store_all(actor, outcome, parts, parcel, recorder)
        if previewed and previewed != outcome.fingerprint:
            raise StaleError(
                _("The data changed after the preview. This is what would change now.")
            )
        Change.objects.bulk_create(outcome.changes)
        if outcome.changes_anything:
            draft = outcome.plan if outcome.plan_is_new else None
            recorder.keep(actor, area, [name for name, _content in parcel.files], draft)
    if outcome.plan:
        snapshots.store_baseline(outcome.plan.snapshot)
    return outcome


def _read(actor: User, area: Area, parcel: Parcel) -> tuple[Outcome, list[_Part]]:
    """An outcome with nothing stored yet, and the rows for each area."""
    found = interpreted(actor, area, parcel)
    planner, prepared = planner_for(found.planner.kind), found.prepared()
    by_name: dict[str, list[Sheet]] = {}
    for name, sheets in prepared.sheets.items():
        by_name.setdefault(area.name if name == HERE else name, []).extend(sheets)
    names_areas = any(AREA.name in each.filled() for each in found.sheets)
    outcome, parts = Outcome(planner, {}, prepared.notices), []
    for name, sheets in by_name.items():
        own = Area.objects.filter(name=name).first() or Area(name=name)
        if own.pk and not actor.has_area(own.pk):
            message = _("Some rows are for %(area)s, which is not one of your areas.")
            raise BadInputError.because(message % {"area": name})
        codes = registers.codes(own) if own.pk else {name: {} for name in found.context.codes}
        if own != area and not codes["shifts"]:  # what is sent there may be by shift
            sheets += [each for each in by_name.get(area.name, ()) if each.table == "shifts"]
        may_find_none = bool(prepared.grid) or len(by_name) > 1
        reading = read_some(
            sheets, planner.all_tables, codes, unit=parcel.unit or None, may_find_none=may_find_none
        )
        if prepared.grid and own == area:
            reading.tables.setdefault(planner.plan_table.name, prepared.grid)
        reading.faults += _forbidden(actor, planner, reading)
        if not (own.pk or actor.can(Right.ADD_AREAS)):
            reading.faults.append(Remark(actor.lacks(Right.ADD_AREAS)))
        for table, rows in reading.tables.items():
            outcome.rows_read[table] = outcome.rows_read.get(table, 0) + len(rows)
        parts.append(_Part(own, reading, names_areas))
    if faults := [fault for part in parts for fault in part.reading.faults]:
        raise BadInputError(faults)
    return outcome, parts


def _forbidden(actor: User, planner: AreaPlanner[Any, Any], reading: Reading) -> Iterator[Remark]:
    """Even “no change” would tell someone that they had guessed a hidden value."""
    for register in planner.registers:
        for row in reading.tables.get(register.table.name, [])[:1]:
            hidden = [c.name for c in register.columns if c not in register.columns_for(actor)]
            if not actor.can(register.see) or row.keys() & hidden:
                yield Remark(actor.lacks(Right.SEE_HEALTH), remark_on(row, "", "").sheet)
    for row in reading.tables.get(planner.plan_table.name, [])[:1]:
        if not actor.can(Right.PLAN):
            yield Remark(actor.lacks(Right.PLAN), remark_on(row, "", "").sheet)


def _store_all(
    actor: User, outcome: Outcome, parts: Sequence[_Part], parcel: Parcel, recorder: Recorder | None
) -> None:
    filled = [part.area for part in parts]
    try:
        for each in areas_of(actor) if parts[0].may_move_workers else filled[:1]:
            each.lock(even_if_archived=each not in filled)
    except RefusedError as error:
        raise BadInputError.because(str(error)) from None
    areas = [
        part.area if part.area.pk else _add_area(actor, part.area.name, outcome) for part in parts
    ]
    for area, part in zip(areas, parts, strict=True):
        for worker in _arrivals(actor, area, part):
            if recorder:
                recorder.moves.append((worker.pk, worker.area_id, area.pk))
            outcome.changes.append(moved(actor, worker, area))
    for area, part in zip(areas, parts, strict=True):
        if recorder:
            recorder.watch(area, is_new=not part.area.pk)
        if part.reading.tables:
            _store(actor, area, outcome, part.reading, parcel)
        outcome.notices += part.reading.notices
    outcome.notices = grouped(dict.fromkeys(outcome.notices))


def _add_area(actor: User, name: str, outcome: Outcome) -> Area:
    outcome.notices.append(Remark(_("The area “%(name)s” is added.") % {"name": name}))
    try:
        return save_area(actor, AREA.kind.read(name, Clues()))
    except (RefusedError, CellError) as error:
        raise BadInputError.because(str(error)) from None


def _arrivals(actor: User, area: Area, part: _Part) -> list[Worker]:
    """The workers whom the upload lists in this area, and who are in another."""
    codes = {row["worker"] for row in part.reading.tables.get("workers", ())}
    elsewhere = workers_of(actor).exclude(area=area) if part.may_move_workers else ()
    arrivals = [worker for worker in elsewhere if worker.code in codes]
    if arrivals and not actor.can(Right.CHANGE_PEOPLE):
        raise BadInputError.because(actor.lacks(Right.CHANGE_PEOPLE))
    return arrivals


def _store(actor: User, area: Area, outcome: Outcome, reading: Reading, parcel: Parcel) -> None:
    planner = outcome.planner
    outcome.changes += planner.make_room(actor, area, reading)
    outcome.missing += planner.missing_from(area, reading)
    if parcel.full_export_at:
        planner.finish_missing(area, reading, parcel.full_export_at)
    tables = dict(reading.tables)
    plan_rows = tables.pop(planner.plan_table.name, [])
    # Settings that come with a plan alone describe that plan, as in its export.
    names_its_period = any("start_date" in row for row in tables.get("settings", ()))
    plan_settings = tables.pop("settings")[0] if plan_rows and set(tables) == {"settings"} else {}
    by_register = planner.split(tables)
    for register in planner.registers:
        try:
            rows = by_register.get(register.table.name, [])
            reading.notices += register.notices(area, rows) if rows else []
            outcome.changes += registers.merge(actor, register, area, rows) if rows else []
        except BadInputError as error:
            reading.faults += error.faults
            if register.has_codes:  # later tables would refer to rows that are not there
                break
    reading.raise_faults()
    reading.notices += _remarks_on_the_whole(actor, area, planner, tables)
    if plan_rows:
        if not names_its_period:
            plan_settings |= periods.of_uploaded_plan(area, planner, plan_rows)
        name = _("Imported from %(file)s") % {"file": parcel.files[-1][0]}
        _store_plan(actor, area, outcome, plan_rows, plan_settings, name)
    elif present := _present_plan(actor, area, planner, tables):
        # Until the rest of the data is in, the notices say why there is no plan.
        with suppress(BadInputError):
            _store_plan(actor, area, outcome, present, {}, _("As it is today"))


def _present_plan(
    actor: User, area: Area, planner: AreaPlanner[Any, Any], uploaded: Tables
) -> list[Row]:
    """The plan that the data holds, if this upload brings it or the area has no plan yet."""
    table, column = planner.present_plan_column
    is_new = any(row.get(column) for row in uploaded.get(table, ()))
    if not (table and actor.can(Right.PLAN)):
        return []
    if not is_new and area.plans.filter(kind=planner.kind).exists():
        return []
    tables = _placed(planner, planner.stored_tables(area, {}), uploaded)
    try:
        return planner.present_plan(tables)
    except BadInputError:
        if is_new:
            raise
        return []


def _store_plan(
    actor: User, area: Area, outcome: Outcome, rows: list[Row], settings: Row, name: str
) -> None:
    planner = outcome.planner
    snapshot = snapshots.take_snapshot(area, planner, {"settings": settings})
    problem = snapshots.problem_of(snapshot)
    plan = planner.read_plan(problem, rows)
    if faults := planner.unstorable(problem, plan, rows):
        raise BadInputError(faults)
    outcome.plan_metrics = planner.evaluate(problem, plan).metrics
    content = planner.pack(problem, plan)
    outcome.plan = next((same for same in snapshot.plans.all() if same.content == content), None)
    if outcome.plan is None:
        outcome.plan, outcome.plan_is_new = drafts.create_draft(actor, snapshot, plan, name), True


def _placed(planner: AreaPlanner[Any, Any], tables: Tables, uploaded: Tables) -> Tables:
    """The tables, with each row that the upload holds remembering its place there."""
    for table in (table for table in planner.tables if len(table.key) == 1):
        key = table.key[0]
        read = {row[key]: row for row in uploaded.get(table.name, ())}
        tables[table.name] = [placed(row, read.get(row[key])) for row in tables[table.name]]
    return tables


def _remarks_on_the_whole(
    actor: User, area: Area, planner: AreaPlanner[Any, Any], uploaded: Tables
) -> list[Remark]:
    """What keeps the area from being solved, pointing at the upload's own rows where it can."""
    tables = _placed(planner, planner.inputs(area, {}), uploaded)
    needed = [table.name for table in planner.tables if table.required]
    if not all(tables[name] for name in needed):
        return []
    try:
        obstacles = planner.obstacles(planner.problem(tables), tables)
    except BadInputError as error:
        # Data may arrive a table at a time, so only a whole problem is refused for what it lacks.
        sheets = {remark_on(rows[0], "", "").sheet for rows in uploaded.values() if rows}
        if len(sheets - {""}) > 1 and all(uploaded.get(name) for name in needed):
            raise
        return error.faults
    may_see_all = actor.can(Right.SEE_HEALTH)
    return [*obstacles, *(planner.notices(planner.stored_tables(area, {})) if may_see_all else ())]
