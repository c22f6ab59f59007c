"""Areas, and moving people between them."""

from itertools import count

from django.db import transaction
from django.db.models import ProtectedError
from django.utils.text import slugify
from django.utils.translation import gettext as _

from planning.accounts.models import User
from planning.changes.log import entry, log
from planning.changes.models import Action, Change
from planning.errors import RefusedError, StaleError
from planning.plant.models import Area, EarlierArea, Worker


@transaction.atomic
def save_area(actor: User, name: str, area: Area | None = None) -> Area:
    """Add or rename an area. Its code never changes, since other systems rely on it."""
    if Area.objects.filter(name__iexact=name).exclude(pk=area.pk if area else 0).exists():
        raise RefusedError(_("There is already an area called %(name)s.") % {"name": name})
    before = {"name": area.name} if area else {}
    area = area or Area(code=_free_code(name))
    area.name = name
    area.save(update_fields=["name"] if before else None)
    log(
        actor,
        Action.CHANGED if before else Action.ADDED,
        "area",
        name,
        before,
        {"name": name},
        area=area,
    )
    return area


@transaction.atomic
def delete_area(actor: User, area: Area) -> None:
    try:
        area.delete()
    except ProtectedError:
        message = _("An area that has workers or plans cannot be deleted. Archive it instead.")
        raise RefusedError(message) from None
    log(actor, Action.DELETED, "area", area.name, {"name": area.name}, {})


@transaction.atomic
def set_archived(actor: User, area: Area, *, is_archived: bool) -> None:
    """An archived area keeps all that it has, but nothing in it changes and no list shows it."""
    area.lock(even_if_archived=True)
    if is_archived and area.runs.active().exists():
        raise RefusedError(_("A solve is running. Stop it or let it finish, and try again."))
    changing = Area.objects.filter(pk=area.pk).exclude(is_archived=is_archived)
    if changing.update(is_archived=is_archived):
        ends = {"is_archived": not is_archived}, {"is_archived": is_archived}
        log(actor, Action.CHANGED, "area", area.name, *ends, area=area)
    area.is_archived = is_archived


@transaction.atomic
def move_worker(actor: User, worker: Worker, area: Area) -> None:
    """Tests and absences go along. A fixed shift and a capacity group wait in the old area."""
    moved(actor, worker, area).save()


def moved(actor: User, worker: Worker, area: Area) -> Change:
    """Move a worker within the caller's transaction. Returns the unsaved log entry."""
    for each in sorted({worker.area, area}, key=lambda each: each.pk):
        each.lock(even_if_archived=each != area)
    if not worker.area.workers.filter(pk=worker.pk).exists():
        raise StaleError(_("Someone else changed this in the meantime. Check it, and save again."))
    worker.refresh_from_db()
    before = _placing(worker)
    left_behind = {"shift": worker.shift, "group": worker.group}
    worker.earlier_areas.update_or_create(area=worker.area, defaults=left_behind)
    waiting = worker.earlier_areas.filter(area=area).first() or EarlierArea()
    worker.area, worker.shift, worker.group = area, waiting.shift, waiting.group
    worker.save(update_fields=["area", "shift", "group"])
    worker.earlier_areas.filter(area=area).delete()
    return entry(
        actor,
        Action.CHANGED,
        "workers",
        worker.code,
        before,
        _placing(worker),
        area=area,
        health=["group"],
        worker=worker.code,
    )


def _placing(worker: Worker) -> dict[str, object]:
    return {
        "area": worker.area.name,
        "shift": worker.shift and worker.shift.code,
        "group": worker.group and worker.group.code,
    }


def _free_code(name: str) -> str:
    stem = slugify(name)[:34].strip("-_") or "area"
    codes = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
    return next(code for code in codes if not Area.objects.filter(code=code).exists())
