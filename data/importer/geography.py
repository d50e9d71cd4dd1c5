"""Places that lie far from all the others: mistyped, swapped, or truly remote."""

import numpy as np
from scipy.spatial import KDTree

from data.importer.entries import SWAPPED, Entry
from data.importer.report import Report
from data.importer.words import quoted
from solver.arrays.kernel import Floats
from solver.geo import EARTH_KM

FAR_KM, FAR_TIMES_SPREAD = 100.0, 3.0


def _in_space(degrees: Floats) -> Floats:
    north, east = np.radians(degrees).T
    points: Floats = np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])
    return points * EARTH_KM


def check_places(farms: list[Entry], trucks: list[Entry], report: Report) -> list[str]:
    """Report stray farms and depots. Returns the names of the farms that are far from all others."""
    placed = [
        (entry, f"{prefix}latitude", (entry.values[f"{prefix}latitude"], entry.values[f"{prefix}longitude"]))
        for entries, prefix in ((farms, ""), (trucks, "depot_"))
        for entry in entries
        if entry.sound and f"{prefix}latitude" in entry.values
    ]
    sites = np.unique([place for _, column, place in placed if column == "latitude"], axis=0)
    if len(sites) < 3:
        return []
    points, far = _in_space(sites), []
    tree = KDTree(points)
    reach = max(FAR_KM, FAR_TIMES_SPREAD * float(np.median(np.linalg.norm(points - np.median(points, axis=0), axis=1))))
    degrees = np.array([place for _, _, place in placed])
    nearest, swapped = (np.asarray(tree.query(_in_space(way), k=2)[0]) for way in (degrees, degrees[:, ::-1]))
    for (entry, column, place), (first, second), (if_swapped, _) in zip(placed, nearest, swapped, strict=True):
        chord = second if column == "latitude" else first  # a farm's nearest site is its own
        name = entry.values.get("name") or f"The depot of {entry.values['type']}"
        if chord > 3 * reach and abs(place[1]) <= 90 and if_swapped < reach:
            report.fault(
                entry.place(column),
                f"{SWAPPED} The other way round, {quoted(name)} lies among the farms.",
                "Exchange the two values.",
            )
        elif chord > reach:
            km = 2 * EARTH_KM * np.arcsin(min(chord / (2 * EARTH_KM), 1))
            report.warn(
                entry.place(column),
                f"{quoted(name)} is far from all other farms: {km:,.0f} km from the nearest.",
                "Check its coordinates.",
            )
            far += [name] * (column == "latitude")
    return far
