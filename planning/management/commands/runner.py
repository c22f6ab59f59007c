from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand

from planning.runs import runner


class Command(BaseCommand):
    help = "Carry out solves without Celery. `ergoplan serve` starts this by itself."
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--leave-with-parent", action="store_true")

    def handle(self, *args: Any, **options: Any) -> None:
        if options["leave_with_parent"]:
            runner.leave_with_parent()
        runner.run_forever()
