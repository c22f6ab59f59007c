"""Doing something again and again in the background, whatever goes wrong in between."""

import logging
import threading
import time
from collections.abc import Callable

from django.db import connection

logger = logging.getLogger(__name__)

_PAUSE_AFTER_A_FAULT = 2


def repeat(job: Callable[[], None], pause: float) -> threading.Thread:
    def loop() -> None:
        while True:
            try:
                job()
            except Exception:
                logger.exception("Trying again shortly.")
                connection.close()
                time.sleep(_PAUSE_AFTER_A_FAULT)
            time.sleep(pause)

    thread = threading.Thread(target=loop, daemon=True)
    thread.start()
    return thread
