"""A mapping: what each sheet, column and word of some files means. Whatever it omits is guessed."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from django.utils.translation import gettext as _

from planning.sheets import half_characters
from planning.sheets.decoding import CODE_PAGES
from planning.sheets.mapped import ADD, SKIP
from planning.sheets.remarks import BadInputError
from planning.sheets.sheet import MAX_ROWS, as_text

UNANSWERED = "?"  # in place of a table, a field or a unit
GRID = "grid"  # in place of a table: a plan with workers down and days across
REFUSE = "refuse"
ELSEWHERE = "elsewhere"  # the row goes to the other area that has its worker or post
IF_UNLISTED = (ADD, SKIP, REFUSE, ELSEWHERE)

Words = dict[str, str | None]  # ours for theirs; "" empties the cell, and None leaves its row out
ValueT = TypeVar("ValueT")


@dataclass(frozen=True)
class ColumnUse:
    field: str  # empty for a column that is not used
    unit: str = ""


@dataclass(frozen=True)
class SheetMapping:
    sheet: str = ""
    table: str | None = None  # empty for a sheet that is not used
    header_row: int | None = None  # counted from 1; 0 if there is none
    columns: Mapping[str, ColumnUse] = field(default_factory=dict)  # by header
    constants: Mapping[str, str] = field(default_factory=dict)  # by field
    words: Mapping[str, Words] = field(default_factory=dict)  # by field
    unlisted: Mapping[str, str] = field(default_factory=dict)  # by field, one of IF_UNLISTED
    skip_hidden: bool = False
    file: str = ""  # by which a sheet that has no name of its own is known again

    @property
    def fields(self) -> set[str]:
        """Those that it gives a column or a constant."""
        return {*(use.field for use in self.columns.values()), *self.constants} - {"", UNANSWERED}

    def as_json(self) -> dict[str, Any]:
        columns = {
            header: vars(use) if use.unit else use.field or None
            for header, use in self.columns.items()
        }
        optional = vars(self) | {"columns": columns}
        return {"sheet": self.sheet, "table": self.table or None} | {
            name: value for name, value in optional.items() if value or type(value) is int
        }


@dataclass(frozen=True)
class FileMapping:
    sheets: tuple[SheetMapping, ...] = ()
    code_page: str = ""  # of the text files that are not in Unicode

    def as_json(self) -> dict[str, Any]:
        code_page = {"code_page": self.code_page} if self.code_page else {}
        return code_page | {"sheets": [sheet.as_json() for sheet in self.sheets]}


def from_text(text: bytes, name: str) -> FileMapping:
    """Raises `BadInputError`, which names the place that is wrong."""
    try:
        return from_json(json.loads(text))
    except json.JSONDecodeError as error:
        message = _("This is not JSON: %(cause)s.") % {"cause": error.msg}
        raise BadInputError.because(message, name, error.lineno) from None
    except (UnicodeError, RecursionError):
        raise BadInputError.because(_("This is not a mapping file."), name) from None
    except ValueError as error:
        raise BadInputError.because(str(error), name) from None


def from_json(data: object) -> FileMapping:
    """Raises `ValueError`."""
    if half := half_characters.first_in(data):
        raise ValueError(half_characters.refusal(half))
    top = _entries(data, "mapping", "sheets", "code_page")
    sheets = top.get("sheets", [])
    _require(isinstance(sheets, list), "sheets", "[…]")
    code_page = _one_of(top.get("code_page", ""), "code_page", "", *CODE_PAGES)
    return FileMapping(tuple(map(_sheet, sheets)), code_page)


def _sheet(data: object) -> SheetMapping:
    given = _entries(data, "sheets", *vars(SheetMapping()))
    row, skip_hidden = given.get("header_row"), given.get("skip_hidden", False)
    _require(row is None or (type(row) is int and 0 <= row <= MAX_ROWS), "header_row", "0, 1, 2…")
    _require(isinstance(skip_hidden, bool), "skip_hidden", "true, false")

    def each(name: str, read: Callable[[Any, str], ValueT]) -> dict[str, ValueT]:
        return {key: read(value, key) for key, value in _entries(given.get(name, {}), name).items()}

    return SheetMapping(
        _text(given.get("sheet"), "sheet"),
        _text(given["table"], "table") if "table" in given else None,
        row,
        each("columns", _use),
        each("constants", _text),
        each("words", _words),
        each("unlisted", lambda value, place: _one_of(value, place, *IF_UNLISTED)),
        skip_hidden,
        _text(given.get("file"), "file"),
    )


def _use(data: object, header: str) -> ColumnUse:
    given = _entries(data, header, "field", "unit") if isinstance(data, dict) else {"field": data}
    return ColumnUse(_text(given.get("field"), header), _text(given.get("unit"), header))


def _words(data: object, place: str) -> Words:
    given = _entries(data, place).items()
    return {theirs: None if ours is None else _text(ours, theirs) for theirs, ours in given}


def _entries(data: Any, place: str, *known: str) -> dict[str, Any]:
    _require(isinstance(data, dict), place, "{…}")
    for key in data if known else ():
        _one_of(key, place, *known)
    return dict(data)


def _text(data: Any, place: str) -> str:
    _require(not isinstance(data, list | dict), place, '"…"')
    return as_text(data).replace("\0", "")


def _one_of(data: Any, place: str, *allowed: str) -> str:
    _require(data in allowed, f"{place}: {data}", ", ".join(filter(None, allowed)))
    return str(data)


def _require(holds: bool, place: str, expected: str) -> None:
    if not holds:
        message = _("The mapping is wrong at “%(place)s”. There it takes: %(expected)s")
        raise ValueError(message % {"place": place[:80], "expected": expected})
