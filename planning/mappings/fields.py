"""What a column can be mapped to: a table's columns, its spread, a matrix of it, or the area."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from planning.sheets.kinds import Codes, Text, YesNo
from planning.sheets.table import CODE, Column, Matrix, Table

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

AREA = Column("area", Text(), _("Area"), refers_to="areas")
_SPREAD_OVER = {
    "shifts": _("Shift"),
    "workers": _("Worker"),
    "teams": _("Team"),
    "posts": _("Post"),
    "variants": _("Variant"),
}


@dataclass(frozen=True)
class Field:
    name: str
    label: StrOrPromise
    cell: Column  # what the column's cells hold
    across: Column | None = None  # what its header holds, if there is a column for each such thing
    matrix: Matrix | None = None
    companion: Table | None = None  # that it fills, in place of the sheet's own table

    @property
    def takes_several(self) -> bool:
        """Whether several columns may have it: one for each thing, or to be joined."""
        is_joined = self.name == "name" or isinstance(self.cell.kind, Codes)
        return is_joined or self.across is not None


def fields_of(table: Table) -> dict[str, Field]:
    """A table of settings has none, since it is always read by its own names."""
    return {} if table.upright else {each.name: each for each in _fields(table)}


def _fields(table: Table) -> Iterator[Field]:
    yield from (Field(column.name, column.label, column) for column in table.columns)
    if table.spread:
        yield _field_of(table.spread)
    if table.companion and table.companion.spread:
        yield replace(_field_of(table.companion.spread), companion=table.companion)
    for matrix in table.matrices:
        marks = Column(matrix.name, YesNo(), _("Mark"))
        cell = table.column(matrix.value) if matrix.value else marks
        yield Field(
            matrix.name, _for_each(matrix.label), cell, table.column(matrix.across[0]), matrix
        )
    if not table.is_a_plan:
        yield Field(AREA.name, AREA.label, AREA)


def _field_of(spread: Column) -> Field:
    thing = spread.refers_to.removesuffix("s") or "header"
    label = _SPREAD_OVER.get(spread.refers_to, spread.label)
    across = replace(spread, name=thing, kind=CODE, label=label, health=False)
    name = f"each_{thing}" if spread.refers_to else spread.name
    return Field(name, _for_each(label), replace(spread, refers_to=""), across)


def _for_each(label: StrOrPromise) -> StrOrPromise:
    return format_lazy(_("{thing}: a column for each"), thing=label)


def variants(tables: Iterable[Table]) -> Iterator[tuple[Table, Table]]:
    """Each table, and each of its other shapes, with the table that it fills."""
    return ((shape, table) for table in tables for shape in (table, *table.shapes))
