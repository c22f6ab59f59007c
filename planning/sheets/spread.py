"""Find a table's spread: its columns that are named after codes, or by a stem and a suffix."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from itertools import chain

from planning.sheets import glossary
from planning.sheets.clues import Clues, Habits
from planning.sheets.headers import Vocabulary
from planning.sheets.kinds import CODE_LENGTH, CellError
from planning.sheets.sheet import Cell, Sheet, as_text, plain
from planning.sheets.table import Table

TOTALS = glossary.spellings("total", "totals", "grand total", "sum", "average")
_NEVER_CODES = TOTALS | glossary.spellings(
    "time", "standard", "standard time", "mean", "median", "predecessors"
)

Places = dict[str, list[int]]  # by name, the columns that have it


@dataclass(frozen=True)
class SpreadFinder:
    sheet: Sheet
    table: Table
    top: int  # the header's row
    habits: Habits

    def freely_named(self) -> Places:
        """For a spread that refers to no table."""
        places, usual = defaultdict(list), self.table.usual_spread
        fitting = [*chain(*self.strangers({}).values())] if usual else range(len(self._header))
        for at, cell in enumerate(self._header):
            name = self.table.suffixed(as_text(cell))
            if name and (at in fitting or name in usual):
                places[name].append(at)
        return places

    def named_after(self, codes: Collection[str]) -> Places:
        exactly, loosely = defaultdict(list), defaultdict(list)
        for at, cell in enumerate(self._header):
            exactly[as_text(cell)].append(at)
            if plain(cell) and as_text(cell) not in codes:
                loosely[plain(cell)].append(at)
        vocabulary, places = Vocabulary(self.table.columns), {}
        for code in codes:
            places[code] = exactly[code] or loosely[plain(code)]
            # A shift called Day and the column `day` differ only in what they hold.
            if vocabulary.heading(code):
                places[code] = [at for at in places[code] if self._mostly_fits(at, code)]
        return places

    def strangers(self, known: Places) -> Places:
        """The other columns that hold what the spread holds."""
        taken = {at for places in known.values() for at in places}
        vocabulary, places = Vocabulary(self.table.columns), defaultdict(list)
        for at, cell in enumerate(self._header):
            code = " ".join(as_text(cell).split())
            is_free = at not in taken and not vocabulary.heading(cell)
            may_be_a_code = 0 < len(code) <= CODE_LENGTH and plain(code) not in _NEVER_CODES
            if is_free and may_be_a_code and self._mostly_fits(at):
                places[code].append(at)
        return places

    @property
    def _header(self) -> list[Cell]:
        return self.sheet.rows[self.top] if self.sheet.rows else []

    def _mostly_fits(self, at: int, code: str = "") -> bool:
        """An empty column fits only if its header is exactly `code`."""
        assert self.table.spread
        below = self.sheet.rows[self.top + 1 :]
        cells, fitting = [row[at] for row in below if row[at:] and row[at] is not None], 0
        for cell in cells:
            try:
                self.table.spread.kind.read(cell, Clues(self.habits))
            except CellError:
                continue
            fitting += 1
        return 2 * fitting > len(cells) if cells else self._header[at] == code
