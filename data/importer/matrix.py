"""A distance matrix, with farms down and across, read as rows of Lanes."""

import re
from collections import Counter

from data.faults import IGNORE
from data.importer.columns import unit_of
from data.importer.entries import Converter, Entry, describe, sheet_mark
from data.importer.finding import labels, sheet_key
from data.importer.report import Report, Understood
from data.importer.values import CellError, decimal_marks, read_text
from data.importer.vocabulary import COSTLY, NO, SHUT, TOTAL
from data.importer.words import Names, name_key, plain, quoted
from data.schema import LANES
from data.sheets.grid import Cell, Sheet, is_blank

MATRICES = {"Matrix of km": "km", "Matrix of hours": "hours", "Matrix of trip costs": "trip_cost"}
_SIGNS = {
    "trip_cost": COSTLY,
    "hours": re.compile(plain(r"time|hour|\bhrs?\b|\bmin(ute)?s?\b|duration|เวลา|ชั่วโมง|นาที")),
    "km": re.compile(plain(r"dist|\bkms?\b|kilomet|mile|lane|route|ระยะ|กม|เส้นทาง")),
}
_CORNER = 15  # the names must begin within this many rows and columns


def _known(cells: list[Cell], names: Names) -> int:
    return sum(not is_blank(cell) and names.find(read_text(cell)) is not None for cell in cells)


def _axes(sheet: Sheet, down: Names, across: Names) -> tuple[int, int, int]:
    """The row of names across, the column of names down, and how many pairs they make."""
    counts = [_known(cells, across) for cells in sheet.rows[:_CORNER]]
    if not any(counts):
        return 0, 0, 0
    row = counts.index(max(counts))
    first = next(at for at, cell in enumerate(sheet.rows[row]) if _known([cell], across))
    below = range(row + 1, min(len(sheet.rows), row + 10_000))
    columns = Counter({at: _known([sheet.cell(line, at) for line in below], down) for at in range(min(first, _CORNER))})
    if not columns or (counts[row] < 2 <= len(across.names)):
        return 0, 0, 0
    at, found = columns.most_common(1)[0]
    return row, at, found * counts[row]


def _names(
    sheet: Sheet, places: list[tuple[int, int]], own: Names, other: Names, report: Report
) -> dict[tuple[int, int], str]:
    found = {}
    for place in places:
        text = "" if is_blank(cell := sheet.cell(*place)) else read_text(cell)
        if name := own.find(text):
            found[place] = name
        elif text and not other.find(text) and not TOTAL.search(plain(text)) and plain(text) != "depot":
            report.fault(sheet.place(*place), f"{quoted(text)} is not a listed farm.", own.advice(text, "the farms"))
    return found


def read_matrix(sheet: Sheet, sources: Names, sinks: Names, report: Report) -> tuple[str, list[Entry]] | None:
    """What the matrix gives and its cells; None if the sheet holds no matrix."""
    choice = report.choices.get(sheet_key(sheet))
    upright, turned = _axes(sheet, sources, sinks), _axes(sheet, sinks, sources)
    if (choice and choice not in MATRICES) or not (upright[2] or turned[2]):
        return None
    (row, at, _), down, across = (upright, sources, sinks) if upright[2] >= turned[2] else (turned, sinks, sources)
    titles = [read_text(cell) for cells in sheet.rows[: row + 1] for cell in cells[: at + 1] if not is_blank(cell)]
    captions = [*titles, *labels(sheet)]
    signed = [
        (name, caption)
        for caption in captions
        for name, sign in _SIGNS.items()
        if sign.search(plain(caption).replace("_", " "))
    ]
    column = MATRICES[choice] if choice else signed[0][0] if signed else "km"
    if not choice and not signed:
        report.warn(
            sheet.place(row, at),
            "This matrix is taken to be in km.",
            "If it is not, name the sheet after what it holds.",
        )
    report.offer(
        sheet_key(sheet),
        f"The matrix at {sheet.place(row, at)}",
        (*MATRICES, IGNORE),
        next(k for k, v in MATRICES.items() if v == column),
    )
    caption = " ".join(caption for name, caption in signed if name == column)
    unit = unit_of(
        LANES, column, re.sub(r"(?i)\bfrom\s*/\s*to\b|\ba\b", " ", caption), sheet.place(row, at), bool(choice), report
    )
    if unit is None:
        return column, []

    heads = _names(sheet, [(row, right) for right in range(at + 1, len(sheet.rows[row]))], across, down, report)
    filled = [
        line
        for line in range(row + 1, len(sheet.rows))
        if not all(is_blank(sheet.cell(line, right)) for _, right in heads)
    ]
    sides = _names(sheet, [(line, at) for line in filled], down, across, report)
    marks = decimal_marks((sheet.cell(line, right) for line, _ in list(sides)[:50] for _, right in heads), False)
    convert, entries = Converter(LANES, column, unit, sheet_mark(sheet, marks)), []
    places = {right: {column: right} for _, right in heads}
    for (line, _), side in sides.items():
        for (_, right), head in heads.items() if not report.flooded else ():
            cell, pair = sheet.cell(line, right), (side, head) if down is sources else (head, side)
            try:
                shut = isinstance(cell, str) and name_key(cell) in {"x", *SHUT, *NO} - {"0"}
                name, value = ("allowed", False) if shut else (column, convert(cell))
            except CellError as error:
                report.fault(sheet.place(line, right), f"{column} {error.problem}", error.remedy)
                continue
            if value is not None:
                entries.append(
                    Entry(sheet, line, places[right], {"chicken_farm": pair[0], "egg_farm": pair[1], name: value})
                )
    shape = f"{len(sides)} × {len(heads)} matrix"
    report.understood.append(
        Understood(LANES.title, sheet.place(row, at), len(entries), ((shape, describe(column, unit)),), (), ())
    )
    return column, entries
