"""Tell which table a sheet holds, where its header row is, and what each column means."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import islice
from pathlib import PurePath

from planning.sheets import glossary
from planning.sheets.sheet import HEADER_DEPTH, Cell, Sheet, as_text, plain
from planning.sheets.table import Column, Table
from planning.sheets.units import split_unit

UPRIGHT_HEADERS = ("setting", "value")
_UPRIGHT_WORDS = {word: each for each in UPRIGHT_HEADERS for word in glossary.spellings(each)}


@dataclass(frozen=True)
class Heading:
    column: Column
    typed: str
    unit: str | None = None


class Vocabulary:
    """The headers that some columns answer to."""

    def __init__(self, columns: Iterable[Column]) -> None:
        self._columns = list(columns)

    @cached_property
    def columns(self) -> dict[str, Column]:
        """Where two columns share a spelling, English counts most, and then a page's label."""
        known = self._columns
        return (
            {word: c for c in known for word in glossary.spellings(*c.synonyms)}
            | {word: c for c in known for word in glossary.spellings(c.name)}
            | {word: c for c in known for word in c.translated_labels}
            | {plain(name): c for c in known for name in (*c.synonyms, c.name)}
        )

    def heading(self, cell: Cell) -> Heading | None:
        """None for a header that is unknown, or whose unit the column cannot be given in."""
        typed = as_text(cell)[:100]
        spelling, without_unit, unit = _spellings(typed)
        whole = self.columns.get(spelling)
        if (column := whole or self.columns.get(without_unit)) is None:
            return None
        if unit is None or column.kind.takes(unit):
            return Heading(column, typed, unit)
        # What looks like a unit may be the end of the column's name, as in max_consecutive_days.
        return Heading(column, typed) if whole and unit != "%" else None

    def knows(self, text: str) -> bool:
        return upright_word(text[:100]) in UPRIGHT_HEADERS or self.heading(text) is not None

    def found_in(self, cells: Iterable[Cell]) -> set[str]:
        headings = (self.heading(cell) for cell in cells if isinstance(cell, str))
        return {heading.column.name for heading in headings if heading}


@lru_cache(maxsize=10_000)  # since each table is tried on the same first rows
def _spellings(header: str) -> tuple[str, str, str | None]:
    """As `plain` gives it with its unit and without, and that unit."""
    name, unit = split_unit(header)
    return plain(header), plain(name), unit


def upright_word(cell: Cell) -> str | None:
    """Which header of a table of settings a cell is, in any language."""
    return _UPRIGHT_WORDS.get(plain(cell))


def header_row(sheet: Sheet, table: Table) -> int:
    """The index of the first row that names as many of the table's columns as any does."""
    vocabulary = Vocabulary(table.columns)
    used = (number for number, row in enumerate(sheet.rows) if any(row))

    def fit(number: int) -> tuple[int, bool]:
        cells = [cell for cell in sheet.rows[number] if cell is not None]
        return len(vocabulary.found_in(cells)), len(cells) > 1

    return max(islice(used, HEADER_DEPTH), key=fit, default=0)


def named_table(sheet: Sheet, tables: Sequence[Table]) -> Table | None:
    """The table that a sheet is named after. A table's own name goes before another's synonym,
    unless the sheet has a column of that other's key which the first would lose.
    """
    name = _name_of(sheet)
    named = [table for table in tables if name in table.spellings]
    own = max(named, key=lambda table: name in table.own_spellings, default=None)
    wider = (table for table in named if own and own.key and {*own.key} < {*table.key})
    return next((table for table in wider if {*table.key} <= _columns_found(sheet, table)), own)


def is_plainly(sheet: Sheet, table: Table) -> bool:
    """Whether the sheet has the table's own name, and the columns that the table requires."""
    is_named = _name_of(sheet) in table.own_spellings
    return is_named and _is_whole(table, _columns_found(sheet, table))


def _name_of(sheet: Sheet) -> str:
    """As a table's spellings have it. A copy such as `posts (1).csv` counts."""
    stem = sheet.table or (PurePath(sheet.name).stem if sheet.delimited else sheet.name)
    return plain(re.sub(r"\(\d+\)$", "", stem)).removesuffix("s")


def likely_tables(sheet: Sheet, tables: Sequence[Table]) -> list[Table]:
    """The tables whose columns the sheet's headers fit best."""
    fits: dict[tuple[int, int], list[Table]] = {}
    for table in (table for table in tables if sheet.rows and not table.only_by_name):
        if table.upright and UPRIGHT_HEADERS[0] not in map(
            upright_word, _header_cells(sheet, table)
        ):
            continue
        needed = {c.name for c in table.columns if c.required and not table.upright}
        found = _columns_found(sheet, table)
        if needed <= found and len(found) + table.upright + bool(table.spread) >= 2:
            fits.setdefault((len(found), len(found) - len(table.columns)), []).append(table)
    return fits[max(fits)] if fits else []


def fit(sheet: Sheet, tables: Sequence[Table], *, is_one: bool = False) -> float:
    """How well a sheet fits one of the tables: 0 if it is none, and more for each known header.

    Of two that fit alike, one that lacks a required column fits a little less.
    """

    def fit_of(table: Table) -> float:
        found = _columns_found(sheet, table)
        return len(found) + (1 if _is_whole(table, found) else 0.9)

    named = named_table(sheet, tables)
    candidates = [named] if named else tables if is_one else likely_tables(sheet, tables)
    return max(map(fit_of, candidates), default=0)


def _is_whole(table: Table, found: set[str]) -> bool:
    return table.upright or all(c.name in found for c in table.columns if c.required)


def _columns_found(sheet: Sheet, table: Table) -> set[str]:
    return Vocabulary(table.columns).found_in(_header_cells(sheet, table))


def _header_cells(sheet: Sheet, table: Table) -> list[Cell]:
    if table.upright:
        return [cell for row in sheet.rows[:HEADER_DEPTH] for cell in row[:3]]
    return sheet.rows[header_row(sheet, table)] if sheet.rows else []
