"""Erasing a person: the one thing that changes a published plan.

Their code stays, so that plans still say that a post was taken. Their name and their health data
go, from the plant's data, the snapshots, the published rows and the log.
"""

import re
from collections.abc import Callable
from typing import Any

from django.db import connection, models, transaction
from django.utils.translation import gettext as _

from planning.accounts.models import User
from planning.changes.log import log
from planning.changes.models import Action, Change
from planning.errors import RefusedError
from planning.lines.models import PersonalTime, StationTask
from planning.planners import planner_for
from planning.plans import snapshots
from planning.plans.models import Edit, Plan, Snapshot
from planning.plans.opened import OpenPlan
from planning.plant.models import Area, Worker
from planning.privacy import traces
from planning.repairs.models import Step
from planning.rosters.models import RosteredShift
from planning.rotation.models import Assignment, Exposure
from planning.runs.models import Run
from planning.uploads.models import Upload

ERASED = "—"

# Where a name may stand among other words.
_SENTENCES: dict[type[models.Model], tuple[str, ...]] = {
    Plan: ("name", "reason", "solved"),
    Edit: ("description",),
    Run: ("name", "causes", "error"),
    Step: ("refusal",),
}


@transaction.atomic
def erase(actor: User, worker: Worker) -> None:
    for area in Area.objects.all():  # they may have worked in any
        area.lock()
    if Run.objects.active().exists():
        raise RefusedError(_("A solve is running. Stop it or let it finish, and try again."))
    codes = traces.codes_of(worker)
    entries = list(traces.log_entries(codes))
    names = {worker.name, *_erase_from_snapshots(codes)}
    names |= {e.get("name") for c in entries if c.subject == "workers" for e in (c.before, c.after)}
    Change.objects.filter(pk__in=[entry.pk for entry in entries]).delete()
    _erase_task_times(codes)
    _erase_from_sentences({name for name in names if name and name != ERASED}, codes)
    for register in traces.own_registers():
        if register.model is not Worker:
            register.model._default_manager.filter(worker=worker).delete()
    PersonalTime.objects.filter(worker=worker).delete()
    Exposure.objects.filter(worker__in=codes).delete()
    worker.feeds.all().delete()
    Upload.objects.all().delete()  # files that wait for their confirmation
    for published in (Assignment, RosteredShift, StationTask):
        published.objects.filter(worker__in=codes).update(worker_name=ERASED)
    Worker.objects.filter(pk=worker.pk).update(name=ERASED, active=False, group=None)
    log(actor, Action.ERASED, "person", worker.code, {}, {}, area=worker.area)
    transaction.on_commit(_empty_the_journal)


def _erase_from_snapshots(codes: set[str]) -> set[str]:
    """Returns the names that they had there. The plans' scores follow their changed inputs."""
    names = set()
    for pk in Snapshot.objects.values_list("pk", flat=True):
        snapshot = Snapshot.objects.get(pk=pk)
        if own := [row for row in snapshot.tables["workers"] if row["worker"] in codes]:
            names |= {row.get("name") for row in own}
            for row in own:
                row["name"] = ERASED
                planner_for(snapshot.kind).erase_health_data(snapshot.tables, row["worker"])
            snapshots.save_erased(snapshot)
            for record in snapshot.plans.all():
                metrics = OpenPlan[Any, Any](record).assessment.metrics
                if metrics != record.metrics:
                    Plan.objects.filter(pk=record.pk).update(metrics=metrics, solved=None)
            snapshot.runs.update(metrics=None, progress=[])
    return names


def _erase_task_times(codes: set[str]) -> None:
    fields = traces.timed_fields(codes)
    for entry in Change.objects.filter(subject="task_times"):
        if any(field in entry.before | entry.after for field in fields):
            entry.before = {name: v for name, v in entry.before.items() if name not in fields}
            entry.after = {name: v for name, v in entry.after.items() if name not in fields}
            entry.save(update_fields=["before", "after"])


def _erase_from_sentences(names: set[str], codes: set[str]) -> None:
    """A namesake keeps their name wherever their own code follows it."""
    if not names:
        return
    any_name = "|".join(map(re.escape, sorted(names, key=len, reverse=True)))
    any_code = "|".join(map(re.escape, codes))
    others = Worker.objects.exclude(code__in=codes).values_list("name", flat=True)
    longer = [re.escape(each) for each in others if each not in names and re.search(any_name, each)]
    another_code = rf" \((?!(?:{any_code})\))"
    theirs = rf"(?<!\w)(?:{any_name})(?!\w|{another_code})"
    pattern = re.compile(rf"(?P<kept>{'|'.join(longer) or '(?!)'})|{theirs}")

    def without_them(text: str) -> str:
        return pattern.sub(lambda match: match["kept"] or ERASED, text)

    for model, fields in _SENTENCES.items():
        _rewrite(model._default_manager.all(), fields, without_them)
    _rewrite(
        Change.objects.filter(subject__in=("plan", "link")),
        ("label", "before", "after"),
        without_them,
    )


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
