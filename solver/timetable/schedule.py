"""Giving trips their trucks, days, times and wash sites."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from solver.arrays.clock import Clock
from solver.arrays.kernel import Ints, Records
from solver.arrays.network import LOAD
from solver.arrays.roads import NO_ROADS, Roads, find_roads
from solver.case import DEPOT, Case
from solver.plan import LaneKey, Plan, Trip
from solver.rules import audit
from solver.timetable.board import Board
from solver.timetable.filling import pack, place_each, restore
from solver.timetable.layout import Layout, by_shift
from solver.timetable.tidying import CROWDED_DAY, cut_waiting, judge_farms, tidy

# Work for each trip, and at most: rounds of packing, moves that chain trips, and moves that tidy.
PACKING, CHAINING, TIDYING = (1_500, 150_000), (1_000, 200_000), (300, 100_000)
A_CALL = 200  # of any of these; the clock is read between calls
HEATS, LAST_SHARE = (6.0, 0.3), 0.2  # of unease; and the share of the tidying that only brings days forward
COST_HEATS = 0.1, 0.005  # as shares of what a trip's empty legs and day cost come to
CLOSENESS = 0.01  # the share of the cost that may be given up to keep the shifts of the previous plan


def _effort(board: Board, work: tuple[int, int]) -> int:
    return min(work[0] * (len(board.runs) + 8), work[1])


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
    count, absences, rounds = len(absent), np.zeros(len(board.runs)), _effort(board, PACKING)
    board.rules["gather"], absent = False, np.resize(absent, len(board.runs))
    while count and rounds > 0 and not clock.over:
        # A board that is plainly too full is not worth a long search.
        count, rounds = pack(board, absent, count, absences, A_CALL), rounds - A_CALL * (1 + count // 4) ** 2
    return count == 0


def _anneal(moves: int, clock: Clock, step: Callable[[float], None]) -> None:
    """Call `step` with the share of the work or of the time that is used up, whichever is more."""
    for done in range(0, moves, A_CALL):
        if clock.over:
            break
        step(max(done / moves, clock.elapsed / clock.limit))


def _chain(board: Board, clock: Clock) -> None:
    """Make the shifts cheap."""
    runs, (hot, cold) = board.runs, COST_HEATS
    scale = max(float((runs["per_km"] * (runs["out_km"] + runs["back_km"])).sum() + board.counts[0]["extra"]), 0.0)
    scale = scale / len(runs) + 1e-6
    _anneal(
        _effort(board, CHAINING), clock, lambda done: tidy(board, A_CALL, scale * hot * (cold / hot) ** done, 0.0, 0.0)
    )


def _places(board: Board) -> Records:
    places, runs = np.zeros(len(board.runs), dtype=LOAD), board.runs
    places["truck"], places["day"], places["start"] = runs["shift"], board.shifts["day"][runs["shift"]], runs["start"]
    return places


def _tidy(board: Board, clock: Clock) -> None:
    def step(done: float) -> None:
        if done < 1 - LAST_SHARE:
            tidy(board, A_CALL, 0.0, HEATS[0] * (HEATS[1] / HEATS[0]) ** (done / (1 - LAST_SHARE)), CROWDED_DAY)
        else:
            tidy(board, A_CALL, 0.0, 0.0, 0.0)

    board.rules["gather"] = True
    unease, cost, places = judge_farms(board), board.counts[0]["cost"], _places(board)
    _anneal(_effort(board, TIDYING), clock, step)
    if judge_farms(board) > unease - 1e-6 and board.counts[0]["cost"] > cost - 1e-3:
        tidied = _places(board)
        if not _restore(board, places):
            _restore(board, tidied)
        judge_farms(board)
    cut_waiting(board)


def _as_before(trips: Sequence[Trip], previous: Sequence[Trip]) -> list[Trip]:
    """For each trip that has no truck, one of its lane from the previous plan, with the same load if there is one."""
    old: dict[LaneKey, list[Trip]] = defaultdict(list)
    for trip in (Counter(previous) - Counter(trips)).elements():
        old[trip.lane].append(trip)
    twins = list(trips)
    for same_load in (True, False):
        for t, trip in enumerate(trips):
            if twins[t] is trip and None in (trip.truck, trip.day, trip.depart):
                found = (twin for twin in old[trip.lane] if twin.birds == trip.birds or not same_load)
                fitting = (twin for twin in found if trip.truck in (None, twin.truck) and trip.day in (None, twin.day))
                if twin := next(fitting, None):
                    twins[t] = twin
                    old[trip.lane].remove(twin)
    return twins


def _restore(board: Board, places: Records, given: bool = False) -> bool:
    restore(board, places, by_shift(places), given)
    return bool((board.runs["shift"] >= 0).all())


def _keep_previous(board: Board, places: Records, clock: Clock) -> bool:
    board.rules["keep_times"] = True
    _restore(board, places)
    kept = _fill(board, clock.within(clock.left / 2), places["day"])
    board.rules["keep_times"] = False
    return kept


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
    layout, twins = Layout(case, trips, roads), _as_before(trips, previous) if previous else trips
    board = layout.board(len(trips))
    board.rules["gather"], board.rules["mind_gaps"] = True, gaps

    worth = np.inf
    if previous and found is not None and case.prices_shifts and _restore(board, found):
        worth = board.counts[0]["cost"] + CLOSENESS * audit(case, layout.read(board, ())).cost
    if previous and _keep_previous(board, layout.places(twins), clock) and board.counts[0]["cost"] <= worth:
        return layout.read(board, [twin.truck for twin in twins])
    if found is None:
        _restore(board, layout.places(trips), given=True)
    elif not _restore(board, found):
        board.rules["mind_gaps"] = False  # time for unpriced drives can push a truck into another's turn at a dock
        _restore(board, found)
        board.rules["mind_gaps"] = gaps
    if _fill(board, clock) and movable and not clock.over:
        if chaining and case.prices_shifts:
            _chain(board, clock.within(0.7 * clock.left))
        if tidying:
            _tidy(board, clock.within(clock.left))
    return layout.read(board, [twin.truck for twin in twins] if previous else ())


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
