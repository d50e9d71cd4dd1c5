"""What the road server says of the ways between places."""

import math
from collections.abc import Callable, Sequence
from itertools import product

from data.roads.osrm import RoadServer
from solver.geo import Point, great_circle_km
from solver.words import Text, joined, say

Leg = tuple[float, float] | None  # km and hours, or no route
MOST_PAIRS_NAMED = 20


class Legs:
    """Legs between places, fetched table by table."""

    def __init__(self, server: RoadServer, off_map: set[Point]) -> None:
        self.server, self.off_map = server, off_map
        self._legs: dict[tuple[Point, Point], Leg] = {}

    def fetch(self, tables: Sequence[tuple[list[Point], list[Point]]], progress: Callable[[float], object]) -> None:
        on_map = [[[place for place in side if place not in self.off_map] for side in table] for table in tables]
        cells, done = sum(len(starts) * len(ends) for starts, ends in on_map), 0

        def fetched(count: int) -> None:
            nonlocal done
            done += count
            progress(done / max(cells, 1))

        for starts, ends in on_map:
            km, hours = self.server.table(starts, ends, fetched).reshape(2, -1).tolist()
            for pair, length, time in zip(product(starts, ends), km, hours, strict=True):
                # Two farms can meet the road at one point, but are never nearer than the crow flies.
                routed = not math.isnan(length + time)
                self._legs[pair] = (round(max(length, great_circle_km(*pair)), 3), round(time, 4)) if routed else None

    def between(self, start: Point, end: Point) -> Leg:
        return self._legs.get((start, end))


def pairs_text(pairs: Sequence[tuple[str, str]]) -> Text:
    named = joined((say("{start} to {end}", start=start, end=end) for start, end in pairs[:MOST_PAIRS_NAMED]), "; ")
    more = len(pairs) - MOST_PAIRS_NAMED
    return say("{names} and {more:,} more", names=named, more=more) if more > 0 else named
