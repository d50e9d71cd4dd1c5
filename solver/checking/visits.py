"""The rules about when a farm may be visited, and when birds may travel."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator

from solver.case import Farm
from solver.checking.ledger import Breach, Ledger, label, timed
from solver.checking.walk import SLACK_MINUTES
from solver.plan import PricedTrip, clock_text
from solver.words import say


def _stays(ledger: Ledger) -> Iterator[tuple[PricedTrip, Farm, bool, float, float]]:
    """Each loading and unloading: its trip, its farm, whether it is the loading, its start and its end."""
    for row, times in timed(ledger.rows):
        source, sink = ledger.farms(row)
        yield row, source, True, times.load_start, times.load_end
        yield row, sink, False, times.arrive, times.unload_end


def docks(ledger: Ledger) -> Iterator[Breach]:
    visits: dict[tuple[str, bool, int, int], list[tuple[float, float, PricedTrip]]] = defaultdict(list)
    for row, farm, loading, start, end in _stays(ledger):
        if farm.docks is not None and row.trip.day is not None and start < end - SLACK_MINUTES:
            visits[farm.name, loading, farm.docks, row.trip.day].append((start, end - SLACK_MINUTES, row))
    for (name, _, room, day), stays in visits.items():
        starts, ends = sorted(stay[0] for stay in stays), sorted(stay[1] for stay in stays)
        crowds = [bisect_right(starts, at) - bisect_right(ends, at) for at in starts]
        if max(crowds) > room:
            moment = starts[crowds.index(max(crowds))]
            text = say(
                "{farm} has {trucks} trucks at once at {time} on day {day}; it has room for {room}.",
                farm=name, trucks=max(crowds), time=ledger.clock(moment), day=day, room=room,
            )  # fmt: skip
            yield Breach(text, [row for start, end, row in stays if start <= moment < end], (name,))


def hot_hours(ledger: Ledger) -> Iterator[Breach]:
    spans, clock = ledger.case.settings.hot_spans, ledger.clock
    for row, times in timed(ledger.rows):
        for start, end in spans:
            if times.load_start < end - SLACK_MINUTES and times.unload_end > start + SLACK_MINUTES:
                text = say(
                    "{trip} has birds aboard from {start} to {end}; the hot hours are {hot_from} to {hot_until}.",
                    trip=label(row), start=clock(times.load_start), end=clock(times.unload_end),
                    hot_from=clock(start), hot_until=clock(end),
                )  # fmt: skip
                yield Breach(text, [row])
                break


def farm_days(ledger: Ledger) -> Iterator[Breach]:
    for row in ledger.rows:
        if (day := row.trip.day) is None:
            continue
        for farm in ledger.farms(row):
            if farm.first_day and day < farm.first_day:
                fields = {"trip": label(row), "day": day, "farm": farm.name, "first": farm.first_day}
                text = say("{trip} is on day {day}; {farm} is not ready before day {first}.", **fields)
                yield Breach(text, [row], (farm.name,))
            if farm.last_day and day > farm.last_day:
                fields = {"trip": label(row), "day": day, "farm": farm.name, "last": farm.last_day}
                text = say("{trip} is on day {day}; the last day for {farm} is {last}.", **fields)
                yield Breach(text, [row], (farm.name,))


def opening_hours(ledger: Ledger) -> Iterator[Breach]:
    for row, farm, loading, start, end in _stays(ledger):
        spans = ledger.case.settings.spans(farm.open_from, farm.open_until)
        if not spans or any(opens - SLACK_MINUTES <= start and end <= shuts + SLACK_MINUTES for opens, shuts in spans):
            continue
        fields = {"trip": label(row), "start": ledger.clock(start), "end": ledger.clock(end), "farm": farm.name}
        fields |= {"opens": clock_text(farm.open_from or 0), "shuts": clock_text(farm.open_until or 0)}
        if loading:
            text = say("{trip} loads from {start} to {end}; {farm} is open from {opens} to {shuts}.", **fields)
        else:
            text = say("{trip} unloads from {start} to {end}; {farm} is open from {opens} to {shuts}.", **fields)
        yield Breach(text, [row], (farm.name,))


def spread(ledger: Ledger) -> Iterator[Breach]:
    limit = ledger.case.settings.max_spread_days
    if limit is None:
        return
    for visits in (ledger.by(lambda trip: trip.chicken_farm), ledger.by(lambda trip: trip.egg_farm)):
        for name, rows in visits.items():
            days = [row.trip.day for row in rows if row.trip.day is not None]
            if days and max(days) - min(days) >= limit:
                fields = {"farm": name, "first": min(days), "last": max(days)}
                if limit == 1:
                    text = say("{farm} has trips from day {first} to day {last}; all must be on one day.", **fields)
                else:
                    text = say(
                        "{farm} has trips from day {first} to day {last}; all must lie within {limit} days in a row.",
                        limit=limit, **fields,
                    )  # fmt: skip
                yield Breach(text, rows, (name,))
