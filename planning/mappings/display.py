"""What the mapping page shows of each sheet: its first rows, and a choice for each guess."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import time
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from django.utils.translation import gettext as _
from openpyxl.utils import get_column_letter

from planning.accounts.models import User
from planning.accounts.rights import Right
from planning.mappings.fields import AREA, Field, fields_of, variants
from planning.mappings.form import EMPTY_THE_CELL, LEAVE_THE_ROW_OUT
from planning.mappings.guess_columns import layout_for, matcher_for
from planning.mappings.guess_words import options_of, strange_words, words_in_use
from planning.mappings.interpret import Interpreted
from planning.mappings.interpretation import Interpretation
from planning.mappings.layout import Header, Layouts
from planning.mappings.likeness import Closeness, suggests_health
from planning.mappings.mapping import ELSEWHERE, GRID, REFUSE, UNANSWERED, ColumnUse
from planning.planners import all_planners, all_registers
from planning.sheets.mapped import ADD, SKIP
from planning.sheets.sheet import Cell, as_text
from planning.sheets.table import Column, Table

_ROWS_SHOWN = 5
_MOST_COLUMNS_SHOWN = 80  # any others are guessed, as a rule as more of a matrix
_MOST_WORDS_SHOWN = 20
_MOST_OPTIONS = 150  # beyond that, our word is typed
_HIDDEN = "•••"
_PERCENT_CELL = re.compile(r"-?\d\.\d{12}e[+-]\d+%")  # as the readers of workbooks give it

Options = list[tuple[str, str]]


class Select(NamedTuple):
    options: Options
    chosen: str


class ColumnView(NamedTuple):
    at: int
    header: str
    field: Select
    unit: Select | None
    state: str  # "asked", "guessed", "used" or "unused"


class WordsView(NamedTuple):
    column: Column
    words: list[tuple[str, Select]]  # a select with no options is a text box
    unlisted: Select | None


@dataclass
class SheetView:
    found: Interpretation
    interpreted: Interpreted
    user: User
    health_columns: frozenset[int]  # those of which this user may see nothing

    @property
    def would_show_health(self) -> bool:
        """Whether a hidden column is in use, so that a fault or the preview could quote it."""
        return any(header.at in self.health_columns for header, _field in self.found.used())

    @property
    def table(self) -> Select:
        return Select(
            _or_unanswered(_table_options(), self.found.table_name), self.found.table_name
        )

    @property
    def header_row(self) -> Select:
        tops = {
            self.found.layout.top,
            *(each.top for each in Layouts(self.found.sheet).possible[:15]),
        }
        rows = [(str(top + 1), str(top + 1)) for top in sorted(tops - {-1})]
        return Select([*rows, ("0", _("None"))], str(self.found.layout.top + 1))

    @cached_property
    def columns(self) -> list[ColumnView]:
        return list(map(self._column, self._headers))

    @property
    def unshown_columns(self) -> int:
        return len(self.found.layout.headers) - len(self._headers)

    @property
    def rows(self) -> list[tuple[int, list[str]]]:
        """The first ones, each with its number in the file."""
        layout = self.found.layout
        columns = [
            [self._shown(header.at, cell) for cell in islice(layout.column(header.at), _ROWS_SHOWN)]
            for header in self._headers
        ]
        rows = zip(layout.lines, zip(*columns, strict=True), strict=False)
        return [(number + 1, list(cells)) for number, cells in rows]

    @cached_property
    def words(self) -> list[WordsView]:
        """For each field whose cells hold words that are not ours."""
        found, context = self.found, self.interpreted.context
        unseen = {each.cell.name for h, each in found.used() if h.at in self.health_columns}
        views = []
        for column, cells in words_in_use(found, self.interpreted.planner.all_tables):
            if column.name in unseen:
                continue
            given = found.words.get(column.name, {})
            # Codes that start a list are all new, and there is nothing to match them to.
            are_new = found.unlisted.get(column.name) == ADD and not options_of(column, context)
            are_new |= found.unlisted.get(column.name) == ELSEWHERE
            strange = islice(strange_words(column, cells, context), _MOST_WORDS_SHOWN)
            theirs = list(dict.fromkeys([*given, *(() if are_new else strange)]))
            if theirs or column.name in found.unlisted:
                words = [(word, self._word(column, word)) for word in theirs]
                views.append(WordsView(column, words, self._unlisted(column)))
        return views

    @property
    def constants(self) -> list[tuple[Column, str]]:
        """Those that are given, and an empty one for each column that is needed and missing."""
        found = self.found
        given = [
            (found.fields[n].cell, text) for n, text in found.constants.items() if n in found.fields
        ]
        return given + [(column, "") for column in found.missing()]

    @property
    def spare_fields(self) -> Options:
        """Those that could be given a constant."""
        taken = self.found.filled() | {column.name for column in self.found.missing()}
        spare = (f for f in self._fields.values() if f.name not in taken and f.across is None)
        return [(field.name, str(field.label)) for field in spare if self._may_see(field)]

    @property
    def _headers(self) -> list[Header]:
        return self.found.layout.headers[:_MOST_COLUMNS_SHOWN]

    @cached_property
    def _fields(self) -> dict[str, Field]:
        """Of every planner's table of this name, since the fields that are chosen settle which."""
        namesakes = (shape for shape, _table in _variants() if shape.name == self.found.table_name)
        others = {name: each for shape in namesakes for name, each in fields_of(shape).items()}
        return others | self.found.fields if self.found.fields else {}

    def _may_see(self, field: Field) -> bool:
        return self.user.can(Right.SEE_HEALTH) or not field.cell.health

    def _column(self, header: Header) -> ColumnView:
        found, use = self.found, self.found.uses.get(header.at, ColumnUse(""))
        is_hidden = header.at in self.health_columns
        # Under another field, a hidden column's cells would show in the preview.
        allowed = (f for f in self._fields.values() if self._may_see(f) and not is_hidden)
        names = dict.fromkeys([*(field.name for field in allowed), use.field])
        options = [(n, str(self._fields[n].label)) for n in names if n in self._fields]
        select = Select(_or_unanswered([("", _("Not used")), *options], use.field), use.field)
        is_guessed = any(guess.column == header.name for guess in found.guesses)
        state = "guessed" if is_guessed else "used" if use.field else "unused"
        is_moved = is_hidden and found.given and found.given.header_row != self._usual_header_row
        name = f"({get_column_letter(header.at + 1)})" if is_moved else header.name
        is_asked = UNANSWERED in (use.field, use.unit)
        return ColumnView(header.at, name, select, self._unit(use), "asked" if is_asked else state)

    @cached_property
    def _usual_header_row(self) -> int:
        layouts, shape = Layouts(self.found.sheet), self.found.shape
        return (layout_for(layouts, shape) if shape else layouts.by_form).top + 1

    def _unit(self, use: ColumnUse) -> Select | None:
        field = self.found.fields.get(use.field)
        if not (field and (units := dict(field.cell.kind.units()))):
            return None
        if use.unit.strip(UNANSWERED):
            units.setdefault(use.unit, use.unit)
        options = list(units.items())
        if not use.unit:  # so that a unit column, or the upload's form, can still say
            options[0] = "", options[0][1]
        return Select(_or_unanswered(options, use.unit), use.unit)

    def _shown(self, at: int, cell: Cell) -> str:
        if at in self.health_columns:
            return _HIDDEN
        if isinstance(cell, str) and _PERCENT_CELL.fullmatch(cell):
            return f"{float(cell[:-1]):g}%"
        return f"{cell:%H:%M}" if isinstance(cell, time) and not cell.second else as_text(cell)[:60]

    def _word(self, column: Column, theirs: str) -> Select:
        ours = self.found.words.get(column.name, {}).get(theirs, theirs)
        chosen = (
            "" if ours == theirs else LEAVE_THE_ROW_OUT if ours is None else ours or EMPTY_THE_CELL
        )
        known = options_of(column, self.interpreted.context)
        if not (known or column.refers_to) or len(known) > _MOST_OPTIONS:
            return Select([], chosen)
        special = {EMPTY_THE_CELL: _("Nothing"), LEAVE_THE_ROW_OUT: _("Leave the row out")}
        options = {"": _("As it is")} | known | special
        return Select(list((options | {chosen: options.get(chosen, chosen)}).items()), chosen)

    def _unlisted(self, column: Column) -> Select | None:
        if not column.refers_to or column.adds_codes:
            return None
        tables = {table.name: table for table in self.interpreted.planner.tables}
        listed = tables.get(column.refers_to)
        may_add = listed.takes_bare_codes if listed else column is AREA
        options = [(REFUSE, _("is a fault")), (SKIP, _("is left out, with its rows"))]
        options += [(ADD, _("is added"))] if may_add else []
        if column.refers_to in self.interpreted.context.homes:
            options.append((ELSEWHERE, _("goes to the area that has it")))
        return Select(options, self.found.unlisted.get(column.name, REFUSE))


