"""Giving trips their trucks, days, times and wash sites."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from solver.arrays.clock import Clock
from solver.arrays.farms import numbered
from solver.arrays.kernel import Ints, Records
from solver.arrays.roads import NO_ROADS, Roads, find_roads
from solver.case import DEPOT, Case
from solver.changeovers import changeovers
from solver.plan import Plan, Trip
from solver.rules import audit
from solver.timetable.board import Board
from solver.timetable.filling import pack, place_each
from solver.timetable.improving import A_CALL, chain_shifts, effort, tidy_up
from solver.timetable.layout import Layout
from solver.timetable.places import fixed_runs, places_on, put_back, reinstate
from solver.timetable.previous import as_before, intact_shifts, on_old_days

PACKING = 1_500, 150_000  # rounds for each trip that can move, and at most
MOVING_SHARE = 0.02  # of a typical trip's cost: what it must save to move a trip of the previous plan
MOST_MOVED = 0.8  # of the trips; beyond that, a tidy timetable is worth more than what is left of the previous one


def _guess_from_lanes(case: Case, roads: Roads) -> None:
    """Where nothing measures an unpriced drive, take the loaded leg the other way, as `changeovers.py` does."""
    unknown, sources, sinks = np.isinf(roads.km), numbered(case.chicken_farm), numbered(case.egg_farm)
    for row in sorted(case.lanes, key=lambda row: row.km or 0) if unknown.any() else ():
        if row.km is not None and unknown[way := (sinks[row.egg_farm], sources[row.chicken_farm])]:
            roads.km[way], roads.hours[way] = row.km, np.nan if row.hours is None else row.hours


def _absent(board: Board) -> Ints:
    """The runs without a place, the hardest to place first."""
    runs = board.runs
    fixed = (runs["pin_truck"] >= 0).astype(int) + (runs["pin_start"] >= 0)
    minutes = runs["out"] + runs["loading"] + runs["drive"] + runs["unloading"] + runs["back"]
    order = np.lexsort((-minutes, runs["last_day"] - runs["first_day"], -fixed)).astype(np.int64)
    return order[runs["shift"][order] < 0]


def _fill(board: Board, clock: Clock, days: Records | None = None) -> bool:
    """Place every run if that can be done, on the `days` given if possible; otherwise, as many as were found to fit."""
    place_each(board, _absent(board), np.zeros(len(board.runs), np.int32) if days is None else days.copy())
    absent = _absent(board)
    count, absences, rounds = len(absent), np.zeros(len(board.runs)), effort(board, PACKING)
    board.rules["gather"], absent = False, np.resize(absent, len(board.runs))
    while count and rounds > 0 and not clock.over:
        # A board that is plainly too full is not worth a long search.
        count, rounds = pack(board, absent, count, absences, A_CALL), rounds - A_CALL * (1 + count // 4) ** 2
    return count == 0


def _keep_previous(board: Board, places: Records, clock: Clock) -> bool:
    board.rules["keep_times"] = True
    put_back(board, places)
    kept = _fill(board, clock.within(clock.left / 2), places["day"])
    board.rules["keep_times"] = False
    return kept


def _chain_changed(board: Board, old: Records, sizes: Counter[int], clock: Clock) -> None:
    """Make those shifts cheap that have changed anyway. Trips that are on their old day stay on it."""
    places, runs = places_on(board), board.runs
    windows, staying = runs[["first_day", "last_day"]].copy(), places["day"] == old["day"]
    runs["first_day"][staying] = runs["last_day"][staying] = places["day"][staying]
    board.shifts["sealed"][list(intact_shifts(places, old, sizes))] = board.rules["keep_times"] = True
    chain_shifts(board, clock)
    board.shifts["sealed"] = board.rules["keep_times"] = False
    runs["first_day"], runs["last_day"] = windows["first_day"], windows["last_day"]


def _close_to(
    layout: Layout, board: Board, twins: Sequence[Trip], previous: Sequence[Trip], found: Records, clock: Clock
) -> list[Trip] | None:
    """Where shifts are priced: the best of several timetables, by cost and by the trips that they move."""
    old, trucks = layout.places(twins), [twin.truck for twin in twins]
    sizes = Counter(layout.places(previous)["truck"].tolist())
    timetables: list[tuple[float, list[Trip]]] = []

    def take() -> None:
        timetables.append((float(board.counts[0]["cost"]), layout.read(board, trucks)))

    if put_back(board, found):
        take()
    for redating in (True, False):
        if put_back(board, on_old_days(board, found, old, redating)):
            take()
    if _keep_previous(board, old, clock):
        take()
        _chain_changed(board, old, sizes, clock.within(0.8 * clock.left))
        take()
    if not timetables:
        return None
    price = MOVING_SHARE * audit(layout.case, timetables[0][1]).cost / len(twins)

    def moved(trips: Sequence[Trip]) -> int:
        pairs = zip(trips, twins, strict=True)
        return sum((new.truck, new.day, new.depart) != (was.truck, was.day, was.depart) for new, was in pairs)

    best = min(timetables, key=lambda timetable: timetable[0] + price * moved(timetable[1]))[1]
    return best if moved(best) <= MOST_MOVED * len(best) else None


def _hurried(case: Case, trips: Iterable[Trip]) -> list[Trip]:
    """The trips that their trucks have no time to reach."""
    plan = audit(case, [trip for trip in trips if case.knows(*trip.lane)])
    return [change.after.trip for change in changeovers(case, plan) if not change.drivable]


def _unhurried(
    case: Case, trips: Sequence[Trip], kept: list[Trip], previous: Sequence[Trip], roads: Roads, clock: Clock
) -> list[Trip]:
    """Keeping to the previous plan must not crowd a shift beyond driving. Such a shift's trips are placed afresh."""
    hurried = [] if clock.over else _hurried(case, kept)
    crowded = {(trip.truck, trip.day) for trip in hurried}
    if crowded:
        crowded -= {(trip.truck, trip.day) for trip in _hurried(case, previous)}
    if not crowded:
        return kept
    freed = [given if (trip.truck, trip.day) in crowded else trip for given, trip in zip(trips, kept, strict=True)]
    again = schedule(case, freed, clock, roads=roads)
    return again if audit(case, again).drivable and len(_hurried(case, again)) < len(hurried) else kept


