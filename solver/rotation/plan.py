"""A rotation plan, and its form as rows of the plan table."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from solver.arrays import Bools, Ints
from solver.findings import Row
from solver.rotation.problem import AWAY, OFF, Problem


@dataclass(frozen=True, eq=False)
class Rotation:
    """Each worker's shifts and posts. It may break the rules, so that the evaluator can say how."""

    shifts: Ints  # [worker, day]
    posts: Ints  # [worker, day, interval]
    pinned: Bools  # [worker, day, interval]
    clashes: tuple[Row, ...] = ()  # rows that put someone in a second place at the same time

    @classmethod
    def empty(cls, problem: Problem) -> "Rotation":
        shape = problem.shape
        return cls(np.full(shape[:2], AWAY), np.full(shape, OFF), np.zeros(shape, dtype=bool))

    @classmethod
    def on_shifts(cls, problem: Problem, shifts: Ints, posts: Ints, pinned: Bools) -> "Rotation":
        """A plan in which each worker attends `shifts[worker]` on every day that they can.

        Where there is a roster, its shifts apply instead.
        """
        daily = shifts[:, None] if problem.rostered is None else problem.rostered
        return cls(np.where(problem.present, daily, AWAY), posts.astype(np.int64), pinned)

    @classmethod
    def from_rows(cls, problem: Problem, rows: Iterable[Row]) -> "Rotation":
        """Read rows whose codes and counts fit the problem.

        A worker attends the days on which they have a row. An interval that has none on such a
        day is spent off the posts.
        """
        plan, clashes = cls.empty(problem), []
        has_a_row = np.zeros(problem.shape, dtype=bool)
        for row in rows:
            worker, day = problem.worker_index[row["worker"]], row["day"] - 1
            cell = worker, day, row["interval"] - 1
            shift = problem.shift_index[row["shift"]]
            post = problem.post_index[row["post"]] if row.get("post") else OFF
            if post == OFF and not problem.present[worker, day]:
                continue
            on_another_post = has_a_row[cell] and plan.posts[cell] != post
            if on_another_post or plan.shifts[worker, day] not in (AWAY, shift):
                clashes.append(row)
                continue
            has_a_row[cell], plan.shifts[worker, day], plan.posts[cell] = True, shift, post
            plan.pinned[cell] |= bool(row.get("pinned"))
        return cls(plan.shifts, plan.posts, plan.pinned, tuple(clashes))

    def copy(self) -> "Rotation":
        return Rotation(self.shifts.copy(), self.posts.copy(), self.pinned.copy())

    @property
    def attended(self) -> Bools:
        """[worker, day, interval]: whether the worker is at work."""
        return np.broadcast_to(self.shifts[:, :, None] != AWAY, self.posts.shape)

    def at_work(self, problem: Problem, workers: Ints | slice = slice(None)) -> Bools:
        """The attended intervals, less those after going home. Row n belongs to `workers[n]`."""
        return np.asarray(self.attended & ~(problem.gone_home[workers] & (self.posts == OFF)))

    def trains(self, problem: Problem, workers: Ints | None = None) -> Bools:
        """[worker, day, interval]: whether they are on a post as a trainee."""
        rows = np.arange(len(self.posts)) if workers is None else workers
        return problem.is_trainee[rows[:, None, None], self.posts]

    def covers(self, problem: Problem, workers: Ints | None = None) -> Bools:
        """[worker, day, interval]: whether they fill a place."""
        return np.asarray((self.posts != OFF) & ~self.trains(problem, workers))

    def is_past(self, problem: Problem) -> Bools:
        """[worker, day, interval]: whether the interval has ended by now."""
        return problem.is_over[np.arange(self.shifts.shape[1]), self.shifts]

    @property
    def worker_shifts(self) -> Ints:
        """[worker]: the shift of the first day attended, or `AWAY`."""
        first_day = (self.shifts != AWAY).argmax(axis=1)
        return np.asarray(self.shifts[np.arange(len(self.shifts)), first_day])

    def differences(self, other: "Rotation") -> Bools:
        """[worker, day, interval]: cells with another shift or post in `other`."""
        return np.asarray((self.shifts != other.shifts)[:, :, None] | (self.posts != other.posts))

    def rows(self, problem: Problem) -> list[Row]:
        """A row for each interval at work, with a `pinned` column only if anything is pinned."""
        cells = np.argwhere(self.at_work(problem)).tolist()
        if not self.pinned.any():
            return [self.row(problem, *cell) for cell in cells]
        return [self.row(problem, *c) | {"pinned": bool(self.pinned[tuple(c)])} for c in cells]

    def row(self, problem: Problem, worker: int, day: int, interval: int) -> Row:
        post = self.posts[worker, day, interval]
        return {
            "worker": problem.workers[worker].code,
            "day": day + 1,
            "shift": problem.shifts[self.shifts[worker, day]].code,
            "interval": interval + 1,
            "post": "" if post == OFF else problem.posts[post].code,
        }


def fitted(problem: Problem, plan: Rotation, shifts: Ints) -> Rotation:
    """Carry a plan over to a problem whose attendance or staffing has changed.

    Whoever is no longer at work leaves it, and a closed post is emptied except in the past. Someone
    who is new, or back from an absence, is off the posts on the shift `shifts[worker]`.
    """
    own = plan.shifts if problem.rostered is None else problem.rostered
    daily = np.where(problem.present, np.where(own == AWAY, shifts[:, None], own), AWAY)
    day = np.arange(len(problem.dates))[None, :, None]
    is_open = problem.need[day, daily[:, :, None], plan.posts] > 0
    stays = (daily == plan.shifts)[:, :, None] & problem.on_site
    posts = np.where(stays & (is_open | plan.is_past(problem)), plan.posts, OFF)
    return Rotation(daily, posts, plan.pinned & stays & (posts == plan.posts))
