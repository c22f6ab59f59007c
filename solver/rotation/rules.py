"""The hard rules of a rotation. Each is a function that marks the cells which break it.

The rules about one person take that person's rows alone, so that many possible edits can be
checked in one call: row `n` of the plan belongs to worker `workers[n]`. The rules about posts
do not judge the past, since they may have changed since.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from solver.arrays import Bools, Ints
from solver.findings import Finding, gettext_noop, listed
from solver.rotation.plan import Rotation
from solver.rotation.problem import OFF, Problem


def works_while_away(problem: Problem, workers: Ints, plan: Rotation) -> Bools:
    return np.asarray(~problem.on_site[workers] & (plan.posts != OFF))


def changes_shift(problem: Problem, workers: Ints, plan: Rotation) -> Bools:
    changes = (plan.shifts != plan.worker_shifts[:, None]) & (problem.rostered is None)
    return np.asarray(changes[:, :, None] & plan.attended)


def leaves_fixed_shift(problem: Problem, workers: Ints, plan: Rotation) -> Bools:
    leaves = ~problem.may_work[workers[:, None], plan.shifts] & (problem.rostered is None)
    return np.asarray(leaves[:, :, None] & plan.attended)


def leaves_rostered_shift(problem: Problem, workers: Ints, plan: Rotation) -> Bools:
    rostered = plan.shifts if problem.rostered is None else problem.rostered[workers]
    leaves = (plan.shifts != rostered) & problem.present[workers]
    return np.asarray(leaves[:, :, None] & plan.attended)


def takes_restricted_post(problem: Problem, workers: Ints, plan: Rotation) -> Bools:
    return problem.restricted[workers[:, None, None], plan.posts] & ~plan.is_past(problem)


def lifts_too_much(problem: Problem, workers: Ints, plan: Rotation) -> Bools:
    return _unless_restricted(problem.too_heavy, problem, workers, plan)


def lifts_untested(problem: Problem, workers: Ints, plan: Rotation) -> Bools:
    return _unless_restricted(problem.lacks_capacity, problem, workers, plan)


def _unless_restricted(barred: Bools, problem: Problem, workers: Ints, plan: Rotation) -> Bools:
    pairs = workers[:, None, None], plan.posts
    return barred[pairs] & ~problem.restricted[pairs] & ~plan.is_past(problem)


def works_untrained(problem: Problem, workers: Ints, plan: Rotation) -> Bools:
    pairs, days = (workers[:, None, None], plan.posts), np.arange(problem.settings.days)[:, None]
    is_untrained = (problem.trained_days[pairs] <= days) & ~problem.is_trainee[pairs]
    return np.asarray(is_untrained & ~plan.is_past(problem))


def leaves_a_post_that_does_not_rotate(problem: Problem, workers: Ints, plan: Rotation) -> Bools:
    """It marks the last interval on the post."""
    leaves = np.zeros(plan.posts.shape, dtype=bool)
    leaves[:, :, :-1] = (np.diff(plan.posts) != 0) & problem.on_site[workers, :, 1:]
    return leaves & problem.must_stay[workers[:, None, None], plan.posts] & ~plan.is_past(problem)


def stays_too_long(problem: Problem, workers: Ints, plan: Rotation) -> Bools:
    stay = np.ones_like(plan.posts)
    for interval in range(1, problem.settings.intervals_per_shift):
        same = plan.posts[:, :, interval] == plan.posts[:, :, interval - 1]
        stay[:, :, interval] += same * stay[:, :, interval - 1]
    is_limited = (plan.posts != OFF) & problem.rotates[plan.posts]
    return np.asarray((stay > problem.longest_stay) & is_limited & ~plan.is_past(problem))


@dataclass(frozen=True)
class Rule:
    """A rule about one person, with the sentence that describes a breach."""

    name: str
    broken_cells: Callable[[Problem, Ints, Rotation], Bools]
    template: str

    def finding(self, problem: Problem, plan: Rotation, worker: int, cells: Bools) -> Finding:
        """Describe one worker's broken `cells`, which are indexed by day and interval."""
        rows = [plan.row(problem, worker, *cell) for cell in np.argwhere(cells).tolist()]
        values = {
            "worker": str(problem.workers[worker]),
            "posts": listed(sorted({row["post"] for row in rows})),
            "days": listed(sorted({problem.dates[row["day"] - 1] for row in rows}), most=3),
            "fixed_shift": problem.workers[worker].fixed_shift,
            "longest_stay": problem.longest_stay,
        }
        return Finding(self.name, self.template, values, rows)


# Two rules share this sentence, since the reason for it is health data.
_NOT_ALLOWED = gettext_noop("%(worker)s may not take %(posts)s.")
SKILL_RULE = Rule(
    "skill", works_untrained, gettext_noop("%(worker)s is not trained for %(posts)s on %(days)s.")
)

