"""One layer of the beam: the best partial lines with one number of stations, without duplicates.

A hash table finds a duplicate, and a binary heap finds the row to evict when the layer is full.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Floats, Ints
from solver.compiled import helper, inlined
from solver.lines.risk import costs_less

Words = NDArray[np.uint64]

# The entries of `Layer.status`. All but the first are kept from one layer to the next.
SIZE = 0  # the rows in use
WIDTH_EXCEEDED = 1  # whether a partial line was discarded for lack of room
LOAD_LIMIT_REACHED = 2  # whether the enumeration of some station's loads was cut short
NEXT_CYCLE = 3  # the ticks of the longest load met that is shorter than the cycle

HASH_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)  # 2^64 over the golden ratio
_NO_ROW = -1


class Layer(NamedTuple):
    """Each of the first `status[SIZE]` rows is on the heap, and in the chain of one bucket."""

    # [row, word]: a bit for each task done, each worker used, and whether the cycle is filled.
    # Where stations may be skipped, one more word holds the first free position.
    bits: Words
    rank: Floats  # [row]: lower is more promising
    cost: Floats  # [row, 2]: the risk so far, and its tie-break
    parent: Ints  # [row]: the row of the layer before
    heap: Ints  # rows, with the least promising on top
    buckets: Ints  # [hash]: the first row of a chain
    chain: Ints  # [row]: the next row in its bucket
    status: Ints


def new_layer(width: int, bit_count: int) -> Layer:
    return Layer(
        bits=np.zeros((width, -(-bit_count // 64)), np.uint64),
        rank=np.zeros(width),
        cost=np.zeros((width, 2)),
        parent=np.zeros(width, np.int32),
        heap=np.zeros(width, np.int32),
        buckets=np.full(1 << width.bit_length(), _NO_ROW, np.int32),
        chain=np.zeros(width, np.int32),
        status=np.zeros(4, np.int64),
    )


def clear(layer: Layer) -> None:
    layer.buckets[:] = _NO_ROW
    layer.status[SIZE] = 0


@inlined
def has_bit(bits: Words, place: int) -> bool:
    return bool((bits[place >> 6] >> np.uint64(place & 63)) & np.uint64(1))


@inlined
def set_bit(bits: Words, place: int) -> None:
    bits[place >> 6] |= np.uint64(1) << np.uint64(place & 63)


@inlined
def has_room_for(layer: Layer, rank: float) -> bool:
    return bool(layer.status[SIZE] < len(layer.rank) or rank < layer.rank[layer.heap[0]])


@helper
def add(layer: Layer, bits: Words, rank: float, cost: float, tie: float, parent: int) -> None:
    """Keep a partial line, unless it is there already at no more cost, or all rows rank better."""
    bucket = _bucket(bits, len(layer.buckets))
    row = layer.buckets[bucket]
    while row != _NO_ROW and not _are_equal(layer.bits[row], bits):
        row = layer.chain[row]
    if row == _NO_ROW:
        row = _take_row(layer, rank)
        if row == _NO_ROW:
            return
        for word in range(len(bits)):
            layer.bits[row, word] = bits[word]
        layer.chain[row], layer.buckets[bucket] = layer.buckets[bucket], row
    elif not costs_less(cost, tie, layer.cost[row, 0], layer.cost[row, 1]):
        return
    # A duplicate that costs less keeps the old place on the heap. That affects only evictions.
    layer.cost[row, 0], layer.cost[row, 1] = cost, tie
    layer.rank[row], layer.parent[row] = rank, parent


@inlined
def _take_row(layer: Layer, rank: float) -> int:
    """A free row, or else the least promising one, moved to the heap's place for `rank`."""
    heap, size = layer.heap, int(layer.status[SIZE])
    if size < len(heap):
        layer.status[SIZE] += 1
        row = place = size
        while place and layer.rank[heap[(place - 1) // 2]] < rank:
            heap[place], place = heap[(place - 1) // 2], (place - 1) // 2
    else:
        layer.status[WIDTH_EXCEEDED] = True
        row, place = int(heap[0]), 0
        if rank >= layer.rank[row]:
            return _NO_ROW
        _unlink(layer.buckets, layer.chain, layer.bits[row], heap[0])
        while 2 * place + 1 < size:
            child = 2 * place + 1
            if child + 1 < size and layer.rank[heap[child + 1]] > layer.rank[heap[child]]:
                child += 1
            if layer.rank[heap[child]] <= rank:
                break
            heap[place], place = heap[child], child
    heap[place], layer.rank[row] = row, rank
    return row


@inlined
def _unlink(buckets: Ints, chain: Ints, bits: Words, row: int) -> None:
    bucket = _bucket(bits, len(buckets))
    link = buckets[bucket]
    if link == row:
        buckets[bucket] = chain[row]
        return
    while chain[link] != row:
        link = chain[link]
    chain[link] = chain[row]


@inlined
def _bucket(bits: Words, buckets: int) -> int:
    """Multiplicative hashing. The number of buckets is a power of two."""
    mixed = np.uint64(0)
    for word in range(len(bits)):
        mixed = (mixed ^ bits[word]) * HASH_MULTIPLIER
        mixed ^= mixed >> np.uint64(32)
    mixed = (mixed * HASH_MULTIPLIER) >> np.uint64(32)
    return int(np.int64(mixed) & (buckets - 1))


@inlined
def _are_equal(one: Words, other: Words) -> bool:
    word = 0
    while word < len(one) and one[word] == other[word]:
        word += 1
    return word == len(one)
