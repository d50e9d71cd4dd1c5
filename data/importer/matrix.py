"""A grid with farms down and across, whole or triangular, read as rows of Lanes, Drives and Handling."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from data.faults import IGNORE, Fault
from data.headings import heading
from data.importer.converting import Converter, Entry, cell_names, describe, sheet_mark
from data.importer.finding import is_figure, sheet_key
from data.importer.matrix_meaning import MATRICES, settle_meaning
from data.importer.references import Directory
from data.importer.report import Report, Understood
from data.importer.signs import DASHES, DEPOT, DUMMY, NO, NOTHING, SHUT, TOTAL, YES
from data.importer.tableau import check_margin, margin_of
from data.importer.values import CellError, decimal_marks, read_text
from data.importer.words import Names, name_key, plain, quoted
from data.schema import LANES
from data.sheets.grid import At, Cell, Sheet, Span, is_blank
from solver.geo import Point, great_circle_km, point
from solver.words import say

CORNER = 15  # the names must begin within this many rows and columns
APART_KM = 2.0  # farms that are farther apart cannot have 0 between them
_CLOSING = {"x", "×", "∞", "m", *SHUT, *NO} - {"0"}
Pair = tuple[str, str]


class Places(NamedTuple):
    sources: Directory
    sinks: Directory
    sites: Directory


@dataclass
class Matrix:
    """`drives` are its empty ways, and `depot_legs` are rows of Handling that still lack their type."""

    span: Span
    lanes: list[Entry] = field(default_factory=list)
    drives: list[Entry] = field(default_factory=list)
    depot_legs: list[Entry] = field(default_factory=list)


def _text(cell: Cell) -> str:
    return "" if is_blank(cell) else read_text(cell)


def _axes(sheet: Sheet, down: Names, across: Names) -> tuple[int, int, int]:
    """How many pairs the names make, the row of names across, and the column of names down."""
    top = next((row for row, cells in enumerate(sheet.rows) if cells), 0)
    counts = [sum(bool(across.find(_text(cell))) for cell in cells) for cells in sheet.rows[: top + CORNER]]
    if not any(counts):
        return 0, 0, 0
    row = counts.index(max(counts))
    first = next(at for at, cell in enumerate(sheet.rows[row]) if across.find(_text(cell)))
    below = range(row + 1, min(len(sheet.rows), row + 10_000))
    sides = range(max(first - CORNER, 0), first)
    found = [sum(bool(down.find(_text(sheet.cell(line, at)))) for line in below) for at in sides]
    farms = {name.rpartition(" / ")[0] or name for name in across.names}
    if not found or counts[row] < 2 <= len(farms):
        return 0, 0, 0
    return max(found) * counts[row], row, sides[found.index(max(found))]


def position_of(names: Directory, name: str) -> Point | None:
    values = next((names.listed[house].values for house in names.covered(name)), {})
    return point(values.get("latitude"), values.get("longitude"))


class _Grid:
    """`turned` grids have the egg farms down. `used` are the cells that have been accounted for."""

    def __init__(self, sheet: Sheet, corner: At, turned: bool, places: Places, report: Report) -> None:
        self.sheet, self.corner, self.turned, self.places, self.report = sheet, corner, turned, places, report
        row, at = corner
        heads = {right: _text(cell) for right, cell in enumerate(sheet.rows[row]) if right > at and not is_blank(cell)}
        farms = [right for right, text in heads.items() if any(names.find(text) for names in places)]
        lines = (
            n for n in range(row + 1, len(sheet.rows)) if not all(is_blank(sheet.cell(n, right)) for right in farms)
        )
        self.sides = {line: _text(sheet.cell(line, at)) for line in lines}
        figured = (
            right for right in heads if right in farms or any(is_figure(sheet.cell(line, right)) for line in self.sides)
        )
        self.heads = {right: heads[right] for right in figured}  # a column of remarks is no part of it
        self.used: set[At] = set()
        self.merged = {
            (line, right): (top, left)
            for top, left, bottom, last in sheet.merged
            if top > row and left > at
            for line in range(top, min(bottom + 1, len(sheet.rows)))
            for right in range(left, min(last, max(heads)) + 1)
        }

    def cell(self, at: At) -> Cell:
        return self.sheet.cell(*self.merged.get(at, at))

    def _crossings(self, down: Names, across: Names) -> Iterator[tuple[str, str, At]]:
        heads = [(right, name) for right, text in self.heads.items() if (name := across.find(text))]
        for line, text in self.sides.items():
            if side := down.find(text):
                yield from ((side, head, (line, right)) for right, head in heads)

    def between(self, starts: Names, ends: Names, turned: bool = False) -> dict[Pair, At]:
        """The cell for each way. Where a triangle has none, the way back stands in."""
        upright = {(side, head): at for side, head, at in self._crossings(starts, ends)}
        mirrored = {(head, side): at for side, head, at in self._crossings(ends, starts)}
        cells, others = (mirrored, upright) if turned else (upright, mirrored)
        for pair, at in others.items():
            # With a name in both lists, the way back cannot be told from another lane.
            own = not (ends.find(pair[0]) or starts.find(pair[1]))
            given = self.cell(cells[pair]) if pair in cells else None
            if own and (
                is_blank(given) or (_is_gap(given) and is_figure(self.cell(at)) and not _is_gap(self.cell(at)))
            ):
                cells[pair] = at
        return cells

    def check_labels(self) -> None:
        """Every label is a place, listed once, or a margin."""
        (row, at), report = self.corner, self.report
        everyone = Names([name for names in self.places for name in names.names])
        axes = (
            {(row, right): text for right, text in self.heads.items()},
            {(n, at): text for n, text in self.sides.items()},
        )
        for labels in axes:
            seen = set[str]()
            for where, text in labels.items():
                name, place = everyone.find(text), self.sheet.place(*where)
                if name in seen and sum(bool(names.find(text)) for names in self.places) == 1:
                    report.fault(place, say("{name} stands twice in this matrix.", name=quoted(text)), say("Keep one."))
                elif name:
                    seen.add(name)
                elif text and not _is_margin(text):
                    report.fault(
                        place,
                        say("{name} is not a listed farm.", name=quoted(text)),
                        everyone.advice(text, say("the farms")),
                    )

    def check_margins(self) -> None:
        """A tableau's supplies and demands must be those of the farms."""
        ends = [(text, {(n, right): side for n, side in self.sides.items()}) for right, text in self.heads.items()]
        ends += [(text, {(n, right): head for right, head in self.heads.items()}) for n, text in self.sides.items()]
        for text, cells in ends:
            if column := margin_of(text):
                names = self.places.sources if column == "birds" else self.places.sinks
                if not any(places.find(text) for places in self.places):
                    check_margin(self.sheet, cells, names, column, self.report)
                    self.used.update(cells)

    def entries(self, cells: dict[Pair, At], keys: Pair, convert: Converter, closes: bool = False) -> list[Entry]:
        entries, column = [], convert.name
        at = {right: dict.fromkeys((*keys, column), right) for right in self.heads}
        for pair, (line, right) in cells.items():
            cell = self.cell((line, right))
            word = name_key(cell) if isinstance(cell, str) else ""
            if self.report.flooded or (word in YES and not word.isdigit()):
                continue
            suffix = self.sheet.suffix(*self.merged.get((line, right), (line, right)))
            try:
                name, value = ("allowed", False) if word in _CLOSING else (column, convert(cell, suffix))
            except CellError as error:
                if (line, right) not in self.used:
                    self.report.fault(self.sheet.place(line, right), error.problem, error.remedy)
                value = None
            self.used.add((line, right))
            if value is not None and (closes or name == column):
                entries.append(Entry(self.sheet, line, at[right], {keys[0]: pair[0], keys[1]: pair[1], name: value}))
        return entries

    def report_unused(self) -> None:
        cells = ((line, right) for line in self.sides for right in self.heads if (line, right) not in self.used)
        if unused := [at for at in cells if is_figure(self.sheet.cell(*at)) and not _is_gap(self.sheet.cell(*at))]:
            said = say(
                "No trip drives between these places, so their figures are not used: {cells}.", cells=cell_names(unused)
            )
            self.report.remark(self.sheet.place(*unused[0]), said)
        looks = self.sheet.looks
        odd = (
            [
                at
                for at in sorted(self.used)
                if at in looks.struck or at[0] in looks.hidden_rows or at[1] in looks.hidden_columns
            ]
            if looks.struck or looks.hidden_rows or looks.hidden_columns
            else []
        )
        if odd:
            problem = say(
                "These cells are hidden or struck out, but are read all the same: {cells}.", cells=cell_names(odd)
            )
            self.report.warn(self.sheet.place(*odd[0]), problem, say("Empty them if they no longer hold."))


