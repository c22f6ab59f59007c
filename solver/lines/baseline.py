"""The rule of thumb: the ranked positional weight method, with no regard for risk or pins."""

import numpy as np

from solver.budget import Budget
from solver.lines.exact.subproblem import Subproblem
from solver.lines.heuristics.construction import Construction, positional_weights
from solver.lines.merging import merged, original_line
from solver.lines.pins import Pins
from solver.lines.plan import Line
from solver.lines.problem import Goal, Problem

_MOST_STATION_COUNTS = 8  # tried in a range; each costs a bisection of its own
_PRECISION = 1000  # the bisection ends within one part in this many
_HURRIED_GROWTH = 8  # of the cycle once the budget is spent, so that a few tries find any line


def rule_of_thumb(problem: Problem, budget: Budget | None = None) -> Line:
    """A line that leaves out the tasks it cannot fit. A spent budget gives a slower one soon."""
    as_one = merged(problem)
    line = _constructed(as_one, budget or Budget(np.inf))
    return line if as_one is problem else original_line(as_one, line)


def _constructed(problem: Problem, budget: Budget) -> Line:
    construction = Construction(problem, positional_weights(problem), Pins())
    most = problem.most_stations
    if problem.given_cycle is not None:
        return construction.line(Subproblem(problem.given_cycle, 1, most))
    fewest = min(problem.fewest_stations, most) if problem.goal is Goal.PRODUCT else most
    tried: dict[int, tuple[int, Line]] = {}
    for count in sorted({round(each) for each in np.linspace(fewest, most, _MOST_STATION_COUNTS)}):
        if not (tried and budget.spent):
            tried[count] = _fastest(construction, count, budget)
    return tried[min(tried, key=lambda count: count * tried[count][0])][1]


def _fastest(construction: Construction, stations: int, budget: Budget) -> tuple[int, Line]:
    """Lengthen the cycle until every task fits, and then bisect. Returns the cycle and the line."""
    too_short = max(sum(construction.quickest) // stations, *construction.quickest, 1) - 1
    cycle, longest = too_short + 1, construction.problem.longest_cycle
    while (line := construction.line(Subproblem(cycle, 1, stations))).unplaced and cycle < longest:
        longer = cycle * _HURRIED_GROWTH if budget.spent else cycle + cycle // 4 + 1
        too_short, cycle = cycle, min(longer, longest)
    while not (line.unplaced or budget.spent) and cycle - too_short > max(cycle // _PRECISION, 1):
        middle = (too_short + cycle) // 2
        if (attempt := construction.line(Subproblem(middle, 1, stations))).unplaced:
            too_short = middle
        else:
            cycle, line = middle, attempt
    return cycle, line
