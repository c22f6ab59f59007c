"""The side panel: what the selected task or station is, and what could be done with it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from django.http import QueryDict
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from planning.accounts.access import Request
from planning.accounts.rights import Right
from planning.lines.opened import Opened, scores, station_title
from planning.lines.pages import factors
from planning.lines.pages.viewing import colour, selection, variant_times, worker_name
from planning.plans.area_planner import Context
from planning.sheets.remarks import in_words
from solver.findings import RefusedEditError
from solver.lines import edits
from solver.lines.evaluate import Evaluation, Station
from solver.lines.plan import NOBODY, UNPLACED

_OFFERS_SHOWN = 4
_OFFERS_LISTED = 16
_REFUSALS_LISTED = 8


@dataclass(frozen=True)
class Offer:
    action: str
    title: str
    cycle: float | None  # if it changes
    stations: list[tuple[Station, str]]  # those that change, as they would be, with their colours
    labels: Sequence[str | int] = ()  # of those stations
    slowest: float | None = None  # variant's time on the whole line, if it changes

    @property
    def effects(self) -> list[tuple[str | int, Station, str]]:
        return [(label, *each) for label, each in zip(self.labels, self.stations, strict=True)]


def render(request: Request, opened: Opened, asked: QueryDict) -> str:
    now, user = scores(opened), request.user
    chosen = selection(now, asked.get("cell", ""))
    if chosen is None:
        return ""
    editable = opened.record.is_draft and user.can(Right.PLAN)
    context: Context = {
        "record": opened.record,
        "editable": editable,
        "may_copy": user.can(Right.PLAN),
        "has_ocra": now.problem.has_ocra,
        "sees_health": user.can(Right.SEE_HEALTH),
    }
    if chosen.is_task:
        context |= _task(now, chosen.number) | (
            _task_offers(now, chosen.number) if editable else {}
        )
        return render_to_string("lines/panel_task.html", context)
    context |= _station(now, chosen.number) | (_staffings(now, chosen.number) if editable else {})
    return render_to_string("lines/panel_station.html", context)


def _task(now: Evaluation, task: int) -> Context:
    problem, station = now.problem, now.plan.stations[task]
    worker, graph = NOBODY if station == UNPLACED else now.plan.workers[station], problem.precedence
    return {
        "task": problem.tasks[task],
        "where": _("At no station") if station == UNPLACED else station_title(problem, station),
        "standard_time": problem.standard_times[task],
        "variant_times": variant_times(problem, problem.tasks[task]),
        "needs": sorted(problem.tasks[task].needs),
        "together": [(t, problem.tasks[t]) for t in problem.groups[task] if t != task],
        "apart": [(t, problem.tasks[t]) for t in problem.rivals[task]],
        "worker": worker_name(problem, worker) if station != UNPLACED else "",
        "own_time": None if worker == NOBODY else problem.seconds[worker][task],
        "before": [(other, problem.tasks[other]) for other in graph.before[task]],
        "after": [(other, problem.tasks[other]) for other in graph.after[task]],
        "strain": factors.strain_in_words(problem.tasks[task].strain),
        "pinned": task in now.plan.pinned_tasks,
        "may_go": edits.places(now, task),
    }


def _task_offers(now: Evaluation, task: int) -> Context:
    def opening(place: int) -> str:
        return _("A new station %(number)s") % {"number": place + 1}

    if task in now.plan.pinned_tasks:
        return {}
    moves, tasks = edits.moves(now, task), now.problem.tasks
    here, title = now.plan.stations[task], partial(station_title, now.problem)
    nearby = sorted(range(len(now.plan.workers)), key=lambda station: abs(station - here))
    closed = sorted([at for at in nearby if at != here and at not in moves][:_REFUSALS_LISTED])
    return {
        "moves": _ranking(
            [
                *_offers(now, moves, "move", title),
                *_offers(now, edits.openings(now, task), "open", opening),
            ],
            {title(at): _refusal(partial(edits.move, now, task, at)) for at in closed},
        ),
        "swaps": _ranking(
            list(_offers(now, edits.swaps(now, task), "swap", lambda t: str(tasks[t])))
        ),
    }


def _station(now: Evaluation, number: int) -> Context:
    problem, station = now.problem, now.station(number)
    fixed = problem.fixed_stations[number] if problem.fixed_stations else None
    return {
        "station": station,
        "title": station_title(problem, number),
        "equipment": sorted(fixed.equipment) if fixed else [],
        "variants": [
            (code, seconds, round(seconds - now.cycle, 4) > 0)
            for code, seconds in zip(problem.mix.codes, station.variant_seconds, strict=True)
        ],
        "worker": worker_name(problem, station.worker) if station.tasks else "",
        "can_pin": station.worker != NOBODY,
        "pinned": station.worker in now.plan.pinned_workers,
        "cycle": now.cycle,
        "tasks": [(t, problem.tasks[t]) for t in now.plan.in_working_order(problem)[number]],
        "sums": factors.sums(problem, station),
    }


def _staffings(now: Evaluation, station: int) -> Context:
    workers, here = now.problem.workers, now.plan.workers[station]
    if not (workers and now.plan.loads[station]) or here in now.plan.pinned_workers:
        return {}
    possible = edits.staffings(now, station)
    others = [w for w in range(len(workers)) if w != here and w not in possible][:_REFUSALS_LISTED]
    refused = {str(workers[w]): _refusal(partial(edits.staff, now, station, w)) for w in others}
    offers = _offers(now, possible, "staff", lambda worker: str(workers[worker]))
    return {"staffings": _ranking(list(offers), refused)}


def _offers(
    now: Evaluation, outcomes: Mapping[int, Evaluation], verb: str, title: Callable[[int], str]
) -> Iterator[Offer]:
    unchanged = {(station.worker, station.tasks) for station in now.stations}
    for target, after in list(outcomes.items())[:_OFFERS_LISTED]:
        changed = [s for s in after.stations if (s.worker, s.tasks) not in unchanged]
        cycle = None if after.cycle == now.cycle else after.cycle
        slowest = after.metrics.get("max_variant_time")
        yield Offer(
            f"{verb}.{target}",
            title(target),
            cycle,
            [(each, colour(each.ocra)) for each in changed],
            [now.problem.station_label(each.number) for each in changed],
            None if slowest == now.metrics.get("max_variant_time") else slowest,
        )


def _ranking(offers: list[Offer], refused: Mapping[str, str] | None = None) -> Context:
    return {
        "first": offers[:_OFFERS_SHOWN],
        "more": offers[_OFFERS_SHOWN:],
        "refused": [(title, why) for title, why in (refused or {}).items() if why],
    }


def _refusal(edit: Callable[[], object]) -> str:
    try:
        edit()
    except RefusedEditError as error:
        return in_words(error.finding)
    return ""
