"""What may stand in the way when no plain cause does. Only a trial can tell."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from solver.arrays.farms import all_farms
from solver.case import Case
from solver.diagnosis import remedies
from solver.diagnosis.farm_limits import age_range
from solver.diagnosis.remedies import Remedy
from solver.words import Text, say


class Suspect(NamedTuple):
    """Of the `remedies`, each goes further than the one before."""

    text: Text
    remedies: tuple[Remedy, ...]


def suspects(case: Case, short: Sequence[str]) -> list[Suspect]:
    """Those that this case has, the likeliest first. `short` are the farms where its plan falls short."""
    settings, everyone = case.settings, [farm.name for farm in all_farms(case)]
    takers = [name for name in short if name in case.egg_farm]

    def at_farms(remedy: Callable[[Sequence[str]], Remedy]) -> list[Remedy]:
        return [remedy(short), remedy(everyone)]

    def raised(name: str, most: float) -> list[Remedy]:
        return [remedies.raise_setting(case, name, 0, most)] if (getattr(settings, name) or 0) < most else []

    full = say("The trips do not fit into the trucks' days.")
    listed = (
        (full, [remedies.more_trucks(case)]),
        (full, [remedies.more_days(case)]),
        (say("The limit on days to move one farm's birds is in the way."), raised("max_spread_days", settings.days)),
        (say("The age gap is in the way."), raised("max_age_gap_weeks", age_range(case))),
        (
            say("The limit on flocks to one egg farm is in the way."),
            [remedies.more_sources(case, takers), remedies.more_sources(case, case.egg_farm)],
        ),
        (say("The farms' opening hours are in the way."), at_farms(remedies.wider_hours)),
        (
            say("The farms' first and last days are in the way."),
            at_farms(lambda names: remedies.wider_days(case, names)),
        ),
        (say("The farms' docks are in the way."), at_farms(remedies.more_docks)),
        (say("The hot hours are in the way."), [remedies.shorter_heat(case)]),
        (say("The drivers' rests are in the way."), raised("rest_after_hours", 24)),
        (say("The drives to the wash sites are in the way."), [remedies.wash_at_the_farm()]),
        (say("The limit on time aboard is in the way."), raised("max_hours_aboard", 24)),
        (say("The limit on a shift's length is in the way."), raised("max_shift_hours", 24)),
        (say("The limit on trips from one farm is in the way."), [remedies.raise_limit(case, "max_trips_per_farm")]),
        (say("The limit on rounds is in the way."), [remedies.raise_limit(case, "max_rounds")]),
        (full, [remedies.longer_days(case)]),
        (say("The limit on a trip's length is in the way."), raised("max_trip_hours", 24)),
    )
    bare = remedies.without_roads(case)
    found = (Suspect(text, tuple(way for way in ways if way.apply(bare, 1))) for text, ways in listed)
    return [suspect for suspect in found if suspect.remedies]
