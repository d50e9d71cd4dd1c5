"""The costs and times of one lane, worked out plainly.

The search has its own array version in `network.py`. They are kept apart on purpose, so that
the rule check can catch a fault in the search's arithmetic.
"""

from dataclasses import dataclass
from typing import Any

from solver.case import Case, Handling
from solver.geo import Point, great_circle_km


@dataclass(frozen=True)
class Lane:
    """One truck type from one chicken farm to one egg farm. `closed` says why it may not be used."""

    capacity: int
    km: float
    trip_cost: float
    cost_per_bird: float
    idle_cost: float
    out_hours: float
    loaded_hours: float
    back_hours: float
    load_hours_per_bird: float
    unload_hours_per_bird: float
    closed: str | None

    def hours_aboard(self, birds: int) -> float:
        return birds * self.load_hours_per_bird + self.loaded_hours + birds * self.unload_hours_per_bird

    def hours(self, birds: int) -> float:
        return self.out_hours + self.hours_aboard(birds) + self.back_hours


def _first(*values: Any) -> Any:
    return next((value for value in values if value is not None), None)


def find_lane(case: Case, truck_type: str, chicken_farm: str, egg_farm: str) -> Lane:
    """Raises KeyError for a name that the case does not list."""
    truck, source, sink = case.truck_type[truck_type], case.chicken_farm[chicken_farm], case.egg_farm[egg_farm]
    rows = [row for kind in (truck_type, None) if (row := case.lane_rows.get((chicken_farm, egg_farm, kind)))]
    loading, unloading = (
        case.handling_rows.get((farm, truck_type)) or Handling(farm, truck_type) for farm in (chicken_farm, egg_farm)
    )

    def given(column: str) -> Any:
        return _first(*(getattr(row, column) for row in rows))

    def leg(start: Point | None, end: Point | None) -> float:
        return case.settings.road_factor * great_circle_km(start, end) if start and end else 0.0

    closed = None
    if given("allowed") is False:
        closed = "Lanes closes it"
    elif not (loading.allowed and unloading.allowed):
        closed = f"{egg_farm if loading.allowed else chicken_farm} cannot take a {truck_type}"
    elif source.breed and sink.breed and source.breed != sink.breed:
        closed = f"the breeds differ ({source.breed} and {sink.breed})"
    elif not (source.place and sink.place) and given("km") is None and given("trip_cost") is None:
        closed = f"{egg_farm if source.place else chicken_farm} has no coordinates, and Lanes gives no km or trip_cost"

    out_km = _first(loading.depot_km, leg(truck.depot, source.place))
    loaded_km = _first(given("km"), leg(source.place, sink.place))
    back_km = _first(unloading.depot_km, leg(sink.place, truck.depot))
    km = out_km + loaded_km + back_km
    load_rate, unload_rate = _first(loading.rate, source.load_rate), _first(unloading.rate, sink.unload_rate)
    return Lane(
        capacity=truck.capacity,
        km=km,
        trip_cost=_first(given("trip_cost"), truck.cost_per_trip + truck.cost_per_km * km),
        cost_per_bird=_first(given("cost_per_bird"), 0.0),
        idle_cost=_first(given("idle_cost"), truck.idle_cost),
        out_hours=_first(loading.depot_hours, out_km / truck.speed_kmh),
        loaded_hours=_first(given("hours"), loaded_km / truck.speed_kmh),
        back_hours=_first(unloading.depot_hours, back_km / truck.speed_kmh),
        load_hours_per_bird=1 / load_rate if load_rate else 0.0,
        unload_hours_per_bird=1 / unload_rate if unload_rate else 0.0,
        closed=closed,
    )
