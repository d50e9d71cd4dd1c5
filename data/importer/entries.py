"""Reading a found table's rows into checked values."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from data import schema
from data.faults import Place
from data.importer import values
from data.importer.columns import Source, kind_of
from data.importer.finding import Found, name_hint
from data.importer.headers import POSITIONS
from data.importer.report import Report, Understood
from data.importer.units import Unit
from data.importer.values import CellError
from data.importer.vocabulary import NO, NOTHING, TOTAL, UNLIMITED, YES
from data.importer.words import name_key, plain, quoted
from data.schema import Table
from data.sheets.grid import Cell, Sheet, is_blank

# The figure that a total row adds up.
SUMMED = {"Chicken farms": "birds", "Egg farms": "demand", "Trucks": "count", "Trips": "birds"}
SWAPPED = "Latitude and longitude look swapped: latitude comes first, and lies between -90 and 90."


@dataclass(slots=True)
class Entry:
    """One row. `values` lacks empty cells; `sound` is False once the row has a fault."""

    sheet: Sheet
    row: int
    at: dict[str, int]
    values: dict[str, Any]
    sound: bool = True

    def place(self, column: str) -> Place:
        both = next((name for name, parts in POSITIONS.items() if column in parts and name in self.at), "")
        return self.sheet.place(self.row, self.at.get(column, self.at.get(both, min(self.at.values()))))


class Converter:
    """Turns the cells of one column into its values. `mark` is the decimal mark, if anything shows it."""

    def __init__(self, table: Table, name: str, unit: Unit, mark: str) -> None:
        self.name, self.kind, self.unit, self.mark = name, kind_of(table, name), unit, mark
        self.range, self.optional = table.range_of(name), name not in table.required
        self.is_limit = name == "count" or (name in table.column and table.column[name].empty == "no limit")

    def __call__(self, cell: Cell) -> Any:
        """None for an empty cell. Raises CellError."""
        if type(cell) is not float:
            if is_blank(cell):
                return None
            values.check_sound(cell)
            word = name_key(cell) if isinstance(cell, str) and self.optional else None
            # A dash under `count` may mean none or no limit, so it is not guessed.
            if (word in NOTHING and self.name != "count") or (word in UNLIMITED and self.is_limit):
                return None
        return self._read(cell)

    def _read(self, cell: Cell) -> Any:
        if self.name in POSITIONS:
            return values.read_position(cell)
        if self.kind == "text":
            return values.read_text(cell)
        if self.kind == "names":
            word = name_key(values.read_text(cell))
            return (
                word in YES
                if self.name == "out" and word in YES | NO and not word.isdigit()
                else values.read_names(cell)
            )
        if self.kind == "flag":
            return values.read_flag(cell, self.name)
        if self.kind in ("clock", "date"):
            return values.read_clock(cell) if self.kind == "clock" else values.read_date(cell)
        if self.kind in ("latitude", "longitude"):
            return values.read_angle(cell, self.kind)
        whole = bool(self.range and self.range.whole)
        return self._in_range(values.read_number(cell, self.kind, self.unit.factor, self.mark, whole))

    def _in_range(self, number: float) -> float:
        if self.range is None:
            return number
        if self.range.whole and abs(number - round(number)) < 1e-6:
            number = round(number)
        if self.range.holds(number):
            return number
        remedy = f"It must be {self.range}."
        if self.kind == "share" and 1 < number <= 100:
            remedy = f"Write {number:g}% or {number / 100:g}."
        flaw = (
            ", which is negative" if number < 0 else ", which is not whole" if self.range.whole and number % 1 else ""
        )
        raise CellError(f"is {number:,.10g}{flaw}.", remedy)


def sheet_mark(sheet: Sheet, marks: set[str]) -> str:
    """The decimal mark that applies where a column shows none itself."""
    if len(marks) == 1:
        return next(iter(marks))
    return values.UNSURE if marks or sheet.separator == ";" else ""


def _converters(found: Found, sources: dict[str, Source]) -> dict[str, Converter]:
    table, sheet, marks, units = found.table, found.sheet, {}, {name: source.unit for name, source in sources.items()}
    for name, source in sources.items():
        if kind_of(table, name) not in schema.NOT_NUMBERS:
            cells = [sheet.cell(row, source.at) for row in range(found.first, min(found.stop, found.first + 5_000))]
            marks[name] = values.decimal_marks(cells, bool((limits := table.range_of(name)) and limits.whole))
            units[name] = fraction_or_percent(source.unit, cells) if kind_of(table, name) == "share" else source.unit
    usual = sheet_mark(sheet, set().union(*marks.values()))
    return {
        name: Converter(table, name, units[name], sheet_mark(sheet, marks[name]) if marks.get(name) else usual)
        for name in sources
    }


def fraction_or_percent(unit: Unit, cells: Iterable[Cell]) -> Unit:
    """Under a header with %, a cell that Excel shows as 50% still holds 0.5."""
    for cell in cells:
        with suppress(CellError):
            if not is_blank(cell) and values.read_number(cell, "share", mark=",") > 1:
                return unit
    return Unit()


def _spread_merged(found: Found, sources: dict[str, Source]) -> None:
    """A cell merged downwards counts for each of its rows. A row merged across is a heading."""
    sheet, copied = (
        found.sheet,
        {source.at for name, source in sources.items() if name != SUMMED.get(found.table.title)},
    )
    for top, left, bottom, right in sheet.merged:
        if top >= found.first and left == right and left in copied:
            for row in range(top + 1, min(bottom + 1, found.stop)):
                sheet.put(row, left, sheet.cell(top, left))
        elif top >= found.first and sum(
            not is_blank(sheet.cell(top, source.at)) for source in sources.values()
        ) <= 1 < sum(left <= source.at <= right for source in sources.values()):
            found.skipped.add(top)


class _Totals:
    """Tells total rows from farms, even from a farm that is called "Total Poultry"."""

    def __init__(self, found: Found, report: Report) -> None:
        self.found, self.report, self.figure = found, report, SUMMED.get(found.table.title, "")
        self.overall = self.section = self.rows = 0

    def is_total(self, entry: Entry) -> bool:
        figure, named = (
            entry.values.get(self.figure),
            any(name in entry.values for name in self.found.table.key[:1] or ("egg_farm",)),
        )
        texts = [
            plain(cell).strip(" :.")
            for cell in entry.sheet.rows[entry.row][min(self.found.headers) :][:3]
            if isinstance(cell, str)
        ]
        texts += [plain(entry.values[name]).strip(" :.") for name in self.found.table.key[:1] if name in entry.values]
        adds_up = self.rows > 0 and figure in (self.overall, self.section)
        # A row with a place of its own is a farm, unless its figure is the sum of several above.
        placed = entry.values.keys() & {"latitude", "coordinates", "egg_farm"} and not (adds_up and self.rows > 1)
        called = any(TOTAL.search(text) for text in texts) and not placed
        bare = called and any(TOTAL.fullmatch(text) for text in texts)
        if not (
            bare
            or (adds_up and (called or (not named and len(entry.values) <= 2)))
            or (called and figure is None and "capacity" not in entry.values)
        ):
            self.overall, self.section, self.rows = (
                self.overall + (figure or 0),
                self.section + (figure or 0),
                self.rows + 1,
            )
            return False
        if figure is not None and not adds_up and self.overall:
            problem = (
                f"This row is taken for a total, but it says {figure:,} where the rows above "
                f"add up to {self.overall:,}."
            )
            self.report.warn(entry.place(self.figure), problem, "Check that no row is missing.")
        self.section = 0
        return True


def _split_positions(entry: Entry, unreadable: set[str]) -> Iterator[tuple[str, str, str]]:
    """Turn one cell of coordinates into two values, and check the pair. Yields column, problem, remedy."""
    for name, (north, east) in POSITIONS.items():
        if name in entry.values:
            entry.values[north], entry.values[east] = entry.values.pop(name)
        latitude, longitude = entry.values.get(north), entry.values.get(east)
        if latitude is None or longitude is None:
            if (latitude is not None or longitude is not None) and not unreadable & {north, east}:
                lacking = north if latitude is None else east
                yield lacking, f"{lacking} is empty, though its partner is given.", "Give both coordinates, or neither."
        elif abs(latitude) > 90 and abs(longitude) <= 90:
            yield north, SWAPPED, "Exchange the two values."
        elif abs(latitude) > 90 or abs(longitude) > 180:
            problem = f"{latitude:g}, {longitude:g} is not a place on earth."
            yield north if abs(latitude) > 90 else east, problem, "Give degrees, such as 16.1846 and 103.3007."


def _belongs(found: Found, entry: Entry) -> bool:
    """In a list of both kinds of farm, whether this row is of the kind being read, or of neither."""
    other = schema.EGG_FARMS if found.table is schema.CHICKEN_FARMS else schema.CHICKEN_FARMS
    if found.kind_at is not None:
        return not name_hint(other.title, [values.read_text(found.sheet.cell(entry.row, found.kind_at) or "")])
    return not is_blank(found.sheet.cell(entry.row, entry.at[found.table.required[1]]))


def _is_remark(found: Found, entry: Entry, closed: bool) -> bool:
    """A lone text under the table's end, such as "Prepared by the farm office"."""
    filled = [cell for at in found.headers if not is_blank(cell := found.sheet.cell(entry.row, at))]
    if len(filled) != 1 or not isinstance(filled[0], str):
        return False
    return bool(re.match(r"\s*(\*|#|notes?\b|source\b|หมายเหตุ)", plain(filled[0]))) or (
        closed and len(filled[0].split()) + filled[0].count(":") > 2
    )


