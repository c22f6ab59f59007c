"""PostgreSQL and Redis."""

import os
import shutil
import socket
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from rig.programs import free_port, require, running, wait_for


@dataclass(frozen=True)
class PostgreSQL:
    folder: str
    port: int

    @property
    def url(self) -> str:
        return f"postgresql://ergoplan@127.0.0.1:{self.port}/ergoplan"

    def start(self) -> None:
        options = f"-p {self.port} -h 127.0.0.1 -k {self.folder} -F"
        self.call("pg_ctl", "-w", "-l", f"{self.folder}/log", "-o", options, "start")

    def crash(self) -> None:
        self.call("pg_ctl", "-w", "-m", "immediate", "stop")

    def call(self, program: str, *arguments: str) -> None:
        programs = Path(require("postgresql", "initdb")).resolve().parent
        own = {"PGDATA": f"{self.folder}/data", "PGHOST": self.folder, "PGPORT": str(self.port)}
        subprocess.run(
            [programs / program, *arguments],
            cwd=self.folder,
            env=own,
            user=_postgresql_user(),
            stdout=subprocess.DEVNULL,
            check=True,
        )


@contextmanager
def postgresql() -> Iterator[PostgreSQL]:
    with tempfile.TemporaryDirectory() as folder:
        server = PostgreSQL(folder, free_port())
        if user := _postgresql_user():
            shutil.chown(folder, user)
        server.call("initdb", "-U", "ergoplan", "-A", "trust", "-E", "UTF8", "--locale=C", "-N")
        server.start()
        try:
            server.call("createdb", "-U", "ergoplan", "ergoplan")
            yield server
        finally:
            if Path(folder, "data", "postmaster.pid").exists():
                server.crash()


@contextmanager
def redis(port: int, *options: str) -> Iterator[subprocess.Popen[bytes]]:
    command = [require("redis-server", "redis-server"), "--port", str(port), "--bind", "127.0.0.1"]
    with running([*command, *options], stdout=subprocess.DEVNULL) as process:
        wait_for(lambda: _is_listening(port))
        yield process


def _postgresql_user() -> str | None:
    """It refuses to run as root."""
    return "nobody" if os.geteuid() == 0 else None


def _is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
