"""The tables that describe the plant's shifts and people."""

from collections.abc import Iterator
from dataclasses import replace

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from ergonomics.jsi import LIFT_RANGES
from planning.sheets.calendar_kinds import Clock, Date, DayOfPlan, Moment, clock_minutes
from planning.sheets.durations import Minutes
from planning.sheets.kinds import (
    MAX_KG,
    MIN_CAPACITY_KG,
    UNITS,
    Choice,
    Mass,
    Names,
    Percent,
    Text,
    YesNo,
)
from planning.sheets.table import CODE, Column, Matrix, Row, Table

REASON_LENGTH = 200
_DAY_MINUTES = 24 * 60

RANGE_LABELS = dict(
    zip(
        LIFT_RANGES,
        (
            _("Floor to knuckle"),
            _("Floor to shoulder"),
            _("Floor to reach"),
            _("Knuckle to shoulder"),
            _("Knuckle to reach"),
            _("Shoulder to reach"),
        ),
        strict=True,
    )
)
RANGE_SYNONYMS = {name: (name.replace("_", " to "),) for name in LIFT_RANGES}

CAPACITY_COLUMNS = tuple(
    Column(
        name,
        Mass(MIN_CAPACITY_KG, MAX_KG),
        label,
        _("Lifting capacity in kg."),
        synonyms=(*RANGE_SYNONYMS[name], f"capacity {name}", f"{name} capacity"),
        health=True,
    )
    for name, label in RANGE_LABELS.items()
)
UNIT = Column(
    "unit",
    Choice({"kg": _("kilograms"), "lb": _("pounds")}, UNITS),
    _("Unit"),
    _("The unit of this row's capacities. A header such as “floor_knuckle (lb)” also works."),
    synonyms=("units",),
)
REASON = Column(
    "reason", Text(REASON_LENGTH), _("Reason"), _("Supervisors do not see it."), health=True
)

NOW = Column(
    "now",
    Moment(),
    _("Now"),
    _("For the command line: a solve from a plan keeps what is past. The application sets it."),
)

_WORKER_SYNONYMS = (
    "worker id",
    "worker code",
    "employee",
    "employee id",
    "employee number",
    "badge",
)
WORKER = Column(
    "worker", CODE, _("Worker"), required=True, synonyms=_WORKER_SYNONYMS, refers_to="workers"
)
SHIFT = Column("shift", CODE, _("Shift"), required=True, refers_to="shifts")
DATE = Column("date", Date(), _("Date"), required=True, synonyms=("day",))
PINNED = Column("pinned", YesNo(), _("Pinned"), _("A new solve keeps it."), default=False)


def day_of_plan(most: int) -> Column:
    note = _("Day 1 is the start date.")
    return Column("day", DayOfPlan(most), _("Day"), note, required=True, synonyms=("date",))


def _has_a_length(row: Row) -> Iterator[tuple[str, str]]:
    start, end, minutes = (row.get(name) for name in ("start", "end", "minutes"))
    if (start is None) != (end is None) and not (start and minutes):
        yield "end" if start else "start", gettext("Give both the start and the end.")
    elif start is None and minutes is None and row.keys() & {"start", "end", "minutes"}:
        yield "start", gettext("Give the start and the end, or else the minutes.")
    elif (length := shift_minutes(row)) and length <= (row.get("break_minutes") or 0):
        yield "break_minutes", gettext("The break takes up the whole shift.")


def shift_minutes(row: Row) -> int | None:
    """From start to end where both are given."""
    if row.get("start") and row.get("end"):
        return (clock_minutes(row["end"]) - clock_minutes(row["start"]) - 1) % _DAY_MINUTES + 1
    return row.get("minutes")


SHIFTS = Table(
    "shifts",
    _("Shifts"),
    _("A shift may cross midnight, and belongs to the day on which it starts."),
    (
        Column("shift", CODE, _("Shift"), _("Its name, such as Day."), required=True),
        Column("start", Clock(), _("Start"), required=True, synonyms=("start time", "starts")),
        Column("end", Clock(), _("End"), required=True, synonyms=("end time", "ends")),
        Column(
            "break_minutes",
            Minutes(0, _DAY_MINUTES, whole=True),
            _("Unpaid break"),
            _("In minutes."),
            synonyms=("break",),
        ),
    ),
    key=("shift",),
    required=True,
    check=_has_a_length,
)


