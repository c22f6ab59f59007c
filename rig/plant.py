"""A whole plant in either way of running, whose parts can be killed and started again.

A server's parts are the services of docker-compose.yml, with their own commands and environment.
Only the addresses differ.
"""

import re
import subprocess
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import yaml

from rig.programs import ERGOPLAN, ROOT, Ergoplan, environment, ergoplan, free_port
from rig.servers import postgresql, redis
from rig.visitor import Visitor

SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
DOT_ENV = {
    "POSTGRES_PASSWORD": "for-trials-only",
    "ERGOPLAN_SECRET_KEY": "for-trials-only-" + "0123456789" * 4,
    "ERGOPLAN_TIME_ZONE": "America/Sao_Paulo",
}
PASSWORD = "slate-roof-9"


class Plant(ExitStack):
    """Everything that it has started ends when it is closed."""

    web: Ergoplan
    worker: Ergoplan

    def __init__(self, folder: Path, *, is_a_server: bool, **variables: str) -> None:
        super().__init__()
        self.folder, self.is_a_server, self.variables = folder, is_a_server, variables
        self.port, self.redis_port = free_port(), free_port()
        self.url = f"http://127.0.0.1:{self.port}"

    def __enter__(self) -> "Plant":
        if self.is_a_server:
            self.postgresql = self.enter_context(postgresql())
            self.start_redis()
            own = SERVICES["web"]["environment"].items()
            self.variables = {name: self.local(value) for name, value in own} | self.variables
        return self

    def start(self) -> None:
        self.start_web()
        if self.is_a_server:
            self.start_worker()

    def start_web(self) -> None:
        self.web = self._start("web")
        self.web.says("is at")

    def start_worker(self) -> None:
        self.worker = self._start("worker")

    def start_redis(self) -> None:
        self.redis = self.enter_context(redis(self.redis_port, *SERVICES["redis"]["command"][1:]))

    def set_up(self) -> Visitor:
        """Follows the first start's link, and gives the administrator with a token."""
        administrator = Visitor(self.url)
        link = self.web.says(r"/set-up/\S+")[0]
        administrator.submit(link, username="ana", password1=PASSWORD, password2=PASSWORD)
        return administrator.with_a_token()

    def command(self, *arguments: Any, **variables: str) -> subprocess.CompletedProcess[str]:
        own = environment(self.folder, **self.variables | variables)
        return subprocess.run([*ERGOPLAN, *arguments], env=own, capture_output=True, text=True)

    def logs(self) -> str:
        return "".join(path.read_text() for path in sorted(self.folder.glob("*.log")))

    def local(self, text: str) -> str:
        """As Compose would fill it in, and with this machine's addresses."""
        addresses = {
            "0.0.0.0": "127.0.0.1",
            "8000": str(self.port),
            "redis:6379": f"127.0.0.1:{self.redis_port}",
            "postgres:5432": f"127.0.0.1:{self.postgresql.port}" if self.is_a_server else "",
        }
        text = re.sub("|".join(map(re.escape, addresses)), lambda found: addresses[found[0]], text)
        return re.sub(r"\$\{(\w+):([-?])(.*?)\}", _filled_in, text)

    def _start(self, service: str) -> Ergoplan:
        _program, *arguments = map(self.local, SERVICES[service]["command"])
        return self.enter_context(ergoplan(self.folder, *arguments, **self.variables))


def _filled_in(variable: re.Match[str]) -> str:
    name, sign, default = variable.groups()
    return DOT_ENV[name] if sign == "?" else DOT_ENV.get(name, default)
