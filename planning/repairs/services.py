"""Proposing repairs, and publishing them all at once."""

from collections.abc import Iterable
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db import transaction
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from planning.accounts.models import User
from planning.errors import RefusedError, StaleError
from planning.namesakes import shown_names
from planning.plans import drafts, publishing
from planning.plans.daily import Move
from planning.plans.models import Plan
from planning.plans.opened import OpenPlan
from planning.plans.planner import Figure
from planning.plant.models import Absence
from planning.repairs.absences import plans_during, relying_on
from planning.repairs.models import Repair, Step
from planning.runs import services as runs
from planning.runs.models import Run
from planning.sheets.remarks import BadInputError, in_words
from solver.findings import Finding

Opened = OpenPlan[Any, Any]

_DRAFTS = "run__plan", "run__alternative", "edited"
_LEAST_SECONDS = 2
_WORKERS_PER_SECOND = 50


@dataclass
class Outcome:
    """What has come of one step."""

    step: Step

    @cached_property
    def former(self) -> Opened:
        return OpenPlan(self.step.former)

    @cached_property
    def draft(self) -> Opened | None:
        return OpenPlan(self.step.draft) if self.step.draft else None

    @cached_property
    def alternative(self) -> "Outcome | None":
        """What would come of the draft that disturbs fewer people, while there is a choice."""
        if len(self.step.drafts) < 2 or self.step.takes_the_alternative:
            return None
        other = Outcome(copy(self.step))
        other.step.takes_the_alternative = True
        return None if other.obstacles else other

    @property
    def choices(self) -> list["Outcome"]:
        return [self, self.alternative] if self.alternative else []

    @property
    def figures(self) -> list[tuple[Figure, str]]:
        """The draft's headline figures."""
        metrics = self.draft.record.metrics if self.draft else {}
        shown = (each for each in self.former.planner.figures if each.headline)
        return [(each, each.text(metrics[each.metric])) for each in shown if each.metric in metrics]

    @cached_property
    def obstacles(self) -> list[str]:
        """Why this plan cannot be repaired here."""
        run = self.step.run
        causes = [Finding.from_json(cause) for cause in run.causes] if run else []
        reasons = [in_words(cause) for cause in causes if not cause.is_note]
        if self.draft is None:
            said = (
                self.step.refusal or (run and run.error) or _("There is no draft from this solve.")
            )
            return reasons or [said]
        found = publishing.obstacles(self.draft)
        return reasons + found if found else []

    @cached_property
    def moves(self) -> list[Move]:
        return self.former.planner.daily.moves(self.former, self.draft) if self.draft else []

    @property
    def named_moves(self) -> list[tuple[str, Move]]:
        """Each with what to call its person or team. A namesake need not be among the moved."""
        people = self.step.former.area.workers.values_list("code", "name")
        names = shown_names([*people, *((m.worker, m.name) for m in self.moves if m.worker)])
        return [(names.get(move.worker, move.name), move) for move in self.moves]

    @property
    def others_moved(self) -> int:
        """Without anyone who is absent on the same days."""
        absent: Iterable[str] = ()
        if own := self.step.repair.absence:
            during = Absence.objects.filter(
                first_day__lte=own.last_day, last_day__gte=own.first_day
            )
            absent = during.values_list("worker__code", flat=True)
        return len({move.worker for move in self.moves} - {"", *absent})

    @cached_property
    def new_concerns(self) -> list[str]:
        """What the repaired plan is flagged for, and the former one was not."""
        known = set(publishing.flagged(self.former))
        return [c for c in publishing.flagged(self.draft) if c not in known] if self.draft else []


def repair_for(user: User, pk: int) -> Repair:
    """Its worker may have moved since, so the plans that it mends must be the user's too."""
    repair = get_object_or_404(Repair, pk=pk)
    areas = repair.area.pk, *repair.steps.values_list("former__area", flat=True)
    if not all(map(user.has_area, areas)):
        raise Http404
    return repair


def outcomes(repair: Repair) -> list[Outcome]:
    return list(map(Outcome, repair.steps.select_related("former", *_DRAFTS)))


@transaction.atomic
def propose(actor: User, absence: Absence) -> Repair:
    """It takes the place of any earlier proposal for the same absence."""
    absence.worker.area.lock()
    for earlier in absence.repairs.filter(published_at=None):
        discard(actor, earlier)
    repair = absence.repairs.create(created_by=actor, language=translation.get_language() or "en")
    advance(repair)
    return repair


def advance_after(run: Run) -> None:
    for repair in Repair.objects.filter(steps__run=run):
        advance(repair)


