"""Columns of a table's companion on its own sheet, such as `time_Pro` among the tasks."""

import re
from typing import NamedTuple

from planning.mappings.interpretation import Context
from planning.sheets import glossary
from planning.sheets.sheet import plain
from planning.sheets.table import Table
from planning.sheets.units import split_unit

_FIRST_WORD, _LAST_WORD = re.compile(r"([^\W_]+)[\s_:-]+(.+)"), re.compile(r"(.+?)[\s_]+([^\W_]+)")


class Named(NamedTuple):
    """What a header says, if it is one of the companion's."""

    code: str
    is_listed: bool
    has_the_prefix: bool
    unit: str | None = None


def named_by(header: str, companion: Table, context: Context) -> Named:
    """A listed code goes first, since one such as S or H also looks like a unit."""
    assert companion.spread
    bare, unit = split_unit(header)
    unit = unit if unit and companion.spread.kind.takes(unit) else None
    readings: list[tuple[str | None, str | None]]
    readings = [(_without(header, companion.prefix), None), (header, None)]
    readings += [(_without(bare, companion.prefix), unit), (bare, unit)] if unit else []
    options = [
        Named(code, context.lists_code(companion.spread.refers_to, code), at % 2 == 0, own)
        for at, (code, own) in enumerate(readings)
        if code is not None
    ]
    # Of codes that are not listed, “time_S” names S, and “time_Pro (s)” names Pro.
    return max(options, key=lambda o: (o.is_listed, o.has_the_prefix, bool(o.unit) != o.is_listed))


def _without(header: str, prefix: str) -> str | None:
    """The rest of a header that begins or ends with that word, in any language."""
    words = glossary.spellings(prefix)
    if (match := _FIRST_WORD.fullmatch(header)) and plain(match[1]) in words:
        return None if match[2][0] in "([" else match[2]
    if (match := _LAST_WORD.fullmatch(header)) and plain(match[2]) in words:
        return match[1]
    return None
