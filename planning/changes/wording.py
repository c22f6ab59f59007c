"""The log keeps the names of tables and columns. People read their titles."""

import re
from contextlib import suppress

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from planning.accounts.models import User
from planning.changes.models import Change
from planning.planners import all_registers
from planning.sheets.clues import Clues
from planning.sheets.kinds import CellError
from planning.sheets.table import Column

_SUBJECTS = {
    "plan": _("Plan"),
    "area": _("Area"),
    "account": _("Account"),
    "token": _("API token"),
    "link": _("Link"),
    "mapping": _("Mapping"),
    "loan": _("Borrowed worker"),
    "routine": _("Automatic drafts"),
    "person": _("Worker"),
    "settings": _("Settings"),
}
_FIELDS = {
    "name": _("Name"),
    "area": _("Area"),
    "reason": _("Reason"),
    "in force": _("In force"),
    "undone": _("Undone"),
    "username": _("User name"),
    "role": _("Role"),
    "is_active": _("May sign in"),
    "password": _("Password"),
    "owner": _("Owner"),
    "read_only": _("Read-only"),
    "language": _("Language"),
    "areas": _("Areas"),
    "is_archived": _("Archived"),
    "from": _("First day"),
    "to": _("Last day"),
    "shift": _("Shift"),
    "weekday": _("Weekday"),
    "days_ahead": _("Days ahead"),
}


def in_words(
    change: Change, user: User
) -> tuple[Change, str, str, list[tuple[str, object, object]]]:
    """The entry, its subject and label, and each field that the user may see, before and after."""
    tables = [each.table for each in all_registers() if each.table.name == change.subject]
    subject = _SUBJECTS.get(change.subject) or (tables[0].title if tables else change.subject)
    columns = {column.name: column for table in tables for column in table.columns}
    columns |= {table.spread.name: table.spread for table in tables if table.spread}

    def field(name: str, *values: object) -> tuple[str, object, object]:
        stem, comma, code = name.partition(", ")
        label = columns[stem].label if stem in columns else _FIELDS.get(stem, stem)
        before, after = (_shown(columns.get(stem), value) for value in values)
        if change.subject == "plan":
            before, after = (
                _of_a_plan(v) if v and isinstance(v, str) else v for v in (before, after)
            )
        return f"{label}{comma}{code}", before, after

    label = _of_a_plan(change.label) if change.subject == "plan" else change.label
    return change, str(subject), label, [field(*each) for each in change.seen_by(user)]


def _shown(column: Column | None, value: object) -> object:
    """Text is logged as a file would hold it."""
    if column and isinstance(value, str) and value:
        with suppress(CellError):
            return column.shown(column.kind.read(value, Clues()))
    return value


def _of_a_plan(words: str) -> str:
    """A solver's process writes in English, whoever asked it."""
    numbered = re.fullmatch(r"(Draft|Version) (\d+)", words)
    template = numbered[1] + " %(number)s" if numbered else words
    return gettext(template) % {"number": numbered[2]} if numbered else gettext(template)
