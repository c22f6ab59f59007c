"""The solver's calendar from the tables, and a lot's due date and release on it."""

from collections import defaultdict
from datetime import date, datetime, time

from django.utils.translation import gettext as _

from planning.lots.hours import spans_by_team
from planning.lots.tables import SETTINGS
from planning.sheets.remarks import BadInputError
from planning.sheets.table import Row, Tables, remark_on
from solver.lots.calendar import OTHER_TEAMS, Calendar, When


def calendar_from(tables: Tables) -> Calendar:
    """Raises `BadInputError` if the hours overlap, or some team has none."""
    rules, days_off = SETTINGS.filled(tables["settings"][0]), defaultdict(list)
    for row in (*tables["closures"], *tables["holidays"]):
        days_off[row.get("team") or ""].append(date.fromisoformat(row["date"]))
    hours = spans_by_team(tables["working_hours"])
    if hours and all(row["team"] in hours for row in tables["teams"]):
        # No team is left for the usual hours, which must then not count as the plant's.
        hours[OTHER_TEAMS] = hours[max(hours)]
    if not (rules["hours_per_week"] or OTHER_TEAMS in hours):
        message = _("The setting “%(name)s” is missing.") % {"name": "hours_per_week"}
        raise BadInputError([remark_on(tables["settings"][0], "", message)])
    even = Calendar(
        date.fromisoformat(rules["start_date"]),
        rules["hours_per_week"] or 0,
        tuple(rules["working_days"]),
        time.fromisoformat(rules["day_start"]),
        days_off.pop("", ()),
        dict(days_off),
    )
    return even.with_hours(hours) if hours else even


def due_of(lot: Row, calendar: Calendar) -> When:
    if lot["due_date"]:
        return _on_a_day(lot["due_date"], lot["due_time"])
    week = lot["due_week"]
    return float(lot["due_minutes"] if week is None else week * calendar.hours_per_week * 60)


def release_of(lot: Row) -> When | None:
    day, minutes = lot["release_date"], lot["release_minutes"]
    return _on_a_day(day, lot["release_time"]) if day else minutes


def _on_a_day(day: str, time_of_day: str | None) -> date | datetime:
    return (
        datetime.fromisoformat(f"{day} {time_of_day}") if time_of_day else date.fromisoformat(day)
    )
