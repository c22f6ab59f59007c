"""The side panel: what the selected lot is, and where it could go."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from django.http import QueryDict
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from planning.accounts.access import Request
from planning.accounts.rights import Right
from planning.lots.deadline import Deadline
from planning.lots.opened import Opened, scores
from planning.lots.pages.viewing import selection
from planning.lots.schedule import dated_queue
from planning.plans.area_planner import Context
from solver.lots import edits
from solver.lots.edits import Option
from solver.lots.evaluate import Evaluation

_OFFERS_SHOWN = 3


@dataclass(frozen=True)
class Offer:
    action: str
    title: str
    option: Option
    improves: bool


def render(request: Request, opened: Opened, asked: QueryDict) -> str:
    now, problem = scores(opened), opened.problem
    if (lot := selection(problem, asked.get("cell", ""))) is None:
        return ""
    editable = opened.record.is_draft and request.user.can(Right.PLAN)
    is_free = editable and not edits.is_fixed(problem, now.plan, lot)
    times = zip(problem.teams, problem.minutes[:, lot].tolist(), strict=True)
    (due,) = problem.calendar.moments([problem.plant_dues[lot]], ending=True)
    context: Context = {
        "record": opened.record,
        "editable": editable,
        "may_copy": request.user.can(Right.PLAN),
        "lot": problem.lots[lot],
        "deadline": Deadline.at(problem.calendar, due),
        "times": [(n, team, m) for n, (team, m) in enumerate(times) if np.isfinite(m)],
        "pinned": lot in now.plan.pinned,
        "is_free": is_free,
        "moves": is_free and list(_moves(now, lot)),
        "swaps": is_free and list(_swaps(now, lot)),
    }
    return render_to_string("lots/panel.html", context | _where(now, lot))


def _where(now: Evaluation, lot: int) -> Context:
    if (place := now.plan.places.get(lot)) is None:
        return {}
    problem, (team, at) = now.problem, place
    queue = now.queues[team]
    dated = dated_queue(problem, queue)[at]
    has_own_time = problem.teams[team].code in problem.lots[lot].minutes
    return {
        "team": problem.teams[team],
        "team_number": team,
        "position": at + 1,
        "dated": dated,
        "deadline": dated.deadline,
        "is_repeat": bool(queue.repeats[at]),
        "curve": None if has_own_time else problem.teams[team].curves.get(problem.lots[lot].family),
        "earlier": at > 0 and f"move.{team}.{at - 1}",
        "later": at + 1 < len(queue.lots) and f"move.{team}.{at + 1}",
    }


def _moves(now: Evaluation, lot: int) -> Iterator[Offer]:
    for option in edits.best_moves(now, lot)[:_OFFERS_SHOWN]:
        team, position = option.place
        values = {"team": now.problem.teams[team], "position": position + 1}
        title = _("%(team)s, position %(position)s") % values
        yield Offer(f"move.{team}.{position}", title, option, option.improves(now.problem))


def _swaps(now: Evaluation, lot: int) -> Iterator[Offer]:
    for option in edits.best_swaps(now, lot)[:_OFFERS_SHOWN]:
        team, position = option.place
        other = now.plan.queues[team][position]
        values = {"lot": now.problem.lots[other], "team": now.problem.teams[team]}
        yield Offer(
            f"swap.{other}",
            _("Lot %(lot)s, on %(team)s") % values,
            option,
            option.improves(now.problem),
        )
