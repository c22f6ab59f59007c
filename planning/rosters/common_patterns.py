"""The patterns that are usual in plants which work round the clock."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from string import ascii_uppercase
from typing import TYPE_CHECKING

from django.utils.translation import gettext_lazy as _

from planning.rosters.patterns import OFF_MARK, written
from planning.sheets.table import Row
from solver.rosters.terms import DAY, Shift, clock_text

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

# By the hours of a shift and its letter: its usual name, and the hour at which it starts.
_USUAL_SHIFTS = {
    8: {"M": (_("Morning"), 6), "A": (_("Afternoon"), 14), "N": (_("Night"), 22)},
    12: {"D": (_("Day"), 6), "N": (_("Night"), 18)},
}
# By how many minutes a plant's own shift may differ from the usual one, and still stand for it.
_OTHER_LENGTH, _OTHER_START = 90, 180


@dataclass(frozen=True)
class CommonPattern:
    """Its crews start the cycle at equal intervals, so that one is on every shift of every day."""

    name: StrOrPromise
    cycle: str
    shift_hours: int
    crews: int = 4

    @property
    def weekly_hours(self) -> float:
        """Breaks included."""
        shifts = len(self.cycle.replace(OFF_MARK, ""))
        return 7 * self.shift_hours * shifts / len(self.cycle)

    def rows(
        self, first: date, shifts: Sequence[Shift], crews: Sequence[str]
    ) -> tuple[list[Row], list[Row]]:
        """The rows of shifts that must be added to the plant's own, and the rows of the crews.

        The plant's crews keep their names, if it has as many as the pattern takes.
        """
        codes, added = {}, list[Row]()
        for letter, (name, hour) in _USUAL_SHIFTS[self.shift_hours].items():
            if (own := min(self._alike(shifts, 60 * hour), default=None)) is None:
                times = clock_text(60 * hour), clock_text(60 * (hour + self.shift_hours))
                code = self._free_name(str(name), shifts)
                added.append({"shift": code, "start": times[0], "end": times[1]})
            codes[letter] = own[1] if own else added[-1]["shift"]
        every = [*(shift.code for shift in shifts), *(row["shift"] for row in added)]
        pattern = written(tuple(map(codes.get, self.cycle)), every)
        names = sorted(crews) if len(crews) == self.crews else ascii_uppercase[: self.crews]
        step = timedelta(len(self.cycle) // self.crews)
        return added, [
            {"crew": name, "pattern": pattern, "from": str(first + number * step)}
            for number, name in enumerate(names)
        ]

    def _alike(self, shifts: Sequence[Shift], start: int) -> Iterator[tuple[int, str]]:
        """The code of each shift that could stand for a usual one, after how far off it starts."""
        for shift in shifts:
            if (
                shift.start is not None
                and abs(shift.minutes - 60 * self.shift_hours) <= _OTHER_LENGTH
            ):
                distance = min((shift.start - start) % DAY, (start - shift.start) % DAY)
                if distance <= _OTHER_START:
                    yield distance, shift.code

    def _free_name(self, name: str, shifts: Sequence[Shift]) -> str:
        taken = {shift.code.casefold() for shift in shifts}
        while name.casefold() in taken:
            name = f"{name} {self.shift_hours}"
        return name


COMMON_PATTERNS = {
    "continental": CommonPattern(_("Continental, 4 crews"), "MMAAANN--MMMAANN---MMAANNN--", 8),
    "6x2-fast": CommonPattern(_("6x2 with fast turns, 4 crews"), "MMAANN--", 8),
    "6x2-slow": CommonPattern(_("6x2 with slow turns, 4 crews"), "MMMMMM--AAAAAA--NNNNNN--", 8),
    "five-crews": CommonPattern(_("6x4, 5 crews"), "MMAANN----", 8, crews=5),
    "dupont": CommonPattern(_("DuPont, 4 crews"), "NNNN---DDD-NNN---DDDD-------", 12),
    "panama": CommonPattern(_("Panama or 2-2-3, 4 crews"), "DD--DDD--DD---NN--NNN--NN---", 12),
    "4-on-4-off": CommonPattern(_("4 on, 4 off, 4 crews"), "DDDD----NNNN----", 12),
    "2-days-2-nights": CommonPattern(_("2 days and 2 nights, 4 crews"), "DDNN----", 12),
}
