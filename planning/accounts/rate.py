"""The limit on how often one account, token or address may ask. Each web process counts its own."""

import math
import threading
from collections import defaultdict
from time import monotonic

from django.conf import settings
from django.utils.translation import gettext as _

from planning.errors import TooFastError

WINDOW_SECONDS = 10

_lock = threading.Lock()
_counts = defaultdict[str, float](float)
_window = 0


def count_request(caller: str) -> None:
    """Raises `TooFastError` once the caller has used up this window."""
    global _window
    window, passed = divmod(monotonic(), WINDOW_SECONDS)
    with _lock:
        if window != _window:
            _window = int(window)
            _counts.clear()
        _counts[caller] += 1
        count = _counts[caller]
    if count > settings.REQUESTS_PER_SECOND * WINDOW_SECONDS:
        message = _("There are too many requests. The limit is %(most)s a second.")
        wait = math.ceil(WINDOW_SECONDS - passed)
        raise TooFastError(message % {"most": settings.REQUESTS_PER_SECOND}, wait)


def discount(caller: str, share: float) -> None:
    """Take back that share of a request, which has turned out to cost next to nothing."""
    with _lock:
        _counts[caller] = max(_counts[caller] - share, 0)
