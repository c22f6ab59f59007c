"""What an upload of lots does beyond adding and changing rows."""

from collections.abc import Collection, Iterator
from datetime import datetime, timedelta

from django.utils import timezone

from planning.accounts.models import User
from planning.accounts.rights import Right
from planning.changes.models import Change
from planning.lots import registers as own
from planning.plant.models import Area
from planning.registers.services import log_entry
from planning.sheets.reading import Reading
from planning.sheets.table import Row


def clear_replaced_hours(actor: User, area: Area, reading: Reading) -> list[Change]:
    """A team's week is one whole, so its rows in an upload replace those that are stored."""
    hours, rows = own.WORKING_HOURS, reading.tables.get("working_hours", [])
    teams, keys = {row.get("team") for row in rows}, set(map(hours.key_of, rows))
    gone = [r for r in hours.rows(area) if r["team"] in teams and hours.key_of(r) not in keys]
    if gone:
        actor.require(Right.CHANGE_RULES)
        hours.remove(area, gone)
    return [log_entry(actor, hours, area, row, {}) for row in gone]


def open_lots_missing(area: Area, reading: Reading) -> list[str]:
    given = {row["lot"] for row in reading.tables.get("lots", ())}
    stored = area.lot_set.exclude(state="finished").order_by("id").values_list("code", flat=True)
    return [code for code in stored if code not in given] if given else []


def finish_missing(area: Area, reading: Reading, moment: datetime) -> None:
    """New plans then run from that moment, unless the upload or the area has a later one."""
    if not reading.tables.get("lots"):
        return
    wall, missing = timezone.make_naive(moment), open_lots_missing(area, reading)
    made = {row["lot"]: row for row in _as_planned(area, set(missing), wall)}
    reading.tables["lots"] += [made.get(c, {"lot": c}) | {"state": "finished"} for c in missing]
    given = (reading.tables.get("settings") or [{}])[0]
    rules, now = own.RULES.rows(area)[0] | given, wall.isoformat(" ", "minutes")
    if now > (rules["now"] or rules["start_date"]) and not given.get("now"):
        given["now"], reading.tables["settings"] = now, [given]


def _as_planned(area: Area, codes: Collection[str], latest: datetime) -> Iterator[Row]:
    """Who finished each lot and when, by the plan in force. A team's lots keep their order."""
    teams, before = own.TEAMS.labels(area), dict[str, datetime]()
    started_by = dict(area.lot_set.filter(state="started").values_list("code", "team__code"))
    scheduled = area.scheduledlot_set.order_by("-ends_at").values_list("lot", "team", "ends_at")
    for code, planned_team, ends_at in scheduled:
        team = started_by.pop(code, planned_team)
        if code in codes and team in teams:
            ended = min(timezone.make_naive(ends_at), before.get(team, latest))
            before[team] = ended - timedelta(minutes=1)
            yield {"lot": code, "team": team, "finished_at": ended.isoformat(" ", "minutes")}
    for code in started_by.keys() & codes:
        yield {"lot": code, "finished_at": latest.isoformat(" ", "minutes")}
