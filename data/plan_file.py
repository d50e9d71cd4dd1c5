"""The plan file: one row for each trip, written as CSV and read back from any spreadsheet."""

import csv
import datetime
import io

from data.faults import BadInput, Place
from data.importer.finding import Found, find_tables
from data.importer.report import Report
from data.importer.trips import RISKY, trips_in
from data.schema import TRIPS
from data.sheets.files import Source, read_all
from solver.case import DEPOT, Case, Settings
from solver.plan import Plan, PricedTrip, Trip, clock_text
from solver.words import say

Value = str | int | float | None
FIGURES = ("km", "hours", "hours_aboard", "transport_cost", "idle_cost", "cost")
MOMENTS = ("depart", "load_start", "arrive", "unload_end", "back")
COLUMNS = (
    *("trip", "day", "truck_type", "truck", "chicken_farm", "egg_farm", "round", "birds", "capacity", "idle"),
    *FIGURES,
    *MOMENTS,
)
MOST_TRIPS = 100_000


def date_of(settings: Settings, day: int | None) -> datetime.date | None:
    return settings.start_date + datetime.timedelta(days=day - 1) if settings.start_date and day else None


def plan_row(settings: Settings, row: PricedTrip) -> dict[str, Value]:
    """A trip under the plan file's column names."""
    trip, times = row.trip, row.times
    lead = (row.number, trip.day, trip.truck_type, trip.truck, trip.chicken_farm, trip.egg_farm, row.round, trip.birds)
    moments = (clock_text(settings.on_clock(getattr(times, name))) if times else None for name in MOMENTS)
    values = (*lead, row.capacity, row.idle, *(float(getattr(row, name)) for name in FIGURES), *moments)
    return dict(zip(COLUMNS, values, strict=True))


def _field(value: Value | datetime.date) -> str | int | datetime.date | None:
    if isinstance(value, float):
        return f"{value:.2f}"
    return f"'{value}" if isinstance(value, str) and value.startswith(RISKY) else value


def later_columns(settings: Settings, row: PricedTrip | None = None) -> dict[str, str | datetime.date | None]:
    """The columns that follow `COLUMNS` in some cases only, with a trip's values."""
    columns: dict[str, str | datetime.date | None] = {}
    if settings.start_date:
        columns["date"] = date_of(settings, row.trip.day if row else None)
    if settings.chains_trips:
        columns["wash_site"] = (row and row.trip.wash_site) or DEPOT
    return columns


def plan_csv(case: Case, plan: Plan) -> bytes:
    """UTF-8 with a byte-order mark, so that Excel opens Thai names."""
    text, settings = io.StringIO(), case.settings
    writer = csv.writer(text)
    writer.writerow([*COLUMNS, *later_columns(settings)])
    for row in plan.rows:
        writer.writerow(map(_field, (plan_row(settings, row) | later_columns(settings, row)).values()))
    return text.getvalue().encode("utf-8-sig")


def _the_table(source: Source, report: Report) -> Found:
    sheets, faults = read_all([source])
    found = [table for sheet in sheets for table in find_tables(sheet, [TRIPS], report)]
    if sheets and not found:
        problem = say("No plan was found: no sheet has the columns {columns}.", columns=", ".join(TRIPS.required))
        report.fault(Place(sheets[0].file), problem, say("Head the columns with these names."))
    if faults or not found:
        raise BadInput(faults + report.faults)
    table = max(found, key=lambda table: (not table.match.missing, table.hint))
    if table.stop - table.first > MOST_TRIPS:
        report.fault(
            table.place,
            say("The plan has more than {limit:,} rows, which is the limit.", limit=MOST_TRIPS),
            say("Split it."),
        )
        raise BadInput(report.faults)
    # The file's other columns are worked out afresh, so they are no misspellings of anything.
    table.headers = {at: text for at, text in table.headers.items() if text not in COLUMNS or text in TRIPS.column}
    return table


def read_trips(case: Case, source: Source) -> tuple[Trip, ...]:
    """Read a plan, ours or made by hand. Raises BadInput, which lists every fault."""
    report = Report()
    trips = trips_in(_the_table(source, report), case, report)
    if report.faults:
        raise BadInput(report.faults)
    return trips
