"""The workbook's tables and columns. The template, the import, the editor and the docs all read this.

Defaults and ranges come from the solver's dataclasses, whose field names are the column names.
"""

import dataclasses
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from solver.case import ChickenFarm, EggFarm, Handling, LaneRow, Settings, TruckType, Zone
from solver.limits import Range, ranges
from solver.plan import Trip

Kind = Literal[
    "text", "names", "flag", "clock", "date", "latitude", "longitude", "share", "number", "count", "birds",
    "km", "hours", "minutes", "speed", "rate", "money", "money_per_km", "money_per_bird",
]  # fmt: skip
MONEY_KINDS = ("money", "money_per_km", "money_per_bird")
NOT_NUMBERS = ("text", "names", "flag", "clock", "date")


@dataclass(frozen=True)
class Column:
    """`empty` says what an empty cell means where the default is no plain value."""

    name: str
    kind: Kind
    note: str
    empty: str = ""


@dataclass(frozen=True, eq=False)
class Table:
    """`attribute` is the table's field in a Case. `key` are the columns that tell its rows apart."""

    title: str
    attribute: str
    row_type: type
    key: tuple[str, ...]
    columns: tuple[Column, ...]
    needed: bool = False

    @cached_property
    def column(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}

    @cached_property
    def defaults(self) -> dict[str, Any]:
        fields = dataclasses.fields(self.row_type)
        return {field.name: field.default for field in fields if field.default is not dataclasses.MISSING}

    @cached_property
    def required(self) -> tuple[str, ...]:
        return tuple(name for name in self.column if name not in self.defaults)

    def range_of(self, name: str) -> Range | None:
        return ranges(self.row_type).get(name)

    def default_text(self, name: str) -> str:
        """What an empty cell of this column means, in words."""
        column, default = self.column[name], self.defaults.get(name)
        if column.empty or name in self.required:
            return column.empty or "required"
        if column.kind == "clock":
            return "{:02d}:{:02d}".format(*divmod(default or 0, 60))
        if isinstance(default, bool):
            return "yes" if default else "no"
        return f"{default:g}" if isinstance(default, float) else str(default)


_PLACE = (
    Column("latitude", "latitude", "Degrees north, such as 16.1846.", "not on the map"),
    Column("longitude", "longitude", "Degrees east, such as 103.3007.", "not on the map"),
)
_VISITS = (
    Column("breed", "text", "Two farms that both name a breed must name the same one.", "any breed"),
    Column("docks", "count", "Trucks that can load or unload here at once.", "no limit"),
    Column("first_day", "count", "First day of the plan on which the flock or the house is ready.", "day 1"),
    Column("last_day", "count", "Last day on which a truck may come.", "the last day"),
    Column("closed", "flag", "Yes leaves the farm out of the plan, apart from trips already driven."),
    Column("open_from", "clock", "Loading and unloading start no earlier than this.", "always open"),
    Column("open_until", "clock", "They end by this time, which may be after midnight.", "always open"),
    Column("phone", "text", "Printed on the drivers' sheets.", "none"),
    Column("address", "text", "Printed on the drivers' sheets.", "none"),
    Column("note", "text", "Printed on the drivers' sheets, such as which gate to use.", "none"),
)

