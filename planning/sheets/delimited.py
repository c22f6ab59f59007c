"""CSV and TSV, in the encodings and with the separators that spreadsheets save."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import islice

from django.utils.translation import gettext as _

from planning.sheets.remarks import BadInputError
from planning.sheets.sheet import HEADER_DEPTH, Allowance, Cell, Sheet, tidy

IsHeader = Callable[[str], bool]

_SEPARATORS = "\t;,|"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?[ ,;\t]*(\r\n|\r|\n)', re.IGNORECASE)
# A spreadsheet runs text like this as a formula, unless an apostrophe comes first.
LOOKS_LIKE_A_FORMULA = re.compile(r"'*[=+\-@]")
# Western words have a few accents each. A whole word of them is another alphabet, misread.
_ANOTHER_ALPHABET = re.compile(r"[^\x00-\x7f\xa0]{4,}")
_FENCE = re.compile(r"^```\w*(?=\r?$)", re.MULTILINE)  # around what is copied from a chat
_QUOTED_FORMULA = re.compile(r'="([^"]*)"')  # how some systems keep leading zeros


def read_delimited(name: str, data: bytes, is_header: IsHeader, allowance: Allowance) -> Sheet:
    """The separator is the one under which most cells of a row are known headers."""
    text = _FENCE.sub("", _decode(name, data).rstrip("\x1a"))
    if declared := _DECLARED_SEPARATOR.match(text):
        separator, text = declared[1], "\n" + text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda each: _fit(text[:60_000], each, is_header))
    allowance.take_sheet()
    allowance.take_rows(max(text.count("\n"), text.count("\r")))
    allowance.foresee_cells(text.count(separator))
    rows: list[list[Cell]] = []
    # An open quote would swallow the rest of the file in silence, so a last line checks for it.
    reader = _split(text + "\n" + separator, separator)
    try:
        for row in reader:
            allowance.take_rows(0, len(row))
            allowance.cells += len(row)
            rows.append([_cell(field) for field in row])
    except csv.Error:
        rows.append([])
    if rows.pop() != [None, None]:
        message = _("A quotation mark opens in this row and is never closed.")
        raise BadInputError.because(message, name, len(rows) + 1)
    return Sheet(name, rows, delimited=True)


def _decode(name: str, data: bytes) -> str:
    marked = [encoding for mark, encoding in _MARKS if data.startswith(mark)]
    start = data[:200]
    if not marked and start.count(0) > len(start) / 4:
        marked = ["utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"]
    for encoding in marked[:1] or ["utf-8", "cp1252"]:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if encoding == "cp1252" and not _is_western(name, data, text):
            break
        if "\0" not in text.rstrip("\0"):
            return text.rstrip("\0")
    message = _(
        "This is not a spreadsheet, nor text in UTF-8, UTF-16 or Windows-1252. "
        "Save it as .xlsx or as CSV UTF-8."
    )
    raise BadInputError.because(message, name)


def _is_western(name: str, data: bytes, text: str) -> bool:
    """Nearly any bytes decode as Windows-1252, so look at what came out."""
    mixed = data.decode(errors="replace")
    stray = mixed.count("\ufffd")
    if stray and sum(not letter.isascii() for letter in mixed) > 3 * stray:
        message = _("A character in this row is not in UTF-8, as the rest of the file is.")
        raise BadInputError.because(message, name, mixed.count("\n", 0, mixed.index("\ufffd")) + 1)
    foreign = sum(map(len, _ANOTHER_ALPHABET.findall(text)))
    return 2 * foreign <= sum(not letter.isascii() for letter in text)


def _split(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)


def _fit(text: str, separator: str, is_header: IsHeader) -> tuple[int, int]:
    rows = list(islice(filter(any, _split(text, separator)), HEADER_DEPTH))
    headers = max((sum(map(is_header, row)) for row in rows), default=0)
    return headers, sum(len(row) > 1 for row in rows)


def _cell(field: str) -> Cell:
    text = tidy(field)
    if text and text[0] == "'" and LOOKS_LIKE_A_FORMULA.match(text):
        return text[1:]
    if text and (quoted := _QUOTED_FORMULA.fullmatch(text)):
        return quoted[1] or None
    return text
