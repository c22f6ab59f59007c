"""The tables of a line and of its plan."""

from collections.abc import Iterator
from dataclasses import replace

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from planning.lines import precedence
from planning.lines.kinds import StationCount, TaskCodes
from planning.lines.mix_tables import MAX_UNITS, VARIANTS
from planning.plant import arm_work
from planning.plant import tables as plant
from planning.sheets.durations import Minutes, Seconds
from planning.sheets.kinds import (
    CODE_LENGTH,
    Choice,
    Codes,
    Names,
    Number,
    OrCannot,
    Percent,
    Quantity,
    Text,
    YesNo,
)
from planning.sheets.shapes import with_pairs
from planning.sheets.table import CODE, Column, Row, Table
from solver.lines.validation import MAX_SECONDS, MAX_TASKS

RISK_OBJECTIVES = {
    "smooth": _("Bring every station near green"),
    "mean": _("Lower the mean index"),
    "max": _("Lower the highest index"),
    "red": _("Fewest red stations, then yellow"),
    "none": _("Leave risk aside"),
}
_TASK_SYNONYMS = ("task id", "task code", "task number", "operation")
TASK = Column("task", CODE, _("Task"), required=True, synonyms=_TASK_SYNONYMS, refers_to="tasks")
_TASK_LIST = TaskCodes()
_ZONING = _("Equipment and labels")
_TAKT = _("Takt from demand")


def _one_way_to_the_base_frequency(row: Row) -> Iterator[tuple[str, str]]:
    shift = row.get("hours_without_recovery"), row.get("repetitive_minutes")
    if row.get("base_frequency") and shift != (None, None):
        message = gettext(
            "Give either the base frequency, or the hours and minutes from which it is worked out."
        )
        yield "base_frequency", message


SETTINGS = Table(
    "settings",
    _("Line rules"),
    _("What is given, what to aim for, and the limits to keep."),
    (
        Column(
            "kind",
            Choice({"line": _("Line balancing")}),
            _("Kind"),
            _("The planner."),
            default="line",
        ),
        Column(
            "name", Text(), _("Name"), _("An upload of tasks under another name replaces the line.")
        ),
        Column(
            "cycle_time",
            Seconds(0.001, MAX_SECONDS),
            _("Cycle time (s)"),
            _("Leave it empty to find the shortest."),
            synonyms=("cycle", "takt", "takt time", "cycle time (s)"),
        ),
        Column(
            "stations",
            StationCount(),
            _("Stations"),
            _("The most that there may be. A range such as 4-8 finds the least stations × cycle."),
            synonyms=("number of stations",),
        ),
        Column(
            "risk_objective",
            Choice(RISK_OBJECTIVES),
            _("Risk objective"),
            _("What to aim for once the line is as fast or as short as it can be."),
            default="smooth",
        ),
        Column(
            "relax_pct",
            Percent(0, 1000),
            _("Cycle may grow by (%)"),
            _("How much speed may be given up for less risk, where no cycle time is given."),
            default=0.0,
        ),
        Column(
            "max_ocra",
            Number(0.01, 1000),
            _("Highest OCRA allowed"),
            _("A hard limit on every station. It may cost stations or speed."),
        ),
        Column(
            "base_frequency",
            Number(0.1, 200),
            _("Base frequency"),
            _("Actions a minute that the shift allows: 18, unless worked out from the next two."),
        ),
        Column(
            "hours_without_recovery",
            Number(0, 7, whole=True),
            _("Hours without recovery"),
            _("Hours of the shift that hold no break of 8 to 10 minutes. Usually 4."),
        ),
        Column(
            "repetitive_minutes",
            Minutes(1, 1440),
            _("Repetitive minutes"),
            _("Minutes of repetitive work in a shift. Usually 480."),
        ),
        Column(
            "units_per_shift",
            Quantity(0.001, MAX_UNITS),
            _("Units a shift"),
            _("Empty for the sum of the variants’ volumes."),
            synonyms=("units a shift", "demand"),
            group=_TAKT,
        ),
        Column(
            "available_minutes",
            Minutes(1, 1440 * 7),
            _("Available minutes"),
            _("Of a shift. Over the units they give the cycle time, where that is empty."),
            synonyms=("minutes per shift", "available time"),
            group=_TAKT,
        ),
        Column(
            "variant_overrun_pct",
            Percent(0, 1000),
            _("A variant may pass the cycle by (%)"),
            _("A hard limit at every station. Without it, only the mean must keep the cycle."),
            group=_("Variants"),
        ),
    ),
    upright=True,
    check=_one_way_to_the_base_frequency,
)

PRECEDENCE = Table(
    "precedence",
    _("Precedence"),
    _("Pairs of tasks, of which the first must be done before the second."),
    (
        Column("from", _TASK_LIST, _("From, done first"), synonyms=("predecessor", "predecessors")),
        replace(TASK, required=False),
        Column("to", _TASK_LIST, _("To, done later"), synonyms=("successor", "successors")),
    ),
    synonyms=("precedence relations", "dependencies"),
    inverts=True,
    fold=precedence.with_links,
)
_SUCCESSORS = Column(
    "successors", Codes(), _("Comes before"), synonyms=("successor",), matters=True
)

