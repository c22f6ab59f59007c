"""The kinds of value that only a roster's tables hold. Each is kept as text."""

import re
from datetime import time, timedelta
from functools import cache
from zoneinfo import available_timezones

from django.utils.translation import gettext as _

from planning.sheets import glossary
from planning.sheets.calendar_kinds import Clock, Date, WeekdaysText
from planning.sheets.clues import Clues
from planning.sheets.kinds import CODE_LENGTH, CellError, Kind, Text
from planning.sheets.references import suggestion
from planning.sheets.sheet import Cell, as_text, plain
from solver.rosters.plan import DAY_OFF

LIMITS_LENGTH = 2000
DAY_OFF_WORDS = glossary.spellings("", "f", "off", "day off", "away")
_LIMIT = re.compile(r"[\s,;|]*([^=,;|]+?)\s*=\s*(\d{1,4})(?![\d.])[\s,;|]*")


@cache
def _zones() -> dict[str, str]:
    return {name.casefold(): name for name in available_timezones() - {"localtime"}}


class TimeZone(Kind):
    def read(self, cell: Cell, clues: Clues) -> str:
        typed = as_text(cell).replace(" ", "_")
        if typed.casefold() not in _zones():
            hint = suggestion(typed[:60], _zones().values())
            message = _("%(cell)s is not %(kind)s.") + "%(hint)s"
            raise CellError(message, cell, kind=self.describe(), hint=hint)
        return _zones()[typed.casefold()]

    def describe(self) -> str:
        return _("a time zone such as America/Sao_Paulo")


class DateOrWeekdays(Date):
    """Text without a digit names weekdays."""

    def read(self, cell: Cell, clues: Clues) -> str:
        if is_a_date(as_text(cell)):
            return super().read(cell, clues)
        return WeekdaysText().read(cell, clues)

    def write(self, value: str) -> Cell:
        return super().write(value) if is_a_date(value) else value


def is_a_date(text: str) -> bool:
    """Of what `DateOrWeekdays` has read."""
    return any(map(str.isdigit, text))


class ShiftLimits(Kind):
    def read(self, cell: Cell, clues: Clues) -> str:
        text = Text(LIMITS_LENGTH).read(cell, clues)
        if _LIMIT.sub("", text):
            raise CellError(_("%(cell)s is not %(kind)s."), cell, kind=self.describe())
        return ";".join(f"{shift}={most}" for shift, most in shift_limits(text))

    def describe(self) -> str:
        return _("a list such as Night=6; Late=10")


def shift_limits(text: str) -> list[tuple[str, int]]:
    return [(shift, int(most)) for shift, most in _LIMIT.findall(text)]


class ShiftOrStart(Kind):
    """Whether `6` names a shift or a time is settled once the shifts are known."""

    gives_dashes_a_meaning = True
    may_name = "shifts"

    def read(self, cell: Cell, clues: Clues) -> str:
        is_a_time = isinstance(cell, time | timedelta) or hasattr(cell, "hour")
        return Clock().read(cell, clues) if is_a_time else Text(CODE_LENGTH).read(cell, clues)

    def understands(self, cell: Cell) -> bool:
        """Whether it is a start or a day off, which need no shift of that name."""
        return plain(cell) in DAY_OFF_WORDS or as_text(cell)[0].isdigit()

    def describe(self) -> str:
        return _("a shift’s name, or a start such as 05:30")

    def show(self, value: str) -> Cell:
        return _("off") if value == DAY_OFF else value
