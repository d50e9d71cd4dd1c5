"""A case: the farms, the fleet and the settings. Field names are the workbook's column names.

`None` stands for an empty cell. Times of day are minutes after midnight.
"""

import datetime
import math
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Annotated, Literal, get_args

from solver.geo import Point, great_circle_km, point
from solver.limits import (
    MAX_TRIPS,
    MAX_WASH_SITES,
    Birds,
    CaseError,
    Clock,
    Day,
    Docks,
    DriveHours,
    HourLimit,
    Kilometres,
    Latitude,
    Limit,
    Longitude,
    MaybeMoney,
    Money,
    Range,
    Rate,
    Weeks,
    check_choice,
    check_ranges,
    size_fault,
)
from solver.words import say

MINUTES_A_DAY = 1440

WashAt = Literal["depot", "wash sites", "egg farm"]
WASH_AT: tuple[WashAt, ...] = get_args(WashAt)
# What a trip's `wash_site` may be besides a name from Wash sites.
DEPOT, EGG_FARM, NO_WASH = "depot", "egg farm", "none"


def _check_both(row: object, place: str, first: str, second: str) -> None:
    if (getattr(row, first) is None) != (getattr(row, second) is None):
        raise CaseError(
            say("{place}: give both {first} and {second}, or neither.", place=place, first=first, second=second)
        )


@dataclass(frozen=True)
class Farm:
    """What both kinds of farm have. A `closed` farm gets no new trips and is owed nothing."""

    name: str
    latitude: Latitude = field(default=None, kw_only=True)
    longitude: Longitude = field(default=None, kw_only=True)
    breed: str | None = field(default=None, kw_only=True)
    docks: Docks = field(default=None, kw_only=True)
    first_day: Day = field(default=None, kw_only=True)
    last_day: Day = field(default=None, kw_only=True)
    closed: bool = field(default=False, kw_only=True)
    open_from: Clock = field(default=None, kw_only=True)
    open_until: Clock = field(default=None, kw_only=True)
    phone: str | None = field(default=None, kw_only=True)
    address: str | None = field(default=None, kw_only=True)
    note: str | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        check_ranges(self, self.name)
        _check_both(self, self.name, "latitude", "longitude")
        _check_both(self, self.name, "open_from", "open_until")
        if self.first_day and self.last_day and self.first_day > self.last_day:
            raise CaseError(
                say(
                    "{farm}: first_day {first} is after last_day {last}.",
                    farm=self.name,
                    first=self.first_day,
                    last=self.last_day,
                )
            )

    @property
    def place(self) -> Point | None:
        return point(self.latitude, self.longitude)


@dataclass(frozen=True)
class ChickenFarm(Farm):
    birds: Birds
    load_rate: Rate = None
    age_weeks: Weeks = field(default=None, kw_only=True)


@dataclass(frozen=True)
class EggFarm(Farm):
    demand: Birds
    unload_rate: Rate = None
    min_share: Annotated[float | None, Range(0, 1)] = None
    max_sources: Limit = None


@dataclass(frozen=True)
class TruckType:
    """A kind of truck. `plates` names the trucks; `out` names those out of service."""

    type: str
    capacity: Annotated[int, Range(1, 100_000_000, whole=True)]
    count: Limit = None
    hours: Annotated[float, Range(0, 24, above=True)] = 12.0
    cost_per_trip: Money = 0.0
    cost_per_km: Money = 0.0
    idle_cost: Money = 0.0
    speed_kmh: Annotated[float, Range(0, 1000, above=True)] = 60.0
    depot_latitude: Latitude = None
    depot_longitude: Longitude = None
    plates: tuple[str, ...] = ()
    out: tuple[str, ...] = ()
    cost_per_day: Money = field(default=0.0, kw_only=True)

    def __post_init__(self) -> None:
        check_ranges(self, self.type)
        _check_both(self, self.type, "depot_latitude", "depot_longitude")
        _check_unique(self.plates, say("{type}: plate", type=self.type))
        if self.plates and self.count is None:
            object.__setattr__(self, "count", len(self.plates))

    @property
    def depot(self) -> Point | None:
        return point(self.depot_latitude, self.depot_longitude)

    def truck_name(self, number: int) -> str:
        """The name of this type's truck `number`, counted from 1: its plate, if it has one."""
        return self.plates[number - 1] if number <= len(self.plates) else f"{self.type} {number}"


