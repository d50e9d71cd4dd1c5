"""A plan being worked on, and the steps that change it without breaking a rule.

The plan always keeps rules 3 to 6 and 8, and never gives a farm more than it can take. Only
`least` may be missed, so every state is a complete or a partial plan. In a `strict` state every
trip also has its place on the dispatch board.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.arrays.kernel import Dice, Floats, Records, inlined, inner, new_dice, record
from solver.arrays.network import LOAD, NO_LIMIT, Network, open_days
from solver.session import Draft
from solver.timetable.board import Board, close_notes, lift, link, put, unlink
from solver.timetable.layout import Layout
from solver.timetable.placing import place, put_as_before, squeeze_in

LONGEST_CHAIN = 12

# `way` is +1 or -1 once the move in hand has raised or lowered the load, and 2 for a pinned trip.
TRIP = record("pair kind birds reach way", "cost")
PINNED = 2
STOCK = record("least most have first_day last_day sources")
TALLY = record(
    "trips free pins strict rounds departures kinds chicken_farms egg_farms best_trips climbs",
    "cost unmet change_cost best_cost best_unmet",
)
STEP = record("trip kind birds", "cost")


class State(NamedTuple):
    lanes: Records  # flattened
    calls: Records
    per_hour: Floats  # a price on each type's hours, which steers the search where trucks are scarce
    trips: Records
    stock: Records  # for each farm
    free: Records  # unused trip numbers below `tally.trips`
    tally: Records  # one record
    steps: Records  # the trips that the move in hand has changed, as they were
    unsettled: Records  # the farms that it has pushed outside their limits
    best: Records  # the best plan seen, as loads
    latest: Records  # the plan at which annealing last paused
    board: Board
    dice: Dice


def new_state(network: Network, layout: Layout) -> State:
    """An empty plan but for the pins. Each thread needs its own."""
    case, size = network.case, network.most_trips + 2 * LONGEST_CHAIN
    stock = np.zeros(len(network.least), dtype=STOCK)
    stock["least"], stock["most"] = network.least, network.most
    stock["first_day"], stock["last_day"] = open_days(case)
    limits = [NO_LIMIT if farm.max_sources is None else farm.max_sources for farm in case.egg_farms]
    stock["sources"][network.shape[0] :] = limits
    tally = np.zeros(1, dtype=TALLY)
    tally["trips"] = tally["pins"] = len(network.pins)
    tally["rounds"], tally["departures"] = case.settings.max_rounds, case.settings.max_trips_per_farm or NO_LIMIT
    tally["chicken_farms"], tally["egg_farms"], tally["kinds"] = network.shape
    tally["unmet"], tally["change_cost"] = network.least.sum(), network.change_cost
    trips = np.zeros(size, dtype=TRIP)
    pinned = trips[: len(network.pins)]
    pinned["pair"] = network.lanes_of(network.pinned) - network.pinned["kind"]
    pinned["kind"], pinned["birds"], pinned["way"] = network.pinned["kind"], network.pinned["birds"], PINNED
    return State(
        lanes=network.lanes.ravel(),
        calls=network.calls,
        per_hour=np.zeros(network.shape[2]),
        trips=trips,
        stock=stock,
        free=np.zeros(size, dtype=np.int32),
        tally=tally,
        steps=np.zeros(LONGEST_CHAIN, dtype=STEP),
        unsettled=np.zeros(2 * LONGEST_CHAIN, dtype=np.int32),
        best=np.zeros(size, dtype=LOAD),
        latest=np.zeros(size, dtype=LOAD),
        board=layout.board(size),
        dice=new_dice(0),
    )


def best_draft(network: Network, state: State) -> Draft:
    """The best plan that a state has seen."""
    tally, pinned = state.tally[0], network.pinned_cost
    pins, loads = np.split(state.best[: tally["best_trips"]].copy(), [len(network.pins)])
    return Draft(pins, loads, int(tally["best_unmet"]), tally["best_cost"] + pinned, network.cost(loads) + pinned)


@inlined
def pair_of(state: State, farm: int, partner: int) -> int:
    """The first lane between two farms, given in either order."""
    tally = state.tally[0]
    return int((min(farm, partner) * tally.egg_farms + max(farm, partner) - tally.chicken_farms) * tally.kinds)


@inlined
def reach_of(state: State, pair: int) -> int:
    reach = 0
    for k in range(state.tally[0].kinds):
        reach = max(reach, state.lanes[pair + k].load)
    return reach


@inlined
def trip_cost(state: State, pair: int, kind: int, birds: int) -> float:
    """What the search takes a trip to cost: with its hours priced, and more if it changes the previous plan."""
    lane = state.lanes[pair + kind]
    cost: float = lane.fixed + lane.slope * birds + state.per_hour[kind] * lane.hours
    if lane.usual == 0:
        return cost + float(state.tally[0].change_cost)
    return cost if birds == lane.usual or birds == lane.load else cost + 0.5 * state.tally[0].change_cost


@inlined
def cheapest(state: State, pair: int, birds: int) -> tuple[int, float]:
    """The cheapest type for a load and its cost, which is infinite if none can carry it."""
    kind, lowest = 0, math.inf
    for k in range(state.tally[0].kinds):
        cost = trip_cost(state, pair, k, birds) if state.lanes[pair + k].load >= birds else math.inf
        if cost < lowest:
            kind, lowest = k, cost
    return kind, lowest


@inlined
def open_trip(state: State, farm: int, partner: int) -> int:
    """A new trip, as yet without birds; -1 if there is no room for one."""
    tally = state.tally[0]
    if tally.free:
        tally.free -= 1
        t = int(state.free[tally.free])
    elif tally.trips < len(state.trips):
        t = tally.trips
        tally.trips += 1
    else:
        return -1
    trip = state.trips[t]
    trip.pair, trip.birds, trip.cost = pair_of(state, farm, partner), 0, 0.0
    trip.reach = reach_of(state, trip.pair)
    link(state.board, t, min(farm, partner), max(farm, partner))
    return t


@inlined
def close_trip(state: State, t: int) -> None:
    unlink(state.board, t)
    state.free[state.tally[0].free] = t
    state.tally[0].free += 1


@inlined
def move_birds(state: State, f: int, birds: int) -> int:
    """Count birds in or out at a farm. Returns the change in what it lacks."""
    farm = state.stock[f]
    lacked = max(farm.least - farm.have, 0)
    farm.have += birds
    return int(max(farm.least - farm.have, 0) - lacked)


@inner
def set_times(state: State, t: int) -> None:
    """Work out a free trip's run from its lane and load."""
    trip, run, board = state.trips[t], state.board.runs[t], state.board
    source, sink = board.ends[2 * t].farm, board.ends[2 * t + 1].farm
    loading, unloading = state.calls[source, trip.kind], state.calls[sink, trip.kind]
    run.kind, run.load_from = trip.kind, loading.leg
    run.load_to = run.load_from + loading.pace * trip.birds
    run.unload_from = run.load_to + state.lanes[trip.pair + trip.kind].drive
    run.unload_to = run.unload_from + unloading.pace * trip.birds
    run.busy = run.unload_to + unloading.leg + board.rules[0].wash
    run.first_day = max(state.stock[source].first_day, state.stock[sink].first_day)
    run.last_day = min(state.stock[source].last_day, state.stock[sink].last_day)


