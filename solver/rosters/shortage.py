"""Why demand is left open: who cannot be had, which rule binds, and how many more people it takes.

Every figure of hours or people here comes from a legal roster that was really made.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from statistics import mode

import numpy as np

from solver.arrays import Bools, Ints
from solver.budget import Budget
from solver.findings import Finding, gettext_noop, listed
from solver.rosters import lifting
from solver.rosters.evaluate import Evaluation, evaluate
from solver.rosters.plan import Roster
from solver.rosters.problem import OFF, Worker
from solver.rosters.search import Search
from solver.rosters.task import Task
from solver.rosters.terms import Rules
from solver.rosters.validation import MAX_CHOICES, MAX_WORKERS
from solver.rosters.wording import day_name, duration, rule_names

_MOST_TRIES = 5
_MOST_RULES_NAMED = 2


def explain(task: Task, scored: Evaluation, budget: Budget) -> list[Finding]:
    on_rules, on_people = list[Finding](), list[Finding]()
    jobs = [
        lambda: on_rules.extend(_binding_rules(task, scored, budget.part(1 / min(budget.cores, 2) * 2 if budget.cores > 1 else 1))),
        lambda: on_people.extend(_more_people(task, scored, budget)),
    ]
    budget.run_together(jobs)
    return [*on_people, *on_rules, *_head_counts(task, scored)]


def _reachable(task: Task) -> Bools:
    """By period: whether any shift covers it."""
    problem, periods = task.problem, task.problem.periods
    return _able(task, np.ones((1, problem.days, len(problem.shifts)), dtype=bool))[0] & (periods.hours > 0)


def _able(task: Task, allowed: Bools) -> Bools:
    """[worker, period]"""
    periods, lead = task.problem.periods, task.problem.lead
    steps = np.zeros((len(allowed), len(periods.need) + 1), dtype=np.int32)
    workers, days, shifts = np.nonzero(allowed)
    np.add.at(steps, (workers, periods.first[lead + days, shifts]), 1)
    np.add.at(steps, (workers, periods.stop[lead + days, shifts]), -1)
    return np.asarray(steps.cumsum(axis=1)[:, :-1] > 0)


def _head_counts(task: Task, scored: Evaluation) -> Iterator[Finding]:
    """The first time at which there are plainly too few, for anyone and for each skill."""
    problem, periods, cover = task.problem, task.problem.periods, scored.cover
    is_open, reachable = cover.open * periods.hours > 0, _reachable(task)

    def when(period: int) -> dict[str, object]:
        time = cover.name(range(period, period + 1), with_skills=False)
        return {"day": day_name(problem.dates[cover.days[period]]), "time": time}

    if (beyond := is_open & ~reachable).any():
        template = gettext_noop("No shift covers %(hours)s of demand, first on %(day)s at %(time)s.")
        hours = duration(cover.open[beyond] @ periods.hours[beyond])
        yield Finding("uncoverable", template, {"hours": hours, **when(int(beyond.argmax()))})
    able = _able(task, task.allowed[:, :, :OFF])
    anyone = gettext_noop("On %(day)s, %(time)s needs %(need)s; only %(able)s may work it.")
    skilled = gettext_noop("On %(day)s, %(time)s needs %(need)s with %(skill)s; only %(able)s may work it.")
    for skill, need in zip(("", *periods.skills), (periods.need, *periods.skill_need.T), strict=True):
        count = able[[not skill or skill in each.skills for each in problem.workers]].sum(axis=0)
        for period in np.flatnonzero(is_open & reachable & (count < need))[:1]:
            values = {"need": int(need[period]), "able": int(count[period]), "skill": skill}
            yield Finding("head_count", skilled if skill else anyone, values | when(period))


def _binding_rules(task: Task, scored: Evaluation, budget: Budget) -> Iterator[Finding]:
    """Lift each in turn. It binds if more is then covered, by a roster that breaks it."""
    names = lifting.rules_in_use(task, range(len(task.problem.workers)))
    names = [name for name in names if name not in ("min_shifts", "min_hours")]
    gains, open_hours = dict[str, float](), scored.cover.uncovered_hours
    for left, name in zip(range(len(names), 0, -1), names, strict=True):
        if budget.spent:
            return
        freed = _covered(lifting.without(task, [name]), scored.plan.shifts, budget.part(1 / left))
        is_used = evaluate(task.problem, freed.plan).violations or (task.fitted(freed.plan.shifts) != freed.plan.shifts).any()
        gains[name] = (open_hours - freed.cover.uncovered_hours) * bool(is_used)
    binding = sorted((name for name in gains if gains[name] > 1e-6), key=lambda name: -gains[name])
    template = gettext_noop("What binds is %(rule)s: without it, %(gain)s of the %(open)s open could be covered.")
    second = gettext_noop("Without %(rule)s, %(gain)s could be.")
    for name, words in zip(binding[:_MOST_RULES_NAMED], (template, second), strict=False):
        values = {"rule": rule_names(name), "gain": duration(gains[name]), "open": duration(open_hours)}
        yield Finding("binding_rule", words, values)
    if not binding and (scored.cover.open * _reachable(task)).any():
        template = gettext_noop("Lifting any one rule covered no more: there are too few people for one shift a day each.")
        yield Finding("binding_rule", template)


def _more_people(task: Task, scored: Evaluation, budget: Budget) -> Iterator[Finding]:
    """Add people on the usual terms, with the skills that are lacking, until all is covered."""
    problem, periods, reachable = task.problem, task.problem.periods, _reachable(task)
    lacking = np.array(periods.skills, dtype=object)[scored.cover.unfilled_skills.any(axis=0)]
    usual = mode(worker.rules for worker in problem.workers)
    rules = Rules(min_shifts=0, min_hours=0).over(replace(usual, max_by_shift=()))
    newcomer = Worker("", "", float(problem.rates.mean()), frozenset(lacking), rules=rules)
    capacity = replace(problem, workers=[newcomer], requests=(), absences=(), history=()).capacities[0]
    room = min(MAX_WORKERS, MAX_CHOICES // task.wages.size) - len(problem.workers)
    extra = 0
    for left in range(_MOST_TRIES, -1, -1):
        still_open = scored.cover.open * reachable
        if not still_open.any() or not capacity:
            break
        more = math.ceil(still_open @ periods.hours / capacity - 1e-9)
        extra += max(more, int(still_open.max()) if not extra else 1)
        if not left or budget.spent or extra > room:
            yield Finding("more_people", gettext_noop("More people needed to close the gaps: about %(count)s."), {"count": extra})
            return
        workers = [*problem.workers, *(replace(newcomer, code=f"\n{n}") for n in range(extra))]
        larger = Task(replace(problem, workers=workers), _padded(task.pins, len(workers)))
        scored = _covered(larger, _padded(scored.plan, len(workers)).shifts, budget.part(min(2 / left, 1)))
    if extra:
        plain = gettext_noop("More people needed to close the gaps: %(count)s.")
        skilled = gettext_noop("More people needed to close the gaps: %(count)s, with %(skills)s.")
        yield Finding("more_people", skilled if len(lacking) else plain, {"count": extra, "skills": listed(lacking)})


def _padded(plan: Roster, workers: int) -> Roster:
    rows = (0, workers - len(plan.shifts)), (0, 0)
    return Roster(np.pad(plan.shifts, rows, constant_values=OFF), np.pad(plan.pinned, rows))


def _covered(task: Task, shifts: Ints, budget: Budget) -> Evaluation:
    """The best that a short search makes of a legal roster."""
    search, score = Search(task, budget.seed), partial(Roster, pinned=task.pins.pinned)
    search.load(shifts)
    search.cool(budget.part(0.2), task.gap_price / 1000, task.gap_price / 1000, may_breach=False)
    scored = evaluate(task.problem, score(search.best))
    if scored.cover.uncovered_hours:
        search.cool(budget.part(1), task.gap_price / 30, task.gap_price / 300, may_breach=True)
    return evaluate(task.problem, score(search.best))