@dataclass(frozen=True, slots=True)
class Handling:
    """How one farm works with one truck type."""

    farm: str
    type: str
    rate: Rate = None
    allowed: bool = True
    depot_km: Kilometres = None
    depot_hours: DriveHours = None
    source: str | None = None

    def __post_init__(self) -> None:
        check_ranges(self, self.farm)


@dataclass(frozen=True, slots=True)
class LaneRow:
    """A row of Lanes. A row with a type overrides, cell by cell, the row without one."""

    chicken_farm: str
    egg_farm: str
    type: str | None = None
    km: Kilometres = None
    hours: DriveHours = None
    trip_cost: MaybeMoney = None
    idle_cost: MaybeMoney = None
    cost_per_bird: MaybeMoney = None
    allowed: bool | None = None
    source: str | None = None

    def __post_init__(self) -> None:
        check_ranges(self, self.chicken_farm)


@dataclass(frozen=True)
class WashSite:
    """A place other than the depot where trucks are washed between trips."""

    name: str
    latitude: Latitude = field(default=None, kw_only=True)
    longitude: Longitude = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        check_ranges(self, self.name)
        _check_both(self, self.name, "latitude", "longitude")
        if self.name in (DEPOT, EGG_FARM, NO_WASH):
            raise CaseError(
                say("A wash site cannot be named {name!r}, which has a meaning of its own. Rename it.", name=self.name)
            )

    @property
    def place(self) -> Point | None:
        return point(self.latitude, self.longitude)


@dataclass(frozen=True, slots=True)
class Drive:
    """An empty drive, one way, between farms or wash sites. `from_` is the column `from`."""

    from_: str
    to: str
    km: Kilometres = field(default=None, kw_only=True)
    hours: DriveHours = field(default=None, kw_only=True)
    source: str | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        check_ranges(self, self.from_)


@dataclass(frozen=True)
class Zone:
    """A disease zone: every farm inside the circle is closed."""

    name: str
    latitude: Annotated[float, Range(-90, 90)]
    longitude: Annotated[float, Range(-180, 180)]
    radius_km: Annotated[float, Range(0, 20_000, above=True)]

    def __post_init__(self) -> None:
        check_ranges(self, self.name)

    def covers(self, farm: Farm) -> bool:
        place = farm.place
        return place is not None and great_circle_km((self.latitude, self.longitude), place) <= self.radius_km


