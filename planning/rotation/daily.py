"""A published rotation from day to day."""

from collections.abc import Iterator
from datetime import date
from math import ceil

import numpy as np
from django.utils import timezone
from django.utils.translation import gettext as _

from ergonomics.method import Method
from planning.compiled_queries import Rows
from planning.namesakes import shown_names
from planning.plans.daily import (
    SOURCE,
    Alert,
    Daily,
    DayOfPosts,
    Duty,
    Move,
    Stint,
    Topic,
    Wanted,
    address_in,
)
from planning.plant.models import Absence
from planning.rotation import content, from_tables, wording
from planning.rotation.models import Assignment
from planning.rotation.opened import Opened, post_code, scores
from planning.sheets.remarks import in_words
from planning.wording import day_name
from solver.arrays import Bools, Floats
from solver.findings import listed
from solver.rotation import cautions
from solver.rotation.channels import passes
from solver.rotation.plan import Rotation
from solver.rotation.problem import AWAY, Problem


class RotationDaily(Daily[Problem, Rotation]):
    def duties(self, wanted: Wanted) -> Iterator[Duty]:
        off = _("Spare (no post)")
        fields = *SOURCE, "worker", "worker_name", "post", "post_name", "shift"
        rows = Rows(Assignment, (*fields, "date", "starts_at", "ends_at"), wanted.lookups())
        for area, plan, version, worker, name, post, post_name, shift, day, start, end in rows:
            whose = "rotation", area, plan, version, worker, name
            yield Duty(*whose, post_name or post or off, post, "", shift, day, start, end)

    def alerts(self, opened: Opened, days: list[date]) -> Iterator[Alert]:
        numbers = [opened.problem.dates.index(day) for day in days]
        yield from _open_posts(opened, numbers)
        yield from _over_a_limit(opened, numbers)
        yield from _at_an_action_level(opened, numbers)
        yield from _near_a_limit(opened, numbers[0])

    def relies_on(self, opened: Opened, absence: Absence) -> bool:
        problem = opened.problem
        worker = problem.worker_index.get(absence.worker.code)
        if worker is None:
            return False
        missed = from_tables.absence_from(absence.as_row()).missed(problem.dates, problem.shape[2])
        at_work = opened.plan.at_work(problem)[worker]
        return bool(
            (missed & at_work)[[day in opened.days_in_force for day in problem.dates]].any()
        )

    def moves(self, old: Opened, new: Opened) -> list[Move]:
        problem = new.problem
        former = content.unpack(problem, old.record.content)
        was_there = former.attended.copy()
        for absence in (
            each for each in old.problem.absences if each.worker in problem.worker_index
        ):
            was_there[problem.worker_index[absence.worker]] &= ~absence.missed(
                problem.dates, problem.shape[2]
            )
        changed = new.plan.differences(former) | (was_there != problem.on_site)
        return [
            Move(
                problem.workers[worker].code,
                problem.workers[worker].name,
                day_name(problem.dates[day]),
                _day(problem, former, (worker, day), was_there, changed),
                _day(problem, new.plan, (worker, day), problem.on_site, changed),
            )
            for day, worker in np.argwhere(changed.any(axis=2).T).tolist()
        ]


def _day(
    problem: Problem, plan: Rotation, worker_day: tuple[int, int], at_work: Bools, changed: Bools
) -> str:
    if (shift := plan.shifts[worker_day]) == AWAY:
        return _("Not at work")
    intervals = zip(plan.posts[worker_day], at_work[worker_day], changed[worker_day], strict=True)
    stints = [
        Stint(post_code(problem, post) if is_there else _("Gone home"), bool(is_changed))
        for post, is_there, is_changed in intervals
    ]
    return DayOfPosts(problem.shifts[shift].code, stints)


