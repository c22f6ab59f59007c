"""Measuring a whole `ergoplan` command from outside, and printing tables of results."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context
from typing import Any, TypeVar

T = TypeVar("T")


@dataclass(frozen=True)
class Measured:
    answer: dict[str, Any]
    seconds: float
    megabytes: float

    @property
    def metrics(self) -> dict[str, float]:
        return dict(self.answer["metrics"])


def ergoplan(*arguments: object) -> Measured:
    """Run the command with `--json`. Its metrics are the evaluator's, not the solver's."""
    command = [sys.executable, "-m", "config", *map(str, arguments), "--json"]
    started = time.monotonic()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout
        printed = process.stdout.read()
        _pid, _status, usage = os.wait4(process.pid, 0)
    seconds, answer = time.monotonic() - started, json.loads(printed)
    if answer["status"] == "error" or answer["violations"]:
        raise RuntimeError(f"{command} gave {answer.get('errors') or answer['violations']}")
    kilobytes = usage.ru_maxrss / (1024 if sys.platform == "darwin" else 1)
    return Measured(answer, seconds, kilobytes / 1024)


def apart(function: Callable[..., T], *arguments: object) -> T:
    """Call a function in a new process. A child's peak memory is never below this process's."""
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def is_chosen(only: list[str] | None, name: str) -> bool:
    return any(part.casefold() in name.casefold() for part in only or [""])


def print_table(title: str, rows: Iterable[Mapping[str, object]]) -> None:
    """A Markdown table, printed as its rows arrive."""
    print(f"\n{title}\n")
    for number, row in enumerate(rows):
        if number == 0:
            print("|", " | ".join(row), "|")
            print("|---" * len(row) + "|")
        print("|", " | ".join(map(str, row.values())), "|", flush=True)
