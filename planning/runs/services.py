"""Starting, stopping and finishing runs."""

import logging
from dataclasses import dataclass, field
from datetime import timedelta
from functools import partial
from typing import Any

from django.conf import settings
from django.db import InterfaceError, OperationalError, transaction
from django.http import Http404
from django.utils import timezone
from django.utils.translation import gettext as _

from planning.accounts.models import User
from planning.errors import RefusedError
from planning.planners import planner_for
from planning.plans import drafts, snapshots
from planning.plans.area_planner import AreaPlanner, Overrides
from planning.plans.models import NAME_LENGTH, Plan
from planning.plans.opened import OpenPlan
from planning.plant.models import Area
from planning.runs import failures
from planning.runs.lanes import TASK_NAME, Lane
from planning.runs.models import Run, RunQuerySet, State, run_finished
from planning.sheets.remarks import BadInputError
from solver import budget
from solver.results import Method, Result, Status

logger = logging.getLogger(__name__)

DEFAULT_SECONDS = budget.DEFAULT_SECONDS
MAX_SECONDS = 3600
MAX_SEED = 2**31 - 1
MAX_ACTIVE_RUNS_PER_USER = 50
LONGEST_REPAIR_SECONDS = 10
DATABASE_TROUBLE = (OperationalError, InterfaceError)  # which may pass


@dataclass(frozen=True)
class Order:
    """What to solve, and how."""

    overrides: Overrides = field(default_factory=dict)
    seconds: float = DEFAULT_SECONDS
    method: Method = Method.BEST
    seed: int = 0
    stay_close: bool = False
    name: str = ""
    trade_off: bool = False
    is_urgent: bool = False  # a short repair always is
    mends: bool = False  # an absence, and nothing else
    ends_early: bool = False  # once more time is unlikely to pay


@transaction.atomic
def start_run(
    actor: User,
    area: Area,
    planner: AreaPlanner[Any, Any],
    order: Order,
    origin: OpenPlan[Any, Any] | None = None,
) -> Run:
    """Queue a solve of the area's data as it is now, keeping the pins and what-ifs of `origin`.

    If that is published and under way, its past is kept too.
    """
    if Run.objects.filter(created_by=actor).active().count() >= MAX_ACTIVE_RUNS_PER_USER:
        message = _("You already have %(count)s solves waiting. Stop some, or let them finish.")
        raise RefusedError(message % {"count": MAX_ACTIVE_RUNS_PER_USER})
    area.lock(for_drafts=True)
    inherited = origin.record.snapshot.overrides if origin else {}
    overrides = inherited | order.overrides | (_past_of(origin.record) if origin else {})
    overrides["settings"] = inherited.get("settings", {}) | order.overrides.get("settings", {})
    snapshot = snapshots.take_snapshot(area, planner, overrides)
    problem = snapshots.problem_of(snapshot)
    if obstacles := planner.obstacles(problem, snapshot.tables):
        raise BadInputError(obstacles)
    if order.trade_off and (why_not := planner.why_no_trade_off(problem)):
        raise RefusedError(why_not)
    start = planner.carry(origin, problem) if origin else None
    if order.stay_close and start is None:
        raise RefusedError(
            _("To change as little as possible, start from a plan of the same shape.")
        )
    if origin and order.mends and planner.mender:  # which is to see what the absence takes away
        start = planner.unpack(problem, origin.record.content)
    is_repair = order.stay_close and order.seconds <= LONGEST_REPAIR_SECONDS
    run = Run.objects.create(
        area=area,
        kind=planner.kind,
        snapshot=snapshot,
        parent=origin.record if origin else None,
        start=None if start is None else planner.pack(problem, start),
        name=(order.name or _default_name(order, origin.record if origin else None))[:NAME_LENGTH],
        method=order.method,
        seconds=order.seconds,
        ends_early=order.ends_early,
        seed=order.seed,
        stay_close=order.stay_close,
        trade_off=order.trade_off,
        mends=order.mends,
        lane=Lane.REPAIR if is_repair or order.is_urgent else Lane.SOLVE,
        created_by=actor,
    )
    transaction.on_commit(partial(send, run))
    return run


@transaction.atomic
def start_scenario(actor: User, origin: OpenPlan[Any, Any], order: Order) -> Run:
    """Unless it is to stay close, a what-if is solved afresh: a pin may make no sense in it."""
    start = origin if order.stay_close else None
    run = start_run(actor, origin.record.area, origin.planner, order, start)
    Run.objects.filter(pk=run.pk).update(parent=origin.record, is_scenario=True)
    return run


def runs_for(user: User) -> RunQuerySet:
    return user.within(Run.objects.all())


