"""The registers that only lot scheduling uses."""

from collections import defaultdict
from collections.abc import Sequence

from django.utils.translation import gettext_lazy as _

from planning.accounts.rights import Right
from planning.lots import models, tables, team_tables
from planning.plant.models import Area
from planning.registers.register import Register, Settings, next_monday
from planning.sheets.kinds import CANNOT
from planning.sheets.table import Row


class Rules(Settings):
    def first_values(self) -> Row:
        return {"start_date": next_monday(), "hours_per_week": 40}


class Products(Register):
    def rows(self, area: Area, **filters: object) -> list[Row]:
        ratings = defaultdict[int, Row](dict)
        stored = models.Rating.objects.filter(product__area=area).order_by("trait")
        for product, trait, value in stored.values_list("product", "trait", "value"):
            ratings[product][trait] = value
        return [row | {"ratings": ratings[row["id"]]} for row in super().rows(area, **filters)]

    def write(self, area: Area, rows: Sequence[Row]) -> list[int]:
        ids = super().write(area, rows)
        models.Rating.objects.filter(product__in=ids).delete()
        models.Rating.objects.bulk_create(
            models.Rating(product_id=product, trait=trait, value=value)
            for product, row in zip(ids, rows, strict=True)
            for trait, value in row["ratings"].items()
        )
        return ids


class Lots(Register):
    """A due date in one form replaces one that is stored in another."""

    def prepare(self, area: Area, rows: Sequence[Row]) -> list[Row]:
        for row in rows:
            if any(row.get(name) is not None for name in tables.DUE_COLUMNS):
                row.update({name: row.get(name) for name in tables.DUE_COLUMNS})
        return list(rows)


class LotTimes(Register):
    """A row's `minutes` holds a time or `CANNOT` for each team that has one."""

    def rows(self, area: Area, **filters: object) -> list[Row]:
        minutes = defaultdict[int, Row](dict)
        times = models.LotTime.objects.filter(team__area=area).order_by("team")
        for timing, team, own in times.values_list("timing", "team__code", "minutes"):
            minutes[timing][team] = CANNOT if own is None else own
        return [row | {"minutes": minutes[row["id"]]} for row in super().rows(area, **filters)]

    def write(self, area: Area, rows: Sequence[Row]) -> list[int]:
        ids, teams = super().write(area, rows), dict(TEAMS.stored(area).values_list("code", "id"))
        models.LotTime.objects.filter(timing__in=ids).delete()
        models.LotTime.objects.bulk_create(
            models.LotTime(
                timing_id=timing, team_id=teams[team], minutes=None if own == CANNOT else own
            )
            for timing, row in zip(ids, rows, strict=True)
            for team, own in row["minutes"].items()
        )
        return ids


_RULES, _BY_TEAM = Right.CHANGE_RULES, ("team__area",)

RULES = Rules(tables.SETTINGS, models.LotRules, _("rules"), _RULES, path="lot-rules")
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
PRODUCTS = Products(
    team_tables.PRODUCTS, models.Product, _("product"), _RULES, renamed={"product": "code"}
)
CURVES = Register(team_tables.CURVES, models.LearningCurve, _("curve"), _RULES, area_paths=_BY_TEAM)
OBSERVATIONS = Register(
    team_tables.OBSERVATIONS, models.Observation, _("observation"), _RULES, area_paths=_BY_TEAM
)
LOTS = Lots(tables.LOTS, models.Lot, _("lot"), _RULES, renamed={"lot": "code"})
LOT_TIMES = LotTimes(
    tables.LOT_TIMES, models.LotTiming, _("times for a lot"), _RULES, area_paths=("lot__area",)
)
CLOSURES = Register(tables.CLOSURES, models.Closure, _("closure"), _RULES)
