"""The registers that only lot scheduling uses."""

from collections.abc import Sequence
from dataclasses import replace

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from planning.accounts.rights import Right
from planning.lots import models, tables, team_tables
from planning.lots.from_tables import with_variety_settled
from planning.lots.hours import WORKING_HOURS as HOURS_TABLE
from planning.plant.models import Area
from planning.registers.cells import Cells
from planning.registers.register import Register, Settings, next_monday
from planning.sheets.remarks import Remark
from planning.sheets.table import Row, remark_on
from solver.findings import listed


class Rules(Settings):
    def first_values(self) -> Row:
        return {"start_date": next_monday(), "hours_per_week": 40}

    def as_served(self, area: Area, row: Row) -> Row:
        has_changeovers = CHANGEOVERS.stored(area).exclude(minutes=None).exists()
        return with_variety_settled(row, has_changeovers=has_changeovers)


class Lots(Register):
    """A due date or a release in one form replaces one that is stored in another."""

    def prepare(self, area: Area, rows: Sequence[Row]) -> list[Row]:
        for row in rows:
            for forms in (tables.DUE_COLUMNS, tables.RELEASE_COLUMNS):
                time = tables.LOTS.column(forms[0]).time_in
                if any(row.get(name) is not None for name in forms):
                    row.update({name: row.get(name) for name in forms})
                    row[time] = row.get(time) if row[forms[0]] else None
            if "release_date" in row:
                row.setdefault("release_time", None)
        return list(rows)

    def notices(self, area: Area, rows: Sequence[Row]) -> list[Remark]:
        finished = set(self.stored(area).filter(state="finished").values_list("code", flat=True))
        back = [row for row in rows if "state" not in row and row["lot"] in finished]
        message = gettext("These lots are marked as finished, and stay so: %(codes)s.")
        codes = listed(row["lot"] for row in back)
        return [remark_on(row, "lot", message % {"codes": codes}) for row in back[:1]]


_RULES, _BY_TEAM = Right.CHANGE_RULES, ("team__area",)

RULES = Rules(tables.SETTINGS, models.LotRules, _("rules"), _RULES, path="lot-rules")
# The same row, for setting `now` alone, which whoever records progress may do.
PROGRESS = replace(RULES, change=Right.CHANGE_LOTS)
TEAMS = Register(team_tables.TEAMS, models.Team, _("team"), _RULES, renamed={"team": "code"})
TEAM_MEMBERS = Register(
    team_tables.TEAM_MEMBERS,
    models.TeamMember,
    _("team member"),
    Right.CHANGE_PEOPLE,
    area_paths=("team__area", "worker__area"),
)
FAMILIES = Register(
    team_tables.FAMILIES, models.Family, _("family"), _RULES, renamed={"family": "code"}
)
PRODUCTS = Register(
    team_tables.PRODUCTS,
    models.Product,
    _("product"),
    _RULES,
    renamed={"product": "code"},
    cells=Cells(models.Rating, "product", "trait", "value"),
)
RATES = Register(team_tables.RATES, models.Rate, _("rate"), _RULES, area_paths=_BY_TEAM)
CHANGEOVERS = Register(
    team_tables.CHANGEOVERS,
    models.Changeover,
    _("changeover"),
    _RULES,
    area_paths=("from_family__area",),
)
CURVES = Register(team_tables.CURVES, models.LearningCurve, _("curve"), _RULES, area_paths=_BY_TEAM)
OBSERVATIONS = Register(
    team_tables.OBSERVATIONS, models.Observation, _("observation"), _RULES, area_paths=_BY_TEAM
)
LOTS = Lots(
    tables.LOTS, models.Lot, _("lot"), Right.CHANGE_LOTS, renamed={"lot": "code"}, delete=_RULES
)
LOT_TIMES = Register(
    tables.LOT_TIMES,
    models.LotTiming,
    _("times for a lot"),
    _RULES,
    area_paths=("lot__area",),
    cells=Cells(models.LotTime, "timing", "team", "minutes"),
)
WORKING_HOURS = Register(HOURS_TABLE, models.WorkingHours, _("working hours"), _RULES)
CLOSURES = Register(tables.CLOSURES, models.Closure, _("closure"), _RULES)
