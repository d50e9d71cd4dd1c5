"""Farms that no trip can reach, and what is in the way on a lane."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.arrays.farms import all_farms, least_wash, numbered, open_days
from solver.arrays.kernel import Ints
from solver.arrays.network import Network
from solver.case import Case
from solver.diagnosis import remedies
from solver.diagnosis.cause import Cause, Kind
from solver.diagnosis.remedies import Remedy
from solver.labels import LABELS
from solver.lane import Lane, find_lane
from solver.plan import LaneKey
from solver.words import MOST_NAMED, Text, joined, listing, say

LANES_LOOKED_AT = 1_000  # for each farm, the shortest first


class Obstacle(NamedTuple):
    kind: Kind
    text: Text
    remedies: tuple[Remedy, ...] = ()


def _closure(case: Case, key: LaneKey, lane: Lane) -> Obstacle | None:
    settings, truck = case.settings, case.truck_type[key[0]]
    names = {"type": key[0], "source": key[1], "sink": key[2]}
    if lane.closed:
        text = say("The lane from {source} to {sink} is closed to a {type}: {reason}.", reason=lane.closed, **names)
        return Obstacle("closed lanes", text)
    if truck.count is not None and truck.count <= len(truck.out):
        return Obstacle("no trucks", say("No {type} is in service.", type=key[0]), (remedies.more_trucks(case),))
    farms = case.chicken_farm[key[1]], case.egg_farm[key[2]]
    first = max(settings.replan_day, *(farm.first_day or 1 for farm in farms))
    last = min(settings.days, *(farm.last_day or settings.days for farm in farms))
    if first > last:
        text = say("{source} and {sink} are not open on the same day.", source=key[1], sink=key[2])
        return Obstacle("farm days", text, (remedies.wider_days(case, key[1:], math.ceil((first - last) / 2)),))
    return None


def _too_long(case: Case, key: LaneKey, lane: Lane, birds: int) -> Obstacle | None:
    """The limit on hours that even a trip with one bird breaks. Remedies make room for `birds`."""
    settings, truck = case.settings, case.truck_type[key[0]]
    rests = max(math.ceil(lane.loaded_hours / (settings.rest_after_hours or math.inf) - 1e-6) - 1, 0)
    resting, handling = rests * settings.rest_minutes / 60, lane.hours(birds) - lane.hours(1)
    aboard = lane.hours_aboard(1) + resting
    work = aboard + least_wash(case) / 60 + (0 if settings.chains_trips else lane.out_hours + lane.back_hours)
    names = {"type": key[0], "source": key[1], "sink": key[2]}
    trip = say(
        "Its shortest trip, by {type} from {source} to {sink}, takes {hours:.1f} h before loading.",
        hours=lane.hours(1),
        **names,
    )

    def over(kind: Kind, name: str, hours: float, *about: Text) -> Obstacle:
        limit = say("“{field}” is {value:g}.", field=LABELS[name], value=getattr(settings, name))
        longer = remedies.raise_setting(case, name, hours + handling, max(hours + handling, 24))
        return Obstacle(kind, joined([trip, *about, limit]), (longer,) * (work <= 24))

    busy = say("That keeps a truck busy for {hours:.1f} h.", hours=work)
    if lane.hours(1) > settings.max_trip_hours:
        return over("trip hours", "max_trip_hours", lane.hours(1))
    if aboard > (settings.max_hours_aboard or math.inf):
        if resting:
            about = say("With the driver's rests, birds are aboard for {hours:.1f} h.", hours=aboard)
        else:
            about = say("Birds are aboard for {hours:.1f} h.", hours=aboard)
        return over("time aboard", "max_hours_aboard", aboard, about)
    if work > truck.hours:
        day = say("A {type} has {hours:g} h a day.", type=truck.type, hours=truck.hours)
        longer = remedies.longer_days(case, work + handling)
        return Obstacle("truck hours", joined([trip, busy, day]), (longer,) * (work <= 24))
    if work > (settings.max_shift_hours or math.inf):
        return over("shift hours", "max_shift_hours", work, busy)
    return None


def lane_obstacle(case: Case, key: LaneKey, birds: int = 1) -> Obstacle | None:
    """Why no trip can use a lane, the time of day apart."""
    lane = find_lane(case, *key)
    return _closure(case, key, lane) or _too_long(case, key, lane, min(birds, lane.capacity))


def _by_the_clock(case: Case, key: LaneKey) -> Obstacle:
    """For a lane that is closed though nothing else is in its way."""
    farms = {"source": key[1], "sink": key[2]}
    heat = (remedies.shorter_heat(case),) * bool(case.settings.hot_spans)
    if all(farm.open_from == farm.open_until for farm in (case.chicken_farm[key[1]], case.egg_farm[key[2]])):
        text = say("Its shortest trip, from {source} to {sink}, does not fit between the hot hours.", **farms)
        return Obstacle("hot hours", text, heat)
    if heat:
        text = say("Its shortest trip, from {source} to {sink}, does not fit the opening and the hot hours.", **farms)
    else:
        text = say("Its shortest trip, from {source} to {sink}, does not fit the farms' opening hours.", **farms)
    return Obstacle("opening hours", text, (remedies.wider_hours(key[1:]), *heat))


def _farm_obstacle(network: Network, f: int, first: int, last: int) -> Obstacle:
    """Explain a farm without an open lane by its shortest trip that is not closed outright."""
    case, settings, (sources, _, kinds) = network.case, network.case.settings, network.shape
    farms = all_farms(case)
    if first > last:
        days = {"first": settings.replan_day, "last": settings.days}
        later = (remedies.more_days(case, first - settings.days),) * (first > settings.days)
        wider = remedies.wider_days(case, [farms[f].name], first - last)
        return Obstacle("farm days", say("It is open on none of days {first} to {last}.", **days), (*later, wider))
    partners = np.flatnonzero(network.most * ((np.arange(len(farms)) < sources) != (f < sources)))
    lanes = network.lanes[f, partners - sources] if f < sources else network.lanes[partners, f - sources]
    minutes = lanes["drive"] + network.calls["leg"][partners] + network.calls["leg"][f]
    closure = None
    for at in np.argsort(minutes, axis=None, kind="stable")[:LANES_LOOKED_AT]:
        source, sink = sorted((f, int(partners[at // kinds])))
        key = case.trucks[at % kinds].type, farms[source].name, farms[sink].name
        obstacle = lane_obstacle(case, key, int(network.least[f])) or _by_the_clock(case, key)
        if obstacle.kind not in ("closed lanes", "no trucks", "farm days"):
            return obstacle
        if closure is None or (obstacle.remedies and not closure.remedies):
            closure = obstacle
    if closure is None:
        return Obstacle("closed lanes", say("No farm is left to pair it with."))
    return closure._replace(text=joined([say("None of its lanes can be used."), closure.text]))


class Positions:
    """Which farms lack a position, and which of their pairs Lanes measures instead."""

    def __init__(self, network: Network) -> None:
        case, sources = network.case, network.shape[0]
        self.farms, self.sources = all_farms(case), sources
        self.active = set(np.flatnonzero(network.most).tolist())
        self.unplaced = [f for f in sorted(self.active) if self.farms[f].place is None]
        self.measured: dict[int, set[int]] = defaultdict(set)
        starts, ends = numbered(case.chicken_farm), numbered(case.egg_farm)
        for row in case.lanes if self.unplaced else ():
            if row.km is not None or row.trip_cost is not None:
                source, sink = starts[row.chicken_farm], sources + ends[row.egg_farm]
                self.measured[source].add(sink)
                self.measured[sink].add(source)
        self.lost = [f for f in self.unplaced if not self.measured[f]]

    def lacking_for(self, f: int) -> list[int]:
        """The farms whose missing positions close lanes of this one."""
        others = (g for g in self.active if (g < self.sources) != (f < self.sources) and g not in self.measured[f])
        if self.farms[f].place is None:
            return [f] if any(True for _ in others) else []
        return sorted(g for g in others if self.farms[g].place is None)

    def advice(self, lacking: Sequence[int]) -> str:
        names = listing([self.farms[f].name for f in lacking])
        text = say("Give the latitude and longitude of {farms}, or list the km of their lanes in Lanes.", farms=names)
        return text if lacking else ""

    def cause(self, need: Ints) -> Cause | None:
        """Farms that nothing locates, if that alone rules out a complete plan."""
        sides = [{f for f in self.active if (f < self.sources) == chicken} for chicken in (True, False)]
        if not (need[self.lost].any() or (need.any() and any(side and side <= set(self.lost) for side in sides))):
            return None
        names = tuple(self.farms[f].name for f in self.lost)
        text = say(
            "No trip can be planned for {farms}: there is no position, and Lanes gives no km or trip_cost.",
            farms=listing(names),
        )
        return Cause("positions", text, names, advice=self.advice(self.lost))


def out_of_reach(network: Network, stranded: Ints, positions: Positions) -> Iterator[Cause]:
    """A farm is not advised to close while a missing position may be all that is wrong."""
    farms, sources, (first, last) = all_farms(network.case), network.shape[0], open_days(network.case)
    for chicken in (True, False):
        side, own = stranded[(stranded < sources) == chicken].tolist(), list[Remedy]()
        for f in side[:MOST_NAMED]:
            obstacle, lacking = _farm_obstacle(network, f, int(first[f]), int(last[f])), positions.lacking_for(f)
            fields = {"farm": farms[f].name, "birds": int(network.least[f])}
            if chicken:
                lead = say("{farm} is out of reach, with {birds:,} birds to ship.", **fields)
            else:
                lead = say("{farm} is out of reach, with {birds:,} birds to get.", **fields)
            closing = (remedies.leave_out([farms[f].name], chicken),) * (not lacking)
            own += obstacle.remedies[:1]
            text = joined([lead, obstacle.text])
            yield Cause(obstacle.kind, text, (farms[f].name,), obstacle.remedies + closing, positions.advice(lacking))
        if names := tuple(farms[f].name for f in side[MOST_NAMED:]):
            # What helps the first few is likely to help the others.
            alike = [replace(own[0], farms=names if own[0].farms else ())] if own else []
            closing = (remedies.leave_out(names, chicken),) * (not positions.unplaced)
            text = say("Also out of reach: {farms}.", farms=listing(names))
            yield Cause("out of reach", text, names, (*alike, *closing))
