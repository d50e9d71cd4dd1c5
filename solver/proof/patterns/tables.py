"""Tables of costs by whole keys, and the one operation on them: min-plus convolution.

Costs are whole ticks in 32 bits, so that sums are exact and the inner loop is vectorised.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays.kernel import inlined, inner

Ticks = NDArray[np.int32]
Table = tuple[int, int]  # where it starts in the store, and its size

LARGEST = 2**28  # of a stored cost, either way, so that no sum overflows
REACHED, NEVER = 2**29, 2**30  # a sum of two stored costs is at most the first; the second stands for infinity
VECTOR, WIDEST_HOLE, SHORTEST_RUN = 16, 24, 6  # in keys


class Store(NamedTuple):
    """Holds all tables, each with its keys in rising order."""

    keys: Ticks
    costs: Ticks
    spread: Ticks  # one table laid out by key; NEVER everywhere between uses
    lowest: Ticks  # the results for one run of keys


def new_store(room: int, largest_key: int) -> Store:
    spread, lowest = np.full((2, 2 * largest_key + 2 * VECTOR), NEVER, dtype=np.int32)
    return Store(np.empty(room, np.int32), np.empty(room, np.int32), spread, lowest)


@inlined
def _less(one: np.int32, other: np.int32) -> np.int32:
    return one if one < other else other


@inlined
def _lower_by_four(store: Store, a: int, last: int, first_key: int, offset: int, length: int) -> None:
    """Try the entries from `a` on, four at a time but none beyond `last`, which saves stores."""
    b, c, d = min(a + 1, last), min(a + 2, last), min(a + 3, last)
    keys, costs, spread, lowest = store.keys, store.costs, store.spread[first_key + offset :], store.lowest[offset:]
    with_a, with_b, with_c, with_d = spread[keys[a] :], spread[keys[b] :], spread[keys[c] :], spread[keys[d] :]
    cost_a, cost_b, cost_c, cost_d = costs[a], costs[b], costs[c], costs[d]
    for n in range(length):
        one = _less(np.int32(cost_a + with_a[n]), np.int32(cost_b + with_b[n]))
        other = _less(np.int32(cost_c + with_c[n]), np.int32(cost_d + with_d[n]))
        lowest[n] = _less(lowest[n], _less(one, other))


@inner
def complete(store: Store, one: Table, other: Table, asked: Table, total: int, answers: Ticks) -> int:
    """For each key of `asked`, the cheapest entries of `one` and `other` with which it adds up to `total`.

    An answer above REACHED means that there are none. Returns the work done, in about a processor's cycles.
    """
    if one[1] > other[1]:
        one, other = other, one
    keys, costs, spread = store.keys, store.costs, store.spread
    wanted, first, stop = keys[asked[0] : asked[0] + asked[1]], one[0], one[0] + one[1]
    for b in range(other[0], other[0] + other[1]):
        spread[total - keys[b]] = costs[b]
    low, high = total - keys[other[0] + other[1] - 1], total - keys[other[0]]
    work, begin = 60 + 8 * (other[1] + asked[1]), 0
    while begin < len(wanted):
        end = begin + 1
        while end < len(wanted) and wanted[end] - wanted[end - 1] <= WIDEST_HOLE:
            end += 1
        if end - begin < SHORTEST_RUN:
            for n in range(begin, end):
                best = np.int32(NEVER)
                for a in range(first, stop):
                    best = _less(best, np.int32(costs[a] + spread[np.uint32(keys[a] + wanted[n])]))
                answers[n] = best
            work += (end - begin) * one[1]
        else:
            first_key, span = wanted[begin], wanted[end - 1] - wanted[begin] + 1
            for n in range(span):
                store.lowest[n] = NEVER
            for a in range(first, stop, 4):
                offset = max(low - keys[min(a + 3, stop - 1)] - first_key, 0)
                length = min(high - keys[a] - first_key + 1, span) - offset
                if length > 0:
                    _lower_by_four(store, a, stop - 1, first_key, offset, (length + VECTOR - 1) // VECTOR * VECTOR)
                    work += 30 + length // 3
            for n in range(begin, end):
                answers[n] = store.lowest[np.uint32(wanted[n] - first_key)]
        begin = end
    for b in range(other[0], other[0] + other[1]):
        spread[total - keys[b]] = NEVER
    return work
