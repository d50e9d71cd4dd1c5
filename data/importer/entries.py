"""Reading a found table's rows into checked values. Each row is used, or reported with the reason why not."""

from collections.abc import Iterator
from contextlib import suppress

from data import schema
from data.faults import Fault
from data.headings import heading
from data.importer import values
from data.importer.columns import Source
from data.importer.converting import Converter, Entry, Flaw, describe, fraction_or_percent, sheet_mark
from data.importer.counts import BY_HOUSE, COUNTING, is_counted, note_header_counts
from data.importer.extras import AMOUNT, FARM_TABLES, POSITIONS, kind_of
from data.importer.finding import Found, Kinds, name_hint
from data.importer.houses import follow_names, name_houses
from data.importer.leftovers import report_ignored_columns
from data.importer.looks import Seen, without_unwanted
from data.importer.notes import without_notes
from data.importer.placing import settle_position
from data.importer.report import Report, Understood
from data.importer.signs import TOTAL
from data.importer.totals import without_totals
from data.importer.units import Unit
from data.importer.values import CellError
from data.importer.vocabulary import EXACT
from data.importer.words import plain, quoted
from data.sheets.grid import Cell, is_blank
from solver.words import say

# Under another header than their own, a cell of these that cannot be read is left empty, with a warning.
_LENIENT = ("age_weeks", "hatch_date", "open_from", "open_until", "open_hours")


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


def _is_ruling(cells: list[Cell]) -> bool:
    """A row of nothing but dashes."""
    return all(cell is None or (isinstance(cell, str) and not cell.strip(" -–—_=")) for cell in cells)


def _is_known_as(found: Found, entry: Entry, kinds: Kinds, report: Report) -> bool:
    """A new farm in a list of both kinds has to be asked about."""
    name = entry.values["name"]
    if len(homes := kinds(name)) == 1 or TOTAL.match(plain(name)) or not is_counted(found, entry):
        return homes == [found.table]
    key, answers = (
        (found.sheet.file, found.sheet.name, f"kind of {name}"),
        {table.title: table.title for table in FARM_TABLES},
    )
    if key not in report.questions:
        problem = say("It is not known whether {farm} is a chicken farm or an egg farm.", farm=quoted(name))
        report.ask(
            key, Fault(entry.place("name"), problem, say("List the two kinds of farm on separate sheets.")), answers
        )
    return report.questions[key].current == found.table.title


def _of_this_kind(found: Found, entries: list[Entry], report: Report) -> Iterator[Entry]:
    """From a list of both kinds of farm, the rows of the kind being read, or of neither."""
    other, belongs = next(table for table in FARM_TABLES if table is not found.table), True
    for entry in entries:
        if found.kinds:
            belongs = _is_known_as(found, entry, found.kinds, report) if "name" in entry.values else belongs
        elif found.kind_at is None:
            belongs = is_counted(found, entry) or entry.is_flawed(AMOUNT[found.table.title], *COUNTING)
        elif not is_blank(kind := found.sheet.cell(entry.row, found.kind_at)):
            belongs = not name_hint(other.title, [values.read_text(kind)])
        elif "name" in entry.values and not entry.follows:
            belongs = True
        if belongs:
            yield entry


def _read_houses(found: Found, entry: Entry, convert: Converter) -> None:
    """A row with a column for each house."""
    houses, amount = {}, AMOUNT[found.table.title]
    for at, label in found.match.by_house.items():
        try:
            if (birds := convert(found.sheet.cell(entry.row, at), found.sheet.suffix(entry.row, at))) is not None:
                houses[at] = label, birds
        except CellError as error:
            entry.at = entry.at | {amount: at}
            entry.add_flaw(amount, error)
    if houses:
        entry.values |= {BY_HOUSE: houses, amount: sum(birds for _, birds in houses.values())}


def _read_hours(entry: Entry) -> None:
    """Opening hours in one cell, such as 06:00-18:00."""
    text = entry.values.pop("open_hours")
    with suppress(CellError, ValueError):
        opens, closes = map(values.read_clock, values.SPAN.split(text))
        entry.values = {"open_from": opens, "open_until": closes} | entry.values
        return
    entry.add_flaw(
        "open_hours",
        CellError(say("{value} is not two times of day.", value=quoted(text)), say("Write it like 06:00-18:00.")),
    )


