"""The table of working hours, and the spans that its rows amount to."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from django.utils.dates import WEEKDAYS
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from planning.lots.team_tables import TEAM
from planning.sheets.calendar_kinds import Clock, EndClock, Weekdays, WeekdaysText, clock_minutes
from planning.sheets.clues import Clues
from planning.sheets.kinds import NAME_LENGTH, CellError, Kind
from planning.sheets.remarks import BadInputError
from planning.sheets.sheet import Cell, as_text
from planning.sheets.table import Column, Row, Table, remark_on
from solver.lots.calendar import OTHER_TEAMS
from solver.lots.clock import DAY, Span


class Breaks(Kind):
    """Kept as text, such as `10:00-10:15; 12:00-12:30`."""

    def read(self, cell: Cell, clues: Clues) -> str:
        parts = filter(str.strip, re.split(r"[,;|\n]", as_text(cell)))
        pairs = [re.split("[-\N{EN DASH}]", part) for part in parts]
        if {*map(len, pairs)} != {2} or len(pairs) > NAME_LENGTH // len("10:00-10:15; "):
            raise CellError(gettext("%(cell)s is not %(kind)s."), cell, kind=self.describe())
        return "; ".join("-".join(Clock().read(end, clues) for end in pair) for pair in pairs)

    def describe(self) -> str:
        return gettext("times of day, such as 10:00-10:15; 12:00-12:30")


def _edges(row: Row) -> list[int]:
    """The minutes at which work starts and stops by turns, from the midnight of the row's day."""
    start = clock_minutes(row["start"])

    def until(time: str) -> int:
        return start + (clock_minutes(time) - start - 1) % DAY + 1

    breaks = (each.split("-") for each in filter(None, (row.get("breaks") or "").split("; ")))
    pauses = sorted((until(first), until(last)) for first, last in breaks)
    return [start, *(edge for pause in pauses for edge in pause), until(row["end"])]


def _breaks_lie_within(row: Row) -> Iterator[tuple[str, str]]:
    if row.get("start") and row.get("end") and any(a >= b for a, b in pairwise(_edges(row))):
        yield "breaks", gettext("Breaks must lie between the start and the end, and not overlap.")


WORKING_HOURS = Table(
    "working_hours",
    _("Working hours"),
    _("When lots are made, by weekday. They replace the even week of the rules."),
    (
        Column("days", WeekdaysText(), _("Weekdays"), required=True, synonyms=("weekday", "day")),
        Column("start", Clock(), _("Start"), required=True, synonyms=("from", "start time")),
        Column(
            "end",
            EndClock(),
            _("End"),
            _("On the next day, if it is not after the start."),
            required=True,
            synonyms=("to", "end time"),
        ),
        Column("breaks", Breaks(), _("Breaks"), synonyms=("break",), matters=True),
        replace(TEAM, help=_("Empty for all that have no rows of their own."), required=False),
    ),
    key=("days", "start", "team"),
    synonyms=("hours", "work hours", "opening hours"),
    only_by_name=True,
    check=_breaks_lie_within,
)


def spans_by_team(rows: Sequence[Row]) -> dict[str, list[Span]]:
    """Raises `BadInputError` where a team has some hours twice."""
    found = defaultdict[str, list[tuple[Span, Row]]](list)
    for row in rows:
        edges = _edges(row)
        for day in Weekdays().read(row["days"], Clues()):
            spans = (Span(day, *pair) for pair in zip(edges[::2], edges[1::2], strict=True))
            found[row.get("team") or OTHER_TEAMS] += [(span, row) for span in spans]
    if faults := [
        remark_on(row, "start", _overlap(span))
        for own in found.values()
        for span, row in _overlapping(own)
    ]:
        raise BadInputError(faults)
    return {team: [span for span, _row in own] for team, own in found.items()}


def _overlapping(spans: list[tuple[Span, Row]]) -> Iterator[tuple[Span, Row]]:
    ordered = sorted(spans, key=lambda each: DAY * each[0].weekday + each[0].start)
    weekday, _start, end = ordered[-1][0]
    reached = DAY * (weekday - 7) + end
    for span, row in ordered:
        if DAY * span.weekday + span.start < reached:
            yield span, row
        reached = max(reached, DAY * span.weekday + span.end)


def _overlap(span: Span) -> str:
    message = gettext("Two rows of the working hours overlap on %(day)s at %(time)s.")
    time = "{:02}:{:02}".format(*divmod(int(span.start) % DAY, 60))
    return message % {"day": WEEKDAYS[(span.weekday + int(span.start) // DAY) % 7], "time": time}
