"""A case as arrays, for the search.

Farms are numbered together, chicken farms first. Pinned trips are already taken off the farms'
quantities, so `least` and `most` are what the free trips must and may move.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from solver.arrays.kernel import Floats, Ints, Records
from solver.case import MINUTES_A_DAY, Case, Farm
from solver.geo import EARTH_KM, Point
from solver.plan import Trip

NO_LIMIT = 2**30
MOST_TRIPS = 100_000

# A trip costs fixed + slope x birds. `load` is the most it can carry, 0 on a closed lane. `drive` is
# the loaded leg in minutes, `hours` a full trip with its wash, `usual` its load in the previous plan.
LANE = np.dtype(
    [("fixed", "f8"), ("slope", "f8"), ("drive", "f8"), ("hours", "f4"), ("load", "i4"), ("usual", "i4")], align=True
)
# Minutes between the type's depot and the farm, and minutes to load or unload one bird.
CALL = np.dtype([("leg", "f8"), ("pace", "f8")], align=True)
# A trip as the search passes it around. `sink` counts egg farms from 0; `truck` is -1 until it has one.
LOAD = np.dtype([(name, "i4") for name in ("source", "sink", "kind", "birds", "truck", "day", "start")], align=True)

NO_WISH = np.array([(0, 0, -1, 0, -1, 0, 0)], dtype=LOAD)  # any type, any truck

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
        largest: NDArray[np.int32] = self.lanes["load"].max(axis=2)
        return largest

    @cached_property
    def largest_loads(self) -> Ints:
        """The largest load that can leave or reach each farm."""
        return np.concatenate([self.reach.max(axis=1), self.reach.max(axis=0)]).astype(np.int64)

    @cached_property
    def most_trips(self) -> int:
        """Room enough for any sensible plan: three times what the smallest trucks would need."""
        smallest, largest = min(truck.capacity for truck in self.case.trucks), self.largest_loads
        birds = np.minimum(self.most, self.most[: self.shape[0]].sum())
        loads = np.ceil(birds / np.clip(largest, 1, smallest)) * (largest > 0)
        return len(self.pins) + int(min(3 * loads.sum(), MOST_TRIPS))

    @cached_property
    def pinned_cost(self) -> float:
        return self.cost(self.pinned)

    def lanes_of(self, loads: Records) -> Ints:
        """Each load's index into the flattened lanes."""
        return np.ravel_multi_index((loads["source"], loads["sink"], loads["kind"]), self.shape).astype(np.int64)

    def cost(self, loads: Records) -> float:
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
        """A trip's minutes on each of these lanes, wash included: when empty, and for each bird."""
        source, sink, kind = np.unravel_index(lanes, self.shape)
        loading, unloading = self.calls[source, kind], self.calls[self.shape[0] + sink, kind]
        driving = loading["leg"] + self.lanes["drive"][source, sink, kind] + unloading["leg"]
        return driving + self.case.settings.wash_minutes, loading["pace"] + unloading["pace"]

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


def trucks_in_service(case: Case, kind: int) -> int:
    truck = case.trucks[kind]
    return NO_LIMIT if truck.count is None else max(truck.count - len(truck.out), 0)


def day_minutes(case: Case, kind: int) -> float:
    """The most that one truck can work in a day."""
    return 60 * min(case.trucks[kind].hours, case.settings.max_shift_hours or math.inf)


def all_farms(case: Case) -> list[Farm]:
    return [*case.chicken_farms, *case.egg_farms]


def open_days(case: Case) -> tuple[Ints, Ints]:
    """The first and last day on which each farm can get a new trip."""
    settings, farms = case.settings, all_farms(case)
    first = np.array([max(farm.first_day or 1, settings.replan_day) for farm in farms], dtype=np.int64)
    return first, np.array([min(farm.last_day or NO_LIMIT, settings.days) for farm in farms], dtype=np.int64)


def to_loads(case: Case, trips: Sequence[Trip]) -> Records:
    """The trips whose names the case knows, without trucks or times."""
    kinds, sources, sinks = (
        {name: index for index, name in enumerate(table)}
        for table in (case.truck_type, case.chicken_farm, case.egg_farm)
    )
    rows = [
        (sources[trip.chicken_farm], sinks[trip.egg_farm], kinds[trip.truck_type], trip.birds, -1, 0, 0)
        for trip in trips
        if case.knows(*trip.lane)
    ]
    return np.array(rows, dtype=LOAD)


