"""The Gantt chart: a lane for each team, with its lots coloured by family."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from planning.accounts.access import Request
from planning.accounts.rights import Right
from planning.lots.opened import Opened, scores
from planning.lots.pages.bands import ZOOMS, Band, bands_of, usual_zoom, zooms_for
from planning.plans.area_planner import Context
from solver.lots.evaluate import Evaluation
from solver.lots.problem import Lot, Problem, Team

_HUES = 8  # in the style sheet
_MOST_FAMILIES_IN_THE_KEY = 16
_SLIVER = 1e-6  # minutes


class Piece(NamedTuple):
    """A lot, or the part of it that lies in one band. Numbers are text, ready for the page."""

    number: str
    position: str
    lot: Lot
    x: str
    width: str
    css: str
    is_main: bool  # the piece that stands for the lot


class Pause(NamedTuple):
    """A changeover to a lot or a wait for its release, or the part of it that lies in one band."""

    css: str
    lot: Lot
    minutes: float
    x: str
    width: str


@dataclass
class Lane:
    team: Team
    number: str
    pieces: list[Piece] = field(default_factory=list)
    days_off: list[tuple[str, str]] = field(default_factory=list)
    pauses: list[Pause] = field(default_factory=list)


def tab(request: Request, opened: Opened) -> Context:
    scored, problem = scores(opened), opened.problem
    zooms, asked = zooms_for(scored), request.POST.get("zoom") or request.GET.get("zoom")
    zoom = asked if asked and asked in zooms else usual_zoom(scored)
    bands = bands_of(scored, zoom)
    lanes = [[Lane(team, str(n)) for n, team in enumerate(problem.teams)] for _ in bands]
    for team in range(len(problem.teams)):
        own = [band_lanes[team] for band_lanes in lanes]
        _fill(scored, team, bands, own, sees_scores=request.user.can(Right.SEE_DRAFTS))
        _add_pauses(scored, team, bands, own)
    hues, families = _hues(problem), list(problem.family_index)[:_MOST_FAMILIES_IN_THE_KEY]
    return {
        "view": {"zoom": zoom},
        "zooms": [(each, ZOOMS[each][1]) for each in zooms],
        "bands": list(zip(bands, lanes, strict=True)),
        "families": [(name, hues[name]) for name in families],
        "left_over": [(str(lot), problem.lots[lot]) for lot in scored.left_over],
        "teams": list(_summaries(scored)),
        "has_changeovers": bool(problem.changeovers),
        "marks_repeats": _marks_repeats(problem),
        "has_times_off": any(lane.days_off for own in lanes for lane in own),
        "has_releases": problem.has_releases,
        "is_dense": len(problem.teams) > 4,
    }


def _fill(
    scored: Evaluation, team: int, bands: list[Band], lanes: list[Lane], *, sees_scores: bool
) -> None:
    problem, queue, (starts, ends) = scored.problem, scored.queues[team], scored.spans[team]
    hues = _hues(problem)
    firsts = [band.first for band in bands]
    for position, (number, start, end) in enumerate(
        zip(queue.lots.tolist(), starts, ends, strict=True)
    ):
        lot = problem.lots[number]
        marks = {
            "late": queue.late[position] > 0,
            "repeat": queue.repeats[position] and _marks_repeats(problem),
            "pin": number in scored.plan.pinned,
            "started": number in problem.started,
            "broken": not problem.allowed[team, number],
        }
        css = " ".join([hues[lot.family], *(m for m in marks if sees_scores and marks[m])])
        parts = _parts(bands, firsts, start, end)
        widest = max(parts, key=lambda at: parts[at][1])
        for at, (left, length) in parts.items():
            x, width = bands[at].share(left), bands[at].share(max(length, bands[at].full / 500))
            own = css if at == min(parts) else css.replace(" repeat", "")
            lanes[at].pieces.append(
                Piece(str(number), str(position), lot, x, width, own, at == widest)
            )


def _add_pauses(scored: Evaluation, team: int, bands: list[Band], lanes: list[Lane]) -> None:
    problem, queue, firsts = scored.problem, scored.queues[team], [band.first for band in bands]
    code = problem.teams[team].code
    for start, end in problem.calendar.times_off(code, bands[-1].last):
        for at, x, width in _stretches(bands, firsts, start, end):
            lanes[at].days_off.append((x, width))
    set_up_at = queue.free_at + queue.changeovers
    for css, minutes, froms, tos in (
        ("changeover", queue.changeovers, queue.free_at, set_up_at),
        ("wait", queue.waits, set_up_at, queue.starts),
    ):
        has, clock = minutes > 0, problem.calendar.on_plant_clock
        spans = clock(code, froms[has], ending=False), clock(code, tos[has], ending=True)
        for number, length, start, end in zip(queue.lots[has], minutes[has], *spans, strict=True):
            for at, x, width in _stretches(bands, firsts, start, end):
                lanes[at].pauses.append(Pause(css, problem.lots[number], float(length), x, width))


def _stretches(
    bands: list[Band], firsts: list[float], start: float, end: float
) -> Iterator[tuple[int, str, str]]:
    """The band, the place and the width of each part that lies on the chart."""
    for at, (left, length) in _parts(bands, firsts, start, end).items():
        if length > _SLIVER:
            yield at, bands[at].share(left), bands[at].share(length)


def _parts(
    bands: list[Band], firsts: list[float], start: float, end: float
) -> dict[int, tuple[float, float]]:
    """By band, how far into it the lot starts, and how long it runs there."""
    first = max(bisect_right(firsts, start + _SLIVER) - 1, 0)
    reached = range(first, max(bisect_right(firsts, end - _SLIVER), first + 1))
    lefts = {at: max(start, firsts[at]) for at in reached}
    return {at: (left - firsts[at], min(end, bands[at].last) - left) for at, left in lefts.items()}


def _marks_repeats(problem: Problem) -> bool:
    """Beside changeovers a repeat is what the plant wants, unless its rules say otherwise."""
    return bool(problem.settings.repeat_weight or not problem.changeovers)


def _hues(problem: Problem) -> dict[str, str]:
    """By name, so that a family keeps its colour from plan to plan."""
    names = sorted(
        {*problem.family_index, *(name for team in problem.teams for name in team.curves)}
    )
    return {"": "family-none"} | {name: f"family-{n % _HUES}" for n, name in enumerate(names)}


def _summaries(scored: Evaluation) -> Iterator[Context]:
    for team, queue in zip(scored.problem.teams, scored.queues, strict=True):
        yield {
            "team": team,
            "lots": len(queue.lots),
            "late": int((queue.late > 0).sum()),
            "repeats": int(queue.repeats.sum()),
            "occupation": 100 * scored.metrics["occupation"][team.code],
        }
