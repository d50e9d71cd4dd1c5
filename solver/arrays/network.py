"""A case as arrays, for the search.

Farms are numbered together, chicken farms first. Pinned trips are already taken off the farms'
quantities, so `least` and `most` are what the free trips must and may move.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from solver.arrays.farms import (
    all_farms,
    day_minutes,
    farm_calls,
    least_wash,
    numbered,
    trucks_in_service,
)
from solver.arrays.guesses import guess_shift_costs
from solver.arrays.kernel import Floats, Ints, Records
from solver.arrays.lanes import find_lanes
from solver.arrays.roads import Roads, find_roads
from solver.case import Case
from solver.plan import Trip

MOST_TRIPS = 100_000

# A trip as the search passes it around. `sink` counts egg farms from 0. Trips of one shift share their `truck`,
# which is -1 until they have one.
LOAD = np.dtype([(name, "i4") for name in ("source", "sink", "kind", "birds", "truck", "day", "start")], align=True)


# What a trip outside the previous plan must save to be worth the change, as a share of a typical trip.
CHANGE_SHARE = 0.1


@dataclass(frozen=True)
class Network:
    case: Case
    lanes: Records  # chicken farms x egg farms x types
    calls: Records  # farms x types
    least: Ints
    most: Ints
    pins: tuple[Trip, ...]
    pinned: Records  # the pins as loads
    change_cost: float

    @property
    def shape(self) -> tuple[int, int, int]:
        sources, sinks, kinds = self.lanes.shape
        return sources, sinks, kinds

    @cached_property
    def reach(self) -> NDArray[np.int32]:
        """The largest load of any type between each chicken farm and egg farm."""
        largest: NDArray[np.int32] = self.lanes["load"][:, :, 0].copy()
        for k in range(1, self.shape[2]):  # far quicker than a maximum along the short last axis
            np.maximum(largest, self.lanes["load"][:, :, k], out=largest)
        return largest

    @cached_property
    def largest_loads(self) -> Ints:
        """The largest load that can leave or reach each farm."""
        return np.concatenate([self.reach.max(axis=1), self.reach.max(axis=0)]).astype(np.int64)

    @cached_property
    def dearest(self) -> float:
        """No trip costs more from depot to depot."""
        by_birds = max(float(self.lanes["slope"].max()), 0) * float(self.largest_loads.max())
        return float(self.lanes["fixed"].max()) + by_birds

    @cached_property
    def roads(self) -> Roads:
        return find_roads(self.case)

    @cached_property
    def guessed_lanes(self) -> Records:
        """The lanes, each with a guess at what a trip costs within a shift, where that is not its cost by itself."""
        if not self.case.prices_shifts:
            return self.lanes
        return guess_shift_costs(self.case, self.lanes, self.calls, self.roads)

    @cached_property
    def most_trips(self) -> int:
        """Room enough for any sensible plan: three times what the smallest trucks would need."""
        smallest, largest = min(truck.capacity for truck in self.case.trucks), self.largest_loads
        birds = np.minimum(self.most, self.most[: self.shape[0]].sum())
        loads = np.ceil(birds / np.clip(largest, 1, smallest)) * (largest > 0)
        return len(self.pins) + int(min(3 * loads.sum(), MOST_TRIPS))

    @cached_property
    def fewest_trips(self) -> int:
        """About as many as a complete plan has at least."""
        loads = np.ceil(self.least / np.maximum(self.largest_loads, 1)) * (self.largest_loads > 0)
        return int(min(max(loads[: self.shape[0]].sum(), loads[self.shape[0] :].sum()), MOST_TRIPS))

    @cached_property
    def pinned_cost(self) -> float:
        return self.cost(self.pinned)

    def lanes_of(self, loads: Records) -> Ints:
        """Each load's index into the flattened lanes."""
        return np.ravel_multi_index((loads["source"], loads["sink"], loads["kind"]), self.shape).astype(np.int64)

    def cost(self, loads: Records) -> float:
        """From depot to depot, and without day costs."""
        lanes = self.lanes[loads["source"], loads["sink"], loads["kind"]]
        return float((lanes["fixed"] + lanes["slope"] * loads["birds"]).sum())

    def scores(self, loads: Records) -> Floats:
        """Each trip's cost as the search ranks it: dearer if it changes the previous plan."""
        lanes, birds = self.lanes[loads["source"], loads["sink"], loads["kind"]], loads["birds"]
        changes = np.where(lanes["usual"] == 0, 1.0, 0.5 * ((birds != lanes["usual"]) & (birds != lanes["load"])))
        scores: Floats = lanes["fixed"] + lanes["slope"] * birds + self.change_cost * changes
        return scores

    def moved(self, loads: Records) -> Ints:
        """The birds that these trips take from or bring to each farm."""
        return _moved(loads, self.shape[0], len(self.least))

    def lacking(self, loads: Records) -> Ints:
        lacking: Ints = np.maximum(self.least - self.moved(loads), 0)
        return lacking

    def minutes(self, lanes: Ints) -> tuple[Floats, Floats]:
        """The least minutes of a trip on each of these lanes, wash included: when empty, and for each bird."""
        source, sink, kind = np.unravel_index(lanes, self.shape)
        loading, unloading = self.calls[source, kind], self.calls[self.shape[0] + sink, kind]
        legs = 0.0 if self.case.settings.chains_trips else loading["leg"] + unloading["leg"]
        driving = self.lanes["drive"][source, sink, kind] + legs
        return driving + least_wash(self.case), loading["pace"] + unloading["pace"]

    def fleet_minutes(self) -> Floats:
        """The minutes that each type can give to free trips, all trucks and days pooled (Eq. 15)."""
        settings = self.case.settings
        days = max(settings.days - settings.replan_day + 1, 0)
        pool = np.array(
            [trucks_in_service(self.case, k) * days * day_minutes(self.case, k) for k in range(self.shape[2])]
        )
        ahead = [
            not pin.is_driven(settings) and pin.truck not in self.case.truck_type[pin.truck_type].out
            for pin in self.pins
        ]
        pins = self.pinned[np.array(ahead, dtype=bool)]
        empty, per_bird = self.minutes(self.lanes_of(pins))
        np.subtract.at(pool, pins["kind"], empty + per_bird * pins["birds"])
        left: Floats = np.maximum(pool, 0.0)
        return left


