"""The cost-aware decoder: from a list of wished-for loads to a plan that keeps the rules."""

import math

import numpy as np

from solver.arrays.kernel import Floats, Ints, Records, inner, kernel
from solver.search.state import State, add_trip, cheapest, clear, keep_if_best, pair_of, reach_of, trip_cost

SQUEEZE_TRIES = 60
MOST_REFUSALS = 30  # partners that may turn a farm down before it is left to the local search


@inner
def _room(state: State, farm: int, partner: int) -> int:
    here, there = state.stock[farm], state.stock[partner]
    return int(min(here.most - here.have, there.most - there.have, reach_of(state, pair_of(state, farm, partner))))


@inner
def _add_what_fits(state: State, source: int, sink: int, birds: int, wish: np.void, tries: int) -> bool:
    """Add a trip of up to `birds`: by the wished-for type if it can, else by the cheapest per bird that can."""
    pair, kind, refused = pair_of(state, source, sink), int(wish["kind"]), 0
    while birds > 0:
        if kind >= 0 and state.lanes[pair + kind].load:
            if add_trip(state, source, sink, kind, min(birds, state.lanes[pair + kind].load), wish, tries):
                return True
            refused |= 1 << kind
        kind, lowest = -1, math.inf
        for k in range(state.tally[0].kinds):
            load = min(birds, state.lanes[pair + k].load)
            if load and not refused >> k & 1 and trip_cost(state, pair, k, load) / load < lowest:
                kind, lowest = k, trip_cost(state, pair, k, load) / load
        if kind < 0:
            break
    return False


@kernel
def load_wishes(state: State, pins: Records, wishes: Records) -> None:
    """Start afresh, and take each wish in turn as far as its farms have birds and room left."""
    clear(state, pins)
    for wish in wishes:
        sink = state.tally[0].chicken_farms + wish.sink
        birds = min(wish.birds, _room(state, wish.source, sink))
        _add_what_fits(state, wish.source, sink, birds, wish, SQUEEZE_TRIES)
    state.tally[0].best_unmet = math.inf
    keep_if_best(state)


@kernel
def complete(state: State, order: Ints, rates: Floats, no_wish: Records) -> None:
    """Serve the farms that still lack birds, in this order, each from the partners cheapest per bird."""
    tally = state.tally[0]
    for f in order:
        farm, refusals = state.stock[f], 0
        first, stop = (tally.chicken_farms, len(state.stock)) if f < tally.chicken_farms else (0, tally.chicken_farms)
        for partner in range(first, stop if farm.have < farm.least else first):
            rates[partner] = 0.0
        while farm.have < farm.least and refusals < MOST_REFUSALS:
            best = first
            for partner in range(first, stop):
                if rates[partner] < math.inf:
                    birds = min(_room(state, f, partner), farm.least - farm.have)
                    cost = cheapest(state, pair_of(state, f, partner), birds)[1] if birds else math.inf
                    rates[partner] = cost / max(birds, 1)
                best = partner if rates[partner] < rates[best] else best
            if rates[best] == math.inf:
                break
            birds = min(_room(state, f, best), farm.least - farm.have)
            if not _add_what_fits(state, min(f, best), max(f, best), birds, no_wish[0], 0):
                rates[best] = math.inf
                refusals += 1
    keep_if_best(state)
