"""Synthetic depots, whose demand is the cover of a legal roster that was planted first."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from planning.sheets.sheet import Cell, Sheet
from planning.sheets.writing import write_xlsx
from solver.rosters.terms import clock_text, end_text

DAYS, SHIFTS_EACH, LONGEST_RUN = 30, 22, 6
_FIRST_DAY = date(2027, 6, 1)
_STEPS, _SHIFT_STEPS, _REST_STEPS = 48, 16, 22  # half hours
_SETTINGS: dict[str, Cell] = {
    "kind": "roster",
    "start_date": _FIRST_DAY,
    "days": DAYS,
    "time_zone": "America/Fortaleza",
    "shift_hours": 8,
    "start_step_minutes": 30,
    "night_premium_pct": 35,
    "min_rest_hours": 11,
    "max_consecutive_days": LONGEST_RUN,
    "max_shifts": SHIFTS_EACH,
}


@dataclass(frozen=True)
class Depot:
    workbook: bytes
    planted: bytes


def synthetic_depot(seed: int, workers: int) -> Depot:
    """On the fuel depot's terms. Everyone works their most, and asks for two of their days off."""
    random = np.random.default_rng(seed)
    codes = [f"D{number + 1:03}" for number in range(workers)]
    rows = [_planted_row(random) for _ in codes]
    cover = np.zeros((DAYS + 1) * _STEPS, dtype=int)
    plan: list[list[Cell]] = [["worker", "day", "shift"]]
    requests: list[list[Cell]] = [["worker", "date", "request"]]
    for code, row in zip(codes, rows, strict=True):
        for day, step in row.items():
            cover[day * _STEPS + step :][:_SHIFT_STEPS] += 1
            plan.append([code, day + 1, clock_text(30 * step)])
        free = random.choice([day for day in range(DAYS) if day not in row], 2, replace=False)
        requests += [[code, _FIRST_DAY + timedelta(int(day)), "day off"] for day in free]
    demand: list[list[Cell]] = [["date", "from", "to", "workers"]]
    for at in np.flatnonzero(cover).tolist():
        times = clock_text(30 * at), end_text(30 * at + 30)
        demand.append([_FIRST_DAY + timedelta(at // _STEPS), *times, int(cover[at])])
    sheets = [
        Sheet("settings", [["setting", "value"], *map(list, _SETTINGS.items())]),
        Sheet("workers", [[cell] for cell in ("worker", *codes)]),
        Sheet("demand", demand),
        Sheet("requests", requests),
    ]
    return Depot(write_xlsx(sheets), write_xlsx([Sheet("plan", plan)]))


def _planted_row(random: np.random.Generator) -> dict[int, int]:
    """By day worked, the step at which the shift starts: anywhere that the rest allows."""
    while True:
        off = np.sort(random.choice(DAYS, DAYS - SHIFTS_EACH, replace=False))
        if np.diff([-1, *off, DAYS]).max() <= LONGEST_RUN + 1:
            break
    row: dict[int, int] = {}
    for day in (day for day in range(DAYS) if day not in off):
        earliest = row.get(day - 1, 0) + _SHIFT_STEPS + _REST_STEPS - _STEPS
        row[day] = int(random.integers(max(earliest, 0), _STEPS))
    return row
