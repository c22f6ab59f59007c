"""The tables of a roster problem and of its plan."""

from collections.abc import Iterator
from dataclasses import replace

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from planning.plant import tables as plant
from planning.rosters import terms_columns as terms
from planning.rosters.crew_tables import CREWS
from planning.rosters.kinds import DateOrWeekdays, ShiftOrStart, TimeZone
from planning.sheets.calendar_kinds import Clock, Date, EndClock, WeekdaysText
from planning.sheets.durations import Hours, Minutes
from planning.sheets.kinds import Choice, Number, Percent, Text
from planning.sheets.table import CODE, Column, Matrix, Row, Table
from solver.rosters import validation
from solver.rosters.problem import Wish

SOURCE_LENGTH = 400
CANNOT = "cannot"  # a firm request: for the day off, or against the shift that it names
_WEIGHT = Number(0, 1e6)

SETTINGS = Table(
    "settings",
    _("Roster rules"),
    _("The period to plan, and the rules for everyone. A rule applies only where it is set."),
    (
        Column(
            "kind",
            Choice({"roster": _("Shift roster")}),
            _("Kind"),
            _("The planner."),
            default="roster",
        ),
        Column("name", Text(), _("Name"), _("A title for people to read.")),
        Column("start_date", Date(), _("First day"), required=True, synonyms=("start",)),
        Column("days", Number(1, validation.MAX_DAYS, whole=True), _("Days"), required=True),
        Column("time_zone", TimeZone(), _("Time zone"), _("Without one, the clock never changes.")),
        Column(
            "shift_hours",
            Hours(0.25, 24),
            _("Hours of a shift"),
            _("For free starts, which apply where there are no named shifts."),
        ),
        Column(
            "start_step_minutes",
            Minutes(5, 1440, whole=True),
            _("Minutes between starts"),
            _("For free starts, counted from midnight."),
            default=30,
        ),
        Column(
            "objective",
            Choice({"cost": _("Cover demand at least cost"), "penalty": _("Lower the penalty")}),
            _("Objective"),
            _("The penalty adds up the weights of requests, and of too few and too many people."),
            default="cost",
        ),
        Column(
            "rule_set",
            CODE,
            _("Rule set"),
            _("Supplies what is left empty here: Brazil, Colombia, EU, or one of your own."),
            synonyms=("preset",),
        ),
        Column(
            "relax_pct",
            Percent(0, 100),
            _("Cost may rise by (%)"),
            _("How much may be paid for even nights, weekends and overtime."),
            default=0.0,
            group=_("Even shares"),
        ),
        *terms.RULES,
        terms.HOURLY_RATE,
        *terms.PREMIUMS,
        plant.NOW,
    ),
    required=True,
    synonyms=("pay",),
    upright=True,
)

RULE_SETS = Table(
    "rule_sets",
    _("Rule sets"),
    _("Rules and premiums by date. Each row holds until the next of its name."),
    (
        Column("rule_set", CODE, _("Rule set"), required=True, synonyms=("name",)),
        Column("from", Date(), _("From"), _("Empty for always."), synonyms=("since",)),
        *terms.LEGAL_RULES,
        *(replace(column, help="") for column in terms.PREMIUMS[:2]),
        *terms.PREMIUMS[2:],
        Column("source", Text(SOURCE_LENGTH), _("Source")),
    ),
    key=("rule_set", "from"),
)

WORKERS = replace(
    plant.NAMED_WORKERS,
    help=_("The people to plan. Their own value of a rule replaces the plant’s."),
    columns=(*plant.NAMED_WORKERS.columns, *terms.OWN_TERMS),
    required=True,
    synonyms=(*plant.WORKERS.synonyms, "contracts"),
)


def _says_when(row: Row) -> Iterator[tuple[str, str]]:
    if row.get("date") and row.get("weekday"):
        yield "weekday", gettext("Give a date or a weekday, not both.")
    if row.get("shift") and (row.get("from") or row.get("to")):
        yield "shift", gettext("Give a shift or the times, not both.")
    elif not row.get("shift") and not (row.get("from") and row.get("to")):
        yield "to" if row.get("from") else "from", gettext("Give both times, or else a shift.")


