"""The demo: each example with its present plan in force, and an account for each role."""

from typing import Any

from django.conf import settings
from django.db import transaction

from planning.accounts.demo import create_demo_accounts
from planning.accounts.models import User
from planning.accounts.rights import Role
from planning.errors import RefusedError
from planning.plans.opened import OpenPlan, open_plan
from planning.plans.publishing import publish
from planning.plant.models import Area
from planning.plant.services import save_area
from planning.runs.services import Order, start_run
from planning.sheets.files import files_at
from planning.uploads import services as uploads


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
    today = "This is how the plant works today: everyone keeps one post."
    _add(planner, "Marble tile plant", "marble-plant", "fixed-posts.csv", today)
    seats = _add(
        planner, "Car seat line", "seat-line", "fastest.csv", "Output comes first, for now."
    )
    _add(planner, "Seven-task line", "seven-task-line", "published.csv", "As in the study.")
    shoes = _add(planner, "Footwear", "footwear-lots", "published-atce.csv", "")
    learning = files_at(settings.EXAMPLES_DIR / "footwear-learning")
    uploads.apply(planner, shoes.record.area, uploads.Parcel(learning))
    _add(planner, "Fuel depot", "fuel-depot", "by-hand.csv", "Made by hand, as it is today.")
    trade_off = Order(trade_off=True, is_urgent=True)
    start_run(planner, seats.record.area, seats.planner, trade_off, seats)


def _add(planner: User, name: str, example: str, plan: str, reason: str) -> OpenPlan[Any, Any]:
    area, folder = save_area(planner, name), settings.EXAMPLES_DIR / example
    files = [*files_at(folder), *files_at(folder / "plans" / plan)]
    present = uploads.apply(planner, area, uploads.Parcel(files)).plan
    assert present
    opened = open_plan(planner, present.pk)
    publish(planner, opened, present.revision, reason)
    return opened