def _is_margin(label: str) -> bool:
    text = plain(label)
    return bool(margin_of(label) or TOTAL.search(text) or DEPOT.fullmatch(text) or DUMMY.fullmatch(text))


def _is_gap(cell: Cell) -> bool:
    return cell == 0 or (isinstance(cell, str) and cell.strip() in (*DASHES, "0"))


def _settle_gaps(grid: _Grid, cells: dict[Pair, At], straight: dict[Pair, float], column: str) -> list[Entry]:
    """Takes dashes, and zeros that cannot be true, out of `cells`. Returns the lanes that they close."""
    sheet, report, closed = grid.sheet, grid.report, []
    gaps = {pair: at for pair, at in cells.items() if _is_gap(grid.cell(at))}
    dashes = {pair: at for pair, at in gaps.items() if str(grid.cell(at)).strip() in DASHES}
    zeros = {pair: at for pair, at in gaps.items() if pair not in dashes and straight.get(pair, 0) > APART_KM}
    answers = {"close": say("Close these lanes"), "estimate": say("Plan them as if the cells were empty")}
    doubts = (
        (
            dashes,
            "close",
            say("A dash may mean a closed lane or an unknown figure: {cells}.", cells=cell_names(dashes.values())),
            say("These lanes are closed. Empty a cell to keep its lane open."),
        ),
        (
            zeros,
            "estimate",
            say("These cells say 0, though their farms lie apart: {cells}.", cells=cell_names(zeros.values())),
            say("They are taken as empty. Type the figure, or x to close the lane."),
        ),
    )
    for doubted, assumed, problem, remedy in doubts:
        if doubted:
            doubt = Fault(sheet.place(*next(iter(doubted.values()))), problem, remedy)
            own = answers | ({"keep": say("Use them as they are")} if doubted is zeros else {})
            answer = report.ask((sheet.file, sheet.name, f"gaps to {assumed}"), doubt, own, assumed)
            for (source, sink), at in doubted.items() if answer != "keep" else ():
                del cells[source, sink]
                values: dict[str, Any] = {"chicken_farm": source, "egg_farm": sink, "allowed": False}
                closed += [Entry(sheet, at[0], {"allowed": at[1]}, values)] * (answer == "close")
    if empty := [
        at
        for at in cells.values()
        if is_blank(cell := grid.cell(at)) or (isinstance(cell, str) and name_key(cell) in NOTHING)
    ]:
        said = say(
            "These cells are empty, so their lanes get no {column} from this matrix: {cells}.",
            column=heading(column),
            cells=cell_names(empty),
        )
        report.warn(sheet.place(*empty[0]), said)
    return closed


