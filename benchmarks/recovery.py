"""How long solves take to end after a part of the plant has died in the middle of one."""

import time
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measuring import print_table
from planning.sheets.files import files_at
from rig import faults
from rig.plant import Plant
from rig.programs import ROOT
from rig.visitor import MARBLE_AREA

_SECONDS = 5


def run(options: Namespace, scratch: Path) -> None:
    for way, chosen in (("One computer", faults.ON_ONE_COMPUTER), ("Server", faults.ON_A_SERVER)):
        (folder := scratch / way).mkdir()
        with Plant(folder, is_a_server=way == "Server") as plant:
            print_table(way, _rows(plant, chosen[:1] if options.quick else chosen))


def _rows(plant: Plant, chosen: tuple[faults.Fault, ...]) -> Iterator[dict[str, object]]:
    plant.start()
    visitor = plant.set_up()
    visitor.api("areas/", {"name": "Marble tile plant"})
    visitor.upload(MARBLE_AREA, files_at(ROOT / "examples" / "marble-plant"))
    for fault in chosen:
        running, waiting = (visitor.solve(time_limit=_SECONDS) for _ in range(2))
        visitor.watch(running, until=lambda run: run["metrics"])
        started = time.monotonic()
        fault(plant)
        statuses = {visitor.watch(run)["status"] for run in (running, waiting)}
        yield {
            "Fault": fault.__name__.replace("_", " "),
            "Both ended after": f"{time.monotonic() - started:.0f} s",
            "As": ", ".join(statuses),
        }
