"""The loops that a solving process lives by."""

import logging
import os
import sys
import threading
import time
from collections.abc import Callable
from functools import partial

from django.db import close_old_connections

from planning.runs.execution import execute, warm_up
from planning.runs.lanes import Lane
from planning.runs.models import Run, State
from planning.runs.sweeper import SWEEP_SECONDS, sweep

logger = logging.getLogger(__name__)

_POLL_SECONDS = 0.15


def run_forever() -> None:
    """Take queued runs from the database, one at a time in each lane."""
    start_sweeping()
    warm_up()
    for thread in [_repeat(partial(_take_next, lane), _POLL_SECONDS) for lane in Lane]:
        thread.join()


def start_sweeping() -> None:
    _repeat(sweep, SWEEP_SECONDS)


def leave_with_parent() -> None:
    """End this process when its standard input closes. The sweeper recovers a run cut short."""

    def watch() -> None:
        while os.read(sys.stdin.fileno(), 1):
            pass
        os._exit(0)

    threading.Thread(target=watch, daemon=True).start()


def _take_next(lane: Lane) -> None:
    waiting = Run.objects.filter(state=State.QUEUED, lane=lane).order_by("id")
    if run_id := waiting.values_list("id", flat=True).first():
        execute(run_id)


def _repeat(job: Callable[[], None], pause: float) -> threading.Thread:
    def loop() -> None:
        while True:
            try:
                job()
            except Exception:
                logger.exception("Trying again shortly.")
                close_old_connections()
                time.sleep(SWEEP_SECONDS)
            time.sleep(pause)

    thread = threading.Thread(target=loop, daemon=True)
    thread.start()
    return thread
