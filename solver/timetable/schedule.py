"""Giving trips their trucks, days and times."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from solver.arrays.clock import Clock
from solver.arrays.kernel import Ints, Records, new_dice
from solver.case import MINUTES_A_DAY, Case
from solver.plan import LaneKey, Plan, Trip
from solver.rules import audit
from solver.timetable.board import Board
from solver.timetable.layout import Layout
from solver.timetable.placing import lay_out
from solver.timetable.tidying import bring_forward, retire_truck, slide

TRIES = 3_000  # displacements for one run
SPARE_TRUCKS = 1_000  # beyond one a trip, so that the trucks of earlier plans are on the board too
SLIDES = 8  # a limit on shifts lets a whole shift move forward only a little at a time
ATTEMPTS = 12  # fresh starts for a whole board
# Where trucks allow it, a shift is at most this much longer than the truck's hours, and ends before night.
EASY_WAIT_MINUTES = 120
EASY_DAY_MINUTES = 17 * 60


def _hardest_first(board: Board) -> Ints:
    runs = board.runs
    fixed = (runs["pin_truck"] >= 0).astype(int) + (runs["pin_start"] >= 0)
    return np.lexsort((-runs["busy"], runs["last_day"] - runs["first_day"], -fixed)).astype(np.int64)


def _in_time_order(board: Board) -> Ints:
    return np.lexsort((board.runs["start"], board.runs["day"])).astype(np.int64)


def _lay_out(board: Board, before: Records, attempts: int) -> bool:
    """Place every run if that can be done; otherwise leave the board with as many as possible."""
    order, fewest, best = _hardest_first(board), len(before) + 1, before.copy()
    for attempt in range(attempts):
        left_out = lay_out(board, order, before, new_dice(attempt), TRIES)
        if left_out == 0:
            return True
        if left_out < fewest:
            fewest = left_out
            for name in ("truck", "day", "start"):
                best[name] = board.runs[name]
        order = np.random.default_rng(attempt).permutation(order)
    return lay_out(board, _hardest_first(board), best, new_dice(0), 0) == 0


def _tidy(board: Board, clock: Clock) -> None:
    order, dice = _hardest_first(board), new_dice(0)
    for kind in range(len(board.fleet)):
        while not clock.over and retire_truck(board, order, kind, dice, TRIES // 3):
            pass
    for _ in range(2):
        bring_forward(board, _in_time_order(board))
    for _ in range(SLIDES):
        slide(board, _in_time_order(board), False)
    slide(board, _in_time_order(board)[::-1].copy(), True)


def _old_places(layout: Layout, previous: Sequence[Trip]) -> Records:
    """For each trip, where a trip of its lane stood in the previous plan, the same load first."""
    old: dict[LaneKey, list[Trip]] = defaultdict(list)
    for trip in set(previous).difference(layout.trips):
        old[trip.lane].append(trip)
    twins = list(layout.trips)
    for same_load in (True, False):
        for t, trip in enumerate(layout.trips):
            found = [twin for twin in old[trip.lane] if twin.birds == trip.birds or not same_load]
            if found and twins[t] is trip and trip.truck is None:
                twins[t] = min(found, key=lambda twin: (twin.day or 0, twin.depart or 0, twin.truck or ""))
                old[trip.lane].remove(twins[t])
    return layout.places(twins)


def schedule(
    case: Case,
    trips: Sequence[Trip],
    clock: Clock | None = None,
    proven: Sequence[Trip] = (),
    previous: Sequence[Trip] = (),
) -> list[Trip]:
    """Fill in whatever the trips leave open. A trip that fits nowhere comes back as it was.

    `proven` is the same trips with places that are known to work, to fall back on. Trips that were
    in the `previous` plan keep their places if they can.
    """
    layout = Layout(case, trips, spare=max(len(trips), len(previous)) + SPARE_TRUCKS)
    board, before = layout.board(len(trips)), _old_places(layout, previous)
    limits = board.fleet.copy()
    board.fleet["shift"] = np.minimum(limits["shift"], limits["minutes"] + EASY_WAIT_MINUTES)
    board.fleet["day_end"] = np.clip(limits["minutes"] + EASY_WAIT_MINUTES, EASY_DAY_MINUTES, MINUTES_A_DAY)
    done = not previous and _lay_out(board, before, 1)
    if not done:
        board.fleet[:] = limits
        done = _lay_out(board, before, 1 if proven else ATTEMPTS)
    if not done and proven:
        done = _lay_out(board, layout.places(proven), 1)
    if done and not previous:
        _tidy(board, clock or Clock())
    return [layout.placed(trip, run) for trip, run in zip(trips, board.runs, strict=True)]


def check(case: Case, trips: Iterable[Trip]) -> Plan:
    """Fill in missing trucks, days and times, price the trips, and list every rule that they break."""
    trips = list(trips)
    known = [t for t, trip in enumerate(trips) if case.knows(*trip.lane)]
    if any(None in (trips[t].truck, trips[t].day, trips[t].depart) for t in known):
        for t, trip in zip(known, schedule(case, [trips[t] for t in known]), strict=True):
            trips[t] = trip
    return audit(case, trips)
