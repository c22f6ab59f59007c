"""Station-oriented construction by a priority rule.

Stations are filled one after another, each time with the available task of the highest priority
that still fits. Where workers differ, a station goes to the free worker who gets most done at it.
A fixed station at which nothing can be done stays empty.
With positional weights as priorities, this is the method of Helgeson and Birnie (1961).
"""

from bisect import bisect_left, insort
from functools import lru_cache

import numpy as np

from ergonomics import ocra
from solver.arrays import Floats, Ints
from solver.lines.exact.subproblem import Subproblem
from solver.lines.pins import Pins, most_tasks_done
from solver.lines.plan import NOBODY, Line
from solver.lines.problem import UNABLE, Problem

# For one line. Up to 38 stations, every free worker is tried at each. Beyond that only the quickest
# are, which gives a worse line in a fraction of the time.
_MOST_TRIAL_LOADS = 1500
_FORMER_WORKER_FACTOR = 3  # how much more a task counts as done if it does not change hands


@lru_cache(2)
def positional_weights(problem: Problem) -> Floats:
    """[task]: its ticks plus those of all its successors."""
    ticks = np.where(problem.quickest == UNABLE, 0, problem.quickest).astype(np.float64)
    return np.asarray(ticks + problem.precedence.follows @ ticks)


class Construction:
    """Builds lines with fixed `priorities` by task, the highest first.

    Tasks that a pin gives a deadline go before all others, but may still miss it. No task goes to
    a station before its `not_before`. Each of the `former_workers` is preferred for their tasks.
    """

    def __init__(
        self,
        problem: Problem,
        priorities: Floats,
        pins: Pins,
        *,
        max_ocra: float | None = None,
        not_before: Ints | None = None,
        former_workers: Ints | None = None,
    ) -> None:
        self.problem, self.max_ocra, self.times = problem, max_ocra, problem.time_lists
        self.quickest = np.where(problem.quickest == UNABLE, 0, problem.quickest).tolist()
        self.former = [NOBODY] * len(priorities) if former_workers is None else list(former_workers)
        self.pinned_workers = {station: worker for worker, station in pins.workers.items()}
        earliest, latest = pins.windows(problem, problem.most_stations)
        self.may_take = pins.may_take(problem).tolist()
        self.earliest = np.maximum(earliest, 0 if not_before is None else not_before).tolist()
        # Lists of tasks are sorted by this, so that the next to try is at the end.
        self.urgency = (-np.argsort(np.lexsort((-priorities, latest)))).tolist().__getitem__

    def line(self, subproblem: Subproblem) -> Line:
        """A line within the cycle and the most stations. Tasks that do not fit are unplaced."""
        cycle, fewest, most = subproblem
        graph, fixed = self.problem.precedence, len(self.problem.fixed_stations)
        most_done = most_tasks_done(
            [0] * len(self.former) if fixed else self.earliest, fewest, most
        )
        blockers = [len(predecessors) for predecessors in graph.before]
        available = sorted((t for t, count in enumerate(blockers) if not count), key=self.urgency)
        free = [w for w in range(len(self.times)) if w not in self.pinned_workers.values()]
        loads, done = dict[int, tuple[int, list[int]]](), 0
        for station in range(fixed or most):
            if not available or len(loads) == most:
                break
            trials = {
                worker: self._load(worker, station, cycle, available, blockers)
                for worker in self._candidates(station, free, available[-1], most)
            }
            worker = max(trials, key=lambda each: self._work_done(each, trials[each]), default=0)
            if not (load := trials.get(worker, [])[: max(most_done[len(loads)] - done, 0)]):
                if fixed:
                    continue
                break
            loads[station] = worker, load
            done += len(load)
            for task in load:
                available.remove(task)
                for successor in graph.after[task]:
                    blockers[successor] -= 1
                    if not blockers[successor]:
                        insort(available, successor, key=self.urgency)
            if self.problem.workers and worker in free:
                free.remove(worker)
        return Line.at(self.problem, loads)

    def _candidates(self, station: int, free: list[int], task: int, stations: int) -> list[int]:
        """The workers to try at a station, where `task` has the highest priority."""
        if station in self.pinned_workers:
            return [self.pinned_workers[station]]
        count = max(_MOST_TRIAL_LOADS // stations, 1)
        if len(free) <= count:
            return free
        return sorted(free, key=lambda w: (w != self.former[task], self.times[w][task]))[:count]

    def _load(
        self, worker: int, station: int, cycle: int, available: list[int], blockers: list[int]
    ) -> list[int]:
        """The tasks that a worker would take, in working order. Changes none of its arguments."""
        times, earliest, slack, load = self.times[worker], self.earliest, cycle, list[int]()
        candidates, unblocked = available[:], dict[int, int]()
        has_side_rules = self.problem.has_side_rules or self.may_take
        while candidates:
            task = candidates.pop()
            if times[task] > slack or earliest[task] > station:
                continue
            if has_side_rules and not self._may_join(worker, station, cycle, load, task):
                continue
            slack -= times[task]
            load.append(task)
            for successor in self.problem.precedence.after[task]:
                unblocked[successor] = unblocked.get(successor, 0) + 1
                if unblocked[successor] == blockers[successor]:
                    insort(candidates, successor, key=self.urgency)
        return load[: self._count_within_max_ocra(worker, load, cycle)]

    def _may_join(self, worker: int, station: int, cycle: int, load: list[int], task: int) -> bool:
        """Whether equipment, `apart` and the limit on variants let the task join the load."""
        problem = self.problem
        if (self.may_take and not self.may_take[station][task]) or any(
            rival in load for rival in problem.rivals[task]
        ):
            return False
        limited = problem.limited_ticks
        return not limited.size or limited[worker, [*load, task]].sum(axis=0).max() <= cycle

    def _count_within_max_ocra(self, worker: int, load: list[int], cycle: int) -> int:
        """How many of the first tasks keep the limit. The index never falls as tasks are added."""
        problem, limit = self.problem, self.max_ocra
        if limit is None:
            return len(load)
        work = [(problem.strain_of(worker, t), problem.seconds[worker][t] or 0) for t in load]

        def is_over(last: int) -> bool:
            exposure = ocra.exposure(work[: last + 1], problem.cycle_seconds(cycle))
            return ocra.index(exposure, problem.settings.base_frequency) > limit + ocra.TOLERANCE

        return bisect_left(range(len(load)), True, key=is_over)

    def _work_done(self, worker: int, load: list[int]) -> float:
        """In the quickest workers' ticks. Of two equal loads, that with more tasks counts more."""
        factors = (_FORMER_WORKER_FACTOR if self.former[task] == worker else 1 for task in load)
        return float(sum((self.quickest[t] + 1e-3) * f for t, f in zip(load, factors, strict=True)))
