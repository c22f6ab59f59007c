"""Turn tables into the solver's problem and plan."""

from collections.abc import Iterator, Sequence
from dataclasses import fields
from datetime import date, datetime, time, timedelta
from typing import Any

from django.utils.translation import gettext as _

from ergonomics.jsi import LIFT_RANGES
from ergonomics.method import Values
from ergonomics.methods import BY_POST, DEFAULT_SETTINGS
from planning.plant import tables as plant
from planning.plant.capacities import in_effect
from planning.plant.nights import any_passes_midnight
from planning.rotation import tables as described
from planning.rotation.skills_table import skill_of
from planning.sheets.calendar_kinds import WEEKDAYS
from planning.sheets.remarks import BadInputError, Remark, in_words
from planning.sheets.table import Row, Tables, remark_on
from planning.wording import day_name
from solver.findings import InvalidProblemError, listed
from solver.rotation import terms
from solver.rotation.problem import Problem


def period(tables: Tables) -> tuple[date, date]:
    """The first and the last day."""
    settings = tables["settings"][0]
    first = date.fromisoformat(settings["start_date"])
    return first, first + timedelta(settings["days"] - 1)


def narrowed(tables: Tables, today: date) -> Tables:
    """Only what bears on the plan: active workers, tests that count, and days in the period.

    Two sets of tables that narrow to the same thing pose the same problem.
    """
    first, last = period(tables)
    tested = in_effect(tables.get("capacities", ()), max(last, today))
    active = [row for row in tables["workers"] if row.get("active", True)]
    for row in active:
        row.update(tested.get(row["worker"], {}))
    codes = {row["worker"] for row in active}

    def of_active(name: str, *columns: str) -> list[Row]:
        rows = (row for row in tables.get(name, ()) if row["worker"] in codes)
        return [{column: row.get(column) for column in ("worker", *columns)} for row in rows]

    days = {None, *WEEKDAYS, *(str(first + timedelta(n)) for n in range((last - first).days + 1))}
    absences = of_active("absences", "from", "to", "worked_pct")
    attendance, settings = of_active("attendance", "date", "shift"), tables["settings"][0]
    shift_columns = [column.name for column in plant.SHIFTS.columns]
    reached = last + timedelta(any_passes_midnight(tables["shifts"]))  # by the last day's shifts
    return {
        "settings": [settings | {"from_roster": bool(settings.get("from_roster") or attendance)}],
        **{name: tables.get(name, []) for name in ("posts", "capacity_groups")},
        "shifts": [{name: row.get(name) for name in shift_columns} for row in tables["shifts"]],
        "attendance": [row for row in attendance if row["date"] in days],
        "staffing": [row for row in tables["staffing"] if row.get("day") in days],
        "workers": active,
        "post_capacities": of_active("post_capacities", "post", *LIFT_RANGES),
        "restrictions": of_active("restrictions", "post"),
        "skills": _skills_of(active, tables.get("skills", [])),
        "absences": [a for a in absences if a["from"] <= str(reached) and a["to"] >= str(first)],
        **{name: tables[name] for name in tables.keys() & {"earlier_exposure"}},
    }


def _skills_of(active: Sequence[Row], skills: Sequence[Row]) -> list[Row]:
    """A row for each active worker, or none at all where the plant has no skills.

    A post still needs training when all who had it are gone, so the first row names every one.
    """
    stored = {row["worker"]: row["levels"] for row in skills}
    untrained = dict.fromkeys((post for levels in stored.values() for post in levels), 0)
    rows: list[Row] = [
        {
            "worker": row["worker"],
            "levels": {p: n for p, n in stored.get(row["worker"], {}).items() if n},
        }
        for row in (active if untrained else ())
    ]
    for first in rows[:1]:
        first["levels"] = untrained | first["levels"]
    return rows


def problem_from(tables: Tables) -> Problem:
    """Build from narrowed tables. Raises `BadInputError` with every cause."""
    groups = {row["group"]: row for row in tables["capacity_groups"]}
    if faults := [*_missing_cycles(tables), *_attendance_faults(tables)]:
        raise BadInputError(faults)
    try:
        return Problem(
            _settings(described.SETTINGS.filled(tables["settings"][0])),
            tuple(map(_shift, tables["shifts"])),
            tuple(_post(described.POSTS.filled(row)) for row in tables["posts"]),
            tuple(_worker(row, groups.get(row.get("group"), {})) for row in tables["workers"]),
            tuple(_staffing(tables["staffing"])),
            frozenset((row["worker"], row["post"]) for row in tables["restrictions"]),
            tuple(map(absence_from, tables["absences"])),
            {(row["worker"], row["post"]): _capacities(row) for row in tables["post_capacities"]},
            tuple(map(_attendance, tables["attendance"])) or None,
            skills={
                (row["worker"], post): skill_of(level)
                for row in tables.get("skills", ())
                for post, level in row["levels"].items()
            },
            earlier={
                (row["worker"], method): terms.EarlierExposure(*values)
                for row in tables.get("earlier_exposure", ())
                for method, values in row["methods"].items()
            },
        )
    except InvalidProblemError as error:
        raise BadInputError(Remark(in_words(finding)) for finding in error.findings) from error


