"""Mixed-integer rounding cuts on the loads at one farm, and the pricing of trips against them.

The loads q at a farm add up to at least `least` and at most `most`. For any divisor d, with r the
remainder of that limit, every plan therefore keeps

    sum of floor(q/d) + min(1, (q mod d) / r)           >= ceil(least/d)     (a cover cut)
    sum of floor(q/d) + max(0, (q mod d) - r) / (d - r) <= floor(most/d)     (a packing cut)

Packing cuts are stored negated, so that every cut reads "at least". A column of the LP is a trip
with one exact load, so the cuts see loads and not only capacities, which makes them much tighter.
"""

import math

import numpy as np

from solver.arrays.kernel import Floats, Ints, Records, inlined, kernel

# `remainder` is r, `cover` is 1 or 0 for the two kinds, and `need` is the right-hand side.
CUT = np.dtype([("farm", "i8"), ("divisor", "i8"), ("remainder", "i8"), ("cover", "i8"), ("need", "f8")], align=True)
MOST_STEPS = 24  # a divisor goes into the largest load at most this often, which keeps pricing cheap
MOST_TRIED = 50  # trips of one farm whose loads are tried as divisors


def identities(cuts: Records) -> Ints:
    keys: Ints = (cuts["farm"] * 2**28 + cuts["divisor"]) * 2 + cuts["cover"]
    return keys


@inlined
def _weight(birds: int, divisor: int, remainder: int, cover: int) -> float:
    whole = birds // divisor
    rest = birds - whole * divisor
    if cover:
        return whole + min(1.0, rest / remainder)
    return -(whole + max(0, rest - remainder) / (divisor - remainder))


@kernel
def weigh(cuts: Records, which: Ints, birds: Ints, weights: Floats) -> None:
    """The coefficient of a trip of `birds[n]` in the cut `which[n]`."""
    for n in range(len(which)):
        cut = cuts[which[n]]
        weights[n] = _weight(birds[n], cut.divisor, cut.remainder, cut.cover)


@kernel
def separate(
    least: Ints, most: Ints, largest: Ints, starts: Ints, birds: Ints, trips: Floats, cuts: Records, misses: Floats
) -> None:
    """For each farm, find the cover cut and the packing cut that the LP's trips miss by most.

    The trips at farm f are `starts[f]` to `starts[f + 1]` of `birds` and `trips`.
    """
    for f in range(len(least)):
        first, stop = starts[f], starts[f + 1]
        for cover in range(2):
            limit, best = (least[f] if cover else most[f]), cuts[2 * f + cover]
            for n in range(first, min(stop, first + MOST_TRIED) if limit > 0 else first):
                for trial in range(12):
                    part = trial // 3 + 1
                    base = birds[n] if trial % 3 == 0 else abs(limit - birds[n]) if trial % 3 == 1 else limit
                    divisor = base // part + (1 if trial % 3 == 2 and not cover else 0)
                    if divisor < 2 or divisor * MOST_STEPS < largest[f] or (cover and limit % divisor == 0):
                        continue
                    remainder = limit % divisor
                    need = float(limit // divisor + 1 if cover else -(limit // divisor))
                    miss, norm = need, 1e-9
                    for other in range(first, stop):
                        weight = _weight(birds[other], divisor, remainder, cover)
                        miss -= trips[other] * weight
                        norm += (weight - need * birds[other] / limit) ** 2
                    if miss > 0.01 and miss / math.sqrt(norm + 0.3) > misses[2 * f + cover]:
                        misses[2 * f + cover] = miss / math.sqrt(norm + 0.3)
                        best.farm = f
                        best.divisor = divisor
                        best.remainder = remainder
                        best.cover = cover
                        best.need = need


@kernel
def price(
    lanes: Records,
    calls: Records,
    pairs: Ints,
    starts: Ints,
    bends: Ints,
    worth: Floats,
    per_minute: Floats,
    per_trip: Floats,
    capped: Ints,
    per_round: Floats,
    reduced: Records,
    ratios: Records,
    best_load: Records,
) -> None:
    """The lowest reduced cost of each lane of these pairs, and the load that gives it.

    What a load is worth to farm f is piecewise linear: `worth` at the loads `bends`, from
    `starts[f]` on. The lowest cost lies at a bend of either farm, or at the lane's largest load.
    `ratios` gets each lane's lowest reduced cost per bird, if that is negative.
    """
    sources, sinks, kinds = lanes.shape
    next_cap = 0
    for p in range(len(pairs)):
        i, j = pairs[p] // sinks, pairs[p] % sinks
        for k in range(kinds):
            lane, loading, unloading = lanes[i, j, k], calls[i, k], calls[sources + j, k]
            reduced[p, k] = math.inf
            if lane.load == 0:
                continue
            fixed = lane.fixed + per_trip[i, k] + per_minute[k] * (loading.leg + lane.drive + unloading.leg)
            while next_cap < len(capped) and capped[next_cap] <= pairs[p] * kinds + k:
                fixed += per_round[next_cap] if capped[next_cap] == pairs[p] * kinds + k else 0.0
                next_cap += 1
            slope = lane.slope + per_minute[k] * (loading.pace + unloading.pace)
            a, b, birds, lowest, ratio = starts[i] + 1, starts[sources + j] + 1, 0, math.inf, 0.0
            while birds < lane.load:
                birds = min(bends[a], bends[b], lane.load)
                here = worth[a, 0] + worth[a, 1] * birds
                there = worth[b, 0] + worth[b, 1] * birds
                cost = fixed + slope * birds - here - there
                if cost < lowest:
                    lowest = cost
                    best_load[p, k] = birds
                if cost < ratio * birds:
                    ratio = cost / birds
                a += bends[a] == birds
                b += bends[b] == birds
            reduced[p, k], ratios[p, k] = lowest, ratio


@kernel
def tabulate(
    largest: Ints, per_bird: Floats, cuts: Records, duals: Floats, starts: Ints, bends: Ints, worth: Floats
) -> None:
    """Lay out what each load is worth to each farm, for `price`. `cuts` are in order of farm.

    `worth[n]` holds the intercept and slope of the piece that ends at `bends[n]`.
    """
    n = stop = 0
    for f in range(len(largest)):
        first, starts[f] = stop, n
        while stop < len(cuts) and cuts[stop].farm == f:
            stop += 1
        birds, value = 0, 0.0
        bends[n] = 0
        n += 1
        while birds < largest[f]:
            bend = largest[f] if birds else 1
            for c in range(first, stop):
                cut = cuts[c]
                rest = birds % cut.divisor
                bend = min(bend, birds - rest + (cut.remainder if rest < cut.remainder else cut.divisor))
            there = per_bird[f] * bend
            for c in range(first, stop):
                there += duals[c] * _weight(bend, cuts[c].divisor, cuts[c].remainder, cuts[c].cover)
            slope = (there - value) / (bend - birds)
            bends[n], worth[n, 0], worth[n, 1] = bend, there - slope * bend, slope
            birds, value = bend, there
            n += 1
