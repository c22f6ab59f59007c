"""The description of a table, which drives import, export, templates, forms and the docs."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from itertools import product
from typing import TYPE_CHECKING, Any

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from planning.sheets import glossary
from planning.sheets.kinds import CODE_LENGTH, Choice, Kind, Text
from planning.sheets.remarks import Remark
from planning.sheets.sheet import Cell, as_text, plain
from planning.wording import local_number

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

Row = dict[str, Any]
Tables = dict[str, list[Row]]
CODE = Text(CODE_LENGTH)
_NOTHING = frozenset(("-", "--", "\N{EN DASH}", "\N{EM DASH}", "n/a", "na", "null", "none"))


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind
    label: StrOrPromise
    help: StrOrPromise = ""
    required: bool = False
    default: Any = None  # what an empty cell means
    synonyms: tuple[str, ...] = ()
    refers_to: str = ""  # the table whose codes it holds
    health: bool = False
    adds_codes: bool = False  # to that table, unless it comes along to say which there are
    matters: bool = False  # so much that a column which only looks like it raises a question
    time_in: str = ""  # of a date: the column that takes a time of day which comes with it
    group: StrOrPromise = ""  # a form folds it away under this heading, unless the group is in use

    @cached_property
    def translated_labels(self) -> frozenset[str]:
        return glossary.translations(self.label)

    def is_empty(self, cell: Cell) -> bool:
        """Whether the cell is blank, or holds a dash or the like in place of a value."""
        is_literal = isinstance(self.kind, Text) or self.kind.gives_dashes_a_meaning
        if cell is None or (is_literal and not self.refers_to):
            return cell is None
        word = as_text(cell).casefold()
        return word in _NOTHING and not (
            isinstance(self.kind, Choice) and word in self.kind.options
        )

    def stating(self, value: Any) -> str:
        """The label and a value, for people to read."""
        if isinstance(self.kind, Choice):
            return str(self.kind.options[value])
        return f"{self.label}: {'–' if value is None else self.shown(value)}"

    def shown(self, value: Any) -> str:
        """A value as a page gives it."""
        if isinstance(self.kind, Choice):
            return str(self.kind.options[value])
        cell = self.kind.show(value)
        if isinstance(cell, date):
            return date_format(cell, "j M Y, H:i" if isinstance(cell, datetime) else "j M Y")
        return (
            local_number(f"{cell:.6g}") if isinstance(cell, float) and cell % 1 else as_text(cell)
        )


@dataclass(frozen=True)
class Matrix:
    """A way to lay a table out with a column for each post, day or shift, and a cell for a row."""

    name: str
    label: StrOrPromise
    across: tuple[str, ...]  # the columns that take the header
    value: str = ""  # the column that takes the cell; without one, the cell says yes or no
    keeps_empty_cells: bool = False  # each of which then gives a row too
    down: str = ""  # of a square matrix: the column whose cells name the same things as the headers


@dataclass(frozen=True)
class Table:
    """A row holds the columns that its sheet had, so that an upload can leave the rest alone."""

    name: str
    title: StrOrPromise
    help: StrOrPromise
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()  # no two rows agree on all of these
    required: bool = False
    synonyms: tuple[str, ...] = ()
    expects: tuple[str, ...] = ()  # columns that must be there, though their cells may be empty
    # One more column for each code of the table that this refers to; read into a dictionary.
    spread: Column | None = None
    # Or else the spread holds repeats of these columns, each with a suffix of its own.
    spread_stems: tuple[str, ...] = ()
    # Or else its columns may have any name, and these are offered to begin with.
    usual_spread: tuple[str, ...] = ()
    # One row, written downwards under the headers `setting` and `value`.
    upright: bool = False
    only_by_name: bool = False  # its headers would be mistaken for another table's
    # Rules across the cells of a row. Gives a column's name and a message for each fault.
    check: Callable[[Row], Iterable[tuple[str, str]]] = lambda row: ()
    inverts: bool = False  # a list of the opposite has the same headers, so these never suffice
    starts_from_references: bool = False  # while it is empty, a required table may add its codes
    matrices: tuple[Matrix, ...] = ()
    # Other tables that a mapping may read in its place. Each has a `fold`, which is given its own
    # rows, this table's and this table's codes, and returns all of them as rows of this table.
    shapes: tuple[Table, ...] = ()
    fold: Callable[[Sequence[Row], Sequence[Row], Collection[str]], list[Row]] | None = None
    # A later table with the same key, whose spread may stand on this one's sheet. Each such column
    # is headed by a code, with or without that table's `prefix`.
    companion: Table | None = None
    prefix: str = ""

    @property
    def is_a_plan(self) -> bool:
        return self.name == "plan"

    @property
    def needed_columns(self) -> list[Column]:
        """Those without which a sheet cannot be read."""
        return [c for c in self.columns if c.required or c.name in self.expects]

    @property
    def takes_bare_codes(self) -> bool:
        """Whether a row can be added of which only the code is known."""
        needed = {column.name for column in self.needed_columns}
        return needed <= set(self.key) and not any(self.check(self.filled({})))

    @property
    def sheet_name(self) -> str:
        """In the reader's language."""
        return glossary.local(self.name, _("Settings") if self.upright else self.title)

    @cached_property
    def spellings(self) -> set[str]:
        """The names by which a sheet is known to hold it, without a final s."""
        others = glossary.spellings(*self.synonyms)
        return self.own_spellings | {name.removesuffix("s") for name in others}

    @cached_property
    def own_spellings(self) -> set[str]:
        """Those that are its own name in some language, and no synonym."""
        names = glossary.spellings(self.name) | glossary.translations(self.title)
        return {name.removesuffix("s") for name in names}

    def column(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)

    def suffixed(self, header: str) -> str | None:
        """The name of a column of the spread, if the header is one of the stems and a suffix.

        Where the spread's columns may have any name, every header gives one.
        """
        words = re.findall(r"[^\W_]+", header[:80].casefold())
        for stem, count in product(self.spread_stems, range(1, len(words))):
            if plain("".join(words[:count])) in self.column(stem).translated_labels:
                words = [stem, *words[count:]]
        name = "_".join(words)
        fits = self.usual_spread or any(name.startswith(f"{stem}_") for stem in self.spread_stems)
        return name if name and fits else None

    def filled(self, row: Row) -> Row:
        """The row with the default in every column that it lacks."""
        return {column.name: column.default for column in self.columns} | row


class Record(Row):
    """A row that remembers where it was read."""

    __slots__ = ("headers", "line", "sheet")  # since a plan may have 700,000 rows

    def __init__(self, sheet: str, line: int | None, headers: Mapping[str, str]) -> None:
        super().__init__()
        self.sheet, self.line, self.headers = sheet, line, headers


def placed(row: Row, source: Row | None) -> Row:
    """The row, remembering where `source` was read."""
    if not isinstance(source, Record):
        return row
    record = Record(source.sheet, source.line, source.headers)
    record.update(row)
    return record


def remark_on(row: Row, column: str, message: str) -> Remark:
    """A remark that points at a row's cell, if the row came from a file."""
    if isinstance(row, Record):
        return Remark(message, row.sheet, row.line, row.headers.get(column, column))
    return Remark(message, column=column)
