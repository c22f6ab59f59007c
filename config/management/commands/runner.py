from typing import Any

from config.cli.children import ChildCommand
from planning.runs import runner


class Command(ChildCommand):
    help = "Carry out solves without Celery. `ergoplan serve` starts this by itself."

    def handle(self, *args: Any, **options: Any) -> None:
        runner.run_forever()
