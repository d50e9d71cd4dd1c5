"""Pricing: every lane's reduced cost under the LP's duals, and the bound that follows from them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver.arrays.farms import least_wash
from solver.arrays.kernel import Floats, Ints, Records
from solver.arrays.network import Network
from solver.proof import rounding

Reduced = NDArray[np.float32]


@dataclass(frozen=True)
class Duals:
    """The LP's duals, by what they pay or charge for."""

    per_bird: Floats  # paid at each farm
    cuts: Records  # the rounding cuts that pay something, in order of farm
    per_cut: Floats
    per_minute: Floats  # charged for each type
    per_departure: Floats  # charged for each chicken farm and type
    capped_lanes: Ints  # whose round limit is a row, in order
    per_round: Floats
    allowance: float  # the most that a plan can be charged for its minutes and departures
    value: float  # the dual objective, pins included

    def worth_of_loads(self, largest: Ints) -> tuple[Ints, Ints, Floats]:
        """What each load is paid at each farm, as `rounding.tabulate` lays it out."""
        room = 3 * len(largest) + 2 * (rounding.MOST_STEPS + 1) * len(self.cuts) + 1
        starts, bends, worth = np.zeros(len(largest), np.int64), np.zeros(room, np.int64), np.zeros((room, 2))
        rounding.tabulate(largest, self.per_bird, self.cuts, self.per_cut, starts, bends, worth)
        return starts, bends, worth

    def worth(self, farm: int, birds: Ints) -> Floats:
        """What a farm pays for each of these numbers of birds, if they come as one load."""
        paid, weights = self.per_bird[farm] * birds, np.empty(len(birds))
        for cut in np.flatnonzero(self.cuts["farm"] == farm):
            rounding.weigh(self.cuts, np.full(len(birds), cut), birds, weights)
            paid += self.per_cut[cut] * weights
        return np.asarray(paid, dtype=np.float64)


@dataclass(frozen=True)
class Prices:
    """What the LP knows. A complete plan with a trip on some lane costs at least `bound + reduced[lane]`."""

    bound: float
    reduced: Reduced  # chicken farms x egg farms x types
    per_hour: Floats  # the worth of an hour of each type
    duals: Duals | None = None


@dataclass(frozen=True)
class Priced:
    """Pairs of farms, numbered chicken farm x egg farms + egg farm. The tables are pairs x types."""

    pairs: Ints
    reduced: Reduced  # of each lane's best load
    loads: NDArray[np.int32]  # that load
    ratios: Reduced  # the lowest reduced cost per bird, where that is negative


class Pricer:
    def __init__(self, network: Network, duals: Duals) -> None:
        self.network, self.duals = network, duals
        self.worth = duals.worth_of_loads(network.largest_loads)
        self.per_trip = duals.per_departure + duals.per_minute * least_wash(network.case)

    def price(self, pairs: Ints) -> Priced:
        """`pairs` are in order."""
        network, duals = self.network, self.duals
        reduced, ratios = np.zeros((2, len(pairs), network.shape[2]), np.float32)
        loads = np.zeros(reduced.shape, np.int32)
        rounding.price(
            network.lanes, network.calls, pairs, *self.worth, duals.per_minute, self.per_trip,
            duals.capped_lanes, duals.per_round, reduced, ratios, loads,
        )  # fmt: skip
        return Priced(pairs, reduced, loads, ratios)

    def overreach(self, priced: Priced) -> float:
        """The most that any plan can gain from these lanes' negative reduced costs.

        A chicken farm gains at most its birds times its best gain per bird. Its lanes with the best ratios may be
        charged singly instead, at their gain times the round limit. The cheapest such split counts.
        """
        network = self.network
        pair, kind = np.nonzero(priced.reduced < 0)
        farm, ratio = priced.pairs[pair] // network.shape[1], priced.ratios[pair, kind].astype(np.float64)
        singly = -priced.reduced[pair, kind].astype(np.float64) * network.case.settings.max_rounds
        best_first = np.lexsort((ratio, farm))
        farm, ratio, singly = farm[best_first], ratio[best_first], singly[best_first]
        better_lanes = np.cumsum(singly) - singly
        better_lanes -= better_lanes[np.searchsorted(farm, farm)]
        gains = np.bincount(farm, singly, network.shape[0]).astype(np.float64)
        np.minimum.at(gains, farm, better_lanes - ratio * network.most[farm])
        return float(gains.sum()) * (1 + 1e-6)  # the margin covers the tables' single precision


def lowest_of_each_farm(table: Reduced, count: int) -> Ints:
    """The pairs that are among the `count` lowest of their row or column, but for those that are infinite."""
    chosen = np.zeros(table.shape, dtype=bool)
    for values, marks in ((table, chosen), (table.T, chosen.T)):
        kept = min(count, values.shape[1])
        for first in range(0, len(values), 128):  # in blocks, to spare memory
            lowest = np.argpartition(values[first : first + 128], kept - 1, axis=1)[:, :kept]
            np.put_along_axis(marks[first : first + 128], lowest, True, axis=1)
    return np.flatnonzero(chosen & (table < np.inf))
