"""Rule sets to start from. They are not legal advice, and an agreement may override them."""

from datetime import date

from planning.sheets.table import Row
from solver.findings import gettext_noop

CHECKED_ON = date(2026, 12, 1)  # against summaries and quotations, and no official text

_ALL_OF_BRAZIL: Row = {
    "min_break_minutes": 60,
    "break_after_hours": 6.0,
    "night_start": "22:00",
    "night_end": "05:00",
    "night_premium_pct": 20.0,
    "short_night_hour": True,
}
_BRAZIL: Row = _ALL_OF_BRAZIL | {
    "rule_set": "Brazil",
    "min_rest_hours": 11.0,
    "max_consecutive_days": 6,
    "weekly_rest_hours": 35.0,
    "max_daily_hours": 10.0,
    "night_extends": True,
}
# The 11 hours between shifts come on top of a rest day's 24. With two rest days, that is read as
# holding for each, so the 24 hours after a night shift are none.
_EACH_REST_DAY: Row = {"day_off_rest_hours": 35.0}
_AMENDED = gettext_noop(
    "CLT; Constitutional Amendment 141/2026 and Portaria MTE 2.041/2026, as reported"
)
_COLOMBIA: Row = {
    "rule_set": "Colombia",
    "rest_days_per_week": 1,
    "max_daily_hours": 10.0,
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
        gettext_noop("CLT articles 59, 66, 67, 71 and 73; TST Súmulas 60 and 110, and OJ 410"),
    ),
    _brazil("2026-12-16", 42.0, 2, 4, _AMENDED) | _EACH_REST_DAY,
    _brazil("2027-12-16", 40.0, 2, 4, _AMENDED) | _EACH_REST_DAY,
    _ALL_OF_BRAZIL
    | {
        "rule_set": "Brazil 12x36",
        "from": "2017-11-11",
        "min_rest_hours": 36.0,
        "max_daily_hours": 12.0,
        "night_extends": False,
        "source": gettext_noop("CLT articles 59-A, 71 and 73"),
    },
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
        "max_daily_hours": 13.0,
        "averaging_weeks": 17,
        "min_break_minutes": 10,
        "break_after_hours": 6.0,
        "source": gettext_noop("Directive 2003/88/EC, articles 3 to 6 and 16"),
    },
)

NOT_CHECKED = {
    "Brazil": (
        gettext_noop(
            "The 6-hour day for continuous rotating shifts without a collective agreement."
        ),
        gettext_noop("Overtime by the day, and hours banks. It is counted over the whole period."),
        gettext_noop("The overtime premium, which is at least a half. Set yours under Pay."),
        gettext_noop("The 15-minute break in a shift of 4 to 6 hours, and the longest break."),
        gettext_noop("More Sundays off for women and in commerce. Set them for each worker."),
        gettext_noop("Whether two rest days that adjoin take 59 hours. No source says so."),
    ),
    "Brazil 12x36": (
        gettext_noop("The written agreement that it takes, and paying for a break in its place."),
        gettext_noop("Hours above the weekly limit, which must be offset or paid each month."),
    ),
    "Colombia": (
        gettext_noop("Overtime: its premiums, and its limit of 12 hours a week."),
        gettext_noop("The break within a shift, for which no length was found."),
        gettext_noop("Agreed continuous shifts of 6 hours a day and 36 a week."),
    ),
    "EU": (
        gettext_noop("National law. It sets the break, for which 10 minutes only stand in here."),
        gettext_noop(
            "Article 8: 8 hours a day for night workers, as a mean, or on every night of heavy or "
            "hazardous work. For that, set the most hours a day."
        ),
        gettext_noop("That leave is left out of the mean. Here it counts as no hours."),
        gettext_noop("Weekly rest over 14 days, opt-outs and other derogations."),
    ),
}


def rows_named(name: str, own: list[Row]) -> list[Row]:
    """In order of date: the plant's own rule set of that name, or else the preset."""
    for rows in (own, PRESETS):
        if found := [row for row in rows if row["rule_set"].casefold() == name.casefold()]:
            return sorted(found, key=lambda row: row.get("from") or "")
    return []
