"""Turn tables into the solver's problem."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta
from itertools import takewhile

from django.utils.translation import gettext as _

from ergonomics.curve_fitting import Verdict
from ergonomics.learning import Curve
from planning.lots import learning
from planning.lots.dating import calendar_from, due_of, release_of
from planning.lots.tables import LOTS, SETTINGS, TABLES
from planning.namesakes import shown_names
from planning.sheets.kinds import CANNOT
from planning.sheets.remarks import BadInputError, Remark, in_words
from planning.sheets.table import Row, Tables, placed, remark_on
from solver.findings import InvalidProblemError, listed
from solver.lots.calendar import Calendar
from solver.lots.order_book import minutes_left
from solver.lots.problem import ALLOW, AVOID, Changeover, Lot, Problem, Settings, Team

_REPEAT_WEIGHTS = {"avoid": AVOID, "allow": ALLOW}

_Times = Mapping[str, float | str | None]  # of one lot, by team


def narrowed(tables: Tables) -> Tables:
    """Only what bears on the plan, with the curves fitted and each lot's family worked out.

    So a plan's snapshot gives the same times, however fitting and clustering may change.
    """
    tables = {table.name: tables.get(table.name, []) for table in TABLES}
    family_of = _families_of_products(tables)
    active = {
        row["worker"]: row.get("name") for row in tables["workers"] if row.get("active", True)
    }
    members = [row for row in tables["team_members"] if row["worker"] in active]
    stops = days_with_nobody(members, tables["absences"])
    changeovers = [row for row in tables["changeovers"] if row.get("minutes") is not None]
    rules = with_variety_settled(tables["settings"][0], has_changeovers=bool(changeovers))
    is_closed = rules.pop("closed_on_holidays", True)
    return tables | {
        "settings": [rules],
        "changeovers": changeovers,
        "holidays": [{"date": row["date"]} for row in tables["holidays"] if is_closed],
        "closures": [*tables["closures"], *({"date": str(d), "team": team} for team, d in stops)],
        "curves": [*tables["curves"], *learning.fitted_rows(_observations_in_use(tables))],
        "lots": [
            placed(row | {"family": row.get("family") or family_of.get(row.get("product"))}, row)
            for row in tables["lots"]
        ],
        "workers": [{"worker": row["worker"], "name": active[row["worker"]]} for row in members],
        "team_members": members,
        **{name: [] for name in ("families", "products", "observations", "absences")},
    }


def with_variety_settled(rules: Row, *, has_changeovers: bool) -> Row:
    """The rules on repeats and balance, unless they are set, give way to changeovers."""
    usual = {
        "repeats": "allow" if has_changeovers else "avoid",
        "balance_families": not has_changeovers,
    }
    return placed(rules | {name: usual[name] for name in usual if rules.get(name) is None}, rules)


def days_with_nobody(members: Sequence[Row], absences: Sequence[Row]) -> list[tuple[str, date]]:
    """Each team and day on which all its members are away from the start."""
    away = {row["worker"]: set[date]() for row in members}
    for row in (row for row in absences if row["worker"] in away):
        first, last = date.fromisoformat(row["from"]), date.fromisoformat(row["to"])
        offsets = range(bool(row.get("worked_pct")), (last - first).days + 1)
        away[row["worker"]] |= {first + timedelta(offset) for offset in offsets}
    common: dict[str, set[date]] = {}
    for row in members:
        common[row["team"]] = common.get(row["team"], away[row["worker"]]) & away[row["worker"]]
    return sorted((team, day) for team, days in common.items() for day in days)


def problem_from(tables: Tables) -> Problem:
    """Build from narrowed tables. Raises `BadInputError` with every cause."""
    tables = {table.name: tables.get(table.name, []) for table in TABLES}
    rules, rows = SETTINGS.filled(tables["settings"][0]), {r["lot"]: r for r in tables["lots"]}
    filled = {code: LOTS.filled(row) for code, row in rows.items()}
    if faults := [remark_on(rows[code], *f) for code in rows for f in LOTS.check(filled[code])]:
        raise BadInputError(faults)
    finished = [row for row in filled.values() if row["state"] == "finished"]
    times = {row["lot"]: row["minutes"] for row in tables["lot_times"]}
    calendar = calendar_from(tables)
    lots = [
        _lot(row, times.get(code, {}), calendar)
        for code, row in filled.items()
        if row["state"] != "finished"
    ]
    try:
        return Problem(
            _settings(rules),
            calendar,
            _teams(tables, finished, times) if tables["curves"] or tables["rates"] or times else [],
            lots,
            frozenset(row["lot"] for row in finished),
            rules["name"] or "",
            [
                Changeover(
                    row["from_family"], row["to_family"], row["minutes"], row.get("team") or ""
                )
                for row in tables["changeovers"]
            ],
        )
    except InvalidProblemError as error:
        raise BadInputError(
            remark_on(rows[f.rows[0]["lot"]], f.rule, in_words(f))
            if f.rows
            else Remark(in_words(f))
            for f in error.findings
        ) from error


def doubts(tables: Tables) -> Iterator[Remark]:
    """About the observations. Takes the tables as they were read, before they are narrowed."""
    found = learning.series_by_team_and_family(_observations_in_use(tables))
    for (team, family), series in found.items():
        for each in (each for each in series if each.fit.verdict is not Verdict.SOUND):
            names = ", ".join(filter(None, (team, family, each.name)))
            yield Remark(f"{names}: {each.verdict}", "observations")


def notices(tables: Tables) -> Iterator[Remark]:
    yield from doubts(tables)
    yield from _families_without_changeovers(tables)
    has_progress = any(row.get("state", "planned") != "planned" for row in tables["lots"])
    if has_progress and not tables["settings"][0].get("now"):
        yield Remark(
            _("Some lots have started, but `now` is not set. The plan runs from the first day.")
        )


def _families_without_changeovers(tables: Tables) -> Iterator[Remark]:
    """Such a family would seem free to change to, when it may only be spelt otherwise."""
    named = {r[end] for r in tables.get("changeovers", ()) for end in ("from_family", "to_family")}
    lots = narrowed(tables | {"observations": []})["lots"] if named else []
    families = {row["family"] for row in lots if row.get("state") != "finished"}
    if lacking := sorted(filter(None, families - named)):
        message = _(
            "No changeover names these families, so a change to or from them takes no time: "
            "%(names)s."
        )
        yield Remark(message % {"names": listed(lacking)})


def _observations_in_use(tables: Tables) -> list[Row]:
    given = {
        (row["team"], row["family"]) for name in ("curves", "rates") for row in tables.get(name, ())
    }
    return [
        row for row in tables.get("observations", ()) if (row["team"], row["family"]) not in given
    ]


def _families_of_products(tables: Tables) -> dict[str | None, str]:
    """A product with neither a family nor ratings is a family of its own."""
    products = tables["products"]
    count = SETTINGS.filled(tables["settings"][0])["family_count"]
    known = {row["family"].casefold(): row["family"] for row in tables["families"]}
    clustered = learning.clustered(products, count)
    names: dict[str, str] = {row["product"]: row["product"] for row in products} | clustered
    names |= {row["product"]: row["family"] for row in products if row.get("family")}
    return {product: known.get(name.casefold(), name) for product, name in names.items()}


def _settings(row: Row) -> Settings:
    repeats = row["repeats"]
    weight = _REPEAT_WEIGHTS[repeats] if repeats in _REPEAT_WEIGHTS else float(repeats)
    now = datetime.fromisoformat(row["now"]) if row["now"] else None
    return Settings(weight, row["balance_families"], now, row["max_family_hours"])


def _teams(tables: Tables, finished: Sequence[Row], times: Mapping[str, _Times]) -> list[Team]:
    curves, members = defaultdict[str, dict[str, Curve]](dict), defaultdict(list)
    for row in tables["rates"]:
        curves[row["team"]][row["family"]] = Curve(row["units_per_hour"] / 60, 0, 0)
    for row in tables["curves"]:
        curves[row["team"]][row["family"]] = Curve(row["k"], row["p"], row["r"])
    names = shown_names((row["worker"], row["name"]) for row in tables["workers"])
    for row in tables["team_members"]:
        members[row["team"]].append(names[row["worker"]])
    history = defaultdict(list)
    for row in sorted(finished, key=lambda row: row["finished_at"] or ""):
        # For a changeover, the order of the table says more than nothing.
        if row["finished_at"] or tables["changeovers"]:
            lot = Lot(row["lot"], 0, row["family"] or "", row["units"])
            history[row["team"]].append(replace(lot, minutes=_minutes(times.get(lot.code, {}))))
    codes = {row["team"]: row.get("name") or "" for row in tables["teams"]}
    teams = (Team(code, name, curves[code], "", members[code]) for code, name in codes.items())
    return [_after(team, history[team.code]) for team in teams]


def _after(team: Team, finished: Sequence[Lot]) -> Team:
    """The team once it has finished these lots, in this order."""
    family = finished[-1].family if finished else ""
    stretch = takewhile(lambda lot: lot.family == family, reversed(finished))
    minutes = filter(math.isfinite, (minutes_left(team, lot) for lot in stretch))
    return replace(team, last_family=family, stretch_minutes=sum(minutes))


def _minutes(times: _Times) -> dict[str, float | None]:
    return {team: None if t == CANNOT else float(t) for team, t in times.items() if t is not None}


def _lot(row: Row, times: _Times, calendar: Calendar) -> Lot:
    is_started = row["state"] == "started"
    return Lot(
        row["lot"],
        due_of(row, calendar),
        row["family"] or "",
        row["units"],
        row["weight"],
        row["product"] or "",
        _minutes(times),
        row["team"] if is_started else "",
        (row["units_done"] or 0) if is_started else 0,
        release_of(row),
    )