def _is_ruling(cells: list[Cell]) -> bool:
    """A row of nothing but dashes."""
    return all(cell is None or (isinstance(cell, str) and not cell.strip(" -–—_=")) for cell in cells)


def read_entries(found: Found, sources: dict[str, Source], report: Report) -> list[Entry]:
    table, sheet, entries = found.table, found.sheet, []
    _spread_merged(found, sources)
    converters, at, totals = (
        _converters(found, sources),
        {name: source.at for name, source in sources.items()},
        _Totals(found, report),
    )
    required, closed = [name for name in table.required if found.match.has(name)], False
    for row in range(found.first, found.stop):
        if row in found.skipped or report.flooded or _is_ruling(sheet.rows[row]):
            continue
        entry, faults = Entry(sheet, row, at, {}), []
        for name, convert in converters.items():
            try:
                if (value := convert(sheet.cell(row, at[name]))) is not None:
                    entry.values[name] = value
            except CellError as error:
                faults.append((name, f"{name} {error.problem}", error.remedy))
        if not (entry.values or faults) or (
            (totals.figure or len(entry.values) < len(table.key)) and totals.is_total(entry)
        ):
            closed = True
        elif len(entry.values) + len(faults) == 1 and _is_remark(found, entry, closed):
            report.warn(
                entry.place(""), f"{quoted(next(iter(entry.values.values()), 'This row'))} is taken for a remark."
            )
        elif not found.shared or _belongs(found, entry):
            closed = False
            faults += _split_positions(entry, {name for name, _, _ in faults})
            if sheet.separator and any(not is_blank(cell) for cell in sheet.rows[row][len(sheet.rows[found.row]) :]):
                faults.append(
                    (
                        "",
                        "This row has more values than there are headers.",
                        f"Put quotation marks round values that contain {quoted(sheet.separator)}.",
                    )
                )
            failed = {name for name, _, _ in faults}
            faults += [
                (name, f"{name} is empty.", "Fill it in, or delete the row.")
                for name in required
                if name not in entry.values
                and name not in failed
                and not (name in ("latitude", "longitude") and failed)
            ]
            for name, problem, remedy in faults:
                report.fault(entry.place(name), problem, remedy)
            entry.sound = not faults
            entries.append(entry)
    report.understood.append(_understood(found, converters, sources, entries))
    return entries


def describe(name: str, unit: Unit) -> str:
    return name if unit.factor == 1 else f"{name}, multiplied by {unit.factor:.6g}"


def _understood(
    found: Found, converters: dict[str, Converter], sources: dict[str, Source], entries: list[Entry]
) -> Understood:
    table, used = found.table, {source.at for source in sources.values()} | {found.kind_at}
    filled = Counter(name for entry in entries for name in entry.values)
    return Understood(
        title=table.title,
        place=found.place,
        rows=len(entries),
        columns=tuple(
            (source.header, describe(name, converters[name].unit))
            for name, source in sorted(sources.items(), key=lambda item: item[1].at)
        ),
        ignored=tuple(header for at, header in found.headers.items() if at not in used),
        defaults=tuple(
            (f"{name} ({len(entries) - filled[name]:,} empty)" if filled[name] else name, table.default_text(name))
            for name in table.defaults
            if filled[name] < len(entries) and name != "source"
        ),
    )
