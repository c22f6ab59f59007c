"""Two lines, one above the other, with the tasks that changed hands marked."""

from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from planning.accounts.access import Request
from planning.lines.pages import stations
from planning.lines.pages.viewing import Opened, scores
from planning.plans import figures, publishing
from planning.plans.area_planner import Context
from planning.plans.opened import open_plan
from solver.lines.evaluate import Evaluation, evaluate

Named = tuple[str, Evaluation]


def tab(request: Request, opened: Opened) -> Context:
    """Beside the plan in force, the plan that this one came from, or the baseline."""
    record, earlier = opened.record, dict[str, Named]()
    related = {
        publishing.present_plan_id(record.area, record.kind): _("%(plan)s, in force"),
    }
    related.setdefault(record.parent_id, _("%(plan)s, which it came from"))
    for pk, words in related.items():
        if pk and pk != record.pk:
            other = open_plan(request.user, pk)
            earlier[str(pk)] = words % {"plan": other.record}, scores(other)
    if opened.baseline:
        name = str(opened.planner.baseline_name)
        earlier["baseline"] = name, evaluate(opened.problem, opened.baseline)
    if not earlier:
        return {}
    chosen = next((key for key in earlier if key == request.GET.get("with")), next(iter(earlier)))
    before, after = earlier[chosen], (_("This plan"), scores(opened))
    rows = figures.side_by_side(opened.planner.figures, [before[1].metrics, after[1].metrics])
    return _pair(request, before, after) | {
        "choices": [(key, name) for key, (name, _scored) in earlier.items()],
        "chosen": chosen,
        "compared": list(zip((before[0], after[0]), rows, strict=True)),
    }


def differences(request: Request, old: Opened, new: Opened) -> str:
    context = _pair(request, (str(old.record), scores(old)), (str(new.record), scores(new)))
    return render_to_string("lines/differences.html", context, request)


def _pair(request: Request, before: Named, after: Named) -> Context:
    scored = before[1], after[1]
    by_worker = all(each.problem.workers for each in scored)
    then, now = (_hands(each, "worker" if by_worker else "station") for each in scored)
    moved = {task for task in then | now if then.get(task) != now.get(task)}
    full = max(max(each.cycle, each.longest / each.problem.ticks_per_second) for each in scored)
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