def _depot_legs(grid: _Grid, convert: Converter) -> list[Entry]:
    labels = (*grid.heads.values(), *grid.sides.values())
    depots = Names(
        {text for text in labels if DEPOT.fullmatch(plain(text)) and not any(names.find(text) for names in grid.places)}
    )
    if len(depots.names) != 1:
        return []
    farms = Names([*grid.places.sources.names, *grid.places.sinks.names])
    legs = grid.entries(grid.between(depots, farms), ("depot", "farm"), convert)
    for leg in legs:
        leg.values = {"farm": leg.values["farm"], f"depot_{convert.name}": leg.values[convert.name]}
    return legs


def read_matrix(sheet: Sheet, places: Places, with_drives: bool, report: Report) -> Matrix | None:
    """None if the sheet holds no matrix."""
    choice, (sources, sinks, sites) = report.choices.get(sheet_key(sheet)), places
    upright, turned = _axes(sheet, sources, sinks), _axes(sheet, sinks, sources)
    if (choice and choice not in (*MATRICES, IGNORE)) or not (upright[0] or turned[0]):
        return None
    _, row, at = upright if upright[0] >= turned[0] else turned
    grid = _Grid(sheet, (row, at), upright[0] < turned[0] and any(map(sinks.find, sources.names)), places, report)
    matrix = Matrix((row, at, max(grid.sides, default=row), max(grid.heads)))
    cells = grid.between(sources, sinks, grid.turned)
    starts, ends = ({name: position_of(names, name) for name in names.names} for names in (sources, sinks))
    doubted = (
        pair for n, (pair, at) in enumerate(cells.items()) if n % (len(cells) // 500 + 1) == 0 or _is_gap(grid.cell(at))
    )
    straight = {
        pair: great_circle_km(start, end) for pair in doubted if (start := starts[pair[0]]) and (end := ends[pair[1]])
    }
    sample = [(grid.cell(at), straight.get(pair)) for pair, at in list(cells.items())[:: len(cells) // 500 + 1]]
    is_tableau = any(map(margin_of, grid.heads.values()))
    if not (meaning := settle_meaning(sheet, (row, at), sample, is_tableau, report)):
        return None if choice == IGNORE else matrix
    column, unit = meaning
    convert = Converter(LANES, column, unit, sheet_mark(sheet, decimal_marks((cell for cell, _ in sample), False)))
    grid.check_labels()
    grid.check_margins()
    closed = _settle_gaps(grid, cells, straight, column)
    matrix.lanes = grid.entries(cells, ("chicken_farm", "egg_farm"), convert, closes=True) + closed
    if column in ("km", "hours"):
        matrix.depot_legs = _depot_legs(grid, convert)
        square = any(sinks.find(text) and not sources.find(text) for text in grid.sides.values()) and any(
            sinks.find(text) for text in grid.heads.values()
        )
        ways = [(sinks, sites), (sites, sources), *[(sinks, sources)] * square] if with_drives else []
        for way in ways:
            driven = {pair: at for pair, at in grid.between(*way).items() if not _is_gap(grid.cell(at))}
            matrix.drives += grid.entries(driven, ("from", "to"), convert)
    grid.report_unused()
    shape = say("{rows} × {columns} matrix", rows=len(grid.sides), columns=len(grid.heads))
    report.understood.append(
        Understood(LANES.title, sheet.place(row, at), len(matrix.lanes), ((shape, describe(column, unit)),))
    )
    return matrix
