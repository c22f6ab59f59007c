"""The tables of a set of lots, of the calendar, and of their plan."""

from collections.abc import Iterator
from dataclasses import replace

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from planning.lots import team_tables as teams
from planning.lots.hours import WORKING_HOURS
from planning.lots.kinds import RepeatRule, Weight
from planning.plant import tables as plant
from planning.sheets.calendar_kinds import Clock, Date, Moment, Weekdays
from planning.sheets.durations import Hours, Minutes
from planning.sheets.kinds import Choice, Number, OrCannot, Quantity, Text, YesNo
from planning.sheets.shapes import with_pairs
from planning.sheets.table import CODE, Column, Row, Table
from solver.lots.calendar import WEEKDAYS
from solver.lots.validation import MAX_LOTS, MAX_WEEKS

DUE_COLUMNS = ("due_date", "due_week", "due_minutes")
RELEASE_COLUMNS = ("release_date", "release_minutes")
_RELEASE = _("Earliest start")
STATES = {"planned": _("Planned"), "started": _("Started"), "finished": _("Finished")}
_MOST_UNITS = 10_000_000
_MOST_MINUTES = 100_000_000
_LOT_SYNONYMS = ("lot id", "lot number", "order", "order number", "batch", "job")
LOT = Column("lot", CODE, _("Lot"), required=True, synonyms=_LOT_SYNONYMS, refers_to="lots")


def _hours_fit_the_days(row: Row) -> Iterator[tuple[str, str]]:
    if (row.get("hours_per_week") or 0) > 24 * len(row["working_days"]):
        yield "hours_per_week", gettext("That is more than 24 hours for each working day.")


SETTINGS = Table(
    "settings",
    _("Lot rules"),
    _("The working week, and how much variety and balance count."),
    (
        Column(
            "kind",
            Choice({"lots": _("Lot scheduling")}),
            _("Kind"),
            _("The planner."),
            default="lots",
        ),
        Column("name", Text(), _("Name"), _("A title for people to read.")),
        Column(
            "start_date",
            Date(),
            _("First day"),
            _("Due weeks and due minutes count from the start of this day's work."),
            required=True,
            synonyms=("start",),
        ),
        Column(
            "hours_per_week",
            Hours(1, 168),
            _("Hours a week"),
            _("They are spread evenly over the working days. Not needed with working hours."),
        ),
        Column("working_days", Weekdays(), _("Working days"), default=list(WEEKDAYS)),
        Column("day_start", Clock(), _("Work starts at"), default="08:00"),
        Column(
            "closed_on_holidays",
            YesNo(),
            _("Closed on holidays"),
            _("No lots are made on the area’s holidays."),
            default=True,
        ),
        Column(
            "now",
            Moment(),
            _("Plan from"),
            _("When the lots' progress was recorded. Empty for the first day."),
        ),
        Column(
            "repeats",
            RepeatRule(),
            _("Repeats"),
            _(
                "avoid ranks them above lateness, and allow ignores them. A number prices one. "
                "Empty means avoid, or allow where there are changeovers."
            ),
        ),
        Column(
            "balance_families",
            YesNo(),
            _("Balance the teams"),
            _(
                "Each team gets an even share of the lots, and of each family. "
                "Empty means yes, or no where there are changeovers."
            ),
        ),
        Column(
            "max_family_hours",
            Hours(0.1, 10_000),
            _("Most hours of one family"),
            _("At a stretch, on one team. It ranks above lateness. A single lot may take longer."),
            group=_("Variety"),
        ),
        Column(
            "family_count",
            Number(1, 20, whole=True),
            _("Families to form"),
            _("How many families the products' ratings are clustered into."),
            default=3,
            synonyms=("families", "number of families"),
        ),
    ),
    required=True,
    upright=True,
    check=_hours_fit_the_days,
)


def _due_and_progress_make_sense(row: Row) -> Iterator[tuple[str, str]]:
    """A sheet may leave columns out, and so leave what is stored in them."""
    given = [name for name in DUE_COLUMNS if row.get(name) is not None]
    if len(given) > 1:
        yield given[1], gettext("Give only one of the due date, the due week and the due minute.")
    if not given and row.keys() >= {*DUE_COLUMNS} and row.get("state") != "finished":
        yield DUE_COLUMNS[0], gettext("Give a due date, a due week or a due minute.")
    if all(row.get(name) is not None for name in RELEASE_COLUMNS):
        yield (
            RELEASE_COLUMNS[1],
            gettext("Give only one of the release date and the release minute."),
        )
    if row.get("release_time") and not row.get("release_date", True):
        yield "release_time", gettext("A release time needs a release date.")
    if row.get("state") == "started" and not row.get("team", True):
        yield "team", gettext("Say which team has started this lot.")
    if row.get("units") and (row.get("units_done") or 0) > row["units"]:
        yield "units_done", gettext("This is more than the lot's units.")


