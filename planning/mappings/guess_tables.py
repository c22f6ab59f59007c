"""Guess which of a planner's tables each sheet holds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import PurePath

from django.utils.translation import gettext as _

from planning.mappings.fields import fields_of, variants
from planning.mappings.guess_columns import guess_columns, layout_for
from planning.mappings.interpretation import Context, Interpretation
from planning.mappings.layout import Layouts
from planning.mappings.likeness import hints_at, names_exactly, own_name, telling_words
from planning.mappings.links import holds_pairs
from planning.mappings.mapping import UNANSWERED, SheetMapping
from planning.sheets.headers import named_table
from planning.sheets.reading import Reading, identify
from planning.sheets.sheet import as_text
from planning.sheets.table import Table

# What adds to a score, in which a column under one of our own names counts 1.
_NAMED, _HINTED = 2.0, 1.5
_RECOGNISED = 0.7  # by its own headers, so that no slight likeness to another table overrules them
_LEAST_SCORE = 1.6


@dataclass(frozen=True)
class Candidate:
    """A sheet, with the part of a mapping that is about it."""

    layouts: Layouts
    given: SheetMapping | None

    @property
    def given_table(self) -> str | None:
        table = self.given.table if self.given else None
        return None if table == UNANSWERED else table


def guess_tables(
    candidates: Sequence[Candidate], tables: Sequence[Table], context: Context
) -> tuple[list[Interpretation], Context]:
    """Returns the context too, with the codes that the sheets themselves list."""
    found = _Guesser(candidates, tables, context).run()
    listed = dict(_codes_listed(found))
    if len(candidates) > 1 and listed:
        codes = {n: dict.fromkeys([*context.codes.get(n, ()), *new]) for n, new in listed.items()}
        context = replace(context, codes={**context.codes, **codes})
        found = _Guesser(candidates, tables, context).run()
    return found, context


def _codes_listed(found: Sequence[Interpretation]) -> Iterator[tuple[str, list[str]]]:
    listed: dict[str, list[str]] = {}
    for each in found:
        for header, field in each.used():
            if each.table and each.table.key == (field.name,) and not field.cell.refers_to:
                cells = filter(None, map(as_text, each.layout.column(header.at)))
                listed.setdefault(each.table.name, []).extend(cells)
    return iter(listed.items())


@dataclass
class _Guesser:
    candidates: Sequence[Candidate]
    tables: Sequence[Table]
    context: Context

    def run(self) -> list[Interpretation]:
        found = [self._interpret(candidate) for candidate in self.candidates]
        first_of: dict[str, Interpretation] = {}
        for at in sorted(
            range(len(found)), key=lambda at: (not self._is_sure(at), -found[at].score)
        ):
            if shape := found[at].shape:
                first = first_of.setdefault(shape.name, found[at])
                if first is not found[at] and not self._is_sure(at):
                    found[at] = self._second_of_a_table(found[at], first)
        return found

    def _is_sure(self, at: int) -> bool:
        candidate = self.candidates[at]
        return bool(candidate.given_table or self._named(candidate))

    @cached_property
    def _recognised(self) -> dict[int, str]:
        """By the id of a sheet, the table that its name or our own headers show it to be."""
        found = identify([c.layouts.sheet for c in self.candidates], self.tables, Reading())
        return {id(sheet): name for name, sheets in found.items() for sheet in sheets}

    @cached_property
    def _any_is_named(self) -> bool:
        return any(named_table(c.layouts.sheet, self.tables) for c in self.candidates)

    def _named(self, candidate: Candidate) -> list[tuple[Table, Table]]:
        """The variants that the sender, or the sheet's name, says that it is one of."""
        sheet, every = candidate.layouts.sheet, list(variants(self.tables))
        if self.context.table and len(self.candidates) == 1:
            return every
        named = named_table(sheet, self.tables) or named_table(sheet, [s for s, _table in every])
        return [(shape, table) for shape, table in every if named is shape or named is table]

    def _interpret(self, candidate: Candidate) -> Interpretation:
        layouts, given = candidate.layouts, candidate.given
        if given and candidate.given_table is not None:
            fitting = (
                self._as(candidate, shape, table)
                for shape, table in variants(self.tables)
                if shape.name == given.table and given.fields <= fields_of(shape).keys()
            )
            return max(fitting, key=_merit, default=Interpretation(layouts.by_form, given))
        if not (named := self._named(candidate)):
            return self._by_headers(candidate)
        best = max((self._as(candidate, *each) for each in named), key=_merit)
        best.score += _NAMED - bool(best.missing())
        if best.shape is not best.table:
            self._note_the_table(best)
        return best

    def _as(self, candidate: Candidate, shape: Table, table: Table) -> Interpretation:
        layouts, given = candidate.layouts, candidate.given
        is_placed = given and given.header_row is not None
        layout = layouts.at((given.header_row or 0) - 1) if given and is_placed else None
        return guess_columns(
            layout or layout_for(layouts, shape), shape, table, given, self.context
        )

    def _by_headers(self, candidate: Candidate) -> Interpretation:
        sheet = candidate.layouts.sheet
        name, recognised = own_name(sheet), self._recognised.get(id(sheet))
        unused = Interpretation(candidate.layouts.by_form)
        options = list(self._options(candidate, name, recognised))
        # Beside sheets that are named after tables, a workbook's other sheets are people's own.
        is_spare = self._any_is_named and not sheet.delimited
        if is_spare:
            options = [
                each
                for each in options
                if _is_square(each) or (_inverts(each) and self._refers_to_ours(each))
            ]
        if not options:
            return self._as_links(unused) or unused
        best = max(options, key=_merit)
        assert best.shape
        is_recognised = best.shape is best.table and best.shape.name == recognised
        if _inverts(best) and not (names_exactly(name, best.shape) or _file_names_it(best)):
            if name or is_spare or not (is_recognised or self.context.is_shown):
                return self._asked(best)
            is_recognised &= not self.context.is_shown
        if not is_recognised or (self.context.is_shown and best.score < _LEAST_SCORE + _RECOGNISED):
            self._note_the_table(best)
        return best

    def _as_links(self, unused: Interpretation) -> Interpretation | None:
        """A question, if the cells alone look like a shape that links a table's rows."""
        for shape, table in variants(self.tables):
            is_of_links = shape.inverts and shape is not table
            if is_of_links and holds_pairs(unused.layout, table.name, self.context):
                return self._asked(replace(unused, shape=shape))
        return None

    def _options(
        self, candidate: Candidate, name: tuple[str, ...], recognised: str | None
    ) -> Iterator[Interpretation]:
        for shape, table in variants(self.tables):
            is_recognised = shape is table and table.name == recognised
            is_hinted = hints_at(name, shape) or hints_at(name, table)
            needs_a_name = table.only_by_name or table.is_a_plan
            if not is_recognised and (table.upright or (needs_a_name and not is_hinted)):
                continue
            found = self._as(candidate, shape, table)
            is_whole = not found.missing() or bool(found.questions and is_hinted)
            by_dates = any(
                f.matrix and f.across and not f.across.refers_to for _h, f in found.used()
            )
            # Other sheets have dates across too, but none has what such a shape is listed by.
            by_dates &= not shape.fold
            has_enough = found.score >= _LEAST_SCORE or (is_hinted and found.score > 0)
            # A shape that needs no column is told by what it refers to.
            is_told = bool(shape.needed_columns) or is_hinted or self._refers_to_ours(found)
            is_told &= not table.only_by_name or _keys_read(found)
            if is_recognised or (
                is_whole and has_enough and is_told and (is_hinted or not by_dates)
            ):
                found.score += _HINTED * is_hinted + _RECOGNISED * is_recognised
                yield found

    def _refers_to_ours(self, found: Interpretation) -> bool:
        """Whether each column of codes starts with some that are listed, and there is one."""
        assert found.table
        lists = [
            (field.cell.refers_to or field.cell.kind.may_name, found.layout.sample(header.at))
            for header, field in found.used()
        ]
        checked = [
            any(self.context.lists_code(name, as_text(cell)) for cell in cells)
            for name, cells in lists
            if name and name != "areas"
        ]
        return bool(checked) and all(checked)

    def _second_of_a_table(self, found: Interpretation, first: Interpretation) -> Interpretation:
        """It may hold more rows, or be an old copy of the first.

        Where a missing column has a meaning, a sheet that brings other columns is always read.
        """
        names = [[header.name for header in each.layout.headers] for each in (found, first)]
        spread = found.table and found.table.spread
        if spread and spread.matters and not _spread_of(found) & _spread_of(first):
            self._note_the_table(found)
            return found
        if named_table(first.sheet, self.tables) or not (
            self.context.is_shown or names[0] == names[1]
        ):
            return Interpretation(found.layout)
        if not self.context.is_shown:
            return self._asked(found)
        self._note_the_table(found)
        return found

    def _note_the_table(self, found: Interpretation) -> None:
        assert found.shape
        if found.shape.upright and not self.context.is_shown:
            return
        message = _("This sheet is read as “%(table)s”.") % {"table": found.shape.title}
        if (remark := found.remark(message)) not in found.guesses:
            found.guesses.insert(0, remark)

    def _asked(self, found: Interpretation) -> Interpretation:
        assert found.shape
        message = _(
            "This sheet has the columns of “%(table)s”, but may mean something else. "
            "Say which table it holds, or that it is not used."
        )
        question = found.remark(message % {"table": found.shape.title})
        return Interpretation(found.layout, score=found.score, questions=[question])


