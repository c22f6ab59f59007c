"""Turn tables into the solver's problem."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

from django.utils.translation import gettext as _

from ergonomics import ocra
from planning.lines import mix_tables
from planning.lines import tables as described
from planning.lines.precedence import predecessors
from planning.plant.arm_work import strain
from planning.sheets.kinds import CANNOT
from planning.sheets.remarks import BadInputError, Remark, in_words
from planning.sheets.table import Row, Tables, placed, remark_on
from solver.findings import Finding, InvalidProblemError, listed
from solver.lines.problem import Problem, Settings, Task, Worker
from solver.lines.risk import Objective
from solver.lines.terms import FixedStation


def narrowed(tables: Tables) -> Tables:
    """Only what bears on the plan. The crew are the active workers who have a time of their own.

    Where nobody has, all are alike, and their number counts only if nothing else is given.
    """
    settings = (tables.get("settings") or [{}])[0]
    timed = _timed_workers(tables)
    workers = [row for row in tables.get("workers", ()) if row.get("active", True)]
    is_given = any(settings.get(name) for name in ("cycle_time", "stations", "available_minutes"))
    if timed or is_given or tables.get("line_stations"):
        workers = [row for row in workers if row["worker"] in timed]
    # With no crew left, the times stay in as the sign that workers are not alike.
    codes = [row["worker"] for row in workers] or sorted(timed)
    own_times = (
        (row["task"], {c: row["seconds"][c] for c in codes if row["seconds"].get(c) is not None})
        for row in tables.get("task_times", ())
    )
    return {
        "settings": [settings],
        "line_stations": tables.get("line_stations", []),
        "variants": tables.get("variants", []),
        "tasks": [
            placed({n: v for n, v in r.items() if n != "station"}, r) for r in tables["tasks"]
        ],
        "variant_times": [
            {"task": task, "seconds": each} for task, each in _variant_times(tables).items()
        ],
        "workers": [{"worker": row["worker"], "name": row.get("name")} for row in workers],
        "task_times": [{"task": task, "seconds": each} for task, each in own_times if each],
    }


def problem_from(tables: Tables) -> Problem:
    """Build from narrowed tables. Raises `BadInputError` with every cause."""
    given = tables["settings"][0]
    if faults := [remark_on(given, *fault) for fault in described.SETTINGS.check(given)]:
        raise BadInputError(faults)
    settings, crew = described.SETTINGS.filled(given), tables["workers"]
    if tables["task_times"] and not crew:
        raise BadInputError.because(_("Nobody who has task times is active and present."))
    if not tables["task_times"]:
        settings["stations"] = str(len(crew)) if crew else settings["stations"]
        crew = []
    variants = mix_tables.variants_from(tables["variants"])
    settings["cycle_time"] = settings["cycle_time"] or mix_tables.takt(given, tables["variants"])
    stations = [
        FixedStation(row["station"], row.get("name") or "", frozenset(row.get("equipment") or ()))
        for row in sorted(tables["line_stations"], key=lambda row: row["station"])
    ]
    try:
        workers = [_worker(row, tables["task_times"]) for row in crew]
        tasks, name = tasks_from(tables["tasks"], _variant_times(tables)), settings["name"] or ""
        return Problem(_settings(settings), tasks, workers, name, variants, stations)
    except InvalidProblemError as error:
        raise BadInputError(remarks(error.findings, tables["tasks"])) from error


def tasks_from(
    rows: Sequence[Row], variant_times: Mapping[str, Mapping[str, float]] | None = None
) -> list[Task]:
    codes = {row["task"] for row in rows}
    return [
        Task(
            *(row["task"], row["name"] or "", row["time"], predecessors(row, codes), strain(row)),
            (variant_times or {}).get(row["task"], {}),
            *(frozenset(row[name] or ()) for name in ("needs", "together", "apart")),
        )
        for row in map(described.TASKS.filled, rows)
    ]


def remarks(findings: Iterable[Finding], tasks: Sequence[Row]) -> list[Remark]:
    """Each finding, pointing at its task's cell where it has one."""
    rows = {row["task"]: row for row in tasks}
    return [
        remark_on(rows[each.rows[0]["task"]], each.rule, in_words(each))
        if each.rows
        else Remark(in_words(each, with_keys=True))
        for each in findings
    ]


