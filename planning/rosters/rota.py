"""Finding each crew's pattern in a rota, which gives its shift on each date."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from datetime import date, timedelta

from django.utils.translation import gettext as _

from planning.rosters.patterns import OFF_MARK, is_a_day_off, joined
from planning.sheets.calendar_kinds import WEEKDAYS, Weekdays
from planning.sheets.remarks import BadInputError, Remark
from planning.sheets.table import Row, placed, remark_on
from solver.findings import listed
from solver.rosters.validation import MAX_DAYS

_WEEK = 7
_LONGEST_WEEKEND = 3  # days; a longer blank at the end has not been filled in yet
# A cycle that has exceptions is taken only if it is seen this often, and they are this few.
_REPEATS_WITH_EXCEPTIONS, _MOST_EXCEPTIONS = 3, 0.1
_LONGEST_ROTA = 5 * MAX_DAYS

Days = list[str]  # an entry for each date


def crews_of_a_rota(cells: Sequence[Row], own: Sequence[Row], _codes: Collection[str]) -> list[Row]:
    """Rows of the crews table. Raises `BadInputError` where a crew's cycle cannot be told.

    A row's `exceptions` lists the dates on which the rota departs from the cycle.
    """
    by_crew = _by_crew(cells)
    dates = _dates([cell for own in by_crew.values() for cell in own.values()])
    rota = {
        crew: [_entry(own.get(str(day), {}).get("shift")) for day in dates]
        for crew, own in by_crew.items()
    }
    rows, faults = {row["crew"]: row for row in own}, []
    for crew, days in rota.items():
        place = next(iter(by_crew[crew].values()))
        if (length := _cycle_length(days, list(rota.values()))) is None:
            message = _(
                "No cycle was found for crew %(crew)s. "
                "Give a rota that shows its cycle twice, or type the pattern under Crews."
            )
            faults.append(remark_on(place, "crew", message % {"crew": crew}))
            continue
        pattern = joined(_commonest(days, length))
        row: Row = {"crew": crew, "pattern": pattern, "from": str(dates[0])}
        if exceptions := _exceptions(days, length):
            row["exceptions"] = [str(dates[day]) for day in exceptions]
        rows[crew] = placed(row, place)
    if faults:
        raise BadInputError(faults)
    return list(rows.values())


def exceptions_left_out(crews: Sequence[Row]) -> Iterator[Remark]:
    message = _("Crew %(crew)s leaves its cycle on %(dates)s. Those days follow the pattern here.")
    for row in (row for row in crews if row.get("exceptions")):
        words = {"crew": row["crew"], "dates": listed(row["exceptions"], most=4)}
        yield remark_on(row, "crew", message % words)


def _by_crew(cells: Sequence[Row]) -> dict[str, dict[str, Row]]:
    """By crew and date. Rows that only name the weekdays, or have no shift at all, are left out."""
    by_crew = defaultdict[str, dict[str, Row]](dict)
    for cell in cells:
        if cell["crew"] and by_crew[cell["crew"]].setdefault(cell["date"], cell) != cell:
            message = _("Crew %(crew)s has two shifts on %(date)s.") % cell
            raise BadInputError([remark_on(cell, "crew", message)])
        if not cell["crew"] and cell["shift"] and not _is_its_weekday(cell):
            raise BadInputError([remark_on(cell, "crew", _("This cell needs a value."))])
    return {
        crew: own
        for crew, own in by_crew.items()
        if any(cell["shift"] and not _is_its_weekday(cell) for cell in own.values())
    }


def _is_its_weekday(cell: Row) -> bool:
    weekday, typed = date.fromisoformat(cell["date"]).weekday(), cell["shift"]
    is_the_initial = typed.casefold() == WEEKDAYS[weekday][0].casefold() and not cell["crew"]
    return is_the_initial or (Weekdays().understands(typed) and not typed.isdigit())


def _dates(cells: Sequence[Row]) -> list[date]:
    """Every date of the rota. One that leaves out days, such as weekends, is of whole weeks."""
    if not cells:
        return []
    given = sorted({date.fromisoformat(cell["date"]) for cell in cells})
    filled = date.fromisoformat(max(cell["date"] for cell in cells if cell["shift"]))
    last = filled if (given[-1] - filled).days > _LONGEST_WEEKEND else given[-1]
    days = (last - given[0]).days + 1
    if days > _LONGEST_ROTA:
        message = _("This rota runs from %(first)s to %(last)s. Is one of the dates wrong?")
        words = {"first": given[0], "last": last}
        raise BadInputError([remark_on(cells[-1], "date", message % words)])
    days += -days % _WEEK if len(given) < days else 0
    return [given[0] + timedelta(day) for day in range(days)]


def _entry(shift: str | None) -> str:
    if shift is None or is_a_day_off(shift):
        return OFF_MARK
    return shift.upper() if len(shift) == 1 else shift


def _cycle_length(days: Days, rota: list[Days]) -> int | None:
    """The shortest length for which there is evidence, in this order of strength."""
    count, lengths = len(days), range(1, min(len(days), MAX_DAYS) + 1)
    if count < _WEEK:
        return None
    exact = [length for length in lengths if days[length:] == days[:-length]]
    if exact and 2 * exact[0] <= count:
        return exact[0]
    if shared := [length for length in exact if _is_shared(rota, length)]:
        return shared[0]
    repeated = lengths[: count // _REPEATS_WITH_EXCEPTIONS]
    nearest = min(repeated, key=lambda length: len(_exceptions(days, length)))
    if len(_exceptions(days, nearest)) <= _MOST_EXCEPTIONS * count and nearest > 1:
        return nearest
    if exact and exact[0] + _WEEK <= count:
        return exact[0]
    return count if count % _WEEK == 0 and count <= MAX_DAYS else None


def _is_shared(rota: list[Days], length: int) -> bool:
    """Whether all the crews repeat one cycle of that length, each from a day of its own."""
    cycles = [days[:length] for days in rota]
    turns = [cycles[0][day:] + cycles[0][:day] for day in range(length)]
    is_repeated = all(days[length:] == days[:-length] for days in rota)
    return is_repeated and len(set(map(tuple, cycles))) > 1 and all(c in turns for c in cycles)


def _commonest(days: Days, length: int) -> Days:
    return [Counter(days[day::length]).most_common(1)[0][0] for day in range(length)]


def _exceptions(days: Days, length: int) -> list[int]:
    cycle = _commonest(days, length)
    return [day for day, entry in enumerate(days) if entry != cycle[day % length]]
