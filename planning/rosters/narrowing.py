"""Narrow a plant's tables to what bears on one roster."""

from datetime import date, timedelta

from planning.plant.nights import any_passes_midnight
from planning.rosters import presets
from planning.rosters.kinds import is_a_date
from planning.sheets.table import Row, Tables
from solver.rosters.validation import MAX_HISTORY_DAYS


def period(tables: Tables) -> tuple[date, date]:
    """The first and the last day."""
    settings = tables["settings"][0]
    first = date.fromisoformat(settings["start_date"])
    return first, first + timedelta(settings["days"] - 1)


def narrowed(tables: Tables) -> Tables:
    """Only what bears on the plan: active workers, and the days in and next to the period."""
    first, last = period(tables)
    workers = [row for row in tables["workers"] if row.get("active", True)]
    codes = {row["worker"] for row in workers}

    def between(name: str, days_before: int, end: date) -> list[Row]:
        earliest, latest = str(first - timedelta(days_before)), str(end)
        rows = (r for r in tables.get(name, ()) if "worker" not in r or r["worker"] in codes)
        return [row for row in rows if earliest <= (date_in(row) or latest) <= latest]

    absences = map(whole_days_of, between("absences", 0, last))
    # A shift on the last day may run into leave that begins after it. Any free start may.
    shifts = tables.get("shifts", [])
    reached = str(last + timedelta(not shifts or any_passes_midnight(shifts)))
    rule_set = tables["settings"][0].get("rule_set") or ""
    rule_sets = presets.rows_named(rule_set, tables.get("rule_sets", []))
    averaged = (
        row.get("averaging_weeks") or 0 for row in (*tables["settings"], *rule_sets, *workers)
    )
    days_back, crews = (
        max(MAX_HISTORY_DAYS, 7 * max(averaged)),
        {row.get("crew") for row in workers},
    )
    return {
        "settings": tables["settings"],
        "rule_sets": rule_sets,
        "holidays": between("holidays", 0, last + timedelta(1)),
        "shifts": shifts,
        "crews": [
            row for row in tables.get("crews", ()) if row["crew"] in crews and row.get("pattern")
        ],
        "workers": workers,
        "demand": between("demand", 1, last + timedelta(1)),
        "requests": between("requests", 0, last),
        "absences": [a for a in absences if max(a["from"], str(first)) <= min(a["to"], reached)],
        "history": between("history", days_back, first - timedelta(1)),
        "earlier_work": tables.get("earlier_work", []),
    }


def date_in(row: Row) -> str | None:
    """A request may have weekdays there."""
    return row["date"] if is_a_date(row.get("date") or "") else None


def whole_days_of(absence: Row) -> Row:
    """A roster counts whole shifts, so one that was worked in part stays."""
    first = date.fromisoformat(absence["from"]) + timedelta(bool(absence.get("worked_pct")))
    return {"worker": absence["worker"], "from": str(first), "to": absence["to"]}