def _keys_read(found: Interpretation) -> bool:
    """Whether the cells of the key are of its kind, such as numbers."""
    keys = ((h, f) for h, f in found.used() if found.shape and f.name in found.shape.key)
    cells = ((f.cell, cell) for header, f in keys for cell in found.layout.sample(header.at)[:5])
    return all(column.kind.understands(cell) for column, cell in cells)


def _file_names_it(found: Interpretation) -> bool:
    """For a matrix that a workbook may hold in parts, each on a sheet with a name of its own."""
    shape, words = found.shape, telling_words(PurePath(found.sheet.file).name)
    return bool(shape and shape.spread and shape.spread.matters and names_exactly(words, shape))


def _spread_of(found: Interpretation) -> set[str]:
    """The headers of the columns that are read as the table's spread."""
    return {header.name for header, field in found.used() if field.across}


def _is_square(found: Interpretation) -> bool:
    """Whether it is read as a square matrix, which no sheet of notes looks like."""
    return any(field.matrix and field.matrix.down for _header, field in found.used())


def _inverts(found: Interpretation) -> bool:
    return bool(found.shape and found.shape.inverts)


def _merit(found: Interpretation) -> tuple[bool, float, bool, int]:
    """Of equals, a table goes before another shape, and then the one with least left over."""
    is_only_asked = all(use.field == UNANSWERED for use in found.uses.values())
    is_whole = not found.missing() or bool(found.questions and not is_only_asked)
    return is_whole, round(found.score, 3), found.shape is found.table, -len(found.fields)
