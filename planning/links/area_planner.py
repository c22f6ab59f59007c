"""The rotation planner, fed by the roster and the line."""

from django.utils.translation import gettext_lazy as _

from planning.accounts.rights import Right
from planning.links import attendance, views
from planning.plans.area_planner import AreaPage, Overrides
from planning.plant.models import Area
from planning.rotation.area_planner import AreaRotation
from planning.rotation.from_tables import period
from planning.rotation.pages import RotationPages
from planning.sheets.table import Tables


class FedRotationPages(RotationPages):
    area_pages = (
        *RotationPages.area_pages,
        AreaPage("stations", _("Posts from the line"), views.stations_page, Right.SEE_DRAFTS),
    )


class FedRotation(AreaRotation):
    """With the override `roster_drafts`, those stand in for the roster until they are published."""

    pages = FedRotationPages()

    def inputs(self, area: Area, overrides: Overrides) -> Tables:
        tables = self.stored_tables(area, overrides)
        if tables["settings"][0]["from_roster"]:
            drafts = overrides.get("roster_drafts", ())
            tables["attendance"] = attendance.rostered(area, *period(tables), drafts)
        return self.narrowed(tables, overrides)