PERSONAL_RULES = (
    Rule("absence", works_while_away, gettext_noop("%(worker)s is not at work on %(days)s.")),
    Rule("one_shift", changes_shift, gettext_noop("%(worker)s changes shift on %(days)s.")),
    Rule(
        "fixed_shift",
        leaves_fixed_shift,
        gettext_noop("%(worker)s works only the %(fixed_shift)s shift."),
    ),
    Rule(
        "attendance",
        leaves_rostered_shift,
        gettext_noop("The roster gives %(worker)s another shift on %(days)s."),
    ),
    Rule("restriction", takes_restricted_post, _NOT_ALLOWED),
    Rule("max_load_ratio", lifts_too_much, _NOT_ALLOWED),
    Rule("capacity", lifts_untested, gettext_noop("%(worker)s has no capacity for %(posts)s.")),
    SKILL_RULE,
    Rule(
        "rotates",
        leaves_a_post_that_does_not_rotate,
        gettext_noop(
            "%(worker)s leaves %(posts)s within a shift on %(days)s, "
            "though it is not in the rotation."
        ),
    ),
    Rule(
        "max_intervals_in_a_row",
        stays_too_long,
        gettext_noop(
            "%(worker)s stays on %(posts)s too long on %(days)s: "
            "the most intervals in a row is %(longest_stay)s."
        ),
    ),
)


def people_on_posts(problem: Problem, plan: Rotation, cells: Bools) -> Ints:
    """[day, shift, interval, post]: how many of the marked cells are there."""
    worker, day, interval = np.nonzero(cells)
    taken = day, plan.shifts[worker, day], interval, plan.posts[worker, day, interval]
    shape = problem.places.shape
    return np.bincount(np.ravel_multi_index(taken, shape), minlength=math.prod(shape)).reshape(
        shape
    )


def open_places(problem: Problem, plan: Rotation) -> Ints:
    """[day, shift, interval, post]: people needed less people there; negative if crowded."""
    return problem.places - people_on_posts(problem, plan, plan.covers(problem))


def at_each_cell(by_place: Ints, plan: Rotation) -> Ints:
    """[worker, day, interval]: the entry of a [day, shift, interval, post] array for each cell."""
    _, day, interval = np.ix_(*map(range, plan.posts.shape))
    return np.asarray(by_place[day, plan.shifts[:, :, None], interval, plan.posts])


def trains_alone(problem: Problem, _everyone: Ints, plan: Rotation) -> Bools:
    """This rule needs the whole plan."""
    if not (trains := plan.trains(problem)).any():
        return trains
    trained = at_each_cell(people_on_posts(problem, plan, plan.covers(problem)), plan)
    return np.asarray(trains & (trained == 0) & ~plan.is_past(problem))


TRAINEE_RULE = Rule(
    "trainee",
    trains_alone,
    gettext_noop(
        "%(worker)s is a trainee on %(posts)s, with no trained worker beside on %(days)s."
    ),
)


def crowds_a_post(problem: Problem, plan: Rotation) -> Bools:
    """[worker, day, interval]: everyone on a post that has more people than it needs."""
    places = at_each_cell(open_places(problem, plan), plan)
    return np.asarray((places < 0) & plan.covers(problem) & ~plan.is_past(problem))


def violations(problem: Problem, plan: Rotation) -> Iterator[Finding]:
    """Every broken hard rule: one finding for each rule and worker, or crowded post and shift."""
    everyone = np.arange(len(problem.workers))
    for rule in (*PERSONAL_RULES, TRAINEE_RULE):
        broken = rule.broken_cells(problem, everyone, plan)
        for worker in np.flatnonzero(broken.any(axis=(1, 2))).tolist():
            yield rule.finding(problem, plan, worker, broken[worker])
    yield from _crowded_posts(problem, plan)
    yield from clashes(problem, plan)


def _crowded_posts(problem: Problem, plan: Rotation) -> Iterator[Finding]:
    template = gettext_noop("%(post)s has more people than it needs on %(shift)s, %(days)s.")
    cells: dict[tuple[int, int], list[tuple[int, int, int]]] = {}
    for worker, day, interval in np.argwhere(crowds_a_post(problem, plan)).tolist():
        place = plan.posts[worker, day, interval], plan.shifts[worker, day]
        cells.setdefault(place, []).append((worker, day, interval))
    for (post, shift), crowd in cells.items():
        values = {
            "post": str(problem.posts[post]),
            "shift": problem.shifts[shift].code,
            "days": listed(sorted({problem.dates[day] for _, day, _ in crowd}), most=3),
        }
        yield Finding("staffing", template, values, [plan.row(problem, *c) for c in crowd])


def clashes(problem: Problem, plan: Rotation) -> Iterator[Finding]:
    """One finding for each of the plan's clashing rows, in their order."""
    two_posts = gettext_noop("%(worker)s has two posts in interval %(interval)s on %(day)s.")
    two_shifts = gettext_noop("%(worker)s has two shifts on %(day)s.")
    for row in plan.clashes:
        worker, day = problem.worker_index[row["worker"]], row["day"] - 1
        kept = plan.row(problem, worker, day, row["interval"] - 1)
        values = {
            "worker": str(problem.workers[worker]),
            "day": str(problem.dates[day]),
            "interval": row["interval"],
        }
        rows = [kept, {column: row.get(column) or "" for column in kept}]
        if kept["shift"] == row["shift"]:
            yield Finding("one_post", two_posts, values, rows)
        else:
            yield Finding("one_shift", two_shifts, values, rows)
