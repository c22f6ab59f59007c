"""Repairs after an absence, from the second tap to the proposal, on a running demo."""

import html
import re
import subprocess
import sys
import time
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, product
from pathlib import Path
from statistics import fmean, median
from unittest.mock import patch
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

import numpy as np

from benchmarks.measuring import print_table
from benchmarks.plants import synthetic_plant
from solver.budget import Budget
from solver.rotation import exact
from solver.rotation.evaluate import evaluate
from solver.rotation.problem import Absence
from solver.rotation.repair import repair
from solver.rotation.solve import solve, warm_up

AREAS = ("marble-tile-plant", "car-seat-line", "fuel-depot", "kettle-works")
_FIRST_PLANT = 101  # the repair was tuned on seeds below this one
_POLL_SECONDS, _MOST_POLLS = 0.25, 600  # as often as the page asks

Row = dict[str, object]


def run(options: Namespace, scratch: Path) -> None:
    command = [sys.executable, "-m", "config", "serve", "--demo", "--port", "0"]
    with subprocess.Popen(
        [*command, "--data-dir", str(scratch)],
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
    ) as server:
        try:
            assert server.stdout
            found = (re.search(r"http://127\.0\.0\.1:\d+", line) for line in server.stdout)
            supervisor = _Supervisor(next(filter(None, found))[0])
            print_table("Repairs", _rows(supervisor, 3 if options.quick else 12))
        finally:
            server.terminate()
    seeds = range(_FIRST_PLANT, _FIRST_PLANT + (3 if options.quick else 12))
    print_table("Tight rotations, beside CP-SAT", map(_beside_a_proof, seeds))


class _Supervisor:
    def __init__(self, url: str) -> None:
        self.url, self.opener = url, build_opener(ProxyHandler({}), HTTPCookieProcessor())
        self.post("/sign-in/", self.get("/sign-in/"), username="supervisor", password="demo")

    def get(self, address: str, data: bytes | None = None) -> str:
        with self.opener.open(self.url + address, data) as response:
            self.address = response.url.removeprefix(self.url)
            return html.unescape(response.read().decode())

    def post(self, address: str, page: str, **fields: str) -> str:
        """With the hidden fields of the page."""
        hidden = dict(re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', page))
        return self.get(address, urlencode(hidden | fields).encode())

    def proposal_for(self, address: str) -> tuple[float, str]:
        """The absence is deleted again, so that each one stands alone."""
        form, started = self.get(address), time.perf_counter()
        page = self.post(address, form)
        for _ in range(_MOST_POLLS):
            if "<progress" not in page:
                break
            time.sleep(_POLL_SECONDS)
            page = self.get(self.address)
        seconds = time.perf_counter() - started
        self.post(f"{self.address}discard/", page)
        return seconds, page

    def forget_absences(self, area: str) -> None:
        listed = self.get(f"/areas/{area}/data/absences/")
        for address in re.findall(r'href="(\S+/absences/\d+/)"', listed):
            self.post(f"{address}delete/", self.get(f"{address}delete/"))


def _rows(supervisor: _Supervisor, count: int) -> Iterator[Row]:
    for area in AREAS:
        buttons = re.findall(r"/workers/\d+/absent/", supervisor.get(f"/?area={area}"))
        chosen, results = buttons[:: max(len(buttons) // count, 1)][:count], []
        for address in [chosen[0], *chosen]:  # the first may wait for the solver to load
            results.append(supervisor.proposal_for(address))
            supervisor.forget_absences(area)
        seconds, pages = zip(*results[1:], strict=True)
        if any("cannot be repaired" in page or 'class="card repair"' not in page for page in pages):
            raise RuntimeError(f"An absence in {area} got no repair.")
        moved = [max(map(int, re.findall(r"(\d+) other pe", page)), default=0) for page in pages]
        yield {
            "Area": area,
            "Absences": len(seconds),
            "Median": f"{median(seconds):.1f} s",
            "Longest": f"{max(seconds):.1f} s",
            "Others moved": f"{fmean(moved):.1f}",
            "Most": max(moved),
        }


def _beside_a_proof(seed: int) -> Row:
    """One crew with two or three spare, whose JSI limit leaves little room for standing in."""
    warm_up()
    whole, random = synthetic_plant(seed, days=3), np.random.default_rng(seed)
    workers, pairs = whole.workers[: 14 + seed % 2], product(whole.worker_index, whole.post_index)
    crew = replace(
        whole,
        workers=workers,
        shifts=whole.shifts[:1],
        staffing=tuple(each for each in whole.staffing if each.shift == whole.shifts[0].code),
        restrictions=frozenset(
            p for p in islice(pairs, len(workers) * 12) if random.random() < 0.2
        ),
    )
    published = solve(crew, Budget(1)).plan
    assert published
    settings = replace(crew.settings, jsi_limit=1.15 * evaluate(crew, published).measure)
    absence = Absence(workers[0].code, crew.dates[1], crew.dates[1])
    problem, row = replace(crew, settings=settings, absences=(absence,)), Row(Plant=seed)
    for name, with_proof, seconds in (("Search, 2 s", False, 2), ("With CP-SAT, 12 s", True, 12)):
        with patch.object(exact, "is_small", return_value=with_proof):
            result = repair(problem, published, Budget(seconds))
        assert result.plan
        moved = result.plan.differences(published)[1:].any(axis=(1, 2)).sum()
        over = evaluate(problem, result.plan).metrics["workers_over_limit"]
        row[name] = f"{moved} moved, {over} over, {result.status}"
    return row
