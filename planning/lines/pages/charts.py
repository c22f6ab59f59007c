"""The line's small charts: its stations while it is solved, and speed against risk."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from ergonomics import ocra
from planning.lines.opened import station_title
from planning.lines.pages.viewing import colour
from planning.lines.planner import CYCLE_TIME, MAX_OCRA, STATIONS
from planning.web.charts import Chart, Scale
from solver.lines.evaluate import Evaluation
from solver.lines.problem import Problem
from solver.results import Metrics


def per_station(scored: Evaluation) -> Chart:
    count = len(scored.stations)
    chart = Chart(
        _("Seconds at each station"),
        x=Scale(-0.6, count - 0.4),
        y=Scale.around(0, scored.cycle),
        x_names=[str(scored.problem.station_number(station.number)) for station in scored.stations],
        width=560,
    )
    for position, station in enumerate(scored.stations):
        css = colour(station.ocra) if scored.problem.has_ocra else "plain"
        chart.bar(
            position, station.seconds, f"bar {css}", station_title(scored.problem, station.number)
        )
    chart.level(scored.cycle, _("Cycle"), "baseline")
    return chart


def speed_against_risk(problem: Problem, points: Sequence[Metrics], own: Metrics | None) -> Chart:
    """Each point presses the button that makes a draft of it."""
    speed = CYCLE_TIME if problem.given_cycle is None else STATIONS
    own = own if own and "max_ocra" in own else None
    everything = [*points, *([own] if own else [])]
    speeds, highest = ([each[name] for each in everything] for name in (speed.metric, "max_ocra"))
    means = [(point[speed.metric], point["mean_ocra"]) for point in points]
    margin = max(
        (max(speeds) - min(speeds)) / 14, 0.01 * max(speeds) if speed is CYCLE_TIME else 0.5
    )
    chart = Chart(
        _("OCRA against %(speed)s") % {"speed": str(speed.label).lower()},
        x=Scale(min(speeds) - margin, max(speeds) + margin, whole=not any(x % 1 for x in speeds)),
        y=Scale.around(
            min(*(y for _x, y in means), ocra.ACCEPTABLE), max(*highest, ocra.RED_ABOVE)
        ),
        x_label=_("seconds") if speed is CYCLE_TIME else _("stations"),
        width=560,
        height=330,
        key=[("line plan", _("Highest")), ("line baseline", _("Mean"))],
    )
    chart.level(ocra.RED_ABOVE, _("Red above"), "limit")
    chart.level(ocra.ACCEPTABLE, _("Green below"), "bound", at_left=True)
    chart.line(means, "baseline")
    chart.line(((point[speed.metric], point["max_ocra"]) for point in points), "plan")
    if own:
        chart.point(own[speed.metric], own["max_ocra"], "own", _("This plan"), radius=12)
        chart.key.append(("dot", _("This plan")))
    for number, point in enumerate(points, 1):
        x, y = point[speed.metric], point["max_ocra"]
        tip = f"{speed.label} {speed.text(x)}, {MAX_OCRA.label} {MAX_OCRA.text(y)}"
        chart.point(x, y, colour(y), tip, radius=7, presses=f"point-{number}")
    return chart
