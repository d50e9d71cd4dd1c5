"""How two plans differ."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass

from solver.plan import Trip

# What makes two trips the same trip, from the closest likeness to the loosest.
LIKENESSES: tuple[Callable[[Trip], Hashable], ...] = (
    lambda trip: trip,
    lambda trip: (trip.lane, trip.birds),
    lambda trip: trip.lane,
    lambda trip: (trip.chicken_farm, trip.egg_farm),
)


@dataclass(frozen=True)
class Changes:
    """`changed` trips have the same farms but another type or load; `moved` ones only another truck or time."""

    added: tuple[Trip, ...]
    dropped: tuple[Trip, ...]
    changed: tuple[tuple[Trip, Trip], ...]
    moved: tuple[tuple[Trip, Trip], ...]
    same: tuple[Trip, ...]


def compare_trips(old: Sequence[Trip], new: Sequence[Trip]) -> Changes:
    before, after, pairs = list(old), list(new), []
    for likeness in LIKENESSES:
        waiting: dict[Hashable, list[Trip]] = {}
        for trip in before:
            waiting.setdefault(likeness(trip), []).append(trip)
        matched, unmatched = [], []
        for trip in after:
            if twins := waiting.get(likeness(trip)):
                matched.append((twins.pop(0), trip))
            else:
                unmatched.append(trip)
        before, after = [trip for twins in waiting.values() for trip in twins], unmatched
        pairs.append(tuple(matched))
    same, moved, reloaded, retyped = pairs
    return Changes(tuple(after), tuple(before), reloaded + retyped, moved, tuple(trip for trip, _ in same))
