"""Getting ready to fill a station: what is left to do, and what each task is worth."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.compiled import helper, inlined
from solver.lines.course import IMPOSSIBLE, Course
from solver.lines.layer import Words, has_bit
from solver.lines.strain import add_task

_CHOICES = 3  # the best two workers for a task, and one more in case either takes this station


class Bench(NamedTuple):
    """Working space for one thread. Arrays by depth describe the load with so many tasks."""

    undone: Ints  # the tasks that the partial line lacks
    waiting: Ints  # [task]: predecessors not yet done
    ready: Ints  # tasks that could join the load, in the order in which they became ready
    load: Ints
    choices: Floats  # [task, rank]: the least efforts among the free workers
    chooser: Ints  # [task, rank]: whose they are
    effort: Floats  # [task]: the least, if it is left to a later station
    value: Floats  # [task]: what having it done is worth
    sizes_left: Floats  # [measure]
    place: Ints  # [depth]: where in `ready` its last task is
    ready_count: Ints  # [depth]
    shortest_passed: Ints  # [depth]: the time of the shortest task that was passed over
    sums: Floats  # [depth, column]
    bits: Words


def new_bench(course: Course, words: int) -> Bench:
    tasks = len(course.order)
    return Bench(
        undone=np.zeros(tasks, np.int64),
        waiting=np.zeros(tasks, np.int64),
        ready=np.zeros(tasks + 1, np.int64),
        load=np.zeros(tasks, np.int64),
        choices=np.zeros((tasks, _CHOICES)),
        chooser=np.zeros((tasks, _CHOICES), np.int64),
        effort=np.zeros(tasks),
        value=np.zeros(tasks),
        sizes_left=np.zeros(course.sizes.shape[1]),
        place=np.zeros(tasks + 1, np.int64),
        ready_count=np.zeros(tasks + 1, np.int64),
        shortest_passed=np.zeros(tasks + 1, np.int64),
        sums=np.zeros((tasks + 1, course.strains.table.shape[1])),
        bits=np.zeros(words, np.uint64),
    )


class Opening(NamedTuple):
    """A station that is about to be filled, and the partial line before it."""

    station: int
    parent: int
    bits: Words
    cost: float
    tie: float
    undone: int  # how many tasks
    due: int  # how many of them can wait no longer, and so start every load
    ready: int


@helper
def survey(course: Course, bench: Bench, station: int, bits: Words) -> tuple[int, int, int]:
    """List the tasks that are undone, due and ready, and say how many of each there are."""
    undone = due = ready = 0
    for task in course.order:
        if not has_bit(bits, task):
            bench.undone[undone], bench.waiting[task] = task, course.earliest[task] > station
            undone += 1
    bench.sizes_left[:] = 0
    for task in bench.undone[:undone]:
        for measure in range(len(bench.sizes_left)):
            bench.sizes_left[measure] += course.sizes[task, measure]
        if course.latest[task] <= station:
            bench.load[due] = task
            bench.waiting[task] += 1
            due += 1
        else:
            hold_followers(course, bench, task)
    for task in bench.undone[:undone]:
        if not bench.waiting[task]:
            bench.ready[ready] = task
            ready += 1
    return undone, due, ready


@helper
def choose_workers(course: Course, bench: Bench, opening: Opening) -> None:
    """Note the free workers who would do each undone task with least effort."""
    tasks = len(course.order)
    for task in bench.undone[: opening.undone] if course.workers_differ else bench.undone[:0]:
        found = 0
        for rank in range(len(course.worth)):
            worker = course.effort_of[task, rank]
            if found < _CHOICES and not has_bit(opening.bits, tasks + worker):
                bench.choices[task, found] = course.effort[task, rank]
                bench.chooser[task, found] = worker
                found += 1
        for rank in range(found, _CHOICES):
            bench.choices[task, rank], bench.chooser[task, rank] = IMPOSSIBLE, -1


@inlined
def _value_tasks(
    course: Course, bench: Bench, opening: Opening, worker: int
) -> tuple[float, float]:
    """The effort and the value of all that is undone, beyond what later stations can supply."""
    effort = value = -_supply(course, opening, worker)
    for task in bench.undone[: opening.undone]:
        least = second = course.effort[task, 0]
        if course.workers_differ:
            is_first = bench.chooser[task, 0] == worker
            least = bench.choices[task, 1 if is_first else 0]
            second = bench.choices[task, 2 if is_first or bench.chooser[task, 1] == worker else 1]
        bench.effort[task] = least = min(least, course.most * course.worth[course.by_worth[0]] + 1)
        fallback = course.second_choices * min(second - least, 1.0)
        bench.value[task] = least + fallback + course.bonus[task]
        effort += least
        value += bench.value[task]
    return effort, value


@inlined
def _supply(course: Course, opening: Opening, worker: int) -> float:
    """The most effort that the stations after this one can put in."""
    stations = course.most - opening.station - 1
    if not course.workers_differ:
        return float(stations)
    supply = 0.0
    for other in course.by_worth:
        if stations and other != worker and not has_bit(opening.bits, len(course.order) + other):
            supply += course.worth[other]
            stations -= 1
    return supply


@inlined
def start_load(
    course: Course, bench: Bench, opening: Opening, worker: int
) -> tuple[int, float, float]:
    """With the due tasks in it: the ticks left, the effort that is too much, and the rank."""
    room, (excess, rank) = course.cycle, _value_tasks(course, bench, opening, worker)
    for at in range(opening.due):
        task = bench.load[at]
        room -= min(course.times[worker, task], course.cycle + 1)
        excess, rank = excess - bench.effort[task], rank - bench.value[task]
        add_task(course.strains, bench.sums, at + 1, at, task, course.times[worker, task])
    return room, excess, rank


@inlined
def hold_followers(course: Course, bench: Bench, task: int) -> None:
    for arc in range(course.after.starts[task], course.after.starts[task + 1]):
        bench.waiting[course.after.tasks[arc]] += 1


@inlined
def release_followers(course: Course, bench: Bench, task: int, ready: int) -> int:
    for arc in range(course.after.starts[task], course.after.starts[task + 1]):
        follower = course.after.tasks[arc]
        bench.waiting[follower] -= 1
        bench.ready[ready] = follower
        ready += bench.waiting[follower] == 0
    return ready
