"""Read one sheet as one table, noting every fault on the way."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from planning.sheets.body import hidden_rows_notice, rows_left_out
from planning.sheets.calendar_kinds import Date, Moment, has_a_time_of_day
from planning.sheets.clues import Clues, Habits
from planning.sheets.headers import UPRIGHT_HEADERS, Heading, Vocabulary, header_row, upright_word
from planning.sheets.kinds import UNITS, CellError, Mass, Percent, no_value
from planning.sheets.mapped import ADD, SKIP, MappedSheet
from planning.sheets.references import (
    WHOLE_WITH_A_POINT,
    CodeLists,
    how_to_mend,
    list_name,
    suggestion,
)
from planning.sheets.remarks import Remark
from planning.sheets.sheet import Allowance, Cell, Sheet, Unreadable, as_text, plain
from planning.sheets.spread import SpreadFinder
from planning.sheets.table import CODE, Column, Record, Row, Table, remark_on
from solver.findings import gettext_noop

_MOST_SUGGESTIONS = 20  # looking for a near miss is slow among thousands of codes
_MOST_FAULTS = 10_000  # of one sheet, since each takes memory
_MOST_REMEMBERED = 100_000
TOO_MANY_CELLS = gettext_noop(
    "This row has more cells than the header. "
    "Put quotation marks around any value that holds the separator."
)

Headings = dict[int, Heading]
Lines = Iterable[tuple[int, list[Cell]]]  # rows, each with its number in the file


class _UnlistedError(Exception):
    """A row names a code that is not listed, and the mapping says to leave such rows out."""


@dataclass
class SheetReader:
    """`codes` holds, by table, the codes that rows may refer to. Other references go unchecked."""

    sheet: Sheet
    table: Table
    codes: Mapping[str, set[str]]
    habits: Habits
    unit: str | None = None
    open_tables: Collection[str] = ()  # those to which a column may add codes
    allowance: Allowance = field(default_factory=Allowance)
    added: list[tuple[str, str]] = field(default_factory=list)  # each table and code
    faults: list[Remark] = field(default_factory=list)
    notices: list[Remark] = field(default_factory=list)
    _values: dict[object, Any] = field(default_factory=dict)  # most recur, so each is read once
    _hints: dict[str, str] = field(default_factory=dict)  # by unknown code
    _bare_percentages: dict[str, list[float]] = field(default_factory=dict)

    def read(self) -> list[Row]:
        if self.table.upright:
            rows = [self._read_upright()]
        elif isinstance(self.sheet, MappedSheet):
            rows = self._read_mapped(self.sheet)
        else:
            rows = self._read_recognised()
        self._doubt_percentages()
        return rows

    @cached_property
    def _lists(self) -> CodeLists:
        return CodeLists(self.codes)

    def _read_recognised(self) -> list[Row]:
        sheet, top = self.sheet, header_row(self.sheet, self.table)
        header = sheet.rows[top] if sheet.rows else []
        spread = self._spread_headings(top)
        headings = self._headings(header, top, spread)
        if self.faults:
            return []
        if not self.table.is_a_plan:
            self.allowance.take_data(sum(map(any, sheet.rows[top + 1 :])), len(header))
        left_out = rows_left_out(sheet, top, self._lists.holds)
        self.notices += [*left_out.values(), *hidden_rows_notice(sheet, top)]

        def lines() -> Iterator[tuple[int, list[Cell]]]:
            for line, cells in enumerate(sheet.rows[top + 1 :], top + 2):
                cells = [*cells, *[None] * (len(header) - len(cells))]
                if line - 1 in left_out or cells == header:
                    continue
                is_used = any(cells[at] is not None for at in (*headings, *spread))
                if is_used and sheet.delimited and any(cells[len(header) :]):
                    self._fault(Record(sheet.name, line, {}), "", _(TOO_MANY_CELLS))
                elif is_used:
                    yield line, cells

        return self._read_rows(lines(), headings, spread)

    def _read_mapped(self, sheet: MappedSheet) -> list[Row]:
        place, headings, spread = Record(sheet.name, sheet.header_line, {}), {}, Headings()
        for at, heading in enumerate(sheet.headings):
            if heading.column is not self.table.spread:
                headings[at] = heading
            elif name := self._spread_name(place, heading):
                if any(name == other.typed for other in spread.values()):
                    self._fault(place, name, _("This column is there twice. Remove one."))
                spread[at] = Heading(replace(heading.column, refers_to=""), name, heading.unit)
        self._require_columns(place, headings)
        if self.faults:
            return []
        if not self.table.is_a_plan:
            self.allowance.take_data(len(sheet.rows), len(sheet.headings))
        return self._read_rows(zip(sheet.lines, sheet.rows, strict=True), headings, spread)

    def _spread_name(self, place: Record, heading: Heading) -> str | None:
        column, typed = heading.column, heading.typed
        try:
            if column.refers_to:
                return str(self._read_cell(replace(column, kind=CODE), typed, Clues()))
            if name := self.table.suffixed(typed):
                return name
            raise CellError(_("%(cell)s is not a header that this table can have."), typed)
        except CellError as error:
            self._fault(place, typed, str(error))
        except _UnlistedError:
            self.notices.append(remark_on(place, typed, _("This is not listed, and is left out.")))
        return None

    def _read_rows(self, lines: Lines, headings: Headings, spread: Headings) -> list[Row]:
        typed = {heading.column.name: heading.typed for heading in headings.values()}
        unit_at = next((at for at, h in headings.items() if h.column.name == "unit"), None)
        dates = {at: h for at, h in headings.items() if isinstance(h.column.kind, Date)}
        rows: dict[object, Record] = {}
        for line, cells in lines:
            record, faults_before = Record(self.sheet.name, line, typed), len(self.faults)
            if faults_before >= _MOST_FAULTS:
                self._fault(record, "", _("There are too many faults to read on from here."))
                return []
            unit = None if unit_at is None else UNITS.get(plain(cells[unit_at]))
            try:
                for at, heading in headings.items():
                    record[heading.column.name] = self._value(record, heading, cells[at], unit)
            except _UnlistedError:
                del self.faults[faults_before:]
                message = _("This is not listed, and is left out.")
                self.notices.append(remark_on(record, heading.typed, message))
                continue
            for at in (at for at in dates if has_a_time_of_day(cells[at])):
                self._take_the_time(record, dates[at], cells[at])
            if self.table.spread:
                values = {h.typed: self._value(record, h, cells[at]) for at, h in spread.items()}
                record[self.table.spread.name] = values
            self._keep(record, rows, sound=len(self.faults) == faults_before)
        self._mend_number_codes(list(rows.values()))
        return list(rows.values())

    def _take_the_time(self, record: Record, heading: Heading, cell: Cell) -> None:
        if not (name := heading.column.time_in):
            message = _("The time of day is left out, since whole days count here.")
            self.notices.append(remark_on(record, heading.typed, message))
        elif record[heading.column.name] and not record.get(name):
            as_a_moment = replace(heading, column=replace(heading.column, name=name, kind=Moment()))
            moment = self._value(record, as_a_moment, cell)
            record[name] = moment and moment[-5:]

    def _mend_number_codes(self, rows: Sequence[Row]) -> None:
        """Codes that are all like 4711.0 lose their “.0”, unless they are stored with it."""
        if len(self.table.key) != 1 or self.table.column(name := self.table.key[0]).refers_to:
            return
        codes = [str(row[name]) for row in rows]
        if all(map(WHOLE_WITH_A_POINT.fullmatch, codes)) and not any(map(self._lists.holds, codes)):
            for row in rows:
                row[name] = row[name].removesuffix(".0")

    def _keep(self, record: Record, rows: dict[object, Record], *, sound: bool) -> None:
        key = tuple(record.get(name) for name in self.table.key) or len(rows)
        earlier = rows.setdefault(key, record)
        if not sound:
            return
        for column, message in self.table.check(record):
            self._fault(record, column, message)
        if earlier is not record and earlier == record:
            message = _("This row repeats row %(row)s, and is read once.") % {"row": earlier.line}
            self.notices.append(remark_on(record, "", message))
        elif earlier is not record:
            message = _("%(code)s is already in row %(row)s, with other values.")
            code = " ".join(str(record[name]) for name in self.table.key if record.get(name))
            self._fault(record, self.table.key[0], message % {"code": code, "row": earlier.line})

    def _headings(self, header: list[Cell], top: int, taken: Collection[int]) -> dict[int, Heading]:
        vocabulary, place = Vocabulary(self.table.columns), Record(self.sheet.name, top + 1, {})
        found = {at: vocabulary.heading(cell) for at, cell in enumerate(header) if at not in taken}
        headings: dict[int, Heading] = {}
        for column in self.table.columns:
            rivals = {at: h for at, h in found.items() if h and h.column is column}
            # A column under its own name wins over one that is only a synonym.
            own = {
                at: h for at, h in rivals.items() if plain(h.typed).startswith(plain(column.name))
            }
            headings |= own or rivals
            if len(own or rivals) > 1:
                self._fault(place, column.name, _("This column is there twice. Remove one."))
        self._require_columns(place, headings)
        unused = [as_text(header[at]) for at in found if at not in headings and header[at]]
        if unused:
            message = _("These columns are not used: %(names)s.") % {"names": ", ".join(unused)}
            self.notices.append(remark_on(place, "", message))
        return headings

    def _require_columns(self, place: Record, headings: Headings) -> None:
        found = {heading.column.name for heading in headings.values()}
        message = _("This column is missing. Read as “%(table)s”, the sheet needs “%(field)s”.")
        for column in self.table.needed_columns:
            if column.name not in found:
                words = {"table": self.table.title, "field": column.label}
                self._fault(place, column.name, message % words)

    def _spread_headings(self, top: int) -> dict[int, Heading]:
        column, place = self.table.spread, Record(self.sheet.name, top + 1, {})
        if column is None:
            return {}
        finder = SpreadFinder(self.sheet, self.table, top, self.habits)
        places = finder.freely_named() | finder.named_after(self.codes.get(column.refers_to, ()))
        strangers = finder.strangers(places) if column.adds_codes or column.matters else {}
        if self._may_add(column):
            places |= {self._add(column.refers_to, code): at for code, at in strangers.items()}
        elif column.refers_to in self.codes:
            for code in strangers:
                self._fault(place, code, str(self._unknown(column.refers_to, code)))
        for name in (name for name, columns in places.items() if len(columns) > 1):
            self._fault(place, name, _("This column is there twice. Remove one."))
        names = {at: name for name, columns in places.items() for at in columns}
        return {at: Heading(replace(column, refers_to=""), names[at]) for at in sorted(names)}

    def _read_upright(self) -> Row:
        vocabulary, record = Vocabulary(self.table.columns), Record(self.sheet.name, None, {})
        self.allowance.take_data(sum(map(any, self.sheet.rows)), len(UPRIGHT_HEADERS))
        name_at, value_at, top = 0, 1, -1
        for number, row in enumerate(self.sheet.rows):
            if set(UPRIGHT_HEADERS) <= set(names := [upright_word(cell) for cell in row]):
                name_at, value_at, top = *map(names.index, UPRIGHT_HEADERS), number
                break
        for line, row in enumerate(self.sheet.rows[top + 1 :], top + 2):
            name, value = ([*row, *[None] * (at + 1)][at] for at in (name_at, value_at))
            place, heading = Record(self.sheet.name, line, {}), vocabulary.heading(name)
            if heading is None:
                self._unknown_setting(place, name, value)
            elif heading.column.name in record:
                self._fault(place, heading.typed, _("This setting is there twice. Remove one."))
            elif self.sheet.delimited and any(row[max(len(self.sheet.rows[top]), 2) :]):
                self._fault(place, heading.typed, _(TOO_MANY_CELLS))
            else:
                record[heading.column.name] = self._value(place, heading, value)
        return record

    def _unknown_setting(self, place: Record, name: Cell, value: Cell) -> None:
        if name is None or value is None:
            return
        known = [column.name for column in self.table.columns]
        message = _("There is no setting “%(name)s”.") % {"name": as_text(name)[:40]}
        # A misspelt limit must not be dropped in silence, but a remark of the author's may be.
        if hint := suggestion(as_text(name).lower(), known):
            self._fault(place, "", message + hint)
        else:
            self.notices.append(remark_on(place, "", message))

    def _value(self, record: Record, heading: Heading, cell: Cell, unit: str | None = None) -> Any:
        column = heading.column
        unit = unit if isinstance(column.kind, Mass) else None
        if (seen := (heading.typed, column.name, unit, type(cell), cell)) in self._values:
            return self._values[seen]
        try:
            if unit and heading.unit not in (None, unit):
                raise CellError(_("The header and the unit column name different units."), cell)
            clues = Clues(
                self.habits, heading.unit or unit or (self.unit if column.health else None)
            )
            value = self._read_cell(column, cell, clues)
        except CellError as error:
            self._fault(record, heading.typed, str(error))
            return None
        if (
            isinstance(column.kind, Percent)
            and value
            and "%" not in as_text(cell)
            and heading.unit != "share"
        ):
            self._bare_percentages.setdefault(heading.typed, []).append(value)
        elif isinstance(value, str | int | float) and len(self._values) < _MOST_REMEMBERED:
            self._values[seen] = value
        return value

    def _read_cell(self, column: Column, cell: Cell, clues: Clues) -> Any:
        if isinstance(cell, Unreadable):
            raise no_value(cell)
        is_a_reference = cell is not None and column.refers_to in self.codes
        if is_a_reference and (
            code := self._lists.match(column.refers_to, column.kind.read(cell, clues))
        ):
            return code
        if column.is_empty(cell):
            if column.required:
                raise CellError(_("This cell needs a value."), cell)
            return column.default
        if self._may_add(column):
            return self._add(column.refers_to, column.kind.read(cell, clues))
        if column.refers_to in self.codes:
            is_skipped = self._if_unlisted(column) == SKIP
            raise _UnlistedError if is_skipped else self._unknown(column.refers_to, cell)
        return column.kind.read(cell, clues)

    def _if_unlisted(self, column: Column) -> str | None:
        return self.sheet.unlisted.get(column.name) if isinstance(self.sheet, MappedSheet) else None

    def _may_add(self, column: Column) -> bool:
        table, choice = column.refers_to, self._if_unlisted(column)
        as_a_rule = column.adds_codes and table in self.open_tables
        return table in self.codes and (choice == ADD if choice else as_a_rule)

    def _add(self, table: str, code: str) -> str:
        self._lists.add(table, code)
        self.added.append((table, code))
        return code

    def _unknown(self, table: str, cell: Cell) -> CellError:
        if (text := as_text(cell)) not in self._hints:
            known = self.codes[table] if len(self._hints) < _MOST_SUGGESTIONS else ()
            self._hints[text] = suggestion(text, known) or how_to_mend()
        message = _("%(cell)s is not among the %(table)s.") + "%(hint)s"
        return CellError(message, cell, table=list_name(table), hint=self._hints[text])

    def _doubt_percentages(self) -> None:
        message = _("Nothing here is above 1, so 0.5 is read as 0.5%. For one half, write 50.")
        for header, values in self._bare_percentages.items():
            if 0 < max(values) <= 1:
                self.notices.append(Remark(message, self.sheet.name, column=header))

    def _fault(self, record: Record, column: str, message: str) -> None:
        self.faults.append(remark_on(record, column, message))
