"""The lots that are late, and the promised dates that differ between two plans."""

from collections import defaultdict
from datetime import date, timedelta
from typing import NamedTuple, cast

from django.template.loader import render_to_string
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from planning.accounts.access import Request
from planning.lots.opened import Opened, scores
from planning.lots.schedule import Dated, dated_lots
from planning.plans.area_planner import Context
from planning.plans.earlier import beside_an_earlier_plan
from planning.web.charts import Chart, Scale
from planning.web.lists import page_of
from solver.lots.evaluate import Evaluation


class Moved(NamedTuple):
    before: Dated | None  # none for a new lot
    after: Dated

    @property
    def days(self) -> int:
        """By how many calendar days its end is later."""
        return (self.after.ends.date() - self.before.ends.date()).days if self.before else 0

    @property
    def is_newly_late(self) -> bool:
        return bool(self.after.late and not (self.before and self.before.late))


def late_lots(request: Request, opened: Opened) -> Context:
    late = [each for each in dated_lots(scores(opened)) if each.late]
    page = page_of(request, sorted(late, key=lambda each: -each.weighted))
    return {"page": page, "chart": late and lateness_by_week(scores(opened), width=1120)}


def moved_dates(request: Request, opened: Opened) -> Context:
    context = beside_an_earlier_plan(request, opened)
    return context and context | _moves(
        request, cast(Evaluation, context["before"]), scores(opened)
    )


def differences(request: Request, before: Evaluation, after: Evaluation) -> str:
    return render_to_string("lots/differences.html", _moves(request, before, after), request)


def lateness_by_week(scored: Evaluation, width: int = 560) -> Chart:
    weeks: dict[date, float] = defaultdict(float)
    for each in dated_lots(scored):
        day = each.deadline.day
        weeks[day - timedelta(day.weekday())] += each.weighted
    mondays = sorted(weeks)
    chart = Chart(
        _("Lateness, by the week in which lots are due"),
        x=Scale(-0.6, len(mondays) - 0.4),
        y=Scale.around(0, max(weeks.values(), default=0)),
        x_names=[date_format(monday, "j M") for monday in mondays],
        width=width,
        height=280 if width < 1000 else 180,
    )
    for position, monday in enumerate(mondays):
        chart.bar(position, weeks[monday], "bar red", f"{weeks[monday]:.0f}")
    return chart


def _moves(request: Request, before: Evaluation, after: Evaluation) -> Context:
    earlier = {each.lot.code: each for each in dated_lots(before)}
    pairs = [Moved(earlier.get(each.lot.code), each) for each in dated_lots(after)]
    moved = [each for each in pairs if each.days or each.is_newly_late or not each.before]
    moved.sort(key=lambda each: (bool(each.before), not each.is_newly_late, -each.days))
    return {
        "page": page_of(request, moved),
        "later": sum(each.days > 0 for each in moved),
        "earlier": sum(each.days < 0 for each in moved),
        "newly_late": sum(each.is_newly_late for each in moved),
        "other_team": sum(
            bool(p.before and p.before.team.code != p.after.team.code) for p in pairs
        ),
    }
