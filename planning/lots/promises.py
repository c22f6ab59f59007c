"""When a new order can be promised, given the plan in force and the data as it is now."""

from dataclasses import replace
from typing import NamedTuple

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from planning.accounts.models import User
from planning.errors import RefusedError
from planning.lots import content
from planning.lots import registers as own
from planning.lots.opened import Opened
from planning.lots.schedule import Dated, dated_queue
from planning.lots.tables import LOTS
from planning.plans import drafts, snapshots
from planning.plans.models import Plan
from planning.plans.opened import open_plan
from planning.plans.publishing import present_plan_id
from planning.plant.models import Area
from planning.registers import services as registers
from planning.sheets.remarks import BadInputError, Remark
from planning.sheets.table import Row
from solver.lots import edits
from solver.lots.evaluate import evaluate
from solver.lots.plan import Place, Schedule
from solver.lots.problem import Problem
from solver.lots.promise import promises

ORDER_COLUMNS = (
    LOTS.column("product"),
    LOTS.column("family"),
    replace(LOTS.column("units"), required=True),
    LOTS.column("release_date"),
    LOTS.column("release_time"),
)
_NEW = ""  # the order's code while it is only asked about, which no stored lot has


class Answer(NamedTuple):
    options: list[Dated]  # one for each team, the soonest first
    unplanned: list[str]  # the open lots that the plan lacks, which it takes no account of


def answer(actor: User, area: Area, order: Row) -> Answer:
    """Raises `BadInputError` if no team can make the order, and `RefusedError` without a plan."""
    opened, codes = open_plan(actor, _in_force(area)), registers.codes(area)
    tables = opened.planner.stored_tables(area, opened.record.snapshot.overrides)
    for column in ORDER_COLUMNS[:2]:
        if (code := order.get(column.name)) and code not in codes[column.refers_to]:
            message = _("“%(code)s” is not listed in this area.") % {"code": code}
            raise BadInputError([Remark(message, column=column.name)])
    if not (order.get("product") or order.get("family")):
        raise BadInputError([Remark(_("Choose a product or a family."), column="product")])
    tables["lots"].append(_not_in_the_past(area, order) | {"lot": _NEW, "due_minutes": 0})
    problem = opened.planner.problem(tables)
    scored, lot = evaluate(problem, _carried(opened, problem)), problem.lot_index[_NEW]
    if not (found := promises(scored, lot)):
        raise BadInputError.because(_("No team can make it. Give one a rate for its family."))
    options = [dated_queue(problem, each.queue)[each.place.position] for each in found]
    return Answer(options, [problem.lots[n].code for n in scored.left_over if n != lot])


@transaction.atomic
def accept(actor: User, area: Area, order: Row, code: str) -> Plan:
    """Add the order, due on the day of its earliest end, and a draft that has it there."""
    area.lock()
    best, opened = answer(actor, area, order).options[0], open_plan(actor, _in_force(area))
    due = best.calendar.day_of(best.ends, ending=True)
    row = _not_in_the_past(area, order) | {"lot": code, "due_date": str(due)}
    registers.save(actor, own.LOTS, area, row)
    snapshot = snapshots.take_snapshot(area, opened.planner, opened.record.snapshot.overrides)
    snapshots.store_baseline(snapshot)
    problem = snapshots.problem_of(snapshot)
    place = Place(problem.team_index[best.team.code], best.position - 1)
    plan = edits.move(problem, _carried(opened, problem), problem.lot_index[code], place)
    name = _("With lot %(lot)s") % {"lot": code}
    return drafts.create_draft(actor, snapshot, plan, name, opened.record)


def _in_force(area: Area) -> int:
    if (pk := present_plan_id(area, "lots")) is None:
        raise RefusedError(_("No plan is in force. Publish one first."))
    return pk


def _carried(opened: Opened, problem: Problem) -> Schedule:
    return content.with_started_lots_first(problem, content.unpack(problem, opened.record.content))


def _not_in_the_past(area: Area, order: Row) -> Row:
    """The order, released now at the earliest, if the plan runs from an earlier moment."""
    rules, now = own.RULES.rows(area)[0], f"{timezone.localtime():%Y-%m-%d %H:%M}"
    given = f"{order.get('release_date') or ''} {order.get('release_time') or '00:00'}"
    if now <= max(given, rules["now"] or rules["start_date"]):
        return order
    return order | dict(zip(("release_date", "release_time"), now.split(), strict=True))
