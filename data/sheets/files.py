"""Telling a file's format by its content, and reading it into sheets."""

import datetime
import io
import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from zipfile import ZipFile

import xlrd
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from data.faults import BadInput, Fault, Place, refuse
from data.sheets.grid import (
    MAX_CELLS,
    MAX_FILE_BYTES,
    MAX_FILES,
    MAX_UNPACKED_BYTES,
    Broken,
    Cell,
    Sheet,
    too_many_cells,
)
from data.sheets.survey import ERROR_CODES, Survey, survey_ods, survey_xlsb, survey_xlsx
from data.sheets.text import read_text

SAVE_AS = "Save it as an Excel workbook (.xlsx) or as CSV."
_OTHER_FORMATS = {
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"GIF8": "a picture",
    b"\x1f\x8b": "a compressed archive",
    b"Rar!": "a compressed archive",
    b"7z\xbc\xaf": "a compressed archive",
    b"SQLite format": "a database",
    b"{\\rtf": "a text document",
}


@dataclass(frozen=True)
class Upload:
    """A file's name and content."""

    name: str
    content: bytes


Source = Upload | str | os.PathLike[str]


def _too_large(file: str, what: str, limit: int) -> BadInput:
    remedy = "Copy the farm and truck sheets into a new workbook, without pictures or other sheets."
    return refuse(file, f"The file is larger than {limit // 2**20} MB{what}, which is the limit.", remedy)


def _password(file: str) -> BadInput:
    return refuse(file, "The workbook is protected by a password.", "Open it, remove the password, and save a copy.")


def _surveys(file: str, book: ZipFile) -> Iterable[tuple[str, Survey]]:
    names = book.namelist()
    if sum(entry.file_size for entry in book.infolist()) > MAX_UNPACKED_BYTES:
        raise _too_large(file, " when unpacked", MAX_UNPACKED_BYTES)
    if any(entry.flag_bits & 1 for entry in book.infolist()):
        raise _password(file)
    if "xl/workbook.xml" in names:
        return survey_xlsx(book, "xl/workbook.xml")
    if "xl/workbook.bin" in names:
        return survey_xlsb(book, "xl/workbook.bin")
    if "mimetype" in names and b"spreadsheet" in book.read("mimetype"):
        if b"encryption-data" in book.read("META-INF/manifest.xml"):
            raise _password(file)
        return survey_ods(book)
    if any(name.endswith((".iwa", "Index.zip")) for name in names):
        raise refuse(
            file, "This is an Apple Numbers file, a format that is not supported.", "In Numbers, export it to Excel."
        )
    raise refuse(
        file, "This is a zip archive or a document, not a spreadsheet.", f"Unpack it if it is an archive. {SAVE_AS}"
    )


def _read_zipped(file: str, content: bytes) -> list[Sheet]:
    surveys, cells = {}, 0
    for name, survey in _surveys(file, ZipFile(io.BytesIO(content))):
        surveys[name], cells = survey, cells + survey.cells
        if cells > MAX_CELLS:
            raise too_many_cells(file, name, survey.rows, survey.columns)
    book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(content)), []
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            read = book.get_sheet_by_name(about.name)
            rows: Any = read.to_python(skip_empty_area=False)
            merged = [(*first, *last) for first, last in read.merged_cell_ranges or ()]
            sheets.append(Sheet(file, about.name, rows, merged, about.visible != SheetVisibleEnum.Visible))
            for (row, column), cell in surveys.get(about.name, Survey()).broken.items():
                sheets[-1].put(row, column, cell)
    return sheets


def _old_cell(cell: Any, date_mode: Any) -> Cell:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return Broken(ERROR_CODES.get(cell.value, "#N/A"))
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 100_000:
        return (
            datetime.timedelta(days=cell.value) if cell.value < 367 else xlrd.xldate_as_datetime(cell.value, date_mode)
        )
    value: Cell = bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
    return value


def _read_old_excel(file: str, content: bytes) -> list[Sheet]:
    """xlrd reads .xls, as it keeps the error cells that calamine drops."""
    if "EncryptedPackage".encode("utf-16-le") in content:
        raise _password(file)
    if "WordDocument".encode("utf-16-le") in content and "Workbook".encode("utf-16-le") not in content:
        raise refuse(file, "This is a Word document, not a spreadsheet.", SAVE_AS)
    try:
        book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), ragged_rows=True, formatting_info=True)
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise _password(file) from None
        raise
    if sum(read.row_len(row) for read in book.sheets() for row in range(read.nrows)) > MAX_CELLS:
        raise too_many_cells(file)
    return [
        Sheet(
            file,
            read.name,
            [[_old_cell(cell, book.datemode) for cell in row] for row in read.get_rows()],
            [(top, left, bottom - 1, right - 1) for top, bottom, left, right in read.merged_cells],
            bool(read.visibility),
        )
        for read in book.sheets()
    ]


def read_sheets(upload: Upload) -> list[Sheet]:
    file, content = upload.name, upload.content
    if len(content) > MAX_FILE_BYTES:
        raise _too_large(file, "", MAX_FILE_BYTES)
    if not content.strip():
        raise refuse(file, "The file is empty.", "Save it again, or choose another.")
    for signature, what in _OTHER_FORMATS.items():
        if content.startswith(signature):
            raise refuse(file, f"This is {what}, a format that is not supported.", SAVE_AS)
    if not content.startswith((b"PK\x03\x04", b"PK\x05\x06", b"\xd0\xcf\x11\xe0")):
        return [read_text(file, content)]
    try:
        return _read_zipped(file, content) if content.startswith(b"PK") else _read_old_excel(file, content)
    except (BadInput, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a damaged file can fail anywhere in three libraries, even as a Rust panic
        problem = "The workbook is truncated or damaged."
        raise refuse(file, problem, "Copy or download it again, or open it in Excel and save a new copy.") from error


def _load(source: Source) -> Upload:
    if isinstance(source, Upload):
        return source
    try:
        with Path(source).open("rb") as file:
            return Upload(os.fspath(source), file.read(MAX_FILE_BYTES + 1))
    except OSError as error:
        remedy = "Name the files inside it instead." if Path(source).is_dir() else "Check the name and the folder."
        raise refuse(os.fspath(source), f"The file cannot be opened: {error.strerror}.", remedy) from None


def read_all(sources: Iterable[Source]) -> tuple[list[Sheet], list[Fault]]:
    """The sheets of every file that can be read, and the faults of the others."""
    sources, sheets, faults = list(sources), list[Sheet](), list[Fault]()
    if len(sources) > MAX_FILES:
        return [], [
            Fault(Place(), f"{len(sources)} files were given; the limit is {MAX_FILES}.", "Give one case's files.")
        ]
    for source in sources:
        try:
            sheets += read_sheets(_load(source))
        except BadInput as error:
            faults += error.faults
    return sheets, faults
