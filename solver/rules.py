"""The twelve rules. Every plan, from any method or person, is judged here.

Nothing in this file is shared with the search.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple, TypeVar

from solver.case import MINUTES_A_DAY, Case, Farm
from solver.lane import Lane, find_lane
from solver.plan import BrokenRule, LaneKey, Plan, PricedTrip, Times, Trip, clock_text

SLACK_HOURS = 1e-6
SLACK_MINUTES = 60 * SLACK_HOURS

Key = TypeVar("Key", bound=Hashable)


class Breach(NamedTuple):
    text: str
    rows: Sequence[PricedTrip] = ()
    farms: tuple[str, ...] = ()
    bends: bool = False


@dataclass(frozen=True)
class Ledger:
    """What the rules look at. `rows` are the trips whose names the case knows."""

    case: Case
    rows: list[PricedTrip]
    strangers: list[PricedTrip]
    lanes: dict[LaneKey, Lane]
    shipped: Counter[str]
    received: Counter[str]

    def by(self, key: Callable[[Trip], Key]) -> dict[Key, list[PricedTrip]]:
        groups = defaultdict(list)
        for row in self.rows:
            groups[key(row.trip)].append(row)
        return groups

    def truck_days(self) -> Iterator[tuple[str, str, int, list[PricedTrip]]]:
        for (kind, truck, day), rows in self.by(lambda trip: (trip.truck_type, trip.truck, trip.day)).items():
            if truck is not None and day is not None:
                yield kind, truck, day, rows

    def farms(self, row: PricedTrip) -> tuple[Farm, Farm]:
        return self.case.chicken_farm[row.trip.chicken_farm], self.case.egg_farm[row.trip.egg_farm]

    def clock(self, minutes: float) -> str:
        return clock_text(self.case.settings.on_clock(minutes))


def _label(row: PricedTrip) -> str:
    return f"Trip {row.number} ({row.trip.chicken_farm} to {row.trip.egg_farm})"


def _timed(rows: Iterable[PricedTrip]) -> list[tuple[PricedTrip, Times]]:
    return [(row, row.times) for row in rows if row.times]


def _all_birds_shipped(ledger: Ledger) -> Iterator[Breach]:
    leaving = ledger.by(lambda trip: trip.chicken_farm)
    for farm in ledger.case.chicken_farms:
        shipped, names = ledger.shipped[farm.name], (farm.name,)
        if shipped > farm.birds:
            yield Breach(f"{farm.name} ships {shipped:,} birds but has only {farm.birds:,}.", leaving[farm.name], names)
        elif shipped < farm.birds and not ledger.case.is_closed(farm):
            text = f"{farm.name} ships {shipped:,} of its {farm.birds:,} birds; {farm.birds - shipped:,} stay behind."
            yield Breach(text, (), names, bends=True)


def _demand_met(ledger: Ledger) -> Iterator[Breach]:
    arriving = ledger.by(lambda trip: trip.egg_farm)
    for farm in ledger.case.egg_farms:
        got, least, names = ledger.received[farm.name], ledger.case.minimum(farm), (farm.name,)
        if got > farm.demand:
            text = f"{farm.name} gets {got:,} birds, {got - farm.demand:,} more than its demand of {farm.demand:,}."
            yield Breach(text, arriving[farm.name], names)
        elif got < least:
            text = f"{farm.name} gets {got:,} birds, {least - got:,} short of its minimum of {least:,}."
            yield Breach(text, (), names, bends=True)


def _load_fits(ledger: Ledger) -> Iterator[Breach]:
    for row in ledger.rows:
        if not 1 <= row.trip.birds <= row.capacity:
            takes = f"a {row.trip.truck_type} takes 1 to {row.capacity:,}"
            yield Breach(f"{_label(row)} carries {row.trip.birds:,} birds; {takes}.", [row])


def _trip_length(ledger: Ledger) -> Iterator[Breach]:
    longest, aboard = ledger.case.settings.max_trip_hours, ledger.case.settings.max_hours_aboard
    for row in ledger.rows:
        if row.hours > longest + SLACK_HOURS:
            yield Breach(f"{_label(row)} takes {row.hours:.2f} h; the limit is {longest:g} h.", [row])
        if aboard is not None and row.hours_aboard > aboard + SLACK_HOURS:
            text = f"{_label(row)} has birds aboard for {row.hours_aboard:.2f} h; the limit is {aboard:g} h."
            yield Breach(text, [row])


def _rounds(ledger: Ledger) -> Iterator[Breach]:
    rounds, departures = ledger.case.settings.max_rounds, ledger.case.settings.max_trips_per_farm
    for (kind, source, sink), rows in ledger.by(lambda trip: trip.lane).items():
        if len(rows) > rounds:
            yield Breach(f"{kind} runs {len(rows)} rounds from {source} to {sink}; the limit is {rounds}.", rows)
    for (kind, source), rows in ledger.by(lambda trip: (trip.truck_type, trip.chicken_farm)).items():
        if departures is not None and len(rows) > departures:
            yield Breach(f"{kind} leaves {source} {len(rows)} times; the limit is {departures}.", rows)


def _open_lanes(ledger: Ledger) -> Iterator[Breach]:
    case = ledger.case
    for row in ledger.strangers:
        tables = (case.truck_type, case.chicken_farm, case.egg_farm)
        unknown = " and ".join(name for name, table in zip(row.trip.lane, tables, strict=True) if name not in table)
        yield Breach(f"{_label(row)} names {unknown}, which the case does not list.", [row])
    for row in ledger.rows:
        if row.trip.is_driven(case.settings):
            continue
        if reason := ledger.lanes[row.trip.lane].closed:
            yield Breach(f"{_label(row)} uses a closed lane: {reason}.", [row])
        for farm in ledger.farms(row):
            if case.is_closed(farm):
                yield Breach(f"{_label(row)} calls at {farm.name}, which is closed.", [row], (farm.name,))


def _real_trucks(ledger: Ledger) -> Iterator[Breach]:
    case, settings = ledger.case, ledger.case.settings
    for row in ledger.rows:
        trip = row.trip
        if trip.day is not None and not 1 <= trip.day <= settings.days:
            yield Breach(f"{_label(row)} is on day {trip.day}; the plan has days 1 to {settings.days}.", [row])
        elif trip.truck is None or trip.day is None:
            text = f"{_label(row)} takes {row.hours:.2f} h, and fits no {trip.truck_type} on any day and at any time."
            yield Breach(text, [row])
        elif trip.truck in case.truck_type[trip.truck_type].out and not trip.is_driven(settings):
            yield Breach(f"{_label(row)} needs {trip.truck}, which is out of service.", [row])
    for kind, rows in ledger.by(lambda trip: trip.truck_type).items():
        fleet = case.truck_type[kind]
        used = {row.trip.truck for row in rows if row.trip.truck is not None}
        if fleet.count is not None and len(used) > fleet.count:
            yield Breach(f"{len(used)} trucks of type {kind} are used; the fleet has {fleet.count}.", rows)
        elif fleet.count is not None and fleet.count <= len(fleet.plates):
            for stranger in sorted(used.difference(fleet.plates)):
                on_it = [row for row in rows if row.trip.truck == stranger]
                yield Breach(f"No {kind} has the plate {stranger}.", on_it)
    for kind, truck, day, rows in ledger.truck_days():
        worked, limit = sum(row.hours + settings.wash_minutes / 60 for row in rows), case.truck_type[kind].hours
        if worked > limit + SLACK_HOURS:
            yield Breach(f"{truck} works {worked:.2f} h on day {day}; it has {limit:g} h.", rows)


def _sources(ledger: Ledger) -> Iterator[Breach]:
    for name, rows in ledger.by(lambda trip: trip.egg_farm).items():
        sources, limit = {row.trip.chicken_farm for row in rows}, ledger.case.egg_farm[name].max_sources
        if limit is not None and len(sources) > limit:
            yield Breach(f"{name} gets birds from {len(sources)} chicken farms; its limit is {limit}.", rows, (name,))


def _working_day(ledger: Ledger) -> Iterator[Breach]:
    shift = ledger.case.settings.max_shift_hours
    for _, truck, day, rows in ledger.truck_days():
        for row in rows:
            if row.times is None:
                yield Breach(f"{_label(row)} has no departure time that fits {truck} on day {day}.", [row])
        timed = sorted(_timed(rows), key=lambda pair: (pair[1].depart, pair[1].washed))
        if not timed:
            continue
        latest, free = timed[0][0], timed[0][1].washed
        for row, times in timed[1:]:
            if times.depart < min(free, times.washed) - SLACK_MINUTES:
                text = (
                    f"{truck} departs on trip {row.number} at {ledger.clock(times.depart)} on day {day}, "
                    f"but is busy with trip {latest.number} until {ledger.clock(free)}."
                )
                yield Breach(text, [latest, row])
            if times.washed > free:
                latest, free = row, times.washed
        if free > MINUTES_A_DAY + SLACK_MINUTES:
            text = f"{truck} is done at {ledger.clock(free)}, after day {day} has ended at {ledger.clock(0)}."
            yield Breach(text, [latest])
        worked = (free - timed[0][1].depart) / 60
        if shift is not None and worked > shift + SLACK_HOURS:
            yield Breach(f"{truck} has a shift of {worked:.2f} h on day {day}; the limit is {shift:g} h.", rows)


def _docks(ledger: Ledger) -> Iterator[Breach]:
    visits: dict[tuple[Farm, int], list[tuple[float, float, PricedTrip]]] = defaultdict(list)
    for row, times in _timed(ledger.rows):
        spans = ((times.load_start, times.load_end), (times.arrive, times.unload_end))
        for farm, (start, end) in zip(ledger.farms(row), spans, strict=True):
            if farm.docks is not None and row.trip.day is not None:
                visits[farm, row.trip.day].append((start, end, row))
    for (farm, day), stays in visits.items():
        crowds = {at: [row for start, end, row in stays if start <= at < end - SLACK_MINUTES] for at, _, _ in stays}
        moment = max(sorted(crowds), key=lambda at: len(crowds[at]))
        if farm.docks is not None and len(crowds[moment]) > farm.docks:
            when = f"at {ledger.clock(moment)} on day {day}"
            text = f"{farm.name} has {len(crowds[moment])} trucks at once {when}; it has room for {farm.docks}."
            yield Breach(text, crowds[moment], (farm.name,))


def _hot_hours(ledger: Ledger) -> Iterator[Breach]:
    for row, times in _timed(ledger.rows):
        for start, end in ledger.case.settings.hot_spans:
            if times.load_start < end - SLACK_MINUTES and times.unload_end > start + SLACK_MINUTES:
                aboard = f"from {ledger.clock(times.load_start)} to {ledger.clock(times.unload_end)}"
                hot = f"{ledger.clock(start)} to {ledger.clock(end)}"
                yield Breach(f"{_label(row)} has birds aboard {aboard}; the hot hours are {hot}.", [row])
                break


def _farm_days(ledger: Ledger) -> Iterator[Breach]:
    for row in ledger.rows:
        day = row.trip.day
        for farm in ledger.farms(row) if day is not None else ():
            if day is not None and farm.first_day and day < farm.first_day:
                text = f"{_label(row)} is on day {day}; {farm.name} is not ready before day {farm.first_day}."
                yield Breach(text, [row], (farm.name,))
            if day is not None and farm.last_day and day > farm.last_day:
                text = f"{_label(row)} is on day {day}; the last day for {farm.name} is {farm.last_day}."
                yield Breach(text, [row], (farm.name,))


RULES: dict[int, tuple[str, Callable[[Ledger], Iterator[Breach]]]] = {
    1: ("all birds shipped", _all_birds_shipped),
    2: ("minimum and demand", _demand_met),
    3: ("truck capacity", _load_fits),
    4: ("trip length", _trip_length),
    5: ("rounds", _rounds),
    6: ("open lanes", _open_lanes),
    7: ("trucks and their hours", _real_trucks),
    8: ("sources", _sources),
    9: ("working day", _working_day),
    10: ("docks", _docks),
    11: ("hot hours", _hot_hours),
    12: ("farm days", _farm_days),
}


def _times(case: Case, trip: Trip, lane: Lane) -> Times | None:
    if trip.depart is None:
        return None
    moments = [float(case.settings.into_day(trip.depart))]
    loading, unloading = trip.birds * lane.load_hours_per_bird, trip.birds * lane.unload_hours_per_bird
    for hours in (lane.out_hours, loading, lane.loaded_hours, unloading, lane.back_hours):
        moments.append(moments[-1] + 60 * hours)
    moments.append(moments[-1] + case.settings.wash_minutes)
    return Times(*moments)


def _price(case: Case, number: int, trip: Trip, lane: Lane, lap: int) -> PricedTrip:
    return PricedTrip(
        number=number,
        trip=trip,
        round=lap,
        capacity=lane.capacity,
        km=lane.km,
        hours=lane.hours(trip.birds),
        hours_aboard=lane.hours_aboard(trip.birds),
        transport_cost=lane.trip_cost + lane.cost_per_bird * trip.birds,
        idle_cost=lane.idle_cost * max(lane.capacity - trip.birds, 0),
        times=_times(case, trip, lane),
    )


def _open_ledger(case: Case, trips: Iterable[Trip], numbers: Iterable[int]) -> Ledger:
    ledger = Ledger(case, [], [], {}, Counter(), Counter())
    laps: Counter[LaneKey] = Counter()
    for number, trip in zip(numbers, trips, strict=False):
        laps[trip.lane] += 1
        if not case.knows(*trip.lane):
            ledger.strangers.append(PricedTrip(number, trip, laps[trip.lane], 0, 0.0, 0.0, 0.0, 0.0, 0.0, None))
            continue
        if trip.lane not in ledger.lanes:
            ledger.lanes[trip.lane] = find_lane(case, *trip.lane)
        ledger.rows.append(_price(case, number, trip, ledger.lanes[trip.lane], laps[trip.lane]))
        ledger.shipped[trip.chicken_farm] += trip.birds
        ledger.received[trip.egg_farm] += trip.birds
    return ledger


def audit(case: Case, trips: Iterable[Trip], numbers: Sequence[int] = ()) -> Plan:
    """Price the trips as they stand, in the order given, and list every rule that they break.

    Trips are numbered from 1, unless `numbers` says otherwise.
    """
    ledger = _open_ledger(case, trips, numbers or count(1))
    broken = tuple(
        BrokenRule(rule, name, breach.text, tuple(row.number for row in breach.rows), breach.farms, breach.bends)
        for rule, (name, breaches) in RULES.items()
        for breach in breaches(ledger)
    )
    open_farms = (farm for farm in case.chicken_farms if not case.is_closed(farm))
    return Plan(
        rows=tuple(sorted(ledger.rows + ledger.strangers, key=lambda row: row.number)),
        broken=broken,
        unshipped=sum(max(farm.birds - ledger.shipped[farm.name], 0) for farm in open_farms),
        shortfall=sum(max(case.minimum(farm) - ledger.received[farm.name], 0) for farm in case.egg_farms),
    )
