"""Starting programs, and waiting for them."""

import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar
from unittest import SkipTest

T = TypeVar("T")

ROOT = Path(__file__).resolve().parent.parent
ERGOPLAN = [sys.executable, "-m", "config"]


def require(package: str, *names: str) -> str:
    """The path of a program. Without it a test is skipped, which in CI is a failure."""
    folders = [os.environ.get("PATH", ""), *map(str, Path("/usr/lib/postgresql").glob("*/bin"))]
    for name in names:
        if found := shutil.which(name, path=os.pathsep.join(folders)):
            return found
    raise SkipTest(f"{names[0]} is not installed. On Debian: sudo apt install {package}")


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


def wait_for(
    condition: Callable[[], T | None], seconds: float = 120, longest_pause: float = 0.5
) -> T:
    """The condition's first true value. The limit only keeps a broken trial from hanging."""
    deadline, pause = time.monotonic() + seconds, 0.02
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError("Gave up waiting.")
        time.sleep(pause := min(1.3 * pause, longest_pause))
    return value


@contextmanager
def running(command: Sequence[str], **options: Any) -> Iterator[subprocess.Popen[bytes]]:
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, **options) as process:
        try:
            yield process
        finally:
            process.terminate()
            try:
                process.wait(30)
            except subprocess.TimeoutExpired:
                process.kill()


@dataclass(frozen=True)
class Ergoplan:
    """A running `ergoplan serve` or `ergoplan worker`."""

    process: subprocess.Popen[bytes]
    log: Path

    def says(self, pattern: str) -> re.Match[str]:
        def search() -> re.Match[str] | None:
            if self.process.poll() is not None:
                raise ChildProcessError(self.log.read_text())
            return re.search(pattern, self.log.read_text())

        return wait_for(search)

    @property
    def url(self) -> str:
        return self.says(r"is at (http://\S+)/")[1]

    def children(self) -> list[int]:
        return [pid for pid, parent in _parents().items() if parent == self.process.pid]

    def kill(self) -> None:
        """Returns once its children have noticed, and left."""
        children = self.children()
        self.process.kill()
        self.process.wait()
        wait_for(lambda: not _parents().keys() & children)


def _parents() -> dict[int, int]:
    """Of every living process."""
    listing = subprocess.check_output(["ps", "-eo", "pid=,ppid=,state="], text=True).splitlines()
    return {int(pid): int(of) for pid, of, state in map(str.split, listing) if state[0] != "Z"}


def environment(folder: Path, **variables: str) -> dict[str, str]:
    """Without what this shell says about a plant of its own."""
    ours = ("ERGOPLAN_", "DATABASE_URL", "REDIS_URL")
    kept = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    zone = os.environ.get("ERGOPLAN_TIME_ZONE", "")
    return (
        kept | {"ERGOPLAN_DATA_DIR": str(folder / "data"), "ERGOPLAN_TIME_ZONE": zone} | variables
    )


@contextmanager
def ergoplan(folder: Path, *arguments: str, **variables: str) -> Iterator[Ergoplan]:
    with tempfile.NamedTemporaryFile(dir=folder, suffix=".log", delete=False) as log:
        options = {"stdout": log, "stderr": log, "env": environment(folder, **variables)}
        with running([*ERGOPLAN, *arguments], cwd=folder, **options) as process:
            yield Ergoplan(process, Path(log.name))