@inlined
def rounds_allow(state: State, t: int, kind: int) -> bool:
    """Rule 5, were trip `t` to go by this type."""
    board, tally = state.board, state.tally[0]
    farm = board.farms[board.ends[2 * t].farm]
    if farm.degree <= min(tally.rounds, tally.departures):
        return True
    rounds, departures, end = 1, 1, farm.head
    while end >= 0:
        other = state.trips[end >> 1]
        if end >> 1 != t and other.birds and other.kind == kind:
            departures += 1
            rounds += other.pair == state.trips[t].pair
        end = board.ends[end].next
    return bool(rounds <= tally.rounds and departures <= tally.departures)


@inlined
def sources_allow(state: State, t: int) -> bool:
    """Rule 8 at the egg farm of trip `t`."""
    board = state.board
    sink = board.ends[2 * t + 1].farm
    if board.farms[sink].degree <= state.stock[sink].sources:
        return True
    sources, end = 0, board.farms[sink].head
    while end >= 0:
        trip, later = state.trips[end >> 1], board.ends[end].next
        while later >= 0 and not (state.trips[later >> 1].birds and state.trips[later >> 1].pair == trip.pair):
            later = board.ends[later].next
        sources += trip.birds > 0 and later < 0
        end = board.ends[end].next
    return bool(sources <= state.stock[sink].sources)


