"""Which block exchanges the annealing tries."""

import numpy as np

from solver.compiled import inlined, random_below
from solver.lots.heuristics import moves
from solver.lots.heuristics.moves import Block
from solver.lots.heuristics.state import Shop, State
from solver.lots.timing import changeover

# A move's reach is the queue's length, halved fewer than this many times. More halvings favour
# short moves, which are accepted more often but carry a lot less far.
_REACH_HALVINGS = 6
# How many slots to scan for a lot of the same family. Exchanging two such lots changes neither
# repeats nor shares, but a longer scan strays from the time that was drawn.
_FAMILY_SCAN = 4
_GUIDED_EIGHTHS = 6  # of all moves where there are changeovers
_WIDEST_SCAN = 32  # slots; a wider one finds shorter changeovers, but the same ones again and again


@inlined
def draw_blocks(shop: Shop, state: State) -> tuple[Block, Block]:
    """Two random blocks, which may reach outside their queues.

    Half of the moves are insertions, and half stay within a team. A block on another team lies at
    about the same time as the first.
    """
    rng, teams = state.rng, len(state.lengths)
    lot = shop.movable[random_below(rng, len(shop.movable))]
    team, first = state.team_of[lot], state.slot_of[lot]
    size, other_size = _draw_size(shop, state), _draw_size(shop, state) * random_below(rng, 2)
    is_guided = shop.has_changeovers and random_below(rng, 8) < _GUIDED_EIGHTHS
    if shop.has_changeovers and not random_below(rng, 4):
        first, size = _campaign(shop, state, team, first)
    size, other_size = (1, 0) if is_guided else (size, other_size)
    other_team = team if teams == 1 or random_below(rng, 2) else _another(state, team)
    length = state.lengths[other_team]
    reach = max((length + 1) >> random_below(rng, _REACH_HALVINGS), 2)
    distance = random_below(rng, reach)
    if other_team == team:
        is_later = random_below(rng, 2)
        slot = first + size + 1 + distance if is_later else first - other_size - 1 - distance
    elif not (shop.limits_bind or random_below(rng, length + 2)):
        # Once in a queue's length of moves, so that the time for it is the same at any length.
        return _tails(state, team, first, other_team)
    else:
        fraction = state.ends[team, first] / (state.ends[other_team, length] + 1e-9)
        slot = min(int(min(fraction, 1.0) * length) + 1, length + 1 - other_size)
        slot += distance if random_below(rng, 2) else -distance
    if is_guided:
        return _cheap_insertion(shop, state, Block(team, first, 1, 0), other_team, slot)
    if other_size and slot >= 1 and random_below(rng, 2):
        slot = _next_of_the_family(state, other_team, slot, shop.families[lot])
    if other_team == team and slot < first:
        return Block(team, slot, other_size, 1), Block(team, first, size, 0)
    return Block(team, first, size, 0), Block(other_team, slot, other_size, 1)


@inlined
def _cheap_insertion(
    shop: Shop, state: State, head: Block, to_team: int, near: int
) -> tuple[Block, Block]:
    """An insertion of a block that starts with `head`, whose changeovers are low.

    A random move makes three new changeovers, which are seldom all short. So the place is the best
    of some slots around `near`, and the block's last lot is the best of some after its first.
    """
    timing, team, first = shop.timing, head.team, head.first
    setups, to_setups, is_one_team = state.setups[team], state.setups[to_team], team == to_team
    width = 1 + random_below(state.rng, _WIDEST_SCAN >> random_below(state.rng, 3))
    lowest = max(min(near - width // 2, state.lengths[to_team] + 2 - width), 1)
    least, slot = np.inf, 0
    for at in range(lowest, min(lowest + width, state.lengths[to_team] + 2)):
        rise = changeover(timing, to_team, to_setups[at - 1], setups[first])
        rise -= state.changeovers[to_team, at]
        if rise < least and not (is_one_team and first <= at <= first + 1):
            least, slot = rise, at
    stop = slot - 1 if is_one_team and slot > first else state.lengths[team] + 1
    width = 1 + random_below(state.rng, _WIDEST_SCAN >> random_below(state.rng, 4))
    least, size = np.inf, 1
    for last in range(first, min(first + width, stop)):
        rise = changeover(timing, to_team, setups[last], to_setups[slot])
        rise += changeover(timing, team, setups[first - 1], setups[last + 1])
        rise -= state.changeovers[team, last + 1]
        if rise < least:
            least, size = rise, last + 1 - first
    if is_one_team and slot < first:
        return Block(team, slot, 0, 1), Block(team, first, size, 0)
    return Block(team, first, size, 0), Block(to_team, slot, 0, 1)


@inlined
def _another(state: State, team: int) -> int:
    other = random_below(state.rng, len(state.lengths) - 1)
    return other + int(other >= team)


@inlined
def _draw_size(shop: Shop, state: State) -> int:
    return 1 if random_below(state.rng, 2) else 1 + random_below(state.rng, shop.longest_block)


@inlined
def _campaign(shop: Shop, state: State, team: int, slot: int) -> tuple[int, int]:
    """The first slot and the size of the lots around a slot that share its setup."""
    setups, first, stop = state.setups[team], slot, slot + 1
    while first > 1 and setups[first - 1] == setups[slot] and stop - first < shop.longest_block:
        first -= 1
    length = state.lengths[team]
    while stop <= length and setups[stop] == setups[slot] and stop - first < shop.longest_block:
        stop += 1
    return first, stop - first


@inlined
def _tails(state: State, team: int, first: int, other_team: int) -> tuple[Block, Block]:
    """A queue from one slot on, and another from just before or just after that time."""
    slot, length = 1, state.lengths[other_team]
    while slot <= length and state.ends[other_team, slot] <= state.ends[team, first - 1]:
        slot += 1
    slot = min(slot + random_below(state.rng, 2), length + 1)
    own = Block(team, first, state.lengths[team] + 1 - first, 0)
    return own, Block(other_team, slot, length + 1 - slot, 1)


@inlined
def _next_of_the_family(state: State, team: int, slot: int, family: int) -> int:
    for _ in range(_FAMILY_SCAN):
        if slot >= state.lengths[team] or state.families[team, slot] == family:
            break
        slot += 1
    return slot


@inlined
def load_if_possible(shop: Shop, state: State, one: Block, other: Block) -> bool:
    """Load both blocks, if they lie within their queues and the move keeps abilities and pins."""
    for block in (one, other):
        if block.first < 1 or block.first + block.size > state.lengths[block.team] + 1:
            return False
    if one.team == other.team and one.first + one.size >= other.first:
        return False
    # Half of the time one of the blocks is reversed, but that seldom suits changeovers.
    reversal = random_below(state.rng, 32 if shop.has_changeovers else 4)
    return (
        not moves.shifts_a_pin(shop, state, one, other)
        and moves.load_block(shop, state, one, other.team, reversal == 1)
        and moves.load_block(shop, state, other, one.team, reversal == 2)
    )
