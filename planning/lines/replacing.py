"""Making room in an area for an upload that holds another line."""

from django.utils.translation import gettext as _

from planning.accounts.models import User
from planning.changes.models import Change
from planning.lines import present
from planning.lines import registers as own
from planning.lines.tables import SETTINGS
from planning.plant.models import Area, Worker
from planning.registers import services as registers
from planning.sheets.reading import Reading
from planning.sheets.remarks import Remark
from solver.findings import listed

_PREFIX_LENGTH = 35  # leaves room in a code for the worker's number


def make_room(actor: User, area: Area, reading: Reading) -> list[Change]:
    """Stations that the tasks name are added to the upload, unless the line has its own."""
    _tell_numbered_workers_apart(area, reading)
    changes = _clear_another_line(actor, area, reading)
    if not (reading.tables.get("line_stations") or area.line_stations.exists()) and (
        named := present.stations_named_in(reading.tables.get("tasks", []))
    ):
        reading.tables["line_stations"] = named
        message = _("The line gets these fixed stations, in this order: %(names)s.")
        names = listed((row["name"] for row in named), most=20)
        reading.notices.append(Remark(message % {"names": names}))
    return changes


def _clear_another_line(actor: User, area: Area, reading: Reading) -> list[Change]:
    """Merging two lines' tasks would make nonsense of both, so a line of another name replaces."""
    settings = (reading.tables.get("settings") or [{}])[0]
    is_another = settings.get("name") not in (None, own.RULES.rows(area)[0]["name"])
    if not (is_another and reading.tables.get("tasks") and area.tasks.exists()):
        return []
    settings.update(SETTINGS.filled(settings))
    _list_variants_again(reading)
    of_the_line = own.TASK_TIMES, own.VARIANT_TIMES, own.TASKS, own.VARIANTS, own.LINE_STATIONS
    return [c for each in of_the_line for c in registers.clear(actor, each, area)]


def _list_variants_again(reading: Reading) -> None:
    """Those that the new times name, which would otherwise go with the old line."""
    timed = {
        code: None for row in reading.tables.get("variant_times", ()) for code in row["seconds"]
    }
    listed_again = {row["variant"] for row in reading.tables.get("variants", ())}
    if lacking := [{"variant": code} for code in timed if code not in listed_again]:
        reading.tables.setdefault("variants", []).extend(lacking)


def _tell_numbered_workers_apart(area: Area, reading: Reading) -> None:
    """Every ALWABP file calls its workers 1, 2 and so on, but a code is unique in the plant."""
    workers = reading.tables.get("workers", [])
    if workers != [{"worker": str(number)} for number in range(1, len(workers) + 1)]:
        return
    if not Worker.objects.exclude(area=area).filter(code__in=[w["worker"] for w in workers]):
        return
    renamed = {w["worker"]: f"{area.code[:_PREFIX_LENGTH]}-{w['worker']}" for w in workers}
    for row in (*workers, *reading.tables.get("plan", ())):
        row["worker"] = renamed.get(row.get("worker"), row.get("worker"))
    for row in reading.tables.get("task_times", ()):
        row["seconds"] = {renamed.get(code, code): own for code, own in row["seconds"].items()}
    message = _("Another area has workers called 1, 2 and so on. Here, 1 is called %(code)s.")
    reading.notices.append(Remark(message % {"code": renamed["1"]}))
