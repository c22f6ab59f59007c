"""The public sets for weighted tardiness."""

import csv
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from benchmarks.orders import CALENDAR
from solver.lots.problem import ALLOW, Changeover, Lot, Problem, Settings, Team

Instance = tuple[Problem, float, bool]  # with its best known value, and whether that is proven


def weighted_tardiness_set(folder: Path, jobs: int) -> Iterator[Instance]:
    rows = [row for row in _rows(folder / "best_known.csv") if int(row["jobs"]) == jobs]
    numbers = list(map(int, (folder / rows[0]["file"]).read_text().split()))
    for row in rows:
        first = 3 * jobs * (int(row["index"]) - 1)
        columns = (numbers[first + n * jobs : first + (n + 1) * jobs] for n in range(3))
        lots = [
            Lot(str(number), due, weight=weight, minutes={"T": minutes})
            for number, (minutes, weight, due) in enumerate(zip(*columns, strict=True), 1)
        ]
        problem = Problem(Settings(ALLOW, False), CALENDAR, [Team("T")], lots, name=row["instance"])
        yield problem, float(row["best"]), row["proven"] == "yes"


def several_teams_set(folder: Path) -> Iterator[Instance]:
    """Those of one team, for several alike. The due dates are divided by their number."""
    rows = _rows(folder / "several_teams.csv")
    alone = {n: list(weighted_tardiness_set(folder, int(n[2:]))) for n in {r["set"] for r in rows}}
    for row in rows:
        problem, count = alone[row["set"]][int(row["instance"]) - 1][0], int(row["teams"])
        teams = [Team(f"T{number}") for number in range(count)]
        lots = [
            replace(lot, due=due // count, minutes={team.code: lot.minutes["T"] for team in teams})
            for lot, due in zip(problem.lots, problem.plant_dues.tolist(), strict=True)
        ]
        name = f"{problem.name}x{count}"
        yield replace(problem, teams=teams, lots=lots, name=name), float(row["best"]), False


def changeover_set(folder: Path) -> Iterator[Instance]:
    """Each lot is a family of its own, and the team has just finished the family -1."""
    for row in _rows(folder / "best_known.csv"):
        lines = (folder / row["file"]).read_text().splitlines()
        headings = "Process Times:", "Weights:", "Duedates:", "Setup Times:"
        *firsts, setups = (lines.index(heading) + 1 for heading in headings)
        count = firsts[1] - firsts[0] - 1
        columns = (map(int, lines[first : first + count]) for first in firsts)
        lots = [
            Lot(str(number), due, str(number), weight=weight, minutes={"T": minutes})
            for number, (minutes, weight, due) in enumerate(zip(*columns, strict=True))
        ]
        triples = map(str.split, lines[setups : setups + count**2])
        changeovers = [Changeover(one, other, int(minutes)) for one, other, minutes in triples]
        settings, teams = Settings(ALLOW, False), [Team("T", last_family="-1")]
        problem = Problem(settings, CALENDAR, teams, lots, name=row["instance"])
        yield replace(problem, changeovers=changeovers), float(row["best"]), row["proven"] == "yes"


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as table:
        return list(csv.DictReader(table))
