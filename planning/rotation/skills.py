"""Changing the skills matrix by hand. Each change is logged, like any other of the plant's data."""

from collections.abc import Mapping

from django.db import transaction
from django.utils.translation import gettext as _

from planning.accounts.models import User
from planning.changes.models import Change
from planning.errors import RefusedError
from planning.plant.models import Area
from planning.registers import services
from planning.rotation.registers import SKILLS
from planning.rotation.skills_table import DATED, Level, split, until


@transaction.atomic
def set_level(actor: User, area: Area, worker: str, post: str, level: Level) -> None:
    """Any last day of the training stays as it is."""
    area.lock()
    if post not in SKILLS.posts_that_need_training(area):
        raise RefusedError(
            _("That post has been opened to all in the meantime, so it has no levels.")
        )
    _write(actor, area, post, {worker: until(level, split(_level(area, worker, post))[1])})


@transaction.atomic
def set_expiry(actor: User, area: Area, worker: str, post: str, last_day: str | None) -> None:
    area.lock()
    level, _former = split(_level(area, worker, post))
    if not level:
        raise RefusedError(_("Give this worker a level on that post first."))
    _write(actor, area, post, {worker: until(level, last_day)})


@transaction.atomic
def set_need_for_training(actor: User, area: Area, post: str, *, needs_training: bool) -> None:
    """A post that comes to need training starts with nobody trained. An open one has no levels."""
    area.lock()
    if needs_training == (post in SKILLS.posts_that_need_training(area)):
        return
    if not needs_training:
        _write(actor, area, post, dict.fromkeys(row["worker"] for row in SKILLS.rows(area)))
    elif workers := area.workers.order_by("id").values_list("code", flat=True):
        _write(actor, area, post, dict.fromkeys(workers, 0))
    else:
        raise RefusedError(_("There is nothing under “%(table)s” yet.") % {"table": _("Workers")})


def _level(area: Area, worker: str, post: str) -> Level:
    rows = SKILLS.rows(area, worker__code=worker)
    level: Level = rows[0]["levels"].get(post, 0) if rows else 0
    return level


def _write(actor: User, area: Area, post: str, levels: Mapping[str, Level | None]) -> None:
    """`levels` is by worker, and None takes the cell away."""
    rows = [
        {"worker": code, "levels": {post: level}, DATED: [post]} for code, level in levels.items()
    ]
    Change.objects.bulk_create(services.merge(actor, SKILLS, area, rows))
