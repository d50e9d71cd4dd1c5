"""What a trip is likely to cost within a shift. The search proposes loads by these guesses; the board prices them."""

import numpy as np

from solver.arrays.farms import day_minutes
from solver.arrays.kernel import Floats, Records, copy_of, kernel, record
from solver.arrays.roads import Roads
from solver.case import EGG_FARM, Case

NEAREST = 3  # a changeover is taken to be as long as the mean of a farm's few shortest
DEPOT_SHARE = 0.7  # of a trip's depot legs, which its shift is taken to drive
BUSY_SHARE, LEAST_WORK = 0.93, 0.15  # of a day's minutes, which a shift uses; and of those, the least between its legs
_TYPE = record("", "per_km per_day pace minutes")  # minutes for a km, and those that a shift uses


def _changeover_km(case: Case, roads: Roads) -> Floats:
    """Egg farms x chicken farms, by the shortest way that is allowed and does not pass the depot."""
    sinks, sources = len(case.egg_farms), len(case.chicken_farms)
    if case.settings.wash_at == EGG_FARM:
        return roads.km[:sinks, :sources]
    if not roads.via.size:
        return np.full((sinks, sources), np.inf)
    site = np.maximum(roads.via, 0)
    km: Floats = np.take_along_axis(roads.km[:sinks, sources:], site, 1)
    km += np.take_along_axis(roads.km[sinks:, :sources], site, 0)
    return km


def _shortest(km: Floats) -> Floats:
    count = min(NEAREST, km.shape[1])
    shortest: Floats = np.partition(km, count - 1, axis=1)[:, :count].mean(axis=1)
    return shortest


@kernel
def _guess(lanes: Records, calls: Records, empty_km: Floats, types: Records, wash: float) -> None:
    """`empty_km` is, for each farm and type, what stands in for its depot leg."""
    sources, sinks, kinds = lanes.shape
    for i in range(sources):
        for j in range(sources, sources + sinks):
            for k in range(kinds):
                lane, truck, empty = lanes[i, j - sources, k], types[k], empty_km[i, k] + empty_km[j, k]
                saved = calls[i, k].km + calls[j, k].km - empty
                depot_legs = DEPOT_SHARE * max(saved, 0.0)
                a_shift = truck.per_day + truck.per_km * depot_legs
                a_minute = a_shift / max(truck.minutes - truck.pace * depot_legs, LEAST_WORK * truck.minutes)
                lane.fixed -= saved * truck.per_km * (1 - lane.flat)
                lane.fixed += a_minute * (lane.drive + wash + truck.pace * empty)
                lane.slope += a_minute * (calls[i, k].pace + calls[j, k].pace)


def guess_shift_costs(case: Case, lanes: Records, calls: Records, roads: Roads) -> Records:
    """Lanes with half a changeover at each end for their depot legs, and a shift's own costs shared out by minutes.

    Far from the depot a shift costs more, and has fewer minutes left to share that.
    """
    km = _changeover_km(case, roads)
    half = np.concatenate([_shortest(km.T), _shortest(km)])[:, None] / 2
    by_depot = np.where([bool(truck.depot) for truck in case.trucks], calls["km"], np.inf)
    empty_km = np.where(np.isfinite(half), np.minimum(half, by_depot), calls["km"])
    types = np.zeros(len(case.trucks), dtype=_TYPE)
    for k, truck in enumerate(case.trucks):
        types[k] = truck.cost_per_km, truck.cost_per_day, 60 / truck.speed_kmh, BUSY_SHARE * day_minutes(case, k)
    guessed = copy_of(lanes)
    _guess(guessed, calls, empty_km, types, float(case.settings.wash_minutes))
    return guessed
