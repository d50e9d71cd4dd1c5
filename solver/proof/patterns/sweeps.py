"""Dual ascent by min-marginal averaging (as in Lange and Swoboda, 2021), over each farm's knapsack.

A sweep visits the pairs in the reverse of the last one's order. Each farm carries a `near` table along: the cheapest
way to reach each total with the pairs visited. The last sweep left a `far` table at every pair, for those to come.
Together they give each flow's *excess*, by which a farm's cheapest pattern with that flow is dearer than its
cheapest of all. Evening the excess out between the two ends can only raise the bound.

Flows and totals whose excess would take the bound to the ceiling are dropped. A sweep reads one half of the store
and writes what is left of it to the other, so the tables stay contiguous as they shrink.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np

from solver.arrays.kernel import Records, inlined, inner, kernel
from solver.proof.patterns.tables import LARGEST, REACHED, Store, Table, Ticks, complete

Record = Any
_wide = cast(Callable[[Any], int], np.int64)  # in a kernel, `int` would keep 32 bits

NO_CEILING = 2**60
BUSY, STALLED, EMPTY, OVERFLOWED = range(4)  # EMPTY: no plan is cheaper than the ceiling

FARM = np.dtype(
    [
        ("between", "f8"),  # where the farm's one right total lies between two of the grid, from 0 to 1
        ("cheapest", "i8"),  # its cheapest pattern
        ("total", "i4"),  # what the keys of a near entry, a flow and a far entry add up to
        ("stride", "i4"),  # what each source adds to a key, where their number is limited; else beyond all keys
        ("pairs", "i4"),  # those left after the last sweep
        ("visited", "i4"),
        ("kept", "i4"),
        ("opening", "i4", 2),  # the tables at which a sweep starts and ends: no birds, and the totals allowed
        ("closing", "i4", 2),
        ("near", "i4", 2),
    ],
    align=True,
)
PAIR = np.dtype(
    [
        ("floor", "i8"),  # no plan with one of the pair's flows is cheaper than this plus the flow's excess
        ("number", "i4"),  # in the grid
        ("flows", "i4"),  # how many are left
        ("excess", "i4"),  # where the table of their excesses starts
        ("farm", "i4", 2),  # this and the rest are for the chicken farm and the egg farm
        ("shares", "i4", 2),  # where the table of the end's shares starts
        ("far", "i4", 2),
        ("far_size", "i4", 2),
    ],
    align=True,
)
TALLY = np.dtype(
    [
        ("bound", "i8"),
        ("ceiling", "i8"),
        ("sweeps", "i8"),  # finished; its parity says which half is written
        ("pairs", "i8"),  # left by the last sweep
        ("visited", "i8"),  # in this sweep
        ("kept", "i8"),
        ("free", "i8"),  # the next place to write at
        ("work", "i8"),
        ("earlier", "i8"),  # the bound two sweeps ago
        ("overflowed", "i8"),
    ]
)


class Split(NamedTuple):
    """Flows with their costs split between their ends, in ticks."""

    tally: Records  # one record
    farms: Records
    pairs: Records  # halves x pairs
    store: Store
    answers: Ticks  # a row for each end


@inlined
def _table(place: Ticks) -> Table:
    return _wide(place[0]), _wide(place[1])


@inlined
def _write(split: Split, at: int, key: int, cost: int) -> None:
    split.store.keys[np.uint32(at)], split.store.costs[np.uint32(at)] = key, cost
    if abs(cost) > LARGEST:
        split.tally[0].overflowed = 1


@inlined
def _mark(split: Split, place: Ticks, size: int) -> None:
    """Make a table of the entries just written."""
    place[0], place[1] = split.tally[0].free, size
    split.tally[0].free += size


@inlined
def _slack(split: Split) -> int:
    """The excess at which a flow or a total is dropped. The first sweep has no bound to go by."""
    tally = split.tally[0]
    return int(tally.ceiling - tally.bound) if tally.sweeps else NO_CEILING


@inner
def _open(split: Split) -> None:
    tally, store = split.tally[0], split.store
    tally.free, tally.kept = tally.sweeps % 2 * (len(store.keys) // 2), 0
    for farm in split.farms:
        start, size = _table(farm.opening)
        for n in range(size):
            _write(split, tally.free + n, store.keys[start + n], store.costs[start + n])
        _mark(split, farm.opening, size)
        farm.near[0], farm.near[1], farm.visited, farm.kept = farm.opening[0], size, 0, 0


@inner
def _even_out(split: Split, old: Record, new: Record) -> None:
    """Write the pair's flows that are still worth keeping, with new shares."""
    tally, keys, costs, rest = split.tally[0], split.store.keys, split.store.costs, split.answers
    source, sink, count = split.farms[old.farm[0]], split.farms[old.farm[1]], _wide(old.flows)
    for end in range(2):
        farm, shares, far = split.farms[old.farm[end]], _wide(old.shares[end]), _wide(old.far[end])
        if tally.sweeps:
            far_table = far, _wide(old.far_size[end])
            tally.work += complete(split.store, _table(farm.near), far_table, (shares, count), farm.total, rest[end])
        else:
            for n in range(count):
                rest[end, n] = -costs[shares + n]  # no excess is known yet
    # More goes to the end with more pairs still to come, which can pass it on.
    ahead, ahead_at_sink = source.pairs - source.visited, sink.pairs - sink.visited
    weight = 128 + 96 * (ahead - ahead_at_sink) // max(ahead + ahead_at_sink, 1)
    slack, at, kept = _slack(split), tally.free, 0
    first_shift, least_here, least_there = 0, NO_CEILING, NO_CEILING
    for n in range(count):
        here, there = costs[old.shares[0] + n], costs[old.shares[1] + n]
        excess_here, excess_there = here + rest[0, n] - source.cheapest, there + rest[1, n] - sink.cheapest
        excess = excess_here + excess_there
        if excess < slack and max(rest[0, n], rest[1, n]) <= REACHED:
            shift = (excess * weight >> 8) - excess_here
            # Only differences matter, and an empty flow must stay free for its pair to be dropped.
            first_shift = first_shift if kept else shift
            shift -= first_shift
            _write(split, at + kept, keys[old.shares[0] + n], here + shift)
            _write(split, at + count + kept, keys[old.shares[1] + n], there - shift)
            keys[at + 2 * count + kept], costs[at + 2 * count + kept] = keys[old.excess + n], min(excess, REACHED)
            least_here, least_there = min(least_here, excess_here + shift), min(least_there, excess_there - shift)
            kept += 1
    new.number, new.flows, new.floor = old.number, kept, tally.bound
    new.shares[0], new.shares[1], new.excess = at, at + count, at + 2 * count
    tally.work += 20 * count
    if kept:
        source.cheapest, sink.cheapest = source.cheapest + least_here, sink.cheapest + least_there
        tally.bound += least_here + least_there


