"""Days, lengths of time and rules, as parts of sentences that can be translated."""

from datetime import date

from solver.findings import Finding, gettext_noop, joined

_WEEKDAYS = (
    *(gettext_noop("Monday"), gettext_noop("Tuesday"), gettext_noop("Wednesday")),
    *(gettext_noop("Thursday"), gettext_noop("Friday"), gettext_noop("Saturday")),
    gettext_noop("Sunday"),
)
_MONTHS = (
    *(gettext_noop("January"), gettext_noop("February"), gettext_noop("March")),
    *(gettext_noop("April"), gettext_noop("May"), gettext_noop("June")),
    *(gettext_noop("July"), gettext_noop("August"), gettext_noop("September")),
    *(gettext_noop("October"), gettext_noop("November"), gettext_noop("December")),
)
_RULES = {
    "pin": gettext_noop("the pins"),
    "leave": gettext_noop("leave"),
    "start_window": gettext_noop("the earliest and latest start"),
    "not_followed_by": gettext_noop("the shifts that may not follow each other"),
    "min_rest_hours": gettext_noop("the rest between shifts"),
    "max_consecutive_days": gettext_noop("the most days in a row"),
    "min_consecutive_days": gettext_noop("the fewest days in a row"),
    "min_consecutive_days_off": gettext_noop("the fewest days off in a row"),
    "max_consecutive_nights": gettext_noop("the most nights in a row"),
    "min_shifts": gettext_noop("the fewest shifts"),
    "max_shifts": gettext_noop("the most shifts"),
    "min_hours": gettext_noop("the fewest hours"),
    "max_hours": gettext_noop("the most hours"),
    "max_by_shift": gettext_noop("the most shifts of one kind"),
    "max_weekly_hours": gettext_noop("the most hours in a week"),
    "weekly_rest_hours": gettext_noop("the weekly rest"),
    "rest_days_per_week": gettext_noop("the rest days in a week"),
    "max_weekends": gettext_noop("the most weekends"),
    "sunday_off_every": gettext_noop("the Sunday off"),
    "max_daily_hours": gettext_noop("the most hours in a day"),
    "rest_after_nights_hours": gettext_noop("the rest after nights"),
    "day_off_rest_hours": gettext_noop("the rest over a day off"),
    "min_break_minutes": gettext_noop("the least break"),
    "firm_request": gettext_noop("the firm requests"),
}


def day_name(day: date) -> Finding:
    values = {
        "weekday": Finding("weekday", _WEEKDAYS[day.weekday()]),
        "day": day.day,
        "month": Finding("month", _MONTHS[day.month - 1]),
    }
    return Finding("day", gettext_noop("%(weekday)s %(day)s %(month)s"), values)


def duration(hours: float) -> str:
    """A length of time, such as “11 h” or “4 h 30”."""
    whole, minutes = divmod(round(hours * 60), 60)
    return f"{whole} h {minutes:02}" if minutes else f"{whole} h"


def rule_names(*rules: str) -> Finding:
    """A list of rules, each in words and as it is spelt in the settings."""
    return joined([_rule_name(rule) for rule in rules])


def _rule_name(rule: str) -> Finding:
    words = Finding(rule, _RULES[rule])
    is_a_setting = "_" in rule and rule not in ("start_window", "firm_request")
    return Finding(rule, f"%(words)s ({rule})", {"words": words}) if is_a_setting else words
