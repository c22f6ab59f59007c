"""Throwaway copies of the real programs, on free loopback ports."""

import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
MARBLE = ROOT / "examples" / "marble-plant"
DEPOT = ROOT / "examples" / "fuel-depot"
SEAT_LINE = ROOT / "examples" / "seat-line"
SEVEN_TASKS = ROOT / "examples" / "seven-task-line"
FOOTWEAR = ROOT / "examples" / "footwear-lots"
ERGOPLAN = [sys.executable, "-m", "config"]


def require(package, *names):
    """The path of a program. Without it the test is skipped, which in CI is a failure."""
    folders = [os.environ.get("PATH", ""), *map(str, Path("/usr/lib/postgresql").glob("*/bin"))]
    for name in names:
        if found := shutil.which(name, path=os.pathsep.join(folders)):
            return found
    pytest.skip(f"{names[0]} is not installed. On Debian: sudo apt install {package}")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_for(condition, seconds=120):
    """The condition's first true value. The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)
    return value


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def running(command, **options):
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, **options) as process:
        try:
            yield process
        finally:
            process.terminate()
            try:
                process.wait(30)
            except subprocess.TimeoutExpired:
                process.kill()


@contextmanager
def postgresql():
    programs, port = Path(require("postgresql", "initdb")).resolve().parent, free_port()
    with tempfile.TemporaryDirectory() as folder:
        options = {"cwd": folder, "stdout": subprocess.DEVNULL, "check": True}
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root
            shutil.chown(folder, "nobody")
            options["user"] = "nobody"
        data = ["-D", f"{folder}/data"]
        setup = ["-U", "ergoplan", "-A", "trust", "-E", "UTF8", "--locale=C", "--no-sync"]
        server = f"-p {port} -h 127.0.0.1 -k {folder} -F"
        control = [programs / "pg_ctl", *data, "-w"]
        subprocess.run([programs / "initdb", *data, *setup], **options)
        subprocess.run([*control, "-l", f"{folder}/log", "-o", server, "start"], **options)
        try:
            yield f"postgresql://ergoplan@127.0.0.1:{port}/postgres"
        finally:
            subprocess.run([*control, "-m", "immediate", "stop"], **options)


@contextmanager
def redis(port=None):
    program, port = require("redis-server", "redis-server"), port or free_port()
    command = [program, "--port", str(port), "--bind", "127.0.0.1", "--save", ""]
    with running(command, stdout=subprocess.DEVNULL):
        wait_for(lambda: is_listening(port))
        yield f"redis://127.0.0.1:{port}/0"


class Ergoplan:
    """A running `ergoplan serve` or `ergoplan worker`."""

    def __init__(self, process, log):
        self.process, self.log = process, log

    def says(self, pattern):
        def search():
            assert self.process.poll() is None, self.log.read_text()
            return re.search(pattern, self.log.read_text())

        return wait_for(search)

    @property
    def url(self):
        return self.says(r"is at (http://\S+)/")[1]

    def children(self):
        listing = subprocess.run(["ps", "-eo", "pid=,ppid="], capture_output=True, text=True).stdout
        pairs = (map(int, line.split()) for line in listing.splitlines())
        return [pid for pid, parent in pairs if parent == self.process.pid]


@contextmanager
def ergoplan(folder, *arguments, **variables):
    environment = os.environ | {"ERGOPLAN_DATA_DIR": str(folder / "data")} | variables
    with tempfile.NamedTemporaryFile(dir=folder, suffix=".log", delete=False) as log:
        options = {"stdout": log, "stderr": log, "env": environment, "cwd": folder}
        with running([*ERGOPLAN, *arguments], **options) as process:
            yield Ergoplan(process, Path(log.name))
