"""A published line from day to day. It has no dates, so only today's absences bear on it."""

from collections.abc import Iterator
from datetime import date
from itertools import groupby
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from ergonomics import ocra
from planning.compiled_queries import Rows
from planning.lines.models import StationTask
from planning.lines.opened import Opened, scores, station_name, station_title
from planning.plans.daily import SOURCE, Alert, Daily, Duty, Move, Topic, Wanted
from planning.plant.models import Absence, Area
from solver.findings import listed
from solver.lines.plan import Line
from solver.lines.problem import Problem


class LineDaily(Daily[Problem, Line]):
    def duties(self, wanted: Wanted) -> Iterator[Duty]:
        lookups = wanted.lookups(last="plan__published_at__date")
        lookups.pop("date__gte", None)
        fields = *SOURCE, "worker", "worker_name", "station", "station_name", "task", "task_name"
        rows = Rows(StationTask, fields, lookups)
        for (*whose, station, own_name), tasks in groupby(rows, lambda row: row[:7]):
            detail = ", ".join(name or code for *_station, code, name in tasks)
            title = own_name or station_name(station - 1)
            yield Duty._make(("line", *whose, title, str(station), detail, "", *[None] * 3))

    def alerts(self, opened: Opened, days: list[date]) -> Iterator[Alert]:
        for station in sorted(scores(opened).stations, key=lambda each: -each.ocra):
            if not ocra.is_green(station.ocra):
                name = station_title(opened.problem, station.number)
                if opened.problem.workers:
                    name = f"{name}, {opened.problem.workers[station.worker]},"
                text = _("%(station)s is yellow: it puts some strain on the arms.")
                if ocra.is_red(station.ocra):
                    text = _("%(station)s is red: it puts too much strain on the arms.")
                address = f"{opened.record.get_absolute_url()}#station.{station.number}"
                yield Alert(
                    Topic.LIMIT, text % {"station": name}, address, ocra.is_red(station.ocra)
                )
        yield from _back_at_work(opened)

    def relies_on(self, opened: Opened, absence: Absence) -> bool:
        worker = opened.problem.worker_index.get(absence.worker.code)
        is_today = absence.first_day <= timezone.localdate() <= absence.last_day
        return is_today and worker in opened.plan.workers

    def moves(self, old: Opened, new: Opened) -> list[Move]:
        before, after = _stations(old), _stations(new)
        people = {w.code: w.name for w in (*old.problem.workers, *new.problem.workers)}
        nowhere = _("Not on the line")
        work = _work(old), _work(new)
        return [
            Move(code, name, _("From now on"), before.get(code, nowhere), after.get(code, nowhere))
            for code, name in people.items()
            if work[0].get(code) != work[1].get(code)
        ]

    def repair_overrides(self, area: Area) -> dict[str, Any]:
        return {"away": dict.fromkeys(_absent_today(area), True)}


def _absent_today(area: Area) -> list[str]:
    today = timezone.localdate()
    absences = Absence.objects.filter(worker__area=area, first_day__lte=today, last_day__gte=today)
    on_the_line = absences.filter(worker__task_times__isnull=False)
    return sorted(set(on_the_line.values_list("worker__code", flat=True)))


def _back_at_work(opened: Opened) -> Iterator[Alert]:
    """Leads to the last line that had them, which can be copied and published again."""
    record, away = opened.record, set(opened.record.snapshot.overrides.get("away", ()))
    back = record.area.workers.filter(code__in=away - set(_absent_today(record.area)), active=True)
    if away and (codes := {worker.code: worker for worker in back}):
        earlier = record.area.plans.published().filter(kind=record.kind).as_list()
        whole = (
            p for p in earlier if codes.keys().isdisjoint(p.snapshot.overrides.get("away", ()))
        )
        text = _("The line in force is without %(workers)s, but no absence is recorded for today.")
        address = next(whole, record).get_absolute_url()
        yield Alert(Topic.STALE, text % {"workers": listed(codes.values())}, address)


def _work(opened: Opened) -> dict[str, tuple[set[str], int]]:
    """By worker, their tasks and any fixed station. A number that closes up moves nobody."""
    problem, line = opened.problem, opened.plan
    return {
        problem.workers[worker].code: (
            {problem.tasks[task].code for task in line.loads[station]},
            problem.station_number(station) * line.is_fixed,
        )
        for station, worker in enumerate(line.workers)
        if worker >= 0
    }


def _stations(opened: Opened) -> dict[str, str]:
    """By worker."""
    problem, line = opened.problem, opened.plan
    return {
        problem.workers[worker].code: f"{station_title(problem, station)}: "
        + ", ".join(problem.tasks[task].code for task in tasks)
        for station, (worker, tasks) in enumerate(
            zip(line.workers, line.in_working_order(problem), strict=True)
        )
        if worker >= 0
    }
