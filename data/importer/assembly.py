"""From checked rows to a case: duplicates, references between tables, and what spans several cells."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from data import schema
from data.faults import Place
from data.importer.entries import Entry
from data.importer.report import Report
from data.importer.words import Names, name_key, quoted
from data.schema import Table
from solver.case import Case, Settings
from solver.limits import CaseError


def names_in(entries: Iterable[Entry], column: str) -> Names:
    return Names(entry.values[column] for entry in entries if column in entry.values)


def resolve(entries: list[Entry], column: str, names: Names, home: str, report: Report) -> None:
    """Respell a column's names as their own table has them."""
    for entry in entries:
        if (name := entry.values.get(column)) is None or report.flooded:
            continue
        if found := names.find(name):
            entry.values[column] = found
        else:
            report.fault(
                entry.place(column), f"{column} {quoted(name)} is not listed in {home}.", names.advice(name, home)
            )
            entry.sound = False


def for_each_variant(entries: list[Entry], variants: Mapping[str, list[str]]) -> list[Entry]:
    """A row about a type that was split holds for each part of it."""
    if not variants:
        return entries
    spread = ((entry, kind) for entry in entries for kind in variants.get(entry.values.get("type", ""), [None]))
    return [replace(entry, values=entry.values | {"type": kind}) if kind else entry for entry, kind in spread]


def for_both_spellings(entries: list[Entry], sources: Names, sinks: Names) -> list[Entry]:
    """A Handling row covers a name in both farm sheets, even if they spell it differently."""
    twins = {name: twin for name in sinks.names if (twin := sources.find(name)) and twin != name}
    twins |= {twin: name for name, twin in twins.items()}
    others = [entry for entry in entries if entry.values.get("farm") in twins]
    return entries + [replace(entry, values=entry.values | {"farm": twins[entry.values["farm"]]}) for entry in others]


def check_duplicates(table: Table, entries: list[Entry], report: Report) -> None:
    seen: dict[tuple[str | None, ...], Entry] = {}
    for entry in entries:
        key = tuple(map(entry.values.get, table.key))
        if key[0] is None or report.flooded:
            continue
        first = seen.setdefault((name_key(key[0]),) if len(key) == 1 else key, entry)
        if first is not entry:
            here, there = entry.place(table.key[0]), first.place(table.key[0])
            what = ", ".join(quoted(part) for part in key if part)
            where = there.cell if (there.file, there.sheet) == (here.file, here.sheet) else there
            report.fault(here, f"{what} is listed twice, here and at {where}.", "Rename one, or merge the two rows.")


def merge_lanes(groups: list[list[Entry]], report: Report) -> list[Entry]:
    """Lanes from several tables and matrices as one table. The same cell may not be given two values."""
    if len(groups) == 1:
        return groups[0]
    merged: dict[tuple[str | None, ...], Entry] = {}
    for entry in (entry for group in groups for entry in group):
        first = merged.setdefault(tuple(map(entry.values.get, schema.LANES.key)), entry)
        for name, value in entry.values.items():
            if first.values.setdefault(name, value) != value and not report.flooded:
                problem = f"{name} of this lane is {value} here, but {first.values[name]} at {first.place(name)}."
                report.fault(entry.place(name), problem, "Keep one, or leave one of the sheets out.")
    return list(merged.values())


def check_farms(farms: list[Entry], report: Report) -> None:
    breeds: dict[str, str] = {}
    for entry in farms:
        values = entry.values
        if "breed" in values:
            values["breed"] = breeds.setdefault(name_key(values["breed"]), values["breed"])
        for name, other in (("open_from", "open_until"), ("open_until", "open_from")):
            if name in values and other not in values and entry.sound:
                report.fault(entry.place(other), f"{name} is set, but {other} is not.", "Give both, or neither.")
        if values.get("first_day", 1) > values.get("last_day", 366):
            problem = f"last_day {values['last_day']} is before first_day {values['first_day']}."
            report.fault(entry.place("last_day"), problem, "Correct one of them.")


def check_settings(given: dict[str, Any], places: dict[str, Place], report: Report) -> None:
    for name, other in (("hot_from", "hot_until"), ("hot_until", "hot_from")):
        if (
            name in given
            and other not in given
            and not any(fault.place == places.get(other) for fault in report.faults)
        ):
            report.fault(
                places[name], f"{name} is set, but {other} is not.", "Give both ends of the hot hours, or neither."
            )
    if given.get("replan_day", 1) > given.get("days", 1) + 1:
        report.fault(places["replan_day"], "replan_day is after the plan's last day.", "Lower it, or raise days.")


def settle_currency(given: dict[str, Any], named: Mapping[str, Place], report: Report) -> None:
    """Headers may name the currency, but only one."""
    if len(named) > 1:
        problem = f"Costs are given in {' and '.join(named)}."
        report.fault(list(named.values())[1], problem, "Convert them to one currency.")
    elif named:
        given.setdefault("currency", next(iter(named)))


def build_case(entries: Mapping[Table, list[Entry]], settings: dict[str, Any], report: Report) -> Case | None:
    try:
        tables = {
            table.attribute: tuple(table.build(entry.values) for entry in rows) for table, rows in entries.items()
        }
        return Case(**tables, settings=Settings(**settings))
    except CaseError as error:
        report.fault(Place(), str(error), "")
        return None
