"""Read a set of sheets as a set of tables, and report every fault at once."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

from django.utils.translation import gettext as _

from planning.sheets.clues import Clues, Habits
from planning.sheets.headers import Vocabulary, likely_tables, named_table
from planning.sheets.kinds import CellError
from planning.sheets.mapped import UNUSED, MappedSheet
from planning.sheets.references import suggestion
from planning.sheets.remarks import BadInputError, Remark
from planning.sheets.rows import SheetReader
from planning.sheets.shapes import joined
from planning.sheets.sheet import Allowance, Sheet
from planning.sheets.table import Record, Row, Table, Tables, placed, remark_on

Codes = Mapping[str, Collection[str]]


@dataclass
class Reading:
    tables: Tables = field(default_factory=dict)
    notices: list[Remark] = field(default_factory=list)
    faults: list[Remark] = field(default_factory=list)

    def raise_faults(self) -> None:
        if self.faults:
            raise BadInputError(self.faults)


def read_whole(
    sheets: Sequence[Sheet], tables: Sequence[Table], settings: Mapping[str, str]
) -> Reading:
    """Read a problem that stands alone, with `settings` typed over its own."""
    reading = Reading()
    found = identify(sheets, tables, reading)
    if not found and not reading.faults:
        raise BadInputError([_nothing_found(sheets)])
    for table in tables:
        if table.required and table.name not in found and not (table.upright and settings):
            message = _("The table “%(name)s” is missing.") % {"name": table.name}
            reading.faults.append(Remark(message))
    _read(found, tables, {table.name: () for table in tables if not table.required}, None, reading)
    for table in (table for table in tables if table.upright):
        if settings or table.name in reading.tables:
            _complete(table, reading.tables.setdefault(table.name, [{}])[0], settings, reading)
    reading.raise_faults()
    return reading


def read_some(
    sheets: Sequence[Sheet],
    tables: Sequence[Table],
    known: Codes,
    *,
    unit: str | None = None,
    only: Table | None = None,
    may_find_none: bool = False,
) -> Reading:
    """Read whichever tables are there. Their rows may also refer to the `known` codes.

    `unit` applies to capacities that name none. `only` says which table a lone sheet holds.
    """
    reading = Reading()
    used = [sheet for sheet in sheets if any(map(any, sheet.rows))]
    if only and len(used) == 1:
        found = {only.name: used}
    else:
        found = identify(sheets, [only] if only else tables, reading)
    if not (found or reading.faults or may_find_none):
        reading.faults.append(_nothing_found(sheets))
    _read(found, tables, known, unit, reading)
    return reading


def _nothing_found(sheets: Sequence[Sheet]) -> Remark:
    if not any(any(row) for sheet in sheets for row in sheet.rows):
        return Remark(_("There is nothing in this file."))
    return Remark(
        _("No table was recognised. Start from a blank template, or say which table it is.")
    )


def identify(
    sheets: Sequence[Sheet], tables: Sequence[Table], reading: Reading
) -> dict[str, list[Sheet]]:
    """Sheets are told by name, or else by their headers. Only mapped ones may share a table."""
    found: dict[str, list[Sheet]] = {}
    unnamed = []
    for sheet in sheets:
        table = named_table(sheet, tables)
        if table and isinstance(sheet, MappedSheet):
            found.setdefault(table.name, []).append(sheet)
        elif not any(map(any, sheet.rows)):
            reading.notices += [Remark(_("This sheet is empty."), sheet.name)] if table else []
        elif table is None:
            unnamed.append(sheet)
        elif rival := next((s for s in found.get(table.name, ()) if type(s) is Sheet), None):
            message = _("“%(other)s” holds the same table. Keep one of them.")
            reading.faults.append(Remark(message % {"other": rival.name}, sheet.name))
        else:
            found.setdefault(table.name, []).append(sheet)
    # Beside sheets that are named after tables, a workbook's other sheets are people's own.
    any_named = bool(found)
    for sheet in unnamed:
        is_open = sheet.table != UNUSED and (sheet.delimited or not any_named)
        likely = likely_tables(sheet, tables) if is_open else []
        if len(likely) == 1 and likely[0].name not in found:
            found[likely[0].name] = [sheet]
        else:
            message = _(
                "This sheet is not used. To have it read, name it after its table, "
                "or choose one in the mapping."
            )
            reading.notices.append(Remark(message, sheet.name))
    return found


def _read(
    found: Mapping[str, Sequence[Sheet]],
    tables: Sequence[Table],
    known: Codes,
    unit: str | None,
    reading: Reading,
) -> None:
    codes, by_name = {name: set(each) for name, each in known.items()}, {t.name: t for t in tables}
    sources = [_source_of(sheet) for sheets in found.values() for sheet in sheets]
    absent, allowance = by_name.keys() - found.keys(), Allowance()
    for table in (table for table in tables if table.name in found):
        shaped = ((s, s.shape if isinstance(s, MappedSheet) else table) for s in found[table.name])
        # Another shape is folded into the table's own rows, and so comes after them.
        for sheet, shape in sorted(shaped, key=lambda each: each[1].key != table.key):
            habits = Habits(_source_of(sheet), sources)
            reader = SheetReader(sheet, shape, codes, habits, unit, absent, allowance)
            rows = reader.read()
            _add_codes(reader, by_name, reading)
            reading.faults += _naming_the_table(reader)
            reading.notices += reader.notices
            reading.notices += [Remark(sheet.remark, sheet.name)] * bool(sheet.remark)
            _take_rows(table, reader, rows, reading)
            if reader.faults and not rows:  # so that one bad header does not fault every reference
                codes.pop(table.name, None)
            elif len(table.key) == 1:
                own = {row.get(table.key[0]) for row in reading.tables[table.name]}
                codes[table.name] = codes.get(table.name, set()) | set(filter(None, own))


def _source_of(sheet: Sheet) -> Sheet:
    return sheet.source if isinstance(sheet, MappedSheet) else sheet


def _naming_the_table(reader: SheetReader) -> list[Remark]:
    """The faults, with the table that was assumed, unless the sheet's own name says it."""
    sheet, title = replace(_source_of(reader.sheet), table=""), f"“{reader.table.title}”"
    if not sheet.file or named_table(sheet, [reader.table]):
        return reader.faults
    note = " " + _("This sheet is read as “%(table)s”.") % {"table": reader.table.title}
    return [
        f if title in f.message else replace(f, message=f.message + note) for f in reader.faults
    ]


