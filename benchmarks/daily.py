"""Repairs after an absence, from the first tap to the proposal, on a running demo."""

import re
import time
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, product
from pathlib import Path
from statistics import fmean, median
from unittest.mock import patch

import numpy as np

from benchmarks.measuring import print_table
from benchmarks.plants import synthetic_plant
from rig.programs import ergoplan
from rig.visitor import Visitor
from solver.budget import Budget
from solver.rotation.evaluate import evaluate
from solver.rotation.repair import repair
from solver.rotation.solve import solve, warm_up
from solver.rotation.terms import Absence

AREAS = ("marble-tile-plant", "car-seat-line", "fuel-depot", "kettle-works")
_FIRST_PLANT = 101  # the repair was tuned on seeds below this one
_POLL_SECONDS, _MOST_POLLS = 0.25, 600  # as often as the page asks

Row = dict[str, object]


def run(options: Namespace, scratch: Path) -> None:
    with ergoplan(scratch, "serve", "--demo", "--port", "0") as server:
        supervisor = Visitor(server.url).signed_in("supervisor")
        print_table("Repairs", _rows(supervisor, 3 if options.quick else 12))
    seeds = range(_FIRST_PLANT, _FIRST_PLANT + (3 if options.quick else 12))
    print_table("Tight rotations, beside CP-SAT", map(_beside_a_proof, seeds))


def _rows(supervisor: Visitor, count: int) -> Iterator[Row]:
    for area in AREAS:
        buttons = re.findall(r"/workers/\d+/absent/", supervisor.page(f"/?area={area}"))
        chosen = buttons[:: max(len(buttons) // count, 1)][:count]
        _proposal(supervisor, area, chosen[0])  # which may wait for the solver to load
        seconds, pages = zip(*(_proposal(supervisor, area, each) for each in chosen), strict=True)
        if any("cannot be repaired" in page or 'class="card repair"' not in page for page in pages):
            raise RuntimeError(f"An absence in {area} got no repair.")
        counts = [list(map(int, re.findall(r"(\d+) other pe", page))) or [0] for page in pages]
        moved = list(map(max, counts))
        yield {
            "Area": area,
            "Absences": len(seconds),
            "Median": f"{median(seconds):.1f} s",
            "Longest": f"{max(seconds):.1f} s",
            "Others moved": f"{fmean(moved):.1f}",
            "Most": max(moved),
            "In the last one offered": f"{fmean(each[-1] for each in counts):.1f}",
        }


def _proposal(supervisor: Visitor, area: str, button: str) -> tuple[float, str]:
    """The absence is deleted again, so that each one stands alone."""
    started = time.perf_counter()
    page = supervisor.submit(button)
    for _ in range(_MOST_POLLS):
        if "<progress" not in page:
            break
        time.sleep(_POLL_SECONDS)
        page = supervisor.page(supervisor.address)
    seconds = time.perf_counter() - started
    supervisor.page(f"{supervisor.address}discard/", {})
    listed = supervisor.page(f"/areas/{area}/data/absences/")
    for address in re.findall(r'href="(\S+/absences/\d+/)"', listed):
        supervisor.submit(f"{address}delete/")
    return seconds, page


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
        with patch("solver.rotation.repair.is_small", return_value=with_proof):
            result = repair(problem, published, Budget(seconds))
        assert result.plan
        moved = result.plan.differences(published)[1:].any(axis=(1, 2)).sum()
        over = evaluate(problem, result.plan).metrics["workers_over_limit"]
        row[name] = f"{moved} moved, {over} over, {result.status}"
    return row