def health_columns(user: User, guessed: Interpretation, chosen: Interpretation) -> frozenset[int]:
    """The columns of a sheet that the user may not see, by the first guess or by their own choice.

    One that has no use is hidden if its header so much as suggests health data.
    """
    if user.can(Right.SEE_HEALTH):
        return frozenset()
    closed = {each.table.name for each in all_registers() if not user.can(each.see)}
    used = {header.at for header, _field in guessed.used()}
    hidden = {h.at for h in guessed.layout.headers if h.at not in used and _may_be_health(h)}
    for found in (guessed, chosen):
        is_closed = found.table and found.table.name in closed
        hidden |= {header.at for header in found.layout.headers if is_closed}
        hidden |= {header.at for header, field in found.used() if field.cell.health}
    return frozenset(hidden)


def _may_be_health(header: Header) -> bool:
    likenesses = (matcher_for(shape).likeness(header.text) for shape, _table in _variants())
    is_alike = any(e and e.column.health and e.closeness > Closeness.SIMILAR for e in likenesses)
    return is_alike or suggests_health(f"{header.banner} {header.text}")


def _variants() -> Iterator[tuple[Table, Table]]:
    return (each for planner in all_planners() for each in variants(planner.all_tables))


def _table_options() -> Options:
    titles: dict[str, str] = {}
    for shape, _table in _variants():
        titles.setdefault(shape.name, _("Settings") if shape.upright else str(shape.title))
    titles[GRID] = _("Roster as a grid")
    return [("", _("Not used")), *sorted(titles.items(), key=lambda option: option[1])]


def _or_unanswered(options: Iterable[tuple[str, str]], chosen: str) -> Options:
    return [*([(UNANSWERED, _("Choose…"))] if chosen == UNANSWERED else []), *options]