CHICKEN_FARMS = Table(
    "Chicken farms", "chicken_farms", ChickenFarm, ("name",),
    (
        Column("name", "text", "The farm's name or code."),
        Column("birds", "birds", "Young hens to ship. All of them must leave."),
        *_PLACE,
        Column("load_rate", "rate", "Birds loaded in an hour.", "loading takes no time"),
        Column("age_weeks", "number", "The flock's age in weeks on day 1.", "goes with any age"),
        *_VISITS,
    ),
    needed=True,
)  # fmt: skip
EGG_FARMS = Table(
    "Egg farms", "egg_farms", EggFarm, ("name",),
    (
        Column("name", "text", "The farm's name or code."),
        Column("demand", "birds", "The most birds that the farm takes."),
        *_PLACE,
        Column("unload_rate", "rate", "Birds unloaded in an hour.", "unloading takes no time"),
        Column("min_share", "share", "Share of its demand that the farm must get, such as 0.5 or 50%.", "the setting"),
        Column("max_sources", "count", "The most chicken farms that it takes birds from.", "the setting"),
        *_VISITS,
    ),
    needed=True,
)  # fmt: skip
TRUCKS = Table(
    "Trucks", "trucks", TruckType, ("type",),
    (
        Column("type", "text", "The name of this kind of truck."),
        Column("capacity", "birds", "Birds in a full load."),
        Column("count", "count", "Trucks of this type.", "as many as needed"),
        Column("hours", "hours", "Working hours of one truck in one day."),
        Column("cost_per_trip", "money", "Fixed cost of each trip."),
        Column("cost_per_km", "money_per_km", "Cost of each km, loaded or empty."),
        Column("cost_per_day", "money", "Cost of each day on which a truck works."),
        Column("idle_cost", "money_per_bird", "Cost of each empty place on a trip."),
        Column("speed_kmh", "speed", "Average speed in km an hour."),
        Column("depot_latitude", "latitude", "Where trips start and end.", "no depot legs"),
        Column("depot_longitude", "longitude", "Where trips start and end.", "no depot legs"),
        Column("plates", "names", "The trucks' plates, with commas between.", "trucks are numbered"),
        Column("out", "names", "Trucks that are out of service, with commas between.", "none"),
    ),
    needed=True,
)  # fmt: skip
_SOURCE = Column("source", "text", "Marks the values that were fetched from a road server.", "typed")
HANDLING = Table(
    "Handling", "handling", Handling, ("farm", "type"),
    (
        Column("farm", "text", "A chicken farm or an egg farm."),
        Column("type", "text", "A truck type."),
        Column("rate", "rate", "Birds an hour for this farm's crew with this type.", "the farm's rate"),
        Column("allowed", "flag", "No if this type cannot call at this farm."),
        Column("depot_km", "km", "Km between this type's depot and this farm.", "estimated"),
        Column("depot_hours", "hours", "Hours between this type's depot and this farm.", "km / speed"),
        _SOURCE,
    ),
)  # fmt: skip
LANES = Table(
    "Lanes", "lanes", LaneRow, ("chicken_farm", "egg_farm", "type"),
    (
        Column("chicken_farm", "text", "Where the birds are loaded."),
        Column("egg_farm", "text", "Where they are unloaded."),
        Column("type", "text", "A row with a type overrides, cell by cell, the row without one.", "all types"),
        Column("km", "km", "Km of the loaded leg.", "estimated"),
        Column("hours", "hours", "Hours of the loaded leg.", "km / speed"),
        Column("trip_cost", "money", "Replaces cost_per_trip + cost_per_km × km.", "from the truck's costs"),
        Column("idle_cost", "money_per_bird", "Cost of each empty place on this lane.", "the truck's"),
        Column("cost_per_bird", "money_per_bird", "Cost of each bird carried.", "0"),
        Column("allowed", "flag", "No closes the lane.", "yes"),
        _SOURCE,
    ),
)  # fmt: skip
ZONES = Table(
    "Zones", "zones", Zone, ("name",),
    (
        Column("name", "text", "A name for the disease zone."),
        Column("latitude", "latitude", "Its centre, in degrees north."),
        Column("longitude", "longitude", "Its centre, in degrees east."),
        Column("radius_km", "km", "Every farm this near to the centre, as the crow flies, is closed."),
    ),
)  # fmt: skip
SETTINGS = Table(
    "Settings", "settings", Settings, (),
    (
        Column("max_trip_hours", "hours", "The longest trip, from depot to depot, loading and unloading included."),
        Column("min_share", "share", "Share of its demand that every egg farm must get."),
        Column("max_rounds", "count", "The most trips by one truck type between the same two farms."),
        Column("road_factor", "number", "Road km for each km as the crow flies, where Lanes gives no km."),
        Column("days", "count", "Days that the plan may use."),
        Column("day_start", "clock", "When a working day begins. It runs for 24 hours."),
        Column("wash_minutes", "minutes", "Washing and disinfecting after every trip."),
        Column("max_hours_aboard", "hours", "The longest that birds are on a truck, loading included.", "no limit"),
        Column("max_trips_per_farm", "count", "The most trips by one type from one chicken farm.", "no limit"),
        Column("max_shift_hours", "hours", "From the first departure of a day to the last wash.", "no limit"),
        Column("hot_from", "clock", "Start of the hot hours, when no birds may be aboard.", "no hot hours"),
        Column("hot_until", "clock", "End of the hot hours.", "no hot hours"),
        Column("currency", "text", "Shown beside costs."),
        Column("start_date", "date", "The date of day 1.", "days are numbered"),
        Column("replan_day", "count", "Trips before this day are driven: they stay, and no new ones go there."),
        Column("replan_time", "clock", "The same for trips before this time on replan_day.", "the start of that day"),
        Column("wash_at", "text", "Where trucks are washed between trips: depot, wash sites or egg farm."),
        Column("shuttle", "flag", "Yes lets a truck go unwashed between trips that have the same two farms."),
        Column("rest_after_hours", "hours", "Driving after which a driver must rest.", "no rests"),
        Column("rest_minutes", "minutes", "The length of a rest. Any stop this long counts as one."),
        Column("max_sources", "count", "The most chicken farms that an egg farm takes birds from.", "no limit"),
        Column("max_age_gap_weeks", "number", "The most that the flocks in one egg farm differ in age.", "no limit"),
        Column("max_spread_days", "count", "All trips of a farm lie within this many days in a row.", "no limit"),
    ),
)  # fmt: skip
TABLES = (CHICKEN_FARMS, EGG_FARMS, TRUCKS, HANDLING, LANES, ZONES, SETTINGS)

TRIPS = Table(
    "Trips", "trips", Trip, (),
    (
        Column("truck_type", "text", "The type that makes the trip."),
        Column("chicken_farm", "text", "Where the birds are loaded."),
        Column("egg_farm", "text", "Where they are unloaded."),
        Column("birds", "birds", "The load."),
        Column("truck", "text", "The truck's name or plate.", "chosen for you"),
        Column("day", "count", "The day of the plan.", "chosen for you"),
        Column("depart", "clock", "When the truck sets out.", "chosen for you"),
        Column("wash_site", "text", "Where the trip ends: depot, egg farm, none or a wash site.", "chosen for you"),
    ),
    needed=True,
)  # fmt: skip
