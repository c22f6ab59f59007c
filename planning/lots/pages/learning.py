"""The observations with their fitted curves, and the products with their families."""

from collections.abc import Sequence

import numpy as np
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from ergonomics.curve_fitting import rates
from ergonomics.learning import Curve
from planning.accounts.access import Request
from planning.accounts.rights import Right
from planning.lots import learning, services
from planning.lots import registers as own
from planning.lots.learning import Series
from planning.plans.area_planner import Context
from planning.plant.models import Area
from planning.registers.menu import side_menu
from planning.web.charts import Chart, Scale
from planning.web.context import visit
from planning.web.lists import page_of

_USUAL_MINUTES = 480  # to draw a curve over, where nothing was observed
_HUES = 8


def page(request: Request, code: str) -> HttpResponse:
    area = visit(request, code)
    if request.method == "POST":
        request.user.require(Right.CHANGE_RULES)
        is_of_families = "families" in request.POST
        adopt = services.adopt_families if is_of_families else services.adopt_fitted_curves
        messages.success(
            request, _("Rows changed: %(count)s.") % {"count": adopt(request.user, area)}
        )
        return redirect(request.path)
    observed = learning.series_by_team_and_family(own.OBSERVATIONS.rows(area))
    given = {(r["team"], r["family"]): Curve(r["k"], r["p"], r["r"]) for r in own.CURVES.rows(area)}
    shown = page_of(request, list(dict.fromkeys([*observed, *given])))
    curves = [_curve(" · ".join(key), observed.get(key, []), given.get(key)) for key in shown]
    context = {
        "page": shown,
        "curves": curves,
        "can_adopt": any(c["fitted"] and c["given"] and c["fitted"] != c["given"] for c in curves),
    }
    return render(
        request, "lots/learning.html", side_menu(request, area) | context | _products(area)
    )


def _curve(title: str, series: Sequence[Series], given: Curve | None) -> Context:
    fitted = learning.fitted_curve(series)
    points = [rates(each.observations) for each in series]
    last = max((each.observations[-1][0] for each in series), default=_USUAL_MINUTES)
    drawn = [(each.fit.curve, f"faint hue-{n % _HUES}") for n, each in enumerate(series)]
    drawn += [(fitted, "plan"), (given, "baseline")]
    lines = [
        ([(x, c.rate(x)) for x in np.linspace(0, last, 60).tolist()], css) for c, css in drawn if c
    ]
    highest = max(rate for each in (*points, *(line for line, _css in lines)) for _x, rate in each)
    chart = Chart(
        title,
        x=Scale(0, last),
        y=Scale.around(0, highest),
        x_label=_("minutes of practice, and units a minute"),
        width=560,
        height=230,
    )
    chart.key += [("line plan", _("Fitted"))] * bool(fitted) + [
        ("line baseline", _("Given"))
    ] * bool(given)
    for number, (each, own_points) in enumerate(zip(series, points, strict=True)):
        for minutes, rate in own_points:
            chart.point(minutes, rate, f"seen hue-{number % _HUES}", each.name, radius=3)
    for line, css in lines:
        chart.line(line, css)
    return {"chart": chart, "series": series, "fitted": fitted, "given": given}


def _products(area: Area) -> Context:
    rows = own.PRODUCTS.rows(area)
    clustered = learning.clustered(rows, own.RULES.rows(area)[0]["family_count"])
    traits = sorted({trait for row in rows for trait in row["ratings"]})
    products = [
        row
        | {"rated": [*map(row["ratings"].get, traits)], "clustered": clustered.get(row["product"])}
        for row in sorted(rows, key=lambda row: sum(row["ratings"].values()))
    ]
    return {
        "traits": traits,
        "products": products,
        "can_keep": any(row["clustered"] and not row["family"] for row in products),
    }