@dataclass(frozen=True)
class Settings:
    """The rules' figures.

    Trips that depart before `replan_time` on `replan_day` count as driven: no new trip is put
    there, and closed farms and trucks that are out do not affect them.
    """

    max_trip_hours: Annotated[float, Range(0, 10_000, above=True)] = 8.0
    min_share: Annotated[float, Range(0, 1)] = 0.5
    max_rounds: Annotated[int, Range(1, 1_000_000, whole=True)] = 4
    road_factor: Annotated[float, Range(0, 10, above=True)] = 1.3
    days: Annotated[int, Range(1, 366, whole=True)] = 1
    day_start: Annotated[int, Range(0, 1439, whole=True)] = 300
    wash_minutes: Annotated[float, Range(0, MINUTES_A_DAY)] = 0.0
    max_hours_aboard: HourLimit = None
    max_trips_per_farm: Annotated[int | None, Range(1, 1_000_000, whole=True)] = None
    max_shift_hours: HourLimit = None
    hot_from: Clock = None
    hot_until: Clock = None
    currency: str = "THB"
    start_date: datetime.date | None = None
    replan_day: Annotated[int, Range(1, 366, whole=True)] = 1
    replan_time: Clock = None
    wash_at: WashAt = field(default="depot", kw_only=True)
    shuttle: bool = field(default=False, kw_only=True)
    rest_after_hours: Annotated[float | None, Range(0.1, 10_000)] = field(default=None, kw_only=True)
    rest_minutes: Annotated[float, Range(0, MINUTES_A_DAY)] = field(default=30.0, kw_only=True)
    max_sources: Limit = field(default=None, kw_only=True)
    max_age_gap_weeks: Weeks = field(default=None, kw_only=True)
    max_spread_days: Day = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        check_ranges(self, say("Settings"))
        _check_both(self, say("Settings"), "hot_from", "hot_until")
        check_choice(self, say("Settings"), "wash_at", WASH_AT)

    @property
    def chains_trips(self) -> bool:
        """Whether a truck may go on to its next load without returning to the depot."""
        return self.wash_at != DEPOT or self.shuttle

    def into_day(self, clock: int) -> int:
        """Minutes from `day_start` to a time of day."""
        return (clock - self.day_start) % MINUTES_A_DAY

    def on_clock(self, minutes: float) -> int:
        """The time of day, to the nearest minute, that lies `minutes` after `day_start`."""
        return (self.day_start + round(minutes)) % MINUTES_A_DAY

    @property
    def replan_minute(self) -> int:
        """Minutes into `replan_day` before which no new trip departs."""
        return 0 if self.replan_time is None else self.into_day(self.replan_time)

    def spans(self, begin: int | None, end: int | None) -> tuple[tuple[int, int], ...]:
        """A stretch of the clock as spans of minutes from `day_start`, in order; one may begin before the day.

        There are none if the times are missing or equal.
        """
        if begin is None or end is None or begin == end:
            return ()
        start, length = self.into_day(begin), (end - begin) % MINUTES_A_DAY
        return tuple((first, first + length) for first in (start - MINUTES_A_DAY, start) if first + length >= 0)

    @property
    def hot_spans(self) -> tuple[tuple[int, int], ...]:
        return tuple(span for span in self.spans(self.hot_from, self.hot_until) if span[1] > 0)


def _check_unique(keys: Iterable[Hashable], what: str) -> None:
    for key, times in Counter(keys).items():
        if times > 1:
            raise CaseError(
                say("{what} {key} is listed {times} times. Keep one.", what=what, key=repr(key), times=times)
            )


def _check_known(names: Iterable[str | None], known: Iterable[str], table: str, kind: str) -> None:
    for name in sorted(name for name in set(names).difference(known) if name is not None):
        raise CaseError(
            say("{table} names {kind} {name!r}, which the case does not list.", table=table, kind=kind, name=name)
        )


