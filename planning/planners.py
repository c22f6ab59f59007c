"""The planners that this product has. Shared code reaches them only through here."""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING, Any

from django.utils.module_loading import import_string

if TYPE_CHECKING:
    from planning.plans.area_planner import AreaPlanner
    from planning.registers.register import Register

_PLANNERS = ("planning.rotation.area_planner.AreaRotation",)


@cache
def all_planners() -> tuple[AreaPlanner[Any, Any], ...]:
    return tuple(import_string(name)() for name in _PLANNERS)


def planner_for(kind: str) -> AreaPlanner[Any, Any]:
    return {planner.kind: planner for planner in all_planners()}[kind]


@cache
def all_registers() -> tuple[Register, ...]:
    return tuple(dict.fromkeys(r for planner in all_planners() for r in planner.registers))
