"""Turn tables into the solver's problem."""

from collections.abc import Iterator, Sequence
from dataclasses import fields
from datetime import date, datetime, timedelta

from django.utils.translation import gettext as _

from planning.plant.tables import shift_minutes
from planning.rosters import presets
from planning.rosters import tables as described
from planning.rosters.kinds import shift_limits
from planning.rosters.narrowing import date_in, whole_days_of
from planning.rosters.narrowing import narrowed as narrowed
from planning.rosters.narrowing import period as period
from planning.rosters.patterns import read_pattern
from planning.rosters.rota import exceptions_left_out
from planning.rosters.shift_names import ShiftNames
from planning.sheets.calendar_kinds import Weekdays, clock_minutes
from planning.sheets.clues import Clues
from planning.sheets.kinds import CellError
from planning.sheets.references import suggestion
from planning.sheets.remarks import BadInputError, Remark, in_words
from planning.sheets.table import Row, Tables, remark_on
from solver.findings import InvalidProblemError, listed
from solver.rosters import problem as model
from solver.rosters.crews import Crew
from solver.rosters.demand import Demand
from solver.rosters.terms import DAY, RULE_NAMES, Pay, Rules, Shift, Terms, free_starts


def problem_from(tables: Tables) -> model.Problem:
    """Build from narrowed tables. Raises `BadInputError` with every cause."""
    settings = described.SETTINGS.filled(tables["settings"][0])
    if faults := list(_missing(tables, settings)):
        raise BadInputError(faults)
    builder = _Builder(tables, settings)
    requests, history = list(builder.requests()), list(builder.history())
    crews = list(builder.crews())
    if builder.faults:
        raise BadInputError(builder.faults)
    try:
        return model.Problem(
            date.fromisoformat(settings["start_date"]),
            settings["days"],
            builder.names.shifts,
            tuple(map(builder.worker, tables["workers"])),
            tuple(map(builder.demand, tables["demand"])),
            tuple(map(builder.terms, tables["rule_sets"] or [{}])),
            requests,
            tuple(map(absence_from, tables["absences"])),
            history,
            frozenset(date.fromisoformat(row["date"]) for row in tables["holidays"]),
            settings["time_zone"] or "UTC",
            builder.names.are_free,
            settings["objective"] == "penalty",
            settings["hourly_rate"],
            datetime.fromisoformat(settings["now"]) if settings["now"] else None,
            crews,
            settings["relax_pct"],
        )
    except InvalidProblemError as error:
        raise BadInputError(Remark(in_words(each)) for each in error.findings) from error


def notices(tables: Tables) -> Iterator[Remark]:
    """Of narrowed tables."""
    held = {word for row in tables["workers"] for word in _skill_words(row.get("skills") or ())}
    asking = {row["skill"]: row for row in reversed(tables["demand"]) if row.get("skill")}
    for skill in (skill for skill in asking if skill.casefold() not in held):
        message = _("Nobody has the skill “%(skill)s”.") % {"skill": skill}
        yield remark_on(asking[skill], "skill", message + suggestion(skill.casefold(), held))
    with_a_pattern = {row["crew"] for row in tables["crews"]}
    if others := sorted(
        {row.get("crew") or "" for row in tables["workers"]} - {"", *with_a_pattern}
    ):
        message = _("These crews have no pattern, so their members are planned freely: %(crews)s.")
        yield Remark(message % {"crews": listed(others)})
    yield from exceptions_left_out(tables["crews"])
    if sources := dict.fromkeys(row["source"] for row in tables["rule_sets"] if row.get("source")):
        message = _("A rule set is a starting point, not legal advice. Sources: %(sources)s.")
        yield Remark(message % {"sources": "; ".join(map(_, sources))})


def _skill_words(names: Sequence[str]) -> set[str]:
    return {word for name in names for word in (name.casefold(), *name.casefold().split())}