def _places(points: Sequence[Point | None]) -> Floats:
    return np.radians([place or (np.nan, np.nan) for place in points])


def _road_km(case: Case, starts: Floats, ends: Floats) -> Floats:
    """Estimated km between all pairs; NaN where a place is unknown."""
    north, east = starts[:, None, 0] - ends[None, :, 0], starts[:, None, 1] - ends[None, :, 1]
    chord = np.sin(north / 2) ** 2 + np.outer(np.cos(starts[:, 0]), np.cos(ends[:, 0])) * np.sin(east / 2) ** 2
    km: Floats = case.settings.road_factor * 2 * EARTH_KM * np.arcsin(np.sqrt(np.minimum(chord, 1.0)))
    return km


def _farm_calls(case: Case) -> tuple[Records, Floats, NDArray[np.bool_]]:
    """For each farm and type: the call's times, the depot leg's km, and whether the farm takes the type."""
    farms = all_farms(case)
    depots = _places([truck.depot for truck in case.trucks])
    km = np.nan_to_num(_road_km(case, _places([farm.place for farm in farms]), depots))
    rates = [farm.load_rate for farm in case.chicken_farms] + [farm.unload_rate for farm in case.egg_farms]
    calls, allowed = np.zeros(km.shape, dtype=CALL), np.ones(km.shape, dtype=bool)
    calls["pace"] = np.array([60 / rate if rate else 0.0 for rate in rates])[:, None]
    calls["leg"] = 60 * km / [truck.speed_kmh for truck in case.trucks]
    for f, farm in enumerate(farms if case.handling else ()):
        for k, truck in enumerate(case.trucks):
            if row := case.handling_rows.get((farm.name, truck.type)):
                allowed[f, k] = row.allowed
                if row.rate:
                    calls["pace"][f, k] = 60 / row.rate
                if row.depot_km is not None:
                    km[f, k], calls["leg"][f, k] = row.depot_km, 60 * row.depot_km / truck.speed_kmh
                if row.depot_hours is not None:
                    calls["leg"][f, k] = 60 * row.depot_hours
    return calls, km, allowed


class _LaneCells:
    """The Lanes sheet, read out one column and one type at a time."""

    def __init__(self, case: Case) -> None:
        self.case = case
        sources, sinks, kinds = (
            {name: index for index, name in enumerate(table)}
            for table in (case.chicken_farm, case.egg_farm, case.truck_type)
        )
        self.source = np.array([sources[row.chicken_farm] for row in case.lanes], dtype=np.int64)
        self.sink = np.array([sinks[row.egg_farm] for row in case.lanes], dtype=np.int64)
        self.kind = np.array([-1 if row.type is None else kinds[row.type] for row in case.lanes], dtype=np.int64)
        self.columns: dict[str, Floats] = {}

    def given(self, column: str, kind: int, default: Floats | float) -> Floats:
        if column not in self.columns:
            self.columns[column] = np.array([getattr(row, column) for row in self.case.lanes], dtype=np.float64)
        values = self.columns[column]
        table = np.full((len(self.case.chicken_farms), len(self.case.egg_farms)), default, dtype=np.float64)
        for rows_of in (-1, kind):
            rows = (self.kind == rows_of) & ~np.isnan(values)
            table[self.source[rows], self.sink[rows]] = values[rows]
        return table


def _handling_minutes(case: Case, kind: int, out: Floats, drive: Floats, back: Floats) -> Floats:
    """The minutes left for loading and unloading once a trip keeps rules 4, 7, 9 and 11."""
    settings = case.settings
    longest = min(60 * settings.max_trip_hours, day_minutes(case, kind) - settings.wash_minutes)
    spare: Floats = np.minimum(longest - out - back, 60 * (settings.max_hours_aboard or math.inf)) - drive
    if not settings.hot_spans:
        return spare
    edges = [-math.inf, *(edge for span in settings.hot_spans for edge in span), math.inf]
    coolest = np.full_like(spare, -math.inf)
    for cool_from, cool_until in zip(edges[::2], edges[1::2], strict=True):
        loading_starts = np.maximum(np.ceil(cool_from - out - 1e-7), 0) + out
        done_by = np.minimum(cool_until, MINUTES_A_DAY - settings.wash_minutes - back)
        coolest = np.maximum(coolest, done_by - loading_starts - drive)
    return np.minimum(spare, coolest)


