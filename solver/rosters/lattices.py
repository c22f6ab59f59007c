"""Laying out the lattice over which a best row is sought. Compiled."""

from solver.arrays import Ints
from solver.compiled import helper, kernel
from solver.rosters.automaton import Measures
from solver.rosters.best_row import BARRED, Automaton, Lattice, Workspace
from solver.rosters.problem import OFF


@helper
def corridor(
    rules: Automaton,
    measures: Measures,
    space: Workspace,
    worker: int,
    row: Ints,
    spare: tuple[int, int],
    fine: float,
) -> Lattice:
    """Around a row, with some shifts and some weekends to spare on either side."""
    longest, weekend = rules.longest_step[worker], int(measures.weekends[worker] >= 0)
    spare_time, spare_weekends = spare[0] * longest, spare[1] * weekend
    width, time, weekends = 2 * spare_weekends + 1 + weekend, 0, 0
    for day in range(len(row)):
        works = row[day] != OFF
        step = rules.steps[worker, measures.kind_of[row[day]]] if works else 0
        is_first = rules.opens_weekend[day] or (
            rules.continues_weekend[day] and row[day - 1] == OFF
        )
        begun = weekend * (works and is_first)
        space.drift[day] = step * width + begun
        time, weekends = time + step, weekends + begun
    size, origin = (2 * spare_time + 1 + longest) * width, spare_time * width + spare_weekends
    grid = Lattice(size, width, weekend, origin)
    lay_out(
        rules, measures, space, grid, worker, time - spare_time, weekends - spare_weekends, fine
    )
    return grid


@kernel
def lay_out(
    rules: Automaton,
    measures: Measures,
    space: Workspace,
    grid: Lattice,
    worker: int,
    time: int,
    weekends: int,
    fine: float,
) -> None:
    """Set the edges and the endings. `time` and `weekends` are the totals of the first place."""
    longest = rules.longest_step[worker]
    for place in range(grid.size):
        more_time, more_weekends = divmod(place, grid.width)
        is_inside = more_time < grid.size // grid.width - longest
        space.edges[place] = (
            0 if is_inside and more_weekends < grid.width - grid.weekend else BARRED
        )
        total = time + more_time
        beyond = max(total - measures.most[worker], measures.least[worker] - total, 0)
        too_many = max(weekends + more_weekends - measures.weekends[worker], 0) * grid.weekend
        space.ending[place] = fine * ((beyond > 0) + beyond / max(longest, 1) + 2 * too_many)
    runs = max(rules.runs[worker], rules.shortest_time_off[worker])
    for place in range(grid.size, runs * grid.size):
        space.edges[place] = space.edges[place - grid.size]
