"""What is wrong with a file, or worth knowing about it, and where."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

from planning.wording import filled, local_dates
from solver.findings import Finding

_QUOTED = re.compile(r"“[^”]*”|\S*\d\S*")
_KEY = re.compile(r" \([a-z]+(?:_[a-z]+)+\)")
_MOST_ALIKE = 5


@dataclass(frozen=True)
class Remark:
    message: str
    sheet: str = ""
    row: int | None = None  # counted from 1, as a spreadsheet shows it
    column: str = ""
    count: int = 1  # of the places with the same cause, of which this is the first

    def __str__(self) -> str:
        row = self.row and _("row %(row)s") % {"row": self.row}
        column = self.column and _("column %(column)s") % {"column": self.column}
        place = ", ".join(part for part in (self.sheet, row, column) if part)
        return f"{place}: {self.in_full}" if place else self.in_full

    @property
    def in_full(self) -> str:
        if self.count == 1:
            return self.message
        return self.message + " " + _("(%(count)s places in all.)") % {"count": self.count}


def grouped(remarks: Iterable[Remark]) -> list[Remark]:
    """One remark for each cause, with its count, in the order in which the causes first occur.

    Equal messages about one column are one cause, as are those that quote the same cell in any
    column. So are many messages about one sheet that differ only in the cells and numbers
    that they quote.
    """
    equal: dict[object, list[Remark]] = {}
    for each in remarks:
        column = "" if each.row and each.message.startswith("“") else each.column
        equal.setdefault((each.sheet, column, each.message), []).append(each)
    alike: dict[object, dict[int, Remark]] = {}
    for number, same in enumerate(equal.values()):
        first = replace(same[0], count=sum(each.count for each in same))
        cause = _QUOTED.sub("", first.message).split(". ")[0].rstrip(".")
        cause = cause if first.sheet else first.message
        alike.setdefault((first.sheet, first.column, cause), {})[number] = first
    lines: dict[int, Remark] = {}
    for group in alike.values():
        is_few = len(group) <= _MOST_ALIKE
        lines |= group if is_few else {min(group): _summed_up(list(group.values()))}
    return [lines[number] for number in sorted(lines)]


def _summed_up(alike: Sequence[Remark]) -> Remark:
    first, *others = alike
    quoted = (_QUOTED.search(each.message) for each in others[:_MOST_ALIKE])
    cells = ", ".join(match[0] for match in quoted if match and match[0].startswith("“"))
    likewise = " " + _("Likewise %(cells)s and others.") % {"cells": cells} if cells else ""
    return replace(first, message=first.message + likewise, count=sum(each.count for each in alike))


class BadInputError(Exception):
    """Input that cannot be used. Holds every cause that was found, not only the first."""

    def __init__(self, faults: Iterable[Remark]) -> None:
        self.faults = grouped(faults)
        super().__init__("\n".join(map(str, self.faults)))

    @classmethod
    def because(cls, message: str, sheet: str = "", row: int | None = None) -> "BadInputError":
        return cls([Remark(message, sheet, row)])


def in_words(finding: Finding, *, with_keys: bool = False) -> str:
    """A solver's finding in the reader's language.

    A setting's key, as in “the rest (min_rest_hours)”, helps only those who write programs.
    """
    values = {
        name: in_words(value, with_keys=with_keys) if isinstance(value, Finding) else value
        for name, value in finding.values.items()
    }
    dates = {name: local_dates(str(values[name])) for name in values.keys() & {"day", "days"}}
    template = _(finding.template)
    return filled(template if with_keys else _KEY.sub("", template), values | dates)
