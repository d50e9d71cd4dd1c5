"""The movement list, for permits and for tracing disease: each load, and where its truck was washed before."""

from collections.abc import Iterator

from data.handouts.sheet import calendar_day, clock_span, flock
from data.language.dates import day_text
from data.language.speaking import tr
from data.plan_file import date_of
from data.sheets.grid import Cell
from solver.case import NO_WASH, Case
from solver.plan import Plan, PricedTrip
from solver.words import say

COLUMNS = (
    *(say("Time"), say("Trip"), say("Plate"), say("From"), say("To"), say("Birds"), say("Breed"), say("Age (weeks)")),
    *(say("Washed before at"), say("Washed when"), say("Last farm before"), say("From address"), say("To address")),
)


def movement_columns(case: Case) -> tuple[str, ...]:
    return say("Date") if case.settings.start_date else say("Day"), *COLUMNS


def _trips_before(plan: Plan) -> dict[int, PricedTrip | None]:
    """By trip number, the same truck's last trip, be it on an earlier day. Trips without a truck or time are absent."""
    before: dict[int, PricedTrip | None] = {}
    last: dict[tuple[str, str | None], PricedTrip] = {}
    for shift in sorted(plan.shifts, key=lambda shift: shift[0].trip.day or 0):
        for row in shift:
            truck = row.trip.truck_type, row.trip.truck
            before[row.number], last[truck] = last.get(truck), row
    return before


def _wash(case: Case, before: PricedTrip | None) -> list[Cell]:
    """Where and when the truck was washed, and the farm that it came from."""
    if not (before and before.ends_at and before.times and before.trip.day):
        return [tr("Before this plan: the truck's first trip"), None, None]
    if before.trip.wash_site == NO_WASH:
        return [tr("Not washed after trip {number}", number=before.number), None, before.trip.egg_farm]
    settings, start = case.settings, before.times.back
    day = day_text(settings, calendar_day(settings, before.trip.day, start))
    place = tr("Depot") if before.ends_at.kind == "depot" else before.ends_at.name
    return [place, f"{day} {clock_span(settings, start)}", before.trip.egg_farm]


def movements(case: Case, plan: Plan) -> Iterator[list[Cell]]:
    """In order of loading, dated by the calendar."""
    settings, before = case.settings, _trips_before(plan)
    for row in sorted(plan.rows, key=lambda row: (row.trip.day or 0, row.times.load_start if row.times else 0)):
        trip, day, time = row.trip, row.trip.day or None, None
        if row.times:
            time = clock_span(settings, row.times.load_start)
            day = day and calendar_day(settings, day, row.times.load_start)
        wash: list[Cell] = _wash(case, before[row.number]) if row.number in before else [tr("Not known"), None, None]
        farms = case.chicken_farm.get(trip.chicken_farm), case.egg_farm.get(trip.egg_farm)
        yield [
            *(date_of(settings, day) or day, time, row.number, trip.truck, trip.chicken_farm, trip.egg_farm),
            *(trip.birds, *flock(case, trip), *wash, *(farm.address if farm else None for farm in farms)),
        ]
