"""Plain causes: reasons why no complete plan can exist that show without any search."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components, maximum_flow

from solver.arrays.clock import Clock
from solver.arrays.kernel import Ints
from solver.arrays.network import NO_LIMIT, Network, all_farms, day_minutes, open_days, trucks_in_service
from solver.diagnosis import remedies
from solver.diagnosis.remedies import Remedy
from solver.lane import find_lane
from solver.proof.highs import Entries, Program
from solver.words import MOST_NAMED, listing


@dataclass(frozen=True)
class Cause:
    """`remedies` are alternatives, the most natural first."""

    text: str
    farms: tuple[str, ...] = ()
    remedies: tuple[Remedy, ...] = field(default=(), compare=False)


@dataclass(frozen=True)
class Diagnosis:
    """Every plan leaves at least `least_unmet` birds behind or short of minimums."""

    causes: tuple[Cause, ...]
    least_unmet: int


def _totals(network: Network) -> Iterator[Cause]:
    sources, case = network.shape[0], network.case
    birds, room, minimums = network.most[:sources].sum(), network.most[sources:].sum(), network.least[sources:].sum()
    still = " still" if network.pins else ""
    if birds > room:
        text = (
            f"Too many birds: the chicken farms{still} have {birds:,}, but all egg farms together take "
            f"{room:,}. {birds - room:,} have nowhere to go, unless they are sold elsewhere."
        )
        takers = [farm.name for farm, most in zip(case.egg_farms, network.most[sources:], strict=True) if most]
        yield Cause(text, (), (remedies.more_demand(takers, int(birds - room)),))
    if birds < minimums:
        text = (
            f"Too few birds: the egg farms' minimums{still} add up to {minimums:,}, but the chicken farms have "
            f"{birds:,}, which is {minimums - birds:,} short."
        )
        yield Cause(text, (), (remedies.lower_shares(birds / minimums),))


def _why_out_of_reach(network: Network, f: int) -> Cause:
    """Explain a farm without an open lane by its shortest trip, closed or not."""
    case, settings, (sources, sinks, kinds) = network.case, network.case.settings, network.shape
    farm, leave_out = all_farms(case)[f], remedies.leave_out([all_farms(case)[f].name], f < sources)
    partners = np.flatnonzero(network.most[sources:] if f < sources else network.most[:sources])
    pairs = f * sinks + partners if f < sources else partners * sinks + f - sources
    lanes = (pairs[:, None] * kinds + np.arange(kinds)).ravel()
    first, last = open_days(case)
    what = f"{farm.name} is out of reach, with {network.least[f]:,} birds to {'ship' if f < sources else 'get'}"
    if first[f] > last[f]:
        text = f"{what}: it is open on none of days {settings.replan_day} to {settings.days}."
        return Cause(text, (farm.name,), (remedies.more_days(max(first[f] - settings.days, 1)), leave_out))
    closed = f"no {'egg' if f < sources else 'chicken'} farm is left to pair it with"
    for lane_number in lanes[np.argsort(network.minutes(lanes)[0], kind="stable")][:2_000]:
        i, j, k = (int(index) for index in np.unravel_index(lane_number, network.shape))
        names = case.trucks[k].type, case.chicken_farms[i].name, case.egg_farms[j].name
        lane = find_lane(case, *names)
        if lane.closed or not trucks_in_service(case, k):
            closed = f"all its lanes are closed, for instance because {lane.closed or f'no {names[0]} is in service'}"
        elif max(first[i], first[sources + j]) > min(last[i], last[sources + j]):
            closed = "no farm that it could pair with is open on the same day"
        else:
            working = day_minutes(case, k) / 60 - settings.wash_minutes / 60
            if lane.hours(1) > settings.max_trip_hours:
                limit = f"the limit is {settings.max_trip_hours:g} h"
            elif lane.hours(1) > working:
                limit = f"a truck's day leaves {working:.3g} h for it"
            else:
                allowed = (
                    "max_hours_aboard allows"
                    if lane.hours_aboard(1) > (settings.max_hours_aboard or math.inf)
                    else "fit between the hot hours"
                )
                limit = f"has birds aboard for {lane.hours_aboard(1):.1f} h, more than {allowed}"
            trip = f"The shortest trip, by {names[0]} from {names[1]} to {names[2]}, takes {lane.hours(1):.1f} h"
            load = min(int(network.least[f]), lane.capacity)
            longer = remedies.longer_trips(lane.hours(load), lane.hours_aboard(load))
            return Cause(f"{what}. {trip} before loading, and {limit}.", (farm.name,), (longer, leave_out))
    return Cause(f"{what}: {closed}.", (farm.name,), (leave_out,))


def _pair_capacity(network: Network) -> NDArray[np.int64]:
    """The most birds that can go between each pair of farms within the round limits."""
    settings, sources = network.case.settings, network.shape[0]
    rounds = min(settings.max_rounds, settings.max_trips_per_farm or NO_LIMIT)
    capacity = network.lanes["load"].sum(axis=2, dtype=np.int64) * rounds
    limited: NDArray[np.int64] = np.minimum(capacity, np.minimum.outer(network.most[:sources], network.most[sources:]))
    return limited


def _farm_limits(network: Network, capacity: NDArray[np.int64]) -> tuple[list[Cause], Ints]:
    """Farms that cannot be served even if they had all others to themselves, and what each can still be held to."""
    case, settings, sources = network.case, network.case.settings, network.shape[0]
    possible = np.concatenate([capacity.sum(axis=1), capacity.sum(axis=0)])
    stranded = np.flatnonzero((possible == 0) & (network.least > 0))
    causes = [_why_out_of_reach(network, int(f)) for f in stranded[: 2 * MOST_NAMED]]
    for kind, group in (
        ("chicken", stranded[2 * MOST_NAMED :] < sources),
        ("egg", stranded[2 * MOST_NAMED :] >= sources),
    ):
        if names := [all_farms(case)[f].name for f in stranded[2 * MOST_NAMED :][group]]:
            text = f"Also out of reach: the {kind} farms {listing(names)}."
            causes.append(Cause(text, tuple(names), (remedies.leave_out(names, kind == "chicken"),)))
    need = network.least * (possible > 0)
    if departures := settings.max_trips_per_farm:
        most = departures * network.lanes["load"].max(axis=1).sum(axis=1, dtype=np.int64)
        for i in np.flatnonzero((most > 0) & (most < network.least[:sources])):
            name = case.chicken_farms[i].name
            text = (
                f"{name} has {network.least[i]:,} birds, but with max_trips_per_farm at "
                f"{departures} for each truck type, only {most[i]:,} can go."
            )
            causes.append(Cause(text, (name,), (remedies.more_departures(network.least[i] / most[i]),)))
        need[:sources] = np.minimum(need[:sources], most)
    for j, farm in enumerate(case.egg_farms):
        if farm.max_sources is not None and possible[sources + j] >= (least := network.least[sources + j]) > 0:
            largest = np.cumsum(np.append(0, np.sort(capacity[:, j])[::-1]))
            need[sources + j] = min(least, largest[min(farm.max_sources, sources)])
            if need[sources + j] < least:
                text = (
                    f"{farm.name} needs {least:,} birds, but from the {farm.max_sources} chicken farms that "
                    f"max_sources allows it can get only {need[sources + j]:,}."
                )
                extra = int(np.searchsorted(largest, least)) - farm.max_sources
                causes.append(Cause(text, (farm.name,), (remedies.more_sources([farm.name], extra),)))
    return causes, need


def _stuck_farms(need: Ints, room: Ints, capacity: NDArray[np.int64]) -> tuple[int, list[tuple[Ints, Ints, int]]]:
    """What a maximum flow leaves unmet, and the groups that it holds back: farms, their partners, birds."""
    farms, partners = capacity.shape
    start, end, (row, column) = farms + partners, farms + partners + 1, np.nonzero(capacity)
    tails = np.concatenate([np.full(farms, start), row, farms + np.arange(partners)])
    heads = np.concatenate([np.arange(farms), farms + column, np.full(partners, end)])
    limits = np.concatenate([need, capacity[row, column], room]).astype(np.int32)
    graph = csr_array((limits, (tails.astype(np.int32), heads.astype(np.int32))), shape=(end + 1, end + 1))
    flow = maximum_flow(graph, start, end).flow
    unmet = need - flow[[start]].toarray()[0, :farms]
    if not unmet.any():
        return 0, []
    stuck = np.sort(breadth_first_order((graph - flow) > 0, start, return_predecessors=False))[:-1]
    labels = connected_components(graph[stuck][:, stuck], directed=False)[1]
    groups = (stuck[labels == label] for label in np.unique(labels))
    split = ((group[group < farms], group[group >= farms] - farms) for group in groups)
    return int(unmet.sum()), [(own, others, int(unmet[own].sum())) for own, others in split]


def _bottlenecks(network: Network, capacity: NDArray[np.int64], need: Ints) -> tuple[list[Cause], int]:
    """Groups of farms that lanes and round limits cut off from enough partners."""
    case, sources = network.case, network.shape[0]
    room = network.most
    causes, least_unmet = [], int((network.least - need).sum())
    for shipping in (True, False):
        mine, theirs = (slice(sources), slice(sources, None))[:: 1 if shipping else -1]
        table = capacity if shipping else capacity.T
        unmet, groups = _stuck_farms(need[mine], room[theirs], table)
        least_unmet += unmet
        if unmet <= max(need[mine].sum() - room[theirs].sum(), 0):
            continue  # the totals explain it all
        own_farms, other_farms = (case.chicken_farms, case.egg_farms)[:: 1 if shipping else -1]
        for own, others, short in groups:
            names, birds = [own_farms[f].name for f in own], int(need[mine][own].sum())
            reached = np.flatnonzero(table[own].any(axis=0))
            partners = [other_farms[f].name for f in reached]
            start = f"{listing(names)} must {'ship' if shipping else 'get'} {birds:,} birds"
            if len(reached) > len(others) and room[theirs][reached].sum() >= birds:
                text = (
                    f"{start}, but with at most {case.settings.max_rounds} rounds a lane only {birds - short:,} can go."
                )
                causes.append(Cause(text, tuple(names), (remedies.more_rounds(birds / (birds - short)),)))
            else:
                text = (
                    f"{start}, but open lanes lead only to {listing(partners)}, "
                    f"which can {'take' if shipping else 'send'} {birds - short:,}."
                )
                remedy = (
                    remedies.more_demand(partners, short)
                    if shipping
                    else remedies.lower_shares(1 - short / birds, names)
                )
                causes.append(Cause(text, tuple(names), (remedy,)))
    return causes, least_unmet


def _fleet_strain(network: Network, need: Ints, shipping: bool) -> float:
    """The least multiple of the fleet's hours that serves these farms, were every trip full and as short as can be."""
    pool, lanes = network.fleet_minutes(), network.lanes
    quickest = np.zeros((len(need), len(pool)))
    for k in range(len(pool)):
        per_bird = np.where(
            lanes["load"][:, :, k] > 0, lanes["hours"][:, :, k] / np.maximum(lanes["load"][:, :, k], 1), np.inf
        )
        quickest[:, k] = per_bird.min(axis=1 if shipping else 0)
    farm, kind = np.nonzero(np.isfinite(quickest) & (need > 0)[:, None])
    strain = 60 * quickest[farm, kind] * need[farm] / np.maximum(pool[kind], 1e-3)
    if np.bincount(kind, strain, 1).max() <= 1:
        return 0.0
    program = Program()
    shares, multiple = program.add_columns(np.zeros(len(farm)), 1.0), program.add_columns(np.ones(1), np.inf)
    program.add_rows(
        np.isin(np.arange(len(need)), farm).astype(float), np.inf, Entries(farm, shares, np.ones(len(farm)))
    )
    rows, columns = np.append(kind, np.arange(len(pool))), np.append(shares, np.repeat(multiple, len(pool)))
    program.add_rows(np.zeros(len(pool)), np.inf, Entries(rows, columns, np.append(-strain, np.ones(len(pool)))))
    solved = program.relax(Clock(5.0))
    return solved[0] if solved else 0.0


