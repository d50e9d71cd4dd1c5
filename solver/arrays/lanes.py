"""Every lane's cost, time and largest load, in one array."""

import math

import numpy as np

from solver.arrays.farms import all_farms, day_minutes, least_wash, numbered, open_days, open_hours, trucks_in_service
from solver.arrays.kernel import Floats, Ints, Records, inlined, kernel, record
from solver.arrays.roads import estimated_km
from solver.case import MINUTES_A_DAY, Case

LANE = np.dtype(
    [
        ("fixed", "f8"),  # from depot to depot, a trip costs fixed + slope x birds
        ("slope", "f8"),
        ("drive", "f8"),  # the loaded leg in minutes
        ("hours", "f4"),  # the least that a trip with the largest load takes, wash included
        ("load", "i4"),  # no trip can carry more; 0 on a closed lane
        ("usual", "i4"),  # the load in the previous plan
        ("flat", "i4"),  # 1 where the lane has a trip_cost, so that its empty km cost nothing
    ],
    align=True,
)
_CELLS = ("km", "hours", "trip_cost", "idle_cost", "cost_per_bird", "allowed")
_ROW = record("pair kind", " ".join(_CELLS))  # of Lanes; NaN is an empty cell, and kind -1 all types
_FARM = record("most breed first_day last_day opens shuts")
_TYPE = record("capacity in_service", "per_trip per_km idle speed day")
_LIMITS = record("chained rests", "trip aboard wash")  # minutes


@inlined
def _birds_in(minutes: float, pace: float) -> float:
    return (minutes + 1e-7) / max(pace, 1e-18)


@inlined
def _most_by_the_clock(
    source: np.void, sink: np.void, cool: Floats, legs: tuple[float, float, float], paces: tuple[float, float],
    rests: int,
) -> float:  # fmt: skip
    """The most birds that fit into the day, the cool hours and both farms' hours (rules 9, 11 and 14).

    `legs` are the minutes before loading, on the loaded leg, and after unloading.
    """
    (before, drive, after), (loading, unloading), most = legs, paces, 0.0
    for c in range(len(cool)):
        for earlier in range(4):  # whether each farm's hours are those that began the day before
            here, there = MINUTES_A_DAY * (earlier & 1), MINUTES_A_DAY * (earlier >> 1)
            begin = max(cool[c, 0], source["opens"] - here, before)
            if not rests:
                begin = math.ceil(begin - before - 1e-7) + before  # trips depart on whole minutes
            shuts, end = source["shuts"] - here, min(cool[c, 1], sink["shuts"] - there, MINUTES_A_DAY - after)
            if rests or sink["opens"] - there - drive <= shuts + 1e-7:
                at_the_farms = min(_birds_in(shuts - begin, loading), _birds_in(end - sink["opens"] + there, unloading))
                most = max(most, min(at_the_farms, _birds_in(end - begin - drive, loading + unloading)))
    return most


@inlined
def _cell(own: float, general: float, default: float) -> float:
    return own if not math.isnan(own) else general if not math.isnan(general) else default


