"""Whether any solver is alive. Each says so every few seconds."""

import os
import socket

from django.conf import settings
from django.db.models import QuerySet
from django.utils import timezone

from planning.runs.models import Solver


def report_for_duty(lane: str) -> None:
    now, host = timezone.now(), socket.gethostname()[:100]
    Solver.objects.update_or_create(
        host=host, process=os.getpid(), lane=lane, defaults={"seen_at": now}
    )
    Solver.objects.filter(seen_at__lt=now - 10 * settings.SOLVER_SILENCE).delete()


def alive() -> QuerySet[Solver]:
    return Solver.objects.filter(seen_at__gte=timezone.now() - settings.SOLVER_SILENCE)


def is_unattended(lane: str) -> bool:
    return not alive().filter(lane=lane).exists()