def _open_posts(opened: Opened, days: list[int]) -> Iterator[Alert]:
    problem, vacancies = opened.problem, scores(opened).vacancies
    for day, shift in np.argwhere(vacancies.any(axis=(2, 3))).tolist():
        cells = [
            (interval, post)
            for interval, post in np.argwhere(vacancies[day, shift]).tolist()
            if problem.interval_times(day, shift, interval)[1]
            > timezone.localtime().replace(tzinfo=None)
        ]
        if day in days and cells:
            text = _("%(day)s, %(shift)s: nobody is on %(posts)s.") % {
                "day": day_name(problem.dates[day]),
                "shift": problem.shifts[shift].code,
                "posts": listed(dict.fromkeys(problem.posts[post] for _, post in cells), most=3),
            }
            cell = f"open.{day}.{cells[0][0]}.{shift}.{cells[0][1]}"
            yield Alert(Topic.OPEN, text, address_in(opened.record, "posts", cell, day // 7 + 1))


def _over_a_limit(opened: Opened, days: list[int]) -> Iterator[Alert]:
    problem = opened.problem
    for method in problem.methods:
        values, length = scores(opened).loads.of(method), 7 if method.is_weekly else 1
        periods = sorted({day // length for day in days})
        for at, worker in np.argwhere(_is_too_high(problem, method, values)[:, periods].T).tolist():
            day, value = length * periods[at], values[worker, periods[at]]
            limit = method.too_high_above(problem.settings.limit_of(method))
            words = {
                "worker": problem.workers[worker],
                "day": day_name(problem.dates[day]),
                "reading": wording.reading(method, value),
                "strain": method.words.strain and _(method.words.strain),
                "over": ceil(100 * (value / limit - 1) - 1e-9) if limit else 100,
            }
            yield Alert(Topic.LIMIT, _too_high(method) % words, _week_of(opened, worker, day // 7))


def _too_high(method: Method) -> str:
    """An acronym and its index say nothing on the first page, so there the limit is the scale."""
    if method.words.strain and method.is_weekly:
        return _("%(worker)s is %(over)s%% over the limit for %(strain)s in the week of %(day)s.")
    if method.words.strain:
        return _("%(worker)s is %(over)s%% over the limit for %(strain)s on %(day)s.")
    if method.is_weekly:
        return _("%(worker)s reaches %(reading)s in the week of %(day)s.")
    return _("%(worker)s reaches %(reading)s on %(day)s.")


def _is_too_high(problem: Problem, method: Method, values: Floats) -> Bools:
    return passes(values, method.too_high_above(problem.settings.limit_of(method)))


def _at_an_action_level(opened: Opened, days: list[int]) -> Iterator[Alert]:
    for warning in cautions.at_an_action_level(opened.problem, scores(opened).loads.days):
        if coming := {row["day"] - 1 for row in warning.rows}.intersection(days):
            worker = opened.problem.worker_index[warning.rows[0]["worker"]]
            address = _week_of(opened, worker, min(coming) // 7)
            yield Alert(Topic.LIMIT, in_words(warning), address, is_grave=False)


def _near_a_limit(opened: Opened, day: int) -> Iterator[Alert]:
    """On the first of the days only, since a plan may well work close to its limits."""
    problem = opened.problem
    for method in (each for each in problem.methods if not each.action_level):
        values = scores(opened).loads.of(method)[:, day // 7 if method.is_weekly else day]
        limit = problem.settings.limit_of(method)
        is_near = np.array([method.is_near(value, limit) for value in values.tolist()])
        order = np.argsort(-values, kind="stable")
        if near := order[is_near[order]].tolist():
            shown = shown_names((worker.code, worker.name) for worker in problem.workers)
            names = listed((shown[problem.workers[worker].code] for worker in near), 3)
            template = _("Near the %(limit)s: %(workers)s.")
            if method.is_weekly:
                template = _("Near the %(limit)s that week: %(workers)s.")
            text = template % {"limit": _limit_in_words(method), "workers": names}
            address = _week_of(opened, near[0], day // 7)
            yield Alert(
                Topic.LIMIT, f"{day_name(problem.dates[day])}. {text}", address, is_grave=False
            )


def _limit_in_words(method: Method) -> str:
    if strain := method.words.strain:
        return _("limit for %(strain)s") % {"strain": _(strain)}
    return _(method.words.limit)


def _week_of(opened: Opened, worker: int, week: int) -> str:
    return address_in(opened.record, "workers", f"jsi.{worker}.{week}", week + 1)
