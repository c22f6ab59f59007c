"""The arrays that the annealing kernels work on.

A team's queue fills its slots from 1, so that a lot's slot is its position plus one. Slot 0 stands
for the lot that the team finished last, and the slot behind the queue has `NO_FAMILY` and
`NO_SETUP`. With these two sentinels, a move needs no special case at either end of a queue.

The limits on a team's share are numbered: one for each family, one for the lots without a family,
and last the limit on all lots.
"""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.compiled import RandomState, also_compiled, helper, inlined, kernel
from solver.lots.evaluate import Rank
from solver.lots.pins import Pins
from solver.lots.plan import Schedule
from solver.lots.problem import NO_FAMILY, Problem
from solver.lots.timing import NO_SETUP, Timing, changeover, end_time

also_compiled(changeover, end_time)

# The most neighbouring lots that move together. Longer blocks cost more, and are seldom accepted
# unless they save changeovers.
LONGEST_BLOCK, _LONGEST_BLOCK_WITH_CHANGEOVERS = 3, 16

# The entries of a score. The excess is the number of lots over a limit, summed over the limits.
# The makespan is kept only in the best score.
TARDINESS, REPEATS, EXCESS, STRETCH_EXCESS, CHANGEOVER, MAKESPAN = range(6)
_SAME_TIME = 1e-9
PADDED_SIZE = 16  # of a small array that is often written, to keep threads off one cache line


class Shop(NamedTuple):
    """The problem as arrays, which stay the same during a search."""

    timing: Timing
    allowed: Bools  # [team, lot]
    dues: Floats  # [team, lot]
    weights: Floats  # [lot]
    families: Ints  # [lot]
    family_limit_of: Ints  # [lot]: the number of its family's limit
    limits: Ints  # [limit]
    pins_up_to: Ints  # [team, slot]: how many slots up to and including this one are pinned
    movable: Ints  # the lots that a move may pick; the others are only pushed along
    is_movable: Bools  # [lot]
    repeat_weight: float  # infinite if repeats rank first
    longest_block: int
    has_changeovers: bool
    has_releases: bool
    limits_bind: bool  # else `State.usage` is not kept up to date
    longest_stretch: float  # infinite if there is no limit
    first_stretches: Floats  # [team]
    has_started: Bools  # [lot]
    paces: Floats  # [team]: the plant's minutes for each of its own, on average


class State(NamedTuple):
    """One thread's schedule. `lots` and `lengths` define it, and `recount` derives the rest.

    The present schedule always keeps abilities and pins, but may exceed limits. The best is legal.
    """

    lots: Ints  # [team, slot]
    lengths: Ints  # [team]
    # Copies by slot, so that the inner loops read memory in order.
    families: Ints  # [team, slot]
    setups: Ints  # [team, slot]
    weights: Floats  # [team, slot]
    changeovers: Floats  # [team, slot]: the minutes before its lot
    # [team, slot]: by how much its changeover ends after its release; below zero if the lot waits
    leads: Floats
    ends: Floats  # [team, slot]
    lateness: Floats  # [team, slot]; below zero for a lot that is early
    late_weights: Floats  # [team, slot]: of the late lots up to and including this one
    waits: Floats  # [team, slot]: for releases, up to and including this one
    stretch_excesses: Floats  # [team]
    usage: Ints  # [team, limit]: the lots that count towards it
    team_of: Ints  # [lot]
    slot_of: Ints  # [lot]
    score: Floats
    blocks: Ints  # [2, offset]: the lots of the move that is being scored
    prices: Floats  # [team, limit]: the penalty for each lot over it
    multipliers: Floats  # [team, limit]: charged for every lot that counts towards it
    repeat_prices: (
        Floats  # the penalties for a repeat and for a minute past a stretch; then padding
    )
    best_lots: Ints
    best_lengths: Ints
    best_score: Floats
    rng: RandomState


