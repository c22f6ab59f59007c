"""The planners, tied to the plant's stored data. Shared code reaches them only through here."""

from functools import cache
from typing import Any

from django.db.models import Exists
from django.utils.module_loading import import_string

from planning.planner_list import PARTS
from planning.plans.area_planner import AreaPlanner
from planning.plant.models import Area
from planning.registers.register import Register


@cache
def all_planners() -> tuple[AreaPlanner[Any, Any], ...]:
    return tuple(import_string(parts.for_areas)() for parts in PARTS.values())


def planner_for(kind: str) -> AreaPlanner[Any, Any]:
    return {planner.kind: planner for planner in all_planners()}[kind]


@cache
def all_registers() -> tuple[Register, ...]:
    return tuple(dict.fromkeys(r for planner in all_planners() for r in planner.registers))


def planners_in_use(area: Area) -> list[AreaPlanner[Any, Any]]:
    """Those that have a plan in the area, or rows in one of their main tables."""
    signs = {
        f"{planner.kind}_{number}": Exists(rows)
        for planner in all_planners()
        for number, rows in enumerate(
            [area.plans.filter(kind=planner.kind), *(r.stored(area) for r in planner.signs_of_use)]
        )
    }
    found = Area.objects.filter(pk=area.pk).values(**signs).first() or {}
    kinds = {name.rpartition("_")[0] for name, is_there in found.items() if is_there}
    return [planner for planner in all_planners() if planner.kind in kinds]


def usual_planner(area: Area) -> AreaPlanner[Any, Any]:
    """The planner of the area's newest plan, or else the first that has its data."""
    if kind := area.plans.values_list("kind", flat=True).first():
        return planner_for(kind)
    ready = (planner for planner in all_planners() if all(n for _, n in planner.progress(area)))
    return next(ready, None) or (planners_in_use(area) or all_planners())[0]
