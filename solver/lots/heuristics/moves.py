"""The block exchange, which is the annealing's only move, and its effect on variety and shares.

Two blocks of neighbouring lots change places, within a team or between two, and either may be
reversed. One block may be empty, which makes the move an insertion. `delays` scores its effect
on times.

Where both blocks are on one team, `one` must lie before `other`, with a lot between them.
"""

from typing import NamedTuple

from solver.compiled import helper, inlined
from solver.lots.heuristics.state import Shop, State, extended, first_stretch, is_repeat, refresh


class Block(NamedTuple):
    team: int
    first: int  # its first slot; for an empty block, the slot that it lies before
    size: int
    row: int  # of `State.blocks`, which holds its lots in the order in which they will arrive


@inlined
def load_block(shop: Shop, state: State, block: Block, to_team: int, is_reversed: bool) -> bool:
    """Copy the block's lots to `State.blocks`, and say whether all may move to that team.

    Both blocks must be loaded before a move is scored or made.
    """
    for offset in range(block.size):
        lot = state.lots[block.team, block.first + offset]
        if not (shop.is_movable[lot] and shop.allowed[to_team, lot]):
            return False
        state.blocks[block.row, block.size - 1 - offset if is_reversed else offset] = lot
    return True


@inlined
def shifts_a_pin(shop: Shop, state: State, one: Block, other: Block) -> bool:
    """Whether the exchange would push a pinned lot out of its slot."""
    if one.size == other.size:
        return False
    pins = shop.pins_up_to
    if one.team == other.team:
        return bool(pins[one.team, other.first - 1] != pins[one.team, one.first - 1])
    behind_one = pins[one.team, -1] - pins[one.team, one.first - 1]
    return bool(behind_one + pins[other.team, -1] - pins[other.team, other.first - 1] > 0)


@inlined
def added_repeats(shop: Shop, state: State, one: Block, other: Block) -> int:
    return _added_repeats_at(shop, state, one, other) + _added_repeats_at(shop, state, other, one)


@inlined
def _added_repeats_at(shop: Shop, state: State, leaving: Block, arriving: Block) -> int:
    """The repeats within a block move with it, so only those at its two ends can change."""
    families, team, behind = state.families, leaving.team, leaving.first + leaving.size
    left, right = families[team, leaving.first - 1], families[team, behind]
    change = -is_repeat(left, families[team, leaving.first])
    if leaving.size:
        change -= is_repeat(families[team, behind - 1], right)
    if not arriving.size:
        return change + is_repeat(left, right)
    head, tail = state.blocks[arriving.row, 0], state.blocks[arriving.row, arriving.size - 1]
    return change + is_repeat(left, shop.families[head]) + is_repeat(shop.families[tail], right)


@helper
def stretch_excess_after(shop: Shop, state: State, team: int, one: Block, other: Block) -> float:
    """The minutes that one of the blocks' teams would work past the limit on a stretch."""
    stretch, lots, slot = first_stretch(shop, state, team), state.lots[team], 1
    for leaving, arriving in ((one, other), (other, one)):
        if leaving.team == team:
            stretch = extended(shop, team, stretch, lots, slot, leaving.first)
            stretch = extended(shop, team, stretch, state.blocks[arriving.row], 0, arriving.size)
            slot = leaving.first + leaving.size
    return extended(shop, team, stretch, lots, slot, state.lengths[team] + 1).excess


@inlined
def transfer_usage(
    shop: Shop, state: State, block: Block, from_team: int, to_team: int
) -> tuple[int, float]:
    """Count the block's lots towards another team's limits. Transferring them back undoes it.

    Returns the rise in the excess, and the rise in the limits' terms of the objective.
    """
    excess, penalty, in_all = 0, 0.0, len(shop.limits) - 1
    for offset in range(block.size):
        for limit in (shop.family_limit_of[state.blocks[block.row, offset]], in_all):
            was_over = state.usage[from_team, limit] > shop.limits[limit]
            state.usage[from_team, limit] -= 1
            state.usage[to_team, limit] += 1
            is_over = state.usage[to_team, limit] > shop.limits[limit]
            excess += int(is_over) - int(was_over)
            penalty += (
                is_over * state.prices[to_team, limit] - was_over * state.prices[from_team, limit]
            )
            penalty += state.multipliers[to_team, limit] - state.multipliers[from_team, limit]
    return excess, penalty


@helper
def exchange(shop: Shop, state: State, one: Block, other: Block) -> None:
    """Make the move. The caller updates `State.usage` and the score."""
    if one.team == other.team:
        stop = other.first + other.size
        _shift(state, one.team, one.first + one.size, other.first, other.size - one.size)
        _write_block(state, other, one.team, one.first)
        _write_block(state, one, one.team, stop - one.size)
        refresh(shop, state, one.team, one.first, stop - 1)
        return
    for leaving, arriving in ((one, other), (other, one)):
        team, growth = leaving.team, arriving.size - leaving.size
        _shift(state, team, leaving.first + leaving.size, state.lengths[team] + 1, growth)
        _write_block(state, arriving, team, leaving.first)
        state.lengths[team] += growth
        refresh(shop, state, team, leaving.first, state.lengths[team])


@inlined
def _shift(state: State, team: int, first: int, stop: int, by: int) -> None:
    """Shift the lots from slot `first` up to `stop`, in the order that overwrites none of them."""
    if by > 0:
        for slot in range(stop - 1, first - 1, -1):
            state.lots[team, slot + by] = state.lots[team, slot]
    elif by < 0:
        for slot in range(first, stop):
            state.lots[team, slot + by] = state.lots[team, slot]


@inlined
def _write_block(state: State, block: Block, team: int, first: int) -> None:
    for offset in range(block.size):
        state.lots[team, first + offset] = state.blocks[block.row, offset]
