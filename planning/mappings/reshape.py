"""Rewrite a sheet by its interpretation, so that it can be read as one of our tables."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from django.utils.translation import gettext as _

from planning.mappings.companions import named_by
from planning.mappings.fields import AREA, Field
from planning.mappings.interpretation import Context, Interpretation
from planning.mappings.layout import Header
from planning.mappings.likeness import is_a_surname
from planning.mappings.mapping import ELSEWHERE, Words
from planning.sheets.body import hidden_rows_notice, rows_left_out
from planning.sheets.clues import Clues
from planning.sheets.headers import Heading
from planning.sheets.kinds import CellError, Codes, YesNo
from planning.sheets.mapped import ADD, SKIP, MappedSheet
from planning.sheets.remarks import Remark
from planning.sheets.rows import TOO_MANY_CELLS
from planning.sheets.sheet import Allowance, Cell, Unreadable, as_text
from planning.sheets.table import Table
from planning.sheets.units import split_unit

HERE = ""  # the area that the upload is for


class LeftOutError(Exception):
    """The mapping says to leave out a row, or a cell of a matrix, that holds this word."""


def in_our_words(cell: Cell, words: Words | None) -> Cell:
    if not words or isinstance(cell, Unreadable) or as_text(cell) not in words:
        return cell
    if (ours := words[as_text(cell)]) is None:
        raise LeftOutError
    return cell if ours == as_text(cell) else ours or None


def _part(sheet: MappedSheet, kept: dict[int, Heading]) -> MappedSheet:
    rows = [[row[at] for at in kept] for row in sheet.rows]
    return replace(sheet, rows=rows, headings=list(kept.values()))


def _by_table(sheet: MappedSheet) -> list[MappedSheet]:
    """The sheet, or two if it has columns of its table's companion."""
    other, headings = sheet.shape.companion, dict(enumerate(sheet.headings))
    theirs = [at for at, each in headings.items() if other and each.column is other.spread]
    if not (other and theirs):
        return [sheet]

    keys = {
        at: replace(each, column=other.column(each.column.name))
        for at, each in headings.items()
        if each.column.name in other.key
    }
    own = _part(sheet, {at: each for at, each in headings.items() if at not in theirs})
    second = _part(sheet, keys | {at: headings[at] for at in theirs})
    return [own, replace(second, table=other.name, shape=other)]


