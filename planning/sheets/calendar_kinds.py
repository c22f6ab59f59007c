"""Dates, times of day and weekdays, as people and spreadsheets write them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from django.utils import dates
from django.utils.translation import gettext as _

from planning.sheets import glossary
from planning.sheets.clues import NUMERIC_DATE, Clues
from planning.sheets.kinds import CellError, Kind, Number
from planning.sheets.sheet import Cell, as_text, plain

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
FIRST_DATE, LAST_DATE = date(1950, 1, 1), date(2199, 12, 31)
_WEEKDAY_NAMES = (
    "monday tuesday wednesday thursday friday saturday sunday",
    "segunda terca quarta quinta sexta sabado domingo",
    "lunes martes miercoles jueves viernes sabado domingo",
)
_MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
)
_EVERY_DAY = glossary.spellings("all", "all seven", "every day", "daily")
_YEAR_FIRST = re.compile(r"(\d{4})[/.\-](\d{1,2})[/.\-](\d{1,2})|(\d{4})(\d\d)(\d\d)")
_TIME_AFTER_A_DATE = re.compile(
    r"[t ](?P<clock>\d\d?:\d\d)(:[\d.]+)?(?P<half> ?[ap]m)?(?P<zone>z|[+-]\d\d:?\d\d)?$"
)
_CLOCK = re.compile(r"(\d{1,2})(?:[:h.]?(\d\d))?(?::00(?:\.0+)?)?h?(?:([ap])\.?m\.?)?")
_MIDNIGHT = ("0:00", "00:00", "12:00am")
_SPREADSHEET_EPOCH = date(1899, 12, 30)


def _named(word: str, languages: tuple[str, ...]) -> int | None:
    """The position of the name that `word` spells or shortens, unless it could be several."""
    start = plain(word).removesuffix("feira")
    names = (each for names in languages for each in enumerate(names.split()))
    found = {position for position, name in names if name.startswith(start)}
    return found.pop() if len(found) == 1 and len(start) >= 2 else None


def names_a_month(word: str) -> bool:
    return len(word) >= 3 and _named(word, _MONTH_NAMES) is not None


class _Dated(Kind):
    def units(self) -> Mapping[str, str]:
        return {"": _("any order"), "dmy": _("day first"), "mdy": _("month first")}


def has_a_time_of_day(cell: Cell) -> bool:
    """Whether a date comes with a time other than midnight."""
    if isinstance(cell, datetime):
        return cell.time() != time()
    match = isinstance(cell, str) and _TIME_AFTER_A_DATE.search(cell.casefold())
    return bool(match and match["clock"] + (match["half"] or "").strip() not in _MIDNIGHT)


class Date(_Dated):
    def read(self, cell: Cell, clues: Clues) -> str:
        try:
            day = self._date(cell, clues)
        except CellError:
            raise
        except ValueError:
            raise CellError(_("%(cell)s is not a day in the calendar."), cell) from None
        if not FIRST_DATE <= day <= LAST_DATE:
            raise CellError(_("%(cell)s is not between the years 1950 and 2199."), cell)
        return day.isoformat()

    def _date(self, cell: Cell, clues: Clues) -> date:
        if isinstance(cell, date):
            return date(cell.year, cell.month, cell.day)
        text = _TIME_AFTER_A_DATE.sub("", as_text(cell).casefold()).lstrip("'")
        if re.fullmatch(r"\d{5}", text):  # a date cell that lost its format
            return _SPREADSHEET_EPOCH + timedelta(int(text))
        if match := _YEAR_FIRST.fullmatch(text):
            return date(*(int(part) for part in match.groups() if part))
        if match := NUMERIC_DATE.fullmatch(text):
            return self._numeric(match, clues)
        months = [_named(word, _MONTH_NAMES) for word in re.findall(r"[^\W\d_]{3,}", text)]
        # The last, since a Spanish Tuesday is shortened as March is.
        month, numbers = (
            next((m for m in months[::-1] if m is not None), None),
            re.findall(r"\d+", text),
        )
        if month is None or len(numbers) != 2 or max(map(len, numbers)) > 4:
            raise CellError(_("%(cell)s is not a date. Write it as 2027-05-31."), cell)
        day, year = sorted(numbers, key=lambda number: len(number) == 4)
        return date(_full_year(year), month + 1, int(day))

    def _numeric(self, match: re.Match[str], clues: Clues) -> date:
        first, second, year = int(match[1]), int(match[3]), _full_year(match[4])
        # Nobody writes the month first with full stops.
        if first > 12 or first == second or (match[2] == "." and second <= 12):
            return date(year, second, first)
        stated = {"dmy": True, "mdy": False}.get(clues.unit or "", clues.habits.day_first)
        day_first = False if second > 12 else stated
        if day_first is None:
            message = _("%(cell)s could be %(one)s or %(other)s. Write the one that you mean.")
            one, other = date(year, second, first), date(year, first, second)
            raise CellError(message, match[0], one=one.isoformat(), other=other.isoformat())
        return date(year, second, first) if day_first else date(year, first, second)

    def describe(self) -> str:
        return _("a date")

    def write(self, value: str) -> Cell:
        return date.fromisoformat(value)


@dataclass(frozen=True)
class DayOfPlan(_Dated):
    """A day's number, or its date."""

    most: int

    def read(self, cell: Cell, clues: Clues) -> float | str:
        if len(as_text(cell)) < 5 or re.fullmatch(r"[\d.,]+e\+?\d+", as_text(cell).casefold()):
            return Number(1, self.most, whole=True).read(cell, clues)
        return Date().read(cell, clues)

    def describe(self) -> str:
        return _("a day's number from 1 to %(most)s, or its date") % {"most": self.most}


