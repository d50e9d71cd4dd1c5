"""Changes to a case that might allow a complete plan.

A remedy is a ladder: given a case and a step from 0 up, it gives the changed case and the words
for that change. Higher steps go further.
"""

import math
from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any

from solver.case import Case

Remedy = Callable[[Case, int], tuple[Case, str]]
STEPS = 6


def _with_settings(case: Case, **changes: Any) -> Case:
    return replace(case, settings=replace(case.settings, **changes))


def _further(least: float, step: int) -> int:
    """From `least` upwards: by ones at first, then ever faster."""
    return max(math.ceil(least - 1e-9) + step, math.ceil(least * (1 + 0.08 * step**2) - 1e-9))


def more_demand(names: Collection[str], birds: int) -> Remedy:
    def remedy(case: Case, step: int) -> tuple[Case, str]:
        chosen = sorted((case.egg_farm[name] for name in names), key=lambda farm: -farm.demand)[: 4**step]
        if not chosen:
            return case, "Add an egg farm that can take them."
        each = math.ceil(birds / len(chosen) * (1 + step / 2))
        farms = tuple(replace(farm, demand=farm.demand + each) if farm in chosen else farm for farm in case.egg_farms)
        where = chosen[0].name if len(chosen) == 1 else f"each of the {len(chosen)} largest egg farms"
        return replace(case, egg_farms=farms), f"Raise the demand of {where} by {each:,}."

    return remedy


def lower_shares(factor: float, names: Collection[str] | None = None) -> Remedy:
    def remedy(case: Case, step: int) -> tuple[Case, str]:
        scale = factor * max(1 - step**2 / (STEPS - 1) ** 2, 0)

        def lowered(share: float | None) -> float:
            return math.floor(100 * scale * (case.settings.min_share if share is None else share)) / 100

        if names is None and all(farm.min_share is None for farm in case.egg_farms):
            return _with_settings(case, min_share=lowered(None)), f"Lower min_share to {lowered(None):.0%}."
        farms = tuple(
            replace(farm, min_share=lowered(farm.min_share)) if names is None or farm.name in names else farm
            for farm in case.egg_farms
        )
        whose = "every egg farm's min_share" if names is None else "their min_share"
        return replace(case, egg_farms=farms), f"Lower {whose} to {math.floor(100 * scale)}% of what it is now."

    return remedy


def leave_out(names: Collection[str], chicken_farms: bool) -> Remedy:
    def remedy(case: Case, step: int) -> tuple[Case, str]:
        table = "chicken_farms" if chicken_farms else "egg_farms"
        farms: Any = tuple(replace(farm, closed=True) if farm.name in names else farm for farm in getattr(case, table))
        who = next(iter(names)) if len(names) == 1 else "these farms"
        return replace(case, **{table: farms}), f"Leave {who} out of this plan (set closed to yes)."

    return remedy


def longer_trips(hours: float, aboard: float) -> Remedy:
    def remedy(case: Case, step: int) -> tuple[Case, str]:
        settings, words, changes = case.settings, [], {}
        trip = _further(2 * hours, step) / 2
        day = math.ceil(2 * (trip + settings.wash_minutes / 60)) / 2
        needs = {"max_trip_hours": trip, "max_hours_aboard": _further(2 * aboard, step) / 2, "max_shift_hours": day}
        for name, needed in needs.items():
            if (getattr(settings, name) or math.inf) < needed:
                changes[name] = min(needed, 24.0)
                words.append(f"{name} to {changes[name]:g}")
        trucks = tuple(replace(truck, hours=min(max(truck.hours, day), 24)) for truck in case.trucks)
        if trucks != case.trucks:
            words.append(f"the trucks' hours to {min(day, 24):g}")
        longer = replace(_with_settings(case, **changes), trucks=trucks)
        if not words and settings.hot_spans:
            return shorter_heat(case, STEPS - 1)
        return longer, f"Raise {' and '.join(words) or 'the limits on hours'}."

    return remedy


def more_days(days: int) -> Remedy:
    def remedy(case: Case, step: int) -> tuple[Case, str]:
        total = min(case.settings.days + _further(max(days, 1), step), 366)
        return _with_settings(case, days=total), f"Plan over {total} days, {total - case.settings.days} more than now."

    return remedy


def more_trucks(strain: float) -> Remedy:
    """Grow the fleet to `strain` times its size, in its present mix, the largest trucks first."""

    def remedy(case: Case, step: int) -> tuple[Case, str]:
        counts = {truck.type: truck.count for truck in sorted(case.trucks, key=lambda t: -t.capacity) if truck.count}
        extra = dict.fromkeys(counts, 0)
        for _ in range(min(_further(max(sum(counts.values()) * (strain - 1), 1), step), 5_000) if counts else 0):
            extra[min(counts, key=lambda kind: extra[kind] / counts[kind])] += 1
        trucks = tuple(
            replace(truck, count=counts[truck.type] + extra[truck.type]) if truck.type in counts else truck
            for truck in case.trucks
        )
        added, total = ", ".join(f"{count} × {kind}" for kind, count in extra.items() if count), sum(extra.values())
        return replace(case, trucks=trucks), f"Add {total} more truck{'s' * (total != 1)}: {added}."

    return remedy


def more_rounds(factor: float) -> Remedy:
    def remedy(case: Case, step: int) -> tuple[Case, str]:
        rounds = min(_further(case.settings.max_rounds * factor, step), 1_000_000)
        return _with_settings(case, max_rounds=rounds), f"Raise max_rounds to {rounds}."

    return remedy


def more_departures(factor: float) -> Remedy:
    def remedy(case: Case, step: int) -> tuple[Case, str]:
        if case.settings.max_trips_per_farm is None:
            return case, ""
        trips = min(_further(case.settings.max_trips_per_farm * factor, step), 1_000_000)
        return _with_settings(case, max_trips_per_farm=trips), f"Raise max_trips_per_farm to {trips}."

    return remedy


def more_sources(names: Collection[str] | None, extra: int) -> Remedy:
    def remedy(case: Case, step: int) -> tuple[Case, str]:
        more = _further(extra, step)
        farms = tuple(
            replace(farm, max_sources=farm.max_sources + more)
            if farm.max_sources is not None and (names is None or farm.name in names)
            else farm
            for farm in case.egg_farms
        )
        whose = "every egg farm's" if names is None else "its"
        return replace(case, egg_farms=farms), f"Raise {whose} max_sources by {more}."

    return remedy


def more_docks(case: Case, step: int) -> tuple[Case, str]:
    tables: Any = {
        table: tuple(replace(farm, docks=farm.docks and farm.docks + step + 1) for farm in getattr(case, table))
        for table in ("chicken_farms", "egg_farms")
    }
    return replace(case, **tables), f"Let each farm handle {step + 1} more truck{'s' * (step > 0)} at once (docks)."


def any_day(case: Case, step: int) -> tuple[Case, str]:
    tables: Any = {
        table: tuple(replace(farm, first_day=None, last_day=None) for farm in getattr(case, table))
        for table in ("chicken_farms", "egg_farms")
    }
    return replace(case, **tables), "Open the farms on all days (first_day and last_day)."


def shorter_heat(case: Case, step: int) -> tuple[Case, str]:
    return _with_settings(case, hot_from=None, hot_until=None), "Allow birds aboard in the hot hours."