def _missing_cycles(tables: Tables) -> Iterator[Remark]:
    for row in tables["posts"]:
        faults = described.POSTS.check(
            {"actions": row.get("actions"), "cycle_time": row.get("cycle_time")}
        )
        yield from (remark_on(row, *fault) for fault in faults)


def _attendance_faults(tables: Tables) -> Iterator[Remark]:
    if tables["settings"][0]["from_roster"] and not tables["attendance"]:
        message = _(
            "The rotation follows a roster, but none has anyone at work from %(first)s to "
            "%(last)s. Publish one, or upload the attendance."
        )
        yield Remark(
            message % dict(zip(("first", "last"), map(day_name, period(tables)), strict=True))
        )
    named = {row["shift"] for row in tables["shifts"]}
    if others := sorted({row["shift"] for row in tables["attendance"]} - named):
        message = _("A rotation needs named shifts, and the roster has others: %(shifts)s.")
        yield Remark(message % {"shifts": listed(others)})


def missing_times(tables: Tables) -> Iterator[Remark]:
    """Only a roster can do without them."""
    message = _("A rotation needs the start and the end of the shift %(shift)s.")
    untimed = (row for row in tables["shifts"] if not (row["start"] and row["end"]))
    return (remark_on(row, "start", message % row) for row in untimed)


def missing_staffing(tables: Tables) -> Iterator[Remark]:
    """A shift with no staffing column is more likely misspelt than closed."""
    staffed = {shift for row in tables["staffing"] for shift in row["people"]}
    for first in tables["staffing"][:1]:
        for shift in tables["shifts"]:
            if shift["shift"] not in staffed:
                message = _("This column is missing. Fill it with 0 if the shift is closed.")
                yield Remark(message, remark_on(first, "", "").sheet, column=shift["shift"])


def _settings(row: Row) -> terms.Settings:
    return terms.Settings(
        date.fromisoformat(row["start_date"]),
        row["days"],
        row["intervals_per_shift"],
        tuple(row["working_days"]),
        terms.Objective(row["objective"]),
        row["repeat_weight"],
        max_load_ratio=row["max_load_ratio"],
        max_intervals_in_a_row=row["max_intervals_in_a_row"],
        now=datetime.fromisoformat(row["now"]) if row["now"] else None,
        measure=row["measure"],
        **_as_arguments(terms.Settings, {name: row[name] for name in DEFAULT_SETTINGS}),
    )


def _as_arguments(kind: type, values: Values) -> dict[str, Any]:
    """The methods' values: in a field of their own where there is one, and else in `others`."""
    names = {each.name for each in fields(kind)}
    others = {name: value for name, value in values.items() if name not in names}
    return {name: values[name] for name in values.keys() & names} | {"others": others}


def _shift(row: Row) -> terms.Shift:
    start, end = time.fromisoformat(row["start"]), time.fromisoformat(row["end"])
    return terms.Shift(row["shift"], start, end, row["break_minutes"] or 0)


def _post(row: Row) -> terms.Post:
    proportions = tuple(row[name] for name in LIFT_RANGES)
    assessed = {name: value for method in BY_POST for name, value in method.read(row).items()}
    return terms.Post(
        row["post"],
        row["name"] or "",
        row["load_kg"],
        proportions,
        row["capacity_factor"],
        rotates=row["rotates"] is not False,
        **_as_arguments(terms.Post, assessed),
    )


def _worker(row: Row, group: Row) -> terms.Worker:
    capacities = tuple(row.get(name) or group.get(name) for name in LIFT_RANGES)
    return terms.Worker(row["worker"], row.get("name") or "", capacities, row.get("shift"))


def _capacities(row: Row) -> terms.Capacities:
    return tuple(row[name] for name in LIFT_RANGES)


def _staffing(rows: Sequence[Row]) -> Iterator[terms.Staffing]:
    for row in rows:
        text = row.get("day")
        day = (
            WEEKDAYS.index(text) if text in WEEKDAYS else date.fromisoformat(text) if text else None
        )
        for shift, people in row["people"].items():
            yield terms.Staffing(row["post"], shift, people, day)


def absence_from(row: Row) -> terms.Absence:
    first, last = date.fromisoformat(row["from"]), date.fromisoformat(row["to"])
    return terms.Absence(row["worker"], first, last, (row["worked_pct"] or 0) / 100)


def _attendance(row: Row) -> terms.Attendance:
    return terms.Attendance(row["worker"], date.fromisoformat(row["date"]), row["shift"])
