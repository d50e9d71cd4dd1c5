"""A lower bound for the whole case: an LP over trips with exact loads, grown by pricing and cuts.

Only a few trips are ever in the LP, but the bound is taken from its duals over *every* lane and
load, so it holds at any moment, converged or not. Rules that the LP leaves out (sources, docks,
the packing of trips into days) can only raise the true cost.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array

from solver.arrays.kernel import Floats, Ints, Records
from solver.arrays.network import NO_LIMIT, Network
from solver.proof import pdhg, rounding

FARM, FLEET, DEPARTURES, ROUNDS, CUT = range(5)
ROW = np.dtype([("kind", "i8"), ("key", "i8"), ("need", "f8"), ("dual", "f8"), ("idle", "i8"), ("cut", rounding.CUT)])
COLUMN = np.dtype([("lane", "i8"), ("birds", "i8"), ("trips", "f8"), ("idle", "i8")])

FLEET_UNIT = 24 * 60.0  # fleet rows count in days, which keeps their coefficients near 1
ENTERING, SHORT_LIST = 2, 30  # for each farm: new trips a round, and partners priced between full rounds
FULL_EVERY, MOST_ROUNDS = 4, 200


@dataclass(frozen=True)
class Prices:
    """What the LP knows. A complete plan with a trip on some lane costs at least `bound + reduced[lane]`."""

    bound: float
    reduced: NDArray[np.float32]  # chicken farms x egg farms x types
    per_hour: Floats  # the worth of an hour of each type


@dataclass(frozen=True)
class _Priced:
    pairs: Ints
    reduced: NDArray[np.float32]  # pairs x types
    loads: NDArray[np.int32]
    bound: float
    per_hour: Floats


def matches(left: Ints, right: Ints) -> tuple[Ints, Ints]:
    """All pairs of positions at which the two arrays hold the same key."""
    order = np.argsort(right, kind="stable")
    first, stop = np.searchsorted(right[order], left, "left"), np.searchsorted(right[order], left, "right")
    at_left = np.repeat(np.arange(len(left)), stop - first)
    offset = np.arange(len(at_left)) - np.repeat(np.cumsum(stop - first) - (stop - first), stop - first)
    return at_left, order[first[at_left] + offset]


def count_among(keys: Ints, among: Ints) -> Ints:
    return np.bincount(matches(keys, among)[0], minlength=len(keys))


class Relaxation:
    """Call `tighten` until it returns False; `prices` holds the best bound so far."""

    def __init__(self, network: Network, start: Records, typical: float) -> None:
        self.network, self.typical = network, typical
        self.largest = network.largest_loads
        self.unit = np.maximum(self.largest, 1).astype(np.float64)  # each farm's row counts in its largest load
        self.pool = network.fleet_minutes()
        self.prices: Prices | None = None
        self.rows, self.columns = np.zeros(0, dtype=ROW), np.zeros(0, dtype=COLUMN)
        self.open_pairs = self.short_list = np.flatnonzero(network.reach).astype(np.int64)
        self.bounds: list[float] = []
        self.rounds = 0
        self._add_rows(FARM, np.arange(len(self.unit)), network.least / self.unit)
        limited = np.flatnonzero(self.pool < NO_LIMIT)
        self._add_rows(FLEET, limited, -self.pool[limited] / FLEET_UNIT)
        self._add_columns(network.lanes_of(start), start["birds"], 1.0)

    def _add_rows(self, kind: int, keys: Ints, need: Floats) -> Records:
        rows = np.zeros(len(keys), dtype=ROW)
        rows["kind"], rows["key"], rows["need"] = kind, keys, need
        self.rows = np.append(self.rows, rows)
        return self.rows[len(self.rows) - len(rows) :]

    def _add_columns(self, lanes: Ints, birds: Records, trips: float) -> None:
        columns = np.zeros(len(lanes), dtype=COLUMN)
        columns["lane"], columns["birds"], columns["trips"] = lanes, birds, trips
        columns = np.append(self.columns, columns)
        self.columns = columns[np.unique(columns["lane"] * 2**27 + columns["birds"], return_index=True)[1]]

    def _matrix(self) -> csc_array:
        rows, lanes, birds = self.rows, self.columns["lane"], self.columns["birds"]
        sources, _, kinds = self.network.shape
        source, sink, kind = np.unravel_index(lanes, self.network.shape)
        cuts, parts = np.ascontiguousarray(rows["cut"]), []

        def meet(row_kind: int, keys: Ints) -> tuple[Ints, Ints]:
            chosen = np.flatnonzero(rows["kind"] == row_kind)
            column, row = matches(keys, rows["key"][chosen])
            return chosen[row], column

        for farm in (source, sources + sink):
            parts.append((birds / self.unit[farm], farm, np.arange(len(farm))))
            row, column = meet(CUT, farm)
            weights = np.empty(len(row))
            rounding.weigh(cuts, row, birds[column], weights)
            parts.append((weights, row, column))
        row, column = meet(FLEET, kind)
        empty, per_bird = self.network.minutes(lanes[column])
        parts.append((-(empty + per_bird * birds[column]) / FLEET_UNIT, row, column))
        for row_kind, keys in ((DEPARTURES, source * kinds + kind), (ROUNDS, lanes)):
            row, column = meet(row_kind, keys)
            parts.append((np.full(len(row), -1.0), row, column))
        values, row, column = map(np.concatenate, zip(*parts, strict=True))
        return csc_array((values, (row, column)), shape=(len(rows), len(lanes)))

    def _solve(self, steps: int) -> Floats:
        """Improve the LP's trips and duals. Returns the trips' reduced costs."""
        matrix, lane = self._matrix(), self.network.lanes.ravel()[self.columns["lane"]]
        cost, upper = lane["fixed"] + lane["slope"] * self.columns["birds"], np.full(len(self.rows), np.inf)
        upper[: len(self.unit)] = self.network.most / self.unit
        limits, start = (self.rows["need"], upper), (self.columns["trips"], self.rows["dual"])
        self.columns["trips"], self.rows["dual"] = pdhg.approach(
            matrix, cost, limits, start, 0.15 * self.typical, 30 * self.typical, steps
        )
        reduced: Floats = cost - self.rows["dual"] @ matrix
        return reduced

    def _price(self, pairs: Ints) -> _Priced:
        network, rows, farms = self.network, self.rows, len(self.unit)
        sources, sinks, kinds = network.shape
        per_minute, per_trip = np.zeros(kinds), np.zeros(sources * kinds)
        for row_kind, table in ((FLEET, per_minute), (DEPARTURES, per_trip)):
            table[rows["key"][rows["kind"] == row_kind]] = rows["dual"][rows["kind"] == row_kind]
        per_minute /= FLEET_UNIT
        per_trip = per_trip.reshape(sources, kinds) + per_minute * network.case.settings.wash_minutes
        capped = np.sort(rows[rows["kind"] == ROUNDS], order="key")
        active = rows[(rows["kind"] == CUT) & (rows["dual"] > 0)]
        active = active[np.argsort(active["key"], kind="stable")]
        per_bird = rows["dual"][:farms] / self.unit

        room = 3 * farms + 2 * (rounding.MOST_STEPS + 1) * len(active) + 1
        starts, bends, worth = np.zeros(farms, np.int64), np.zeros(room, np.int64), np.zeros((room, 2))
        rounding.tabulate(self.largest, per_bird, active["cut"].copy(), active["dual"].copy(), starts, bends, worth)
        reduced, ratios = np.zeros((2, len(pairs), kinds), np.float32)
        loads = np.zeros((len(pairs), kinds), np.int32)
        rounding.price(
            network.lanes, network.calls, pairs, starts, bends, worth, per_minute, per_trip,
            capped["key"].copy(), capped["dual"].copy(), reduced, ratios, loads,
        )  # fmt: skip
        bound = per_bird @ np.where(per_bird > 0, network.least, network.most) + network.pinned_cost
        bound += rows["dual"][farms:] @ rows["need"][farms:]
        return _Priced(pairs, reduced, loads, bound - self._overreach(pairs // sinks, reduced, ratios), 60 * per_minute)

    def _overreach(self, source: Ints, reduced: NDArray[np.float32], ratios: NDArray[np.float32]) -> float:
        """The most that any plan can gain from lanes whose reduced cost is still negative.

        A chicken farm gains at most its birds times the best gain per bird. Lanes with a better
        ratio than that may be charged singly instead, at their gain times the round limit.
        """
        pair, kind = np.nonzero(reduced < 0)
        order = np.lexsort((ratios[pair, kind], source[pair]))
        pair, kind = pair[order], kind[order]
        farm, singly = source[pair], -reduced[pair, kind].astype(np.float64) * self.network.case.settings.max_rounds
        before = np.cumsum(singly) - singly
        before -= before[np.searchsorted(farm, farm)]
        gains = np.bincount(farm, singly, self.network.shape[0]).astype(np.float64)
        np.minimum.at(gains, farm, before - ratios[pair, kind] * self.network.most[farm])
        return float(gains.sum()) * (1 + 1e-6)

    def _best_of_each_farm(self, pairs: Ints, reduced: NDArray[np.float32], count: int) -> Ints:
        """Positions of the pairs that are among the `count` lowest of either of their farms."""
        by_cost = np.argsort(reduced, kind="stable")
        chosen = np.zeros(len(pairs), dtype=bool)
        for farm in np.divmod(pairs[by_cost], self.network.shape[1]):
            order = np.argsort(farm.astype(np.int16), kind="stable")
            place = np.arange(len(order)) - np.searchsorted(farm[order], farm[order])
            chosen[by_cost[order[place < count]]] = True
        return np.flatnonzero(chosen)

    def _enter(self, priced: _Priced) -> None:
        """Add the few most promising trips of each farm."""
        lowest = priced.reduced.min(axis=1)
        promising = np.flatnonzero(lowest < 0.01 * self.typical)
        best = promising[self._best_of_each_farm(priced.pairs[promising], lowest[promising], ENTERING)]
        kind = priced.reduced[best].argmin(axis=1)
        self._add_columns(priced.pairs[best] * self.network.shape[2] + kind, priced.loads[best, kind], 0.0)

    def _cut(self) -> None:
        """Add the cuts and limits that the LP's trips break."""
        network, settings = self.network, self.network.case.settings
        sources, sinks, kinds = network.shape
        used = self.columns[self.columns["trips"] > 1e-3]
        source, sink, kind = np.unravel_index(used["lane"], network.shape)
        farm = np.concatenate([source, sources + sink])
        order = np.argsort(farm, kind="stable")
        starts = np.searchsorted(farm[order], np.arange(sources + sinks + 1))
        cuts, misses = np.zeros(2 * (sources + sinks), dtype=rounding.CUT), np.zeros(2 * (sources + sinks))
        birds, trips = (np.tile(used[name], 2)[order] for name in ("birds", "trips"))
        rounding.separate(network.least, network.most, self.largest, starts, birds, trips, cuts, misses)
        known = self.rows["cut"][self.rows["kind"] == CUT]
        cuts = cuts[(misses > 0) & ~np.isin(rounding.identities(cuts), rounding.identities(known))]
        self._add_rows(CUT, cuts["farm"], cuts["need"])["cut"] = cuts
        pins = network.pinned
        for row_kind, keys, pinned, limit in (
            (ROUNDS, used["lane"], network.lanes_of(pins), settings.max_rounds),
            (DEPARTURES, source * kinds + kind, pins["source"] * kinds + pins["kind"], settings.max_trips_per_farm),
        ):
            distinct, group = np.unique(keys, return_inverse=True)
            left = np.maximum((limit or NO_LIMIT) - count_among(distinct, pinned), 0)
            broken = np.bincount(group, used["trips"]) > left + 0.01
            broken &= ~np.isin(distinct, self.rows["key"][self.rows["kind"] == row_kind])
            self._add_rows(row_kind, distinct[broken], -left[broken].astype(np.float64))

    def _drop_idle(self, reduced: Floats) -> None:
        """Keep the LP small: drop trips and cuts that have long been of no use."""
        rows, columns = self.rows, self.columns
        rows["idle"] = np.where((rows["kind"] == CUT) & (rows["dual"] <= 0), rows["idle"] + 1, 0)
        columns["idle"] = np.where((reduced > 0.02 * self.typical) & (columns["trips"] <= 0), columns["idle"] + 1, 0)
        self.rows, self.columns = rows[rows["idle"] < 2], columns[columns["idle"] < 3]

    def tighten(self) -> bool:
        """One round: solve, take the bound, add trips and cuts. False when there is no more to gain."""
        self._drop_idle(self._solve(100 * (1 + self.rounds // 30)))
        everywhere = self.rounds % FULL_EVERY == 0
        priced = self._price(self.open_pairs if everywhere else self.short_list)
        if everywhere:
            self._take_bound(priced)
            self.short_list = priced.pairs[
                self._best_of_each_farm(priced.pairs, priced.reduced.min(axis=1), SHORT_LIST)
            ]
        self._enter(priced)
        if self.rounds % 2:
            self._cut()
        self.rounds += 1
        recent = self.bounds[-4:]
        settled = len(self.bounds) > 4 and np.ptp(recent) <= 2e-4 * max(abs(recent[-1]), self.typical)
        return self.rounds <= MOST_ROUNDS and not settled

    def _take_bound(self, priced: _Priced) -> None:
        self.bounds.append(priced.bound)
        if self.prices is None or priced.bound > self.prices.bound:
            table = np.full(self.network.shape, np.inf, dtype=np.float32)
            table.reshape(-1, self.network.shape[2])[priced.pairs] = np.maximum(priced.reduced, 0)
            self.prices = Prices(priced.bound, table, priced.per_hour)
