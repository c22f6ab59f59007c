"""The planners that this product has. Shared code reaches them only through here."""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING, Any

from django.utils.module_loading import import_string

if TYPE_CHECKING:
    from planning.plans.area_planner import AreaPlanner
    from planning.plant.models import Area
    from planning.registers.register import Register

_PLANNERS = (
    "planning.links.area_planner.FedRotation",
    "planning.lines.area_planner.AreaLine",
    "planning.lots.area_planner.AreaLots",
    "planning.rosters.area_planner.AreaRoster",
)


@cache
def all_planners() -> tuple[AreaPlanner[Any, Any], ...]:
    return tuple(import_string(name)() for name in _PLANNERS)


def planner_for(kind: str) -> AreaPlanner[Any, Any]:
    return {planner.kind: planner for planner in all_planners()}[kind]


@cache
def all_registers() -> tuple[Register, ...]:
    return tuple(dict.fromkeys(r for planner in all_planners() for r in planner.registers))


def usual_planner(area: Area) -> AreaPlanner[Any, Any]:
    """The planner of the area's newest plan, or else the first that has its data."""
    if kind := area.plans.values_list("kind", flat=True).first():
        return planner_for(kind)
    ready = (planner for planner in all_planners() if all(n for _, n in planner.progress(area)))
    return next(ready, all_planners()[0])
