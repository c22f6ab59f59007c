"""The plans and the requests that the page benchmark times. Django must be set up first."""

from collections.abc import Callable, Iterator
from typing import Any

from django.core.management import call_command
from django.test import Client

from benchmarks.assessed_plants import five_methods
from benchmarks.depots import synthetic_depot
from benchmarks.orders import as_order_book, synthetic_orders
from benchmarks.plants import as_workbook, synthetic_plant
from benchmarks.strains import synthetic_line
from config.paths import RESOURCES
from planning.accounts.models import User
from planning.accounts.rights import Role
from planning.planners import planner_for
from planning.plans.models import Plan
from planning.plans.opened import OpenPlan
from planning.plant.models import Worker
from planning.plant.services import save_area
from planning.runs.execution import execute
from planning.runs.services import Order, start_run
from planning.sheets.files import File, files_at
from planning.uploads.services import Parcel, apply
from solver.lines import edits
from solver.lines.evaluate import evaluate
from solver.rotation.edits import Cell, Span, ranked_swaps
from solver.rotation.evaluate import evaluate as evaluate_rotation

Request = Callable[[int], Any]  # is told which turn this is


def requests() -> Iterator[tuple[str, str, Request]]:
    call_command("migrate", verbosity=0)
    user, client = User.objects.create(username="planner", role=Role.PLANNER), Client()
    client.defaults["SERVER_NAME"] = "localhost"
    client.force_login(user, "planning.accounts.backend.PasswordBackend")
    for scale in (1, 10):
        name = f"{32 * scale} workers"
        plan = _solved(
            user, name, "rotation", [("plant.xlsx", as_workbook(synthetic_plant(1, scale)))]
        )
        yield from ((name, *each) for each in _rotation(client, plan).items())
    name, files = "320, five methods", [("plant.xlsx", as_workbook(five_methods(1, "eaws")))]
    plan = _solved(user, name, "rotation", files)
    yield from ((name, *each) for each in _rotation(client, plan).items())
    for workers in (0, 20):
        name = f"100 tasks, {workers or 'alike'} workers"
        plan = _solved(user, name, "line", [("line.xlsx", synthetic_line(100, workers))])
        yield from ((name, *each) for each in _line(client, plan).items())
    footwear = RESOURCES / "examples" / "footwear-lots"
    books = {
        198: files_at(footwear),
        2000: [("lots.xlsx", as_order_book(synthetic_orders(1, 2000, 10, 4)))],
    }
    for lots, files in books.items():
        plan = _solved(user, name := f"{lots:,} lots", "lots", files)
        yield from ((name, *each) for each in _lots(client, plan).items())
    for workers in (12, 120):
        files = [("depot.xlsx", synthetic_depot(1, workers).workbook)]
        plan = _solved(user, name := f"Roster of {workers}", "roster", files)
        yield from ((name, *each) for each in _roster(client, plan).items())


def _solved(user: User, name: str, kind: str, files: list[File]) -> Plan:
    Worker.objects.all().delete()  # their codes are unique in the whole plant
    area = save_area(user, name)
    apply(user, area, Parcel(files))
    run = start_run(user, area, planner_for(kind), Order(seconds=2))
    execute(run.pk)
    return Plan.objects.get(run=run)


def _rotation(client: Client, plan: Plan) -> dict[str, Request]:
    here, opened = plan.get_absolute_url(), OpenPlan[Any, Any](plan)

    def first_offer(cell: Cell) -> tuple[str, str]:
        (_own, other) = ranked_swaps(
            evaluate_rotation(opened.problem, opened.plan), cell, Span.INTERVAL
        )[0].workers
        return ".".join(map(str, cell)), f"swap.{other}"

    swaps = [first_offer(Cell(0, day, interval)) for day in range(7) for interval in range(4)]

    def swap(turn: int) -> Any:
        """There and back, in one cell after another."""
        cell, action = swaps[turn // 2 % len(swaps)]
        return client.post(f"{here}edit/", {"cell": cell, "action": action, "revision": turn})

    return {
        "Grid by worker": lambda _turn: client.get(here),
        "Grid by post": lambda _turn: client.get(f"{here}posts/"),
        "Ranked swaps": lambda turn: client.get(f"{here}panel/?cell={turn % 32}.0.1"),
        "One edit": swap,
    }


def _line(client: Client, plan: Plan) -> dict[str, Request]:
    here, opened = plan.get_absolute_url(), OpenPlan[Any, Any](plan)
    now = evaluate(opened.problem, opened.plan)
    movable = [(task, edits.places(now, task)) for task in range(len(opened.problem.tasks))]
    at, loads = now.plan.stations, now.plan.loads
    trips = [(task, (to[0], at[task])) for task, to in movable if to and len(loads[at[task]]) > 1]

    def move(turn: int) -> Any:
        """There and back, with one task after another."""
        task, stations = trips[turn // 2 % len(trips)]
        asked = {"cell": f"task.{task}", "action": f"move.{stations[turn % 2]}", "revision": turn}
        return client.post(f"{here}edit/", asked)

    return {
        "Station chart": lambda _turn: client.get(here),
        "Ranked moves": lambda turn: client.get(f"{here}panel/?cell=task.{turn % 100}"),
        "One edit": move,
    }


def _lots(client: Client, plan: Plan) -> dict[str, Request]:
    here, queue = plan.get_absolute_url(), OpenPlan[Any, Any](plan).plan.queues[0]

    def move(turn: int) -> Any:
        """To the other team and back, with one lot after another."""
        action = f"move.{1 - turn % 2}.{turn // 2}"
        return client.post(
            f"{here}edit/", {"cell": queue[turn // 2], "action": action, "revision": turn}
        )

    return {
        "Gantt chart": lambda _turn: client.get(here),
        "Ranked moves": lambda turn: client.get(f"{here}panel/?cell={turn}"),
        "One edit": move,
    }


def _roster(client: Client, plan: Plan) -> dict[str, Request]:
    here, workers = plan.get_absolute_url(), len(plan.content)
    solved = OpenPlan[Any, Any](plan).plan.shifts

    def set_a_start(turn: int) -> Any:
        """To any other start, so that breaches and gaps pile up."""
        worker, day = turn % workers, turn * 7 % 29
        shift = (solved[worker, day] + 1 + turn * 5 % 47) % 48
        asked = {"cell": f"{worker}.{day}", "action": "set", "shift": shift, "revision": turn}
        return client.post(f"{here}edit/", asked)

    return {
        "Month grid": lambda _turn: client.get(here),
        "One edit": set_a_start,
        "Ranked takers": lambda turn: client.get(f"{here}panel/?cell=open.{turn % 30}"),
    }
