"""Erasing a person: the one thing that changes a published plan.

Their code stays, so that plans still say that a post was taken. Their name and their health data
go, from the plant's data, the snapshots, the published rows and the log.
"""

from collections.abc import Callable
from typing import Any

from django.db import connection, models, transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from planning.accounts.models import User
from planning.changes.log import log
from planning.changes.models import Action, Change
from planning.errors import RefusedError
from planning.planners import planner_for
from planning.plans import snapshots
from planning.plans.models import Edit, Plan, Snapshot
from planning.plans.opened import OpenPlan
from planning.plant.models import Absence, Area, FormerWorker, Worker
from planning.privacy import mentions, traces
from planning.repairs.models import Step
from planning.rotation.models import Exposure, Restriction
from planning.runs.models import DraftRoutine, Run
from planning.uploads.models import Receipt, Upload

ERASED = "—"

# Where a name may stand among other words.
_SENTENCES: dict[type[models.Model], tuple[str, ...]] = {
    Plan: ("name", "reason", "withdrawal_reason", "solved"),
    Edit: ("description",),
    Run: ("name", "causes", "error"),
    Step: ("refusal",),
    DraftRoutine: ("refusal",),
    Absence: ("reason",),
    Restriction: ("reason",),
}


@transaction.atomic
def erase(actor: User, worker: Worker) -> None:
    for area in Area.objects.all():  # they may have worked in any
        area.lock(even_if_archived=True)
    worker.refresh_from_db()
    if Run.objects.active().exists():
        raise RefusedError(_("A solve is running. Stop it or let it finish, and try again."))
    entries = traces.own_entries(worker.code)
    own = entries.filter(subject="workers").values_list("before", "after")
    logged = {values.get("name") for ends in own for values in ends}
    names = {worker.name, *logged, *_erase_from_snapshots(worker.code)} - {None, "", ERASED}
    entries.delete()
    _erase_task_times(worker.code)
    for register in traces.own_registers():
        if register.model is not Worker:
            register.model._default_manager.filter(worker=worker).delete()
    _erase_from_sentences(names, worker)
    Exposure.objects.filter(worker=worker.code).delete()
    own_rows = worker.task_times, worker.feeds, worker.earlier_areas
    for related in (*own_rows, worker.loans, worker.changed_days):
        related.all().delete()
    Upload.objects.all().delete()  # files that wait for their confirmation
    Receipt.objects.all().delete()  # undoing an upload could bring their data back
    for published in traces.PUBLISHED_ROWS:
        published.objects.filter(worker=worker.code).update(worker_name=ERASED)
    Worker.objects.filter(pk=worker.pk).update(name=ERASED, active=False, group=None)
    log(actor, Action.ERASED, "person", worker.code, {}, {}, area=worker.area)
    transaction.on_commit(_empty_the_journal)


def _erase_from_snapshots(code: str) -> set[str]:
    """Returns the names that they had there. The plans' scores follow their changed inputs."""
    names = set()
    for pk in traces.snapshots_naming([code]):
        snapshot = Snapshot.objects.get(pk=pk)
        if own := [row for row in snapshot.tables["workers"] if row["worker"] == code]:
            names |= {row.get("name") for row in own}
            for row in own:
                row["name"] = ERASED
            planner_for(snapshot.kind).erase_health_data(snapshot.tables, code)
            snapshots.save_rewritten(snapshot)
            for record in snapshot.plans.all():
                metrics = OpenPlan[Any, Any](record).assessment.metrics
                if metrics != record.metrics:
                    Plan.objects.filter(pk=record.pk).update(metrics=metrics, solved=None)
            snapshot.runs.update(metrics=None, progress=[])
    return names


def _erase_task_times(code: str) -> None:
    for entry in traces.timed_entries(code):
        for values in (entry.before, entry.after):
            values.pop(traces.timed_field(code), None)
        entry.save(update_fields=["before", "after"])


def _erase_from_sentences(names: set[str], worker: Worker) -> None:
    others = [
        *Worker.objects.exclude(pk=worker.pk).values_list("name", "code"),
        *FormerWorker.objects.values_list("name", "code"),
    ]
    without_them = mentions.remover(names, others, ERASED)
    for model, fields in _SENTENCES.items():
        _rewrite(model._default_manager.all(), fields, without_them)
    of_plans_and_links = Change.objects.filter(subject__in=("plan", "link"))
    _rewrite(of_plans_and_links, ("label", "before", "after"), without_them)
    with_a_reason = Change.objects.filter(Q(before__has_key="reason") | Q(after__has_key="reason"))
    _rewrite(with_a_reason, ("before", "after"), without_them)


def _rewrite(
    records: models.QuerySet[Any], fields: tuple[str, ...], change: Callable[[str], str]
) -> None:
    def changed(value: Any) -> Any:
        if isinstance(value, dict):
            kept = value.keys() & {"template", "rule", "status"}
            return {key: each if key in kept else changed(each) for key, each in value.items()}
        if isinstance(value, list):
            return [changed(each) for each in value]
        return change(value) if isinstance(value, str) else value

    for pk, *values in list(records.values_list("pk", *fields)):
        if (rewritten := changed(values)) != values:
            records.filter(pk=pk).update(**dict(zip(fields, rewritten, strict=True)))


def _empty_the_journal() -> None:
    """SQLite overwrites what is deleted, but its journal holds the old pages until this."""
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
