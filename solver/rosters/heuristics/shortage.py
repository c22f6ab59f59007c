"""Why demand is left open: how many more people it takes, which rule binds, and who is missing.

The people and the hours that it names come from legal rosters, which it makes to find out.
Without kernels it makes none, and so only estimates the people and counts heads.
"""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from statistics import mode

import numpy as np

from solver.arrays import Bools, Ints
from solver.budget import Budget
from solver.findings import Finding, gettext_noop, listed
from solver.rosters.evaluate import Evaluation, evaluate
from solver.rosters.formulation.relaxation import rules_in_use, task_without
from solver.rosters.formulation.task import Task
from solver.rosters.heuristics.annealer import Annealer
from solver.rosters.plan import Roster
from solver.rosters.problem import OFF, Worker
from solver.rosters.terms import Rules
from solver.rosters.validation import MAX_CHOICES, MAX_WORKERS
from solver.rosters.wording import day_name, duration, rule_names

_MOST_TRIES = 5  # at adding people; after that, their number is given as an estimate
_MOST_CHOICES_AFTER_A_STOP = 1_000_000  # beyond this, even counting heads would hold a stop up


def explain_shortage(task: Task, scored: Evaluation, budget: Budget) -> list[Finding]:
    """The causes of a legal roster's gaps, the most useful first."""
    shortage, on_people, on_rules = _Shortage(task, scored), list[Finding](), list[Finding]()
    if budget.stop.is_set() and task.allowed.size > _MOST_CHOICES_AFTER_A_STOP:
        return []
    if shortage.closable_hours(scored) and not budget.has_kernels:
        on_people.extend(shortage.more_people(budget))
    elif shortage.closable_hours(scored):
        budget.run_together(
            [
                lambda: on_people.extend(shortage.more_people(budget)),
                lambda: on_rules.extend(shortage.binding_rules(budget)),
            ]
        )
    return [*on_people, *on_rules, *shortage.beyond_reach(), *shortage.head_counts()]


