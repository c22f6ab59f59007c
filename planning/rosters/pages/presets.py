"""The legal presets, each with its dates and its source, and the button that adopts one."""

from itertools import groupby

from django.contrib import messages
from django.core.exceptions import BadRequest
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from planning.accounts.access import Request
from planning.accounts.models import User
from planning.changes.models import Change
from planning.plant.models import Area
from planning.registers import services
from planning.registers.menu import side_menu
from planning.rosters import registers
from planning.rosters.presets import CHECKED_ON, NOT_CHECKED, PRESETS, rows_named
from planning.sheets.table import Row
from planning.web.context import visit


def page(request: Request, code: str) -> HttpResponse:
    area = visit(request, code)
    if request.method == "POST":
        request.user.require(registers.RULES.change)
        name = adopt(request.user, area, request.POST.get("preset", ""))
        message = _("Rosters now follow the rule set %(name)s, which you can edit here.")
        messages.success(request, message % {"name": name})
        return redirect(registers.RULE_SETS.slug, area.code)
    stored = registers.RULE_SETS.rows(area)
    named = ((name, list(rows)) for name, rows in groupby(PRESETS, lambda row: row["rule_set"]))
    context = side_menu(request, area) | {
        "presets": [
            (
                name,
                rows,
                _lines(rows),
                dict.fromkeys(row["source"] for row in rows),
                NOT_CHECKED[name],
            )
            for name, rows in named
        ],
        "checked_on": CHECKED_ON,
        "in_use": (in_use := registers.RULES.rows(area)[0]["rule_set"]),
        "copy_lacks_rules": _completed(own := rows_named(in_use or "", stored)) != own,
    }
    return render(request, "rosters/presets.html", context)


@transaction.atomic
def adopt(actor: User, area: Area, name: str) -> str:
    """Copy a preset into the area's rule sets, and follow it.

    A copy that is there already keeps its values, and gains those that it lacks.
    """
    area.lock()
    rows = _completed(rows_named(name, registers.RULE_SETS.rows(area)))
    if not rows:
        raise BadRequest
    Change.objects.bulk_create(services.merge(actor, registers.RULE_SETS, area, rows))
    return str(
        services.save(actor, registers.RULES, area, {"rule_set": rows[0]["rule_set"]})["rule_set"]
    )


def _completed(rows: list[Row]) -> list[Row]:
    """The rows of a rule set, their empty cells filled from the preset of that name and date."""
    presets = {(row["rule_set"], row["from"]): row for row in PRESETS}
    return [
        row
        | {
            n: v
            for n, v in presets.get((row["rule_set"], row["from"]), {}).items()
            if row.get(n) is None
        }
        for row in rows
    ]


def _lines(rows: list[Row]) -> list[tuple[object, list[str]]]:
    """Each rule that the preset sets, with its value in each version."""
    columns = (
        c for c in registers.RULE_SETS.columns if c.name not in ("rule_set", "from", "source")
    )
    return [
        (
            column.label,
            [column.shown(row[column.name]) if column.name in row else "–" for row in rows],
        )
        for column in columns
        if column.name in rows[-1]
    ]
