"""How long the server takes over a page or an edit, through the whole of Django, on SQLite."""

import logging
import os
import time
from argparse import Namespace
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import django
import numpy as np

from benchmarks.measuring import is_chosen, print_table


def run(options: Namespace, scratch: Path) -> None:
    os.environ |= {"DJANGO_SETTINGS_MODULE": "config.settings", "ERGOPLAN_DATA_DIR": str(scratch)}
    for name in ("DATABASE_URL", "REDIS_URL"):
        os.environ.pop(name, None)
    django.setup()
    logging.disable(logging.INFO)
    print_table("Pages", _rows(20 if options.quick else 100, options.only))


def _rows(repeats: int, only: list[str] | None) -> Iterator[dict[str, object]]:
    from benchmarks.page_requests import requests

    for plan, name, request in (each for each in requests() if is_chosen(only, each[0])):
        seconds, queries = zip(*(_timed(request, turn) for turn in range(repeats)), strict=True)
        yield {
            "Plan": plan,
            "Request": name,
            "Median": f"{1000 * np.median(seconds):.0f} ms",
            "95% under": f"{1000 * np.percentile(seconds, 95):.0f} ms",
            "Queries": int(np.median(queries)),
        }


def _timed(request: Callable[[int], Any], turn: int) -> tuple[float, int]:
    from django.db import connection

    queries: list[None] = []

    def counted(execute: Callable[..., object], *arguments: object) -> object:
        queries.append(None)
        return execute(*arguments)

    with connection.execute_wrapper(counted):
        started = time.perf_counter()
        response = request(turn)
        seconds = time.perf_counter() - started
    if response.status_code != 200:
        raise RuntimeError(f"The request was answered with {response.status_code}.")
    return seconds, len(queries)
