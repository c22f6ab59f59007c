"""Why places stay open: sets of places that outnumber the people who can take them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np
from scipy.sparse import block_array, csgraph, csr_array

from solver.arrays import Bools, Ints
from solver.budget import Budget
from solver.findings import Finding, gettext_noop, listed
from solver.rotation.problem import Problem


@dataclass(frozen=True)
class Bottleneck:
    """Places that need more people than are available for them."""

    places: Bools  # [shift, post]
    needed: int
    available: int


def bottlenecks(problem: Problem, day: int, shift_choices: Bools) -> Iterator[Bottleneck]:
    """A day's separate shortages, which together explain every place that must stay open.

    After a largest matching, a shortage is an open place with everything that alternating paths
    reach from it (Hall's theorem).
    """
    need = problem.need[day]
    shifts, posts = np.unravel_index(np.repeat(np.arange(need.size), need.ravel()), need.shape)
    shift_choices = problem.shifts_on(day, shift_choices)
    allowed = problem.allowed_on(day)[:, posts]
    able = (shift_choices[:, shifts] & allowed & problem.present[:, [day]]).T
    holder = csgraph.maximum_bipartite_matching(csr_array(able), perm_type="column")
    short = _on_alternating_paths(able, holder)
    if not short.any():
        return
    groups = _competing(able[short], shifts[short] * need.shape[1] + posts[short])
    for members in (np.flatnonzero(short)[groups == group] for group in np.unique(groups)):
        places = np.zeros(need.shape, dtype=bool)
        places[shifts[members], posts[members]] = True
        yield Bottleneck(places, len(members), int(able[members].any(axis=0).sum()))


def _competing(able: Bools, kinds: Ints) -> Ints:
    """[place]: a label shared by places that want the same people, or are of one post and shift."""
    _kinds, firsts, kind_of = np.unique(kinds, return_index=True, return_inverse=True)
    edges = csr_array(able[firsts])
    graph = block_array(
        [[csr_array((len(firsts),) * 2), edges], [None, csr_array((able.shape[1],) * 2)]]
    )
    return np.asarray(csgraph.connected_components(graph, directed=False)[1][kind_of])


def _on_alternating_paths(able: Bools, holder: Ints) -> Bools:
    """[place]: those that alternating paths reach from an open one. `able` is [place, worker]."""
    reached: Bools = holder < 0
    while True:
        further = reached | np.isin(holder, np.flatnonzero(able[reached].any(axis=0)))
        if (further == reached).all():
            return reached
        reached = further


def explain(
    problem: Problem, shift_choices: Bools, *, shifts_at_fault: bool, budget: Budget | None = None
) -> list[Finding]:
    """The causes of an incomplete plan, or none once the budget is stopped.

    `shifts_at_fault` says that no way of giving everyone one shift covers all the days.
    """
    days: dict[tuple[str, str, str, int, int], list[date]] = defaultdict(list)
    for day, *equal in problem.equal_days:
        if budget and budget.stop.is_set():
            return []
        for short in bottlenecks(problem, day, shift_choices):
            shifts = listed(problem.shifts[s].code for s in np.flatnonzero(short.places.any(1)))
            posts = listed(problem.posts[p].code for p in np.flatnonzero(short.places.any(0)))
            key = _template(problem, day, short), shifts, posts, short.needed, short.available
            days[key] += [problem.dates[each] for each in (day, *equal)]
    names = "shifts", "posts", "needed", "available"
    causes = [
        Finding(
            "shortage",
            template,
            dict(zip(names, values, strict=True), days=listed(sorted(dates), 3)),
        )
        for (template, *values), dates in days.items()
    ]
    return causes or [Finding("shortage", _ONE_SHIFT if shifts_at_fault else _OTHER_RULES)]


def _template(problem: Problem, day: int, short: Bottleneck) -> str:
    need, shifts = problem.need[day], short.places.any(axis=1)
    if short.needed == need.sum() and short.available == problem.present[:, day].sum():
        return gettext_noop(
            "People needed for the posts: %(needed)s; at work: %(available)s (%(days)s)."
        )
    if short.needed == need[shifts].sum():
        return gettext_noop(
            "People needed on %(shifts)s: %(needed)s; who may work it: %(available)s (%(days)s)."
        )
    return gettext_noop(
        "People needed for %(posts)s on %(shifts)s: %(needed)s; "
        "people who may take it: %(available)s (%(days)s)."
    )


_ONE_SHIFT = gettext_noop(
    "Each day has enough people, but everyone keeps one shift for the whole period, "
    "and no choice of shifts covers every day. Plan a shorter period, or add a worker."
)
_OTHER_RULES = gettext_noop(
    "There are enough people, but no full cover was found within the pins, "
    "the limit on intervals in a row and the time given."
)
