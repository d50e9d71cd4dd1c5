"""Changes to a case that might allow a complete plan.

A remedy climbs a ladder: given a whole amount from 1 up, the ladder gives the changed case and the
words for that change, which name one figure. A larger amount goes further.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from solver.case import MINUTES_A_DAY, Case, Farm
from solver.labels import LABELS, WASH_QUESTION, WASHING
from solver.limits import CaseError
from solver.plan import clock_text
from solver.words import Text, joined, listing, say, say_count

Changed = tuple[Case, Text]
Ladder = Callable[[Case, Sequence[str], int], Changed | None]  # None where it has nothing to change
HALF_HOUR = 30
BOTH_SHEETS = ("chicken_farms", "egg_farms")


@dataclass(frozen=True)
class Remedy:
    """`guess` is the amount that seems to be needed, and `most` the largest that is worth trying."""

    ladder: Ladder
    guess: int
    most: int
    farms: tuple[str, ...] = ()

    @property
    def key(self) -> Hashable:
        """Remedies with one key change the same figure. Each group of egg farms lacks its own number of birds."""
        return self.ladder, self.farms if self.ladder is _demand else ()

    def apply(self, case: Case, amount: int) -> Changed | None:
        try:
            return self.ladder(case, self.farms, amount) if amount > 0 else None
        except CaseError:
            return None


def without_roads(case: Case) -> Case:
    """All that a ladder looks at. A case with long tables of distances is slow to copy."""
    return replace(case, lanes=(), handling=(), drives=())


def merged(alike: Sequence[Remedy]) -> Remedy:
    """One remedy that does the work of several with the same ladder."""
    farms = tuple(dict.fromkeys(farm for remedy in alike for farm in remedy.farms))
    return Remedy(alike[0].ladder, max(one.guess for one in alike), max(one.most for one in alike), farms)


def _remedy(ladder: Ladder, guess: float, most: float, farms: Iterable[str] = ()) -> Remedy:
    top = max(math.ceil(most - 1e-9), 1)
    return Remedy(ladder, min(max(math.ceil(guess - 1e-9), 1), top), top, tuple(farms))


def _with_settings(case: Case, **changes: Any) -> Case:
    return replace(case, settings=replace(case.settings, **changes))


def _with_farms(
    case: Case, tables: Sequence[str], names: Collection[str], change: Callable[[Any], dict[str, Any]]
) -> tuple[Case, list[str]]:
    """The case with the named farms changed, and the names of those that had something to change."""
    chosen, touched, rows = set(names), {}, dict[str, Any]()
    for table in tables:
        rows[table] = farms = list(getattr(case, table))
        for at, farm in enumerate(farms):
            if farm.name in chosen and (changes := change(farm)):
                farms[at], touched[farm.name] = replace(farm, **changes), True
    return replace(case, **rows) if touched else case, list(touched)


@dataclass(frozen=True)
class _Raise:
    """The ladder of a setting, whose rungs are the multiples of `step` above its value."""

    name: str
    step: float

    def rungs_to(self, case: Case, value: float) -> float:
        return value / self.step - math.floor((getattr(case.settings, self.name) or 0) / self.step + 1e-9)

    def __call__(self, case: Case, _: Sequence[str], amount: int) -> Changed | None:
        if getattr(case.settings, self.name) is None:
            return None
        value = (amount - self.rungs_to(case, 0)) * self.step
        value = round(value) if self.step == 1 else value
        words = say("Raise “{field}” to {value:,.9g}.", field=LABELS[self.name], value=value)
        return _with_settings(case, **{self.name: value}), words


def raise_setting(case: Case, name: str, needed: float, most: float) -> Remedy:
    """Counts go up by ones; hours and weeks by halves."""
    ladder = _Raise(name, 0.5 if name.endswith(("_hours", "_aboard", "_weeks")) else 1)
    return _remedy(ladder, ladder.rungs_to(case, needed), ladder.rungs_to(case, most))


def raise_limit(case: Case, name: str, factor: float = 1.0) -> Remedy:
    """For a limit on rounds or departures that seems too low by this factor."""
    needed = (getattr(case.settings, name) or 1) * factor
    return raise_setting(case, name, needed, min(4 * needed + 8, 1_000_000))


def more_days(case: Case, days: float = 1) -> Remedy:
    now = case.settings.days
    return raise_setting(case, "days", now + days, min(2 * (now + days) + 2, 366))


def _demand(case: Case, names: Sequence[str], birds: int) -> Changed | None:
    case, raised = _with_farms(case, ["egg_farms"], names, lambda farm: {"demand": farm.demand + birds})
    if len(raised) > 1:
        return case, say("Raise the demand of {farms} by {birds:,} each.", farms=listing(raised), birds=birds)
    return (case, say("Raise the demand of {farm} by {birds:,}.", farm=raised[0], birds=birds)) if raised else None


def more_demand(case: Case, names: Sequence[str], birds: int) -> tuple[Remedy, ...]:
    """At the largest of these egg farms, or else at all of them."""
    largest = sorted(names, key=lambda name: -case.egg_farm[name].demand)
    groups = dict.fromkeys([tuple(largest[:1]), tuple(largest)] if names else [])
    return tuple(_remedy(_demand, birds / len(group), 2 * birds, group) for group in groups)


def _share(case: Case, farm: Any) -> float:
    return float(case.settings.min_share if farm.min_share is None else farm.min_share)


def _top_percent(case: Case, names: Iterable[str]) -> int:
    return math.ceil(100 * max((_share(case, case.egg_farm[name]) for name in names), default=0) - 1e-9)


def _own_shares(case: Case, names: Sequence[str], points: int) -> Changed | None:
    share = max(_top_percent(case, names) - points, 0) / 100
    lower, farms = _with_farms(
        case, ["egg_farms"], names, lambda f: {"min_share": share} if _share(case, f) > share else {}
    )
    words = say("Lower the min_share of {farms} to {share:.0%}.", farms=listing(farms), share=share)
    return (lower, words) if farms else None


def _all_shares(case: Case, _: Sequence[str], points: int) -> Changed | None:
    percent, sentences = max(_top_percent(case, case.egg_farm) - points, 0), []
    own = [farm.name for farm in case.egg_farms if farm.min_share is not None]
    if len(own) < len(case.egg_farms) and case.settings.min_share > percent / 100:
        case = _with_settings(case, min_share=percent / 100)
        sentences.append(say("Lower “{field}” to {value:,.9g}.", field=LABELS["min_share"], value=percent))
    if changed := _own_shares(case, own, _top_percent(case, own) - percent):
        case = changed[0]
        sentences.append(changed[1])
    return (case, joined(sentences)) if sentences else None


def lower_shares(case: Case, birds: int, names: Sequence[str] = ()) -> Remedy:
    """Take `birds` off the minimums of these egg farms, or of all."""
    farms = [(case.minimum(case.egg_farm[name]), case.egg_farm[name].demand) for name in names or case.egg_farm]
    top = _top_percent(case, names or case.egg_farm)

    def spares_enough(points: int) -> bool:
        return sum(max(least - math.ceil((top - points) * demand / 100), 0) for least, demand in farms) >= birds

    return _remedy(_own_shares if names else _all_shares, bisect_left(range(top), True, key=spares_enough), top, names)


@dataclass(frozen=True)
class _Close:
    table: str

    def __call__(self, case: Case, names: Sequence[str], _: int) -> Changed:
        words = say("Leave {farms} out of this plan (set closed to yes).", farms=listing(names))
        return _with_farms(case, [self.table], names, lambda _: {"closed": True})[0], words


def leave_out(names: Iterable[str], chicken_farms: bool) -> Remedy:
    return _remedy(_Close("chicken_farms" if chicken_farms else "egg_farms"), 1, 1, names)


def _shortest_day(case: Case) -> int:
    return math.floor(2 * min(truck.hours for truck in case.trucks))


def _truck_hours(case: Case, _: Sequence[str], half_hours: int) -> Changed | None:
    hours = min((_shortest_day(case) + half_hours) / 2, 24)
    short = [truck.type for truck in case.trucks if truck.hours < hours]
    trucks = tuple(replace(truck, hours=max(truck.hours, hours)) for truck in case.trucks)
    words = say("In Trucks, raise the hours of {types} to {hours:g}.", types=listing(short), hours=hours)
    return (replace(case, trucks=trucks), words) if short else None


def longer_days(case: Case, hours: float = 0) -> Remedy:
    return _remedy(_truck_hours, 2 * hours - _shortest_day(case), 48 - _shortest_day(case))


def _trucks(case: Case, _: Sequence[str], more: int) -> Changed | None:
    """Grows the fleet in its present mix, the largest trucks first."""
    by_size = sorted(case.trucks, key=lambda truck: -truck.capacity)
    counts = {truck.type: truck.count for truck in by_size if truck.count}
    counts = counts or {truck.type: 1 for truck in by_size if truck.count == 0}
    if not counts:
        return None
    extra = dict.fromkeys(counts, 0)
    for _step in range(more):
        extra[min(counts, key=lambda kind: extra[kind] / counts[kind])] += 1
    trucks = tuple(
        replace(truck, count=(truck.count or 0) + extra[truck.type]) if truck.type in extra else truck
        for truck in case.trucks
    )
    added = joined((f"{count} × {kind}" for kind, count in extra.items() if count), ", ")
    words = say_count("Add {count} more truck: {trucks}.", "Add {count:,} more trucks: {trucks}.", more, trucks=added)
    return replace(case, trucks=trucks), words


def more_trucks(case: Case, strain: float = 1.0) -> Remedy:
    """For a fleet that seems to need `strain` times its size."""
    fleet = sum(truck.count or 0 for truck in case.trucks)
    return _remedy(_trucks, fleet * (strain - 1), min(fleet * (3 * strain - 1) + 4, 5_000))


def _sources(case: Case, names: Sequence[str], more: int) -> Changed | None:
    sentences = []
    if any(case.egg_farm[name].max_sources is None for name in names) and (
        changed := _Raise("max_sources", 1)(case, (), more)
    ):
        case, sentences = changed[0], [changed[1]]
    case, own = _with_farms(
        case,
        ["egg_farms"],
        names,
        lambda farm: {} if farm.max_sources is None else {"max_sources": farm.max_sources + more},
    )
    if own:
        sentences.append(say("For {farms}, raise max_sources by {more:,}.", farms=listing(own), more=more))
    return (case, joined(sentences)) if sentences else None


def more_sources(case: Case, names: Iterable[str], more: int = 1) -> Remedy:
    return _remedy(_sources, more, len(case.chicken_farms), names)


def _docks(case: Case, names: Sequence[str], more: int) -> Changed | None:
    case, farms = _with_farms(case, BOTH_SHEETS, names, lambda farm: {"docks": farm.docks + more} if farm.docks else {})
    return (case, say("For {farms}, raise docks by {more:,}.", farms=listing(farms), more=more)) if farms else None


def more_docks(names: Iterable[str], more: float = 1) -> Remedy:
    return _remedy(_docks, more, 2 * more + 6, names)


def _farm_days(case: Case, names: Sequence[str], days: int) -> Changed | None:
    def wider(farm: Farm) -> dict[str, int]:
        early = {"first_day": max(farm.first_day - days, 1)} if farm.first_day and farm.first_day > 1 else {}
        ends_early = farm.last_day and farm.last_day < case.settings.days
        return early | (
            {"last_day": min(farm.last_day + days, case.settings.days)} if farm.last_day and ends_early else {}
        )

    wide, farms = _with_farms(case, BOTH_SHEETS, names, wider)
    words = say_count(
        "For {farms}, allow trips {count} day before first_day and after last_day.",
        "For {farms}, allow trips {count} days before first_day and after last_day.",
        days,
        farms=listing(farms),
    )
    return (wide, words) if farms else None


def wider_days(case: Case, names: Iterable[str], days: int = 1) -> Remedy:
    return _remedy(_farm_days, days, max(case.settings.days, days), names)


def _opening_hours(case: Case, names: Sequence[str], half_hours: int) -> Changed | None:
    more = HALF_HOUR * half_hours

    def wider(farm: Farm) -> dict[str, int | None]:
        if farm.open_from is None or farm.open_until is None or farm.open_from == farm.open_until:
            return {}
        if 2 * more >= (farm.open_from - farm.open_until) % MINUTES_A_DAY:
            return {"open_from": None, "open_until": None}
        return {
            "open_from": (farm.open_from - more) % MINUTES_A_DAY,
            "open_until": (farm.open_until + more) % MINUTES_A_DAY,
        }

    case, farms = _with_farms(case, BOTH_SHEETS, names, wider)
    words = say(
        "For {farms}, set open_from {hours:g} h earlier and open_until as much later.",
        farms=listing(farms),
        hours=more / 60,
    )
    return (case, words) if farms else None


def wider_hours(names: Iterable[str]) -> Remedy:
    return _remedy(_opening_hours, 1, MINUTES_A_DAY / 2 / HALF_HOUR, names)


def _hot_minutes(case: Case) -> int:
    return ((case.settings.hot_until or 0) - (case.settings.hot_from or 0)) % MINUTES_A_DAY


def _hot_hours(case: Case, _: Sequence[str], half_hours: int) -> Changed | None:
    if not _hot_minutes(case):
        return None
    if HALF_HOUR * half_hours >= _hot_minutes(case):
        return _with_settings(case, hot_from=None, hot_until=None), say("Switch the hot hours off.")
    until = ((case.settings.hot_until or 0) - HALF_HOUR * half_hours) % MINUTES_A_DAY
    words = say("Set “{field}” to {value}.", field=LABELS["hot_until"], value=clock_text(until))
    return _with_settings(case, hot_until=until), words


def shorter_heat(case: Case) -> Remedy:
    return _remedy(_hot_hours, 1, _hot_minutes(case) / HALF_HOUR)


def _wash_at(case: Case, _: Sequence[str], __: int) -> Changed | None:
    if case.settings.wash_at != "wash sites":
        return None
    words = say("Answer “{question}” with “{answer}”.", question=WASH_QUESTION, answer=WASHING["egg farm"])
    return _with_settings(case, wash_at="egg farm"), words


def wash_at_the_farm() -> Remedy:
    """Only for a company that already washes away from the depot."""
    return _remedy(_wash_at, 1, 1)
