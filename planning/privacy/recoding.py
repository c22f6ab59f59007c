"""Carrying a person's plans, schedules, exposure and log entries over to their new code.

Sentences keep the code that they were written with.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from django.db import transaction
from django.db.models import F

from planning.changes.models import Change
from planning.planners import planner_for
from planning.plans import snapshots
from planning.plans.area_planner import Content
from planning.plans.models import Edit, Snapshot
from planning.plant.models import Area
from planning.privacy import traces
from planning.rotation.models import Exposure
from planning.runs import services as runs
from planning.runs.models import Run, State
from planning.uploads.models import Receipt
from solver.results import Status

Codes = Mapping[str, str]
Recoder = Callable[[Content], Content]


def recode(codes: Codes) -> None:
    """`codes` gives the new code by the old one. Nothing that is stored may hold a new one yet."""
    Receipt.objects.all().delete()  # undoing an upload could give one person's rows to another
    naming = traces.snapshots_naming(codes)
    for area in Area.objects.filter(snapshot__in=naming).distinct():
        area.lock(even_if_archived=True)
    for pk in naming:
        snapshot = Snapshot.objects.get(pk=pk)
        recoded = partial(planner_for(snapshot.kind).storage.recoded, codes=codes)
        _recode_snapshot(snapshot, codes, recoded)
        _recode_plans(snapshot, recoded)
        _recode_runs(snapshot, recoded)
    for old, new in codes.items():
        for model in (*traces.PUBLISHED_ROWS, Exposure, Change):
            model.objects.filter(worker=old).update(worker=new)
        fields = {traces.timed_field(old): traces.timed_field(new)}
        for entry in traces.timed_entries(old):
            entry.before, entry.after = (
                _rekeyed(entry.before, fields),
                _rekeyed(entry.after, fields),
            )
            entry.save(update_fields=["before", "after"])


def _recode_snapshot(snapshot: Snapshot, codes: Codes, recoded: Recoder) -> None:
    for row in (row for rows in snapshot.tables.values() for row in rows):
        if row.get("worker") in codes:
            row["worker"] = codes[row["worker"]]
    for table in planner_for(snapshot.kind).tables:
        if table.spread and table.spread.refers_to == "workers":
            for row in snapshot.tables.get(table.name, ()):
                row[table.spread.name] = _rekeyed(row[table.spread.name], codes)
    if "away" in snapshot.overrides:
        snapshot.overrides["away"] = _rekeyed(snapshot.overrides["away"], codes)
    snapshot.baseline = snapshot.baseline and recoded(snapshot.baseline)
    snapshots.save_rewritten(snapshot)


def _recode_plans(snapshot: Snapshot, recoded: Recoder) -> None:
    # The new revision refuses an edit that has already read the draft with its old codes.
    snapshot.plans.filter(version=None).update(revision=F("revision") + 1)
    for plan in snapshot.plans.only("snapshot", "content"):
        plan.content = recoded(plan.content)
        plan.save(update_fields=["content"])
    for edit in Edit.objects.filter(plan__snapshot=snapshot):
        edit.replaced = recoded(edit.replaced)
        edit.save(update_fields=["replaced"])


def _recode_runs(snapshot: Snapshot, recoded: Recoder) -> None:
    """A solve that is under way holds the old codes, so it is queued again."""
    for run in Run.objects.select_for_update().filter(snapshot=snapshot):
        run.start, run.best = (content and recoded(content) for content in (run.start, run.best))
        run.points = [point | {"content": recoded(point["content"])} for point in run.points]
        run.save(update_fields=["start", "best", "points"])
        if run.state == State.RUNNING and run.stop_requested:
            runs.finish_with_best(run, Status.STOPPED)
        elif run.state == State.RUNNING:
            run.if_unchanged().update(state=State.QUEUED)
            transaction.on_commit(partial(runs.send, run))


def _rekeyed(values: Mapping[str, Any], keys: Codes) -> dict[str, Any]:
    return {keys.get(key, key): value for key, value in values.items()}
