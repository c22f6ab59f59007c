"""The line's own parts of the plan page."""

from collections.abc import Sequence

from django.http import HttpResponse, QueryDict
from django.utils.translation import gettext_lazy as _

from planning.accounts.access import Request
from planning.accounts.rights import Right
from planning.lines.opened import Opened, scores
from planning.lines.pages import (
    charts,
    comparing,
    editing,
    factors,
    graph,
    panel,
    printing,
    stations,
    what_ifs,
)
from planning.plans.area_planner import Edited, Pages, ScenarioForm, Tab
from planning.sheets.sheet import Sheet
from planning.web.charts import Chart
from solver.lines.evaluate import evaluate
from solver.lines.plan import Line
from solver.lines.problem import Problem
from solver.results import Metrics


class LinePages(Pages[Problem, Line]):
    legend = "lines/legend.html"
    script = "js/lines.js"
    tabs = (
        Tab(
            "stations",
            _("Stations"),
            "lines/stations.html",
            stations.tab,
            Right.SEE_PUBLISHED,
            True,
        ),
        Tab(
            "ocra",
            _("OCRA factors"),
            "lines/factors.html",
            factors.tab,
            is_in_use=lambda opened: opened.problem.has_ocra,
        ),
        Tab("precedence", _("Precedence"), "lines/graph.html", graph.tab),
        Tab("before", _("Before and after"), "lines/before.html", comparing.tab),
    )

    def panel(self, request: Request, opened: Opened, asked: QueryDict) -> str:
        return panel.render(request, opened, asked)

    def edit(self, opened: Opened, asked: QueryDict) -> Edited[Line]:
        return editing.edit(scores(opened), asked)

    def printout(self, request: Request, opened: Opened) -> HttpResponse:
        return printing.printout(request, opened)

    def readable_sheets(self, opened: Opened) -> list[Sheet]:
        return printing.station_sheets(opened.problem, opened.plan)

    def differences(self, request: Request, old: Opened, new: Opened) -> str:
        return comparing.differences(request, old, new)

    def preview(self, problem: Problem, plan: Line, baseline: Line | None) -> Chart:
        return charts.per_station(evaluate(problem, plan))

    def scenario_form(self, opened: Opened, data: QueryDict | None) -> ScenarioForm:
        settings = opened.record.snapshot.tables["settings"][0]
        return what_ifs.LineScenarios(data, scores(opened), settings)

    def trade_off_chart(
        self, problem: Problem, points: Sequence[Metrics], own: Metrics | None
    ) -> Chart:
        return charts.speed_against_risk(problem, points, own)
