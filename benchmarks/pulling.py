"""Clients that pull schedules, each as fast as it is answered."""

import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from datetime import date, timedelta
from http.client import HTTPConnection
from random import Random

_QUESTIONS = (
    "schedule/?worker={worker}&date_from={day}&date_to={week_later}",
    "rotation/schedule/?worker={worker}&date={day}",
    "roster/schedule/?worker={worker}&date_from={day}&date_to={month_later}",
    "roster/schedule/?area={area}&date={day}",
    "rotation/schedule/?area={area}&date={day}",  # a full page of 200 rows
)


@dataclass(frozen=True)
class Scope:
    """What is published."""

    areas: Sequence[str]
    workers: Sequence[str]
    first_day: date
    days: int

    def question(self, random: Random) -> str:
        day = self.first_day + timedelta(random.randrange(self.days - 6))
        return random.choice(_QUESTIONS).format(
            area=random.choice(self.areas),
            worker=random.choice(self.workers),
            day=day,
            week_later=day + timedelta(6),
            month_later=day + timedelta(29),
        )


def pull(port: int, tokens: Sequence[str], scope: Scope, seconds: float) -> tuple[list[float], int]:
    """The time that each reply took, and how many were errors or held no row."""
    deadline = time.perf_counter() + seconds

    def client(token: str) -> list[tuple[float, bool]]:
        random, headers, replies = Random(token), {"Authorization": f"Bearer {token}"}, []
        with closing(HTTPConnection("127.0.0.1", port, timeout=30)) as connection:
            while (started := time.perf_counter()) < deadline:
                connection.request("GET", f"/api/v1/{scope.question(random)}", headers=headers)
                response = connection.getresponse()
                is_good = b'"worker"' in response.read() and response.status == 200
                replies.append((time.perf_counter() - started, is_good))
        return replies

    with ThreadPoolExecutor(len(tokens)) as pool:
        replies = [reply for own in pool.map(client, tokens) for reply in own]
    return [took for took, _ in replies], sum(not is_good for _, is_good in replies)
