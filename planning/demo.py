"""The demo: each example with its present plan in force, and an account for each role."""

import re
from datetime import date, timedelta
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from planning.accounts.demo import create_demo_accounts
from planning.accounts.models import User
from planning.accounts.rights import Role
from planning.errors import RefusedError
from planning.links.stations import make_posts
from planning.plans.opened import OpenPlan, open_plan
from planning.plans.publishing import publish
from planning.plant.models import Area
from planning.plant.services import save_area
from planning.runs.services import Order, start_run
from planning.sheets.files import File, files_at
from planning.uploads import services as uploads
from solver.findings import gettext_noop

EXAMPLES_MONDAY = date(2027, 5, 31)  # of the week in which every example starts


@transaction.atomic
def load() -> None:
    """Fill an empty database. A demo that is already there is left as its users left it."""
    if User.objects.filter(is_demo=True).exists():
        return
    if User.objects.exists() or Area.objects.exists():
        raise RefusedError(
            "This database holds a real plant, and the demo's passwords are public. "
            "Leave out --demo, or give the demo a --data-dir of its own."
        )
    planner = create_demo_accounts()[Role.PLANNER]
    today = gettext_noop("This is how the plant works today: everyone keeps one post.")
    _add(planner, "Marble tile plant", "marble-plant", "fixed-posts.csv", today)
    for_now = gettext_noop("Output comes first, for now.")
    seats = _add(planner, "Car seat line", "seat-line", "fastest.csv", for_now)
    study = gettext_noop("As in the study.")
    _add(planner, "Seven-task line", "seven-task-line", "published.csv", study)
    shoes = _add(planner, "Footwear", "footwear-lots", "published-atce.csv", "")
    learning = files_at(settings.EXAMPLES_DIR / "footwear-learning")
    uploads.apply(planner, shoes.record.area, uploads.Parcel(learning))
    by_hand = gettext_noop("Made by hand, as it is today.")
    _add(planner, "Fuel depot", "fuel-depot", "by-hand.csv", by_hand)
    kettles, packing = (settings.EXAMPLES_DIR / each for each in ("kettle-works", "packing-tables"))
    _add_a_whole_plant(planner, "Kettle works", kettles, rotates_the_line=True)
    _add_a_whole_plant(planner, "Packing plant", packing, rotates_the_line=False)
    trade_off = Order(trade_off=True, is_urgent=True, ends_early=True)
    start_run(planner, seats.record.area, seats.planner, trade_off, seats)


def _add(planner: User, name: str, example: str, plan: str, reason: str) -> OpenPlan[Any, Any]:
    """It starts next week, since a solve of a plan that is under way may not change its past."""
    folder = settings.EXAMPLES_DIR / example
    files = [*files_at(folder), *files_at(folder / "plans" / plan)]
    return _put_in_force(planner, save_area(planner, name), _moved(files, weeks=1), reason)


def _add_a_whole_plant(planner: User, name: str, folder: Path, *, rotates_the_line: bool) -> None:
    """All four planners in one area, from last week's Monday, so that today is always planned."""
    area, reason = save_area(planner, name), gettext_noop("The demo’s own plan.")
    for kind in ("roster", "lots", "line", "rotation"):
        found = [*files_at(folder / kind), *files_at(folder / kind / "plans" / "present.csv")]
        # The attendance is there for the command line. Here the roster supplies it.
        own = [file for file in found if file[0] != "attendance.csv"]
        opened = _put_in_force(planner, area, _moved(own, weeks=-1), reason)
        if kind == "line" and rotates_the_line:
            make_posts(planner, opened)


def _moved(files: list[File], weeks: int) -> list[File]:
    """With every date shifted, so that the examples start so many weeks after this one."""
    today = timezone.localdate()
    offset = today + timedelta(7 * weeks - today.weekday()) - EXAMPLES_MONDAY

    def shifted(match: re.Match[bytes]) -> bytes:
        return str(date.fromisoformat(match[0].decode()) + offset).encode()

    return [(name, re.sub(rb"\d{4}-\d\d-\d\d", shifted, data)) for name, data in files]


def _put_in_force(planner: User, area: Area, files: list[File], reason: str) -> OpenPlan[Any, Any]:
    present = uploads.apply(planner, area, uploads.Parcel(files)).plan
    assert present
    present.name = gettext_noop("The plan in use")
    present.save(update_fields=["name"])
    opened = open_plan(planner, present.pk)
    publish(planner, opened, present.revision, reason)
    return opened