DEMAND = Table(
    "demand",
    _("Demand"),
    _("A weekly pattern, which a date’s own rows replace. Rows that overlap add up."),
    (
        replace(plant.DATE, required=False, synonyms=()),
        Column(
            "weekday",
            WeekdaysText(),
            _("Weekdays"),
            _("Such as Mon-Fri. With no date either, the row is for every day."),
            synonyms=("weekdays",),
        ),
        Column("from", Clock(), _("From"), synonyms=("start",)),
        Column("to", EndClock(), _("To"), _("It may be on the next day."), synonyms=("end",)),
        replace(plant.SHIFT, required=False, help=_("In place of the times.")),
        Column(
            "workers",
            Number(0, validation.MAX_WORKERS, whole=True),
            _("People"),
            required=True,
            synonyms=("people", "needed", "demand", "headcount"),
        ),
        Column("skill", CODE, _("Skill"), _("These people count towards the general demand.")),
        Column(
            "under_weight",
            _WEIGHT,
            _("Penalty for one too few"),
            _("For a shift, or else for an hour. 100 if empty."),
        ),
        Column("over_weight", _WEIGHT, _("Penalty for one too many"), _("1 if empty.")),
    ),
    required=True,
    check=_says_when,
    matrices=(
        Matrix("each_shift", _("Shift"), ("shift",), "workers"),
        Matrix("each_date", _("Date"), ("date",), "workers"),
        Matrix("each_weekday", _("Weekday"), ("weekday",), "workers"),
    ),
)


def _names_days(row: Row) -> Iterator[tuple[str, str]]:
    if row.get("date") and row.get("weekday"):
        yield "weekday", gettext("Give a date or a weekday, not both.")
    elif not (row.get("date") or row.get("weekday")):
        yield "date", gettext("Give a date, or else weekdays.")


REQUESTS = Table(
    "requests",
    _("Requests"),
    _("Wishes, which are met where cover allows. “Cannot” is always kept."),
    (
        plant.WORKER,
        replace(plant.DATE, kind=DateOrWeekdays(), required=False),
        Column(
            "weekday",
            WeekdaysText(),
            _("Weekdays"),
            _("In place of a date, for every week. Such as Sat Sun."),
            synonyms=("weekdays",),
        ),
        Column(
            "request",
            Choice(
                {
                    Wish.DAY_OFF.value: _("Day off"),
                    Wish.SHIFT_ON.value: _("Wants this shift"),
                    Wish.SHIFT_OFF.value: _("Not this shift"),
                    CANNOT: _("Cannot work"),
                },
                {"off": Wish.DAY_OFF.value, "on": Wish.SHIFT_ON.value, "unavailable": CANNOT},
            ),
            _("Request"),
            required=True,
        ),
        Column("shift", ShiftOrStart(), _("Shift or start"), _("Empty for any.")),
        Column("weight", _WEIGHT, _("Weight"), default=1.0),
    ),
    check=_names_days,
)

_WORKED = Column("shift", ShiftOrStart(), _("Shift or start"), required=True, synonyms=("start",))

HISTORY = Table(
    "history",
    _("Earlier shifts"),
    _("Shifts worked before the first day. A published roster supplies its own days."),
    (plant.WORKER, plant.DATE, _WORKED),
    key=("worker", "date"),
    only_by_name=True,
    matrices=(Matrix("each_date", _("Date"), ("date",), "shift"),),
)

PLAN = Table(
    "plan",
    _("Plan"),
    _("Who works when. A day off has no row, unless it is pinned."),
    (
        plant.WORKER,
        plant.day_of_plan(validation.MAX_DAYS),
        replace(_WORKED, help=_("Or “off”."), required=False),
        plant.PINNED,
    ),
    synonyms=("roster",),
    expects=("shift",),
)

# In this order, each table refers only to those before it.
TABLES = (
    SETTINGS,
    RULE_SETS,
    plant.HOLIDAYS,
    plant.DETAILED_SHIFTS,
    CREWS,
    WORKERS,
    DEMAND,
    REQUESTS,
    plant.ABSENCES,
    HISTORY,
)
