"""The kinds of value that only the tables of lots hold."""

from django.utils.translation import gettext as _

from planning.sheets import glossary
from planning.sheets.clues import Clues
from planning.sheets.kinds import CellError, Kind, Number
from planning.sheets.sheet import Cell, as_text, plain

_WEIGHT = Number(0, 1e9)


class RepeatRule(Kind):
    """Kept as text: `avoid`, `allow`, or the weighted minutes that one repeat is worth."""

    def read(self, cell: Cell, clues: Clues) -> str:
        for word in ("avoid", "allow"):
            if plain(cell) in glossary.spellings(word):
                return word
        try:
            return as_text(_WEIGHT.read(cell, clues))
        except CellError:
            raise CellError(_("%(cell)s is not %(kind)s."), cell, kind=self.describe()) from None

    def describe(self) -> str:
        return _("avoid, allow, or a number of weighted minutes")

    def show(self, value: str) -> Cell:
        return {"avoid": _("avoid"), "allow": _("allow")}.get(value, value)
