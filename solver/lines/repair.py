"""Repair a line that has lost a worker: the fastest line, and the one that disturbs fewest people.

For the second, ever larger sets of workers are set free. Everyone else keeps exactly their tasks,
which makes a small problem of the usual kind. The first size at which one has a line gives the
answer. Only the sets nearest to the gap are tried on a long line, so it is not proven the least.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import combinations, islice, pairwise

from solver.budget import Budget
from solver.lines import validation
from solver.lines.evaluate import evaluate
from solver.lines.plan import NOBODY, Line
from solver.lines.problem import Problem
from solver.lines.solve import fastest_line, solve
from solver.lines.terms import Worker
from solver.results import Listener, Result

_SHARE_OF_THE_FASTEST = 0.5
_SHARE_OF_THE_SETS = 0.8  # of what is left; the rest is for few moves and low risk within the set
_MOST_SETS = 30  # of one size


def repair(
    problem: Problem, former: Line, budget: Budget, listener: Listener[Line] | None = None
) -> Result[Line]:
    """The plan is the fastest line. One that disturbs fewer people is its only alternative."""
    part = budget.stage(_SHARE_OF_THE_FASTEST)
    fastest = solve(problem, part, start=former, stay_close=True, listener=listener)
    if not (problem.workers and fastest.plan and evaluate(problem, fastest.plan).is_legal):
        return fastest
    gentle = _least_disturbing(problem, former, len(disturbed(former, fastest.plan)), budget)
    return replace(fastest, alternatives=[gentle] if gentle else [])


def disturbed(former: Line, line: Line) -> set[int]:
    """The workers whose tasks change, or whose station does if the stations are fixed."""
    before, after = (
        {
            (worker, tasks, position if each.is_fixed else 0)
            for position, (worker, tasks) in enumerate(zip(each.workers, each.loads, strict=True))
        }
        for each in (former, line)
    )
    return {worker for worker, *_work in before ^ after} - {NOBODY}


def _least_disturbing(problem: Problem, former: Line, most: int, budget: Budget) -> Line | None:
    """None unless a line is found that disturbs fewer than `most` people."""
    if any(each.rule == "precedence" for each in evaluate(problem, former).violations):
        return None  # its order cannot be kept
    trying, nearest = budget.part(_SHARE_OF_THE_SETS), _nearest_first(problem, former)
    for size in range(most):
        sets = list(islice(_sets_of(nearest, size), _MOST_SETS))
        found = []
        for done, free in enumerate(sets):
            if trying.spent:
                break
            narrow, start = _with_only(problem, former, free)
            share = trying.stage(1 / min(len(sets) - done + 1, _MOST_SETS // 3))
            if not validation.obstacles(narrow) and (line := fastest_line(narrow, share, start)):
                scored = evaluate(problem, line)
                found.append(((scored.cycle, scored.risk(problem.risk_objective)), free, line))
        if found:
            _score, free, line = min(found, key=lambda each: each[0])
            best = _polished(*_with_only(problem, former, free), line, budget)
            return replace(
                best, pinned_tasks=former.pinned_tasks, pinned_workers=former.pinned_workers
            )
    return None


def _polished(problem: Problem, start: Line, line: Line, budget: Budget) -> Line:
    """A line as fast as `line`, within `relax_pct`, with the fewest moves and the least risk."""
    plan = solve(problem, budget.stage(), start=start, stay_close=True).plan
    scored, allowed = plan and evaluate(problem, plan), evaluate(problem, line).longest
    is_as_good = scored and scored.is_legal and scored.longest <= problem.relaxed(allowed)
    return plan if plan and is_as_good else line


def _nearest_first(problem: Problem, former: Line) -> list[int]:
    """Spare workers, and then the crew by their distance from a station that has no worker."""
    gaps = [position for position in former.used if former.workers[position] == NOBODY] or [0]
    crew = [position for position in former.used if former.workers[position] != NOBODY]
    crew.sort(key=lambda position: min(abs(position - gap) for gap in gaps))
    return [*former.left_out(problem), *(former.workers[position] for position in crew)]


def _sets_of(workers: list[int], size: int) -> Iterator[tuple[int, ...]]:
    """Those that reach least far down the list come first."""
    if not size:
        yield ()
    for last in range(size - 1, len(workers)) if size else ():
        yield from ((*others, workers[last]) for others in combinations(workers[:last], size - 1))


def _with_only(problem: Problem, former: Line, free: Collection[int]) -> tuple[Problem, Line]:
    """The problem in which everyone else keeps their tasks and their order, and a line to start."""
    kept = [at for at in former.used if former.workers[at] not in (NOBODY, *free)]
    tasks, owners = list(problem.tasks), dict[int, int]()
    for position in kept:
        for task in former.loads[position]:
            owners[task] = former.workers[position]
            tasks[task] = replace(tasks[task], together=tasks[task].together | {f"\n{position}"})
    for first, then in pairwise(former.loads[position][0] for position in kept):
        tasks[then] = replace(
            tasks[then], predecessors=[*tasks[then].predecessors, tasks[first].code]
        )

    def restricted(number: int, worker: Worker) -> Worker:
        def may_do(task: int) -> bool:
            return owners[task] == number if task in owners else number in free

        barred = (each.code for task, each in enumerate(tasks) if not may_do(task))
        return replace(worker, times={**worker.times, **dict.fromkeys(barred)})

    workers = [restricted(*each) for each in enumerate(problem.workers)]
    pinned = former.pinned_tasks.union(owners if former.is_fixed else ())
    return replace(problem, tasks=tasks, workers=workers), replace(former, pinned_tasks=pinned)
