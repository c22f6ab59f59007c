"""How many lots one team may get, in all and of each family."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from solver.findings import Finding, gettext_noop

if TYPE_CHECKING:
    from solver.lots.problem import Problem

# The number of lots that have one family, and are allowed to the same teams.
Kinds = Counter[tuple[int, tuple[int, ...]]]


@dataclass(frozen=True)
class Limits:
    """`by_family` has one more entry at its end, which lots without a family pick."""

    in_all: int
    by_family: Sequence[int]
    loosened: Sequence[Finding] = ()


def limits_of(problem: Problem) -> Limits:
    """Even shares, each raised no further than the teams' abilities make necessary."""
    lots, names = problem.makeable, list(problem.family_index)
    if not problem.settings.balance_families:
        return Limits(len(lots), [len(lots)] * (len(names) + 1))
    teams_of = (tuple(np.flatnonzero(column).tolist()) for column in problem.allowed.T[lots])
    kinds: Kinds = Counter(zip(problem.families[lots].tolist(), teams_of, strict=True))
    by_family, notes = [len(lots)] * (len(names) + 1), []
    for family, name in enumerate(names):
        own: Kinds = Counter({kind: count for kind, count in kinds.items() if kind[0] == family})
        able = np.isfinite(problem.minutes[:, problem.families == family]).any(axis=1).sum()
        even = math.ceil(own.total() / max(int(able), 1))
        by_family[family] = _least_share(own, even, by_family)
        if by_family[family] > even:
            template = gettext_noop(
                "Not every team can make every lot of %(family)s, so one may get %(most)s "
                "of them in place of %(even)s."
            )
            values = {"family": name, "most": by_family[family], "even": even}
            notes.append(Finding("limits_loosened", template, values, is_note=True))
    even = math.ceil(len(lots) / len(problem.teams))
    if (in_all := _least_share(kinds, even, by_family)) > even:
        template = gettext_noop(
            "The teams' abilities allow no even share, so the limit is loosened: "
            "a team may get %(most)s lots in place of %(even)s."
        )
        values = {"most": in_all, "even": even}
        notes.append(Finding("limits_loosened", template, values, is_note=True))
    return Limits(in_all, by_family, notes)


def _least_share(kinds: Kinds, even: int, by_family: Sequence[int]) -> int:
    crews = {teams for _family, teams in kinds}
    # Dealing the lots out in turn keeps every limit, if all may go to the same teams.
    if not kinds or (len(crews) == 1 and even * len(crews.pop()) >= kinds.total()):
        return even
    if _all_fit(kinds, even, by_family):
        return even
    shares = range(even, kinds.total())
    return even + bisect_left(shares, True, key=lambda share: _all_fit(kinds, share, by_family))


def _all_fit(kinds: Kinds, share: int, by_family: Sequence[int]) -> bool:
    """A flow from each kind of lot, through a team's share of the family, to the team."""
    from scipy.sparse import csr_array  # slow to load, and seldom needed
    from scipy.sparse.csgraph import maximum_flow

    room: dict[tuple[object, object], int] = {}
    for (family, teams), count in kinds.items():
        room["source", (family, teams)] = count
        for team in teams:
            room[(family, teams), (family, team)] = count
            room[(family, team), team] = by_family[family]
            room[team, "sink"] = share
    nodes = {node: at for at, node in enumerate(dict.fromkeys(n for arc in room for n in arc))}
    ends = np.array([[nodes[node] for node in arc] for arc in room], np.int32).T
    graph = csr_array((np.array([*room.values()], np.int32), tuple(ends)), (len(nodes),) * 2)
    return bool(maximum_flow(graph, nodes["source"], nodes["sink"]).flow_value == kinds.total())
