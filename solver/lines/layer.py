"""The best partial lines with one number of stations: a set without repeats, of limited size."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Floats, Ints
from solver.compiled import helper, inlined

Words = NDArray[np.uint64]

SIZE, CROWDED_OUT, CUT_SHORT, RUNNER_UP = range(4)
_END = -1


class Layer(NamedTuple):
    """A partial line is a row of bits: the tasks done, the workers used, and a last flag.

    The `tally` holds the number of rows; whether any was dropped for lack of room; whether any
    station's loads were not all tried; and the longest load seen that is short of the cycle.
    """

    bits: Words
    rank: Floats  # lower is more promising
    cost: Floats  # [row, 2]: the risk so far, and what breaks its ties
    parent: Ints  # the row of the layer before
    heap: Ints  # of rows, with the least promising on top
    buckets: Ints  # a hash table, chained through `chain`
    chain: Ints
    tally: Ints


def new_layer(width: int, bit_count: int) -> Layer:
    return Layer(
        np.zeros((width, -(-bit_count // 64)), np.uint64),
        np.zeros(width),
        np.zeros((width, 2)),
        np.zeros(width, np.int32),
        np.zeros(width, np.int32),
        np.full(1 << width.bit_length(), _END, np.int32),
        np.zeros(width, np.int32),
        np.zeros(4, np.int64),
    )


def clear(layer: Layer) -> None:
    layer.buckets[:] = _END
    layer.tally[SIZE] = 0


@inlined
def has_bit(bits: Words, place: int) -> bool:
    return bool((bits[place >> 6] >> np.uint64(place & 63)) & np.uint64(1))


@inlined
def set_bit(bits: Words, place: int) -> None:
    bits[place >> 6] |= np.uint64(1) << np.uint64(place & 63)


@inlined
def has_room_for(layer: Layer, rank: float) -> bool:
    return bool(layer.tally[SIZE] < len(layer.rank) or rank < layer.rank[layer.heap[0]])


@helper
def add(layer: Layer, bits: Words, rank: float, cost: float, tie: float, parent: int) -> None:
    """Keep a partial line, unless the same one is there at no more cost, or all are better."""
    bucket = _bucket(layer, bits)
    row = layer.buckets[bucket]
    while row != _END and not _same(layer.bits[row], bits):
        row = layer.chain[row]
    if row == _END:
        row = _take_row(layer, rank)
        if row == _END:
            return
        for word in range(len(bits)):
            layer.bits[row, word] = bits[word]
        layer.chain[row], layer.buckets[bucket] = layer.buckets[bucket], row
    elif not costs_less(cost, tie, layer.cost[row, 0], layer.cost[row, 1]):
        return
    # A cheaper way to the same line keeps its place on the heap, which is near enough.
    layer.cost[row, 0], layer.cost[row, 1] = cost, tie
    layer.rank[row], layer.parent[row] = rank, parent


@inlined
def costs_less(cost: float, tie: float, other_cost: float, other_tie: float) -> bool:
    """By more than rounding could explain."""
    return cost < other_cost - 1e-9 or (cost < other_cost + 1e-9 and tie < other_tie - 1e-9)


@inlined
def _take_row(layer: Layer, rank: float) -> int:
    """A free row, or else that of the least promising line, put in its new place on the heap."""
    heap, size = layer.heap, int(layer.tally[SIZE])
    if size < len(heap):
        layer.tally[SIZE] += 1
        row = place = size
        while place and layer.rank[heap[(place - 1) // 2]] < rank:
            heap[place], place = heap[(place - 1) // 2], (place - 1) // 2
    else:
        layer.tally[CROWDED_OUT] = True
        if not has_room_for(layer, rank):
            return _END
        row, place = int(heap[0]), 0
        _unchain(layer, row)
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
def _unchain(layer: Layer, row: int) -> None:
    bucket = _bucket(layer, layer.bits[row])
    link = layer.buckets[bucket]
    if link == row:
        layer.buckets[bucket] = layer.chain[row]
        return
    while layer.chain[link] != row:
        link = layer.chain[link]
    layer.chain[link] = layer.chain[row]


@inlined
def _bucket(layer: Layer, bits: Words) -> int:
    mixed = np.uint64(0)
    for word in range(len(bits)):
        mixed = (mixed ^ bits[word]) * np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(32)
    mixed = (mixed * np.uint64(0x9E3779B97F4A7C15)) >> np.uint64(32)
    return int(np.int64(mixed) & (len(layer.buckets) - 1))


@inlined
def _same(one: Words, other: Words) -> bool:
    word = 0
    while word < len(one) and one[word] == other[word]:
        word += 1
    return word == len(one)
