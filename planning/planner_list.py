"""The one list of the planners. Their parts are named, and imported only when they are needed."""

from functools import cache
from typing import Any, NamedTuple

from django.utils.module_loading import import_string

from planning.plans.planner import Planner


class Parts(NamedTuple):
    for_files: str  # a `Planner`, which needs no database
    for_areas: str  # an `AreaPlanner`
    pages: str  # its `Pages`
    routes: str  # its own routes in the API


PARTS = {
    "rotation": Parts(
        "planning.rotation.planner.RotationPlanner",
        "planning.links.area_planner.FedRotation",
        "planning.links.pages.FedRotationPages",
        "planning.rotation.api.ROUTES",
    ),
    "line": Parts(
        "planning.lines.planner.LinePlanner",
        "planning.lines.area_planner.AreaLine",
        "planning.lines.pages.LinePages",
        "planning.lines.api.ROUTES",
    ),
    "lots": Parts(
        "planning.lots.planner.LotPlanner",
        "planning.lots.area_planner.AreaLots",
        "planning.lots.pages.LotPages",
        "planning.lots.api.ROUTES",
    ),
    "roster": Parts(
        "planning.rosters.planner.RosterPlanner",
        "planning.links.area_planner.FedRoster",
        "planning.rosters.pages.RosterPages",
        "planning.rosters.api.ROUTES",
    ),
}


@cache
def file_planner(kind: str) -> Planner[Any, Any]:
    planner: Planner[Any, Any] = import_string(PARTS[kind].for_files)()
    return planner
