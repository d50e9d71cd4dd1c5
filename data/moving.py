"""Giving a farm another position."""

from dataclasses import replace
from typing import Any

from data.importer.houses import farm_of
from data.roads.cells import typed_only
from solver.case import Case, ChickenFarm, Farm
from solver.geo import Point


def with_position(case: Case, farm: Farm, place: Point) -> Case:
    """The farm's other houses move with it, unless they stand elsewhere. Roads fetched for the old place go."""
    table = "chicken_farms" if isinstance(farm, ChickenFarm) else "egg_farms"
    farms = getattr(case, table)
    moved = {other.name for other in farms if farm_of(other.name) == farm_of(farm.name) and other.place == farm.place}
    placed: dict[str, Any] = {
        table: [replace(one, latitude=place[0], longitude=place[1]) if one.name in moved else one for one in farms]
    }
    return replace(
        case,
        lanes=tuple(typed_only(row) if {row.chicken_farm, row.egg_farm} & moved else row for row in case.lanes),
        handling=tuple(typed_only(row) if row.farm in moved else row for row in case.handling),
        drives=tuple(typed_only(row) if {row.from_, row.to} & moved else row for row in case.drives),
        **placed,
    )