def _matching_pairs(case: Case) -> NDArray[np.bool_]:
    """The pairs of farms that share a breed and a day."""
    sources = len(case.chicken_farms)
    codes: dict[str | None, int] = {None: 0}
    breed = np.array([codes.setdefault(farm.breed or None, len(codes)) for farm in all_farms(case)])
    first, last = open_days(case)
    here, there = breed[:sources, None], breed[None, sources:]
    share_a_day = np.maximum.outer(first[:sources], first[sources:]) <= np.minimum.outer(last[:sources], last[sources:])
    matching: NDArray[np.bool_] = ((here == there) | (here == 0) | (there == 0)) & share_a_day
    return matching


def _lanes(case: Case, most: Ints) -> tuple[Records, Records]:
    sources = len(case.chicken_farms)
    calls, depot_km, allowed = _farm_calls(case)
    places = _places([farm.place for farm in all_farms(case)])
    estimate, cells = _road_km(case, places[:sources], places[sources:]), _LaneCells(case)
    largest = np.minimum.outer(most[:sources], most[sources:]) * _matching_pairs(case)
    lanes = np.zeros((*estimate.shape, len(case.trucks)), dtype=LANE)
    for k, truck in enumerate(case.trucks):
        km, trip_cost = cells.given("km", k, estimate), cells.given("trip_cost", k, np.nan)
        usable = ~(np.isnan(km) & np.isnan(trip_cost)) & (cells.given("allowed", k, 1.0) > 0)
        usable &= np.outer(allowed[:sources, k], allowed[sources:, k]) & (trucks_in_service(case, k) > 0)
        km = np.nan_to_num(km)
        whole_km = depot_km[:sources, k, None] + km + depot_km[None, sources:, k]
        trip_cost = np.where(np.isnan(trip_cost), truck.cost_per_trip + truck.cost_per_km * whole_km, trip_cost)
        idle = cells.given("idle_cost", k, truck.idle_cost)
        drive = 60 * cells.given("hours", k, km / truck.speed_kmh)
        out, back = calls["leg"][:sources, k, None], calls["leg"][None, sources:, k]
        pace = np.add.outer(calls["pace"][:sources, k], calls["pace"][sources:, k])
        in_time = np.floor((_handling_minutes(case, k, out, drive, back) + 1e-7) / np.maximum(pace, 1e-18))
        load = np.clip(np.minimum(in_time, largest), 0, truck.capacity) * usable
        lane = lanes[:, :, k]
        lane["fixed"], lane["slope"] = trip_cost + idle * truck.capacity, cells.given("cost_per_bird", k, 0.0) - idle
        lane["drive"], lane["load"] = drive, load
        lane["hours"] = (out + drive + back + pace * load + case.settings.wash_minutes) / 60
    return lanes, calls


def build_network(case: Case, pins: Sequence[Trip] = (), previous: Sequence[Trip] = ()) -> Network:
    """`previous` is a plan to stay close to."""
    farms, sources = all_farms(case), len(case.chicken_farms)
    supply = [farm.birds for farm in case.chicken_farms]
    still_open = np.array([not case.is_closed(farm) for farm in farms])
    pinned = to_loads(case, pins)
    moved = _moved(pinned, sources, len(farms))
    least = np.maximum(np.array(supply + [case.minimum(farm) for farm in case.egg_farms]) - moved, 0) * still_open
    most = np.maximum(np.array(supply + [farm.demand for farm in case.egg_farms]) - moved, 0) * still_open
    lanes, calls = _lanes(case, most)

    old = np.sort(to_loads(case, previous), order="birds")[::-1]
    old_lanes = (old["source"], old["sink"], old["kind"])
    lanes["usual"][old_lanes] = old["birds"]
    typical = float(np.mean(lanes["fixed"][old_lanes] + lanes["slope"][old_lanes] * old["birds"])) if len(old) else 0.0
    return Network(case, lanes, calls, least, most, tuple(pins), pinned, CHANGE_SHARE * max(typical, 0.0))
