"""How one sheet is to be read, with what was guessed about it and what must be asked."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain

from planning.mappings.fields import Field, fields_of
from planning.mappings.layout import Header, Layout
from planning.mappings.likeness import telling_words
from planning.mappings.mapping import GRID, UNANSWERED, ColumnUse, SheetMapping, Words
from planning.sheets.references import CodeLists
from planning.sheets.remarks import Remark
from planning.sheets.sheet import Cell, Sheet
from planning.sheets.table import Column, Row, Table


@dataclass(frozen=True)
class Context:
    """What is known apart from the sheets."""

    codes: Mapping[str, Collection[str]] = field(default_factory=dict)  # by table
    # Whether a person sees the guesses before anything is read. They may then be bolder.
    is_shown: bool = False
    table: str = ""  # the only one that the sheets hold, if the sender said
    unit: str = ""  # of capacities that name none
    usual_planner: str = ""
    areas: Collection[str] = ()  # their names; none on the command line
    area: str = ""  # the name of the one that the upload is for
    may_add_areas: bool = False
    # By table and code, the one other area that has a worker or a post which this one lacks.
    homes: Mapping[str, Mapping[str, str]] = field(default_factory=dict)

    @cached_property
    def lists(self) -> CodeLists:
        known = {name: set(codes) for name, codes in self.codes.items()}
        return CodeLists(known | {"areas": set(self.areas)})

    def lists_code(self, table: str, typed: str) -> bool:
        return table in self.lists.codes and self.lists.match(table, typed) is not None

    def home_of(self, table: str, typed: str) -> str | None:
        code = self._listed_elsewhere.match(table, typed) if table in self.homes else None
        return None if code is None else self.homes[table][code]

    @cached_property
    def _listed_elsewhere(self) -> CodeLists:
        return CodeLists({table: set(homes) for table, homes in self.homes.items()})


@dataclass
class Interpretation:
    layout: Layout
    given: SheetMapping | None = None
    shape: Table | None = None  # None for a grid, and for a sheet that is not used
    table: Table | None = None  # that the shape fills
    grid: list[Row] | None = None  # a row for each cell, if the sheet is a grid
    uses: dict[int, ColumnUse] = field(default_factory=dict)  # by column
    words: dict[str, Words] = field(default_factory=dict)
    unlisted: dict[str, str] = field(default_factory=dict)
    score: float = 0  # how much of the sheet the shape explains
    guesses: list[Remark] = field(default_factory=list)
    questions: list[Remark] = field(default_factory=list)
    faults: list[Remark] = field(default_factory=list)

    @property
    def sheet(self) -> Sheet:
        return self.layout.sheet

    @cached_property
    def fields(self) -> dict[str, Field]:
        return fields_of(self.shape) if self.shape else {}

    @property
    def constants(self) -> Mapping[str, str]:
        return self.given.constants if self.given else {}

    @property
    def table_name(self) -> str:
        """As a mapping gives it."""
        if self.shape:
            return self.shape.name
        return GRID if self.grid is not None else UNANSWERED if self.questions else ""

    @property
    def is_in_our_own_words(self) -> bool:
        """Whether the sheet is read as it stands."""
        fills_two_tables = any(each.companion for _header, each in self.used())
        is_interpreted = self.given or self.guesses or self.questions or fills_two_tables
        return not (self.fields and is_interpreted)

    def used(self) -> Iterator[tuple[Header, Field]]:
        for header in self.layout.headers:
            if (use := self.uses.get(header.at)) and use.field in self.fields:
                yield header, self.fields[use.field]

    def filled(self) -> set[str]:
        """The names of the shape's columns that get their values from somewhere."""
        names = set(self.constants)
        for _header, each in self.used():
            names |= {each.cell.name, *(each.matrix.across if each.matrix else ())}
        return names

    def missing(self) -> list[Column]:
        filled = self.filled()
        needed = self.shape.needed_columns if self.shape and self.fields else []
        return [column for column in needed if column.name not in filled]

    def values(self) -> Iterator[tuple[Column, Iterator[Cell]]]:
        """Everything that is read as each column, be it cells or headers."""
        sources: dict[str, tuple[Column, list[Iterator[Cell]]]] = {}
        for header, each in self.used():
            own = self.layout.column(header.at)
            sources.setdefault(each.cell.name, (each.cell, []))[1].append(own)
            if each.across and each.across.refers_to:
                sources.setdefault(each.across.name, (each.across, []))[1].append(
                    iter([header.cell])
                )
        return ((column, chain(*cells)) for column, cells in sources.values())

    def remark(self, message: str, header: Header | None = None) -> Remark:
        return Remark(message, self.sheet.name, None, header.name if header else "")

    def as_mapping(self) -> SheetMapping:
        """One that leaves nothing to guess."""
        has_columns = bool(self.fields)
        headers = self.layout.headers if has_columns else []
        return SheetMapping(
            self.sheet.name,
            self.table_name,
            self.layout.top + 1 if has_columns else None,
            {header.name: self.uses.get(header.at, ColumnUse("")) for header in headers},
            self.constants,
            self.words,
            self.unlisted,
            bool(self.given and self.given.skip_hidden),
            "" if telling_words(self.sheet.name) else self.sheet.file,
        )
