"""The lots' own parts of the plan page, and their other pages."""

from django.http import HttpResponse, QueryDict
from django.utils.translation import gettext_lazy as _

from planning.accounts.access import Request
from planning.accounts.rights import Right
from planning.lots.opened import Opened, scores
from planning.lots.pages import (
    dates,
    editing,
    gantt,
    learning,
    panel,
    printing,
    progress,
    promising,
    what_ifs,
)
from planning.lots.registers import CURVES, LOTS, OBSERVATIONS
from planning.plans.area_planner import AreaPage, Edited, Pages, ScenarioForm, Tab
from planning.plant import public_holidays
from planning.plant.models import Area
from planning.sheets.sheet import Sheet
from planning.web.charts import Chart
from solver.lots.evaluate import evaluate
from solver.lots.plan import Schedule
from solver.lots.problem import Problem


def _has_curves(area: Area) -> bool:
    return CURVES.stored(area).exists() or OBSERVATIONS.stored(area).exists()


def _has_lots(area: Area) -> bool:
    return LOTS.stored(area).exists()


class LotPages(Pages[Problem, Schedule]):
    legend = "lots/legend.html"
    script = "js/lots.js"
    tabs = (
        Tab("gantt", _("Gantt chart"), "lots/gantt.html", gantt.tab, Right.SEE_PUBLISHED, True),
        Tab("late", _("Late lots"), "lots/late.html", dates.late_lots),
        Tab("moved", _("Moved dates"), "lots/moved.html", dates.moved_dates),
    )
    area_pages = (
        AreaPage(
            "learning", _("Curves and families"), learning.page, Right.SEE_DRAFTS, _has_curves
        ),
        AreaPage("progress", _("Record progress"), progress.page, Right.CHANGE_LOTS, _has_lots),
        AreaPage(
            "promise", _("When can we promise it?"), promising.page, Right.SEE_DRAFTS, _has_lots
        ),
        public_holidays.PAGE,
    )

    def panel(self, request: Request, opened: Opened, asked: QueryDict) -> str:
        return panel.render(request, opened, asked)

    def edit(self, opened: Opened, asked: QueryDict) -> Edited[Schedule]:
        return editing.edit(opened.problem, opened.plan, asked)

    def printout(self, request: Request, opened: Opened) -> HttpResponse:
        return printing.printout(request, opened)

    def readable_sheets(self, opened: Opened) -> list[Sheet]:
        return printing.queue_sheets(scores(opened))

    def differences(self, request: Request, old: Opened, new: Opened) -> str:
        return dates.differences(request, scores(old), scores(new))

    def preview(self, problem: Problem, plan: Schedule, baseline: Schedule | None) -> Chart:
        return dates.lateness_by_week(evaluate(problem, plan))

    def scenario_form(self, opened: Opened, data: QueryDict | None) -> ScenarioForm:
        return what_ifs.LotScenarios(data)