def _take_rows(table: Table, reader: SheetReader, rows: list[Row], reading: Reading) -> None:
    earlier, fold = reading.tables.setdefault(table.name, []), reader.table.fold
    try:
        if fold and not reader.faults:
            reading.tables[table.name] = fold(rows, earlier, reader.codes.get(table.name, ()))
        elif reader.table.key == table.key:
            reading.tables[table.name] = joined(table, [*earlier, *rows]) if earlier else rows
    except BadInputError as error:
        reading.faults += error.faults


def _add_codes(reader: SheetReader, tables: Mapping[str, Table], reading: Reading) -> None:
    """Give a row to each code that the sheet has added to another table."""
    for name, code in reader.added:
        table, sheet = tables.get(name), reader.sheet.name
        if not (table and table.takes_bare_codes):
            message = _("“%(code)s” cannot be added from here. Add it under Plant data first.")
            reading.faults.append(Remark(message % {"code": code}, sheet))
            continue
        row: Row = {table.key[0]: code}
        if table.spread:
            row[table.spread.name] = {}
        reading.tables.setdefault(name, []).append(placed(row, Record(sheet, None, {})))


def _complete(table: Table, row: Row, typed: Mapping[str, str], reading: Reading) -> None:
    vocabulary = Vocabulary(table.columns)
    for name, text in typed.items():
        try:
            if (heading := vocabulary.heading(name)) is None:
                hint = suggestion(name, [column.name for column in table.columns])
                raise CellError(_("There is no setting %(cell)s.") + hint, name)
            column = heading.column
            row[column.name] = column.kind.read(text, Clues()) if text else column.default
            if column.required and not text:
                del row[column.name]
        except CellError as error:
            reading.faults.append(Remark(str(error), f"--set {name}"))
    for column in table.columns:
        if column.required and column.name not in row:
            message = _("The setting “%(name)s” is missing.") % {"name": column.name}
            reading.faults.append(remark_on(row, "", message))