def _rows(
    found: Found, sources: dict[str, Source], converters: dict[str, Converter], report: Report
) -> Iterator[Entry]:
    """Every row with something in it, as far as it can be read."""
    at, seen = {name: source.at for name, source in sources.items()}, Seen(found, sources, report)
    by_house, after_gap = None, False
    if found.match.by_house:
        at[amount := AMOUNT[found.table.title]] = min(found.match.by_house)
        by_house = Converter(found.table, amount, Unit(), sheet_mark(found.sheet, set()))
        by_house.optional = True
    placed = any(name in found.table.column for name in ("latitude", "depot_latitude"))
    for row in range(found.first, found.stop):
        if row in found.skipped:
            continue
        entry = Entry(found.sheet, row, at, {}, after_gap=after_gap, follows=seen.is_copy(row, at.get("name")))
        for name, convert in converters.items():
            try:
                if name not in POSITIONS and (value := convert(*seen.shown(row, at[name]))) is not None:
                    entry.values[name] = value
            except CellError as error:
                entry.add_flaw(name, error)
        if by_house:
            _read_houses(found, entry, by_house)
        if "open_hours" in entry.values:
            _read_hours(entry)
        if placed:
            settle_position(found, entry, seen, report)
        after_gap = not (entry.values or entry.flaws) or _is_ruling(found.sheet.rows[row])
        if not after_gap:
            yield entry


def _row_flaws(found: Found, entry: Entry) -> Iterator[Flaw]:
    """What is wrong with a row as a whole."""
    sheet, amount = found.sheet, AMOUNT.get(found.table.title)
    if sheet.separator and not all(map(is_blank, sheet.rows[entry.row][len(sheet.rows[found.row]) :])):
        remedy = say("Put quotation marks round values that contain {separator}.", separator=quoted(sheet.separator))
        yield Flaw("", say("This row has more values than there are headers."), remedy)
    for name in found.table.required:
        given = is_counted(found, entry) if name == amount else name in entry.values
        stand_ins = (
            COUNTING
            if name == amount
            else ("coordinates", "latitude", "longitude")
            if name in POSITIONS["coordinates"]
            else ()
        )
        if not given and found.match.has(name) and not entry.is_flawed(name, *stand_ins):
            yield Flaw(name, say("{column} is empty.", column=heading(name)), say("Fill it in, or delete the row."))


def _report_flaws(found: Found, entry: Entry, report: Report) -> None:
    for name, problem, remedy in (*entry.flaws, *_row_flaws(found, entry)):
        if name in _LENIENT and (found.match.strengths[name] < EXACT or name not in found.table.column):
            report.warn(entry.place(name), say("{problem} It is left empty.", problem=problem), remedy)
        elif name in COUNTING and AMOUNT[found.table.title] in entry.values:
            report.remark(entry.place(name), problem)  # the row gives its birds outright
        else:
            report.fault(entry.place(name), problem, remedy)
            entry.sound = False


def read_entries(found: Found, sources: dict[str, Source], report: Report) -> list[Entry]:
    converters, of_farms = _converters(found, sources), found.table in FARM_TABLES
    entries = list(_rows(found, sources, converters, report))
    entries = without_notes(found, list(_of_this_kind(found, entries, report)) if found.shared else entries, report)
    entries = without_totals(found, entries, report)
    everything = follow_names(found, entries, report) if of_farms else entries
    entries = without_unwanted(found, everything, report)
    if of_farms:
        entries = name_houses(found, entries, everything, report)
    note_header_counts(found, entries)
    for entry in entries:
        if not report.flooded:
            _report_flaws(found, entry, report)
        else:
            entry.sound = False
    used = {source.at: (source.header, describe(name, converters[name].unit)) for name, source in sources.items()}
    used |= {at: (found.headers[at], say("house {label}", label=label)) for at, label in found.match.by_house.items()}
    ignored = {at: header for at, header in found.headers.items() if at not in used and at != found.kind_at}
    report_ignored_columns(found, ignored, entries, report)
    report.understood.append(
        Understood(
            found.table.title,
            found.place,
            len(entries),
            tuple(used[at] for at in sorted(used)),
            tuple(ignored.values()),
        )
    )
    return entries
