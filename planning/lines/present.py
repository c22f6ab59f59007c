"""Today's line, from the station that the tasks table gives for each task."""

import re
from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter

from django.utils.translation import gettext as _

from planning.lines.precedence import predecessors
from planning.sheets.references import CodeLists, suggestion
from planning.sheets.remarks import BadInputError
from planning.sheets.table import Row, Tables, placed, remark_on
from solver.lines.validation import MAX_TASKS

_NUMBER = re.compile(r"(\d{1,9})(?:\.0)?")


def stations_named_in(tasks: Sequence[Row]) -> list[Row]:
    """Rows of `line_stations`, in their order along the line, unless the tasks only number them."""
    first_rows = {row["station"].casefold(): row for row in reversed(tasks) if row.get("station")}
    if all(_as_a_number(name) for name in first_rows):
        return []
    return [
        placed({"station": number, "name": first_rows[name]["station"]}, first_rows[name])
        for number, name in enumerate(_along_the_line(tasks), 1)
    ]


def plan_rows(tables: Tables) -> list[Row]:
    """Rows of the plan table. Raises `BadInputError` for a station that is not listed."""
    stations = tables.get("line_stations") or stations_named_in(tables["tasks"])
    by_name = {row["name"]: row["station"] for row in stations if row.get("name")}
    numbers = {row["station"] for row in stations} or range(1, MAX_TASKS + 1)
    names, rows, faults = CodeLists({"names": set(by_name)}), [], []
    for task in (row for row in tables["tasks"] if row.get("station")):
        name = names.match("names", typed := task["station"])
        if (number := by_name[name] if name else _as_a_number(typed)) in numbers:
            rows.append(placed({"station": number, "task": task["task"]}, task))
        else:
            message = _("“%(name)s” is not among the line’s stations.") % {"name": typed}
            faults.append(remark_on(task, "station", message + suggestion(typed, by_name)))
    if faults:
        raise BadInputError(faults)
    return rows


def _as_a_number(text: str) -> int | None:
    match = _NUMBER.fullmatch(text)
    return int(match[1]) if match and 1 <= int(match[1]) <= MAX_TASKS else None


def _along_the_line(tasks: Sequence[Row]) -> list[str]:
    """The names in an order that keeps precedence. Their numbers, or else the rows, settle ties."""
    at = {row["task"]: row["station"].casefold() for row in tasks if row.get("station")}
    names = list(dict.fromkeys(at.values()))
    if len({re.sub(r"\d+", "0", name) for name in names}) == 1:
        names.sort(key=lambda name: [int(digits[:9]) for digits in re.findall(r"\d+", name)])
    sorter = TopologicalSorter({name: set[str]() for name in names})
    codes = {row["task"] for row in tasks}
    for row in (row for row in tasks if row["task"] in at):
        earlier = {at[code] for code in predecessors(row, codes) if code in at}
        sorter.add(at[row["task"]], *(earlier - {at[row["task"]]}))
    try:
        sorter.prepare()
    except CycleError:
        return names
    order, ready = [], list[str]()
    while sorter.is_active():
        ready = sorted([*ready, *sorter.get_ready()], key=names.index)
        order.append(ready.pop(0))
        sorter.done(order[-1])
    return order
