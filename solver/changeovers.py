"""The empty drives that a plan's cost leaves out.

A truck type without a depot has no depot legs, so a trip that ends at `depot` ends at its egg farm,
and the next begins at its chicken farm. The drive between the two is neither priced nor timed.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice, pairwise

from solver.case import Case, TruckType
from solver.checking.walk import SLACK_MINUTES
from solver.lane import Leg, find_drive, find_lane
from solver.plan import Place, Plan, PricedTrip
from solver.words import MOST_NAMED, Text, say, say_count


@dataclass(frozen=True)
class Changeover:
    """A truck's way from one trip's egg farm to its next trip's chicken farm.

    `km` and `minutes` are the whole drive. Handling may give the two trips legs of their own:
    `unpriced_km` is what those leave over. `minutes_free` lie between unloading and loading, less the wash.
    """

    before: PricedTrip
    after: PricedTrip
    km: float
    unpriced_km: float
    minutes: float
    minutes_free: float

    @property
    def drivable(self) -> bool:
        return self.minutes <= self.minutes_free + SLACK_MINUTES


def _way(case: Case, truck: TruckType, egg_farm: str, chicken_farm: str) -> Leg:
    """Without positions or a row of Drives, the loaded leg the other way is the best guess."""
    origin = Place("egg farm", egg_farm, case.egg_farm[egg_farm].place)
    goal = Place("chicken farm", chicken_farm, case.chicken_farm[chicken_farm].place)
    if drive := find_drive(case, truck, origin, goal):
        return drive
    lane = find_lane(case, truck.type, chicken_farm, egg_farm)
    return Leg(lane.loaded_km, lane.loaded_hours)


def changeovers(case: Case, plan: Plan) -> Iterator[Changeover]:
    """Those of the plan's changeovers that its cost or its timetable does not wholly count, shift by shift."""
    for shift in plan.shifts:
        truck = case.truck_type[shift[0].trip.truck_type]
        for before, after in pairwise(shift) if truck.depot is None else ():
            if not (before.times and after.times and before.ends_at and before.ends_at.kind == "depot"):
                continue
            way = _way(case, truck, before.trip.egg_farm, after.trip.chicken_farm)
            counted = sum(stage.km for stage in before.stages if stage.destination.kind == "depot")
            counted += sum(stage.km for stage in after.stages if stage.origin.kind == "depot")
            free = after.times.load_start - before.times.unload_end - (before.times.washed - before.times.back)
            found = Changeover(before, after, way.km, max(way.km - counted, 0.0), 60 * way.hours, max(free, 0.0))
            if found.unpriced_km > 0 or not found.drivable:
                yield found


def _too_tight(change: Changeover) -> Text:
    before, after = change.before, change.after
    return say(
        "On day {day}, {truck} has {free:,.0f} min between trips {before} and {after} "
        "for the {km:,.0f} km from {origin} to {goal}, which take {minutes:,.0f} min.",
        day=before.trip.day, truck=before.trip.truck, free=change.minutes_free, before=before.number,
        after=after.number, km=change.km, origin=before.trip.egg_farm, goal=after.trip.chicken_farm,
        minutes=change.minutes,
    )  # fmt: skip


def _overlong_shifts(case: Case, plan: Plan, found: Iterable[Changeover]) -> Iterator[Text]:
    """A truck's hours leave out the drives that are not priced, but its driver has to make them."""
    extra = {change.after.number: change.minutes / 60 * change.unpriced_km / change.km for change in found if change.km}
    for shift in plan.shifts if extra else ():
        first, uncounted = shift[0].trip, sum(extra.get(row.number, 0) for row in shift)
        hours, most = sum(row.hours for row in shift) + uncounted, case.truck_type[first.truck_type].hours
        if uncounted and hours > most + SLACK_MINUTES / 60:
            yield say(
                "On day {day}, the trips of {truck} cannot be driven in its {most:g} hours: "
                "with the empty drives between them, they take {hours:.1f}.",
                day=first.day, truck=first.truck, most=most, hours=hours,
            )  # fmt: skip


def changeover_notes(case: Case, plan: Plan) -> tuple[Text, ...]:
    """How many empty km are not priced, and the worst of the changeovers that cannot be driven."""
    found, notes = list(changeovers(case, plan)), []
    if (km := sum(change.unpriced_km for change in found)) >= 0.5:
        notes.append(
            say(
                "Trucks without a depot drive {km:,.0f} km empty between trips, and the cost leaves that out. "
                "To price it, give the trucks a depot, or say where they are washed between trips.",
                km=km,
            )
        )
    return (*notes, *undrivable_notes(found), *islice(_overlong_shifts(case, plan, found), MOST_NAMED))


def undrivable_notes(found: Iterable[Changeover]) -> tuple[Text, ...]:
    """How many of these cannot be driven, and then the worst of them."""
    notes = []
    if tight := [change for change in found if not change.drivable]:
        notes.append(
            say_count(
                "{count} changeover cannot be driven: the timetable leaves too little time to reach the next farm.",
                "{count:,} changeovers cannot be driven: the timetable leaves too little time to reach the next farm.",
                len(tight),
            )
        )
        notes += map(_too_tight, sorted(tight, key=lambda change: change.minutes_free - change.minutes)[:MOST_NAMED])
    return tuple(notes)
