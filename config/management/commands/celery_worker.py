import os
from argparse import ArgumentParser
from typing import Any

from celery import current_app

from config.cli.children import ChildCommand
from planning.runs import runner
from planning.runs.lanes import Lane


class Command(ChildCommand):
    help = "Run a Celery worker for one lane. `ergoplan worker` starts one for each."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("lane", choices=[lane.value for lane in Lane])

    def handle(self, *args: Any, **options: Any) -> None:
        lane = Lane(options["lane"])
        runner.get_ready(lane)
        # Threads, because the solver has its own and a forked child would outlive a killed parent.
        current_app.worker_main(
            [
                *("--quiet", "worker", "--pool=threads", f"--queues={lane}"),
                *(f"--hostname={lane}-{os.getpid()}@%h", "--without-gossip", "--without-mingle"),
            ]
        )
