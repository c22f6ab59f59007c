"""The columns for pay and working-time rules, which settings, rule sets and workers share."""

from django.utils.translation import gettext_lazy as _

from planning.rosters.kinds import ShiftLimits
from planning.sheets.calendar_kinds import Clock
from planning.sheets.durations import Hours, Minutes
from planning.sheets.kinds import Names, Number, Percent, YesNo
from planning.sheets.table import CODE, Column
from solver.rosters.validation import MAX_AVERAGING_WEEKS, MAX_DAYS, MAX_WEEKS_BETWEEN_SUNDAYS

_DAYS = Number(0, MAX_DAYS, whole=True)
_HOURS = Hours(0, 24 * MAX_DAYS)
_WEEKLY_HOURS = Hours(0, 24 * 7)
_PREMIUM = Percent(0, 1000)
_LONG_SHIFTS = _("Long shifts, rests and averaging")

# Those that a rule set holds: they come from the law, and not from a contract.
LEGAL_RULES = (
    Column(
        "min_rest_hours",
        _WEEKLY_HOURS,
        _("Rest between shifts"),
        _("In hours that really pass, also across a clock change."),
    ),
    Column("max_consecutive_days", _DAYS, _("Most days in a row")),
    Column(
        "max_consecutive_nights",
        _DAYS,
        _("Most nights in a row"),
        _("A night shift has at least three hours at night."),
    ),
    Column("max_weekly_hours", _WEEKLY_HOURS, _("Most hours a week"), _("From Monday to Sunday.")),
    Column(
        "weekly_rest_hours",
        _WEEKLY_HOURS,
        _("Weekly rest"),
        _("Unbroken hours, once in each week. They may reach into the next."),
    ),
    Column("rest_days_per_week", Number(0, 7, whole=True), _("Rest days a week")),
    Column(
        "sunday_off_every",
        Number(1, MAX_WEEKS_BETWEEN_SUNDAYS, whole=True),
        _("A Sunday off every"),
        _("In weeks."),
    ),
    Column(
        "max_daily_hours",
        Hours(0, 28),
        _("Most hours a day"),
        _("Of one shift, without its unpaid break."),
        group=_LONG_SHIFTS,
    ),
    Column(
        "averaging_weeks",
        Number(1, MAX_AVERAGING_WEEKS, whole=True),
        _("Weeks to average over"),
        _("The most hours a week are then a mean over any run of that many weeks."),
        group=_LONG_SHIFTS,
    ),
    Column(
        "rest_after_nights_hours",
        _WEEKLY_HOURS,
        _("Rest after nights"),
        _("In hours, after the last night of a run."),
        group=_LONG_SHIFTS,
    ),
    Column(
        "day_off_rest_hours",
        _WEEKLY_HOURS,
        _("Rest over a day off"),
        _("In hours, between two shifts that have a day off between them."),
        group=_LONG_SHIFTS,
    ),
    Column(
        "min_break_minutes",
        Minutes(0, 480, whole=True),
        _("Least break"),
        _("In minutes, for a long shift."),
        group=_LONG_SHIFTS,
    ),
    Column(
        "break_after_hours",
        Hours(0, 24),
        _("A long shift is more than"),
        _("In hours of work. 6 if empty."),
        group=_LONG_SHIFTS,
    ),
)

RULES = (
    *LEGAL_RULES,
    Column("min_consecutive_days", _DAYS, _("Fewest days in a row")),
    Column("min_consecutive_days_off", _DAYS, _("Fewest days off in a row")),
    Column("min_shifts", _DAYS, _("Fewest shifts"), _("In the period.")),
    Column("max_shifts", _DAYS, _("Most shifts"), _("In the period.")),
    Column("min_hours", _HOURS, _("Fewest hours"), _("In the period.")),
    Column("max_hours", _HOURS, _("Most hours"), _("In the period.")),
    Column("max_by_shift", ShiftLimits(), _("Most of one shift"), _("Such as Night=6; Late=10.")),
    Column(
        "max_weekends",
        _DAYS,
        _("Most weekends"),
        _("In the period. One counts if a shift starts on either of its days."),
    ),
)

HOURLY_RATE = Column(
    "hourly_rate",
    Number(0, 1e7),
    _("Hourly rate"),
    _("Without one, an hour costs 1."),
    synonyms=("rate", "pay rate"),
)

PREMIUMS = (
    Column(
        "night_start", Clock(), _("Night starts"), _("22:00, unless a rule set says otherwise.")
    ),
    Column("night_end", Clock(), _("Night ends"), _("05:00, unless a rule set says otherwise.")),
    Column("night_premium_pct", _PREMIUM, _("Night premium (%)")),
    Column(
        "sunday_premium_pct", _PREMIUM, _("Sunday premium (%)"), _("For the hours on a Sunday.")
    ),
    Column(
        "holiday_premium_pct",
        _PREMIUM,
        _("Holiday premium (%)"),
        _("For the hours on a holiday. On a Sunday, the higher premium is paid."),
    ),
    Column(
        "short_night_hour",
        YesNo(),
        _("Short night hour"),
        _("Time at night counts 8/7, for pay and for the limits on hours."),
    ),
    Column(
        "night_extends",
        YesNo(),
        _("Night pay extends"),
        _("A shift that has half of the night or more keeps night pay until it ends."),
    ),
    Column(
        "overtime_premium_pct",
        _PREMIUM,
        _("Overtime premium (%)"),
        _("For the hours beyond a worker’s contract hours."),
        group=_("Overtime"),
    ),
)

OWN_TERMS = (
    Column(
        "skills",
        Names(),
        _("Skills"),
        _("Such as “forklift; first aid”."),
        synonyms=("skill", "qualifications"),
    ),
    Column("hourly_rate", HOURLY_RATE.kind, _("Own rate"), synonyms=("rate", "own rate")),
    Column("crew", CODE, _("Crew"), refers_to="crews", adds_codes=True),
    Column(
        "contract_hours",
        _WEEKLY_HOURS,
        _("Contract hours"),
        _("For a week. They are paid whether worked or not, and more are overtime."),
        synonyms=("contracted hours",),
    ),
    Column("earliest_start", Clock(), _("Earliest start")),
    Column("latest_start", Clock(), _("Latest start")),
    *RULES,
)
