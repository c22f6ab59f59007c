"""Score a schedule. Every figure that anyone sees comes from here."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from solver.arrays import Floats
from solver.findings import Finding
from solver.lots import rules
from solver.lots.plan import Schedule
from solver.lots.problem import Problem
from solver.lots.queues import Queue, Totals, score_queue

BALANCE_RULES = ("team_share", "family_share")
_LEAST_GAIN = 1e-6  # at any level of a rank; a smaller one is a rounding error

Rank = tuple[float, ...]


def cost_of(problem: Problem, tardiness: float, repeats: int) -> tuple[int, float]:
    """The objective, to be minimised in lexicographic order. It applies to differences too."""
    weight = problem.settings.repeat_weight
    return (repeats, tardiness) if math.isinf(weight) else (0, tardiness + weight * repeats)


def rank_of(problem: Problem, totals: Totals) -> Rank:
    """`cost_of` with the other sums over teams, by importance. It applies to differences too."""
    repeats, cost = cost_of(problem, totals.tardiness, int(totals.repeats))
    return repeats, totals.stretch_excess, cost, totals.changeover


def is_better(rank: Sequence[float], other: Sequence[float]) -> bool:
    """Whether it is lower at the first level that differs by more than a rounding error."""
    gains = (theirs - own for own, theirs in zip(rank, other, strict=True))
    return next((gain > 0 for gain in gains if abs(gain) > _LEAST_GAIN), False)


@dataclass(frozen=True)
class Evaluation:
    """A schedule's times, metrics and findings, each worked out when it is first asked for."""

    problem: Problem
    plan: Schedule

    @cached_property
    def queues(self) -> list[Queue]:
        return [score_queue(self.problem, *each) for each in enumerate(self.plan.queues)]

    @cached_property
    def spans(self) -> list[tuple[Floats, Floats]]:
        """By team, when each of its lots starts and ends, on the plant's clock."""
        clock, teams = self.problem.calendar.on_plant_clock, self.problem.teams
        return [
            (
                clock(team.code, queue.starts, ending=False),
                clock(team.code, queue.ends, ending=True),
            )
            for team, queue in zip(teams, self.queues, strict=True)
        ]

    @cached_property
    def left_over(self) -> list[int]:
        """The lots that are with no team."""
        return [lot for lot in range(len(self.problem.lots)) if lot not in self.plan.places]

    @cached_property
    def metrics(self) -> dict[str, Any]:
        problem, queues = self.problem, self.queues
        repeats = sum(int(queue.repeats.sum()) for queue in queues)
        # A queue's first lot forms a pair only with a lot that the team has finished.
        unpaired = sum(bool(len(q.lots)) and not problem.teams[q.team].last_family for q in queues)
        pairs = len(self.plan.places) - unpaired
        last_end = max(float(ends.max(initial=problem.now)) for _starts, ends in self.spans)
        makespan = last_end - problem.now
        metrics = {
            "weighted_tardiness": sum(queue.tardiness for queue in queues),
            "repeats": repeats,
            "saturation": repeats / pairs if pairs else 0.0,
            "late_lots": sum(int(np.count_nonzero(queue.late)) for queue in queues),
            "makespan": makespan,
            "occupation": {
                team.code: float(queue.minutes.sum()) / makespan if makespan else 0.0
                for team, queue in zip(problem.teams, queues, strict=True)
            },
            "uncovered": len(self.left_over),
        }
        if problem.changeovers:
            metrics["changeover_minutes"] = self.totals.changeover
        if problem.settings.max_family_hours:
            metrics["stretch_excess_minutes"] = self.totals.stretch_excess
        return metrics

    @cached_property
    def totals(self) -> Totals:
        return Totals(*np.sum([queue.totals for queue in self.queues], axis=0).tolist())

    @cached_property
    def rank(self) -> Rank:
        """The whole objective. The makespan counts only where there may be pauses."""
        makespan = self.metrics["makespan"] if self.problem.has_pauses else 0.0
        return *rank_of(self.problem, self.totals), makespan

    @property
    def cost(self) -> tuple[int, float]:
        return cost_of(self.problem, self.metrics["weighted_tardiness"], self.metrics["repeats"])

    @cached_property
    def violations(self) -> list[Finding]:
        return [*self.plan.clashes, *rules.violations(self._scored)]

    @cached_property
    def warnings(self) -> list[Finding]:
        return [*rules.warnings(self._scored), *self.problem.limits.loosened]

    @property
    def is_legal(self) -> bool:
        """Whether it holds every lot that can be made, and breaks no rule."""
        return len(self.plan.places) == len(self.problem.makeable) and not self.violations

    def finding(self, rule: str, template: str, lots: Sequence[int], **values: object) -> Finding:
        """A finding that points to the rows of the given lots."""
        return self._scored.finding(rule, template, lots, **values)

    @property
    def _scored(self) -> rules.Scored:
        return rules.Scored(self.problem, self.plan, self.queues)


def evaluate(problem: Problem, plan: Schedule) -> Evaluation:
    return Evaluation(problem, plan)