class _Shortage:
    def __init__(self, task: Task, scored: Evaluation) -> None:
        self.task, self.scored, self.problem = task, scored, task.problem
        self.periods, self.cover = task.problem.periods, scored.cover
        self.is_open = self.cover.open * self.periods.hours > 0

    @cached_property
    def is_reachable(self) -> Bools:
        """[period]: whether any shift covers it."""
        return np.asarray(self._can_cover(np.ones((1, *self.task.wages.shape), dtype=bool))[0])

    def closable_hours(self, scored: Evaluation) -> float:
        """The open hours that more people could cover."""
        return float((scored.cover.open * self.is_reachable) @ self.periods.hours)

    def beyond_reach(self) -> Iterator[Finding]:
        template = gettext_noop(
            "No shift covers %(hours)s of demand, first on %(day)s at %(time)s."
        )
        beyond = self.is_open & ~self.is_reachable
        for period in np.flatnonzero(beyond)[:1]:
            hours = duration(float(self.cover.open[beyond] @ self.periods.hours[beyond]))
            yield Finding("uncoverable", template, {"hours": hours, **self._when(period)})

    def head_counts(self) -> Iterator[Finding]:
        """The first time at which there are plainly too few, in all and with each skill."""
        anyone = gettext_noop("On %(day)s, %(time)s needs %(need)s; only %(able)s may work it.")
        skilled = gettext_noop(
            "On %(day)s, %(time)s needs %(need)s with %(skill)s; only %(able)s may work it."
        )
        able, periods = self._can_cover(self.task.allowed[:, :, :OFF]), self.periods
        needs = {"": periods.need} | dict(zip(periods.skills, periods.skill_need.T, strict=True))
        for skill, need in needs.items():
            count = able[[not skill or skill in w.skills for w in self.problem.workers]].sum(axis=0)
            for period in np.flatnonzero(self.is_open & self.is_reachable & (count < need))[:1]:
                values = {"need": int(need[period]), "able": int(count[period]), "skill": skill}
                yield Finding(
                    "head_count", skilled if skill else anyone, self._when(period) | values
                )

    def binding_rules(self, budget: Budget) -> Iterator[Finding]:
        """Drop each rule in turn. It binds if more is then covered, by a roster that breaks it."""
        task, open_hours, gains = self.task, self.cover.uncovered_hours, dict[str, float]()
        names = rules_in_use(task, range(len(self.problem.workers)))
        names = [name for name in names if name not in ("min_shifts", "min_hours")]
        for tried, name in enumerate(names):
            if budget.spent:
                break
            part = budget.part(1 / (len(names) + 1 - tried))
            freed = self._with_gaps_filled(
                task_without(task, [name]), self.scored.plan.shifts, part
            )
            leaves_a_pin = (task.fitted(freed.plan.shifts) != freed.plan.shifts).any()
            breaks_it = leaves_a_pin or evaluate(self.problem, freed.plan).violations
            gains[name] = open_hours - freed.cover.uncovered_hours if breaks_it else 0
        binding = sorted((name for name in gains if gains[name] > 1e-6), key=lambda n: -gains[n])
        templates = (
            gettext_noop(
                "The obstacle is %(rule)s: without it, %(gain)s of the %(open)s could be covered."
            ),
            gettext_noop("Without %(rule)s, %(gain)s could be covered."),
        )
        for name, template in zip(binding, templates, strict=False):
            hours = {"gain": duration(gains[name]), "open": duration(open_hours)}
            yield Finding("binding_rule", template, {"rule": rule_names(name), **hours})
        if not binding and not budget.spent:
            yield self._binding_together(names, budget)

    def _binding_together(self, names: list[str], budget: Budget) -> Finding:
        """Drop all the rules, fill the gaps with few changes, and see which rules that breaks."""
        free = replace(task_without(self.task, names), former=self.scored.plan)
        freed = self._with_gaps_filled(free, self.scored.plan.shifts, budget.part(1))
        broken = Counter(each.rule for each in evaluate(self.problem, freed.plan).violations)
        gain = self.cover.uncovered_hours - freed.cover.uncovered_hours
        if gain > 1e-6 and broken:
            template = gettext_noop(
                "No one rule is the obstacle. Covering %(gain)s more breaks %(rules)s."
            )
            rules = rule_names(*(name for name, _count in broken.most_common(3)))
            return Finding("binding_rule", template, {"gain": duration(gain), "rules": rules})
        return Finding(
            "binding_rule", gettext_noop("The obstacle is that nobody works two shifts a day.")
        )

    def more_people(self, budget: Budget) -> Iterator[Finding]:
        """Add people on the usual terms, with the skills that are lacking, until all is covered."""
        problem, scored, newcomer = self.problem, self.scored, self._newcomer()
        alone = replace(problem, workers=[newcomer], requests=(), absences=(), history=())
        capacity = max(alone.capacities[0], problem.ordinary_hours)
        room = min(MAX_WORKERS, MAX_CHOICES // self.task.wages.size) - len(problem.workers)
        extra = tries = 0
        while hours := self.closable_hours(scored):
            # The first try may spread gaps that fall together, so their height counts only later.
            height = int((scored.cover.open * self.is_reachable).max()) if tries else 0
            extra, tries = extra + max(math.ceil(hours / capacity - 1e-9), height), tries + 1
            if tries > _MOST_TRIES or budget.spent or extra > room or not budget.has_kernels:
                template = gettext_noop("More people needed to close the gaps: about %(count)s.")
                yield Finding("more_people", template, {"count": extra})
                return
            workers = [*problem.workers, *(replace(newcomer, code=f"\n{n}") for n in range(extra))]
            larger = Task(replace(problem, workers=workers), _padded(self.task.pins, len(workers)))
            scored = self._with_gaps_filled(
                larger, _padded(scored.plan, len(workers)).shifts, budget.part(0.5)
            )
        template = gettext_noop("More people needed to close the gaps: %(count)s.")
        if newcomer.skills:
            template = gettext_noop(
                "More people needed to close the gaps: %(count)s, with %(skills)s."
            )
        yield Finding(
            "more_people", template, {"count": extra, "skills": listed(sorted(newcomer.skills))}
        )

    def _newcomer(self) -> Worker:
        """A worker on the commonest terms, with no minimum and every skill that is lacking."""
        lacking = np.flatnonzero(self.cover.unfilled_skills.any(axis=0))
        usual = replace(mode(worker.rules for worker in self.problem.workers), max_by_shift=())
        skills, rate = frozenset(self.periods.skills[n] for n in lacking), self.problem.rates.mean()
        return Worker(
            "", "", float(rate), skills, rules=Rules(min_shifts=0, min_hours=0).over(usual)
        )

    def _with_gaps_filled(self, task: Task, shifts: Ints, budget: Budget) -> Evaluation:
        """The best that a short search makes of a legal roster."""
        annealer, gap = Annealer(task, budget.seed), task.gap_price
        annealer.load(shifts)
        annealer.cool(budget.part(0.1), gap / 1000, gap / 1000, may_breach=False)
        for part in budget.rounds(budget.seconds / 8, 2):
            if not self.closable_hours(self._best_of(annealer)):
                break
            annealer.cool(part, gap / 30, gap / 300, may_breach=True)
        return self._best_of(annealer)

    @staticmethod
    def _best_of(annealer: Annealer) -> Evaluation:
        assert annealer.best is not None, "it began from a legal roster"
        return evaluate(annealer.task.problem, Roster(annealer.best, annealer.task.pins.pinned))

    def _can_cover(self, allowed: Bools) -> Bools:
        """[worker, period]: whether any of the `allowed` shifts covers it."""
        periods, lead = self.periods, self.problem.lead
        steps = np.zeros((len(allowed), len(periods.need) + 1), dtype=np.int32)
        workers, days, shifts = np.nonzero(allowed)
        np.add.at(steps, (workers, periods.first[lead + days, shifts]), 1)
        np.add.at(steps, (workers, periods.stop[lead + days, shifts]), -1)
        return np.asarray(steps.cumsum(axis=1)[:, :-1] > 0)

    def _when(self, period: int) -> dict[str, object]:
        time = self.cover.name(range(period, period + 1), with_skills=False)
        return {"day": day_name(self.problem.dates[self.cover.days[period]]), "time": time}


def _padded(plan: Roster, workers: int) -> Roster:
    """The roster with rows of days off added, up to that many workers."""
    rows = (0, workers - len(plan.shifts)), (0, 0)
    return Roster(np.pad(plan.shifts, rows, constant_values=OFF), np.pad(plan.pinned, rows))
