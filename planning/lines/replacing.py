"""Making room in an area for an upload that holds another line."""

from django.utils.translation import gettext as _

from planning.accounts.models import User
from planning.changes.models import Change
from planning.lines import registers as own
from planning.lines.tables import SETTINGS
from planning.plant.models import Area, Worker
from planning.registers import services as registers
from planning.sheets.reading import Reading
from planning.sheets.remarks import Remark

_PREFIX_LENGTH = 35  # leaves room in a code for the worker's number


def make_room(actor: User, area: Area, reading: Reading) -> list[Change]:
    """Merging two lines' tasks would make nonsense of both, so a line of another name replaces."""
    _tell_numbered_workers_apart(area, reading)
    settings = (reading.tables.get("settings") or [{}])[0]
    is_another = settings.get("name") not in (None, own.RULES.rows(area)[0]["name"])
    if not (is_another and reading.tables.get("tasks") and area.tasks.exists()):
        return []
    settings.update(SETTINGS.filled(settings))
    return [c for each in (own.TASK_TIMES, own.TASKS) for c in registers.clear(actor, each, area)]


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