def advance(repair: Repair) -> None:
    """Start the next stage, if the last is over. The caller holds the area's lock."""
    stages = _mend_all_but_rotations, _mend_rotations
    with translation.override(repair.language):
        while repair.stages_begun < len(stages) and not repair.is_solving:
            stages[repair.stages_begun](repair)
            repair.stages_begun += 1
            repair.save(update_fields=["stages_begun"])


def to_publish(repair: Repair, found: list[Outcome]) -> list[tuple[Opened, Opened]]:
    """Each former plan with its draft. A swap can wait, so it goes ahead only if all can follow."""
    if repair.absence is None and any(each.obstacles for each in found):
        return []
    return [(each.former, each.draft) for each in found if each.draft and not each.obstacles]


@transaction.atomic
def publish(
    actor: User, repair: Repair, reason: str, *, least_disturbing: bool = False
) -> list[Plan]:
    """Every repaired plan or none, each for the days on which its former one is in force.

    Where a plan has two repairs, the one that is not chosen is discarded.
    """
    _lock(repair)
    if not Repair.objects.filter(pk=repair.pk, published_at=None).update(
        published_at=timezone.now()
    ):
        raise StaleError(_("This repair has already been published or discarded."))
    if repair.is_solving:
        raise RefusedError(_("The repairs are still being worked out."))
    for each in (each for each in outcomes(repair) if each.alternative):
        repair.steps.filter(pk=each.step.pk).update(takes_the_alternative=least_disturbing)
        if (spare := each.step.drafts[not least_disturbing]).is_draft:
            drafts.discard(actor, spare)
    ready = to_publish(repair, outcomes(repair))
    if not ready:
        raise RefusedError(_("There is nothing to publish."))
    for former, draft in ready:
        if draft.record.is_draft:
            if draft.changed_inputs or not former.days_in_force:
                raise StaleError(_("The plans or the data have changed since. Propose again."))
            publishing.publish(actor, draft, draft.record.revision, reason, former.days_in_force)
    return [draft.record for _former, draft in ready]


@transaction.atomic
def discard(actor: User, repair: Repair) -> None:
    """Its drafts go with it. The absence stays on record."""
    _lock(repair)
    steps = list(repair.steps.select_related(*_DRAFTS))
    if not Repair.objects.filter(pk=repair.pk, published_at=None).delete()[0]:
        raise StaleError(_("This repair has already been published or discarded."))
    for step in steps:
        if step.run:
            runs.stop_run(step.run)
        for draft in (draft for draft in step.drafts if draft.is_draft):
            drafts.discard(actor, draft)


def _lock(repair: Repair) -> None:
    try:
        repair.area.lock()
    except Step.DoesNotExist:
        raise StaleError(_("This repair has already been published or discarded.")) from None


def _mend_all_but_rotations(repair: Repair) -> None:
    absence = repair.absence
    for former in relying_on(absence, plans_during(absence)) if absence else ():
        if former.record.kind != "rotation":
            _start(repair, former, former.planner.daily.repair_overrides(former.record.area))


def _mend_rotations(repair: Repair) -> None:
    """They come last, since they follow the repaired roster, also on other days."""
    absence, mended = repair.absence, [each for each in outcomes(repair) if not each.obstacles]
    rosters = [
        each.draft.record for each in mended if each.draft and each.former.record.kind == "roster"
    ]
    overrides = {"roster_drafts": [record.pk for record in rosters]}
    days = [day for record in rosters for day in record.snapshot.days]
    days += [absence.first_day, absence.last_day] if absence else []
    plans = (
        publishing.plans_in_force(repair.area, min(days), max(days))
        if days
        else Plan.objects.none()
    )
    for former in map(OpenPlan[Any, Any], plans.filter(kind="rotation")):
        relies_on_them = absence and former.planner.daily.relies_on(former, absence)
        if relies_on_them or _loses_attendance(former, overrides):
            _start(repair, former, overrides)


def _loses_attendance(rotation: Opened, overrides: dict[str, Any]) -> bool:
    area, own = rotation.record.area, rotation.record.snapshot.overrides
    now, then = (
        rotation.planner.inputs(area, each)["attendance"] for each in (own, own | overrides)
    )
    return now != then


def _start(repair: Repair, former: Opened, overrides: dict[str, Any]) -> None:
    area, step = former.record.area, Step(repair=repair, former=former.record)
    seconds = max(area.workers.count() / _WORKERS_PER_SECOND, _LEAST_SECONDS)
    order = runs.Order(
        overrides, min(seconds, runs.LONGEST_REPAIR_SECONDS), stay_close=True, mends=True
    )
    try:
        step.run = runs.start_run(repair.created_by, area, former.planner, order, former)
    except (RefusedError, BadInputError) as error:
        step.refusal = str(error)
    step.save()