def _full_year(digits: str) -> int:
    return int(digits) + (2000 if len(digits) <= 2 else 0)


class Clock(Kind):
    def read(self, cell: Cell, clues: Clues) -> str:
        minutes = self._minutes(cell)
        if minutes is None or not 0 <= minutes <= 24 * 60:
            raise CellError(_("%(cell)s is not a time of day. Write it as 17:30."), cell)
        return "{:02}:{:02}".format(*divmod(round(minutes) % (24 * 60), 60))

    def _minutes(self, cell: Cell) -> float | None:
        if isinstance(cell, datetime | time):
            return cell.hour * 60 + cell.minute + cell.second / 60
        if isinstance(cell, timedelta):
            return cell.total_seconds() / 60
        text = "".join(as_text(cell).casefold().split()).lstrip("'")
        if re.fullmatch(r"0[.,]\d+", text):  # a time cell that lost its format
            return float(text.replace(",", ".")) * 24 * 60
        match = _CLOCK.fullmatch(text)
        if not match or int(match[2] or 0) >= 60 or (match[3] and int(match[1]) > 12):
            return None
        hour = int(match[1]) % 12 + 12 * (match[3] == "p") if match[3] else int(match[1])
        return hour * 60 + int(match[2] or 0)

    def describe(self) -> str:
        return _("a time of day")


def clock_minutes(value: str) -> int:
    """Since midnight, of what `Clock` has read."""
    return int(value[:2]) * 60 + int(value[3:])


class EndClock(Clock):
    """Midnight is written as the end of a day."""

    def write(self, value: str) -> Cell:
        return "24:00" if value == "00:00" else value


class Moment(_Dated):
    """A date and a time on the plant's wall clock. A date alone stands for its start."""

    def read(self, cell: Cell, clues: Clues) -> str:
        if re.fullmatch(r"\d{5}[.,]\d+", text := as_text(cell)):  # a cell that lost its format
            cell = datetime.combine(_SPREADSHEET_EPOCH, time()) + timedelta(
                float(text.replace(",", "."))
            )
        if isinstance(cell, datetime):
            rounded = cell + timedelta(seconds=0.5)
            return f"{Date().read(rounded, clues)} {rounded:%H:%M}"
        match = _TIME_AFTER_A_DATE.search(text.casefold())
        if match and match["zone"]:
            raise CellError(_("%(cell)s names a time zone. Give the plant's own time."), cell)
        clock = f"{match['clock']}{match['half'] or ''}" if match else "0:00"
        return f"{Date().read(cell, clues)} {Clock().read(clock, clues)}"

    def describe(self) -> str:
        return _("a date and a time, such as 2027-05-31 14:30")

    def write(self, value: str) -> Cell:
        return datetime.fromisoformat(value)


class Weekdays(Kind):
    """A sorted list, in which Monday is 0."""

    def read(self, cell: Cell, clues: Clues) -> list[int]:
        text = as_text(cell).casefold()
        if plain(text) in _EVERY_DAY:
            return list(range(7))
        days: set[int] = set()
        text = re.sub(r"[- ]feira|^(de|desde) ", "", text)
        spans = re.sub(r"\s*(-|\N{EN DASH}|\.\.|\b(to|through|a|à|até|al|hasta)\b)\s*", "-", text)
        for span in re.split(r"(?:[\s,;/|+&]|\b(?:and|e|y)\b)+", spans.strip(" ,;")):
            first, last = (self._day(end, cell) for end in (span.split("-", 1) * 2)[:2])
            days |= {(first + step) % 7 for step in range((last - first) % 7 + 1)}
        return sorted(days)

    def _day(self, word: str, cell: Cell) -> int:
        day = int(word) - 1 if re.fullmatch("[1-7]", word) else _named(word, _WEEKDAY_NAMES)
        if day is None:
            raise CellError(_("%(cell)s is not a list of weekdays, such as Mon-Fri."), cell)
        return day

    def describe(self) -> str:
        return _("weekdays, such as Mon-Fri or Mon Wed Sat")

    def write(self, value: list[int]) -> Cell:
        return " ".join(WEEKDAYS[day][:3] for day in value)

    def show(self, value: list[int]) -> Cell:
        return " ".join(str(dates.WEEKDAYS_ABBR[day]) for day in value)


class WeekdaysText(Kind):
    def read(self, cell: Cell, clues: Clues) -> str:
        return str(Weekdays().write(Weekdays().read(cell, clues)))

    def describe(self) -> str:
        return Weekdays().describe()

    def show(self, value: str) -> Cell:
        return Weekdays().show(Weekdays().read(value, Clues()))


class WeekdayOrDate(_Dated):
    """Kept as a weekday's English name, or a date."""

    def read(self, cell: Cell, clues: Clues) -> str:
        text = as_text(cell)
        if (weekday := _named(text, _WEEKDAY_NAMES)) is not None:
            return WEEKDAYS[weekday]
        if len(text) < 5 or not any(map(str.isdigit, text)):
            raise CellError(_("%(cell)s is neither the name of a weekday nor a date."), cell)
        return Date().read(cell, clues)

    def describe(self) -> str:
        return _("a weekday or a date")

    def show(self, value: str) -> Cell:
        return (
            str(dates.WEEKDAYS[WEEKDAYS.index(value)]) if value in WEEKDAYS else Date().write(value)
        )
