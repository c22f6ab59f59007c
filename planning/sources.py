"""Read a problem or a plan from files, for whichever planner they belong to. No database."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from planning.plans.planner import Planner
from planning.rotation.planner import RotationPlanner
from planning.sheets.files import File, files_at, open_files
from planning.sheets.headers import Vocabulary, named_table
from planning.sheets.reading import read_some, read_whole
from planning.sheets.remarks import BadInputError, Remark
from planning.sheets.sheet import Sheet, plain

PLANNERS: Sequence[Planner[Any, Any]] = (RotationPlanner(),)

_HEADERS = Vocabulary(
    column
    for planner in PLANNERS
    for table in (*planner.tables, planner.plan_table)
    for column in table.columns
)


@dataclass(frozen=True)
class Source:
    planner: Planner[Any, Any]
    problem: Any
    notices: list[Remark]


def open_sheets(files: Iterable[File]) -> list[Sheet]:
    return open_files(files, _HEADERS.knows)


def read_source(path: Path, settings: Mapping[str, str] | None = None) -> Source:
    """Raises `BadInputError` with every fault. `settings` are typed over the source's own."""
    sheets = open_sheets(files_at(path))
    planner = planner_of(sheets)
    own = [sheet for sheet in sheets if not named_table(sheet, [planner.plan_table])]
    reading = read_whole(own, planner.tables, settings or {})
    return Source(planner, planner.problem(reading.tables), reading.notices)


def read_plan(path: Path, source: Source) -> Any:
    """The plan in a file. What is worth knowing about the file is added to the source's notices."""
    planner, table = source.planner, source.planner.plan_table
    sheets = open_sheets(files_at(path))
    sheets = [sheet for sheet in sheets if named_table(sheet, [table])] or sheets
    reading = read_some(sheets, [table], planner.codes(source.problem), only=table)
    reading.raise_faults()
    source.notices.extend(reading.notices)
    return planner.read_plan(source.problem, reading.tables[table.name])


def planner_of(sheets: Sequence[Sheet]) -> Planner[Any, Any]:
    """The planner that the setting `kind` names, or else the one with most tables here."""
    by_kind = {planner.kind: planner for planner in PLANNERS}
    for sheet in sheets:
        if plain(Path(sheet.name).stem) not in ("settings", "setting"):
            continue
        for line, row in enumerate(sheet.rows, 1):
            cells = [plain(cell) for cell in row if cell is not None]
            if len(cells) > 1 and cells[0] == "kind":
                if cells[1] in by_kind:
                    return by_kind[cells[1]]
                message = _("The kind “%(kind)s” is not one of: %(kinds)s.")
                values = {"kind": cells[1][:40], "kinds": ", ".join(by_kind)}
                raise BadInputError.because(message % values, sheet.name, line)
    return max(PLANNERS, key=lambda p: sum(bool(named_table(s, p.tables)) for s in sheets))
