"""Changes to many rows at once: progress from the plan in force, fitted curves, and families."""

import math
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime

from django.db import transaction
from django.utils.translation import gettext as _

from planning.accounts.models import User
from planning.changes.models import Change
from planning.errors import RefusedError
from planning.lots import learning
from planning.lots import registers as own
from planning.lots.schedule import Dated, dated_lots
from planning.plans.opened import open_plan
from planning.plans.publishing import present_plan_id
from planning.plant.models import Area
from planning.registers import services as registers
from planning.registers.register import Register
from planning.sheets.table import Row
from solver.lots.evaluate import Evaluation, evaluate


@transaction.atomic
def record_progress(actor: User, area: Area, moment: datetime) -> int:
    """Mark lots as finished or started, as if the plan in force had been kept until `moment`.

    No lot is set back, and `now` becomes that moment. Returns how many lots changed.
    """
    area.lock()
    if (pk := present_plan_id(area, "lots")) is None:
        raise RefusedError(_("No plan is in force. Publish one, or set each lot’s state by hand."))
    now, recorded = moment.isoformat(" ", "minutes"), own.RULES.rows(area)[0]["now"]
    if recorded and now < recorded:
        raise RefusedError(_("Progress is already recorded up to %(now)s.") % {"now": recorded})
    opened = open_plan(actor, pk)
    still_open = {row["lot"]: row for row in own.LOTS.rows(area) if row["state"] != "finished"}
    teams = own.TEAMS.labels(area)
    lots = [
        row
        for row in _progress(evaluate(opened.problem, opened.plan), moment)
        if row["lot"] in still_open
        and row["team"] in teams
        and _is_news(row, still_open[row["lot"]])
    ]
    return _merge(actor, area, {own.LOTS: lots, own.PROGRESS: [{"now": now}]})[own.LOTS]


@transaction.atomic
def adopt_fitted_curves(actor: User, area: Area) -> int:
    """Write the fitted curves over the given ones. Returns how many changed."""
    area.lock()
    fitted = list(learning.fitted_rows(own.OBSERVATIONS.rows(area)))
    return _merge(actor, area, {own.CURVES: fitted})[own.CURVES]


@transaction.atomic
def adopt_families(actor: User, area: Area) -> int:
    """Write each clustered product's family down, so that new products no longer move it."""
    area.lock()
    products, known = own.PRODUCTS.rows(area), own.FAMILIES.labels(area)
    spelling = {code.casefold(): code for code in known}
    clustered = learning.clustered(products, own.RULES.rows(area)[0]["family_count"])
    open_ones = (r["product"] for r in products if not r["family"] and r["product"] in clustered)
    rows = [
        {"product": p, "family": spelling.get(clustered[p].casefold(), clustered[p])}
        for p in open_ones
    ]
    families = [{"family": name} for name in sorted({row["family"] for row in rows})]
    return _merge(actor, area, {own.FAMILIES: families, own.PRODUCTS: rows})[own.PRODUCTS]


def _merge(actor: User, area: Area, rows: Mapping[Register, Sequence[Row]]) -> dict[Register, int]:
    changes = {
        register: registers.merge(actor, register, area, rows[register]) for register in rows
    }
    Change.objects.bulk_create(change for each in changes.values() for change in each)
    return {register: len(each) for register, each in changes.items()}


def _is_news(row: Row, stored: Row) -> bool:
    """What someone recorded by hand counts for more than what the plan expected."""
    if stored["state"] == "planned":
        return True
    is_further = row["state"] == "finished" or (row["units_done"] or 0) > (
        stored["units_done"] or 0
    )
    return stored["team"] == row["team"] and is_further


def _progress(scored: Evaluation, moment: datetime) -> Iterator[Row]:
    for each in dated_lots(scored):
        row: Row = {"lot": each.lot.code, "team": each.team.code}
        if each.ends <= moment:
            ended = each.ends.isoformat(" ", "minutes")
            yield row | {"state": "finished", "units_done": None, "finished_at": ended}
        elif each.starts < moment:
            yield row | {"state": "started", "units_done": _units_done(scored, each, moment)}


def _units_done(scored: Evaluation, running: Dated, moment: datetime) -> float | None:
    problem, lot, team = scored.problem, running.lot, running.team
    if lot.units is None:
        return None
    queue, calendar = scored.queues[problem.team_index[team.code]], problem.calendar
    (now,) = calendar.readings(calendar.team_clock(team.code), [moment], ending=False)
    left = float(queue.ends[running.position - 1] - now)
    if whole := lot.minutes.get(team.code):
        return float(max(math.floor(lot.units * (1 - left / whole)), 0))
    curve = team.curves[lot.family]
    return float(math.floor(curve.units(max(curve.minutes(lot.units) - left, 0))))