LOTS = Table(
    "lots",
    _("Lots"),
    _(
        "The orders to make, when each is due, and how far it has come. "
        "To make one, a team needs a rate, a learning curve, observations or a lot time."
    ),
    (
        replace(LOT, label=_("Code"), refers_to="", synonyms=(*_LOT_SYNONYMS, "id", "code")),
        replace(teams.FAMILY, help=_("Empty to go by the product."), required=False),
        replace(teams.PRODUCT, required=False),
        Column(
            "units",
            Quantity(0.001, _MOST_UNITS),
            _("Units"),
            synonyms=("quantity", "qty", "pairs"),
            matters=True,
        ),
        Column(
            "due_date",
            Date(),
            _("Due date"),
            _(
                "Due at the end of that day's work, unless it has a time. "
                "Give this, a due week or a due minute."
            ),
            synonyms=("due", "deadline", "delivery date"),
            time_in="due_time",
        ),
        Column("due_time", Clock(), _("Due time"), _("On the due date.")),
        Column(
            "due_week",
            Number(0, MAX_WEEKS),
            _("Due week"),
            _("Due after this many weeks of working hours."),
            synonyms=("week",),
        ),
        Column(
            "due_minutes",
            Minutes(-_MOST_MINUTES, _MOST_MINUTES),
            _("Due minute"),
            _("In working minutes."),
        ),
        Column(
            "release_date",
            Date(),
            _("Release date"),
            _("It does not start before that day’s work does, or before the date’s own time."),
            synonyms=("release", "earliest start", "not before"),
            time_in="release_time",
            group=_RELEASE,
        ),
        Column(
            "release_time", Clock(), _("Release time"), _("On the release date."), group=_RELEASE
        ),
        Column(
            "release_minutes",
            Minutes(0, _MOST_MINUTES),
            _("Release minute"),
            _("In working minutes."),
            group=_RELEASE,
        ),
        Column(
            "weight",
            Weight(0, 1_000_000),
            _("Weight"),
            _("How much each minute of its lateness counts."),
            default=1.0,
            matters=True,
        ),
        Column(
            "state",
            Choice(STATES, {"done": "finished", "inprogress": "started", "open": "planned"}),
            _("State"),
            default="planned",
            synonyms=("status",),
        ),
        replace(teams.TEAM, help=_("That has started or finished it."), required=False),
        Column("units_done", Quantity(0, _MOST_UNITS), _("Units done"), _("Of a started lot.")),
        Column(
            "finished_at", Moment(), _("Finished at"), _("It tells which lot a team made last.")
        ),
    ),
    key=("lot",),
    required=True,
    synonyms=("orders", "jobs", "batches"),
    check=_due_and_progress_make_sense,
)

_LOT_TIMES = Table(
    "lot_times",
    _("Lot times"),
    _("Each team's minutes for a lot, where they are known. They take the place of its curve."),
    (LOT,),
    key=("lot",),
    spread=Column(
        "minutes",
        OrCannot(Minutes(0, _MOST_MINUTES)),
        _("Minutes"),
        _("- if the team cannot make it. Empty to go by its curve, if it has one."),
        refers_to="teams",
        adds_codes=True,
    ),
)
LOT_TIMES = with_pairs(_LOT_TIMES, "lot_time_pairs", _("Lot times, a row for each"), teams.TEAM)

CLOSURES = Table(
    "closures",
    _("Closures"),
    _("Days besides the holidays on which no lots are made, by one team or by all."),
    (
        plant.DATE,
        replace(teams.TEAM, help=_("Empty if all are off."), required=False, adds_codes=False),
        Column("name", Text(), _("Name"), synonyms=("holiday", "description")),
    ),
    key=("date", "team"),
    synonyms=("holidays", "days off"),
    inverts=True,
)

PLAN = Table(
    "plan",
    _("Plan"),
    _("Each team's lots, in order."),
    (
        replace(teams.TEAM, adds_codes=False),
        Column(
            "position",
            Number(1, 100 * MAX_LOTS, whole=True),
            _("Position"),
            _("Counted from 1 in the team's queue."),
            required=True,
            synonyms=("sequence",),
        ),
        LOT,
        Column(
            "pinned",
            YesNo(),
            _("Pinned"),
            _("A new solve keeps its team and position."),
            default=False,
        ),
    ),
)

# In this order, each table refers only to those before it.
TABLES = (
    SETTINGS,
    teams.TEAMS,
    teams.FAMILIES,
    teams.PRODUCTS,
    teams.RATES,
    teams.CURVES,
    teams.OBSERVATIONS,
    teams.CHANGEOVERS,
    LOTS,
    LOT_TIMES,
    WORKING_HOURS,
    plant.HOLIDAYS,
    CLOSURES,
    replace(plant.NAMED_WORKERS, help=_("The plant's workers, who can be members of a team.")),
    teams.TEAM_MEMBERS,
    replace(plant.ABSENCES, help=_("A team stops on a day when all its members are away.")),
)
