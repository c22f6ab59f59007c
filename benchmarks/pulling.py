"""Clients that pull schedules, each as fast as it is answered."""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from datetime import date, timedelta
from http.client import HTTPConnection, HTTPResponse
from random import Random

_QUESTIONS = (
    "schedule/?worker={worker}&date_from={day}&date_to={week_later}",
    "rotation/schedule/?worker={worker}&date={day}",
    "roster/schedule/?worker={worker}&date_from={day}&date_to={month_later}",
    "roster/schedule/?area={area}&date={day}",
    "rotation/schedule/?area={area}&date={day}",  # a full page of 200 rows
)
_LEAST_SECONDS_APART = 0.011
_QUESTIONS_POLLED = 25  # by each client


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


Replies = tuple[list[float], int]  # the time that each took, and how many were errors


def pull(port: int, tokens: Sequence[str], scope: Scope, seconds: float) -> Replies:
    """Each question is drawn anew. A reply that holds no row is an error.

    A client with a web process to itself would pass its token's rate limit, so each is paced.
    """

    def ask(client: _Client) -> bool:
        started = time.perf_counter()
        response, body = client.get(scope.question(client.random))
        time.sleep(max(started + _LEAST_SECONDS_APART - time.perf_counter(), 0))
        return response.status == 200 and b'"worker"' in body

    return _repeat(ask, [_Client(port, token) for token in tokens], seconds)


def poll(port: int, tokens: Sequence[str], scope: Scope, seconds: float) -> Replies:
    """Each client asks its own questions again, with their ETags. Anything but 304 is an error."""
    clients, known = [_Client(port, token) for token in tokens], {}
    for client in clients:
        questions = (scope.question(client.random) for _ in range(_QUESTIONS_POLLED))
        known[client] = [(each, client.get(each)[0].headers["ETag"]) for each in questions]

    def ask(client: _Client) -> bool:
        return client.get(*client.random.choice(known[client]))[0].status == 304

    return _repeat(ask, clients, seconds)


class _Client:
    def __init__(self, port: int, token: str) -> None:
        self.random, self.headers = Random(token), {"Authorization": f"Bearer {token}"}
        self.connection = HTTPConnection("127.0.0.1", port, timeout=30)

    def get(self, question: str, etag: str = "") -> tuple[HTTPResponse, bytes]:
        headers = self.headers | ({"If-None-Match": etag} if etag else {})
        self.connection.request("GET", f"/api/v1/{question}", headers=headers)
        response = self.connection.getresponse()
        return response, response.read()


def _repeat(ask: Callable[[_Client], bool], clients: Sequence[_Client], seconds: float) -> Replies:
    deadline = time.perf_counter() + seconds

    def run(client: _Client) -> list[tuple[bool, float]]:
        replies = []
        with closing(client.connection):
            while (started := time.perf_counter()) < deadline:
                replies.append((ask(client), time.perf_counter() - started))
        return replies

    with ThreadPoolExecutor(len(clients)) as pool:
        replies = [reply for own in pool.map(run, clients) for reply in own]
    return [took for _, took in replies], sum(not is_good for is_good, _ in replies)
