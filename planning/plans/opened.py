"""A stored plan, ready to be scored, shown and edited."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any, Generic

from django.http import Http404
from django.utils.translation import gettext as _

from planning.accounts.models import User
from planning.accounts.rights import Right
from planning.planners import planner_for
from planning.plans import snapshots
from planning.plans.area_planner import AreaPlanner
from planning.plans.models import Plan, PlanQuerySet
from planning.plans.planner import Assessment, PlanT, ProblemT
from solver.findings import Finding
from solver.results import gap, is_loose


@dataclass
class OpenPlan(Generic[ProblemT, PlanT]):
    record: Plan

    @cached_property
    def planner(self) -> AreaPlanner[ProblemT, PlanT]:
        return planner_for(self.record.kind)

    @cached_property
    def problem(self) -> ProblemT:
        problem: ProblemT = snapshots.problem_of(self.record.snapshot)
        return problem

    @cached_property
    def plan(self) -> PlanT:
        return self.planner.unpack(self.problem, self.record.content)

    @cached_property
    def assessment(self) -> Assessment:
        return self.planner.evaluate(self.problem, self.plan)

    @cached_property
    def baseline(self) -> PlanT | None:
        baseline: PlanT | None = snapshots.baseline_of(self.record.snapshot)
        return baseline

    @cached_property
    def changed_inputs(self) -> list[str]:
        return snapshots.changed_since(self.record.snapshot)

    @cached_property
    def days_in_force(self) -> list[date]:
        return list(self.record.days_in_force.order_by("date").values_list("date", flat=True))

    @property
    def causes(self) -> list[Finding]:
        """Why the solver could do no better."""
        stored = self.record.solved["causes"] if self.record.as_solved else ()
        return [Finding.from_json(cause) for cause in stored]

    @property
    def bound(self) -> float | None:
        return self.record.solved["bound"] if self.record.as_solved else None

    @property
    def gap(self) -> float | None:
        return gap(self._measure, self.bound)

    @property
    def is_bound_loose(self) -> bool:
        return is_loose(self._measure, self.bound)

    @property
    def _measure(self) -> float:
        return float(self.record.metrics[self.planner.measure(self.problem).metric])


def plans_for(user: User) -> PlanQuerySet:
    """Every plan that the user may see. All reading starts here."""
    plans = user.within(Plan.objects.all())
    return plans if user.can(Right.SEE_DRAFTS) else plans.published()


def open_plan(user: User, pk: int) -> OpenPlan[Any, Any]:
    record = plans_for(user).with_details().filter(pk=pk).first()
    if record is None:
        raise Http404(_("There is no such plan, or it is a draft that has been discarded."))
    return OpenPlan(record)
