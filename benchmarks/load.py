"""A server with 1,024 synthetic workers and a year of plans: schedules, uploads and a queue."""

import re
import time
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta
from io import BytesIO
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
from openpyxl import load_workbook

from benchmarks.measuring import is_chosen, print_table
from benchmarks.plants import SHIFTS, as_workbook, synthetic_plant
from benchmarks.pulling import Scope, poll, pull
from config.cli.offline import use_django_without_a_database
from ergonomics.jsi import LIFT_RANGES
from planning.sheets.sheet import Cell, Sheet
from planning.sheets.writing import write_csv, write_xlsx
from rig.plant import Plant
from rig.visitor import Visitor

AREAS, SCALE, CLIENTS, QUEUED = [f"area-{n}" for n in range(8)], 4, 20, 50
FIRST_DAY, DAYS_A_PLAN = date(2127, 1, 6), 28
PLANS_BEFORE_A_MEASUREMENT = (1, 4, 13)

Row = dict[str, object]


def run(options: Namespace, scratch: Path) -> None:
    use_django_without_a_database()
    with Plant(scratch, is_a_server=True) as plant:
        plant.start()
        visitor = plant.set_up()
        workers = [code for area in AREAS for code in _add_area(visitor, area)]
        if is_chosen(options.only, "schedules"):
            print_table("Schedules", _schedules(plant, visitor, workers, options.quick))
        if is_chosen(options.only, "uploads"):
            print_table("Previews", _previews(plant, visitor, options.quick))
        if is_chosen(options.only, "queue"):
            print_table("The queue", [_drain(plant, visitor)])


def _add_area(visitor: Visitor, area: str) -> list[str]:
    problem = synthetic_plant(AREAS.index(area), SCALE)
    workers = tuple(replace(w, code=f"{area[-1]}{w.code}") for w in problem.workers)
    visitor.api("areas/", {"name": area})
    visitor.upload(area, [("plant.xlsx", as_workbook(replace(problem, workers=workers)))])
    demand = "shift,workers\n" + "".join(f"{shift.code},28\n" for shift in SHIFTS)
    rules = "setting,value\nkind,roster\nmin_rest_hours,11\nmax_consecutive_days,6"
    visitor.upload(area, [("demand.csv", demand.encode()), ("settings.csv", rules.encode())])
    return [worker.code for worker in workers]


def _publish_four_weeks(visitor: Visitor, number: int) -> None:
    period = {"start_date": str(FIRST_DAY + timedelta(number * DAYS_A_PLAN)), "days": DAYS_A_PLAN}
    runs = [
        visitor.solve(area=area, kind=kind, time_limit=0.2, settings=period)
        for area in AREAS
        for kind in ("rotation", "roster")
    ]
    for run in runs:
        visitor.api(f"plans/{visitor.watch(run)['plan']}/publish/", {"revision": 0, "reason": "-"})


def _schedules(plant: Plant, visitor: Visitor, workers: list[str], is_quick: bool) -> Iterator[Row]:
    tokens = [visitor.new_token() for _ in range(CLIENTS)]
    for plans in range(1, 2 if is_quick else PLANS_BEFORE_A_MEASUREMENT[-1] + 1):
        _publish_four_weeks(visitor, plans - 1)
        if plans not in PLANS_BEFORE_A_MEASUREMENT:
            continue
        plant.postgresql.call("vacuumdb", "-U", "ergoplan", "--analyze", "ergoplan")
        _start_afresh(plant)
        solve = visitor.solve(area=AREAS[0], time_limit=3600)
        visitor.watch(solve, until=lambda run: run["metrics"])
        scope, seconds = (
            Scope(AREAS, workers, FIRST_DAY, plans * DAYS_A_PLAN),
            10 if is_quick else 30,
        )
        measured = {
            "In full": pull(plant.port, tokens, scope, seconds),
            "Unchanged": poll(plant.port, tokens, scope, seconds),
        }
        if visitor.api(f"runs/{solve}/stop/", {})["status"] not in ("running", "stopped"):
            raise RuntimeError("The solve did not last.")
        counts = (visitor.api(f"{kind}/schedule/")["count"] for kind in ("rotation", "roster"))
        rows = sum(counts)
        for name, (times, errors) in measured.items():
            yield {
                "Weeks published": 4 * plans,
                "Rows": f"{rows:,}",
                "Replies": name,
                "A second": round(len(times) / seconds),
                "Median": f"{1000 * np.median(times):.0f} ms",
                "95% under": f"{1000 * np.percentile(times, 95):.0f} ms",
                "Errors": errors,
                "Web server": _peak_memory(plant),
            }


