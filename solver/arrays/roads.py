"""Estimated road km, and the empty drives that a truck can make between two trips."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.arrays.kernel import Floats, Records
from solver.case import DEPOT, Case
from solver.geo import EARTH_KM, Point


class Roads(NamedTuple):
    """From egg farms and then wash sites (rows) to chicken farms and then wash sites (columns)."""

    km: Floats  # infinite where that way is closed
    hours: Floats  # as Drives gives them; NaN where they follow from km and speed
    via: Records  # egg farms x chicken farms: the wash site that is least out of the way; empty if there are none
    nearby: Records  # egg farms x a few: the nearest chicken farms, in order


NO_ROADS = Roads(np.zeros((0, 0)), np.zeros((0, 0)), np.zeros((0, 0), np.int8), np.zeros((0, 0), np.int32))
NEARBY = 14
MOST_DETOURS = 30_000_000  # compared in all; a very large case tries only the wash sites nearest to each egg farm


def estimated_km(case: Case, starts: Sequence[Point | None], ends: Sequence[Point | None]) -> Floats:
    """Between all pairs; NaN where a place is unknown."""
    here, there = (
        np.radians([place or (np.nan, np.nan) for place in places]).reshape(-1, 2) for places in (starts, ends)
    )

    def haversine(axis: int) -> Floats:
        # The sine of a difference, expanded, takes a sine for each place and not one for each pair.
        a, b = here[:, axis] / 2, there[:, axis] / 2
        sine: Floats = np.outer(np.sin(a), np.cos(b)) - np.outer(np.cos(a), np.sin(b))
        return np.square(sine, out=sine)

    km = haversine(1)
    km *= np.cos(here[:, :1])
    km *= np.cos(there[:, 0])
    km += haversine(0)
    np.arcsin(np.sqrt(np.minimum(km, 1.0, out=km), out=km), out=km)
    km *= case.settings.road_factor * 2 * EARTH_KM
    return km


def _positions(names: Sequence[str]) -> dict[str, list[int]]:
    """A farm and a wash site may share a name, and then share their rows of Drives."""
    positions: dict[str, list[int]] = {}
    for at, name in enumerate(names):
        positions.setdefault(name, []).append(at)
    return positions


def _nearest(km: Floats, count: int) -> Records:
    chosen = np.argpartition(km, min(count, km.shape[1]) - 1, axis=1)[:, :count]
    return np.take_along_axis(chosen, np.take_along_axis(km, chosen, 1).argsort(axis=1, kind="stable"), 1)


def _best_sites(km: Floats, sinks: int, sources: int) -> Records:
    there, onward = km[:sinks, sources:], km[sinks:, :sources]
    via, shortest = np.full((sinks, sources), -1, dtype=np.int8), np.full((sinks, sources), np.inf)
    for site in _nearest(there, max(MOST_DETOURS // (sinks * sources), 3)).T:
        detour = onward[site] + there[np.arange(sinks), site, None]
        np.copyto(via, site[:, None], where=detour < shortest, casting="unsafe")
        np.minimum(shortest, detour, out=shortest)
    return via


def find_roads(case: Case) -> Roads:
    sites = [(site.name, site.place) for site in case.wash_sites]
    (from_names, starts), (to_names, ends) = (
        zip(*[(farm.name, farm.place) for farm in farms], *sites, strict=True)
        for farms in (case.egg_farms, case.chicken_farms)
    )
    km = estimated_km(case, starts, ends)
    km[np.isnan(km)] = np.inf
    hours, rows, columns = np.full(km.shape, np.nan), _positions(from_names), _positions(to_names)
    for drive in case.drives:
        for row in rows.get(drive.from_, ()):
            for column in columns.get(drive.to, ()):
                if drive.km is not None:
                    km[row, column] = drive.km
                if drive.hours is not None:
                    hours[row, column] = drive.hours
    farms = len(case.egg_farms), len(case.chicken_farms)
    via = _best_sites(km, *farms) if sites and case.settings.wash_at != DEPOT else NO_ROADS.via
    return Roads(km, hours, via, _nearest(km[: farms[0], : farms[1]], NEARBY).astype(np.int32))