@dataclass(frozen=True)
class Case:
    """Everything that a plan is made from. Raises CaseError if its parts do not fit together."""

    chicken_farms: tuple[ChickenFarm, ...]
    egg_farms: tuple[EggFarm, ...]
    trucks: tuple[TruckType, ...]
    handling: tuple[Handling, ...] = ()
    lanes: tuple[LaneRow, ...] = ()
    settings: Settings = field(default_factory=Settings)
    zones: tuple[Zone, ...] = ()
    wash_sites: tuple[WashSite, ...] = field(default=(), kw_only=True)
    drives: tuple[Drive, ...] = field(default=(), kw_only=True)

    def __post_init__(self) -> None:
        for table in ("chicken_farms", "egg_farms", "trucks", "handling", "lanes", "zones", "wash_sites", "drives"):
            object.__setattr__(self, table, tuple(getattr(self, table)))
        if not (self.chicken_farms and self.egg_farms and self.trucks):
            raise CaseError(say("A case needs at least one chicken farm, one egg farm and one truck type."))
        if fault := size_fault(len(self.chicken_farms), len(self.egg_farms), len(self.trucks)):
            raise CaseError(fault)
        if len(self.wash_sites) > MAX_WASH_SITES:
            raise CaseError(
                say(
                    "The case has {sites:,} wash sites; the limit is {limit}.",
                    sites=len(self.wash_sites),
                    limit=MAX_WASH_SITES,
                )
            )
        self._check_names()
        birds = min(sum(farm.birds for farm in self.chicken_farms), sum(farm.demand for farm in self.egg_farms))
        loads = math.ceil(birds / max(truck.capacity for truck in self.trucks))
        if loads > MAX_TRIPS:
            raise CaseError(
                say(
                    "Moving {birds:,} birds takes at least {loads:,} trips; the limit is {limit:,}. "
                    "Check that capacity is in birds, or split the case by week.",
                    birds=birds,
                    loads=loads,
                    limit=MAX_TRIPS,
                )
            )

    def _check_names(self) -> None:
        _check_unique((farm.name for farm in self.chicken_farms), say("Chicken farm"))
        _check_unique((farm.name for farm in self.egg_farms), say("Egg farm"))
        _check_unique((truck.type for truck in self.trucks), say("Truck type"))
        if len(self.handling_rows) < len(self.handling):
            _check_unique(((row.farm, row.type) for row in self.handling), say("Handling row"))
        if len(self.lane_rows) < len(self.lanes):
            _check_unique(((row.chicken_farm, row.egg_farm, row.type) for row in self.lanes), say("Lanes row"))
        _check_known(
            (row.farm for row in self.handling), [*self.chicken_farm, *self.egg_farm], say("Handling"), say("farm")
        )
        _check_known((row.type for row in self.handling), self.truck_type, say("Handling"), say("type"))
        _check_known((row.chicken_farm for row in self.lanes), self.chicken_farm, say("Lanes"), say("chicken farm"))
        _check_known((row.egg_farm for row in self.lanes), self.egg_farm, say("Lanes"), say("egg farm"))
        _check_known((row.type for row in self.lanes), self.truck_type, say("Lanes"), say("type"))
        _check_unique((site.name for site in self.wash_sites), say("Wash site"))
        if len(self.drive_rows) < len(self.drives):
            _check_unique(((row.from_, row.to) for row in self.drives), say("Drives row"))
        places = [*self.chicken_farm, *self.egg_farm, *self.wash_site]
        _check_known((name for pair in self.drive_rows for name in pair), places, say("Drives"), say("place"))

    @cached_property
    def chicken_farm(self) -> Mapping[str, ChickenFarm]:
        return {farm.name: farm for farm in self.chicken_farms}

    @cached_property
    def egg_farm(self) -> Mapping[str, EggFarm]:
        return {farm.name: farm for farm in self.egg_farms}

    @cached_property
    def truck_type(self) -> Mapping[str, TruckType]:
        return {truck.type: truck for truck in self.trucks}

    @cached_property
    def handling_rows(self) -> Mapping[tuple[str, str], Handling]:
        return {(row.farm, row.type): row for row in self.handling}

    @cached_property
    def lane_rows(self) -> Mapping[tuple[str, str, str | None], LaneRow]:
        return {(row.chicken_farm, row.egg_farm, row.type): row for row in self.lanes}

    @cached_property
    def wash_site(self) -> Mapping[str, WashSite]:
        return {site.name: site for site in self.wash_sites}

    @cached_property
    def drive_rows(self) -> Mapping[tuple[str, str], Drive]:
        return {(row.from_, row.to): row for row in self.drives}

    @property
    def prices_shifts(self) -> bool:
        """Whether a plan's cost depends on how its trips are put into shifts."""
        return self.settings.chains_trips or any(truck.cost_per_day for truck in self.trucks)

    def max_sources(self, farm: EggFarm) -> int | None:
        return self.settings.max_sources if farm.max_sources is None else farm.max_sources

    def knows(self, truck_type: str, chicken_farm: str, egg_farm: str) -> bool:
        return truck_type in self.truck_type and chicken_farm in self.chicken_farm and egg_farm in self.egg_farm

    def is_closed(self, farm: Farm) -> bool:
        """Closed by hand, or inside a disease zone."""
        return farm.closed or any(zone.covers(farm) for zone in self.zones)

    def minimum(self, farm: EggFarm) -> int:
        """The fewest birds that an egg farm must get."""
        share = self.settings.min_share if farm.min_share is None else farm.min_share
        # The allowance keeps 0.07 x 100 = 7.000000000000001 from rounding up to 8.
        return 0 if self.is_closed(farm) else math.ceil(share * farm.demand - 1e-9)
