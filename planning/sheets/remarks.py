"""What is wrong with a file, or worth knowing about it, and where."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.utils.translation import gettext as _

from planning.wording import filled, local_dates
from solver.findings import Finding


@dataclass(frozen=True)
class Remark:
    message: str
    sheet: str = ""
    row: int | None = None  # counted from 1, as a spreadsheet shows it
    column: str = ""

    def __str__(self) -> str:
        row = self.row and _("row %(row)s") % {"row": self.row}
        column = self.column and _("column %(column)s") % {"column": self.column}
        place = ", ".join(part for part in (self.sheet, row, column) if part)
        return f"{place}: {self.message}" if place else self.message


class BadInputError(Exception):
    """Input that cannot be used. Holds every fault that was found, not only the first."""

    def __init__(self, faults: Iterable[Remark]) -> None:
        self.faults = list(faults)
        super().__init__("\n".join(map(str, self.faults)))

    @classmethod
    def because(cls, message: str, sheet: str = "", row: int | None = None) -> "BadInputError":
        return cls([Remark(message, sheet, row)])


def in_words(finding: Finding) -> str:
    """A solver's finding in the reader's language."""
    values = {
        name: in_words(value) if isinstance(value, Finding) else value
        for name, value in finding.values.items()
    }
    dates = {name: local_dates(str(values[name])) for name in values.keys() & {"day", "days"}}
    return filled(_(finding.template), values | dates)