def _missing(tables: Tables, settings: Row) -> Iterator[Remark]:
    place = tables["settings"][0]
    if not tables["shifts"] and not settings["shift_hours"]:
        message = _("List the named shifts, or set the hours of a shift for free starts.")
        yield remark_on(place, "", message)
    if settings["rule_set"] and not tables["rule_sets"]:
        message = _("There is no rule set “%(name)s”. The presets are %(presets)s.")
        words = {"name": settings["rule_set"], "presets": listed(presets.NOT_CHECKED)}
        yield remark_on(place, "rule_set", message % words)
    if not tables["demand"]:
        message = _("There is no demand from %(first)s to %(last)s.")
        yield Remark(message % dict(zip(("first", "last"), period(tables), strict=True)))
    for row in (row for row in tables["shifts"] if not shift_minutes(row)):
        yield remark_on(row, "start", _("Give the start and the end, or else the minutes."))


def shift_names(rows: Sequence[Row], settings: Row) -> ShiftNames:
    """Of the listed shifts, or else of the free starts."""
    if not rows:
        minutes, step = round(settings["shift_hours"] * 60), settings["start_step_minutes"]
        return ShiftNames(free_starts(minutes, step), are_free=True)
    unlinked = ShiftNames([_shift(row, ()) for row in rows], are_free=False)
    shifts = tuple(_shift(row, unlinked.codes(row.get("not_followed_by") or ())) for row in rows)
    return ShiftNames(shifts, are_free=False)


