"""The workbook's tables and columns. The template, the import, the editor and the docs all read this.

Defaults and ranges come from the solver's dataclasses, whose field names are the column names.
"""

import dataclasses
import keyword
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from solver.case import WASH_AT, ChickenFarm, Drive, EggFarm, Handling, LaneRow, Settings, TruckType, WashSite, Zone
from solver.limits import Range, ranges
from solver.plan import Trip
from solver.words import say

Kind = Literal[
    "text", "prose", "phone", "choice", "names", "flag", "clock", "date", "latitude", "longitude", "share", "number",
    "count", "day", "birds", "packs", "km", "hours", "minutes", "weeks", "speed", "rate",
    "money", "money_per_km", "money_per_bird", "money_per_day",
]  # fmt: skip
MONEY_KINDS = ("money", "money_per_km", "money_per_bird", "money_per_day")
TEXT_KINDS = ("text", "prose", "phone", "choice")
NOT_NUMBERS = (*TEXT_KINDS, "names", "flag", "clock", "date")
NO_LIMIT = say("no limit")


def _field_name(column: str) -> str:
    return f"{column}_" if keyword.iskeyword(column) else column


@dataclass(frozen=True)
class Column:
    """`empty` says what an empty cell means where the default is no plain value."""

    name: str
    kind: Kind
    note: str
    empty: str = ""
    options: tuple[str, ...] = ()  # of a choice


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

    def value(self, row: object, name: str) -> Any:
        return getattr(row, _field_name(name))

    def key_of(self, row: object) -> tuple[Any, ...]:
        return tuple(self.value(row, name) for name in self.key)

    def build(self, values: Mapping[str, Any]) -> Any:
        """A row from its values by column name."""
        return self.row_type(**({_field_name(name): v for name, v in values.items()} if "from" in values else values))

    def range_of(self, name: str) -> Range | None:
        return ranges(self.row_type).get(name)

    def default_text(self, name: str) -> str:
        """What an empty cell of this column means, in words."""
        column, default = self.column[name], self.defaults.get(name)
        if column.empty or name in self.required:
            return column.empty or say("required")
        if column.kind == "clock":
            return "{:02d}:{:02d}".format(*divmod(default or 0, 60))
        if isinstance(default, bool):
            return say("yes") if default else say("no")
        return f"{default:g}" if isinstance(default, float) else str(default)

    def help_text(self, name: str) -> str:
        """A column's note, with what an empty cell means."""
        note = self.column[name].note
        if name in self.required:
            return say("{note} Required.", note=note)
        return say("{note} If empty: {default}.", note=note, default=self.default_text(name))


_PLACE = (
    Column("latitude", "latitude", say("Degrees north, such as 16.1846."), say("not on the map")),
    Column("longitude", "longitude", say("Degrees east, such as 103.3007."), say("not on the map")),
)
_VISITS = (
    Column("breed", "text", say("Two farms that both name a breed must name the same one."), say("any breed")),
    Column("docks", "count", say("Trucks that can load or unload here at once."), NO_LIMIT),
    Column("first_day", "day",
           say("The day of the plan, or the date, from which the flock or the house is ready."), say("day 1")),
    Column("last_day", "day", say("The last day, or date, on which a truck may come."), say("the last day")),
    Column("closed", "flag", say("Yes leaves the farm out of the plan, apart from trips already driven.")),
    Column("open_from", "clock", say("Loading and unloading start no earlier than this."), say("always open")),
    Column("open_until", "clock", say("They end by this time, which may be after midnight."), say("always open")),
    Column("phone", "phone", say("Printed on the drivers' sheets."), say("none")),
    Column("address", "prose", say("Printed on the drivers' sheets."), say("none")),
    Column("note", "prose", say("Printed on the drivers' sheets, such as which gate to use."), say("none")),
)  # fmt: skip

