"""The roster's own parts of the plan page, and its other pages."""

from django.http import HttpResponse, QueryDict
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from planning.accounts.access import Request
from planning.accounts.rights import Right
from planning.plans.area_planner import Advice, AreaPage, Download, Edited, Pages, ScenarioForm, Tab
from planning.plant import public_holidays
from planning.rosters.grid_sheet import grid_sheet
from planning.rosters.opened import Opened
from planning.rosters.pages import (
    cover,
    crews,
    editing,
    grid,
    panel,
    presets,
    printing,
    totals,
    what_ifs,
)
from planning.rosters.payroll import payroll_sheet
from planning.sheets.remarks import in_words
from planning.sheets.sheet import Sheet
from planning.web.charts import Chart
from solver.findings import Finding
from solver.rosters.evaluate import evaluate
from solver.rosters.plan import Roster
from solver.rosters.problem import Problem


class RosterPages(Pages[Problem, Roster]):
    legend = "rosters/legend.html"
    script = "js/rosters.js"
    tabs = (
        Tab("roster", _("Roster"), "rosters/grid.html", grid.tab, Right.SEE_PUBLISHED, True),
        Tab("cover", _("Cover"), "rosters/cover.html", cover.tab),
        Tab("people", _("People"), "rosters/people.html", totals.people),
        Tab("cost", _("Cost"), "rosters/cost.html", totals.cost),
    )
    area_pages = (
        AreaPage("crews", _("Crews"), crews.page, Right.SEE_DRAFTS),
        AreaPage("presets", _("Legal presets"), presets.page, Right.SEE_DRAFTS),
        public_holidays.PAGE,
    )
    advised_rules = ("even_shares_would_cost",)
    downloads = (
        Download(
            "grid", _("The grid"), lambda o: grid_sheet(o.problem, o.plan), Right.SEE_PUBLISHED
        ),
        Download(
            "payroll", _("Payroll"), lambda o: payroll_sheet(o.problem, o.plan), Right.SEE_DRAFTS
        ),
    )

    def advice(self, opened: Opened) -> list[Advice]:
        record = opened.record
        causes = map(Finding.from_json, record.solved["causes"] if record.as_solved else ())
        return [
            Advice(
                cause.rule,
                in_words(cause),
                gettext("Solve with even shares"),
                reverse(
                    "plan-solve", args=[record.pk], query={"relax_pct": str(cause.values["pct"])}
                ),
            )
            for cause in causes
            if cause.rule in self.advised_rules
        ]

    def panel(self, request: Request, opened: Opened, asked: QueryDict) -> str:
        return panel.render(request, opened, asked)

    def edit(self, opened: Opened, asked: QueryDict) -> Edited[Roster]:
        return editing.edit(opened.problem, opened.plan, asked)

    def printout(self, request: Request, opened: Opened) -> HttpResponse:
        return printing.printout(request, opened)

    def readable_sheets(self, opened: Opened) -> list[Sheet]:
        return [grid_sheet(opened.problem, opened.plan)]

    def differences(self, request: Request, old: Opened, new: Opened) -> str:
        return grid.differences(request, old, new)

    def preview(self, problem: Problem, plan: Roster, baseline: Roster | None) -> Chart:
        return cover.by_day(evaluate(problem, plan).cover)

    def scenario_form(self, opened: Opened, data: QueryDict | None) -> ScenarioForm:
        return what_ifs.RosterScenarios(data, opened.problem)
