"""Changes by hand, and what each would do.

An edit is refused if it breaks a hard rule, or breaks one further. So a line that was imported
with faults can be mended a step at a time. A task takes along those that must be with it.
"""

from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeVar

from solver.findings import RefusedEditError, gettext_noop
from solver.lines.evaluate import Evaluation, evaluate, task_ticks
from solver.lines.plan import NOBODY, UNPLACED, Line
from solver.lines.problem import Problem

T = TypeVar("T")

_MOST_EVALUATED = 80  # of the nearest choices, so that a long line answers as fast as a short one


def move(now: Evaluation, task: int, station: int) -> Evaluation:
    """Move a task. A station that loses its last task is closed, or stays empty if it is fixed.

    An empty one gets the spare worker who is quickest at the task.
    """
    _require_unpinned(now, tasks=[task])
    line = _with_group_at(now.problem, now.plan, task, station)
    if now.problem.workers and not now.plan.loads[station]:
        workers = list(line.closed_up().workers)
        workers[station] = NOBODY
        workers[station] = _spare_for(now.problem, replace(line, workers=tuple(workers)), task)
        line = replace(line, workers=tuple(workers))
    return _checked(now, line)


def swap(now: Evaluation, task: int, other: int) -> Evaluation:
    """Exchange the stations of two tasks."""
    _require_unpinned(now, tasks=[task, other])
    at = now.plan.stations
    if UNPLACED in (at[task], at[other]):
        raise RefusedEditError.because(
            "unplaced", gettext_noop("Only tasks that are at a station can swap.")
        )
    line = _with_group_at(now.problem, now.plan, task, at[other])
    return _checked(now, _with_group_at(now.problem, line, other, at[task]))


def open_station(now: Evaluation, task: int, place: int) -> Evaluation:
    """Give a task a new station at `place`, with the spare worker who is quickest at it."""
    _require_unpinned(now, tasks=[task])
    if now.problem.fixed_stations:
        raise RefusedEditError.because("stations", gettext_noop("The line’s stations are fixed."))
    line = now.plan.with_new_station(place, _spare_for(now.problem, now.plan, task))
    return _checked(now, _with_group_at(now.problem, line, task, place))


def _with_group_at(problem: Problem, line: Line, task: int, station: int) -> Line:
    return line.with_tasks_at(dict.fromkeys(problem.groups[task], station))


def _spare_for(problem: Problem, line: Line, task: int) -> int:
    spare = line.left_out(problem)
    if problem.workers and not spare:
        raise RefusedEditError.because(
            "no_worker", gettext_noop("There is no spare worker for another station.")
        )
    group = list(problem.groups[task])
    return min(spare, key=lambda each: int(problem.times[each, group].sum()), default=NOBODY)


def staff(now: Evaluation, station: int, worker: int) -> Evaluation:
    """Put a worker on a station. Whoever was there takes their place, on the line or off it."""
    workers, displaced = list(now.plan.workers), now.plan.workers[station]
    _require_unpinned(now, workers=[worker, displaced])
    if not now.plan.loads[station]:
        raise RefusedEditError.because("empty", gettext_noop("Give this station a task first."))
    if workers.count(worker) and workers.count(displaced) == 1:
        workers[workers.index(worker)] = displaced
    workers[station] = worker
    return _checked(now, replace(now.plan, workers=tuple(workers)))


def pin_task(line: Line, task: int, *, pinned: bool) -> Line:
    if line.stations[task] == UNPLACED:
        raise RefusedEditError.because("unplaced", gettext_noop("Put the task at a station first."))
    return replace(line, pinned_tasks=_toggled(line.pinned_tasks, task, pinned))


def pin_worker(line: Line, station: int, *, pinned: bool) -> Line:
    if line.workers[station] == NOBODY:
        raise RefusedEditError.because(
            "no_worker", gettext_noop("This station has no worker to pin.")
        )
    return replace(
        line, pinned_workers=_toggled(line.pinned_workers, line.workers[station], pinned)
    )


def window(now: Evaluation, task: int) -> range:
    """The stations that precedence leaves a task."""
    graph, at, group = now.problem.precedence, now.plan.stations, now.problem.groups[task]
    first = max((at[t] for own in group for t in graph.before[own] if t not in group), default=0)
    after = (then for own in group for then in graph.after[own] if then not in group)
    later = (at[then] for then in after if at[then] != UNPLACED)
    return range(max(first, 0), min(later, default=len(now.plan.workers) - 1) + 1)


