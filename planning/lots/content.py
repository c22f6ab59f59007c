"""A schedule as it is stored, and fitted to inputs that have changed.

The stored form holds the codes of each team's lots, in order, and those of the pinned lots.
"""

from collections.abc import Mapping

from planning.plans.area_planner import Content
from solver.lots.plan import Schedule
from solver.lots.problem import Problem


def pack(problem: Problem, plan: Schedule) -> Content:
    codes, queues = list(problem.lot_index), zip(problem.teams, plan.queues, strict=True)
    return {
        "queues": {team.code: [codes[lot] for lot in queue] for team, queue in queues},
        "pinned": sorted(codes[lot] for lot in plan.pinned),
    }


def unpack(problem: Problem, content: Content) -> Schedule:
    """Lots that are finished or gone are left out, and new ones are with no team."""
    index, stored = problem.lot_index, content["queues"]
    queues = [[index[c] for c in stored.get(team.code, ()) if c in index] for team in problem.teams]
    pinned = {index.get(code) for code in content["pinned"]}
    return Schedule.of(queues, (lot for queue in queues for lot in queue if lot in pinned))


def recoded(content: Content, codes: Mapping[str, str]) -> Content:
    """Lots go to teams, so no worker is named."""
    return content


def carry(former: Problem, content: Content, problem: Problem) -> Schedule | None:
    plan = unpack(problem, content)
    return with_started_lots_first(problem, plan) if plan.places else None


def with_started_lots_first(problem: Problem, plan: Schedule) -> Schedule:
    """Lots that have started since the plan was made go to the front of their team."""
    started = problem.started
    queues = [[lot for lot in queue if lot not in started] for queue in plan.queues]
    for lot, team in started.items():
        queues[team].insert(0, lot)
    return Schedule.of(queues, plan.pinned - started.keys())
