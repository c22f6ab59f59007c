"""The kinds of value that only a line's tables hold."""

import re
from datetime import date

from django.utils.translation import gettext as _

from planning.sheets.clues import Clues
from planning.sheets.kinds import CellError, Codes, Kind, Proportion
from planning.sheets.sheet import Cell, as_text
from solver.lines.validation import MAX_TASKS

_SPAN = re.compile(r"(\d{1,6})(?:\.0)?(?:\s*(?:-|\N{EN DASH}|\.\.|to|a|até)\s*(\d{1,6}))?")


class TaskCodes(Codes):
    may_name = "tasks"


class Share(Proportion):
    """It counts as its part of the column's sum, so any scale will do."""

    def describe(self) -> str:
        return _("a share, such as 0.7, 70 or 70%")


class StationCount(Kind):
    """Kept as text: `6`, or the range `4-8`."""

    def read(self, cell: Cell, clues: Clues) -> str:
        if isinstance(cell, date):
            message = _("The spreadsheet has turned this range into a date. Type it as 4 to 8.")
            raise CellError(message, cell)
        match = _SPAN.fullmatch(as_text(cell).casefold())
        counts = [int(count) for count in match.groups() if count] if match else [0]
        if not 1 <= counts[0] <= counts[-1] <= MAX_TASKS:
            raise CellError(_("%(cell)s is not %(kind)s."), cell, kind=self.describe())
        return "-".join(map(str, counts))

    def describe(self) -> str:
        return _("a whole number from 1 to %(most)s, or a range such as 4-8") % {"most": MAX_TASKS}
