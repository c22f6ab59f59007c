"""The rotation's pages, with those for posts from the line and for borrowed workers."""

from django.utils.translation import gettext_lazy as _

from planning.accounts.rights import Right
from planning.links import loan_views, stations, views
from planning.plans.area_planner import AreaPage
from planning.rotation.pages import RotationPages


class FedRotationPages(RotationPages):
    area_pages = (
        *RotationPages.area_pages,
        AreaPage(
            "stations",
            _("Posts from the line"),
            views.stations_page,
            Right.SEE_DRAFTS,
            lambda area: stations.source_of_posts(area) is not None,
        ),
        AreaPage(
            "loans",
            _("Borrowed workers"),
            loan_views.loans_page,
            Right.SEE_DRAFTS,
            lambda area: area.loans.exists(),
        ),
    )
