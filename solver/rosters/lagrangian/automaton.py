"""The states and the resources of each worker's shortest path, worked out from the rules.

A state is a run of work, with its length and its last kind of shift, or a run of days off, with
its length and the class of the shift before it. Shifts are of one kind if they are alike in length
and in what may come before and after them. Two quotas are counted along the path as resources: time
(hours, or else shifts) and weekends.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.rosters.formulation.quotas import HOURS, SHIFTS, WEEKENDS, Quota
from solver.rosters.formulation.sequences import (
    LONGEST_RUN,
    MOST_NIGHTS,
    SHORTEST_RUN,
    UNLIMITED,
    SequenceRules,
)
from solver.rosters.formulation.task import Task
from solver.rosters.lagrangian.time_off import least_days_off
from solver.rosters.problem import OFF

MOST_KINDS = 62  # a set of kinds is the bits of one integer
_MOST_KINDS_COUNTING_NIGHTS = 16  # with more, slower paths cost more than illegal rows do
# Units of time in the longest shift. More count odd lengths exactly, but enlarge every grid.
_MOST_STEPS = 8


class Automaton(NamedTuple):
    before: Ints  # [worker, kind]: as bits, the kinds that may come on the day before
    steps: Ints  # [worker, kind]: the units of time that it uses
    longest_step: Ints  # by worker, as are the next six
    runs: Ints  # how many lengths of a run of work are told apart
    is_endless: Bools  # whether the longest of those may go on
    shortest_run: Ints
    off_runs: Ints  # how many lengths of a run of days off are told apart; the longest may go on
    run_so_far: Ints  # at the end of the history
    is_excused: Bools  # whether the run that the period opens with may be short
    opens_weekend: Bools  # by day: any shift uses up a weekend
    continues_weekend: Bools  # by day: a shift does so after a day off
    class_of: Ints  # by kind: the class of the days off that follow it
    days_off: Ints  # [worker, class, kind]: the fewest of that class that may come before the kind
    begins_alike: Bools  # by worker: whether those are the same for every kind
    # By kind, with OFF for a day off: itself, or for a later night of a run, that night's own kind.
    stands_for: Ints


class Resources(NamedTuple):
    """The limits on each worker's resources, in the units of the path."""

    kind_of: Ints  # by shift, with OFF for a day off
    time_quota: Ints  # by worker, as are the next four: the quota that stands for time
    least_time: Ints
    most_time: Ints
    most_weekends: Ints  # -1 where they need no counting
    is_exact: Bools  # whether the unit of time divides every shift
    is_priced: Bools  # [worker, quota]: it is no exact resource, and so has a multiplier
    contract_time: Floats  # by worker, as are the next two, which are for one unit of time
    short_prices: Floats
    overtime_prices: Floats


class _Time(NamedTuple):
    quota: int
    steps: Ints  # by shift
    least: int
    most: int
    is_exact: bool
    unit: float = 1  # in ordinary shifts


def automaton_of(task: Task) -> tuple[Automaton, Resources] | None:
    """None if there are too many kinds of shift."""
    problem, rules = task.problem, task.sequence_rules
    minutes = np.array([shift.minutes - shift.break_minutes for shift in problem.shifts])
    rests, rest_of = np.unique(
        np.column_stack([rules.rest, rules.rest_after_nights]), axis=0, return_inverse=True
    )
    follows = np.array([_may_follow(rules, len(minutes), *each) for each in rests])
    # Kinds are sorted first by how many shifts may come before them. Each kind's predecessors then
    # tend to include the last kind's, and the shortest path reuses the minimum over those.
    traits = np.vstack([follows.sum(axis=(0, 1)), minutes, *follows, *follows.transpose(0, 2, 1)])
    days_off, class_of, terms_of = least_days_off(rules, len(minutes))
    traits = np.vstack([traits, class_of[: len(minutes)], *days_off])
    _, examples, kind_of = np.unique(traits, axis=1, return_index=True, return_inverse=True)
    if len(examples) > MOST_KINDS:
        return None
    is_night = np.asarray(rules.is_night[:, examples].all(axis=0))
    stands_for, may_follow = _counting_nights(
        rules, is_night, follows[:, examples][:, :, examples][rest_of.ravel()]
    )
    examples = examples[stands_for]
    times = (_time_of(task, worker, minutes) for worker in range(len(problem.workers)))
    time_quota, steps, least, most, is_exact, units = map(np.array, zip(*times, strict=True))
    longest, shortest = rules.runs[:, LONGEST_RUN], rules.runs[:, SHORTEST_RUN].copy()
    is_endless = longest >= min(problem.lead + problem.days, UNLIMITED)
    runs = np.where(is_endless, np.maximum(shortest, 2), np.maximum(longest, 1))
    so_far = (problem.past[:, ::-1] != OFF).cumprod(axis=1).sum(axis=1)
    weekends = task.quotas[WEEKENDS]
    opens_weekend, continues_weekend = weekend_days(weekends)
    most_weekends = np.where(weekends.most < opens_weekend.sum(), weekends.most, -1).astype(int)
    automaton = Automaton(
        (1 << np.arange(len(examples))) @ may_follow,
        np.ascontiguousarray(steps[:, examples]),
        steps.max(axis=1),
        runs,
        is_endless,
        shortest,
        days_off.max(axis=(1, 2))[terms_of],
        np.minimum(so_far, runs),
        (so_far == problem.lead) | (so_far >= shortest),
        opens_weekend,
        continues_weekend,
        class_of[examples],
        np.ascontiguousarray(days_off[terms_of][:, :, examples]),
        (days_off == days_off[:, :, :1]).all(axis=(1, 2))[terms_of],
        np.append(stands_for, OFF),
    )
    is_priced = (np.arange(len(task.quotas)) != time_quota[:, None]) | ~is_exact[:, None]
    # A multiplier prices a shift by itself, so it cannot serve a quota with joined days.
    is_priced &= [not quota.joined_days for quota in task.quotas]
    limits = task.quota_table
    return automaton, Resources(
        *(np.append(kind_of, OFF), time_quota, least, most, most_weekends, is_exact, is_priced),
        *(limits.contract / units, limits.short_prices * units, limits.overtime_prices * units),
    )


