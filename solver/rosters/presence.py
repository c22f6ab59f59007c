"""The cover, compiled, and kept up to date as people come and go."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.compiled import helper, inlined
from solver.rosters.cover import skill_profiles
from solver.rosters.task import Task


class Presence(NamedTuple):
    first: Ints  # [day with the lead, shift]: the periods that it covers
    stop: Ints
    under: Floats  # by period, with the cover's weight
    unskilled: Floats
    over: Floats
    profile: Ints  # by worker
    lacking: Ints  # by period; below zero where there are too many
    has_skills: Bools
    unfilled: Ints  # by period: places for a skill


class Matching(NamedTuple):
    """Who fills which skill. It is always as large as it can be."""

    holds: Bools  # [profile, skill]
    spare: Ints  # [period, profile]: people who fill no skill
    filling: Ints  # [period, profile, skill]
    vacant: Ints  # [period, skill]
    queue: Ints  # scratch, by skill, as are the next two
    taker: Ints
    freed_from: Ints


def nobody_present(task: Task) -> tuple[Presence, Matching]:
    periods, (holds, profile) = task.problem.periods, skill_profiles(task.problem)
    weights = (task.cover_weight * w for w in (periods.under, periods.unskilled, periods.over))
    skilled, size = periods.skill_need.sum(axis=1), len(periods.need)
    under, unskilled, over = weights
    presence = Presence(
        *(periods.first, periods.stop, under, unskilled, over, profile),
        *(periods.need.copy(), skilled > 0, skilled),
    )
    queue, taker, freed_from = np.zeros((3, len(periods.skills)), dtype=int)
    spare, filling = np.zeros((size, len(holds)), dtype=int), np.zeros((size, *holds.shape), int)
    vacant = periods.skill_need.copy()
    return presence, Matching(holds, spare, filling, vacant, queue, taker, freed_from)


@inlined
def come_or_go(
    cover: Presence, skills: Matching, worker: int, day: int, shift: int, count: int
) -> float:
    """Add a worker to a shift, or with a count of -1 take them off it. Gives the rise in loss."""
    rise = 0.0
    for period in range(cover.first[day, shift], cover.stop[day, shift]):
        if cover.has_skills[period]:
            rise -= _loss(cover, period)
            cover.lacking[period] -= count
            cover.unfilled[period] += _rematch(skills, period, cover.profile[worker], count)
            rise += _loss(cover, period)
        else:
            is_short = cover.lacking[period] > (0 if count > 0 else -1)
            rise += count * (-cover.under[period] if is_short else cover.over[period])
            cover.lacking[period] -= count
    return rise


@inlined
def _loss(cover: Presence, period: int) -> float:
    lacking, unfilled = cover.lacking[period], cover.unfilled[period]
    loss = unfilled * cover.unskilled[period] + max(-lacking, 0) * cover.over[period]
    return float(loss + max(lacking - unfilled, 0) * cover.under[period])


@helper
def _rematch(skills: Matching, period: int, profile: int, count: int) -> int:
    """Gives the rise in vacant places."""
    skills.spare[period, profile] += count
    if count > 0:
        return -_fill_a_place(skills, period)
    if skills.spare[period, profile] >= 0:
        return 0
    skill = 0
    while not skills.filling[period, profile, skill]:
        skill += 1
    skills.filling[period, profile, skill] -= 1
    skills.vacant[period, skill] += 1
    skills.spare[period, profile] = 0
    return 1 - _fill_a_place(skills, period)


@helper
def _fill_a_place(skills: Matching, period: int) -> int:
    """By a chain in which someone spare frees someone else, and so on. Gives 1 if there is one."""
    skills.taker[:] = -1
    reached, tried = _reach(skills, skills.spare[period], -1, 0), 0
    while tried < reached:
        skill = skills.queue[tried]
        if skills.vacant[period, skill]:
            skills.vacant[period, skill] -= 1
            while skill >= 0:
                profile, former = skills.taker[skill], skills.freed_from[skill]
                skills.filling[period, profile, skill] += 1
                if former >= 0:
                    skills.filling[period, profile, former] -= 1
                skill = former
            skills.spare[period, profile] -= 1
            return 1
        reached = _reach(skills, skills.filling[period, :, skill], skill, reached)
        tried += 1
    return 0


@inlined
def _reach(skills: Matching, people: Ints, freed_from: int, reached: int) -> int:
    """Queue the skills that these people, counted by profile, hold."""
    for profile in range(len(people)):
        for skill in range(len(skills.taker) if people[profile] else 0):
            if skills.holds[profile, skill] and skills.taker[skill] < 0:
                skills.taker[skill], skills.freed_from[skill] = profile, freed_from
                skills.queue[reached] = skill
                reached += 1
    return reached