@inner
def _pass_on(split: Split, old: Record, new: Record, end: int) -> int:
    """Take a farm's near table past this pair, and leave the old one behind. Returns the new one's size."""
    tally, store, farm, reached = split.tally[0], split.store, split.farms[old.farm[end]], split.answers[0]
    far, size, near = _wide(old.far[end]), _wide(old.far_size[end]), _table(farm.near)
    shares = _wide(new.shares[end]), _wide(new.flows)
    tally.work += complete(store, near, shares, (far, size), farm.total, reached)
    new.farm[end], new.far[end], new.far_size[end] = old.farm[end], near[0], near[1]
    limit, kept = farm.cheapest + _slack(split), 0
    for n in range(size - 1, -1, -1):
        if reached[n] <= REACHED and reached[n] + store.costs[far + n] < limit:
            _write(split, tally.free + kept, farm.total - store.keys[far + n], reached[n])
            kept += 1
    _mark(split, farm.near, kept)
    farm.kept += 1
    return kept


@inner
def _visit(split: Split) -> bool:
    """The next pair of the sweep. False if no plan is left."""
    tally, half = split.tally[0], split.tally[0].sweeps % 2
    old, new = split.pairs[1 - half, tally.pairs - 1 - tally.visited], split.pairs[half, tally.kept]
    tally.visited += 1
    split.farms[old.farm[0]].visited += 1
    split.farms[old.farm[1]].visited += 1
    _even_out(split, old, new)
    if new.flows == 0:
        return False
    if new.flows == 1 and split.store.keys[new.excess] == 0:
        return True
    tally.free, tally.kept = tally.free + 3 * old.flows, tally.kept + 1
    return _pass_on(split, old, new, 0) > 0 and _pass_on(split, old, new, 1) > 0