def _previews(plant: Plant, visitor: Visitor, is_quick: bool) -> Iterator[Row]:
    """Of workers who are all new, each with a name and six capacities."""
    header: list[Cell] = ["worker", "name", *LIFT_RANGES]
    theirs: list[Cell] = ["Employee No", "Surname", *LIFT_RANGES]
    for count in [10_000] if is_quick else [2_500, 10_000, 40_000]:
        capacities = np.random.default_rng(count).uniform(12, 30, (count, 6)).round(1).tolist()
        rows = [[f"N{n}", f"New {n}", *own] for n, own in enumerate(capacities)]
        sheet, measured = Sheet("workers", [header, *rows]), Row(Rows=f"{count:,}")
        for form, content in (("CSV", write_csv(sheet)), (".xlsx", _as_excel_saves_it(sheet))):
            _start_afresh(plant)
            visitor.page(address := f"/areas/{AREAS[0]}/upload/")
            started = time.perf_counter()
            answer = visitor.ask("POST", address, files={"files": ("workers", content)})
            answer.raise_for_status()
            measured[form] = f"{time.perf_counter() - started:.1f} s, {_peak_memory(plant)}"
        yield measured | _mapped_preview(visitor, Sheet("Payroll", [theirs, *rows]))


def _mapped_preview(visitor: Visitor, sheet: Sheet) -> Row:
    """The same workbook under other headers: to the mapping step, and from there to the preview."""
    visitor.page(address := f"/areas/{AREAS[0]}/upload/")
    files, started = {"files": ("payroll", _as_excel_saves_it(sheet))}, time.perf_counter()
    step = visitor.ask("POST", address, files=files, allow_redirects=True)
    shown = time.perf_counter()
    preview = visitor.ask("POST", urlsplit(step.url).path, data={"preview": "1"})
    if "What this would change" not in preview.text:
        raise RuntimeError("The guessed mapping gave no preview.")
    seconds = {"To the mapping": shown - started, "From there": time.perf_counter() - shown}
    return {name: f"{each:.1f} s" for name, each in seconds.items()}


def _as_excel_saves_it(sheet: Sheet) -> bytes:
    """With shared strings and the sheet's size, which our own exports leave out."""
    book, stream = load_workbook(BytesIO(write_xlsx([sheet]))), BytesIO()
    book.save(stream)
    return stream.getvalue()


def _drain(plant: Plant, visitor: Visitor) -> Row:
    plant.worker.kill()
    plans = visitor.api("plans/")["count"]
    runs = [visitor.solve(area=AREAS[n % len(AREAS)], time_limit=1) for n in range(QUEUED)]
    started, workers = time.monotonic(), []
    for _ in range(2):
        plant.start_worker()
        workers.append(plant.worker)
    for run in runs:
        visitor.watch(run)
    seconds = time.monotonic() - started
    time.sleep(5)  # for the messages that were sent again while their runs waited
    ended = [re.findall(r"Run (\d+) ended", worker.log.read_text()) for worker in workers]
    times_ended = Counter(int(run) for own in ended for run in own)
    return {
        "Runs of 1 s": QUEUED,
        "Ended exactly once": sum(times_ended[run] == 1 for run in runs),
        "New plans": visitor.api("plans/")["count"] - plans,
        "By each worker": " and ".join(str(len(own)) for own in ended),
        "Time": f"{seconds:.0f} s",
    }


def _start_afresh(plant: Plant) -> None:
    """So that the peak of its memory is that of what comes next."""
    plant.web.kill()
    plant.start_web()
    time.sleep(4)  # for the other web processes


def _peak_memory(plant: Plant) -> str:
    """Of the largest web process."""
    processes = plant.web.process.pid, *plant.web.children()
    statuses = "".join(Path(f"/proc/{pid}/status").read_text() for pid in processes)
    return f"{max(map(int, re.findall(r'VmHWM:[^0-9]+([0-9]+)', statuses))) // 1024} MB"
