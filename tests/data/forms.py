"""Writing tables in the file formats that planners use. A book maps sheet names to rows."""

import csv
import io
import struct
import zipfile
from dataclasses import dataclass
from xml.sax.saxutils import escape

import openpyxl
import xlwt
from odf import opendocument, table, text
from openpyxl.styles import Font

from data.importer.reading import read_files
from data.sheets.files import Upload


class Error(str):
    """An error cell."""


@dataclass(frozen=True)
class Shown:
    """A cell that is struck out, or has a link behind it."""

    value: object
    struck: bool = False
    link: str | None = None


def _shown(rows):
    return [(r, c, cell) for r, row in enumerate(rows) for c, cell in enumerate(row) if isinstance(cell, Shown)]


def xlsx(book, merges=(), hidden=(), hidden_rows=()):
    workbook, content = openpyxl.Workbook(), io.BytesIO()
    workbook.remove(workbook.active)
    for name, rows in book.items():
        sheet = workbook.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append([cell.value if isinstance(cell, Shown) else cell for cell in row])
        for r, c, cell in _shown(rows):
            sheet.cell(r + 1, c + 1).font, sheet.cell(r + 1, c + 1).hyperlink = Font(strike=cell.struck), cell.link
    for name, row in hidden_rows:
        workbook[name].row_dimensions[row].hidden = True
    for name, cells in merges:
        workbook[name].merge_cells(cells)
    workbook.save(content)
    return [Upload("case.xlsx", content.getvalue())]


def xls(book):
    workbook, content = xlwt.Workbook(), io.BytesIO()
    for name, rows in book.items():
        sheet = workbook.add_sheet(name)
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                if isinstance(cell, Error):
                    sheet.row(r).set_cell_error(c, 0x2A)
                elif cell is not None:
                    sheet.write(r, c, cell)
    workbook.save(content)
    return [Upload("case.xls", content.getvalue())]


def ods(book):
    document, content = opendocument.OpenDocumentSpreadsheet(), io.BytesIO()
    for name, rows in book.items():
        sheet = table.Table(name=name)
        for row in rows:
            line = table.TableRow()
            for cell in row or [None]:
                if isinstance(cell, Error):
                    made = table.TableCell(formula="of:=NA()")
                elif isinstance(cell, str):
                    made = table.TableCell(valuetype="string")
                    made.addElement(text.P(text=cell))
                else:
                    made = table.TableCell() if cell is None else table.TableCell(valuetype="float", value=cell)
                line.addElement(made)
            sheet.addElement(line)
        document.spreadsheet.addElement(sheet)
    document.save(content)
    return [Upload("case.ods", content.getvalue())]


def _record(kind, body=b""):
    def number(value):
        return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + number(value >> 7)

    return number(kind) + number(len(body)) + body


def _wide(string):
    return struct.pack("<I", len(string)) + string.encode("utf-16-le")


def _binary_cell(column, cell):
    place = struct.pack("<II", column, 0)
    if isinstance(cell, Error):
        return _record(3, place + b"\x2a")
    return _record(6, place + _wide(cell)) if isinstance(cell, str) else _record(5, place + struct.pack("<d", cell))


def xlsb(book):
    """No library writes this format, so its few records are laid down here."""
    content, sheets, links = io.BytesIO(), b"", ""
    with zipfile.ZipFile(content, "w") as archive:
        for n, (name, rows) in enumerate(book.items(), 1):
            sheets += _record(156, struct.pack("<II", 0, n) + _wide(f"rId{n}") + _wide(name))
            kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet"
            links += f'<Relationship Id="rId{n}" Type="{kind}" Target="{escape(f"worksheets/sheet{n}.bin")}"/>'
            body = _record(129) + _record(148, struct.pack("<IIII", 0, len(rows), 0, 30)) + _record(145)
            for r, row in enumerate(rows):
                body += _record(0, struct.pack("<I", r) + bytes(13))
                body += b"".join(_binary_cell(c, cell) for c, cell in enumerate(row) if cell is not None)
            archive.writestr(f"xl/worksheets/sheet{n}.bin", body + _record(146) + _record(130))
        archive.writestr("xl/workbook.bin", _record(131) + _record(143) + sheets + _record(144) + _record(132))
        archive.writestr("xl/_rels/workbook.bin.rels", f"<Relationships>{links}</Relationships>")
    return [Upload("case.xlsb", content.getvalue())]


def text_files(book, separator=",", encoding="utf-8"):
    uploads = []
    for name, rows in book.items():
        content = io.StringIO()
        csv.writer(content, delimiter=separator).writerows(rows)
        uploads.append(Upload(f"{name}.csv", content.getvalue().encode(encoding)))
    return uploads


FORMATS = (xlsx, xls, xlsb, ods, text_files)


def book(**changes):
    """The least that makes a case, with sheets replaced or added. Underscores in their names are spaces."""
    plain = {
        "Chicken farms": [
            ["name", "birds", "latitude", "longitude"],
            ["A", 1000, 16.1, 103.1],
            ["B", 500, 16.2, 103.2],
        ],
        "Egg farms": [["name", "demand", "latitude", "longitude"], ["X", 1000, 16.3, 103.1], ["Y", 900, 16.1, 103.4]],
        "Trucks": [["type", "capacity", "cost_per_km"], ["Van", 1000, 2]],
    }
    return {
        name: rows
        for name, rows in (plain | {name.replace("_", " "): rows for name, rows in changes.items()}).items()
        if rows
    }


def read(choices=None, **changes):
    return read_files(xlsx(book(**changes)), choices)
