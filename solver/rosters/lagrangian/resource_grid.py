"""Laying out the grid of resources for one shortest path. Compiled.

The whole grid grows with the period. A corridor holds only the totals near those of a reference
row, day by day, and so has the same size however long the period is.
"""

from solver.arrays import Ints
from solver.compiled import helper, kernel
from solver.rosters.lagrangian.automaton import Automaton, Resources
from solver.rosters.lagrangian.workspace import BARRED, Grid, Workspace
from solver.rosters.problem import OFF


@helper
def corridor(
    automaton: Automaton,
    resources: Resources,
    space: Workspace,
    worker: int,
    row: Ints,
    spare_shifts: int,
    spare_weekends: int,
) -> tuple[Grid, int, int]:
    """The grid around a row, with some shifts and weekends to spare on either side.

    It sets the drift, and also returns the time and the weekends of the first place at the end.
    """
    longest, weekend = automaton.longest_step[worker], int(resources.most_weekends[worker] >= 0)
    spare_time, spare_weekends = spare_shifts * longest, spare_weekends * weekend
    width, time, weekends = 2 * spare_weekends + 1 + weekend, 0, 0
    for day in range(len(row)):
        works = row[day] != OFF
        step = automaton.steps[worker, resources.kind_of[row[day]]] if works else 0
        is_first = automaton.opens_weekend[day] or (
            automaton.continues_weekend[day] and row[day - 1] == OFF
        )
        begun = weekend * (works and is_first)
        space.drift[day] = step * width + begun
        time, weekends = time + step, weekends + begun
    size, origin = (2 * spare_time + 1 + longest) * width, spare_time * width + spare_weekends
    return Grid(size, width, weekend, origin), time - spare_time, weekends - spare_weekends


@kernel
def lay_out(
    automaton: Automaton,
    resources: Resources,
    space: Workspace,
    grid: Grid,
    worker: int,
    time: int,
    weekends: int,
    breach_weight: float,
) -> None:
    """Set the margins, and charge each ending for the worker's contract and limits.

    `time` and `weekends` are the totals of a path that ends at the first place.
    """
    longest = automaton.longest_step[worker]
    least, most = resources.least_time[worker], resources.most_time[worker]
    for place in range(grid.size):
        more_time, more_weekends = divmod(place, grid.width)
        is_inside = more_time < grid.size // grid.width - longest
        is_inside &= more_weekends < grid.width - grid.weekend
        space.margins[place] = 0 if is_inside else BARRED
        beyond = max(time + more_time - most, least - time - more_time, 0)
        too_many = max(weekends + more_weekends - resources.most_weekends[worker], 0) * grid.weekend
        breach = (beyond > 0) + beyond / max(longest, 1) + 2 * too_many
        overtime = time + more_time - resources.contract_time[worker]
        price = (
            resources.overtime_prices[worker] if overtime > 0 else -resources.short_prices[worker]
        )
        space.ending[place] = breach_weight * breach + price * overtime
    runs = max(automaton.runs[worker], automaton.off_runs[worker])
    for place in range(grid.size, runs * grid.size):
        space.margins[place] = space.margins[place - grid.size]
