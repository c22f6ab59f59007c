"""What an area has, and what it still needs, before a planner can make its first plan."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from planning.plans import snapshots
from planning.plans.area_planner import AreaPlanner
from planning.plant.models import Area
from planning.registers.register import Register
from planning.sheets.remarks import BadInputError, Remark, grouped


@dataclass(frozen=True)
class Step:
    """Rows in any one of its registers fulfil it."""

    registers: list[Register]
    count: int


@dataclass(frozen=True)
class Checklist:
    steps: list[Step]
    rules: Register  # where the period and the limits are set
    obstacles: list[Remark]  # why Solve would refuse, once every step has rows
    cautions: list[str]
    period: tuple[date, date] | None = None  # that a solve would plan

    @property
    def next_step(self) -> Step | None:
        return next((step for step in self.steps if not step.count), None)

    @property
    def is_ready(self) -> bool:
        return not (self.next_step or self.obstacles)


def checklist(area: Area, planner: AreaPlanner[Any, Any]) -> Checklist:
    """It builds the problem as Solve does, so the two cannot disagree."""
    steps = [Step([register], count) for register, count in planner.progress(area)]
    if choices := list(planner.needs_one_of):
        steps.append(Step(choices, sum(each.stored(area).count() for each in choices)))
    rules = next(register for register in planner.registers if register.table.upright)
    if not all(step.count for step in steps):
        return Checklist(steps, rules, [], [])
    try:
        tables = snapshots.whole_inputs(area, planner, {"settings": {}})
        obstacles = planner.obstacles(planner.problem(tables), tables)
    except BadInputError as error:
        return Checklist(steps, rules, error.faults, [])
    return Checklist(
        steps, rules, grouped(obstacles), planner.cautions(tables), planner.period(tables)
    )