def places(now: Evaluation, task: int) -> list[int]:
    """The other stations to which a task may move."""
    problem, here = now.problem, now.plan.stations[task]

    def fits(number: int) -> bool:
        station, most = now.station(number), problem.given_cycle
        able = station.worker == NOBODY or problem.seconds[station.worker][task] is not None
        if able and most is not None:
            return station.ticks + task_ticks(problem, station.worker, task) <= most
        return able

    if not now.plan.pinned_tasks.isdisjoint(problem.groups[task]):
        return []
    is_split = any(now.plan.stations[other] != here for other in problem.groups[task])
    found = [
        at for at in window(now, task) if (at != here and fits(at)) or (at == here and is_split)
    ]
    if not (problem.settings.max_ocra or problem.has_side_rules or problem.fixed_stations):
        return found
    return sorted(_allowed(found, lambda station: move(now, task, station)))


def moves(now: Evaluation, task: int) -> dict[int, Evaluation]:
    """The result of each legal move of a task, by station, the best first."""
    nearest = sorted(places(now, task), key=lambda at: abs(at - now.plan.stations[task]))
    return _ranked(_allowed(nearest[:_MOST_EVALUATED], lambda station: move(now, task, station)))


def swaps(now: Evaluation, task: int) -> dict[int, Evaluation]:
    """The result of each legal swap of a task, by the other task, the best first."""
    here = now.plan.stations[task]
    stations = sorted((at for at in window(now, task) if at != here), key=lambda at: abs(at - here))
    others = [t for at in stations for t in now.plan.loads[at] if here in window(now, t)]
    return _ranked(_allowed(others[:_MOST_EVALUATED], lambda other: swap(now, task, other)))


def openings(now: Evaluation, task: int) -> dict[int, Evaluation]:
    """The result of giving a task a new station, by that station's place.

    The places are just before and after its own. An unplaced task is offered its earliest.
    """
    here, stations = now.plan.stations[task], window(now, task)
    if here != UNPLACED and now.plan.loads[here] == now.problem.groups[task]:
        return {}
    nearby = (
        [min(stations.start + 1, len(now.plan.workers))] if here == UNPLACED else [here, here + 1]
    )
    return _allowed(nearby, lambda place: open_station(now, task, place))


def staffings(now: Evaluation, station: int) -> dict[int, Evaluation]:
    """The result of each legal change of a station's worker, by worker, the best first."""
    others = [w for w in range(len(now.problem.workers)) if w != now.plan.workers[station]]
    return _ranked(_allowed(others[:_MOST_EVALUATED], lambda worker: staff(now, station, worker)))


def _allowed(choices: Iterable[T], edit: Callable[[T], Evaluation]) -> dict[T, Evaluation]:
    outcomes = {}
    for choice in choices:
        with suppress(RefusedEditError):
            outcomes[choice] = edit(choice)
    return outcomes


def _ranked(outcomes: dict[int, Evaluation]) -> dict[int, Evaluation]:
    def cost(item: tuple[int, Evaluation]) -> tuple[object, ...]:
        after = item[1]
        return (
            after.metrics["station_seconds"],
            after.risk(after.problem.risk_objective),
            after.unevenness,
        )

    return dict(sorted(outcomes.items(), key=cost))


def _checked(now: Evaluation, line: Line) -> Evaluation:
    """Evaluate an edited line, and refuse it if it breaks any rule further than `now` does."""
    # Empty stations are still there, so that a refusal uses the numbers on the page.
    after = evaluate(now.problem, line)
    if worse := _severities(after) - _severities(now):
        known = [each.values for each in now.violations]
        broken = [each for each in after.violations if each.rule in worse]
        raise RefusedEditError(
            next((each for each in broken if each.values not in known), broken[0])
        )
    return evaluate(now.problem, line.closed_up())


def _severities(scored: Evaluation) -> Counter[str]:
    """By rule, how badly it is broken."""
    measures = {"cycle_time": ("time", "cycle"), "max_ocra": ("ocra", "limit")}
    measures |= {"stations": ("count", "most"), "variant_overrun_pct": ("time", "most")}
    severities = Counter[str]()
    for violation in scored.violations:
        values: Any = violation.values
        found, allowed = (
            (values[name] for name in measures[violation.rule])
            if violation.rule in measures
            else (1, 0)
        )
        severities[violation.rule] += round((found - allowed) * 1e9)
    return severities


def _require_unpinned(
    now: Evaluation, tasks: Iterable[int] = (), workers: Iterable[int] = ()
) -> None:
    moving = (each for task in tasks for each in now.problem.groups[task])
    for task in now.plan.pinned_tasks.intersection(moving):
        template = gettext_noop("Task %(task)s is pinned. Unpin it first.")
        raise RefusedEditError.because("pin", template, task=str(now.problem.tasks[task]))
    for worker in now.plan.pinned_workers.intersection(workers):
        template = gettext_noop("%(worker)s is pinned. Unpin them first.")
        raise RefusedEditError.because("pin", template, worker=str(now.problem.workers[worker]))


def _toggled(pinned: frozenset[int], which: int, is_in: bool) -> frozenset[int]:
    return pinned | {which} if is_in else pinned - {which}
