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
from data.importer.totals import SUMMED, Totals
from data.importer.units import Unit
from data.importer.values import CellError
from data.importer.vocabulary import NO, NOTHING, UNLIMITED, YES
from data.importer.words import name_key, plain, quoted
from data.schema import Table
from data.sheets.grid import Cell, Sheet, is_blank
from solver.case import NO_WASH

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
        self.is_limit = name == "count" or (name in table.column and table.column[name].empty == schema.NO_LIMIT)

    def __call__(self, cell: Cell) -> Any:
        """None for an empty cell. Raises CellError."""
        if type(cell) is not float:
            if is_blank(cell):
                return None
            values.check_sound(cell)
            word = name_key(cell) if isinstance(cell, str) and self.optional else None
            # A dash under `count` may mean none or no limit, so it is not guessed.
            if self.name == "wash_site" and word == NO_WASH:
                return NO_WASH
            if (word in NOTHING and self.name != "count") or (word in UNLIMITED and self.is_limit):
                return None
        return self._read(cell)

    def _read(self, cell: Cell) -> Any:
        if self.name in POSITIONS:
            return values.read_position(cell)
        if self.kind == "text":
            return values.read_text(cell)
        if self.kind == "prose":
            return cell.strip() if isinstance(cell, str) else values.read_text(cell)
        if self.kind in ("phone", "choice"):
            return values.read_phone(cell) if self.kind == "phone" else values.read_wash_at(cell)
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
    sheet = found.sheet
    copied = {source.at for name, source in sources.items() if name != SUMMED.get(found.table.title)}
    for top, left, bottom, right in sheet.merged:
        if top >= found.first and left == right and left in copied:
            for row in range(top + 1, min(bottom + 1, found.stop)):
                sheet.put(row, left, sheet.cell(top, left))
        elif top >= found.first and sum(
            not is_blank(sheet.cell(top, source.at)) for source in sources.values()
        ) <= 1 < sum(left <= source.at <= right for source in sources.values()):
            found.skipped.add(top)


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


def _row_faults(found: Found, entry: Entry, unreadable: set[str]) -> Iterator[tuple[str, str, str]]:
    """What is wrong with a row as a whole. Yields column, problem, remedy."""
    sheet, positions = found.sheet, list(_split_positions(entry, unreadable))
    yield from positions
    if sheet.separator and not all(map(is_blank, sheet.rows[entry.row][len(sheet.rows[found.row]) :])):
        remedy = f"Put quotation marks round values that contain {quoted(sheet.separator)}."
        yield "", "This row has more values than there are headers.", remedy
    reported = (
        unreadable
        | {name for name, _, _ in positions}
        | {part for name in unreadable for part in POSITIONS.get(name, ())}
    )
    for name in found.table.required:
        if found.match.has(name) and name not in entry.values and name not in reported:
            yield name, f"{name} is empty.", "Fill it in, or delete the row."


def read_entries(found: Found, sources: dict[str, Source], report: Report) -> list[Entry]:
    _spread_merged(found, sources)
    converters, totals = _converters(found, sources), Totals(found, report)
    at = {name: source.at for name, source in sources.items()}
    entries, closed = [], False
    for row in range(found.first, found.stop):
        if row in found.skipped or report.flooded:
            continue
        entry, faults = Entry(found.sheet, row, at, {}), []
        for name, convert in converters.items():
            try:
                if (value := convert(found.sheet.cell(row, at[name]))) is not None:
                    entry.values[name] = value
            except CellError as error:
                faults.append((name, f"{name} {error.problem}", error.remedy))
        if not (entry.values or faults) or _is_ruling(found.sheet.rows[row]) or totals.is_total(row, entry.values):
            closed = True
        elif len(entry.values) + len(faults) == 1 and _is_remark(found, entry, closed):
            report.warn(found.sheet.place(row, min(found.headers)), "This row is taken for a remark.")
        elif not found.shared or _belongs(found, entry):
            faults += _row_faults(found, entry, {name for name, _, _ in faults})
            for name, problem, remedy in faults:
                report.fault(entry.place(name), problem, remedy)
            entry.sound, closed = not faults, False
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
