import socket
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from planning.runs import solvers
from planning.runs.lanes import Lane


class Command(BaseCommand):
    help = "Fail unless this machine has a live solver in each lane. For a health check."
    requires_system_checks = ()

    def handle(self, *args: Any, **options: Any) -> None:
        here = solvers.alive().filter(host=socket.gethostname()[:100])
        if silent := set(Lane) - set(here.values_list("lane", flat=True)):
            raise CommandError(f"No solver is alive here for: {', '.join(sorted(silent))}.")
