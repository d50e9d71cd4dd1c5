"""Putting real road distances and times into a case's Lanes and Handling."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

from data.roads.cells import typed_only, with_fetched
from data.roads.osrm import SNAP_METRES, RoadError, RoadServer
from data.schema import LANES
from data.sheets.grid import MAX_CELLS
from solver.arrays.network import all_farms
from solver.case import Case, Handling, LaneRow
from solver.geo import Point, great_circle_km
from solver.words import listing

Leg = tuple[float, float] | None  # km and hours, or no route
MOST_ROWS = MAX_CELLS * 9 // 10 // len(LANES.columns)  # so that the saved workbook can be read again
MOST_PAIRS_NAMED = 20


@dataclass(frozen=True)
class Roads:
    case: Case
    messages: tuple[str, ...]


class _Legs:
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


def _lane_rows(case: Case, rows: dict[str | None, LaneRow], leg: Leg) -> Iterator[LaneRow]:
    """One pair's rows with the leg filled in wherever the user has typed nothing."""
    base = rows[None]
    if leg is None:
        vouched = [row for row in rows.values() if (row.km, row.trip_cost) != (None, None) or row.allowed]
        yield base if base in vouched or base.allowed is False else with_fetched(base, allowed=False)
        for row in (row for kind, row in rows.items() if kind):
            reopened = row in vouched and base not in vouched and row.allowed is None and base.allowed is None
            yield with_fetched(row, allowed=True) if reopened else row
        return
    cells = {"km": leg[0]} if base.km is None else {}

    def held_up(kind: str, speed: float) -> bool:
        """Whether the road is slower than this type. If not, km / speed_kmh applies, as for any lane."""
        km = next(km for km in (rows.get(kind, base).km, base.km, leg[0]) if km is not None)
        return leg[1] > km / speed

    slowed = [truck.type for truck in case.trucks if base.hours is None and held_up(truck.type, truck.speed_kmh)]
    if len(slowed) == len(case.trucks):
        cells["hours"], slowed = leg[1], []
    yield with_fetched(base, **cells)
    for truck in case.trucks:
        own = rows.get(truck.type)
        if truck.type in slowed and (own is None or own.hours is None):
            yield with_fetched(own or LaneRow(base.chicken_farm, base.egg_farm, truck.type), hours=leg[1])
        elif own:
            yield own


def _lanes(case: Case, legs: _Legs, messages: list[str]) -> Iterator[LaneRow]:
    typed: dict[tuple[str, str], dict[str | None, LaneRow]] = {}
    for row in map(typed_only, case.lanes):
        if row != LaneRow(row.chicken_farm, row.egg_farm, row.type):
            typed.setdefault((row.chicken_farm, row.egg_farm), {})[row.type] = row
    unrouted = []
    for source, sink in product(case.chicken_farms, case.egg_farms):
        rows = typed.get((source.name, sink.name), {})
        if source.place and sink.place:
            leg = legs.between(source.place, sink.place)
            yield from _lane_rows(case, {None: LaneRow(source.name, sink.name)} | rows, leg)
            if leg is None and not {source.place, sink.place} & legs.off_map:
                unrouted.append(f"{source.name} to {sink.name}")
        else:
            yield from rows.values()
    if unrouted:
        more = f", and {len(unrouted) - MOST_PAIRS_NAMED:,} more" if len(unrouted) > MOST_PAIRS_NAMED else ""
        messages.append(f"No road leads from {'; '.join(unrouted[:MOST_PAIRS_NAMED])}{more}. These lanes are closed.")


def _handling(case: Case, legs: _Legs, messages: list[str]) -> Iterator[Handling]:
    typed = {(row.farm, row.type): row for row in map(typed_only, case.handling) if row != Handling(row.farm, row.type)}
    cut_off: dict[str, None] = {}
    for name, truck in product({**case.chicken_farm, **case.egg_farm}, case.trucks):
        row, depot = typed.get((name, truck.type)), truck.depot
        source, sink = (farm.place if farm else None for farm in (case.chicken_farm.get(name), case.egg_farm.get(name)))
        ways = [legs.between(start, end) for start, end in ((depot, source), (sink, depot)) if start and end]
        if ways:
            row, routed = row or Handling(name, truck.type), [leg for leg in ways if leg]
            if len(routed) == len(ways):
                # One row serves a name in both sheets, so it takes the longer of the two directions.
                km = max(leg[0] for leg in routed) if row.depot_km is None else row.depot_km
                hours = max(leg[1] for leg in routed)
                cells = {"depot_km": km} if row.depot_km is None else {}
                slowed = row.depot_hours is None and hours > km / truck.speed_kmh
                row = with_fetched(row, **cells, **({"depot_hours": hours} if slowed else {}))
            elif row.allowed and row.depot_km is None:
                row = with_fetched(row, allowed=False)
                cut_off |= {} if {source, sink} & legs.off_map else {name: None}
        if row:
            yield row
    if cut_off:
        messages.append(f"No road joins {listing(list(cut_off))} to a depot. Trucks from that depot do not call there.")


def fetch_roads(case: Case, server: RoadServer, progress: Callable[[float], object] = lambda _: None) -> Roads:
    """The case with road figures in place of earlier fetched ones. Raises RoadError, and then changes nothing."""
    sources, sinks = (
        list(dict.fromkeys(farm.place for farm in farms if farm.place))
        for farms in (case.chicken_farms, case.egg_farms)
    )
    depots = list(dict.fromkeys(truck.depot for truck in case.trucks if truck.depot))
    too_many = (
        f"Road distances would take more than {MOST_ROWS:,} rows of Lanes, "
        "which is the limit. Split the case by region."
    )
    if not (sources and sinks):
        raise RoadError(
            "The farms have no coordinates, so there is nothing to ask the road server. Add latitude and longitude."
        )
    if len(case.chicken_farms) * len(case.egg_farms) > MOST_ROWS:
        raise RoadError(too_many)
    legs = _Legs(server, server.off_the_map(list(dict.fromkeys([*sources, *sinks, *depots]))))
    no_road = f"no road within {SNAP_METRES / 1000:g} km"
    if legs.off_map.issuperset(sources + sinks):
        raise RoadError(f"The road server's map has {no_road} of any farm. Check that it covers your region.")
    if lost := [truck.type for truck in case.trucks if truck.depot in legs.off_map]:
        raise RoadError(f"The depot of {listing(lost)} is off the road map, with {no_road}. Correct its coordinates.")
    legs.fetch([(sources, sinks), (depots, sources), (sinks, depots)], progress)

    messages = [
        (
            f"{name} is off the road map, with {no_road}, so its lanes are closed. "
            "Correct its coordinates, or type its km in Lanes."
        )
        for name in dict.fromkeys(farm.name for farm in all_farms(case) if farm.place in legs.off_map)
    ]
    if unplaced := [farm.name for farm in all_farms(case) if not farm.place]:
        messages.append(f"Nothing was fetched for {listing(unplaced)}, for lack of coordinates.")
    lanes = tuple(_lanes(case, legs, messages))
    if len(lanes) > MOST_ROWS:
        raise RoadError(too_many)
    return Roads(replace(case, lanes=lanes, handling=tuple(_handling(case, legs, messages))), tuple(messages))