def _moved(loads: Records, chicken_farms: int, farms: int) -> Ints:
    ends = np.concatenate([loads["source"], chicken_farms + loads["sink"]])
    return np.bincount(ends, np.tile(loads["birds"], 2), farms).astype(np.int64)


def to_loads(case: Case, trips: Sequence[Trip]) -> Records:
    """The trips whose names the case knows, without trucks or times."""
    kinds, sources, sinks = map(numbered, (case.truck_type, case.chicken_farm, case.egg_farm))
    rows = [
        (sources[trip.chicken_farm], sinks[trip.egg_farm], kinds[trip.truck_type], trip.birds, -1, 0, 0)
        for trip in trips
        if case.knows(*trip.lane)
    ]
    return np.array(rows, dtype=LOAD)


def build_network(case: Case, pins: Sequence[Trip] = (), previous: Sequence[Trip] = ()) -> Network:
    """`previous` is a plan to stay close to."""
    farms, sources = all_farms(case), len(case.chicken_farms)
    supply = [farm.birds for farm in case.chicken_farms]
    still_open = np.array([not case.is_closed(farm) for farm in farms])
    pinned = to_loads(case, pins)
    moved = _moved(pinned, sources, len(farms))
    least = np.maximum(np.array(supply + [case.minimum(farm) for farm in case.egg_farms]) - moved, 0) * still_open
    most = np.maximum(np.array(supply + [farm.demand for farm in case.egg_farms]) - moved, 0) * still_open
    calls = farm_calls(case)
    lanes = find_lanes(case, calls, most)

    old = np.sort(to_loads(case, previous), order="birds")[::-1]
    old_lanes = (old["source"], old["sink"], old["kind"])
    lanes["usual"][old_lanes] = old["birds"]
    typical = float(np.mean(lanes["fixed"][old_lanes] + lanes["slope"][old_lanes] * old["birds"])) if len(old) else 0.0
    return Network(case, lanes, calls, least, most, tuple(pins), pinned, CHANGE_SHARE * max(typical, 0.0))
