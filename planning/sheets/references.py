"""Finding the listed code that a cell refers to, however loosely it was typed."""

import re
import unicodedata
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches

from django.utils.translation import gettext as _

from solver.findings import gettext_noop

# The tables that others refer to, as a message names them.
_LISTS = (
    *(gettext_noop("workers"), gettext_noop("shifts"), gettext_noop("posts")),
    *(gettext_noop("capacity groups"), gettext_noop("tasks"), gettext_noop("teams")),
    *(gettext_noop("families"), gettext_noop("products"), gettext_noop("lots")),
    *(gettext_noop("crews"), gettext_noop("variants")),
)
WHOLE_WITH_A_POINT = re.compile(r"\d+\.0")  # how data tools write a column of numbers with gaps


@dataclass
class CodeLists:
    """By table, the codes that rows may refer to."""

    codes: Mapping[str, set[str]]
    _spellings: dict[str, dict[str, list[str]]] = field(default_factory=dict)

    def match(self, table: str, typed: str) -> str | None:
        """The one listed code that is spelt like what was typed."""
        if typed in self.codes[table]:
            return typed
        spellings = self._by_spelling(table)
        alike = spellings.get(_spelling(typed)) or spellings.get(typed.removesuffix(".0"), [])
        return alike[0] if len(alike) == 1 else None

    def add(self, table: str, code: str) -> None:
        self._by_spelling(table).setdefault(_spelling(code), []).append(code)
        self.codes[table].add(code)

    def holds(self, code: str) -> bool:
        """Whether any table lists exactly this."""
        return any(code in codes for codes in self.codes.values())

    def _by_spelling(self, table: str) -> dict[str, list[str]]:
        if table not in self._spellings:
            spellings = self._spellings[table] = {}
            for code in self.codes[table]:
                spellings.setdefault(_spelling(code), []).append(code)
        return self._spellings[table]


def list_name(table: str) -> str:
    """In the reader's language, for the middle of a sentence."""
    return _(table.replace("_", " "))


def how_to_mend() -> str:
    """A sentence about an unknown code, with a space before it."""
    return " " + _("Add it under Plant data, or say in the mapping what it stands for.")


def suggestion(typed: str, known: Collection[str]) -> str:
    """A sentence that offers the nearest known name, with a space before it; or nothing."""
    close = get_close_matches(typed, list(known), n=1, cutoff=0.75)
    return " " + _("Did you mean “%(name)s”?") % {"name": close[0]} if close else ""


def _spelling(code: str) -> str:
    """Without case, accents, wide letters or a full stop. Other marks may tell two codes apart."""
    if WHOLE_WITH_A_POINT.fullmatch(code):
        return code.removesuffix(".0")
    letters = unicodedata.normalize("NFKD", code.casefold()).removesuffix(".")
    return re.sub("[\u0300-\u036f]", "", letters)