# With what only rosters read.
DETAILED_SHIFTS = replace(
    SHIFTS,
    columns=(
        SHIFTS.column("shift"),
        *(replace(SHIFTS.column(name), required=False) for name in ("start", "end")),
        Column(
            "minutes",
            Minutes(1, _DAY_MINUTES, whole=True),
            _("Minutes"),
            _("Its length, for a roster’s shift that has no clock times."),
            synonyms=("length",),
        ),
        SHIFTS.column("break_minutes"),
        Column(
            "not_followed_by",
            Names(),
            _("Not followed by"),
            _("The shifts that nobody may work on the day after this one."),
        ),
    ),
    required=False,
)

CAPACITY_GROUPS = Table(
    "capacity_groups",
    _("Capacity groups"),
    _("Capacities to assume for workers who have not been tested."),
    (Column("group", CODE, _("Group"), required=True), *CAPACITY_COLUMNS, UNIT),
    key=("group",),
    synonyms=("groups",),
)

WORKERS = Table(
    "workers",
    _("Workers"),
    _("The people to plan. What each can lift is only needed for the JSI."),
    (
        Column(
            "worker",
            CODE,
            _("Code"),
            _("A badge or staff number, unique in the plant."),
            required=True,
            synonyms=(*_WORKER_SYNONYMS, "id", "code"),
        ),
        Column("name", Text(), _("Name"), synonyms=("full name", "worker name", "employee name")),
        *CAPACITY_COLUMNS,
        UNIT,
        replace(
            SHIFT,
            label=_("Fixed shift"),
            help=_("Leave it empty to let the solver choose."),
            required=False,
            synonyms=("fixed shift",),
        ),
        Column(
            "group",
            CODE,
            _("Capacity group"),
            _("Supplies any capacity that has not been tested."),
            synonyms=("capacity group",),
            refers_to="capacity_groups",
            health=True,
        ),
        Column("active", YesNo(), _("Active"), _("Only active workers are planned."), default=True),
    ),
    key=("worker",),
    required=True,
    synonyms=("employees", "people", "staff"),
)

# For the planners that need no more of a worker than who they are.
NAMED_WORKERS = replace(
    WORKERS, columns=tuple(map(WORKERS.column, ("worker", "name", "active"))), required=False
)

CAPACITIES = Table(
    "capacities",
    _("Capacities"),
    _("Dated lifting tests. In each range the latest result counts."),
    (
        replace(WORKER, synonyms=(*_WORKER_SYNONYMS, "id", "code")),
        Column(
            "tested_on",
            Date(),
            _("Tested on"),
            _("Today, if a file leaves it out."),
            synonyms=("date", "test date", "tested"),
        ),
        *CAPACITY_COLUMNS,
        UNIT,
    ),
    key=("worker", "tested_on"),
    synonyms=("capacity", "lift capacities"),
)


def _ends_after_it_starts(row: Row) -> Iterator[tuple[str, str]]:
    if row.get("to") and row["to"] < row["from"]:
        yield "to", gettext("The last day is before the first.")


ABSENCES = Table(
    "absences",
    _("Absences"),
    _("Days on which someone is away."),
    (
        WORKER,
        Column("from", Date(), _("First day"), required=True, synonyms=("start", "first day")),
        Column("to", Date(), _("Last day"), required=True, synonyms=("end", "last day", "until")),
        Column(
            "worked_pct",
            Percent(0, 100),
            _("Worked first (%)"),
            _("For someone who went home early: the share of the first day’s shift that they did."),
        ),
        REASON,
    ),
    key=("worker", "from", "to"),
    synonyms=("leave",),
    check=_ends_after_it_starts,
    inverts=True,
    matrices=(Matrix("each_date", _("Date"), ("from", "to")),),
)

HOLIDAYS = Table(
    "holidays",
    _("Holidays"),
    _("In a roster they earn the holiday premium, and no lots are made on them."),
    (DATE, Column("name", Text(), _("Name"), synonyms=("holiday", "description"))),
    key=("date",),
    inverts=True,
)
