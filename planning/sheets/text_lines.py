"""The lines of a research file, which is plain text and no table."""

import codecs
import re
from typing import NamedTuple

from planning.sheets.sheet import tidy


class TextLine(NamedTuple):
    line: int
    text: str


def text_lines(data: bytes) -> list[TextLine]:
    """Those that are not empty. Remarks may be in any encoding, and a Ctrl-Z ends the text."""
    encoding = "utf-8"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif 0 in data[:2]:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    text = data.decode(encoding, errors="replace").partition("\x1a")[0]
    lines = enumerate((tidy(each) or "" for each in re.split(r"\r\n|\r|\n", text)), 1)
    return [TextLine(number, bare) for number, each in lines if (bare := each.rstrip(",;\t "))]
