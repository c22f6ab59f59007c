"""`ergoplan serve`, `worker` and `manage`."""

import os
import signal
import socket
import threading
from argparse import Namespace
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line
from django.db import connection
from django.urls import reverse
from waitress.server import create_server

from config.cli.children import supervised
from config.cli.database import with_django
from planning.errors import RefusedError
from planning.runs.lanes import Lane
from planning.sheets.sheet import MAX_BYTES

_EVERY_ADDRESS = ("0.0.0.0", "::")


@with_django
def serve(options: Namespace) -> int:
    from config.wsgi import application
    from planning.backups.archive import upgrade
    from planning.runs.sweeper import start_sweeping

    listener = _listen(options.host, options.port)
    address = _address(options.host, listener.getsockname()[1])
    if options.host not in _EVERY_ADDRESS:
        settings.ALLOWED_HOSTS.append(f"[{options.host}]" if ":" in options.host else options.host)
    elif not os.environ.get("ERGOPLAN_ALLOWED_HOSTS"):
        settings.ALLOWED_HOSTS.append("*")
    backup = upgrade()
    greeting = [f"The data from before this upgrade is in {backup}"] * bool(backup)
    greeting += _prepare_accounts(address)
    connection.close()
    # Twice the upload limit, so that a file a little too large gets our own explanation.
    server = create_server(
        application,
        sockets=[listener],
        threads=8,
        max_request_body_size=2 * MAX_BYTES,
        ident=None,
        **_proxy(),
    )
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), supervised([] if settings.REDIS_URL else [["runner"]]):
        print(f"Ergoplan is at {address}/  (Ctrl-C stops it)", *greeting, sep="\n", flush=True)
        start_sweeping()  # so that a run does not go on “solving” while no solver is alive
        server.run()
    return 0


@with_django
def worker(options: Namespace) -> int:
    if not settings.REDIS_URL:
        raise ImproperlyConfigured("Set REDIS_URL. Without it, `ergoplan serve` does the solving.")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), supervised([["celery_worker", lane] for lane in Lane]):
        print("Waiting for solves  (Ctrl-C stops it)", flush=True)
        while not threading.Event().wait(1):
            pass
    return 0


@with_django
def manage(options: Namespace) -> int:
    execute_from_command_line(["ergoplan manage", *options.arguments])
    return 0


def _proxy() -> dict[str, Any]:
    """Only the proxy is believed about who is calling, and whether over TLS."""
    headers = {"x-forwarded-for", "x-forwarded-proto"}
    return (
        {"trusted_proxy": settings.PROXY, "trusted_proxy_headers": headers}
        if settings.PROXY
        else {}
    )


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        )
    except OSError as error:
        message = (
            f"Cannot listen on {host} port {port}: {error.strerror}. Try another --port or --host."
        )
        raise RefusedError(message) from error


def _address(host: str, port: int) -> str:
    host = "127.0.0.1" if host in _EVERY_ADDRESS else host
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def _prepare_accounts(address: str) -> list[str]:
    """Make sure that somebody can sign in, and say how."""
    from planning import demo
    from planning.accounts.services import new_setup_secret

    lines = []
    if connection.vendor == "sqlite":
        lines.append(f"Its data is in {settings.DATA_DIR}")
    if settings.REDIS_URL:
        lines.append("Solves wait for `ergoplan worker`, since REDIS_URL is set.")
    if settings.DEMO:
        demo.load()
        lines.append("This is the demo. The sign-in page lists its accounts.")
    elif secret := new_setup_secret():
        link = address + reverse("set-up", args=[secret])
        lines.append(f"Create the administrator with this one-time link: {link}")
    return lines
