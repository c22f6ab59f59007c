"""Curtois and Qu's shift scheduling format, as a roster's tables.

A row of the tables has the number of the file's line that it came from.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from pathlib import PurePath

from django.utils.translation import gettext as _

from planning.sheets.kinds import NAME_LENGTH
from planning.sheets.remarks import BadInputError
from planning.sheets.sheet import MAX_ROWS, Cell, Sheet
from planning.sheets.text_lines import TextLine, text_lines
from solver.rosters.problem import Wish
from solver.rosters.validation import MAX_DAYS

FIRST_MONDAY = date(2029, 1, 1)  # the files have no dates, but each begins on a Monday
_OPENING_BYTES = 20_000  # enough to tell the format by
_NEEDED = ("HORIZON", "SHIFTS", "STAFF", "COVER")
_OPTIONAL = ("DAYS_OFF", "SHIFT_ON_REQUESTS", "SHIFT_OFF_REQUESTS")
_STAFF = (
    *("worker", "max_by_shift", "max_hours", "min_hours", "max_consecutive_days"),
    *("min_consecutive_days", "min_consecutive_days_off", "max_weekends"),
)

Rows = Iterator[tuple[int, list[Cell]]]  # each with its line


def read_research_file(name: str, data: bytes) -> list[Sheet]:
    """Nothing if the file is not in this format. Raises `BadInputError` if it is damaged."""
    opening = _without_comments(data[:_OPENING_BYTES])[:1]
    if not any(each.text.upper().startswith("SECTION_") for each in opening):
        return []
    return _File(name, _without_comments(data)).sheets()


def _without_comments(data: bytes) -> list[TextLine]:
    bare = ((line, text.partition("#")[0].strip(' "')) for line, text in text_lines(data))
    return [TextLine(line, text) for line, text in bare if text]


class _File:
    def __init__(self, name: str, texts: list[TextLine]) -> None:
        self.name, self.sections = name, defaultdict[str, list[TextLine]](list)
        if texts[-1].line > MAX_ROWS:
            raise self._fault(texts[-1], _("There are more than %(most)s rows."), most=MAX_ROWS)
        for each in texts:
            if each.text.upper().startswith("SECTION_"):
                section = each.text.upper().removeprefix("SECTION_")
                if section not in (*_NEEDED, *_OPTIONAL) or section in self.sections:
                    raise self._fault(each, _("“%(text)s” is unknown, or is there twice."))
                current = self.sections[section]
            else:
                current.append(each)
        for section in (section for section in _NEEDED if not self.sections[section]):
            message = _("SECTION_%(name)s is missing or empty. Is the file cut short?")
            raise BadInputError.because(message % {"name": section}, name)
        horizon = self.sections["HORIZON"][0]
        self.days = self._whole(horizon, horizon.text)
        if not 1 <= self.days <= MAX_DAYS:
            raise self._fault(horizon, _("A roster has 1 to %(most)s days."), most=MAX_DAYS)

    def sheets(self) -> list[Sheet]:
        settings: list[list[Cell]] = [
            ["setting", "value"],
            ["kind", "roster"],
            ["name", PurePath(self.name).stem[:NAME_LENGTH]],
            ["start_date", FIRST_MONDAY],
            ["days", self.days],
            ["objective", "penalty"],
        ]
        demand = ("date", "shift", "workers", "under_weight", "over_weight")
        is_whole = len(self.sections["COVER"]) >= self.days * len(self.sections["SHIFTS"])
        doubt = "" if is_whole else _("Some days and shifts have no cover. Is the file cut short?")
        return [
            Sheet(self.name, settings, table="settings", remark=doubt),
            self._sheet("shifts", ("shift", "minutes", "not_followed_by"), self._shifts()),
            self._sheet("workers", _STAFF, self._staff()),
            self._sheet("absences", ("worker", "from", "to"), self._days_off()),
            self._sheet(
                "requests", ("worker", "date", "request", "shift", "weight"), self._wishes()
            ),
            self._sheet("demand", demand, self._cover()),
        ]

    def _sheet(self, table: str, header: Sequence[str], found: Rows) -> Sheet:
        rows: list[list[Cell]] = [[*header]]
        for line, cells in found:
            rows += [[]] * (line - 1 - len(rows)) + [cells]
        return Sheet(self.name, rows, table=table)

    def _shifts(self) -> Rows:
        for each in self.sections["SHIFTS"]:
            shift, minutes, barred = self._fields(each, 3, optional=1)
            yield each.line, [shift, self._whole(each, minutes), barred or None]

    def _staff(self) -> Rows:
        for each in self.sections["STAFF"]:
            worker, limits, *rest = self._fields(each, len(_STAFF))
            most, least, *counts = (self._whole(each, text) for text in rest)
            yield each.line, [worker, limits or None, most / 60, least / 60, *counts]

    def _days_off(self) -> Rows:
        for each in self.sections["DAYS_OFF"]:
            worker, *days = (text.strip() for text in each.text.split(","))
            for day in dict.fromkeys(self._date(each, text) for text in days):
                yield each.line, [worker, day, day]

    def _wishes(self) -> Rows:
        for wish, section in zip((Wish.SHIFT_ON, Wish.SHIFT_OFF), _OPTIONAL[1:], strict=True):
            for each in self.sections[section]:
                worker, day, shift, weight = self._fields(each, 4)
                yield each.line, [worker, self._date(each, day), wish.value, shift, weight]

    def _cover(self) -> Rows:
        for each in self.sections["COVER"]:
            day, shift, *amounts = self._fields(each, 5)
            yield (
                each.line,
                [self._date(each, day), shift, *(self._whole(each, a) for a in amounts)],
            )

    def _fields(self, each: TextLine, count: int, optional: int = 0) -> list[str]:
        fields = [text.strip() for text in each.text.split(",")]
        if not count - optional <= len(fields) <= count:
            message = _("“%(text)s” should have %(count)s values, separated by commas.")
            raise self._fault(each, message, count=count)
        return fields + [""] * (count - len(fields))

    def _whole(self, each: TextLine, text: str) -> int:
        if not re.fullmatch(r"\+?[0-9]{1,9}|-0", text):
            raise self._fault(each._replace(text=text), _("“%(text)s” is not a whole number."))
        return int(text)

    def _date(self, each: TextLine, text: str) -> date:
        day = self._whole(each, text)
        if day >= self.days:
            message = _("Day %(day)s lies beyond the horizon, whose last day is %(last)s.")
            raise self._fault(each, message, day=day, last=self.days - 1)
        return FIRST_MONDAY + timedelta(day)

    def _fault(self, each: TextLine, message: str, **values: object) -> BadInputError:
        return BadInputError.because(
            message % {"text": each.text[:40], **values}, self.name, each.line
        )
