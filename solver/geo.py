"""Distances on the globe."""

import math

EARTH_KM = 6371.0088

Point = tuple[float, float]  # latitude, longitude


def point(latitude: float | None, longitude: float | None) -> Point | None:
    return None if latitude is None or longitude is None else (latitude, longitude)


def great_circle_km(start: Point, end: Point) -> float:
    north, east = math.radians(end[0] - start[0]), math.radians(end[1] - start[1])
    narrowing = math.cos(math.radians(start[0])) * math.cos(math.radians(end[0]))
    haversine = math.sin(north / 2) ** 2 + narrowing * math.sin(east / 2) ** 2
    return 2 * EARTH_KM * math.asin(math.sqrt(min(haversine, 1.0)))
