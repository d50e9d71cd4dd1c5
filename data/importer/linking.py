"""Handling, Lanes and Drives, from lists and matrices, with a row for each house and type that they mean."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from data.faults import Fault
from data.importer import assembly
from data.importer.converting import Entry
from data.importer.gathering import Gatherer
from data.importer.matrix import Matrix, Places, position_of
from data.importer.references import Directory, for_both_spellings, for_each_house, for_each_variant, resolve
from data.importer.report import Report
from data.importer.words import Names
from data.schema import CHICKEN_FARMS, DRIVES, EGG_FARMS, HANDLING, LANES, TRUCKS, WASH_SITES, Table
from solver.words import say


def _depot_legs(matrix: Matrix, fleet: Sequence[Entry], report: Report) -> list[Entry]:
    """A matrix's one depot is that of all trucks, unless they have several."""
    if not matrix.depot_legs:
        return []
    first, depots = matrix.depot_legs[0], {truck.values.get("depot_latitude") for truck in fleet}
    doubt = Fault(
        first.place("farm"),
        say("This matrix has figures for a depot, which are taken for all trucks."),
        say("If trucks start elsewhere, give their legs in Handling."),
    )
    answers = {"use": say("Use them for all trucks"), "skip": say("Do not use them")}
    if (
        report.ask((first.sheet.file, first.sheet.name, "depot"), doubt, answers, "use" if len(depots) == 1 else None)
        != "use"
    ):
        return []
    types = [truck.values["type"] for truck in fleet if "type" in truck.values]
    return [replace(leg, values=leg.values | {"type": kind}) for leg in matrix.depot_legs for kind in types]


def _open_priced_lanes(
    lanes: Sequence[Entry], priced: Sequence[Entry], places: Places, fleet: Sequence[Entry], report: Report
) -> None:
    """A lane without positions needs km to be open. The textbook's have only their cost per bird."""
    pairs = {(row.values["chicken_farm"], row.values["egg_farm"]) for row in priced}
    unmeasured = [
        row
        for row in (lanes if pairs else ())
        if (row.values.get("chicken_farm"), row.values.get("egg_farm")) in pairs
        and not row.values.keys() & {"km", "trip_cost", "type"}
        and not (
            position_of(places.sources, row.values["chicken_farm"])
            and position_of(places.sinks, row.values["egg_farm"])
        )
    ]
    for row in unmeasured:
        row.values["km"] = 0.0
    if unmeasured:
        by_km = any(truck.values.get("cost_per_km") for truck in fleet)
        said = say(
            "Farms without a position count as 0 km apart, so those drives take no time and cost nothing by the km."
        )
        (report.warn if by_km else report.remark)(priced[0].place("cost_per_bird"), said)


def linked_rows(
    gatherer: Gatherer,
    tables: Mapping[Table, list[Entry]],
    variants: Mapping[str, list[str]],
    chained: bool,
    report: Report,
) -> dict[Table, list[Entry]]:
    """`variants` are the types that each type as written became. `chained` says whether empty drives are of use."""

    def directory(*homes: Table) -> Directory:
        return Directory(
            [entry for home in homes for entry in tables[home]],
            [name for home in homes for name in gatherer.left_out[home]],
        )

    fleet, whole = tables[TRUCKS], bool(tables[CHICKEN_FARMS] and tables[EGG_FARMS])
    places = Places(directory(CHICKEN_FARMS), directory(EGG_FARMS), directory(WASH_SITES))
    types, anywhere = (
        Directory(fleet, gatherer.left_out[TRUCKS], "type"),
        directory(WASH_SITES, EGG_FARMS, CHICKEN_FARMS),
    )
    named: dict[Table, dict[str, tuple[Directory, str]]] = {
        HANDLING: {"farm": (directory(EGG_FARMS, CHICKEN_FARMS), say("Chicken farms or Egg farms"))},
        LANES: {"chicken_farm": (places.sources, CHICKEN_FARMS.title), "egg_farm": (places.sinks, EGG_FARMS.title)},
        DRIVES: dict.fromkeys(DRIVES.key, (anywhere, say("the farms or Wash sites"))),
    }
    matrices = gatherer.matrices(places, chained) if whole else []
    gridded = {
        HANDLING: [_depot_legs(matrix, fleet, report) for matrix in matrices],
        LANES: [matrix.lanes for matrix in matrices],
        DRIVES: [matrix.drives for matrix in matrices],
    }
    linked = {}
    for table, columns in named.items():
        groups = []
        for _, rows in (gatherer.groups(table) or ()) if whole or table is not LANES else ():
            for column, (names, home) in columns.items() if whole else ():
                resolve(rows, column, names, home, report)
            if fleet:
                resolve(rows, "type", Names([*types.names, *variants]), TRUCKS.title, report)
            spelt = for_both_spellings(rows, places.sources, places.sinks) if table is HANDLING else rows
            groups.append(for_each_variant(spelt, variants))
            assembly.check_duplicates(table, groups[-1], report)
        merged = assembly.merge_rows(table, groups + gridded[table], report)
        if table is LANES:
            priced = [row for matrix in matrices for row in matrix.lanes if "cost_per_bird" in row.values]
            _open_priced_lanes(merged, priced, places, fleet, report)
        directories = {column: names for column, (names, _) in columns.items()} | {"type": types}
        linked[table] = for_each_house(table, merged, directories, report) if whole and fleet else merged
    return linked
