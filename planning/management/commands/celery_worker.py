import os
from argparse import ArgumentParser
from typing import Any

from celery import current_app
from django.core.management.base import BaseCommand

from planning.runs import runner
from planning.runs.lanes import Lane


class Command(BaseCommand):
    help = "Run a Celery worker for one lane. `ergoplan worker` starts one for each."
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("lane", choices=[lane.value for lane in Lane])
        parser.add_argument("--leave-with-parent", action="store_true")

    def handle(self, *args: Any, **options: Any) -> None:
        if options["leave_with_parent"]:
            runner.leave_with_parent()
        lane = Lane(options["lane"])
        runner.get_ready(lane)
        # Threads, because the solver has its own and a forked child would outlive a killed parent.
        current_app.worker_main(
            [
                *("--quiet", "worker", "--pool=threads", f"--queues={lane}"),
                *(f"--hostname={lane}-{os.getpid()}@%h", "--without-gossip", "--without-mingle"),
            ]
        )
