"""Reading and writing a crew's pattern, such as `EELLNN--` or `Day Day Night Night - -`."""

import re
from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _

from planning.rosters.kinds import DAY_OFF_WORDS
from planning.rosters.shift_names import ShiftNames
from planning.sheets.kinds import CellError
from planning.sheets.sheet import plain
from solver.findings import listed
from solver.rosters.validation import MAX_DAYS

OFF_MARK = "-"
_OFF_LETTERS = "-._of"  # unless a shift has that initial
_LONG_DASHES = "\N{EN DASH}\N{EM DASH}"

Pattern = tuple[str | None, ...]


def is_a_day_off(entry: str) -> bool:
    """Whether it is one whatever the shifts are called. A single letter may be an initial."""
    is_a_word = len(entry) > 1 and plain(entry) in DAY_OFF_WORDS - {""}
    return is_a_word or entry in (OFF_MARK, *_LONG_DASHES)


def read_pattern(text: str, names: ShiftNames) -> Pattern:
    """A shift's code for each day, or None for a day off. Raises `CellError`."""
    if re.search(r"[,;|]\s*[,;|]", text):
        raise CellError(_("%(cell)s has an empty entry. Write - for a day off."), text)
    pattern = tuple(_entries(re.findall(r"[^\s,;|/]+", text), names))
    if not 1 <= len(pattern) <= MAX_DAYS:
        raise CellError(_("A pattern has 1 to %(most)s days."), text, most=MAX_DAYS)
    return pattern


def short_names(shifts: Sequence[str]) -> list[str]:
    """The shifts' initials, if those tell them all apart, or else their names."""
    initials = [code[0].upper() for code in shifts if code[0].isalpha()]
    return initials if len(set(initials)) == len(shifts) else list(shifts)


def written(pattern: Pattern, shifts: Sequence[str]) -> str:
    """It reads back as the same pattern."""
    names = dict(zip(shifts, short_names(shifts), strict=True))
    return joined([names[code] if code else OFF_MARK for code in pattern])


def joined(entries: Sequence[str]) -> str:
    return ("" if max(map(len, entries)) == 1 else " ").join(entries)


def _entries(words: list[str], names: ShiftNames) -> Iterator[str | None]:
    """The longest name goes first, so that a name may have spaces."""
    codes = {tuple(re.findall(r"[^\s,;|/]+", s.code.casefold())): s.code for s in names.shifts}
    folded, at = [word.casefold() for word in words], 0
    while at < len(words):
        named = (name for name in codes if name and tuple(folded[at : at + len(name)]) == name)
        if name := max(named, key=len, default=()):
            yield codes[name]
        elif is_a_day_off(words[at]):
            yield None
        elif names.are_free or ":" in words[at]:
            shift = names.find(words[at])
            yield shift.code if shift else None
        else:
            yield from (_by_initial(letter, words[at], names) for letter in words[at])
        at += len(name) or 1


def _by_initial(letter: str, word: str, names: ShiftNames) -> str | None:
    codes, initial = [shift.code for shift in names.shifts], letter.casefold()
    found = [code for code in codes if code.casefold() == initial]
    found = found or [code for code in codes if code[0].casefold() == initial]
    if len(found) == 1:
        return found[0]
    if not found and initial in _OFF_LETTERS:
        return None
    message = _("“%(letter)s” in %(cell)s is no shift’s name or initial. The shifts are %(all)s.")
    if found:
        message = _("“%(letter)s” in %(cell)s could be any of %(all)s. Write the names out.")
    elif letter in _LONG_DASHES:
        message = _("“%(letter)s” in %(cell)s could be one day off or two. Write - for each.")
    raise CellError(message, word, letter=letter, all=listed(found or codes))
