"""The side panel: what is selected, the arithmetic behind it, and the edits on offer."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import compress, groupby

import numpy as np
from django.http import QueryDict
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from ergonomics import jsi
from ergonomics.method import Zone
from ergonomics.methods import RED_TIME
from planning.accounts.access import Request
from planning.accounts.rights import Right
from planning.plans.area_planner import Context
from planning.plant.tables import RANGE_LABELS
from planning.rotation import wording
from planning.rotation.opened import Opened, post_code, scores
from planning.rotation.pages import exposure, viewing
from planning.rotation.pages.viewing import Vacancy, WorkerWeek
from planning.sheets.remarks import in_words
from solver.rotation import edits
from solver.rotation.edits import Cell, Option, Place, Span
from solver.rotation.evaluate import Evaluation
from solver.rotation.hazards import verdicts
from solver.rotation.problem import OFF, Problem
from solver.rotation.terms import Worker

_OFFERS_IN_VIEW = 6


@dataclass(frozen=True)
class Offer:
    """An edit, as a button that says what it would do."""

    action: str
    title: str
    detail: str
    option: Option
    effects: list[tuple[str, float, float, Zone]]  # a worker, and their measure before and after
    improves: bool
    refusal: str


def render(request: Request, opened: Opened, asked: QueryDict) -> str:
    scored, user = scores(opened), request.user
    health, editable = user.can(Right.SEE_HEALTH), opened.record.is_draft and user.can(Right.PLAN)
    match chosen := viewing.selection(opened.problem, asked.get("cell", "")):
        case Cell() if scored.plan.at_work(opened.problem)[chosen]:
            template, context = "cell", _cell(scored, chosen, health=health)
            if editable:
                context |= _cell_offers(scored, chosen, viewing.span_of(asked.get("span")))
        case Vacancy():
            template, context = "vacancy", _vacancy(scored, chosen, editable=editable)
        case WorkerWeek():
            template, context = "week", _week(scored, chosen, health=health)
        case None | Cell():
            return ""
    if method := opened.problem.main_method:
        decimals = wording.precise_decimals(method)
        context |= {
            "measure_title": _(method.words.title),
            "decimals": decimals,
            "unit": method.unit,
        }
    context |= {"record": opened.record, "editable": editable, "may_copy": user.can(Right.PLAN)}
    return render_to_string(f"rotation/panel_{template}.html", context)


def _cell(scored: Evaluation, cell: Cell, *, health: bool) -> Context:
    problem, plan = scored.problem, scored.plan
    shift, post = int(plan.shifts[cell[:2]]), int(plan.posts[cell])
    previous = plan.posts[cell.worker, cell.day, cell.interval - 1] if cell.interval else OFF
    repeated = (problem.strains[post] & problem.strains[previous]).tolist()
    strains = [*RANGE_LABELS.values(), *map(_, RED_TIME.parts.values())]
    found = [] if post == OFF else verdicts(problem, post, [shift])
    ratio = float(scored.loads.ratios[cell])
    return {
        "worker": problem.workers[cell.worker],
        "post": None if post == OFF else problem.posts[post],
        "when": _when(problem, cell.day, shift, cell.interval),
        "zone": jsi.zone(ratio, problem.settings.jsi_limit) if ratio else None,
        "colours": [
            (zone, wording.coloured(zone, map(wording.cause, alike)))
            for zone, alike in groupby(found, key=lambda verdict: verdict.zone)
        ],
        "is_trainee": problem.is_trainee[cell.worker, post],
        "day": exposure.by_day(scored, cell.worker, slice(cell.day, cell.day + 1)),
        "repeated": list(compress(strains, repeated)),
        "sums": health
        and ratio
        and _ratio(problem, cell.worker, post) | {"gain": scored.loads.gains[cell]},
    }


def _cell_offers(scored: Evaluation, cell: Cell, span: Span) -> Context:
    problem, plan = scored.problem, scored.plan
    shift = int(plan.shifts[cell[:2]])

    def swap(option: Option) -> Offer:
        other = option.workers[1]
        where = _where(scored, cell._replace(worker=other), span)
        return _offer(scored, option, f"swap.{other}", str(problem.workers[other]), where)

    moves, learns = [], problem.is_trainee[cell.worker]
    posts = np.flatnonzero((scored.vacancies[cell.day, shift, cell.interval] > 0) | learns).tolist()
    for post in (*posts, OFF) if span is Span.INTERVAL else ():
        if option := edits.effect_of_move(scored, cell, Place(shift, post)):
            action = "off" if post == OFF else f"move.{post}"
            title = _("Spare (no post)") if post == OFF else str(problem.posts[post])
            moves.append(
                _offer(scored, option, action, title, _("As a trainee") * bool(learns[post]))
            )
    in_span = span.around(problem, cell) & plan.attended[cell.worker]
    return _sorted_out(edits.ranked_swaps(scored, cell, span), swap) | {
        "span": span.value,
        "spans": [
            (Span.INTERVAL.value, _("Interval")),
            (Span.DAY.value, _("Day")),
            (Span.PERIOD.value, _("Period")),
        ],
        "pinned": plan.pinned[cell.worker][in_span].all(),
        "moves": [move for move in moves if not move.refusal],
    }


def _vacancy(scored: Evaluation, vacancy: Vacancy, *, editable: bool) -> Context:
    problem, (shift, post) = scored.problem, vacancy.place

    def taker(option: Option) -> Offer:
        cell = Cell(option.workers[0], vacancy.day, vacancy.interval)
        name = str(problem.workers[cell.worker])
        return _offer(
            scored, option, f"fill.{cell.worker}", name, _where(scored, cell, Span.INTERVAL)
        )

    is_open = scored.vacancies[vacancy.day, shift, vacancy.interval, post] > 0
    takers = (
        edits.ranked_takers(scored, vacancy.day, vacancy.interval, vacancy.place)
        if is_open and editable
        else []
    )
    when = _when(problem, vacancy.day, shift, vacancy.interval)
    return _sorted_out(takers, taker) | {
        "post": problem.posts[post],
        "when": when,
        "is_open": is_open,
    }


def _week(scored: Evaluation, chosen: WorkerWeek, *, health: bool) -> Context:
    problem, (worker, days) = scored.problem, (chosen.worker, scored.problem.weeks[chosen.week])
    posts, gains = scored.plan.posts[worker, days], scored.loads.gains[worker, days]
    lines = []
    for post in np.unique(posts[posts != OFF]).tolist():
        line: Context = {"post": problem.posts[post], "intervals": int((posts == post).sum())}
        if health and problem.uses_jsi:
            line |= {"ratio": problem.load_ratio[worker, post], "gain": gains[posts == post].sum()}
        lines.append(line)
    index = float(scored.loads.jsi[worker, chosen.week])
    return {
        "worker": problem.workers[worker],
        "uses_jsi": problem.uses_jsi,
        "body": exposure.body_map(scored, worker, chosen.week),
        "jsi": index,
        "zone": jsi.zone(index, problem.settings.jsi_limit),
        "limit": problem.settings.jsi_limit,
        "hours": scored.loads.hours[worker, chosen.week],
        "intervals": int(scored.plan.at_work(problem)[worker, days].sum()),
        "lines": lines,
        "days": exposure.by_day(scored, worker, days),
        "health": health and problem.uses_jsi,
    }


def _ratio(problem: Problem, worker: int, post: int) -> Context:
    terms = zip(
        RANGE_LABELS.values(),
        problem.posts[post].proportions,
        problem.capacities_at(worker, post),
        strict=True,
    )
    return {"terms": [term for term in terms if term[1]], "ratio": problem.load_ratio[worker, post]}


def _when(problem: Problem, day: int, shift: int, interval: int) -> str:
    hours = viewing.hours(problem, day, shift, interval)
    return f"{viewing.day_name(problem, day)}, {problem.shifts[shift].code}, {hours}"


def _where(scored: Evaluation, cell: Cell, span: Span) -> str:
    problem, plan = scored.problem, scored.plan
    if span is Span.PERIOD and problem.rostered is not None:
        return _("On the shifts that they share")
    if span is Span.PERIOD:
        return problem.shifts[int(plan.worker_shifts[cell.worker])].code
    if span is Span.DAY:
        return ", ".join(post_code(problem, post) for post in plan.posts[cell[:2]])
    return _("Spare (no post)") if plan.posts[cell] == OFF else str(problem.posts[plan.posts[cell]])


def _offer(scored: Evaluation, option: Option, action: str, title: str, detail: str) -> Offer:
    problem, effects = scored.problem, []
    if method := problem.main_method:
        limit, decimals = problem.settings.limit_of(method), wording.precise_decimals(method)
        effects = [
            (
                _name(problem.workers[worker]),
                round(before, decimals),
                round(after, decimals),
                method.zone(after, limit),
            )
            for worker, before, after in option.effects
        ]
    refusal = in_words(option.refusal) if option.refusal else ""
    return Offer(action, title, detail, option, effects, option.score < scored.score(), refusal)


def _name(worker: Worker) -> str:
    return worker.name or worker.code


def _sorted_out(options: list[Option], describe: Callable[[Option], Offer]) -> Context:
    offers = [describe(option) for option in options]
    possible = [offer for offer in offers if not offer.refusal]
    return {
        "offers": possible[:_OFFERS_IN_VIEW],
        "more_offers": possible[_OFFERS_IN_VIEW:],
        "refused": offers[len(possible) :],
    }
