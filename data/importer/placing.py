"""A row's position, from whichever cells give it."""

from data.faults import Fault
from data.headings import heading
from data.importer.converting import Entry, Flaw
from data.importer.extras import POSITIONS
from data.importer.finding import Found
from data.importer.looks import Seen
from data.importer.positions import LEAST_METRES, UnplacedError, from_utm, is_map_link, is_only_a_view, read_place
from data.importer.report import Report
from data.importer.signs import NOTHING
from data.importer.values import CellError, check_sound
from data.importer.words import name_key
from data.sheets.grid import Cell, is_blank
from solver.words import say

SWAPPED = say("Latitude and longitude look swapped: latitude comes first, and lies between -90 and 90.")
EXCHANGE = say("Exchange the two values.")


def _offered(found: Found, entry: Entry, seen: Seen, both: str) -> tuple[int, Cell] | None:
    """The cell that holds the whole position, or the link behind it. Failing that, any map link in a farm's row."""
    links = found.sheet.looks.links
    if (at := entry.at.get(both)) is not None and not is_blank(cell := seen.cell(entry.row, at)):
        link = links.get(seen.origin(entry.row, at))
        if is_map_link(link) and not _is_readable(cell):
            return at, link
        if not (isinstance(cell, str) and name_key(cell) in NOTHING):
            return at, cell
    for at in found.headers if both == "coordinates" else ():
        for cell in (found.sheet.cell(entry.row, at), links.get((entry.row, at))):
            if is_map_link(cell):
                return at, cell
    return None


def _is_readable(cell: Cell) -> bool:
    try:
        return bool(read_place(cell))
    except CellError:
        return False


def _find(found: Found, entry: Entry, seen: Seen, both: str, report: Report) -> None:
    north, east = POSITIONS[both]
    values, headers = (
        entry.values,
        " ".join(found.headers[entry.at[name]] for name in (both, north, east) if name in entry.at),
    )
    zone, at = values.pop("utm_zone", headers), entry.at.get(north, 0)
    try:
        if min(values.get(north, 0), values.get(east, 0)) >= LEAST_METRES:
            values[north], values[east] = from_utm(values.pop(east), values.pop(north), zone)
        elif (
            north not in values
            and east not in values
            and not entry.is_flawed(north, east)
            and (offer := _offered(found, entry, seen, both))
        ):
            at, cell = offer
            entry.at = entry.at | {both: at, north: at, east: at}
            check_sound(cell)
            values[north], values[east] = read_place(cell, zone)
            if is_only_a_view(cell):
                problem = say("This link marks no place, so the middle of its map is taken, which may be km away.")
                report.warn(entry.place(north), problem, say("Click the farm in Google Maps before you copy the link."))
    except UnplacedError as error:
        entry.unplaced = Fault(found.sheet.place(entry.row, at), error.problem, error.remedy)
    except CellError as error:
        entry.add_flaw(both if both in entry.at else north, error)


def settle_position(found: Found, entry: Entry, seen: Seen, report: Report) -> None:
    """Leaves a checked latitude and longitude in the row, or neither, or a flaw."""
    both = "coordinates" if "latitude" in found.table.column else "depot_coordinates"
    (north, east), values = POSITIONS[both], entry.values
    _find(found, entry, seen, both, report)
    latitude, longitude = values.get(north), values.get(east)
    if latitude is None or longitude is None:
        if (latitude is not None or longitude is not None) and not entry.is_flawed(north, east):
            lacking = north if latitude is None else east
            problem = say("{column} is empty, though its partner is given.", column=heading(lacking))
            entry.flaws += (Flaw(lacking, problem, say("Give both coordinates, or neither.")),)
    elif latitude == longitude == 0 and north not in found.table.required:
        del values[north], values[east]
        entry.unplaced = Fault(entry.place(north), say("0, 0 lies in the sea, and stands for a missing position."))
    elif abs(latitude) > 90 and abs(longitude) <= 90:
        entry.flaws += (Flaw(north, SWAPPED, EXCHANGE),)
    elif abs(latitude) > 90 or abs(longitude) > 180:
        problem = say("{north:g}, {east:g} is not a place on earth.", north=latitude, east=longitude)
        entry.flaws += (
            Flaw(north if abs(latitude) > 90 else east, problem, say("Give degrees, such as 16.1846 and 103.3007.")),
        )