def _counting_nights(rules: SequenceRules, is_night: Bools, follows: Bools) -> tuple[Ints, Bools]:
    """Add a kind for the second night of a run, the third and so on, if that keeps them few.

    `follows` is [worker, kind, next day's kind]. Returns what each kind stands for, and the same
    array with the new kinds. A run may begin with a later night, which only ends it sooner.
    """
    kinds, nights, most = (
        np.arange(len(is_night)),
        np.flatnonzero(is_night),
        rules.runs[:, MOST_NIGHTS],
    )
    can_bind = most < rules.runs[:, LONGEST_RUN]
    longest = most[can_bind].max(initial=0)
    if not longest or len(kinds) + len(nights) * (longest - 1) > _MOST_KINDS_COUNTING_NIGHTS:
        return kinds, follows
    stands_for = np.append(kinds, np.tile(nights, longest - 1))
    counts = np.append(is_night, np.repeat(np.arange(2, longest + 1), len(nights)))
    is_next = (counts == 0) | (counts == counts[:, None] + 1)
    is_allowed = np.where(
        can_bind[:, None, None], is_next & (counts <= most[:, None, None]), counts < 2
    )
    return stands_for, follows[:, stands_for][:, :, stands_for] & is_allowed


def _may_follow(rules: SequenceRules, shifts: int, rest: float, after_nights: float) -> Bools:
    """[shift, next day's shift]: whether the pair is legal on at least one pair of days."""
    starts, ends = rules.starts[1:, :shifts], rules.ends[:-1, :shifts]
    is_night = rules.is_night[:, :shifts]
    least = np.where(np.outer(is_night.all(axis=0), ~is_night.any(axis=0)), after_nights, rest)
    is_short = np.ones((shifts, shifts), dtype=bool)
    for times in np.unique(np.hstack([starts, ends]) - ends[:, :1], axis=0):
        is_short &= times[None, :shifts] - times[shifts:, None] < least
    return np.asarray(~is_short & ~rules.may_not_follow[:shifts, :shifts])


def _time_of(task: Task, worker: int, minutes: Ints) -> _Time:
    """Time is a worker's hours if limited or priced, or else their shifts, or else nothing."""
    days, per_shift = task.problem.days, 60 * task.problem.ordinary_hours
    is_used = task.allowed[worker, :, :OFF].any(axis=0)
    for number, sizes in ((HOURS, minutes / per_shift), (SHIFTS, np.ones(len(minutes)))):
        quota = task.quotas[number]
        least, most = quota.least[worker], quota.most[worker]
        is_priced = task.prices_contracts and task.problem.contracts.is_held[worker]
        if is_used.any() and (is_priced or least > 0 or most < days * sizes.max()):
            whole = np.round(sizes[is_used] * per_shift).astype(int)
            unit = max(math.gcd(*whole), whole.max() / _MOST_STEPS) / per_shift
            steps = np.round(sizes / unit).astype(int)
            return _Time(
                number,
                np.minimum(steps, steps[is_used].max()),
                math.ceil(least / unit - 1e-6),
                math.floor(min(most / unit, days * steps.max()) + 1e-6),
                np.allclose(quota.amounts[:, is_used], steps[is_used] * unit, 0, 1e-9),
                unit,
            )
    return _Time(SHIFTS, np.zeros(len(minutes), dtype=int), 0, 0, True)


def weekend_days(quota: Quota) -> tuple[Bools, Bools]:
    """By day: those on which a weekend opens, and those that continue one."""
    continues = np.isin(np.arange(len(quota.amounts)), quota.joined_days)
    return quota.amounts.any(axis=1) & ~continues, continues
