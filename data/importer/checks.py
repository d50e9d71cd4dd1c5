"""Cross-checks on a case, whatever it was read from. They are made anew after an edit."""

import datetime
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from data.importer.geography import strays
from data.importer.report import MOST_ALIKE
from data.importer.words import quoted
from data.schema import CHICKEN_FARMS, DRIVES, EGG_FARMS, HANDLING, LANES, SETTINGS, TRUCKS, WASH_SITES, Table
from solver.case import Case, ChickenFarm, Farm
from solver.geo import Point, great_circle_km
from solver.words import Text, joined, say

SHORTEST_ROAD = 0.7  # of the straight line, which leaves room for rough positions
LONGEST_ROAD, SLACK_KM = 8.0, 3.0
SLOWEST_KMH, FASTEST_KMH, SLACK_HOURS = 5, 150, 8
FEW_BIRDS, FLOCKS_IN_A_LOAD = 100, 20
MOST_YEARS = 15


class Doubt(NamedTuple):
    """`key` is that of the row in its table."""

    table: Table
    key: tuple[str | None, ...]
    column: str
    problem: str
    remedy: str

    def __str__(self) -> Text:
        return joined((self.problem, self.remedy))


def farms_of(case: Case) -> Iterator[tuple[Table, Farm]]:
    """The farms that take part in the plan."""
    yield from ((CHICKEN_FARMS, farm) for farm in case.chicken_farms if farm.birds and not farm.closed)
    yield from ((EGG_FARMS, farm) for farm in case.egg_farms if farm.demand and not farm.closed)


def unplaced_farms(case: Case) -> list[Farm]:
    """Those that have neither a position nor a measured lane."""
    unplaced = [(table, farm) for table, farm in farms_of(case) if not farm.place]
    measured = [row for row in case.lanes if row.km is not None or row.trip_cost is not None] if unplaced else []
    served = {CHICKEN_FARMS: {row.chicken_farm for row in measured}, EGG_FARMS: {row.egg_farm for row in measured}}
    return [farm for table, farm in unplaced if farm.name not in served[table]]


def _unplaced(case: Case) -> Iterator[Doubt]:
    remedy = say("Give its position, place it on the map, or give its km in Lanes.")
    for farm in unplaced_farms(case):
        problem = say("The position of {farm} is missing, so no trip can go there.", farm=quoted(farm.name))
        table = CHICKEN_FARMS if isinstance(farm, ChickenFarm) else EGG_FARMS
        yield Doubt(table, (farm.name,), "latitude", problem, remedy)


def _far(case: Case) -> Iterator[Doubt]:
    farms = [
        (table, farm.name, farm.place)
        for table in (CHICKEN_FARMS, EGG_FARMS)
        for farm in getattr(case, table.attribute)
        if farm.place
    ]
    others = [(TRUCKS, truck.type, truck.depot) for truck in case.trucks if truck.depot]
    others += [(WASH_SITES, site.name, site.place) for site in case.wash_sites if site.place]
    for stray in strays([place for _, _, place in farms], [place for _, _, place in others]):
        table, name, _ = (farms + others)[stray.number]
        subject = say("The depot of {type}", type=quoted(name)) if table is TRUCKS else quoted(name)
        problem = say("{place} is far from all other farms: {km:,.0f} km from the nearest.", place=subject, km=stray.km)
        yield Doubt(
            table, (name,), "depot_latitude" if table is TRUCKS else "latitude", problem, say("Check its coordinates.")
        )


def _typed_legs(
    case: Case,
) -> Iterator[tuple[Table, tuple[str | None, ...], Point | None, Point | None, float | None, float | None]]:
    """Each leg's table, key, ends, km and hours. What a road server gave is trusted."""
    sources, sinks = ({farm.name: farm.place for farm in farms} for farms in (case.chicken_farms, case.egg_farms))
    sites = {site.name: site.place for site in case.wash_sites}
    for row in case.lanes:
        if "OSRM" not in (row.source or ""):
            yield (
                LANES,
                (row.chicken_farm, row.egg_farm, row.type),
                sources[row.chicken_farm],
                sinks[row.egg_farm],
                row.km,
                row.hours,
            )
    places = {name: place for name, place in (sources | sinks | sites).items() if sources.get(name, place) == place}
    for drive in case.drives:
        if "OSRM" not in (drive.source or ""):
            yield DRIVES, (drive.from_, drive.to), places.get(drive.from_), places.get(drive.to), drive.km, drive.hours
    for leg in case.handling:
        if "OSRM" not in (leg.source or ""):
            yield (
                HANDLING,
                (leg.farm, leg.type),
                places.get(leg.farm),
                case.truck_type[leg.type].depot,
                leg.depot_km,
                leg.depot_hours,
            )


def _impossible_legs(case: Case) -> Iterator[Doubt]:
    for table, key, start, end, km, hours in _typed_legs(case):
        if not (start and end) or (km is None and hours is None):
            continue
        straight, prefix = great_circle_km(start, end), "depot_" * (table is HANDLING)
        if km is not None and not SHORTEST_ROAD * straight - SLACK_KM <= km <= LONGEST_ROAD * (
            straight + 10 * SLACK_KM
        ):
            column, figure = "km", say("{km:,.10g} km", km=km)
        elif (
            hours is not None
            and not (straight - SLACK_KM) / FASTEST_KMH <= hours <= SLACK_HOURS + straight / SLOWEST_KMH
        ):
            column, figure = "hours", say("{hours:,.3g} hours", hours=hours)
        else:
            continue
        other = say("the depot of {type}", type=quoted(key[1])) if prefix else quoted(key[1])
        problem = say(
            "{figure} is given from {start} to {end}, which lie {straight:,.0f} km apart in a straight line.",
            figure=figure,
            start=quoted(key[0]),
            end=other,
            straight=straight,
        )
        yield Doubt(table, key, prefix + column, problem, say("Check the figure and both positions."))


def _tiny_flocks(case: Case) -> Iterator[Doubt]:
    """A cell's format or a remark may say thousands or crates where its header does not."""
    largest = max(case.chicken_farms, key=lambda farm: farm.birds)
    load = min(truck.capacity for truck in case.trucks)
    if 0 < largest.birds < min(FEW_BIRDS, load / FLOCKS_IN_A_LOAD):
        problem = say(
            "No flock has more birds than {birds:,}, though a truck takes {load:,}.", birds=largest.birds, load=load
        )
        remedy = say("If they are counted in thousands or in crates, say so in the header.")
        yield Doubt(CHICKEN_FARMS, (largest.name,), "birds", problem, remedy)


def _odd_date(case: Case) -> Iterator[Doubt]:
    start = case.settings.start_date
    if start and abs(start.year - datetime.date.today().year) > MOST_YEARS:
        yield Doubt(
            SETTINGS,
            (),
            "start_date",
            say("The plan starts on {date}, many years from now or ago.", date=start),
            say("Check the year."),
        )


def cross_check(case: Case) -> list[Doubt]:
    """Of each kind, no more than a person would read."""
    doubts: list[Doubt] = []
    for check in (_unplaced, _far, _impossible_legs, _tiny_flocks, _odd_date):
        found = check(case)
        doubts += islice(found, MOST_ALIKE)
        if first := next(found, None):
            more = say("From here on, there are {more:,} more of this kind.", more=1 + sum(1 for _ in found))
            doubts.append(first._replace(problem=more, remedy=""))
    return doubts


def far_farms(case: Case) -> tuple[str, ...]:
    return tuple(str(doubt.key[0]) for doubt in _far(case) if doubt.table in (CHICKEN_FARMS, EGG_FARMS))
