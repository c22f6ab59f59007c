"""The rules of a schedule and its warnings, one function each."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solver.findings import Finding, gettext_noop, listed
from solver.lots.plan import Schedule
from solver.lots.problem import NO_FAMILY, Problem
from solver.lots.queues import Queue


class Scored(NamedTuple):
    """What the rules look at."""

    problem: Problem
    plan: Schedule
    queues: Sequence[Queue]

    def finding(self, rule: str, template: str, lots: Sequence[int], **values: object) -> Finding:
        """A finding that points to the rows of the given lots."""
        return Finding(rule, template, values, self.plan.rows(self.problem, lots))


def violations(scored: Scored) -> Iterator[Finding]:
    for rule in (_abilities, _started_lots, _team_shares, _family_shares):
        yield from rule(scored)


def warnings(scored: Scored) -> Iterator[Finding]:
    yield from _left_over(scored)
    yield from _long_stretches(scored)


def _abilities(scored: Scored) -> Iterator[Finding]:
    problem, template = scored.problem, gettext_noop("%(team)s cannot make lot %(lot)s.")
    for queue in scored.queues:
        for lot in queue.lots[np.isinf(problem.minutes[queue.team, queue.lots])].tolist():
            names = {"team": str(problem.teams[queue.team]), "lot": problem.lots[lot].code}
            yield scored.finding("unable", template, [lot], **names)


def _started_lots(scored: Scored) -> Iterator[Finding]:
    template = gettext_noop("%(team)s has started lot %(lot)s, so it comes first there.")
    for lot, team in scored.problem.started.items():
        if scored.plan.places.get(lot, (team, 0)) != (team, 0):
            names = {"team": str(scored.problem.teams[team]), "lot": scored.problem.lots[lot].code}
            yield scored.finding("started", template, [lot], **names)


def _team_shares(scored: Scored) -> Iterator[Finding]:
    template = gettext_noop("%(team)s has %(count)s lots. A balanced share is at most %(most)s.")
    problem, most = scored.problem, scored.problem.limits.in_all
    for team, lots in zip(problem.teams, scored.plan.queues, strict=True):
        if problem.settings.balance_families and len(lots) > most:
            values = {"team": str(team), "count": len(lots), "most": most}
            yield scored.finding("team_share", template, lots[most:], **values)


def _family_shares(scored: Scored) -> Iterator[Finding]:
    template = gettext_noop(
        "%(team)s has %(count)s lots of %(family)s. A balanced share is at most %(most)s."
    )
    problem, names = scored.problem, list(scored.problem.family_index)
    for queue in scored.queues if problem.settings.balance_families else ():
        families = problem.families[queue.lots]
        for family, count in Counter(families.tolist()).items():
            if family != NO_FAMILY and count > (most := problem.limits.by_family[family]):
                lots = queue.lots[families == family][most:].tolist()
                values = {"team": str(problem.teams[queue.team]), "family": names[family]}
                yield scored.finding(
                    "family_share", template, lots, count=count, most=most, **values
                )


def _left_over(scored: Scored) -> Iterator[Finding]:
    problem, makeable = scored.problem, set(scored.problem.makeable)
    left_over = [lot for lot in range(len(problem.lots)) if lot not in scored.plan.places]
    by_family: dict[str, list[int]] = {}
    for lot in (lot for lot in left_over if lot not in makeable):
        by_family.setdefault(problem.lots[lot].family, []).append(lot)
    for family, lots in by_family.items():
        template = gettext_noop("No team can make these lots: %(codes)s.")
        if family:
            template = gettext_noop("No team can make these lots of %(family)s: %(codes)s.")
        codes = listed(problem.lots[lot] for lot in lots)
        yield scored.finding("unmakeable", template, lots, codes=codes, family=family)
    if lots := [lot for lot in left_over if lot in makeable]:
        template = gettext_noop("These lots are with no team: %(codes)s.")
        yield scored.finding(
            "uncovered", template, lots, codes=listed(problem.lots[n] for n in lots)
        )


def _long_stretches(scored: Scored) -> Iterator[Finding]:
    """Only a warning, since an order book of one family leaves no choice."""
    template = gettext_noop(
        "%(team)s stays on one family for over %(hours)g hours with these lots: %(codes)s."
    )
    problem, hours = scored.problem, scored.problem.settings.max_family_hours
    for queue in scored.queues:
        if lots := queue.lots[queue.stretch_excess > 0].tolist():
            team, codes = str(problem.teams[queue.team]), listed(problem.lots[n] for n in lots)
            yield scored.finding(
                "max_family_hours", template, lots, team=team, hours=hours, codes=codes
            )