def send(run: Run) -> None:
    """Tell Celery about a queued run. Without Redis, the runner finds it by itself."""
    if not settings.REDIS_URL:
        return
    from celery import current_app
    from kombu.exceptions import OperationalError

    try:
        current_app.send_task(TASK_NAME, (run.pk,), queue=str(run.lane), ignore_result=True)
    except OperationalError as error:
        logger.warning("Run %s will be sent again later, since Redis said: %s", run.pk, error)


def stop_run(run: Run) -> None:
    """Ask the solver to stop and keep its best plan. A run that is still waiting ends at once."""
    Run.objects.filter(pk=run.pk).active().update(stop_requested=True)
    if waiting := Run.objects.filter(pk=run.pk, state=State.QUEUED).first():
        finish_with_best(waiting, Status.STOPPED)


@transaction.atomic
def finish(run: Run, result: Result[Any], error: str = "") -> None:
    """End a run and make a draft of its plan. Of two callers, only the first has any effect.

    A trade-off makes no draft until one of its points is picked.
    """
    planner, problem = planner_for(run.kind), snapshots.problem_of(run.snapshot)
    ending = {
        "state": result.status,
        "finished_at": timezone.now(),
        "error": error,
        "causes": [cause.as_json() for cause in result.causes],
        "points": [
            {"content": planner.pack(problem, p), "metrics": planner.evaluate(problem, p).metrics}
            for p in (() if run.mends else result.alternatives)
        ],
    }
    run.area.lock(for_drafts=True)
    is_first = run.if_unchanged().update(**ending, best=None, start=None)
    if is_first and result.plan is not None and not ending["points"]:
        draft = drafts.create_draft(
            run.created_by, run.snapshot, result.plan, run.name, _parent(run), result
        )
        Run.objects.filter(pk=run.pk).update(plan=draft, metrics=draft.metrics)
        for other in result.alternatives[:1]:
            second = drafts.create_draft(
                run.created_by, run.snapshot, other, run.name, _parent(run)
            )
            Run.objects.filter(pk=run.pk).update(alternative=second)
    if is_first:
        run_finished.send(Run, run=run)


@transaction.atomic
def fail(run: Run, error: str) -> None:
    """End a run without reading its problem or its plan, either of which may be the trouble."""
    run.area.lock(for_drafts=True)
    ending = {"state": State.FAILED, "finished_at": timezone.now(), "error": error}
    if run.if_unchanged().update(**ending, best=None, start=None):
        try:
            with transaction.atomic():
                run_finished.send(Run, run=run)
        except DATABASE_TROUBLE:
            raise
        except Exception:
            logger.exception("What follows run %s failed.", run.pk)


def draft_from_point(actor: User, run: Run, number: int) -> Plan:
    """A new draft of one point of a trade-off, counted from 1."""
    if not 1 <= number <= len(run.points):
        raise Http404(_("This solve has no such point."))
    planner, problem = planner_for(run.kind), snapshots.problem_of(run.snapshot)
    plan = planner.unpack(problem, run.points[number - 1]["content"])
    name = _("%(run)s, point %(number)s") % {"run": run.name, "number": number}
    return drafts.create_draft(actor, run.snapshot, plan, name, _parent(run))


def finish_with_best(run: Run, status: Status, error: str = "") -> None:
    """End a run that no solver holds, without losing what it had found."""
    try:
        problem = snapshots.problem_of(run.snapshot)
        best = run.best and planner_for(run.kind).unpack(problem, run.best)
        finish(run, Result(status, best), error)
    except Exception as fault:  # a database that is down refuses the next write too, and raises
        fail(run, error or failures.not_saved(fault))
        logger.exception("The best plan of run %s could not be kept.", run.pk)


def _past_of(record: Plan) -> Overrides:
    """Its last night shift may run into the day after its period."""
    first, last, now = record.snapshot.first_day, record.snapshot.last_day, timezone.localtime()
    is_under_way = first and last and first <= now.date() <= last + timedelta(1)
    return {"now": f"{now:%Y-%m-%d %H:%M}"} if is_under_way and not record.is_draft else {}


def _parent(run: Run) -> Plan | None:
    """It may have been discarded since the run was read."""
    return Plan.objects.filter(pk=run.parent_id or 0).only("id").first()


def _default_name(order: Order, parent: Plan | None) -> str:
    if order.trade_off:
        return _("Speed against risk")
    if order.method is Method.PUBLISHED:
        return _("Solved by the textbook method")
    if parent is None:
        return _("Solved")
    name = _("Repair of %(plan)s") if order.stay_close else _("Solved from %(plan)s")
    return name % {"plan": parent}