@dataclass
class Reshaper:
    found: Interpretation
    context: Context
    notices: list[Remark] = field(default_factory=list)
    faults: list[Remark] = field(default_factory=list)

    def by_area(self) -> dict[str, list[MappedSheet]]:
        """By the name of each area. One that is not listed is to be added."""
        found, shape = self.found, self._shape
        assert found.table
        self._check_columns()
        if self.faults:
            return {}
        rows, lines = defaultdict[str, list[list[Cell]]](list), defaultdict[str, list[int]](list)
        for line, area, row in self._rows():
            rows[area].append(row)
            lines[area].append(line)
        unlisted = dict(found.unlisted)
        for _header, each in self._spread:
            if each.across and each.across.name in unlisted:
                unlisted[each.cell.name] = unlisted[each.across.name]
        whole = {
            area: MappedSheet(
                found.sheet.name,
                rows[area],
                table=found.table.name,
                shape=shape,
                source=found.sheet,
                header_line=found.layout.top + 1 or None,
                lines=lines[area],
                headings=self._headings,
                unlisted=unlisted,
            )
            for area in list(rows) or [HERE]
        }
        return {area: _by_table(self._own_share(area, sheet)) for area, sheet in whole.items()}

    def _own_share(self, area: str, sheet: MappedSheet) -> MappedSheet:
        """Without the columns for other areas' posts that this area's rows leave empty."""
        context = self.context

        def is_foreign(at: int, heading: Heading) -> bool:
            if heading.column is not sheet.shape.spread or heading.column.refers_to != "posts":
                return False
            home = context.home_of("posts", heading.typed)
            home = home or (context.area if context.lists_code("posts", heading.typed) else None)
            is_empty = all(row[at] is None for row in sheet.rows)
            return is_empty and home not in (None, area or context.area)

        kept = {at: each for at, each in enumerate(sheet.headings) if not is_foreign(at, each)}
        return sheet if len(kept) == len(sheet.headings) else _part(sheet, kept)

    @property
    def _shape(self) -> Table:
        assert self.found.shape
        return self.found.shape

    @cached_property
    def _columns(self) -> dict[str, list[Header]]:
        """By field, the columns that give one value to each row. A surname is joined last."""
        columns = defaultdict(list)
        for header, each in sorted(self.found.used(), key=lambda use: is_a_surname(use[0].text)):
            if each.across is None:
                columns[each.name].append(header)
        return dict(columns)

    @cached_property
    def _constants(self) -> dict[str, str]:
        return {n: value for n, value in self.found.constants.items() if n not in self._columns}

    @cached_property
    def _spread(self) -> list[tuple[Header, Field]]:
        columns = ((h, each) for h, each in self.found.used() if each.across and not each.matrix)
        return [
            (header, each) for header, each in columns if self._across(header, each) is not None
        ]

    @cached_property
    def _matrix(self) -> list[tuple[Header, Field]]:
        columns = ((header, each) for header, each in self.found.used() if each.matrix)
        return [
            (header, each) for header, each in columns if self._across(header, each) is not None
        ]

    def _across(self, header: Header, each: Field) -> Cell:
        """What a column of a spread or a matrix is for; None if that is left out."""
        assert each.across
        code, unit = split_unit(header.text)
        has_a_unit = unit and each.across.refers_to and each.cell.kind.takes(unit)
        try:
            cell = in_our_words(header.cell, self.found.words.get(each.across.name))
        except LeftOutError:
            return None
        if each.companion and cell == header.cell:
            return named_by(header.text, each.companion, self.context).code
        return code if has_a_unit and cell == header.cell else cell

    @cached_property
    def _headings(self) -> list[Heading]:
        """In the order of a new row's cells: columns, constants, spread, matrix."""
        fields, shape = self.found.fields, self._shape

        def unit(header: Header) -> str | None:
            return self.found.uses[header.at].unit or None

        headings = [
            Heading(fields[name].cell, " + ".join(h.name for h in own), unit(own[0]))
            for name, own in self._columns.items()
        ]
        headings += [Heading(fields[n].cell, str(fields[n].label)) for n in self._constants]
        headings = [heading for heading in headings if heading.column is not AREA]
        for header, each in self._spread:
            spread = (each.companion or shape).spread
            assert spread
            headings.append(Heading(spread, as_text(self._across(header, each)), unit(header)))
        for header, each in self._matrix[:1]:
            assert each.matrix
            headings += [Heading(c, str(c.label)) for c in map(shape.column, each.matrix.across)]
            if each.matrix.value:
                headings.append(Heading(each.cell, str(each.cell.label), unit(header)))
        return headings

    def _check_columns(self) -> None:
        found = self.found
        names = [heading.column.name for heading in self._headings if not self._spread]
        twice = {name for name in names if names.count(name) > 1}
        twice |= {
            n for n, own in self._columns.items() if own[1:] and not found.fields[n].takes_several
        }
        if len(matrices := {each.name for _header, each in self._matrix}) > 1:
            twice |= matrices
        if len({found.uses[header.at].unit for header, _each in self._matrix}) > 1:
            self.faults.append(found.remark(_("Give all columns of a matrix the same unit.")))
        twice |= {name for name in self._constants if found.fields[name].across}
        for name in sorted(twice):
            message = _("“%(field)s” is given twice. Choose one column for it.")
            self.faults.append(found.remark(message % {"field": found.fields[name].label}))
        if not (self._headings or self._shape.needed_columns):
            message = _(
                "None of these columns is used for “%(table)s”. Choose some in the mapping."
            )
            self.faults.append(found.remark(message % {"table": self._shape.title}))
        if unused := [h.name for h in found.layout.headers if h.at not in found.uses]:
            message = _("These columns are not used: %(names)s.") % {"names": ", ".join(unused)}
            self.notices.append(Remark(message, found.sheet.name, found.layout.top + 1 or None))

    def _rows(self) -> Iterator[tuple[int, str, list[Cell]]]:
        allowance, left_out = Allowance(), list[int]()
        for line, cells in self._source_rows():
            try:
                values = {name: self._joined(name, cells) for name in self._columns}
                values |= self._constants
                area = self._area(line, values.pop(AREA.name, None)) or self._home(values)
                row = [*values.values(), *(self._cell(*each, cells) for each in self._spread)]
            except LeftOutError:
                left_out.append(line)
                continue
            for rest in self._matrix_cells(line, cells) if self._matrix else [[]]:
                allowance.take_rows(1, len(row) + len(rest))
                yield line, area, row + rest
        if left_out:
            message = _("This row is left out, as the mapping says.")
            self.notices.append(
                Remark(message, self.found.sheet.name, left_out[0], "", len(left_out))
            )

    def _source_rows(self) -> Iterator[tuple[int, list[Cell]]]:
        """Those that hold data in a column that is used, each with its number and at full width."""
        found, sheet, top = self.found, self.found.sheet, self.found.layout.top
        skips_hidden = bool(found.given and found.given.skip_hidden)
        left_out = rows_left_out(sheet, top, self.context.lists.holds)
        self.notices += [
            *left_out.values(),
            *hidden_rows_notice(sheet, top, are_read=not skips_hidden),
        ]
        header, used = (
            sheet.rows[top] if 0 <= top < len(sheet.rows) else [],
            [h.at for h, _each in found.used()],
        )
        width = max([len(header), *(h.at + 1 for h in found.layout.headers)])
        for number in range(top + 1, len(sheet.rows)):
            row = sheet.rows[number]
            if number in left_out or row == header or (skips_hidden and number in sheet.hidden):
                continue
            cells = [*row, *[None] * (width - len(row))]
            if sheet.delimited and any(cells[width:]):
                self.faults.append(Remark(_(TOO_MANY_CELLS), sheet.name, number + 1))
            elif any(cells[at] is not None for at in used):
                yield number + 1, cells

    def _cell(self, header: Header, each: Field, cells: Sequence[Cell]) -> Cell:
        return in_our_words(cells[header.at], self.found.words.get(each.cell.name))

    def _joined(self, name: str, cells: Sequence[Cell]) -> Cell:
        each = self.found.fields[name]
        parts = [self._cell(header, each, cells) for header in self._columns[name]]
        if len(parts) == 1 or (parts := [p for p in parts if not each.cell.is_empty(p)]) == []:
            return parts[0] if parts else None
        unreadable = next((part for part in parts if isinstance(part, Unreadable)), None)
        between = "; " if isinstance(each.cell.kind, Codes) else " "
        return unreadable or between.join(dict.fromkeys(map(as_text, parts)))

    def _area(self, line: int, cell: Cell) -> str:
        if AREA.is_empty(cell):
            return HERE
        name, choice = as_text(cell), self.found.unlisted.get(AREA.name)
        if known := self.context.lists.match("areas", name):
            return known
        if choice == SKIP:
            raise LeftOutError
        if self.context.areas and (choice != ADD or isinstance(cell, Unreadable)):
            message = _("“%(name)s” is not among the areas. Say in the mapping where its rows go.")
            self.faults.append(Remark(message % {"name": name}, self.found.sheet.name, line))
        return name

    def _home(self, values: Mapping[str, Cell]) -> str:
        """The area of the row's worker or post, if the mapping sends rows there."""
        for name, cell in values.items():
            column = self.found.fields[name].cell
            goes_there = self.found.unlisted.get(column.name) == ELSEWHERE
            if goes_there and (home := self.context.home_of(column.refers_to, as_text(cell))):
                return home
        return HERE

    def _matrix_cells(self, line: int, cells: Sequence[Cell]) -> Iterator[list[Cell]]:
        """For each cell that stands for a row, the end of that row."""
        for header, each in self._matrix:
            assert each.matrix
            try:
                cell = self._cell(header, each, cells)
                if each.cell.is_empty(cell) and not each.matrix.keeps_empty_cells:
                    continue
                across = [self._across(header, each)] * len(each.matrix.across)
                if each.matrix.value:
                    yield [*across, cell]
                elif YesNo().read(cell, Clues()):
                    yield across
            except LeftOutError:
                continue
            except CellError as error:
                self.faults.append(Remark(str(error), self.found.sheet.name, line, header.name))
