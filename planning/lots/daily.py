"""Published lots from day to day. A curve is a team's, so only a whole team's absence counts."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from planning.compiled_queries import Rows
from planning.lots import from_tables
from planning.lots.models import ScheduledLot, TeamMember
from planning.lots.opened import Opened, scores
from planning.lots.registers import TEAM_MEMBERS
from planning.lots.schedule import Dated, dated_lots
from planning.plans.daily import (
    SOURCE,
    WARNED_AHEAD,
    Alert,
    Daily,
    Duty,
    Move,
    Topic,
    Wanted,
    address_in,
)
from planning.plant.models import Absence
from planning.plant.registers import ABSENCES
from planning.wording import moment_name
from solver.lots.plan import Schedule
from solver.lots.problem import Problem


class LotDaily(Daily[Problem, Schedule]):
    def duties(self, wanted: Wanted) -> Iterator[Duty]:
        """Each lot and changeover, for each member of its team or else for the team itself."""
        who = {"worker__active": True} | ({"worker__code": wanted.worker} if wanted.worker else {})
        fields = "id", "team__area__code", "team__code", "worker__code", "worker__name"
        members = defaultdict(list)
        for _pk, area, team, *person in sorted(map(tuple, Rows(TeamMember, fields, who))):
            members[area, team].append(person)
        if wanted.worker and not members:
            return
        teams = {"team__in": [team for _area, team in members]} if wanted.worker else {}
        for prefix, title in (
            ("changeover_", _("Changeover to lot %(lot)s")),
            ("", _("Lot %(lot)s")),
        ):
            starts, ends = f"{prefix}starts_at", f"{prefix}ends_at"
            lookups = replace(wanted, worker="").lookups(f"{ends}__date", f"{starts}__date")
            rows = ScheduledLot.objects.filter(**lookups, **teams).exclude(**{starts: None})
            for area, plan, version, team, lot, product, family, start, end in rows.values_list(
                *SOURCE, "team", "lot", "product", "family", starts, ends
            ):
                whole_team = team_name(team)
                what = (
                    title % {"lot": lot},
                    lot,
                    ", ".join(filter(None, [product or family, whole_team])),
                )
                when = timezone.localdate(start), start, end
                for code, name in members.get(
                    (area, team), [] if wanted.worker else [["", whole_team]]
                ):
                    yield Duty("lots", area, plan, version, code, name, *what, "", *when)

    def alerts(self, opened: Opened, days: list[date]) -> Iterator[Alert]:
        done = set(
            opened.record.area.lot_set.filter(state="finished").values_list("code", flat=True)
        )
        late = [
            each for each in dated_lots(scores(opened)) if each.late and each.lot.code not in done
        ]
        if late:
            first = min(late, key=lambda each: each.due)
            text = ngettext(
                "Lot %(lot)s is due on %(due)s, and ends on %(ends)s.",
                "%(count)s lots end late. Lot %(lot)s is due on %(due)s, and ends on %(ends)s.",
                len(late),
            )
            words = {"due": first.deadline.in_full, "ends": moment_name(first.ends)}
            text %= words | {"count": len(late), "lot": first.lot.code}
            yield Alert(Topic.LATE, text, address_in(opened.record, "late"))
        last = max((each.ends for each in dated_lots(scores(opened))), default=None)
        if last and last.date() < timezone.localdate() + WARNED_AHEAD:
            text = _("No lot is planned after %(ends)s. Upload the next orders.")
            address = reverse("upload", args=[opened.record.area.code])
            yield Alert(Topic.RUNNING_OUT, text % {"ends": moment_name(last)}, address, False)
        if left := opened.assessment.metrics.get("uncovered"):
            text = _("Lots that are with no team: %(count)s.") % {"count": left}
            yield Alert(Topic.OPEN, text, opened.record.get_absolute_url())

    def relies_on(self, opened: Opened, absence: Absence) -> bool:
        area = opened.record.area
        members = TEAM_MEMBERS.rows(area, worker__active=True)
        own = {row["team"] for row in members if row["worker"] == absence.worker.code}
        absences = ABSENCES.rows(area, last_day__gte=absence.first_day) if own else []
        closed = opened.problem.calendar.team_closures
        stops = {
            (team, day)
            for team, day in from_tables.days_with_nobody(members, absences)
            if team in own
            and absence.first_day <= day <= absence.last_day
            and day not in closed.get(team, ())
            and day.weekday() in opened.problem.calendar.of_team(team).working_days
        }
        return any(
            each.team.code == team and each.runs_on(day)
            for each in (dated_lots(scores(opened)) if stops else ())
            for team, day in stops
        )

    def moves(self, old: Opened, new: Opened) -> list[Move]:
        before = {each.lot.code: each for each in dated_lots(scores(old))}
        return [
            Move(
                "",
                team_name(each.team.code),
                _("Lot %(lot)s") % {"lot": each.lot.code},
                _ending(former),
                _ending(each),
            )
            for each in dated_lots(scores(new))
            if _ending(former := before.get(each.lot.code)) != _ending(each)
        ]


def team_name(code: str) -> str:
    return _("Team %(team)s") % {"team": code}


def _ending(lot: Dated | None) -> str:
    if lot is None:
        return "–"
    words = _("Ends late, on %(ends)s") if lot.late else _("Ends on %(ends)s")
    return words % {"ends": moment_name(lot.ends)}
