"""Two lines, one above the other, with the tasks that changed hands marked."""

from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from planning.accounts.access import Request
from planning.lines.opened import Opened, scores
from planning.lines.pages import stations
from planning.plans.area_planner import Context
from planning.plans.earlier import beside_an_earlier_plan
from solver.lines.evaluate import Evaluation

Named = tuple[str, Evaluation]


def tab(request: Request, opened: Opened) -> Context:
    if not (context := beside_an_earlier_plan(request, opened)):
        return {}
    before = context["before_name"], context["before"]
    return context | _pair(request, before, (_("This plan"), scores(opened)))


def differences(request: Request, old: Opened, new: Opened) -> str:
    context = _pair(request, (str(old.record), scores(old)), (str(new.record), scores(new)))
    return render_to_string("lines/differences.html", context, request)


def _pair(request: Request, before: Named, after: Named) -> Context:
    scored = before[1], after[1]
    by_worker = all(each.problem.workers for each in scored)
    then, now = (_hands(each, "worker" if by_worker else "station") for each in scored)
    moved = {task for task in then | now if then.get(task) != now.get(task)}
    full = max(map(stations.tallest, scored))
    return {
        "moved": len(moved),
        "by_worker": by_worker,
        "lines": [
            stations.chart(request.user, line, marked=moved, room=stations.SHORT, full=full)
            | {"name": name}
            for name, line in (before, after)
        ],
    }


def _hands(scored: Evaluation, column: str) -> dict[str, object]:
    return {row["task"]: row[column] for row in scored.plan.rows(scored.problem)}
