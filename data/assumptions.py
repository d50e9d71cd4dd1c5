"""Where a default flatters a plan."""

from collections.abc import Iterator
from typing import NamedTuple

from data.schema import CHICKEN_FARMS, EGG_FARMS, LANES, SETTINGS, TRUCKS, Table
from data.summary import distance_basis, distance_kinds
from solver.case import Case
from solver.plan import Plan
from solver.words import Text, listing, say


class Assumption(NamedTuple):
    """`name` is a few words for a list, and `remedy` those of a link to `table`."""

    key: str
    name: Text
    text: Text
    remedy: Text
    table: Table


def _instant(plan: Plan, kind: str) -> list[str]:
    stages = (stage for row in plan.rows if row.trip.birds for stage in row.stages)
    return list(dict.fromkeys(stage.origin.name for stage in stages if stage.kind == kind and not stage.minutes))


def assumptions(case: Case, plan: Plan) -> Iterator[Assumption]:
    settings = case.settings
    if farms := _instant(plan, "load"):
        text = say("Loading takes no time at {farms}.", farms=listing(farms))
        yield Assumption("loading", say("instant loading"), text, say("Give loading rates"), CHICKEN_FARMS)
    if farms := _instant(plan, "unload"):
        text = say("Unloading takes no time at {farms}.", farms=listing(farms))
        yield Assumption("unloading", say("instant unloading"), text, say("Give unloading rates"), EGG_FARMS)
    if not settings.wash_minutes and any(len(shift) > 1 for shift in plan.shifts):
        text = say("Washing a truck between trips takes no time.")
        yield Assumption("washing", say("instant washing"), text, say("Set the time for a wash"), SETTINGS)
    driving = (sum(s.minutes for row in shift for s in row.stages if s.kind == "drive") for shift in plan.shifts)
    if (settings.rest_after_hours is None or not settings.rest_minutes) and (longest := max(driving, default=0)):
        text = say("No rests are planned, and a driver drives up to {hours:.1f} h in a day.", hours=longest / 60)
        yield Assumption("rests", say("no rests"), text, say("Switch on drivers' rests"), SETTINGS)
    used = {trip.truck_type for trip in plan.trips} - {row.type for row in case.handling if row.depot_km is not None}
    if types := [truck.type for truck in case.trucks if truck.type in used and truck.depot is None]:
        text = say(
            "There is no depot for {types}, so the drives to the first farm and from the last one cost nothing.",
            types=listing(types),
        )
        yield Assumption("depot", say("no depot"), text, say("Give the depot's position"), TRUCKS)
    if distance_kinds(case, plan)["estimates"]:
        yield Assumption("km", say("estimated distances"), distance_basis(case, plan), say("Give real km"), LANES)
