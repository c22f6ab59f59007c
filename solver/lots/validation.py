"""Checks of an order book. A finding's rule names the faulty column, and its rows name the lot."""

import math
from collections.abc import Iterator

import numpy as np

from solver.findings import Finding, gettext_noop, repeated_codes
from solver.lots.changeovers import setup_numbers
from solver.lots.order_book import Lot, OrderBook

MAX_LOTS = 10_000
MAX_TEAMS = 100
MAX_WEEKS = 5_000
MAX_CHANGEOVER_FAMILIES = 200


def faults(book: OrderBook) -> list[Finding]:
    """Every fault of the first round of checks that finds any. Later rounds need the arrays."""
    found = [
        *_size(book),
        *repeated_codes(book.lots, book.teams),
        *_calendar(book),
        *_units(book),
        *_changeovers(book),
    ]
    return found or [*_progress(book)] or [*_horizon(book)]


def _lot_fault(lot: Lot, rule: str, template: str, **values: object) -> Finding:
    return Finding(rule, template, {"lot": lot.code, **values}, [{"lot": lot.code}])


def _size(book: OrderBook) -> Iterator[Finding]:
    if not book.teams:
        yield Finding(
            "teams", gettext_noop("No team has a rate, a learning curve or a time for a lot.")
        )
    if len(book.lots) > MAX_LOTS or len(book.teams) > MAX_TEAMS:
        template = gettext_noop("A plan has at most %(lots)s open lots and %(teams)s teams.")
        yield Finding("size", template, {"lots": MAX_LOTS, "teams": MAX_TEAMS})


def _calendar(book: OrderBook) -> Iterator[Finding]:
    calendar = book.calendar
    if not (calendar.working_days and calendar.hours_per_week > 0) or (
        calendar.day_minutes > 24 * 60 and not calendar.hours
    ):
        template = gettext_noop("%(hours)g hours do not fit into %(days)s working days.")
        values = {"hours": calendar.hours_per_week, "days": len(calendar.working_days)}
        yield Finding("hours_per_week", template, values)


def _changeovers(book: OrderBook) -> Iterator[Finding]:
    if (count := len(setup_numbers(book.changeovers))) > MAX_CHANGEOVER_FAMILIES:
        template = gettext_noop(
            "The changeovers name %(count)s families, and may name %(most)s. "
            "Give products that are changed over alike one family."
        )
        yield Finding("size", template, {"count": count, "most": MAX_CHANGEOVER_FAMILIES})
    if not all(0 <= each.minutes < math.inf for each in book.changeovers):
        yield Finding("changeovers", gettext_noop("A changeover takes 0 minutes or more."))


def _units(book: OrderBook) -> Iterator[Finding]:
    for lot in book.lots:
        if not lot.minutes and (lot.units is None or not lot.family):
            template = gettext_noop("Lot %(lot)s needs a family and units, or times of its own.")
            yield _lot_fault(lot, "family" if lot.units else "units", template)
        elif lot.units_done > (lot.units or 0):
            template = gettext_noop("Lot %(lot)s has more units done than units.")
            yield _lot_fault(lot, "units_done", template)


def _progress(book: OrderBook) -> Iterator[Finding]:
    running: dict[str, Lot] = {}  # by team
    for number, lot in enumerate(book.lots):
        team = book.team_index.get(lot.started_by)
        if not lot.started_by:
            continue
        if team is None or math.isinf(book.minutes[team, number]):
            template = gettext_noop("%(team)s has started lot %(lot)s, but has no time for it.")
            yield _lot_fault(lot, "team", template, team=lot.started_by)
        elif running.setdefault(lot.started_by, lot) is not lot:
            template = gettext_noop(
                "%(team)s has started both %(other)s and %(lot)s. A team makes one at a time."
            )
            yield _lot_fault(
                lot, "state", template, team=lot.started_by, other=running[lot.started_by].code
            )


def _horizon(book: OrderBook) -> Iterator[Finding]:
    """Keeps every minute of a schedule within the dates that Python can represent."""
    most_work = np.where(np.isfinite(book.minutes), book.minutes, 0).max(axis=0).sum()
    most_work += len(book.lots) * book.timing.changeovers.max()
    last_end = book.releases.max(initial=0) * book.has_releases + most_work / len(book.teams)
    shortest_week = min(book.calendar.of_team(team.code).hours_per_week for team in book.teams)
    furthest_due = np.abs(book.plant_dues).max(initial=0) / book.calendar.hours_per_week
    if max(last_end / shortest_week, furthest_due) > MAX_WEEKS * 60:
        template = gettext_noop(
            "The work or a due date lies over %(weeks)s weeks away. Check the units and hours."
        )
        yield Finding("size", template, {"weeks": MAX_WEEKS})
