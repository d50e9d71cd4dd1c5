"""A look inside zipped workbooks before they are read.

The reader lays out every sheet as a full grid, so one stray far cell could take all memory. It
also reads error cells and formulas without a result as empty, which would turn them into defaults.
"""

import posixpath
import re
import struct
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from xml.etree.ElementTree import fromstring
from xml.parsers import expat
from zipfile import ZipFile

from data.sheets.grid import MAX_CELLS, Broken

ERROR_CODES = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c (?:[^>]*? )?r=["\']([A-Z]+)(\d+)["\'][^>]*(?<!/)>(?!</)')
_CHUNK = 2**22


@dataclass
class Survey:
    """How far a sheet is filled, and its cells without a usable value."""

    rows: int = 0
    columns: int = 0
    filled: int = 0
    broken: dict[tuple[int, int], Broken] = field(default_factory=dict)

    @property
    def cells(self) -> int:
        return max(self.rows * self.columns, self.filled)

    def reach(self, row: int, column: int) -> None:
        self.rows, self.columns = max(self.rows, row + 1), max(self.columns, column + 1)


def _local(name: str) -> str:
    return name.rpartition(":")[2].rpartition("}")[2]


def _column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def _targets(book: ZipFile, part: str) -> dict[str, str]:
    """The parts that a workbook refers to, by relationship id."""
    folder, name = posixpath.split(part)
    names = {name.lower(): name for name in book.namelist()}
    links = fromstring(book.read(f"{folder}/_rels/{name}.rels".lstrip("/")))
    paths = {link.attrib["Id"]: posixpath.normpath(posixpath.join(folder, link.attrib["Target"])) for link in links}
    return {key: names[path.lstrip("/").lower()] for key, path in paths.items() if path.lstrip("/").lower() in names}


def _xlsx_broken(book: ZipFile, part: str, never_calculated: bool) -> dict[tuple[int, int], Broken]:
    broken: dict[tuple[int, int], Broken] = {}
    row = column = -1
    kind, inside, formula, value = "", "", False, None

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, kind, inside, formula, value
        inside = _local(tag)
        if inside == "row":
            row, column = int(attributes.get("r", row + 2)) - 1, -1
        elif inside == "c":
            letters = attributes.get("r", "").rstrip("0123456789")
            column = _column_number(letters) if letters else column + 1
            kind, formula, value = attributes.get("t", ""), False, None
        elif inside in ("v", "is"):
            value = ""
        formula |= inside == "f"

    def text(content: str) -> None:
        nonlocal value
        if inside == "v":
            value = (value or "") + content.strip()

    def end(tag: str) -> None:
        if _local(tag) != "c":
            return
        if kind == "e":
            broken[row, column] = Broken(value or "#N/A")
        elif formula and (value is None or (value == "" and "tr" not in kind) or (value == "0" and never_calculated)):
            broken[row, column] = Broken(None)

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
    with book.open(part) as stream:
        parser.ParseFile(stream)
    return broken


def survey_xlsx(book: ZipFile, part: str) -> Iterator[tuple[str, Survey]]:
    workbook, targets = book.read(part), _targets(book, part)
    # Programs that write formulas without working them out store 0 and ask Excel to calculate on opening.
    never_calculated = bool(re.search(rb'fullCalcOnLoad="(1|true)"', workbook))
    for element in fromstring(workbook).iter():
        link = next((value for name, value in element.attrib.items() if _local(name) == "id"), "")
        if _local(element.tag) != "sheet" or link not in targets:
            continue
        survey, suspect, tail = Survey(), False, b""
        with book.open(targets[link]) as stream:
            while survey.cells <= MAX_CELLS and (fresh := stream.read(_CHUNK)):
                chunk, tail = tail + fresh, fresh[-200:]
                survey.filled += fresh.count(b"</c>") + fresh.count(b":c>")
                if cells := _FILLED_CELL.findall(chunk):
                    widest = max({letters for letters, _ in cells}, key=lambda letters: (len(letters), letters))
                    survey.reach(max(map(int, {row for _, row in cells})) - 1, _column_number(widest.decode()))
                suspect = suspect or any(sign in chunk for sign in (b't="e"', b"t='e'", b"<f>", b"<f ", b":f>", b":f "))
        if suspect and survey.cells <= MAX_CELLS:
            survey.broken = _xlsx_broken(book, targets[link], never_calculated)
        yield element.attrib["name"], survey


def _records(content: bytes) -> Iterator[tuple[int, int]]:
    """The type and the offset of each record of a binary workbook part."""
    at = 0
    while at < len(content):
        numbers = []
        for _ in range(2):
            number = shift = 0
            while content[at] & 0x80:
                number, shift, at = number | (content[at] & 0x7F) << shift, shift + 7, at + 1
            numbers.append(number | content[at] << shift)
            at += 1
        yield numbers[0], at
        at += numbers[1]


def survey_xlsb(book: ZipFile, part: str) -> Iterator[tuple[str, Survey]]:
    workbook, targets = book.read(part), _targets(book, part)
    for kind, at in _records(workbook):
        if kind != 156:  # a sheet: its state and number, then its relationship id and name
            continue
        texts, at = [], at + 8
        for _ in range(2):
            length = 2 * max(struct.unpack_from("<i", workbook, at)[0], 0)
            texts.append(workbook[at + 4 : at + 4 + length].decode("utf-16-le"))
            at += 4 + length
        survey, row, content = Survey(), 0, book.read(targets[texts[0]]) if texts[0] in targets else b""
        for kind, at in _records(content):
            if kind == 0:
                row = struct.unpack_from("<I", content, at)[0]
            elif 2 <= kind <= 11:
                column = struct.unpack_from("<I", content, at)[0]
                survey.reach(row, column)
                if kind in (3, 11):
                    survey.broken[row, column] = Broken(ERROR_CODES.get(content[at + 8], "#N/A"))
                if survey.cells > MAX_CELLS:
                    break
        yield texts[1], survey


class _FullError(Exception):
    """Ends the parsing of a sheet that is past the limit."""


def survey_ods(book: ZipFile) -> list[tuple[str, Survey]]:
    surveys: list[tuple[str, Survey]] = []
    row = column = 0
    repeats = 1
    unsaved: list[tuple[int, int]] = []  # the last cell, if it is a formula without a value

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, repeats, unsaved
        if tag == "table:table":
            surveys.append((attributes.get("table:name", ""), Survey()))
            row, repeats = 0, 0
        elif tag == "table:table-row":
            row, column, repeats = row + repeats, 0, int(attributes.get("table:number-rows-repeated", 1))
        elif tag == "text:p":
            # A formula whose result is empty text has no value either, but it has a paragraph.
            while unsaved:
                del surveys[-1][1].broken[unsaved.pop()]
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            survey, width = surveys[-1][1], int(attributes.get("table:number-columns-repeated", 1))
            error = "error" in (attributes.get("calcext:value-type"), attributes.get("office:value-type"))
            valued, unsaved = "office:value-type" in attributes, []
            if valued or error or "table:formula" in attributes:
                survey.reach(row + repeats - 1, column + width - 1)
                if survey.cells > MAX_CELLS:
                    raise _FullError
                if error or not valued:
                    cells = [(row + down, column + right) for down in range(repeats) for right in range(width)]
                    unsaved = [] if error else cells
                    survey.broken.update(dict.fromkeys(cells, Broken("an error" if error else None)))
            column += width

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    with book.open("content.xml") as stream, suppress(_FullError):
        parser.ParseFile(stream)
    return surveys