@inner
def add_trip(state: State, source: int, sink: int, kind: int, birds: int, before: np.void, tries: int) -> bool:
    """Add exactly this trip, if the rules allow it, where it stood `before` if possible.

    `tries` is how hard to look for a truck: 0 takes only one that is free as the board stands.
    """
    t = open_trip(state, source, sink)
    if t < 0:
        return False
    trip, tally, board = state.trips[t], state.tally[0], state.board
    trip.kind, trip.birds = kind, birds
    fits = birds <= state.lanes[trip.pair + kind].load and rounds_allow(state, t, kind) and sources_allow(state, t)
    if fits and tally.strict:
        set_times(state, t)
        if before["kind"] != kind or not put_as_before(board, t, before["truck"], before["day"], before["start"]):
            fits = squeeze_in(board, t, state.dice, tries) if tries else place(board, t, True)
            close_notes(board, False)
    if not fits:
        trip.birds = 0
        close_trip(state, t)
        return False
    trip.cost = trip_cost(state, trip.pair, kind, birds)
    tally.cost += without_hours(state, trip.pair, kind, birds, trip.cost)
    tally.unmet += move_birds(state, source, birds) + move_birds(state, sink, birds)
    return True


@inner
def clear(state: State, pins: Records) -> None:
    """Remove every free trip, and put the pins where `pins` says."""
    tally = state.tally[0]
    for t in range(tally.trips - 1, tally.pins - 1, -1):
        if state.trips[t].birds:
            lift(state.board, t)
            unlink(state.board, t)
            state.trips[t].birds = 0
    for t in range(tally.pins):
        lift(state.board, t)
    state.board.called_up[:] = 0
    for t in range(tally.pins):
        put(state.board, t, pins[t].truck, pins[t].day, pins[t].start)
    tally.trips, tally.free, tally.cost, tally.unmet = tally.pins, 0, 0.0, 0.0
    for f in range(len(state.stock)):
        state.stock[f].have = 0
        tally.unmet += state.stock[f].least


@inner
def write_loads(state: State, loads: Records) -> int:
    """Copy the plan as it stands, pins first. Returns the number of trips."""
    tally, board, count = state.tally[0], state.board, 0
    for t in range(tally.trips):
        trip, run = state.trips[t], board.runs[t]
        if trip.birds or t < tally.pins:
            load = loads[count]
            load.source, load.sink = board.ends[2 * t].farm, board.ends[2 * t + 1].farm - tally.chicken_farms
            load.kind, load.birds = trip.kind, trip.birds
            load.truck, load.day, load.start = run.truck, run.day, run.start
            count += 1
    return count


@inlined
def keep_if_best(state: State) -> None:
    """Copy the plan to `best` if it beats what is there. Hour prices do not count."""
    tally = state.tally[0]
    if tally.unmet < tally.best_unmet or (tally.unmet == tally.best_unmet and tally.cost < tally.best_cost - 1e-7):
        tally.best_unmet, tally.best_cost, tally.best_trips = tally.unmet, tally.cost, write_loads(state, state.best)


@inlined
def without_hours(state: State, pair: int, kind: int, birds: int, cost: float) -> float:
    """A trip's cost with the price of its hours taken off again."""
    return float(cost - state.per_hour[kind] * state.lanes[pair + kind].hours) if birds else 0.0