def new_shop(problem: Problem, pins: Pins, movable: Collection[int]) -> Shop:
    """Pinned lots are never movable, even if they are listed."""
    is_pinned = np.zeros((len(problem.teams), len(problem.lots) + 2), np.int64)
    for team, position in pins.values():
        is_pinned[team, position + 1] = 1
    unpinned = np.array(sorted(lot for lot in movable if lot not in pins), np.int64)
    families, calendar = problem.families.astype(np.int64), problem.calendar
    hours = np.array([calendar.of_team(team.code).hours_per_week for team in problem.teams])
    has_changeovers = bool(problem.changeovers)
    return Shop(
        timing=problem.timing,
        allowed=problem.allowed,
        dues=problem.dues,
        weights=problem.weights,
        families=families,
        family_limit_of=families % len(problem.limits.by_family),
        limits=np.array([*problem.limits.by_family, problem.limits.in_all], np.int64),
        pins_up_to=is_pinned.cumsum(axis=1),
        movable=unpinned,
        is_movable=np.isin(np.arange(len(problem.lots)), unpinned),
        repeat_weight=float(problem.settings.repeat_weight),
        longest_block=_LONGEST_BLOCK_WITH_CHANGEOVERS if has_changeovers else LONGEST_BLOCK,
        has_changeovers=has_changeovers,
        has_releases=problem.has_releases,
        limits_bind=bool(problem.settings.balance_families),
        longest_stretch=float(problem.longest_stretch),
        first_stretches=problem.first_stretches,
        has_started=np.isin(np.arange(len(problem.lots)), list(problem.started)),
        paces=calendar.hours_per_week / hours,
    )


def new_state(problem: Problem, shop: Shop, start: Schedule, rng: RandomState) -> State:
    """A state at `start`, which must be legal. The prices are zero, for the caller to set."""
    by_slot = len(problem.teams), len(problem.lots) + 2
    by_limit = len(problem.teams), len(shop.limits)
    lots, lengths = np.zeros(by_slot, np.int64), np.array([*map(len, start.queues)], np.int64)
    for team, queue in enumerate(start.queues):
        lots[team, 1 : len(queue) + 1] = queue
    state = State(
        lots=lots,
        lengths=lengths,
        families=np.zeros(by_slot, np.int64),
        setups=np.zeros(by_slot, np.int64),
        weights=np.zeros(by_slot),
        changeovers=np.zeros(by_slot),
        leads=np.zeros(by_slot),
        ends=np.zeros(by_slot),
        lateness=np.zeros(by_slot),
        late_weights=np.zeros(by_slot),
        waits=np.zeros(by_slot),
        stretch_excesses=np.zeros(len(problem.teams) + PADDED_SIZE),
        usage=np.zeros(by_limit, np.int64),
        team_of=np.zeros(len(problem.lots), np.int64),
        slot_of=np.zeros(len(problem.lots), np.int64),
        score=np.zeros(PADDED_SIZE),
        blocks=np.zeros((2, len(problem.lots) + PADDED_SIZE), np.int64),
        prices=np.zeros(by_limit),
        multipliers=np.zeros(by_limit),
        repeat_prices=np.zeros(PADDED_SIZE),
        best_lots=lots.copy(),
        best_lengths=lengths.copy(),
        best_score=np.zeros(PADDED_SIZE),
        rng=rng,
    )
    state.families[:, 0], state.ends[:, 0] = problem.last_families, problem.ready
    state.setups[:, 0] = problem.timing.first_setups
    recount(shop, state)
    state.best_score[:] = state.score
    return state


def best_schedule(state: State) -> Schedule:
    return _schedule(state.best_lots, state.best_lengths)


def best_rank(shop: Shop, state: State) -> Rank:
    """As `Evaluation.rank`, where a repeat has a finite weight."""
    score = state.best_score.tolist()
    cost = score[TARDINESS] + shop.repeat_weight * score[REPEATS]
    return 0, score[STRETCH_EXCESS], cost, score[CHANGEOVER], score[MAKESPAN]


def present_schedule(state: State) -> Schedule:
    return _schedule(state.lots, state.lengths)


def _schedule(lots: Ints, lengths: Ints) -> Schedule:
    rows = zip(lots, lengths, strict=True)
    return Schedule.of(row[1 : length + 1].tolist() for row, length in rows)