CHICKEN_FARMS = Table(
    say("Chicken farms"), "chicken_farms", ChickenFarm, ("name",),
    (
        Column("name", "text", say("The farm's name or code.")),
        Column("birds", "birds", say("Young hens to ship. All of them must leave.")),
        *_PLACE,
        Column("load_rate", "rate", say("Birds loaded in an hour."), say("loading takes no time")),
        Column("age_weeks", "weeks", say("The flock's age in weeks on day 1."), say("goes with any age")),
        *_VISITS,
    ),
    needed=True,
)  # fmt: skip
EGG_FARMS = Table(
    say("Egg farms"), "egg_farms", EggFarm, ("name",),
    (
        Column("name", "text", say("The farm's name or code.")),
        Column("demand", "birds", say("The most birds that the farm takes.")),
        *_PLACE,
        Column("unload_rate", "rate", say("Birds unloaded in an hour."), say("unloading takes no time")),
        Column("min_share", "share",
               say("Share of its demand that the farm must get, such as 0.5 or 50%."), say("the setting")),
        Column("max_sources", "count", say("The most chicken farms that it takes birds from."), say("the setting")),
        *_VISITS,
    ),
    needed=True,
)  # fmt: skip
TRUCKS = Table(
    say("Trucks"), "trucks", TruckType, ("type",),
    (
        Column("type", "text", say("The name of this kind of truck.")),
        Column("capacity", "birds", say("Birds in a full load.")),
        Column("count", "count", say("Trucks of this type."), say("as many as needed")),
        Column("hours", "hours", say("Working hours of one truck in one day.")),
        Column("cost_per_trip", "money", say("Fixed cost of each trip.")),
        Column("cost_per_km", "money_per_km", say("Cost of each km, loaded or empty.")),
        Column("cost_per_day", "money_per_day", say("Cost of each day on which a truck works.")),
        Column("idle_cost", "money_per_bird", say("Cost of each empty place on a trip.")),
        Column("speed_kmh", "speed", say("Average speed in km an hour.")),
        Column("depot_latitude", "latitude", say("Where trips start and end."), say("no depot legs")),
        Column("depot_longitude", "longitude", say("Where trips start and end."), say("no depot legs")),
        Column("plates", "names", say("The trucks' plates, with commas between."), say("trucks are numbered")),
        Column("out", "names", say("Trucks that are out of service, with commas between."), say("none")),
    ),
    needed=True,
)  # fmt: skip
_SOURCE = Column("source", "text", say("Marks the values that were fetched from a road server."), say("typed"))
HANDLING = Table(
    say("Handling"), "handling", Handling, ("farm", "type"),
    (
        Column("farm", "text", say("A chicken farm or an egg farm.")),
        Column("type", "text", say("A truck type.")),
        Column("rate", "rate", say("Birds an hour for this farm's crew with this type."), say("the farm's rate")),
        Column("allowed", "flag", say("No if this type cannot call at this farm.")),
        Column("depot_km", "km", say("Km between this type's depot and this farm."), say("estimated")),
        Column("depot_hours", "hours", say("Hours between this type's depot and this farm."), say("km / speed")),
        _SOURCE,
    ),
)  # fmt: skip
LANES = Table(
    say("Lanes"), "lanes", LaneRow, ("chicken_farm", "egg_farm", "type"),
    (
        Column("chicken_farm", "text", say("Where the birds are loaded.")),
        Column("egg_farm", "text", say("Where they are unloaded.")),
        Column("type", "text",
               say("A row with a type overrides, cell by cell, the row without one."), say("all types")),
        Column("km", "km", say("Km of the loaded leg."), say("estimated")),
        Column("hours", "hours", say("Hours of the loaded leg."), say("km / speed")),
        Column("trip_cost", "money", say("Replaces cost_per_trip + cost_per_km × km."), say("from the truck's costs")),
        Column("idle_cost", "money_per_bird", say("Cost of each empty place on this lane."), say("the truck's")),
        Column("cost_per_bird", "money_per_bird", say("Cost of each bird carried."), "0"),
        Column("allowed", "flag", say("No closes the lane."), say("yes")),
        _SOURCE,
    ),
)  # fmt: skip
WASH_SITES = Table(
    say("Wash sites"), "wash_sites", WashSite, ("name",),
    (Column("name", "text", say("A place other than the depot where trucks can be washed.")), *_PLACE),
)  # fmt: skip
DRIVES = Table(
    say("Drives"), "drives", Drive, ("from", "to"),
    (
        Column("from", "text", say("The farm or wash site where an empty drive starts.")),
        Column("to", "text", say("The farm or wash site where it ends. The way back needs its own row.")),
        Column("km", "km", say("Km of the empty drive."), say("estimated")),
        Column("hours", "hours", say("Hours of the empty drive."), say("km / speed")),
        _SOURCE,
    ),
)  # fmt: skip
ZONES = Table(
    say("Zones"), "zones", Zone, ("name",),
    (
        Column("name", "text", say("A name for the disease zone.")),
        Column("latitude", "latitude", say("Its centre, in degrees north.")),
        Column("longitude", "longitude", say("Its centre, in degrees east.")),
        Column("radius_km", "km", say("Every farm this near to the centre, as the crow flies, is closed.")),
    ),
)  # fmt: skip
SETTINGS = Table(
    say("Settings"), "settings", Settings, (),
    (
        Column("max_trip_hours", "hours",
               say("The longest trip, from depot to depot, loading and unloading included.")),
        Column("min_share", "share", say("Share of its demand that every egg farm must get.")),
        Column("max_rounds", "count", say("The most trips by one truck type between the same two farms.")),
        Column("road_factor", "number", say("Road km for each km as the crow flies, where Lanes gives no km.")),
        Column("days", "count", say("Days that the plan may use.")),
        Column("day_start", "clock", say("When a working day begins. It runs for 24 hours.")),
        Column("wash_minutes", "minutes", say("Minutes of washing and disinfecting after a trip.")),
        Column("max_hours_aboard", "hours", say("The longest that birds are on a truck, loading included."), NO_LIMIT),
        Column("max_trips_per_farm", "count", say("The most trips by one type from one chicken farm."), NO_LIMIT),
        Column("max_shift_hours", "hours", say("From the first departure of a day to the last wash."), NO_LIMIT),
        Column("hot_from", "clock", say("Start of the hot hours, when no birds may be aboard."), say("no hot hours")),
        Column("hot_until", "clock", say("End of the hot hours."), say("no hot hours")),
        Column("currency", "text", say("Shown beside costs.")),
        Column("start_date", "date", say("The date of day 1."), say("days are numbered")),
        Column("replan_day", "count", say("Trips before this day are driven: they stay, and no new ones go there.")),
        Column("replan_time", "clock",
               say("The same for trips before this time on replan_day."), say("the start of that day")),
        Column("wash_at", "choice",
               say("Where trucks are washed between trips: depot, wash sites or egg farm."), options=WASH_AT),
        Column("shuttle", "flag", say("Yes lets a truck go unwashed between trips that have the same two farms.")),
        Column("rest_after_hours", "hours", say("Driving after which a driver must rest."), say("no rests")),
        Column("rest_minutes", "minutes", say("The length of a rest. Any stop this long counts as one.")),
        Column("max_sources", "count", say("The most chicken farms that an egg farm takes birds from."), NO_LIMIT),
        Column("max_age_gap_weeks", "weeks", say("The most that the flocks in one egg farm differ in age."), NO_LIMIT),
        Column("max_spread_days", "count", say("All trips of a farm lie within this many days in a row."), NO_LIMIT),
    ),
)  # fmt: skip
TABLES = (CHICKEN_FARMS, EGG_FARMS, TRUCKS, HANDLING, LANES, ZONES, SETTINGS, WASH_SITES, DRIVES)

TRIPS = Table(
    say("Trips"), "trips", Trip, (),
    (
        Column("truck_type", "text", say("The type that makes the trip.")),
        Column("chicken_farm", "text", say("Where the birds are loaded.")),
        Column("egg_farm", "text", say("Where they are unloaded.")),
        Column("birds", "birds", say("The load.")),
        Column("truck", "text", say("The truck's name or plate."), say("chosen for you")),
        Column("day", "count", say("The day of the plan."), say("chosen for you")),
        Column("depart", "clock", say("When the truck sets out."), say("chosen for you")),
        Column("wash_site", "text",
               say("Where the trip ends: depot, egg farm, none or a wash site."), say("chosen for you")),
    ),
    needed=True,
)  # fmt: skip
DRIVEN = dataclasses.replace(TRIPS, title=say("Driven trips"), needed=False)  # a re-planned week's past
