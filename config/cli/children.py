"""Keep helper processes running for as long as this one does."""

import logging
import subprocess
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager

logger = logging.getLogger(__name__)

_LONGEST_PAUSE_SECONDS = 30
_GRACE_SECONDS = 5


@contextmanager
def supervised(commands: Sequence[Sequence[str]]) -> Iterator[None]:
    """Run each `ergoplan manage` command, and start it again whenever it ends.

    A child leaves when its standard input closes, so none outlives a parent that is killed.
    """
    closing = threading.Event()
    with ExitStack() as stack:
        for command in commands:
            keeper = threading.Thread(target=_keep_running, args=(command, closing))
            keeper.start()
            stack.callback(keeper.join)
        stack.callback(closing.set)
        yield


def _keep_running(command: Sequence[str], closing: threading.Event) -> None:
    # -P keeps a folder named `config` in the working directory from standing in for ours.
    arguments = [sys.executable, "-P", "-m", "config", "manage", *command, "--leave-with-parent"]
    pause = 0.5
    while not closing.is_set():
        started = time.monotonic()
        # In a session of its own, so that Ctrl-C reaches the parent alone.
        with subprocess.Popen(arguments, stdin=subprocess.PIPE, start_new_session=True) as child:
            while child.poll() is None and not closing.wait(0.2):
                pass
            try:
                child.communicate(timeout=_GRACE_SECONDS)
            except subprocess.TimeoutExpired:
                child.kill()
        lasted = time.monotonic() - started > _LONGEST_PAUSE_SECONDS
        pause = 0.5 if lasted else min(2 * pause, _LONGEST_PAUSE_SECONDS)
        if not closing.wait(pause):
            logger.warning(
                "`%s` ended with status %s. Starting it again.", command[0], child.returncode
            )