@kernel
def recount(shop: Shop, state: State) -> None:
    """Derive the score and all else from the queues, which clears accumulated rounding errors."""
    score = state.score
    for entry in range(MAKESPAN):
        score[entry] = 0
    first = np.int64(1)  # a literal would compile `refresh` a second time
    for team in range(len(state.lengths)):
        length = state.lengths[team]
        refresh(shop, state, team, first, length)  # type: ignore[arg-type]
        for limit in range(len(shop.limits)):
            state.usage[team, limit] = 0
        state.usage[team, -1] = length
        for slot in range(1, length + 1):
            limit = shop.family_limit_of[state.lots[team, slot]]
            state.usage[team, limit] += 1
            score[TARDINESS] += state.weights[team, slot] * max(state.lateness[team, slot], 0.0)
            score[REPEATS] += is_repeat(state.families[team, slot - 1], state.families[team, slot])
            score[CHANGEOVER] += state.changeovers[team, slot]
            score[EXCESS] += state.usage[team, limit] > shop.limits[limit]
        score[EXCESS] += max(length - shop.limits[-1], 0)
        stretch = extended(
            shop, team, first_stretch(shop, state, team), state.lots[team], 1, length + 1
        )
        state.stretch_excesses[team] = stretch.excess
        score[STRETCH_EXCESS] += stretch.excess
    score[MAKESPAN] = makespan(shop, state)


@helper
def refresh(shop: Shop, state: State, team: int, first: int, last: int) -> None:
    """Update the slots from `first` to `last` for their lots, and the times of all later ones."""
    timing, length = shop.timing, state.lengths[team]
    end, setup, slot = state.ends[team, first - 1], state.setups[team, first - 1], first
    late_weight, waited = state.late_weights[team, first - 1], state.waits[team, first - 1]
    late_weight_gain = wait_gain = 0.0
    while slot <= length:
        lot = state.lots[team, slot]
        minutes = changeover(timing, team, setup, timing.setups[lot])
        lead = end + minutes - timing.releases[team, lot]
        end, setup = end_time(timing, team, lot, end, setup), timing.setups[lot]
        is_settled = slot > last and abs(end - state.ends[team, slot]) < _SAME_TIME
        state.ends[team, slot], state.lateness[team, slot] = end, end - shop.dues[team, lot]
        state.changeovers[team, slot], state.leads[team, slot] = minutes, lead
        state.weights[team, slot], state.setups[team, slot] = shop.weights[lot], setup
        state.families[team, slot] = shop.families[lot]
        state.team_of[lot], state.slot_of[lot] = team, slot
        late_weight += shop.weights[lot] * (end > shop.dues[team, lot])
        waited += max(-lead, 0.0)
        late_weight_gain = late_weight - state.late_weights[team, slot]
        wait_gain = waited - state.waits[team, slot]
        state.late_weights[team, slot], state.waits[team, slot] = late_weight, waited
        slot += 1
        if is_settled:
            break
    _add_to(state.late_weights[team], slot, length + 1, late_weight_gain)
    _add_to(state.waits[team], slot, length + 1, wait_gain)
    state.families[team, length + 1], state.setups[team, length + 1] = NO_FAMILY, NO_SETUP
    state.changeovers[team, length + 1] = 0


@inlined
def _add_to(sums: Floats, first: int, stop: int, gain: float) -> None:
    if gain:
        for slot in range(np.uint64(first), np.uint64(stop)):  # unsigned, so that it is vectorised
            sums[slot] += gain


@inlined
def is_repeat(family: int, next_family: int) -> int:
    return int(family == next_family and family != NO_FAMILY)


@inlined
def makespan(shop: Shop, state: State) -> float:
    """An estimate where the teams' hours differ, and 0 where it does not count."""
    longest = 0.0
    for team in range(len(state.lengths) * (shop.has_changeovers or shop.has_releases)):
        minutes = state.ends[team, state.lengths[team]] - shop.timing.ready[team]
        longest = max(longest, minutes * shop.paces[team])
    return longest


class Stretch(NamedTuple):
    """Where a walk along a queue has come to."""

    family: int
    minutes: float  # on that family, since the team last made another
    excess: float  # of all stretches so far


@inlined
def first_stretch(shop: Shop, state: State, team: int) -> Stretch:
    return Stretch(state.families[team, 0], shop.first_stretches[team], 0.0)


@inlined
def extended(shop: Shop, team: int, stretch: Stretch, lots: Ints, first: int, stop: int) -> Stretch:
    """The stretch after the team has also made `lots[first:stop]`."""
    family, minutes, excess = stretch
    for at in range(first, stop):
        lot = lots[at]
        own, repeats = shop.timing.minutes[team, lot], is_repeat(family, shop.families[lot])
        family, minutes = shop.families[lot], own + minutes * (repeats | shop.has_started[lot])
        excess += repeats * min(max(minutes - shop.longest_stretch, 0.0), own)
    return Stretch(family, minutes, excess)
