"""Which posts the exposure comes from, and what a lighter load at each would give."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ergonomics import jsi
from ergonomics.method import Method, Zone
from ergonomics.methods import JSI
from solver.rotation.evaluate import Evaluation
from solver.rotation.problem import Problem


@dataclass(frozen=True)
class Hazard:
    """One post's part in the load of a plan."""

    post: int
    share: float  # of the sum of all JSI
    could_not_stay: int  # workers who would pass the limit if they kept this post all week
    lighter_max: float  # the plan's highest and mean JSI, with the same people in the same places
    lighter_mean: float


def hazards(scored: Evaluation, cut: float) -> list[Hazard]:
    """The posts that add load, worst first. `cut` is the share by which each would be lightened."""
    problem, loads, metrics = scored.problem, scored.loads, scored.metrics
    worker, day, _ = np.indices(problem.shape, sparse=True)
    jsi_by_post = np.zeros((len(problem.posts) + 1, *loads.jsi.shape))
    np.add.at(jsi_by_post, (scored.plan.posts, worker, day // 7), loads.gains)
    totals = jsi_by_post.sum(axis=(1, 2))
    could_not_stay = (jsi.excess(problem.load_ratio, problem.settings.jsi_limit) > 0).sum(axis=0)
    # JSI is linear in the load, so a lighter post needs no second evaluation.
    return [
        Hazard(
            post,
            share=(share := float(totals[post] / metrics["sum_jsi"])),
            could_not_stay=int(could_not_stay[post]),
            lighter_max=float((loads.jsi - cut * jsi_by_post[post]).max()),
            lighter_mean=metrics["mean_jsi"] * (1 - cut * share),
        )
        for post in np.argsort(-totals, kind="stable").tolist()
        if totals[post] > 0
    ]


class Verdict(NamedTuple):
    """A post's colour under one method, or under one of its parts."""

    method: Method
    zone: Zone
    value: float | None  # of a whole shift there; None for a colour that is given
    part: str = ""


# Every edit draws the whole grid again, from the same problem.
_VERDICTS = WeakKeyDictionary[Problem, dict[tuple[int, ...], list[Verdict]]]()


def verdicts(problem: Problem, post: int, shifts: Sequence[int]) -> list[Verdict]:
    """Under each method that assesses the post, on the worst of these shifts, the worst first."""
    known, key = _VERDICTS.setdefault(problem, {}), (post, *shifts)
    if key not in known:
        known[key] = _verdicts(problem, post, shifts)
    return list(known[key])


def _verdicts(problem: Problem, post: int, shifts: Sequence[int]) -> list[Verdict]:
    meter, columns, found = problem.meter, problem.posts[post].by_name, list[Verdict]()
    for method in meter.methods:
        if colours := method.colours(columns):
            found += [Verdict(method, zone, None, part) for part, zone in colours.items()]
        elif shifts and method.rates(columns, problem.settings.by_name) is not None:
            value = float(meter.whole_shifts[shifts, post, meter.span(method)].max())
            found.append(
                Verdict(method, method.zone(value, problem.settings.limit_of(method)), value)
            )
    return sorted(found, key=lambda verdict: -verdict.zone.rank)


class Candidate(NamedTuple):
    """A post that might be redesigned."""

    post: int
    zone: Zone  # its worst
    verdicts: list[Verdict]
    share: float  # of all that the posts add to the main method


def to_redesign(scored: Evaluation) -> list[Candidate]:
    """The staffed posts that a method assesses, the most pressing first.

    Those that are red under the main method come first, then by their worst colour, and then by
    their share. The JSI counts as red for a post on which someone could not stay.
    """
    problem, main = scored.problem, scored.problem.main_method
    lifting = {each.post: each for each in hazards(scored, cut=0)}
    shares = np.zeros(len(problem.posts) + 1)
    if main is JSI:
        shares[list(lifting)] = [each.share for each in lifting.values()]
    elif main:
        shares = problem.meter.channels.rates[problem.meter.span(main)].sum(axis=0)
        shares = shares * problem.need.sum(axis=(0, 1))

    def is_red_under_the_main(each: Candidate) -> bool:
        return any(v.method is main and v.zone is Zone.RED for v in each.verdicts)

    found = []
    for post in np.flatnonzero(problem.need.any(axis=(0, 1))).tolist():
        own = verdicts(problem, post, np.flatnonzero(problem.need[:, :, post].any(axis=0)).tolist())
        if post in lifting and lifting[post].could_not_stay:
            own.insert(0, Verdict(JSI, Zone.RED, None))
        if own:
            found.append(Candidate(post, own[0].zone, own, shares[post] / (shares.sum() or 1)))
    return sorted(found, key=lambda c: (not is_red_under_the_main(c), -c.zone.rank, -c.share))