def notices(tables: Tables) -> Iterator[Remark]:
    yield from mix_tables.doubts_about(tables.get("variants", []))
    settings, by_variant = (tables.get("settings") or [{}])[0], _variant_times(tables)
    if settings.get("cycle_time") and settings.get("available_minutes"):
        yield Remark(_("The cycle time is given, so the takt from demand is not used."))
    partly = {task for task, own in by_variant.items() if len(own) < len(tables["variants"])}
    if both := [
        row["task"] for row in tables["tasks"] if row.get("time") and row["task"] in partly
    ]:
        message = _(
            "These tasks have times by variant, so their one time is not used, and a variant "
            "that has none skips them: %(tasks)s."
        )
        yield Remark(message % {"tasks": listed(both)})
    for column in ("together", "apart"):
        labels = Counter(n.casefold() for row in tables["tasks"] for n in row.get(column) or ())
        if lone := [label for label, count in labels.items() if count == 1]:
            message = _("Only one task has each of these labels, so they do nothing: %(labels)s.")
            yield Remark(message % {"labels": listed(lone)}, column=column)
    yield from _about_own_times(tables)


def _about_own_times(tables: Tables) -> Iterator[Remark]:
    timed = _timed_workers(tables)
    active = [row["worker"] for row in tables.get("workers", ()) if row.get("active", True)]
    if timed and (untimed := [code for code in active if code not in timed]):
        message = _("These workers have no task times, so they are not on the line: %(codes)s.")
        yield Remark(message % {"codes": listed(untimed)})
    times = {row["task"]: row["seconds"] for row in tables.get("task_times", ())}
    for worker in (code for code in active if code in timed):
        codes = (row["task"] for row in tables["tasks"])
        if gaps := [task for task in codes if times.get(task, {}).get(worker) is None]:
            message = _(
                "%(worker)s has no time for these tasks, and takes the standard one: %(tasks)s. "
                "Write - for a task that someone cannot do."
            )
            yield Remark(message % {"worker": worker, "tasks": listed(gaps)})


def _variant_times(tables: Tables) -> dict[str, dict[str, float]]:
    """By task and variant, for the tasks that have any."""
    filled = (
        (row["task"], {code: each for code, each in row["seconds"].items() if each is not None})
        for row in tables.get("variant_times", ())
    )
    return {task: own for task, own in filled if own}


def _timed_workers(tables: Tables) -> set[str]:
    cells = (cell for row in tables.get("task_times", ()) for cell in row["seconds"].items())
    return {worker for worker, seconds in cells if seconds is not None}


def _settings(row: Row) -> Settings:
    counts = [int(count) for count in (row["stations"] or "").split("-") if count]
    shift = {name: row[name] for name in ("hours_without_recovery", "repetitive_minutes")}
    derived = ocra.base_frequency(**{name: v for name, v in shift.items() if v is not None})
    return Settings(
        row["cycle_time"],
        counts[-1] if counts else None,
        counts[0] if len(counts) > 1 else None,
        Objective[row["risk_objective"].upper()],
        row["relax_pct"],
        row["max_ocra"],
        row["base_frequency"] or derived,
        row["variant_overrun_pct"],
    )


def _worker(row: Row, task_times: Sequence[Row]) -> Worker:
    code = row["worker"]
    own = {each["task"]: each["seconds"][code] for each in task_times if code in each["seconds"]}
    return Worker(code, row["name"] or "", {t: None if s == CANNOT else s for t, s in own.items()})
