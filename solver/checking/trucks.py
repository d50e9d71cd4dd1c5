"""The rules about trucks and their shifts."""

from collections.abc import Iterator
from itertools import zip_longest

from solver.case import DEPOT, EGG_FARM, MINUTES_A_DAY, NO_WASH, Case
from solver.checking.ledger import Breach, Ledger, label, timed
from solver.checking.walk import SLACK_HOURS, SLACK_MINUTES
from solver.lane import find_drive
from solver.plan import Place, PricedTrip
from solver.words import Text, say


def _placed(ledger: Ledger) -> Iterator[Breach]:
    case, settings = ledger.case, ledger.case.settings
    for row in ledger.rows:
        trip = row.trip
        if trip.day is not None and not 1 <= trip.day <= settings.days:
            fields = {"trip": label(row), "day": trip.day, "days": settings.days}
            yield Breach(say("{trip} is on day {day}; the plan has days 1 to {days}.", **fields), [row])
        elif trip.truck is None or trip.day is None:
            fields = {"trip": label(row), "hours": row.hours, "type": trip.truck_type}
            text = say("{trip} takes {hours:.2f} h, and fits no {type} on any day and at any time.", **fields)
            yield Breach(text, [row])
        elif trip.truck in case.truck_type[trip.truck_type].out and not trip.is_driven(settings):
            text = say("{trip} needs {truck}, which is out of service.", trip=label(row), truck=trip.truck)
            yield Breach(text, [row])


def _fleet(ledger: Ledger) -> Iterator[Breach]:
    used: dict[str, dict[str, list[PricedTrip]]] = {}
    for (kind, truck), rows in ledger.by(lambda trip: (trip.truck_type, trip.truck)).items():
        if truck is not None:
            used.setdefault(kind, {})[truck] = rows
    for kind, rows in ledger.by(lambda trip: trip.truck_type).items():
        fleet, trucks = ledger.case.truck_type[kind], used.get(kind, {})
        if fleet.count is not None and len(trucks) > fleet.count:
            fields = {"used": len(trucks), "type": kind, "owned": fleet.count}
            yield Breach(say("{used} trucks of type {type} are used; the fleet has {owned}.", **fields), rows)
        elif fleet.count is not None and fleet.count <= len(fleet.plates):
            for plate in sorted(set(trucks).difference(fleet.plates)):
                yield Breach(say("No {type} has the plate {plate}.", type=kind, plate=plate), trucks[plate])


def real_trucks(ledger: Ledger) -> Iterator[Breach]:
    yield from _placed(ledger)
    yield from _fleet(ledger)
    wash = ledger.case.settings.wash_minutes / 60
    for kind, truck, day, rows in ledger.shifts:
        worked = sum(row.hours + wash * (row.trip.wash_site != NO_WASH) for row in rows)
        limit = ledger.case.truck_type[kind].hours
        if worked > limit + SLACK_HOURS:
            fields = {"truck": truck, "hours": worked, "day": day, "limit": limit}
            yield Breach(say("{truck} works {hours:.2f} h on day {day}; it has {limit:g} h.", **fields), rows)


def working_day(ledger: Ledger) -> Iterator[Breach]:
    longest = ledger.case.settings.max_shift_hours
    for _, truck, day, rows in ledger.shifts:
        shift = {"truck": truck, "day": day}
        for row in rows:
            if row.times is None:
                text = say("{trip} has no departure time that fits {truck} on day {day}.", trip=label(row), **shift)
                yield Breach(text, [row])
        runs = list(timed(rows))
        if not runs:
            continue
        latest, free = runs[0][0], runs[0][1].washed
        for row, times in runs[1:]:
            if times.depart < min(free, times.washed) - SLACK_MINUTES:
                text = say(
                    "{truck} departs on trip {number} at {time} on day {day}, "
                    "but is busy with trip {other} until {free}.",
                    number=row.number, time=ledger.clock(times.depart), other=latest.number, free=ledger.clock(free),
                    **shift,
                )  # fmt: skip
                yield Breach(text, [latest, row])
            if times.washed > free:
                latest, free = row, times.washed
        if free > MINUTES_A_DAY + SLACK_MINUTES:
            fields = {"time": ledger.clock(free), "end": ledger.clock(0), **shift}
            yield Breach(say("{truck} is done at {time}, after day {day} has ended at {end}.", **fields), [latest])
        worked = (free - runs[0][1].depart) / 60
        if longest is not None and worked > longest + SLACK_HOURS:
            fields = {"hours": worked, "limit": longest, **shift}
            text = say("{truck} has a shift of {hours:.2f} h on day {day}; the limit is {limit:g} h.", **fields)
            yield Breach(text, rows)


def _wrong_end(case: Case, row: PricedTrip, following: PricedTrip | None) -> Text | None:
    """Why a trip may not end where it does."""
    settings, trip, site = case.settings, row.trip, row.trip.wash_site or DEPOT
    if site not in (DEPOT, EGG_FARM, NO_WASH) and site not in case.wash_site:
        return say("{trip} ends at {site}, which Wash sites does not list.", trip=label(row), site=site)
    # What was driven stands, even if the truck then broke down. But an unwashed truck may still not go elsewhere.
    if trip.is_driven(settings) and (site != NO_WASH or not following or following.trip.is_driven(settings)):
        return None
    if following is None:
        if site == DEPOT:
            return None
        return say(
            "{trip} is the day's last for {truck}, so it must end at the depot.", trip=label(row), truck=trip.truck
        )
    if site == NO_WASH:
        if not settings.shuttle:
            return say("{trip} ends without a wash, but shuttles are not allowed.", trip=label(row))
        if following.trip.lane != trip.lane:
            fields = {"trip": label(row), "number": following.number}
            return say("{trip} ends without a wash, but the next, trip {number}, is between other farms.", **fields)
    elif site == DEPOT:
        if settings.wash_at != DEPOT and not case.truck_type[trip.truck_type].depot:
            return say("{trip} ends at the depot, but a {type} has none.", trip=label(row), type=trip.truck_type)
    elif site == EGG_FARM:
        if settings.wash_at != EGG_FARM:
            return say("{trip} ends with a wash at the egg farm, which is not allowed.", trip=label(row))
    elif settings.wash_at == DEPOT:
        return say("{trip} ends at {site}, but trucks are washed only at the depot.", trip=label(row), site=site)
    return None


def _empty_ways(case: Case, row: PricedTrip) -> Iterator[tuple[Place, Place]]:
    """The trip's empty legs that touch no depot."""
    trip = row.trip
    if row.starts_at and row.starts_at.kind != "depot":
        yield row.starts_at, Place("chicken farm", trip.chicken_farm, case.chicken_farm[trip.chicken_farm].place)
    if row.ends_at and row.ends_at.kind == "wash site":
        yield Place("egg farm", trip.egg_farm, case.egg_farm[trip.egg_farm].place), row.ends_at


def wash_sites(ledger: Ledger) -> Iterator[Breach]:
    case = ledger.case
    for kind, _, _, rows in ledger.shifts:
        for row, following in zip_longest(rows, rows[1:]):
            if text := _wrong_end(case, row, following):
                yield Breach(text, [row])
            for origin, goal in _empty_ways(case, row):
                if not find_drive(case, case.truck_type[kind], origin, goal):
                    text = say(
                        "{trip} drives empty from {origin} to {goal}, but neither positions nor Drives give its km.",
                        trip=label(row), origin=origin.name, goal=goal.name,
                    )  # fmt: skip
                    yield Breach(text, [row])