@kernel
def _fill(
    lanes: Records, estimate: Floats, rows: Records, farms: Records, calls: Records, types: Records, limits: Records,
    cool: Floats,
) -> None:  # fmt: skip
    """`rows` are in order of pair and type, and end with an empty one."""
    (sources, sinks, kinds), limit, at = lanes.shape, limits[0], 0
    for pair in range(sources * sinks):
        i, j = pair // sinks, pair % sinks
        source, sink = farms[i], farms[sources + j]
        breeds_match = source.breed == sink.breed or source.breed == 0 or sink.breed == 0
        share_a_day = max(source.first_day, sink.first_day) <= min(source.last_day, sink.last_day)
        clocked = len(cool) > 1 or min(source.shuts, sink.shuts) < 2 * MINUTES_A_DAY
        listed = rows[at].pair == pair and rows[at].kind < 0
        general, at = rows[at if listed else len(rows) - 1], at + listed
        for k in range(kinds):
            listed = rows[at].pair == pair and rows[at].kind == k
            own, at = rows[at if listed else len(rows) - 1], at + listed
            lane, truck, loading, unloading = lanes[i, j, k], types[k], calls[i, k], calls[sources + j, k]
            km, flat = _cell(own.km, general.km, estimate[i, j]), _cell(own.trip_cost, general.trip_cost, math.nan)
            usable = not (math.isnan(km) and math.isnan(flat)) and _cell(own.allowed, general.allowed, 1.0) > 0
            km, idle = 0.0 if math.isnan(km) else km, _cell(own.idle_cost, general.idle_cost, truck.idle)
            by_distance = truck.per_trip + truck.per_km * (loading.km + km + unloading.km)
            lane.flat = not math.isnan(flat)
            lane.fixed = (flat if lane.flat else by_distance) + idle * truck.capacity
            lane.slope = _cell(own.cost_per_bird, general.cost_per_bird, 0.0) - idle
            lane.drive = 60 * _cell(own.hours, general.hours, km / truck.speed)

            # Within a shift, a trip may have no empty legs at all.
            out, back = (0.0, 0.0) if limit.chained else (loading.leg, unloading.leg)
            longest = min(limit.trip - loading.leg - unloading.leg, truck.day - limit.wash - out - back, limit.aboard)
            paces = loading.pace, unloading.pace
            load = min(_birds_in(longest - lane.drive, paces[0] + paces[1]), source.most, sink.most, truck.capacity)
            if clocked:
                legs = out, lane.drive, back + limit.wash
                load = min(load, _most_by_the_clock(source, sink, cool, legs, paces, limit.rests | limit.chained))
            usable = usable and breeds_match and share_a_day and loading.allowed > 0 and unloading.allowed > 0
            lane.load = int(max(load, 0.0)) if usable and truck.in_service else 0
            lane.hours = (out + lane.drive + back + (paces[0] + paces[1]) * lane.load + limit.wash) / 60


def _lane_rows(case: Case) -> Records:
    sources, sinks, kinds = map(numbered, (case.chicken_farm, case.egg_farm, case.truck_type))
    rows = np.zeros(len(case.lanes) + 1, dtype=_ROW)
    rows["pair"] = [*(sources[row.chicken_farm] * len(sinks) + sinks[row.egg_farm] for row in case.lanes), 2**30]
    rows["kind"][:-1] = [-1 if row.type is None else kinds[row.type] for row in case.lanes]
    for column in _CELLS:
        rows[column] = np.array([*(getattr(row, column) for row in case.lanes), None], dtype=np.float64)
    return rows[np.lexsort((rows["kind"], rows["pair"]))]


def find_lanes(case: Case, calls: Records, most: Ints) -> Records:
    """Chicken farms x egg farms x types. `most` is what each farm can still ship or take."""
    settings, breeds = case.settings, {"": 0}
    farms = np.zeros(len(most), dtype=_FARM)
    farms["most"], farms["breed"] = most, [breeds.setdefault(f.breed or "", len(breeds)) for f in all_farms(case)]
    (farms["first_day"], farms["last_day"]), (farms["opens"], farms["shuts"]) = open_days(case), open_hours(case)
    types = np.zeros(len(case.trucks), dtype=_TYPE)
    for k, truck in enumerate(case.trucks):
        rates = truck.cost_per_trip, truck.cost_per_km, truck.idle_cost, truck.speed_kmh
        types[k] = *rates, day_minutes(case, k), truck.capacity, trucks_in_service(case, k) > 0
    minutes = 60 * settings.max_trip_hours, 60 * (settings.max_hours_aboard or math.inf), least_wash(case)
    limits = np.array([(*minutes, settings.chains_trips, settings.rest_after_hours is not None)], dtype=_LIMITS)
    cool = np.array([-math.inf, *(edge for span in settings.hot_spans for edge in span), math.inf]).reshape(-1, 2)
    estimate = estimated_km(case, *([farm.place for farm in side] for side in (case.chicken_farms, case.egg_farms)))
    lanes = np.zeros((*estimate.shape, len(types)), dtype=LANE)
    _fill(lanes, estimate, _lane_rows(case), farms, calls, types, limits, cool)
    return lanes
