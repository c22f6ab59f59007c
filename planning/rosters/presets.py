"""Rule sets to start from. They are not legal advice, and an agreement may override them."""

from datetime import date

from planning.sheets.table import Row
from solver.findings import gettext_noop

CHECKED_ON = date(2026, 12, 1)  # against summaries; none of the official texts was seen

_BRAZIL: Row = {
    "rule_set": "Brazil",
    "min_rest_hours": 11.0,
    "max_consecutive_days": 6,
    "weekly_rest_hours": 35.0,
    "night_start": "22:00",
    "night_end": "05:00",
    "night_premium_pct": 20.0,
    "short_night_hour": True,
    "night_extends": True,
}
_AMENDED = gettext_noop(
    "CLT; Constitutional Amendment 141/2026 and Portaria MTE 2.041/2026, as reported"
)
_COLOMBIA: Row = {
    "rule_set": "Colombia",
    "rest_days_per_week": 1,
    "night_end": "06:00",
    "night_premium_pct": 35.0,
    "source": gettext_noop("Ley 2101/2021 and Ley 2466/2025"),
}


def _brazil(since: str | None, hours: float, rest_days: int, sundays: int, source: str) -> Row:
    weekly = {"max_weekly_hours": hours, "rest_days_per_week": rest_days}
    return _BRAZIL | weekly | {"from": since, "sunday_off_every": sundays, "source": source}


def _colombia(since: str, hours: float, night_start: str, premium: float) -> Row:
    premiums = {"sunday_premium_pct": premium, "holiday_premium_pct": premium}
    return (
        _COLOMBIA
        | premiums
        | {"from": since, "max_weekly_hours": hours, "night_start": night_start}
    )


PRESETS: tuple[Row, ...] = (
    _brazil(
        None,
        44.0,
        1,
        7,
        gettext_noop("CLT articles 66, 67 and 73; TST Súmulas 60 and 110, and OJ 410"),
    ),
    _brazil("2026-12-16", 42.0, 2, 4, _AMENDED),
    _brazil("2027-12-16", 40.0, 2, 4, _AMENDED),
    _colombia("2025-07-15", 44.0, "21:00", 80.0),
    _colombia("2025-12-25", 44.0, "19:00", 80.0),
    _colombia("2026-07-01", 44.0, "19:00", 90.0),
    _colombia("2026-07-15", 42.0, "19:00", 90.0),
    _colombia("2027-07-01", 42.0, "19:00", 100.0),
    {
        "rule_set": "EU",
        "from": "2004-08-02",
        "min_rest_hours": 11.0,
        "max_weekly_hours": 48.0,
        "weekly_rest_hours": 35.0,
        "source": gettext_noop("Directive 2003/88/EC"),
    },
)


def rows_named(name: str, own: list[Row]) -> list[Row]:
    """In order of date: the plant's own rule set of that name, or else the preset."""
    for rows in (own, PRESETS):
        if found := [row for row in rows if row["rule_set"].casefold() == name.casefold()]:
            return sorted(found, key=lambda row: row.get("from") or "")
    return []