def schedule(
    case: Case,
    trips: Sequence[Trip],
    clock: Clock | None = None,
    *,
    found: Records | None = None,
    previous: Sequence[Trip] = (),
    roads: Roads = NO_ROADS,
    improving: tuple[bool, bool] = (True, True),
) -> list[Trip]:
    """Fill in whatever the trips leave open. A trip that fits nowhere comes back as it was.

    `found` are places for the trips that are known to work. Trips that were in the `previous` plan keep their places
    if they can. `improving` says whether to look for cheaper shifts, and whether to tidy them.
    """
    if not trips:
        return []
    clock, (chaining, tidying) = clock or Clock(), improving
    movable = any(None in (trip.truck, trip.day, trip.depart) for trip in trips)
    gaps = movable and case.settings.wash_at == DEPOT and any(not case.truck_type[t.truck_type].depot for t in trips)
    if roads is NO_ROADS and (gaps or case.settings.chains_trips):
        roads = find_roads(case)
        if not case.settings.chains_trips:
            _guess_from_lanes(case, roads)
    layout, twins = Layout(case, trips, roads), as_before(trips, previous) if previous else trips
    board = layout.board(len(trips))
    board.rules["gather"], board.rules["mind_gaps"] = True, gaps

    if previous and found is not None and case.prices_shifts:
        if close := _close_to(layout, board, twins, previous, found, clock):
            return close
    elif previous and _keep_previous(board, layout.places(twins), clock):
        kept = layout.read(board, [twin.truck for twin in twins])
        return _unhurried(case, trips, kept, previous, roads, clock) if gaps and tidying else kept
    if found is None:
        put_back(board, layout.places(trips), given=True)
    else:
        reinstate(board, found)
    if _fill(board, clock) and movable and not clock.over:
        if chaining and case.prices_shifts:
            chain_shifts(board, clock.within(0.7 * clock.left))
        if tidying:
            tidy_up(board, clock.within(clock.left))
    elif found is None and fixed_runs(board.runs[_absent(board)]).any():
        # Packing set a given trip aside. It stands, and the one that took its place fits nowhere.
        put_back(board, layout.places(trips), given=True)
        place_each(board, _absent(board), np.zeros(len(board.runs), np.int32))
    return layout.read(board, [twin.truck for twin in twins] if previous else ())


def in_order_of_time(case: Case, trips: Iterable[Trip]) -> list[Trip]:
    return sorted(trips, key=lambda trip: (trip.day, case.settings.into_day(trip.depart or 0), trip.lane))


def sent_home(case: Case, trips: Sequence[Trip]) -> list[Trip]:
    """The trips, with the last of each shift ending at the depot, whatever it says."""
    into_day, last = case.settings.into_day, {}
    for t in sorted(range(len(trips)), key=lambda t: into_day(trips[t].depart or 0)):
        last[trips[t].truck_type, trips[t].truck, trips[t].day] = t
    ending = set(last.values())
    return [replace(trip, wash_site=DEPOT) if trip.wash_site and t in ending else trip for t, trip in enumerate(trips)]


def fill_in(case: Case, trips: Iterable[Trip], previous: Sequence[Trip] = ()) -> list[Trip]:
    """`schedule`, for trips that may name what the case does not know."""
    trips = list(trips)
    known = [t for t, trip in enumerate(trips) if case.knows(*trip.lane)]
    wash_sites = case.settings.chains_trips and any(trips[t].wash_site is None for t in known)
    if wash_sites or any(None in (trips[t].truck, trips[t].day, trips[t].depart) for t in known):
        for t, trip in zip(known, schedule(case, [trips[t] for t in known], previous=previous), strict=True):
            trips[t] = trip
    return trips


def check(case: Case, trips: Iterable[Trip]) -> Plan:
    """Fill in missing trucks, days, times and wash sites, price the trips, and list every rule that they break."""
    return audit(case, fill_in(case, trips))
