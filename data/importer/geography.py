"""Places that lie far from all the others: mistyped, swapped, or truly remote."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from data.importer.converting import Entry
from data.importer.placing import EXCHANGE, SWAPPED
from data.importer.report import Report
from solver.arrays.kernel import Floats
from solver.geo import EARTH_KM, Point
from solver.words import joined, say

FAR_KM, FAR_TIMES_SPREAD = 100.0, 3.0


class Stray(NamedTuple):
    """`number` counts the farms and then the other places. `km` is how far the nearest farm is."""

    number: int
    km: float
    swapped: bool


def _in_space(degrees: Floats) -> Floats:
    north, east = np.radians(degrees).T
    points: Floats = np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])
    return points * EARTH_KM


def strays(farms: Sequence[Point], others: Sequence[Point]) -> Iterator[Stray]:
    if len(set(farms)) < 3:
        return
    points, degrees = _in_space(np.unique(farms, axis=0)), np.array([*farms, *others])
    tree = KDTree(points)
    reach = max(FAR_KM, FAR_TIMES_SPREAD * float(np.median(np.linalg.norm(points - np.median(points, axis=0), axis=1))))
    nearest, swapped = (np.asarray(tree.query(_in_space(way), k=2)[0]) for way in (degrees, degrees[:, ::-1]))
    for number, (first, second) in enumerate(nearest):
        chord = second if number < len(farms) else first  # a farm's nearest site is its own
        if chord > reach:
            km = 2 * EARTH_KM * float(np.arcsin(min(chord / (2 * EARTH_KM), 1)))
            yield Stray(number, km, chord > 3 * reach and abs(degrees[number, 1]) <= 90 and swapped[number, 0] < reach)


def check_swaps(farms: Sequence[Entry], trucks: Sequence[Entry], report: Report) -> None:
    placed = [
        [
            (entry, f"{prefix}latitude", (entry.values[f"{prefix}latitude"], entry.values[f"{prefix}longitude"]))
            for entry in entries
            if entry.sound and f"{prefix}latitude" in entry.values
        ]
        for entries, prefix in ((farms, ""), (trucks, "depot_"))
    ]
    for stray in strays(*([place for _, _, place in group] for group in placed)):
        if stray.swapped:
            entry, column, _ = (placed[0] + placed[1])[stray.number]
            report.fault(
                entry.place(column), joined((SWAPPED, say("The other way round, this lies among the farms."))), EXCHANGE
            )
