"""Reading a table of trips: a plan, or the driven trips in a re-planned week's workbook."""

from data.importer.columns import settle_columns
from data.importer.entries import read_entries
from data.importer.finding import Found
from data.importer.references import resolve
from data.importer.report import Report
from data.importer.words import Names
from data.schema import CHICKEN_FARMS, EGG_FARMS, TRUCKS, WASH_SITES
from solver.case import DEPOT, EGG_FARM, NO_WASH, Case
from solver.plan import Trip

RISKY = ("=", "+", "-", "@", "'", "\t", "\r")  # Excel would not take a text that starts with these for text


def _unescaped(name: str, from_csv: bool, known: Names) -> str:
    """Take off the apostrophe that kept a name text. A workbook has it only if it was once a CSV file."""
    escaped = name.startswith("'") and name[1:].startswith(RISKY)
    readings = [name[1:], name][:: 1 if from_csv else -1] if escaped else [name]
    return next((reading for reading in readings if known.find(reading)), readings[0])


def trips_in(table: Found, case: Case, report: Report) -> tuple[Trip, ...]:
    """None at all if the report has faults."""
    sources = settle_columns(table, report)
    entries = read_entries(table, sources, report) if sources else []
    fleets = (truck.truck_name(n + 1) for truck in case.trucks for n in range(min(truck.count or len(entries), 5_000)))
    homes = {"truck_type": TRUCKS, "chicken_farm": CHICKEN_FARMS, "egg_farm": EGG_FARMS}
    known = {column: Names(getattr(case, column)) for column in homes} | {"truck": Names(fleets)}
    known["wash_site"] = Names([DEPOT, EGG_FARM, NO_WASH, *case.wash_site])
    for entry in entries:
        for column, names in known.items():
            if column in entry.values:
                name = _unescaped(entry.values[column], bool(table.sheet.separator), names)
                entry.values[column] = names.find(name) or name
    for column, home in (homes | {"wash_site": WASH_SITES}).items():
        resolve(entries, column, known[column], home.title, report)
    return () if report.faults else tuple(Trip(**entry.values) for entry in entries)
