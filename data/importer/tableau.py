"""The textbook's transportation tableau: a matrix with supplies at the end of its rows and demands under it."""

from collections.abc import Mapping

from data.faults import Fault
from data.importer.converting import Converter, Entry, sheet_mark
from data.importer.extras import AMOUNT, FARM_TABLES
from data.importer.finding import is_figure
from data.importer.headers import match_headers
from data.importer.references import Directory
from data.importer.report import Report, Understood
from data.importer.signs import DEMAND, SUPPLY
from data.importer.units import Unit, read_unit
from data.importer.values import CellError, read_number, read_text
from data.importer.vocabulary import VAGUE
from data.importer.words import plain, quoted
from data.schema import CHICKEN_FARMS, EGG_FARMS, Table
from data.sheets.grid import At, Sheet, is_blank
from solver.words import say

_CORNER = 15
Margin = tuple[str, dict[At, str]]  # its label, and for each of its cells the farm's name


def margin_of(label: str) -> str | None:
    """The column of the farms that a margin repeats."""
    text = plain(label).strip()
    return "birds" if SUPPLY.fullmatch(text) else "demand" if DEMAND.fullmatch(text) else None


def find_margins(sheet: Sheet) -> dict[Table, Margin] | None:
    """None unless the sheet holds a tableau with both margins."""
    for row, cells in enumerate(sheet.rows[:_CORNER]):
        heads = {at: read_text(cell) for at, cell in enumerate(cells) if not is_blank(cell)}
        if len(heads) < 3 or not (across := margin_of(heads[last := max(heads)])):
            continue
        for line in range(row + 1, len(sheet.rows)):
            at, label = next(
                ((at, read_text(cell)) for at, cell in enumerate(sheet.rows[line]) if not is_blank(cell)), (0, "")
            )
            inner = {right: text for right, text in heads.items() if at < right < last}
            if (
                margin_of(label) in (None, across)
                or not inner
                or not all(is_figure(sheet.cell(line, right)) for right in inner)
            ):
                continue
            if match_headers(CHICKEN_FARMS, inner).strengths.get("latitude", 0) > VAGUE:
                return None
            down = {(n, last): read_text(cell) for n in range(row + 1, line) if not is_blank(cell := sheet.cell(n, at))}
            margins = (heads[last], down), (label, {(line, right): text for right, text in inner.items()})
            return dict(zip(FARM_TABLES, margins if across == "birds" else margins[::-1], strict=True))
    return None


def farms_in(sheet: Sheet, table: Table, margin: Margin, report: Report) -> list[Entry]:
    """The farms of a case that has no list of them but its tableau."""
    (label, cells), amount, entries = margin, AMOUNT[table.title], []
    unit = read_unit(label, "birds")
    convert = Converter(table, amount, Unit(unit.factor), sheet_mark(sheet, set()))
    for (row, at), name in cells.items():
        entries.append(entry := Entry(sheet, row, {"name": at, amount: at}, {"name": name}))
        try:
            if unit.foreign or (birds := convert(sheet.cell(row, at), sheet.suffix(row, at))) is None:
                raise CellError(say("This margin gives no number of birds."), say("Give the number of birds."))
            entry.values[amount] = birds
        except CellError as error:
            report.fault(entry.place(amount), error.problem, error.remedy)
            entry.sound = False
    if entries:
        report.understood.append(Understood(table.title, entries[0].place(amount), len(entries), ((label, amount),)))
    return entries


def check_margin(sheet: Sheet, cells: Mapping[At, str], names: Directory, column: str, report: Report) -> None:
    doubts, home = [], CHICKEN_FARMS if column == "birds" else EGG_FARMS
    for at, label in cells.items():
        farms = [names.listed[name] for name in names.covered(names.find(label) or "")]
        listed = sum(farm.values.get(column, 0) for farm in farms)
        try:
            agrees = read_number(sheet.cell(*at), "birds") == listed
        except CellError:
            agrees = is_blank(sheet.cell(*at))
        if farms and not agrees and farms[0].sheet is not sheet:
            problem = say(
                "This margin says {figure} for {farm}, but {table} says {listed:,}, which is used.",
                figure=read_text(sheet.cell(*at)),
                farm=quoted(label),
                table=home.title,
                listed=listed,
            )
            doubts.append(Fault(sheet.place(*at), problem, say("Correct whichever is wrong.")))
    report.warn_of_all(doubts)
