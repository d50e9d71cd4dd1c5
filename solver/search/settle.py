"""Making a move stick, or taking it back.

A move is priced with each trip's cheapest type and without regard to rounds, sources or trucks.
Few moves get accepted, so those rules are checked only here.
"""

import math

from solver.arrays.kernel import inlined, inner
from solver.search.state import (
    State,
    close_trip,
    move_birds,
    rounds_allow,
    set_times,
    sources_allow,
    trip_cost,
    without_hours,
)
from solver.timetable.board import clear_noted, close_notes, lift_noted
from solver.timetable.placing import put_as_before, squeeze_in

SQUEEZE_TRIES = 6


@inlined
def _find_truck(state: State, t: int, truck: int, day: int) -> bool:
    """Put trip `t` on the board, on this truck and day if it still fits there."""
    set_times(state, t)
    return put_as_before(state.board, t, truck, day, 0) or squeeze_in(state.board, t, state.dice, SQUEEZE_TRIES)


@inlined
def _fit(state: State, n: int, allowance: float) -> float:
    """Find step `n` a type that keeps the rules. Returns what is left of the allowance, negative on failure."""
    step = state.steps[n]
    t, trip, refused = step.trip, state.trips[step.trip], 0
    if step.birds == 0 and not sources_allow(state, t):
        return -1.0
    while True:
        if rounds_allow(state, t, trip.kind):
            if not state.tally[0].strict:
                return allowance
            stood = state.board.notes[n]
            if _find_truck(state, t, stood.truck if step.kind == trip.kind else -1, stood.day):
                return allowance
        refused |= 1 << trip.kind
        kind, lowest = 0, math.inf
        for k in range(state.tally[0].kinds):
            if not refused >> k & 1 and state.lanes[trip.pair + k].load >= trip.birds:
                cost = trip_cost(state, trip.pair, k, trip.birds)
                if cost < lowest:
                    kind, lowest = k, cost
        if lowest == math.inf or lowest - trip.cost > allowance:
            return -1.0
        allowance -= lowest - trip.cost
        trip.kind, trip.cost = kind, lowest


@inlined
def take_back(state: State, steps: int) -> None:
    for n in range(steps - 1, -1, -1):
        step = state.steps[n]
        t, trip = step.trip, state.trips[step.trip]
        state.stock[state.board.ends[2 * t].farm].have += step.birds - trip.birds
        state.stock[state.board.ends[2 * t + 1].farm].have += step.birds - trip.birds
        trip.kind, trip.birds, trip.cost, trip.way = step.kind, step.birds, step.cost, 0
        if step.birds == 0:
            close_trip(state, t)


@inner
def settle(state: State, steps: int, allowance: float, unmet: int) -> bool:
    """Keep the move in hand if the rules allow it for at most `allowance` more; else take it back."""
    tally, board = state.tally[0], state.board
    for n in range(steps if tally.strict else 0):
        lift_noted(board, state.steps[n].trip)
    for n in range(steps):
        if allowance >= 0 and state.trips[state.steps[n].trip].birds:
            allowance = _fit(state, n, allowance)
    if allowance < 0:
        clear_noted(board)
        take_back(state, steps)
        for n in range(steps if tally.strict else 0):
            if state.steps[n].birds:
                set_times(state, state.steps[n].trip)
        close_notes(board, True)
        return False
    close_notes(board, False)
    tally.unmet += unmet
    before, opened = tally.cost, False
    for n in range(steps):
        step, trip = state.steps[n], state.trips[state.steps[n].trip]
        tally.cost += without_hours(state, trip.pair, trip.kind, trip.birds, trip.cost)
        tally.cost -= without_hours(state, trip.pair, step.kind, step.birds, step.cost)
        trip.way = 0
        if trip.birds == 0:
            close_trip(state, step.trip)
        opened |= step.birds == 0
    tally.climbs += opened and tally.cost > before + 1e-7
    return True


@inlined
def remember(state: State, t: int, n: int) -> None:
    """Record trip `t`, as it stands, as step `n` of the move in hand."""
    step, trip = state.steps[n], state.trips[t]
    step.trip, step.kind, step.birds, step.cost = t, trip.kind, trip.birds, trip.cost


@inlined
def change_load(state: State, t: int, birds: int, kind: int, cost: float) -> int:
    """Add birds to a trip, or take some off. Returns the change in unmet birds."""
    trip, ends = state.trips[t], state.board.ends
    trip.birds += birds
    trip.kind, trip.cost, trip.way = kind, cost, 1 if birds > 0 else -1
    return move_birds(state, ends[2 * t].farm, birds) + move_birds(state, ends[2 * t + 1].farm, birds)
