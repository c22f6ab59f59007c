"""The figures of the report for the safety file. It names posts, and no people."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import partial
from statistics import fmean

from django.db.models import Q, Value
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from ergonomics import ocra
from ergonomics.method import Method, Zone
from ergonomics.methods import BY_NAME, JSI, METHODS
from planning.lines import opened as lines
from planning.links import loans
from planning.plans.models import Plan
from planning.plans.opened import OpenPlan
from planning.plant.models import Area
from planning.rotation import opened as rotations
from planning.rotation import wording
from planning.rotation.models import Exposure
from planning.safety.exposure import by_worker_and_week, limit_in
from planning.web.colours import ocra_colour
from planning.wording import filled
from solver.lines.evaluate import evaluate
from solver.rotation.channels import passes
from solver.rotation.hazards import Verdict, hazards, to_redesign
from solver.rotation.problem import Problem

_JUST_BELOW = 2e-7  # so that a value exactly at an action level counts as over it


@dataclass(frozen=True)
class Spread:
    highest: float
    mean: float
    over: int
    colours: tuple[str, str] | None = None  # of the highest and the mean, where they have zones

    @classmethod
    def of(cls, readings: Sequence[tuple[float, float]]) -> "Spread | None":
        """Each is a value and its limit."""
        values = [value for value, _limit in readings]
        over = sum(value > limit + 1e-7 for value, limit in readings)
        return cls(max(values), fmean(values), over) if values else None

    def coloured(self, colour: Callable[[float], str]) -> "Spread":
        return replace(self, colours=(colour(self.highest), colour(self.mean)))


@dataclass(frozen=True)
class Measure:
    name: str
    counted: str  # what the figures range over, and how many of those there are
    decimals: int
    limit: float | None
    before: Spread | None
    after: Spread | None

    def coloured(self, colour: Callable[[float], str]) -> "Measure":
        before, after = (each and each.coloured(colour) for each in (self.before, self.after))
        return replace(self, before=before, after=after)


@dataclass(frozen=True)
class Redesign:
    place: str
    reasons: list[str]


def rotation_measures(area: Area, first: date, last: date) -> Iterator[Measure]:
    """A week that the period touches counts whole, with the days of a loan in either area."""
    counted = Q(area=area)
    for loan in loans.concerning(area, first - timedelta(6), last):
        weeks_touched = loan.first_day - timedelta(6), loan.last_day
        counted |= Q(worker=loan.worker.code, week__range=weeks_touched)
    days = Exposure.objects.filter(counted)
    weeks = by_worker_and_week(days.filter(week__range=(first - timedelta(6), last)))
    for method in METHODS:
        if method.is_weekly:
            name = "jsi" if method is JSI else f"most_{method.name}"
            rows = [(week[f"{name}_before"], week[name], limit_in(week, method)) for week in weeks]
        else:
            given = days.filter(date__range=(first, last), **{f"{method.stem}__isnull": False})
            limit = method.limit.name if method.limit else Value(0)
            stored = given.values_list(f"{method.stem}_before", method.stem, limit)
            rows = [(before, after, limit or math.inf) for before, after, limit in stored]
        if rows := [row for row in rows if row[1] is not None]:
            yield _measure(method, rows)


def _measure(method: Method, rows: Sequence[tuple[float, float, float]]) -> Measure:
    """Each row is a figure before, the figure after, and its limit.

    An action level stands in for a limit that the method lacks, and counts once it is reached.
    """
    level = None if method.limit else method.action_level
    limits = [level.value - _JUST_BELOW if level else row[2] for row in rows]
    before, after = (
        Spread.of([(row[n], limit) for row, limit in zip(rows, limits, strict=True)])
        for n in (0, 1)
    )
    counted = _("Worker-weeks: %(count)s") if method.is_weekly else _("Worker-days: %(count)s")
    limit = level.value if level else max(limits)
    measure = Measure(
        _(method.words.heading),
        counted % {"count": len(rows)},
        method.decimals,
        limit if limit < math.inf else None,
        before,
        after,
    )
    has_own_bands = method.red_above or level
    return measure.coloured(partial(method.zone, limit=limit)) if has_own_bands else measure


def line_measures(line: lines.Opened) -> Iterator[Measure]:
    if line.problem.has_ocra:
        scored = line.baseline and evaluate(line.problem, line.baseline), lines.scores(line)
        before, after = (
            Spread.of([(s.ocra, ocra.RED_ABOVE) for s in each.stations] if each else [])
            for each in scored
        )
        counted = _("Stations: %(count)s") % {"count": len(lines.scores(line).stations)}
        name = _("Line, %(plan)s: OCRA index") % {"plan": line.record}
        yield Measure(name, counted, 2, ocra.RED_ABOVE, before, after).coloured(ocra_colour)


def rotations_in(area: Area, first: date, last: date) -> list[Plan]:
    days = area.publishedday_set.filter(kind="rotation", date__range=(first, last))
    plans = area.plans.filter(pk__in=days.values("plan")).as_list()
    return list(plans.order_by("snapshot__first_day", "version"))


def posts_to_redesign(record: Plan) -> Iterator[Redesign]:
    """Those on which someone could not stay without passing a limit, heaviest first."""
    opened: rotations.Opened = OpenPlan(record)
    problem = opened.problem
    lifting = {each.post: each for each in hazards(rotations.scores(opened), cut=0)}
    assessed = {each.post: each.verdicts for each in to_redesign(rotations.scores(opened))}
    for post in dict.fromkeys(
        [*lifting, *assessed] if problem.main_method is JSI else [*assessed, *lifting]
    ):
        reasons = []
        if post in lifting and (count := lifting[post].could_not_stay):
            words = ngettext(
                "%(count)s worker of %(all)s would pass the JSI limit here in a week. "
                "It causes %(share).0f%% of all JSI.",
                "%(count)s of %(all)s workers would pass the JSI limit here in a week. "
                "It causes %(share).0f%% of all JSI.",
                count,
            )
            values = {
                "count": count,
                "all": len(problem.workers),
                "share": 100 * lifting[post].share,
            }
            reasons.append(filled(words, values))
        reasons += _reasons(
            problem, [each for each in assessed.get(post, ()) if each.method is not JSI]
        )
        if reasons:
            yield Redesign(str(problem.posts[post]), reasons)


def _reasons(problem: Problem, verdicts: Sequence[Verdict]) -> Iterator[str]:
    if reds := [each for each in verdicts if each.value is None and each.zone is Zone.RED]:
        yield wording.coloured(Zone.RED, map(wording.cause, reds)) + "."
    for method, _zone, value, _part in sorted(
        verdicts, key=lambda each: METHODS.index(each.method)
    ):
        if value is None:
            continue
        if passes(value, method.too_high_above(problem.settings.limit_of(method))):
            yield _whole_shift(method, value)
        elif method.action_level and method.action_level.is_reached(value):
            yield filled(_(method.action_level.whole_shift), {"value": value})


def _whole_shift(method: Method, value: float) -> str:
    return _("A whole shift here gives %(reading)s.") % {"reading": wording.reading(method, value)}


def stations_to_redesign(line: lines.Opened) -> Iterator[Redesign]:
    for station in lines.scores(line).stations:
        if ocra.is_red(station.ocra):
            reason = _whole_shift(BY_NAME["ocra"], station.ocra)
            yield Redesign(lines.station_title(line.problem, station.number), [reason])
