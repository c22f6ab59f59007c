"""Making, editing and discarding drafts. Nothing here changes another plan."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from planning.accounts.models import User
from planning.changes.log import log
from planning.changes.models import Action
from planning.errors import RefusedError, StaleError
from planning.planners import planner_for
from planning.plans import snapshots
from planning.plans.area_planner import Content, Edited
from planning.plans.models import NAME_LENGTH, Plan, Snapshot
from planning.plans.opened import OpenPlan
from solver.results import Result

Opened = OpenPlan[Any, Any]


@transaction.atomic
def create_draft(
    actor: User,
    snapshot: Snapshot,
    plan: object,
    name: str,
    parent: Plan | None = None,
    result: Result[Any] | None = None,
) -> Plan:
    planner, problem = planner_for(snapshot.kind), snapshots.problem_of(snapshot)
    metrics = planner.evaluate(problem, plan).metrics
    snapshot.area.lock(for_drafts=True)
    if not Snapshot.objects.filter(pk=snapshot.pk, digest=snapshot.digest).exists():
        raise StaleError(_("Someone in this plan was changed in the meantime. Try again."))
    solved = result and {
        "status": result.status,
        "bound": result.bound,
        "metrics": metrics,
        "causes": [cause.as_json() for cause in result.causes],
    }
    draft = Plan.objects.create(
        area=snapshot.area,
        kind=snapshot.kind,
        snapshot=snapshot,
        parent=parent,
        name=name[:NAME_LENGTH],
        content=planner.pack(problem, plan),
        metrics=metrics,
        solved=solved,
        created_by=actor,
    )
    log_plan(actor, Action.ADDED, draft, {}, {"name": draft.name})
    return draft


def copy_plan(actor: User, opened: Opened) -> Plan:
    name = _("Copy of %(plan)s") % {"plan": opened.record}
    return create_draft(actor, opened.record.snapshot, opened.plan, name, opened.record)


def rescore(actor: User, opened: Opened) -> Plan:
    """A new draft that holds the same plan against the plant's data as it is now."""
    record = opened.record
    with transaction.atomic():
        record.area.lock(for_drafts=True)
        snapshot = snapshots.take_snapshot(record.area, opened.planner, record.snapshot.overrides)
    plan = opened.planner.carry(opened, snapshots.problem_of(snapshot))
    if plan is None:
        raise RefusedError(_("The data has changed too much for this plan to fit. Solve again."))
    snapshots.store_baseline(snapshot)
    name = _("%(plan)s with today’s data") % {"plan": record}
    return create_draft(actor, snapshot, plan, name, record)


def require_editable(record: Plan, revision: int) -> None:
    """`revision` is the one that the editor was looking at."""
    if not record.is_draft:
        raise StaleError(_("This plan is published, so it cannot change. Edit a copy."))
    record.area.require_open()
    if record.revision != revision:
        raise _stale()


@transaction.atomic
def save_edit(actor: User, opened: Opened, edited: Edited[Any]) -> None:
    record, content = opened.record, opened.planner.pack(opened.problem, edited.plan)
    if replaced := {key: old for key, old in record.content.items() if old != content[key]}:
        _store(opened, content)
        record.edits.create(description=edited.description, replaced=replaced)
        log_plan(actor, Action.CHANGED, record, edited.before, edited.after)


@transaction.atomic
def undo(actor: User, opened: Opened) -> str:
    """Take back the last edit, and say what it was."""
    edit = opened.record.edits.first()
    if edit is None:
        raise RefusedError(_("There is nothing to undo."))
    _store(opened, opened.record.content | edit.replaced)
    log_plan(actor, Action.CHANGED, opened.record, {}, {"undone": edit.description})
    edit.delete()
    return edit.description


@transaction.atomic
def discard(actor: User, record: Plan) -> None:
    record.area.lock(for_drafts=True)
    if not Plan.objects.filter(pk=record.pk, version=None).delete()[0]:
        raise RefusedError(_("A published plan is kept for the record, and cannot be discarded."))
    log_plan(actor, Action.DELETED, record, {"name": record.name}, {})


def log_plan(
    actor: User,
    action: Action,
    record: Plan,
    before: Mapping[str, object],
    after: Mapping[str, object],
) -> None:
    log(actor, action, "plan", str(record), before, after, area=record.area)


def update_if_unchanged(record: Plan, **fields: object) -> None:
    """Write to a draft, unless someone else has since it was read."""
    unchanged = Plan.objects.filter(pk=record.pk, revision=record.revision, version=None)
    if not unchanged.update(revision=record.revision + 1, **fields):
        raise _stale()


def _store(opened: Opened, content: Content) -> None:
    plan = opened.planner.unpack(opened.problem, content)
    metrics = opened.planner.evaluate(opened.problem, plan).metrics
    update_if_unchanged(opened.record, content=content, metrics=metrics)


def _stale() -> StaleError:
    return StaleError(
        _("Someone else changed this plan first, so nothing was done. This is how it is now.")
    )
