"""The chart of how a run improved."""

from typing import Any

from django.utils.translation import gettext as _

from planning.plans.planner import Figure
from planning.runs.models import Run
from planning.web.charts import Chart, LogScale, Scale

_FIRST_SECOND = 0.01


def convergence(run: Run, figure: Figure, bound: float | None = None) -> Chart | None:
    """The figure over time; None before the first plan. It may rise when a higher aim gains."""
    points: list[tuple[float, Any]] = [(p["seconds"], p[figure.metric]) for p in run.progress]
    if not points:
        return None
    end = max(run.elapsed, points[-1][0])
    values = [value for _seconds, value in points] + ([] if bound is None else [bound])
    chart = Chart(
        _("%(figure)s while solving") % {"figure": figure.label},
        x=LogScale(_FIRST_SECOND, max(run.seconds if run.is_active else end, 1)),
        y=Scale.around(min(values), max(values)),
        x_label=_("seconds"),
        width=560,
    )
    steps = [points[0]]
    for seconds, value in [*points[1:], (min(end, chart.x.high), points[-1][1])]:
        steps += [(seconds, steps[-1][1]), (seconds, value)]
    chart.line(steps, "plan")
    if bound is not None:
        chart.level(bound, _("No plan can be better"), "bound")
    return chart
