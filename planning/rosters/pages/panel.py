"""The side panel: one worker's day, or one day's open demand."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.http import QueryDict
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from planning.accounts.access import Request
from planning.accounts.rights import Right
from planning.plans.area_planner import Context
from planning.rosters.opened import Opened, scores, shift_name
from planning.rosters.pages.totals import fatigue_shown
from planning.rosters.pages.viewing import OpenDay, day_name, selection, wish_words
from planning.sheets.remarks import in_words
from solver.rosters import edits
from solver.rosters.edits import Cell, Option
from solver.rosters.evaluate import Evaluation
from solver.rosters.problem import OFF
from solver.rosters.wording import duration

_OFFERS_SHOWN = 4
_SWAPS_WEIGHED = 1500  # in days: a long period leaves time for fewer people


@dataclass(frozen=True)
class Offer:
    action: str
    title: str
    detail: str
    option: Option

    @property
    def refusal(self) -> str:
        return in_words(self.option.objection) if self.option.objection else ""


def render(request: Request, opened: Opened, asked: QueryDict) -> str:
    chosen, scored = selection(opened.problem, asked.get("cell", "")), scores(opened)
    if chosen is None:
        return ""
    may_plan = request.user.can(Right.PLAN)
    editable = may_plan and opened.record.is_draft
    context: Context = {"record": opened.record, "editable": editable, "may_copy": may_plan}
    if isinstance(chosen, OpenDay):
        context |= _open_day(scored, chosen.day, asked.get("gap", ""), editable=editable)
        return render_to_string("rosters/panel_open.html", context, request)
    context |= _facts(scored, chosen) | {"span": asked.get("span", "day")}
    is_in_force = opened.problem.dates[chosen.day] in opened.days_in_force
    if may_plan and (editable or is_in_force) and not context["is_away"]:
        context["swap_cell"] = f"{chosen.worker}.{chosen.day}"
    if editable and not (scored.plan.pinned[chosen] or context["is_away"]):
        context |= _choices(scored, chosen)
    return render_to_string("rosters/panel_cell.html", context, request)


def _facts(scored: Evaluation, cell: Cell) -> Context:
    problem, shift = scored.problem, int(scored.plan.shifts[cell])
    table, at = problem.timetable, (problem.lead + cell.day, shift)
    person, wishes = problem.workers[cell.worker], problem.wishes
    own = ((wishes.workers == cell.worker) & (wishes.days == cell.day)).nonzero()[0]
    breaches = scored.breaches_of(cell.worker)
    return {
        "worker": person,
        "when": day_name(problem, cell.day),
        "shift": shift_name(problem, shift),
        "is_away": problem.on_leave[cell] and shift == OFF,
        "hours": table.hours[at],
        "night_hours": table.night_hours[at],
        "cost": person.hourly_rate * (table.hours[at] + table.premium_hours[at]),
        "due": scored.departures[cell] and shift_name(problem, problem.pattern[cell]),
        "fatigue": [
            each.label for each in fatigue_shown(scored) if scored.fatigue[each.metric][cell]
        ],
        "pinned": scored.plan.pinned[cell],
        "spans": [("day", _("Day")), ("week", _("Week")), ("period", _("All"))],
        "wishes": [(wish_words(problem.requests[n]), scored.unmet[n]) for n in own],
        "breaches": [
            in_words(each).removeprefix(f"{person}: ")
            for each in breaches
            if not each.rows or any(row["day"] == cell.day + 1 for row in each.rows)
        ],
    }


def _choices(scored: Evaluation, cell: Cell) -> Context:
    problem, shifts = scored.problem, scored.plan.shifts
    numbers = (*range(len(problem.shifts)), OFF)
    alternatives = [
        (
            "off" if number == OFF else number,
            shift_name(problem, number),
            option,
            number == shifts[cell],
        )
        for number, option in zip(numbers, edits.alternatives(scored, cell), strict=True)
    ]
    swaps = [
        Offer(
            f"swap.{each.worker}.{cell.day}",
            str(problem.workers[each.worker]),
            shift_name(problem, shifts[each.worker, cell.day]),
            each,
        )
        for each in edits.swaps(scored, cell, most=max(_SWAPS_WEIGHED // problem.days, 12))
    ]
    return {"alternatives": alternatives} | _ranking(swaps)


def _open_day(scored: Evaluation, day: int, asked: str, *, editable: bool) -> Context:
    problem, cover = scored.problem, scored.cover
    gaps = {str(gap.periods.start): gap for gap in cover.gaps if gap.day == day}
    chosen = asked if asked in gaps else max(gaps, key=lambda key: gaps[key].hours, default="")
    context: Context = {
        "when": day_name(problem, day),
        "gaps": [(key, cover.name(gap.periods), duration(gap.hours)) for key, gap in gaps.items()],
        "chosen": chosen,
    }
    options = edits.takers(scored, gaps[chosen]) if gaps and editable else []
    return context | _ranking([_taker(scored, each) for each in options])


def _taker(scored: Evaluation, option: Option) -> Offer:
    problem, name = scored.problem, str(scored.problem.workers[option.worker])
    for cell, shift in option.changes.items():
        own = int(scored.plan.shifts[cell])
        words = (
            _("%(day)s, %(shift)s") if own == OFF else _("%(day)s, %(shift)s instead of %(own)s")
        )
        names = {"shift": shift_name(problem, shift), "own": shift_name(problem, own)}
        detail = words % (names | {"day": day_name(problem, cell.day)})
        return Offer(f"give.{cell.worker}.{cell.day}.{shift}", name, detail, option)
    return Offer("", name, "", option)


def _ranking(offers: Sequence[Offer]) -> Context:
    possible = [each for each in offers if not each.option.objection]
    return {
        "offers_template": "rosters/offers.html",
        "offers": possible[:_OFFERS_SHOWN],
        "more_offers": possible[_OFFERS_SHOWN:],
        "refused": [each for each in offers if each.option.objection],
    }