def _fleet(network: Network, needed: Ints) -> Iterator[Cause]:
    sources, settings, pool = network.shape[0], network.case.settings, network.fleet_minutes()
    need = needed.copy()
    if need[:sources].sum() > network.most[sources:].sum():
        need[:sources] = 0
    if need[sources:].sum() > network.most[:sources].sum():
        need[sources:] = 0
    strain = max(_fleet_strain(network, need[:sources], True), _fleet_strain(network, need[sources:], False))
    if strain > 1.0001:
        strain = min(strain, 999)
        days, hours = settings.days - settings.replan_day + 1, pool[pool < NO_LIMIT].sum() / 60
        text = (
            f"Too few truck hours: the fleet has {hours:,.0f} h in {days} day{'s' * (days != 1)}. Even with every "
            f"truck full and on its shortest lane, the trucks that can carry the birds would need "
            f"{strain:.2f} times their hours."
        )
        yield Cause(text, (), (remedies.more_days(math.ceil(days * (strain - 1))), remedies.more_trucks(strain)))


def diagnose(network: Network) -> Diagnosis:
    capacity = _pair_capacity(network)
    single, need = _farm_limits(network, capacity)
    groups, least_unmet = _bottlenecks(network, capacity, need)
    causes = (*_totals(network), *single, *groups, *_fleet(network, need))
    return Diagnosis(causes, max(least_unmet, 1) if causes else least_unmet)
