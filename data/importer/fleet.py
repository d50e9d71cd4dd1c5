"""A fleet listed one truck a row, gathered into types."""

from dataclasses import replace

from data.importer.converting import Entry, cells_of
from data.importer.report import Report
from data.importer.words import Names, name_key, quoted
from data.schema import TRUCKS
from solver.case import TruckType
from solver.words import say

_OWN = ("type", "plates", "count", "out")  # what may differ between trucks of one type


def _check_plates(entries: list[Entry], report: Report) -> None:
    seen: dict[str, Entry] = {}
    for entry in entries:
        for plate in entry.values.get("plates", ()):
            if name_key(plate) in seen:
                first = seen[name_key(plate)].place("plates").cell
                report.fault(
                    entry.place("plates"),
                    say("The plate {plate} is listed twice, here and in {cell}.", plate=quoted(plate), cell=first),
                    say("Keep one."),
                )
                entry.sound = False
            seen[name_key(plate)] = entry


def _check_out(entry: Entry, report: Report) -> None:
    """Spell the trucks that are out as the plan will name them."""
    given, plates = entry.values.pop("out", ()), entry.values.get("plates", ())
    if given is True and not plates:
        report.fault(
            entry.place("out"),
            say("out must name the trucks that are out."),
            say("Write, say, {type} 1.", type=entry.values["type"]),
        )
    elif given is True:
        entry.values["out"] = plates
    elif given:
        fleet = TruckType(entry.values["type"], 1, entry.values.get("count"), plates=plates)
        trucks = Names(fleet.truck_name(number + 1) for number in range(min(fleet.count or 2_000, 20_000)))
        entry.values["out"] = tuple(dict.fromkeys(trucks.find(name) or name for name in given))
        for name in given:
            if trucks.find(name) is None:
                problem = say(
                    "{name} is not a truck of this type, and is taken for one of its unnamed trucks.", name=quoted(name)
                )
                report.warn(entry.place("out"), problem, trucks.advice(name, "plates"))


def _check_gaps(entries: list[Entry], report: Report) -> None:
    """A truck whose cost was forgotten would get all the work."""
    for column in ("cost_per_trip", "cost_per_km", "cost_per_day"):
        gaps = [entry for entry in entries if column in entry.at and column not in entry.values and entry.sound]
        if gaps and any(entry.values.get(column) for entry in entries):
            problem = say("These cells are empty, and count as a cost of 0: {cells}.", cells=cells_of(gaps, column))
            report.warn(gaps[0].place(column), problem, say("Fill them in, with 0 if that is right."))


def gather_fleet(entries: list[Entry], report: Report) -> tuple[list[Entry], dict[str, list[str]]]:
    """One entry for each type, and for each type as written the types that it became.

    Trucks of one type that differ in capacity, costs or depot become separate types.
    """
    _check_plates(entries, report)
    _check_gaps(entries, report)
    kinds: dict[str, dict[tuple[object, ...], Entry]] = {}
    gathered = []
    for entry in entries:
        values = entry.values
        if entry.at and "type" not in entry.at and "capacity" in values:
            values["type"] = f"{values['capacity']:,}-bird truck"
        if not (entry.sound and "plates" in values and entry.at):
            gathered.append(entry)
            continue
        if values.get("out") is True:
            values["out"] = values["plates"]
        build = tuple(values.get(name, TRUCKS.defaults.get(name)) for name in TRUCKS.column if name not in _OWN)
        builds = kinds.setdefault(name_key(values["type"]), {})
        values.setdefault("count", len(values["plates"]))
        if build not in builds:
            builds[build] = replace(entry, values=dict(values))
            gathered.append(builds[build])
        else:
            whole = builds[build].values
            whole["count"], whole["plates"] = whole["count"] + values["count"], whole["plates"] + values["plates"]
            whole["out"] = (whole.get("out") or ()) + (values.get("out") or ())
    variants = {}
    for builds in kinds.values():
        first, *others = builds.values()
        if others:
            kind = first.values["type"]
            variants[kind] = [f"{kind} ({entry.values['plates'][0]})" for entry in builds.values()]
            for entry, name in zip(builds.values(), variants[kind], strict=True):
                entry.values["type"] = name
            problem = say(
                "The trucks of type {type} differ, so they are planned as {types} types.",
                type=quoted(kind),
                types=len(builds),
            )
            report.warn(others[0].place("type"), problem, say("If they are alike, give them the same figures."))
    for entry in gathered:
        if entry.sound:
            _check_out(entry, report)
    return gathered, variants
