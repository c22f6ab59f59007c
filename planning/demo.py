"""The demo: the marble plant with its present plan in force, and an account for each role."""

from django.conf import settings
from django.db import transaction

from planning.accounts.demo import create_demo_accounts
from planning.accounts.models import User
from planning.accounts.rights import Role
from planning.errors import RefusedError
from planning.plans.opened import open_plan
from planning.plans.publishing import publish
from planning.plant.models import Area
from planning.plant.services import save_area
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
    area, example = save_area(planner, "Marble tile plant"), settings.EXAMPLES_DIR / "marble-plant"
    files = [*files_at(example), *files_at(example / "plans" / "fixed-posts.csv")]
    present = uploads.apply(planner, area, uploads.Parcel(files)).plan
    assert present
    reason = "This is how the plant works today: everyone keeps one post."
    publish(planner, open_plan(planner, present.pk), present.revision, reason)