class _Builder:
    def __init__(self, tables: Tables, settings: Row) -> None:
        self.tables, self.settings, self.faults = tables, settings, list[Remark]()
        self.names = shift_names(tables["shifts"], settings)
        self.earlier = {row["worker"]: row for row in tables.get("earlier_work", ())}
        self.patterned = {row["crew"] for row in tables.get("crews", ())}
        needed = (row["skill"] for row in reversed(tables["demand"]) if row.get("skill"))
        self.skills = {skill.casefold(): skill for skill in needed}

    def worker(self, row: Row) -> model.Worker:
        rates = (row.get("hourly_rate"), self.settings["hourly_rate"], 1)
        names = (name.casefold() for name in row.get("skills") or ())
        words = (w for name in names for w in ([name] if name in self.skills else name.split()))
        return model.Worker(
            row["worker"],
            row.get("name") or "",
            next(rate for rate in rates if rate is not None),
            frozenset(self.skills[word] for word in words if word in self.skills),
            _minutes(row.get("earliest_start")),
            _minutes(row.get("latest_start")),
            self._rules(row | self._unaveraged(row)),
            row["crew"] if row.get("crew") in self.patterned else None,
            row.get("contract_hours"),
            _earlier_work(self.earlier.get(row["worker"])),
        )

    def crews(self) -> Iterator[Crew]:
        for row in self.tables.get("crews", ()):
            try:
                pattern = read_pattern(row["pattern"], self.names)
                yield Crew(row["crew"], pattern, date.fromisoformat(row["from"]))
            except CellError as error:
                self.faults.append(remark_on(row, "pattern", f"{row['crew']}: {error}"))

    def terms(self, rule_set: Row) -> Terms:
        """A setting goes before the rule set."""
        own = {name: v for name, v in self.settings.items() if v is not None}
        row = {name: value for name, value in rule_set.items() if value is not None} | own
        row |= self._unaveraged(self.settings)
        pay = {each.name: row[each.name] for each in fields(Pay) if each.name in row}
        pay |= {
            name: clock_minutes(row[name]) for name in row.keys() & {"night_start", "night_end"}
        }
        since = date.fromisoformat(row["from"]) if "from" in row else date.min
        return Terms(self._rules(row), Pay(**pay), since)

    def demand(self, row: Row) -> Demand:
        start, end = (_minutes(row.get(name)) or 0 for name in ("from", "to"))
        weights = ("under_weight", "over_weight")
        return Demand(
            row["workers"],
            date.fromisoformat(row["date"]) if row.get("date") else None,
            frozenset(Weekdays().read(row.get("weekday") or "all", Clues())),
            row.get("shift"),
            start,
            end if end > start else end + DAY,
            self.skills.get((row.get("skill") or "").casefold()),
            **{name: row[name] for name in weights if row.get(name) is not None},
        )

    def requests(self) -> Iterator[model.Request]:
        for row in self.tables["requests"]:
            shift, is_firm = self._find(row), row["request"] == described.CANNOT
            wish = model.Wish.SHIFT_OFF if is_firm else model.Wish(row["request"])
            asked = wish, shift.code if shift else None, row.get("weight", 1), is_firm
            yield from (model.Request(row["worker"], day, *asked) for day in self._days_of(row))

    def _days_of(self, request: Row) -> list[date]:
        """Its date, or else each of its weekdays in the period on which the worker is not away."""
        if day := date_in(request):
            return [date.fromisoformat(day)]
        weekdays = Weekdays().read(request.get("weekday") or request["date"], Clues())
        leave = [row for row in self.tables["absences"] if row["worker"] == request["worker"]]
        first, _last = period(self.tables)
        days = (first + timedelta(number) for number in range(self.settings["days"]))
        return [
            day
            for day in days
            if day.weekday() in weekdays
            and not any(a["from"] <= str(day) <= a["to"] for a in leave)
        ]

    def history(self) -> Iterator[model.Worked]:
        for row in self.tables["history"]:
            # A published roster gives the times too, since its shifts may have changed since.
            if row.get("minutes"):
                namesakes = (each for each in self.names.shifts if each.code == row["shift"])
                barred = [code for each in namesakes for code in each.not_followed_by]
                shift: Shift | None = _shift(row, barred)
            else:
                shift = self._find(row, any_start=True)
            if shift:
                yield model.Worked(row["worker"], date.fromisoformat(row["date"]), shift)

    def _rules(self, row: Row) -> Rules:
        limits = shift_limits(row.get("max_by_shift") or "")
        by_shift = tuple((code, most) for name, most in limits for code in self.names.codes([name]))
        values: Row = {name: row.get(name) for name in RULE_NAMES}
        values["max_by_shift"] = by_shift
        return Rules(**values)

    def _unaveraged(self, row: Row) -> Row:
        """A rule set averages only its own weekly limit, and not one that the plant has set."""
        has_its_own = row.get("max_weekly_hours") is not None
        is_averaged = row.get("averaging_weeks") or self.settings["averaging_weeks"]
        would_be = any(each.get("averaging_weeks") for each in self.tables["rule_sets"])
        return {"averaging_weeks": 1} if has_its_own and would_be and not is_averaged else {}

    def _find(self, row: Row, *, any_start: bool = False) -> Shift | None:
        try:
            return self.names.find(row.get("shift"), any_start=any_start)
        except CellError as error:
            when = row.get("date") or row["weekday"]
            self.faults.append(remark_on(row, "shift", f"{row['worker']}, {when}: {error}"))
            return None


def _shift(row: Row, not_followed_by: Sequence[str]) -> Shift:
    length, start = shift_minutes(row) or 0, _minutes(row.get("start"))
    pause, barred = row.get("break_minutes"), frozenset(not_followed_by)
    return Shift(row["shift"], length, start, pause or 0, barred, is_break_given=pause is not None)


def _earlier_work(row: Row | None) -> model.EarlierWork:
    if row is None:
        return model.EarlierWork()
    shifts = tuple((_shift(each, ()), each["count"]) for each in row["shifts"])
    return model.EarlierWork(row["days"], shifts, row["weekends"])


def _minutes(clock: str | None) -> int | None:
    return clock_minutes(clock) if clock else None


def absence_from(row: Row) -> model.Absence:
    leave = whole_days_of(row)
    return model.Absence(row["worker"], *(date.fromisoformat(leave[end]) for end in ("from", "to")))
