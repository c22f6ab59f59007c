"""Working stored figures out again, after an upgrade that corrects a formula.

A migration cannot do it, since the evaluators change from release to release. It marks the plans.
"""

import logging
from typing import Any

from django.db import transaction

from planning.links import stations
from planning.plans.models import Plan
from planning.plans.opened import OpenPlan
from planning.rotation import schedule
from planning.runs.models import Run
from planning.sheets.remarks import BadInputError

logger = logging.getLogger(__name__)


def catch_up() -> None:
    """Rescore every marked plan. It may be cut short, or run by several servers at once."""
    marked = Plan.objects.filter(needs_scoring=True)
    for plan in list(marked.select_related("area").only("area")):
        try:
            with transaction.atomic():
                plan.area.lock(even_if_archived=True)
                if record := marked.filter(pk=plan.pk).first():
                    _rescore(OpenPlan(record))
        except BadInputError:  # one plan must not keep the plant from starting
            logger.exception("Plan %s could not be scored again.", plan.pk)


def _rescore(opened: OpenPlan[Any, Any]) -> None:
    record, planner, metrics = opened.record, opened.planner, opened.assessment.metrics
    is_corrected = any(metrics.get(name) != value for name, value in record.metrics.items())
    if record.as_solved and not is_corrected:  # or else the solver's bound and proof lapse
        record.solved["metrics"] = metrics
    record.metrics, record.needs_scoring = metrics, False
    record.save(update_fields=["metrics", "solved", "needs_scoring"])
    Run.objects.filter(plan=record).update(metrics=metrics)
    if record.kind == "rotation" and not record.is_draft:
        schedule.rescore_exposure(opened)
    elif record.kind == "line" and not record.is_draft:
        stations.add_peak_force(opened)
    for run in record.snapshot.runs.exclude(points=[]).only("points", "snapshot"):
        for point in run.points:
            plan = planner.unpack(opened.problem, point["content"])
            point["metrics"] = planner.evaluate(opened.problem, plan).metrics
        run.save(update_fields=["points"])