@inner
def _tilt(split: Split, farm: Record, reached: Ticks) -> None:
    """Price a farm's two totals alike. On average over the roundings of any plan, this adds nothing to its cost.

    It does change what a single rounding costs, so it stays as it is once a ceiling has dropped any.
    """
    store, (start, size) = split.store, _table(farm.closing)
    above = below = _wide(NO_CEILING)
    for n in range(size):
        if store.keys[start + n] % farm.stride:
            below = min(below, reached[n])
        else:
            above = min(above, reached[n])
    if max(above, below) <= REACHED:
        for n in range(start, start + size):
            share = farm.between if store.keys[n] % farm.stride else farm.between - 1
            _write(split, n, store.keys[n], _wide(np.floor((above - below) * share)))


@inner
def _close(split: Split) -> bool:
    """Take each farm's cheapest pattern, and swap its two ends for the sweep back. False if one has none."""
    tally, store, reached = split.tally[0], split.store, split.answers[0]
    nothing = _wide(len(store.keys) - 1), _wide(1)  # the store's last entry, which is key 0 at no cost
    for farm in split.farms:
        start, size = _table(farm.closing)
        tally.work += complete(store, nothing, _table(farm.near), (start, size), farm.total, reached)
        if farm.between > 0 and tally.sweeps % 2 == 0 and tally.ceiling == NO_CEILING:
            _tilt(split, farm, reached)
        limit, kept, cheapest = farm.cheapest + _slack(split), 0, NO_CEILING
        for n in range(size):
            if reached[n] <= REACHED and reached[n] + store.costs[start + n] < limit:
                cheapest = min(cheapest, reached[n] + store.costs[start + n])
                _write(split, tally.free + kept, store.keys[start + n], store.costs[start + n])
                kept += 1
        if kept == 0:
            return False
        tally.bound += cheapest - farm.cheapest
        farm.cheapest, farm.pairs = cheapest, farm.kept
        farm.closing[0], farm.closing[1] = farm.opening[0], farm.opening[1]
        _mark(split, farm.opening, kept)
    tally.sweeps, tally.pairs, tally.visited = tally.sweeps + 1, tally.kept, 0
    return bool(tally.bound < tally.ceiling)


@kernel
def ascend(split: Split, work: int, last_sweep: int, aim: int, least_gain: float) -> int:
    """Sweep on for about this much work, and say how things stand.

    It stalls after `last_sweep`, or once two sweeps close less than `least_gain` of the gap to `aim`.
    """
    tally = split.tally[0]
    work += tally.work
    while tally.work < work:
        if tally.visited == 0:
            _open(split)
        alive = tally.pairs == 0 or _visit(split)
        if alive and tally.visited == tally.pairs and not tally.overflowed:
            alive = _close(split)
        if tally.overflowed or not alive:
            return OVERFLOWED if tally.overflowed else EMPTY
        if tally.visited == 0 and (last_sweep - tally.sweeps) % 2 == 0:
            gain, tally.earlier = tally.bound - tally.earlier, tally.bound
            if tally.sweeps >= last_sweep or gain <= least_gain * (aim - tally.bound):
                return STALLED
    return BUSY
