"""The rotation's own parts of the plan page."""

from collections.abc import Sequence

from django.http import HttpResponse, QueryDict
from django.utils.translation import gettext_lazy as _

from planning.accounts.access import Request
from planning.accounts.rights import Right
from planning.plans.area_planner import Advice, AreaPage, Edited, Pages, ScenarioForm, Tab
from planning.rotation.opened import Opened
from planning.rotation.pages import (
    advice,
    assessing,
    charts,
    editing,
    grid,
    panel,
    printing,
    skills,
    what_ifs,
)
from planning.rotation.registers import SKILLS
from planning.sheets.sheet import Sheet
from planning.web.charts import Chart
from solver.rotation.evaluate import evaluate
from solver.rotation.plan import Rotation
from solver.rotation.problem import Problem


class RotationPages(Pages[Problem, Rotation]):
    legend = "rotation/legend.html"
    script = "js/rotation.js"
    tabs = (
        Tab(
            "workers",
            _("By worker"),
            "rotation/grid.html",
            grid.by_worker,
            Right.SEE_PUBLISHED,
            True,
        ),
        Tab("posts", _("By post"), "rotation/grid.html", grid.by_post, Right.SEE_PUBLISHED, True),
        Tab("charts", _("Charts"), "rotation/charts.html", charts.tab),
        Tab("load", _("Heavy posts"), "rotation/hazards.html", what_ifs.heavy_posts),
    )
    area_pages: Sequence[AreaPage] = (
        AreaPage(SKILLS.slug, SKILLS.table.title, skills.page, SKILLS.see),
        AreaPage("assess", _("Assess a post"), assessing.page, Right.SEE_DRAFTS),
    )

    advised_rules = advice.RULES

    def advice(self, opened: Opened) -> list[Advice]:
        return list(advice.advice(opened))

    def panel(self, request: Request, opened: Opened, asked: QueryDict) -> str:
        return panel.render(request, opened, asked)

    def edit(self, opened: Opened, asked: QueryDict) -> Edited[Rotation]:
        return editing.edit(opened.problem, opened.plan, asked)

    def printout(self, request: Request, opened: Opened) -> HttpResponse:
        return printing.printout(request, opened)

    def readable_sheets(self, opened: Opened) -> list[Sheet]:
        return printing.shift_sheets(opened.problem, opened.plan)

    def differences(self, request: Request, old: Opened, new: Opened) -> str:
        return grid.differences(request, old, new)

    def preview(self, problem: Problem, plan: Rotation, baseline: Rotation | None) -> Chart:
        before = evaluate(problem, baseline) if baseline else None
        return charts.per_worker(evaluate(problem, plan), before, week=0, width=560)

    def scenario_form(self, opened: Opened, data: QueryDict | None) -> ScenarioForm:
        return what_ifs.RotationScenarios(data, opened.problem)
