"""The plans and the requests that the page benchmark times. Django must be set up first."""

from collections.abc import Callable, Iterator
from typing import Any

from django.core.management import call_command
from django.test import Client

from benchmarks.plants import as_workbook, synthetic_plant
from planning.accounts.models import User
from planning.accounts.rights import Role
from planning.planners import planner_for
from planning.plans.models import Plan
from planning.plant.models import Worker
from planning.plant.services import save_area
from planning.runs.execution import execute
from planning.runs.services import Order, start_run
from planning.uploads.services import Parcel, apply

Request = Callable[[int], Any]  # is told which turn this is


def requests() -> Iterator[tuple[str, str, Request]]:
    call_command("migrate", verbosity=0)
    user, client = User.objects.create(username="planner", role=Role.PLANNER), Client()
    client.defaults["SERVER_NAME"] = "localhost"
    client.force_login(user, "planning.accounts.backend.PasswordBackend")
    for scale in (1, 10):
        name = f"{32 * scale} workers"
        plan = _solved(user, name, "rotation", as_workbook(synthetic_plant(1, scale)))
        yield from ((name, *each) for each in _rotation(client, plan).items())


def _solved(user: User, name: str, kind: str, workbook: bytes) -> Plan:
    Worker.objects.all().delete()  # their codes are unique in the whole plant
    area = save_area(user, name)
    apply(user, area, Parcel([("plant.xlsx", workbook)]))
    run = start_run(user, area, planner_for(kind), Order(seconds=2))
    execute(run.pk)
    return Plan.objects.get(run=run)


def _rotation(client: Client, plan: Plan) -> dict[str, Request]:
    here, shifts = plan.get_absolute_url(), [entry["shifts"][0] for entry in plan.content.values()]
    mate = shifts.index(shifts[0], 1)

    def swap(turn: int) -> Any:
        asked = {"cell": f"0.{turn % 7}.{turn % 4}", "action": f"swap.{mate}", "revision": turn}
        return client.post(f"{here}edit/", asked)

    return {
        "Grid by worker": lambda _turn: client.get(here),
        "Grid by post": lambda _turn: client.get(f"{here}posts/"),
        "Ranked swaps": lambda turn: client.get(f"{here}panel/?cell={turn % 32}.0.1"),
        "One edit": swap,
    }
