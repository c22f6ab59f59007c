"""The station chart: each station as a stacked bar of its tasks, under the cycle line.

With variants that is their mean, and a thin bar for each stands beside it.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from planning.accounts.access import Request
from planning.accounts.models import User
from planning.accounts.rights import Right
from planning.lines.opened import Opened, percentage, scores, station_title
from planning.lines.pages.viewing import colour, worker_name
from planning.plans.area_planner import Context
from solver.lines.evaluate import Evaluation, Station, task_ticks
from solver.lines.problem import Task

TALL, SHORT = 340, 190  # the bars' room, in pixels
_MOST_TALL_STATIONS = 14
_HEADROOM = 18  # for the cycle line's label
_LEAST_BLOCK = 3  # so that a task of no time can still be seen
_LINE_HEIGHT = 13
_STATION_FAULTS = (
    *("cycle_time", "variant_overrun_pct", "max_ocra"),
    *("no_worker", "one_station_each", "stations"),
)
_HUES = 8  # in the style sheet
# In per cent of a station's width: all that is drawn, one variant's bar, and all of those.
_LEFT, _WIDTH, _VARIANT, _MOST_FOR_VARIANTS = 6, 88, 5, 30


@dataclass(frozen=True)
class Block:
    number: int
    task: Task
    seconds: float | None
    top: float
    height: float
    css: str


@dataclass(frozen=True)
class VariantBar:
    code: str
    seconds: float
    hue: int
    left: float
    width: float
    top: float
    height: float
    overrun: float  # the part of its height that is above the cycle


@dataclass(frozen=True)
class Bar:
    station: Station
    worker: str
    css: str
    is_pinned: bool
    blocks: list[Block]
    title: str = ""
    equipment: Sequence[str] = ()
    variants: Sequence[VariantBar] = ()

    @property
    def overrun(self) -> VariantBar | None:
        """The slowest variant, if it passes the cycle."""
        over = (each for each in self.variants if each.overrun)
        return max(over, key=lambda each: each.seconds, default=None)


def tab(request: Request, opened: Opened) -> Context:
    return chart(request.user, scores(opened))


def chart(
    user: User,
    scored: Evaluation,
    *,
    marked: Collection[str] = (),
    room: int | None = None,
    full: float = 0,
) -> Context:
    """`marked` holds the codes of tasks to mark. The bars' `room` stands for `full` seconds.

    A task's time is its worker's own only for those who may see health data. For others a
    station's time is shared out by the standard times, and a viewer sees no more than these.
    """
    problem, sees_scores = scored.problem, user.can(Right.SEE_DRAFTS)
    shown_stations = list(map(scored.station, range(len(scored.plan.workers))))
    is_dense = len(shown_stations) > _MOST_TALL_STATIONS
    room = room or (SHORT if is_dense else TALL)
    loads = scored.plan.in_working_order(problem)
    drawn = {s.number: _drawn_seconds(user, scored, s, loads[s.number]) for s in shown_stations}
    full = max(full, *map(sum, drawn.values()), tallest(scored) if sees_scores else 0, 1e-6)
    codes = problem.mix.codes if sees_scores else ()
    each_variant = min(_VARIANT, _MOST_FOR_VARIANTS / max(len(codes), 1))
    stack_width = _WIDTH - each_variant * len(codes)
    faults = _faults(scored) if sees_scores else {}
    is_exact = user.can(Right.SEE_HEALTH) or not problem.workers

    def blocks(station: Station) -> list[Block]:
        stack, top = [], float(room + _HEADROOM)
        for number, seconds in zip(loads[station.number], drawn[station.number], strict=True):
            task, height = problem.tasks[number], room * seconds / full
            bottom, top = round(top), top - height
            height = max(bottom - round(top), _LEAST_BLOCK)  # whole pixels keep the borders sharp
            classes = {
                "pin": sees_scores and number in scored.plan.pinned_tasks,
                "broken": any(rule not in _STATION_FAULTS for rule in faults.get(task.code, ())),
                "changed": task.code in marked,
                "thin": height < _LINE_HEIGHT,
                "one-line": height < 2 * _LINE_HEIGHT + 2,
            }
            css = " ".join(name for name, applies in classes.items() if applies)
            shown = seconds if is_exact and sees_scores else None
            stack.append(Block(number, task, shown, bottom - height, height, css))
        return stack

    def variant_bar(number: int, seconds: float) -> VariantBar:
        left, height = _LEFT + stack_width + each_variant * (number + 0.25), room * seconds / full
        overrun = room * max(round(seconds - scored.cycle, 4), 0) / full
        sizes = left, 0.75 * each_variant, room + _HEADROOM - height, height, overrun
        return VariantBar(codes[number], seconds, number % _HUES, *(round(n, 2) for n in sizes))

    def bar(station: Station) -> Bar:
        fixed = problem.fixed_stations[station.number] if problem.fixed_stations else None
        named = station_title(problem, station.number), sorted(fixed.equipment if fixed else ())
        if not station.tasks:
            return Bar(station, "", "empty", False, [], *named)
        rules = faults.get(problem.tasks[station.tasks[0]].code, ())
        css = colour(station.ocra) if sees_scores and problem.has_ocra else "plain"
        css += " broken" * any(rule in _STATION_FAULTS for rule in rules)
        is_pinned = sees_scores and station.worker in scored.plan.pinned_workers
        variants = list(map(variant_bar, range(len(codes)), station.variant_seconds))
        worker = worker_name(problem, station.worker)
        return Bar(station, worker, css, is_pinned, blocks(station), *named, variants)

    return {
        "bars": list(map(bar, shown_stations)),
        "stack_width": stack_width,
        "mix": [(c, percentage(problem.mix.shares[n]), n % _HUES) for n, c in enumerate(codes)],
        "left_over": [(task, problem.tasks[task]) for task in scored.plan.unplaced],
        "height": room + _HEADROOM,
        "cycle": scored.cycle,
        "cycle_top": round(_HEADROOM + room * (1 - scored.cycle / full), 1),
        "has_ocra": problem.has_ocra,
        "is_dense": is_dense,
    }


def tallest(scored: Evaluation) -> float:
    """The seconds of whatever reaches highest: the cycle, a station or a variant."""
    longest = max((station.seconds for station in scored.stations), default=0)
    return max(scored.cycle, longest, scored.metrics.get("max_variant_time", 0))


def _drawn_seconds(
    user: User, scored: Evaluation, station: Station, tasks: list[int]
) -> list[float]:
    problem = scored.problem
    if user.can(Right.SEE_HEALTH) or not (problem.workers and tasks):
        return [task_ticks(problem, station.worker, t) / problem.ticks_per_second for t in tasks]
    standard = [problem.standard_times[task] or 1 for task in tasks]
    scale = station.seconds / sum(standard) if user.can(Right.SEE_DRAFTS) else 1
    return [seconds * scale for seconds in standard]


def _faults(scored: Evaluation) -> dict[str, set[str]]:
    """By task, the rules that are broken where it is."""
    rules: dict[str, set[str]] = {}
    for violation in scored.violations:
        for row in violation.rows:
            rules.setdefault(row["task"], set()).add(violation.rule)
    return rules
