"""What a trip is likely to cost within a shift. The search proposes loads by these guesses; the board prices them."""

import numpy as np

from solver.arrays.farms import day_minutes
from solver.arrays.kernel import Floats, Records
from solver.arrays.roads import Roads
from solver.case import EGG_FARM, Case

NEAREST = 3  # a changeover is taken to be as long as the mean of a farm's few shortest
DEPOT_SHARE = 0.7  # of a trip's depot legs, which its shift is taken to drive
BUSY_SHARE, LEAST_WORK = 0.93, 0.15  # of a day's minutes, which a shift uses; and of those, the least between its legs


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


def guess_shift_costs(case: Case, lanes: Records, calls: Records, roads: Roads) -> Records:
    """Lanes with half a changeover at each end for their depot legs, and a shift's own costs shared out by minutes.

    Far from the depot a shift costs more, and has fewer minutes left to share that.
    """
    sources, km, guessed = len(case.chicken_farms), _changeover_km(case, roads), lanes.copy()
    half = np.concatenate([_shortest(km.T), _shortest(km)]) / 2

    def at_both_ends(of_farms: Floats) -> Floats:
        return np.add.outer(of_farms[:sources], of_farms[sources:])

    for k, truck in enumerate(case.trucks):
        depot_km, pace, lane = calls["km"][:, k], 60 / truck.speed_kmh, guessed[:, :, k]
        empty_km = np.where(np.isfinite(half), np.minimum(half, depot_km if truck.depot else np.inf), depot_km)
        saved = at_both_ends(depot_km - empty_km)
        depot_legs, minutes = DEPOT_SHARE * np.maximum(saved, 0.0), BUSY_SHARE * day_minutes(case, k)
        a_shift = truck.cost_per_day + truck.cost_per_km * depot_legs
        a_minute = a_shift / np.maximum(minutes - pace * depot_legs, LEAST_WORK * minutes)
        lane["fixed"] -= saved * truck.cost_per_km * (1 - lane["flat"])
        lane["fixed"] += a_minute * (lane["drive"] + case.settings.wash_minutes + pace * at_both_ends(empty_km))
        lane["slope"] += a_minute * at_both_ends(calls["pace"][:, k])
    return guessed
