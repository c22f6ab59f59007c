"""Lots that must keep their team and position: those that have started, and those pinned."""

from collections import Counter
from collections.abc import Mapping

from solver.findings import Finding, gettext_noop
from solver.lots.plan import Place, Schedule
from solver.lots.problem import Problem

Pins = Mapping[int, Place]  # by lot


def started_lots(problem: Problem) -> dict[int, Place]:
    return {lot: Place(team, 0) for lot, team in problem.started.items()}


def are_kept(pins: Pins, plan: Schedule) -> bool:
    return all(plan.places.get(lot) == place for lot, place in pins.items())


def sound_pins(problem: Problem, start: Schedule | None) -> tuple[Pins, list[Finding]]:
    """The pins of `start` that do not plainly break a rule, and the reason for each that does."""
    pins, conflicts = started_lots(problem), []
    held = Counter((team, problem.families[lot]) for lot, team in problem.started.items())
    taken = set(pins.values())
    for lot in sorted(start.pinned - pins.keys()) if start else ():
        assert start
        team, position = start.places[lot]
        place, family = Place(team, start.asked_positions.get(lot, position)), problem.families[lot]
        if not problem.allowed[team, lot]:
            template = gettext_noop("Lot %(lot)s is pinned to %(team)s, which cannot make it.")
        elif place in taken:
            template = gettext_noop("Lot %(lot)s is pinned where %(team)s has another lot.")
        elif place.position >= problem.limits.in_all:
            template = gettext_noop("Lot %(lot)s is pinned past the last position on %(team)s.")
        elif held[team, family] >= problem.limits.by_family[family]:
            template = gettext_noop("Lot %(lot)s is pinned beyond %(team)s's share of its family.")
        else:
            pins[lot], held[team, family] = place, held[team, family] + 1
            taken.add(place)
            continue
        values = {"lot": problem.lots[lot].code, "team": str(problem.teams[team])}
        conflicts.append(Finding("pin", template, values, start.rows(problem, [lot])))
    return pins, conflicts