LINE_STATIONS = Table(
    "line_stations",
    _("Fixed stations"),
    _("The stations that exist. Each keeps its name and its equipment, and may stay empty."),
    (
        Column(
            "station",
            Number(1, MAX_TASKS, whole=True),
            _("Station"),
            _("Its number, rising along the line."),
            required=True,
            synonyms=("number", "station number"),
        ),
        Column("name", Text(CODE_LENGTH), _("Name"), synonyms=("station name",)),
        Column("equipment", Names(), _("Equipment"), _("What it has, such as Press; Tester.")),
    ),
    key=("station",),
    only_by_name=True,
)

VARIANT_TIMES = Table(
    "variant_times",
    _("Times by variant"),
    _("They replace a task’s time. In a file they may stand among the tasks, as time_<variant>."),
    (TASK,),
    key=("task",),
    only_by_name=True,
    spread=Column(
        "seconds",
        Seconds(0, MAX_SECONDS),
        _("Seconds"),
        _("Empty if the variant skips the task."),
        refers_to="variants",
        adds_codes=True,
        matters=True,
    ),
    prefix="time",
)

_TASKS = Table(
    "tasks",
    _("Tasks"),
    _("The work on each product, what must come first, and what it asks of the arms."),
    (
        replace(TASK, label=_("Code"), refers_to="", synonyms=(*_TASK_SYNONYMS, "id", "code")),
        Column("name", Text(), _("Name"), synonyms=("task name", "description")),
        Column(
            "time",
            Seconds(0, MAX_SECONDS),
            _("Time (s)"),
            _("The standard time. It may be empty if every variant or every worker has their own."),
            synonyms=(
                "time (s)",
                "time (sec)",
                "seconds",
                "duration",
                "standard time",
                "task time",
            ),
            matters=True,
        ),
        Column(
            "predecessors",
            Codes(),
            _("Comes after"),
            _("The codes of the tasks that must be done first."),
            synonyms=("predecessor", "immediate predecessors", "comes after", "after"),
            matters=True,
        ),
        *arm_work.COLUMNS,
        Column(
            "needs", Names(), _("Needs"), _("Equipment that its station must have."), group=_ZONING
        ),
        Column(
            "together",
            Names(),
            _("Together"),
            _("Tasks with the same label here share a station."),
            group=_ZONING,
        ),
        Column(
            "apart",
            Names(),
            _("Apart"),
            _("Tasks with the same label here never share a station."),
            group=_ZONING,
        ),
        Column(
            "station",
            CODE,
            _("Present station"),
            _("Its number or name. An upload with these gives a draft of today’s line."),
            synonyms=("current station", "present station"),
            group=_ZONING,
        ),
    ),
    key=("task",),
    required=True,
    spread=arm_work.SUFFIXED,
    spread_stems=arm_work.STEMS,
    companion=VARIANT_TIMES,
)
_WITH_SUCCESSORS = replace(
    _TASKS, columns=(*_TASKS.columns, _SUCCESSORS), fold=precedence.with_successors
)
TASKS = replace(_TASKS, shapes=(_WITH_SUCCESSORS, PRECEDENCE))

WORKERS = replace(
    plant.NAMED_WORKERS, help=_("The plant's workers. Those who have task times work the line.")
)

_TASK_TIMES = Table(
    "task_times",
    _("Task times"),
    _("Each worker's own times, where workers differ. Whoever has one works the line."),
    (TASK,),
    key=("task",),
    synonyms=("times", "worker times"),
    spread=Column(
        "seconds",
        OrCannot(Seconds(0, MAX_SECONDS)),
        _("Seconds"),
        _("- if they cannot do it. Empty for the standard time."),
        refers_to="workers",
        health=True,
        adds_codes=True,
    ),
)
TASK_TIMES = with_pairs(
    _TASK_TIMES, "task_time_pairs", _("Task times, a row for each"), plant.WORKER
)

PLAN = Table(
    "plan",
    _("Plan"),
    _("The station of each task, and the worker of each station."),
    (
        Column(
            "station",
            Number(1, MAX_TASKS, whole=True),
            _("Station"),
            _("Counted from 1 along the line, or the number of a fixed station."),
            required=True,
            synonyms=("workstation",),
        ),
        replace(plant.WORKER, help=_("Empty where all workers are alike."), required=False),
        TASK,
        Column(
            "pinned",
            YesNo(),
            _("Pinned"),
            _("A new solve keeps the task and its worker at this station."),
            default=False,
        ),
        Column(
            "worker_pinned",
            YesNo(),
            _("Worker pinned"),
            _("To pin the worker alone, or the task alone. Empty to go by pinned."),
        ),
    ),
)

# In this order, each table refers only to those before it.
TABLES = (SETTINGS, LINE_STATIONS, VARIANTS, TASKS, VARIANT_TIMES, WORKERS, TASK_TIMES)
