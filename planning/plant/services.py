"""Areas, and moving people between them."""

from itertools import count

from django.db import transaction
from django.db.models import ProtectedError
from django.utils.text import slugify
from django.utils.translation import gettext as _

from planning.accounts.models import User
from planning.changes.log import entry, log
from planning.changes.models import Action
from planning.errors import RefusedError
from planning.plant.models import Area, Worker


@transaction.atomic
def save_area(actor: User, name: str, area: Area | None = None) -> Area:
    """Add or rename an area. Its code never changes, since other systems rely on it."""
    if Area.objects.filter(name__iexact=name).exclude(pk=area.pk if area else 0).exists():
        raise RefusedError(_("There is already an area called %(name)s.") % {"name": name})
    before = {"name": area.name} if area else {}
    area = area or Area(code=_free_code(name))
    area.name = name
    area.save()
    log(actor, Action.CHANGED if before else Action.ADDED, "area", name, before, {"name": name})
    return area


@transaction.atomic
def delete_area(actor: User, area: Area) -> None:
    try:
        area.delete()
    except ProtectedError:
        raise RefusedError(_("An area that has workers or plans cannot be deleted.")) from None
    log(actor, Action.DELETED, "area", area.name, {"name": area.name}, {})


@transaction.atomic
def move_worker(actor: User, worker: Worker, area: Area) -> None:
    """Tests and absences go along. A fixed shift and a capacity group belong to the old area."""
    before = {
        "area": worker.area.name,
        "shift": worker.shift and worker.shift.code,
        "group": worker.group and worker.group.code,
    }
    worker.area, worker.shift, worker.group = area, None, None
    worker.save()
    after = {"area": area.name, "shift": None, "group": None}
    entry(
        actor, Action.CHANGED, "workers", worker.code, before, after, area=area, health=["group"]
    ).save()


def _free_code(name: str) -> str:
    stem = slugify(name)[:34].strip("-_") or "area"
    codes = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
    return next(code for code in codes if not Area.objects.filter(code=code).exists())
