"""Files that are no case, and the limits."""

import io
import zipfile

import openpyxl
import pytest

from data.importer.reading import read_files
from data.sheets.files import Upload
from data.sheets.grid import MAX_CELLS, MAX_FILE_BYTES, MAX_UNPACKED_BYTES
from henhaul import BadInput, read_case
from tests.data import forms
from tests.support import REFERENCE, SMALL, needs_reference


def zipped(name, content):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(name, content)
    return packed.getvalue()


def with_far_cell():
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(content)
    return content.getvalue()


REFUSED = {
    "is empty": lambda: b"",
    "truncated or damaged": lambda: SMALL.read_bytes()[:3000],
    "a PDF": lambda: b"%PDF-1.7",
    "web page": lambda: b"<html><table>",
    "not a spreadsheet": lambda: bytes(range(256)),
    "Apple Numbers": lambda: zipped("Index/Document.iwa", ""),
    "password": lambda: b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"),
    "larger than 50 MB": lambda: bytes(MAX_FILE_BYTES + 1),
    "300 MB when unpacked": lambda: zipped("xl/workbook.xml", bytes(MAX_UNPACKED_BYTES + 1)),
    "filled as far as XFD1048576": with_far_cell,
    "more than 6,000,000 cells": lambda: b"1,2\n" * (MAX_CELLS // 2 + 1),
}


@pytest.mark.parametrize("words", REFUSED)
def test_the_cause_is_named(words):
    with pytest.raises(BadInput, match=f"farms.xlsx.*{words}"):
        read_case(Upload("farms.xlsx", REFUSED[words]()))


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(BadInput, match=r"nowhere\.xlsx: The file cannot be opened"):
        read_case(tmp_path / "nowhere.xlsx")


@pytest.mark.parametrize(
    ("sources", "sinks", "types", "words"),
    [(3001, 1, 1, "limit is 3,000"), (1001, 1500, 10, "limit is 15,000,000"), (1, 1, 31, "limit is 30")],
)
def test_a_case_past_the_size_limits_is_refused(sources, sinks, types, words):
    def rows(head, count):
        return [head, *([f"{head[1]} {n}", 10] for n in range(count))]

    book = forms.book(
        Chicken_farms=rows(["name", "birds"], sources),
        Egg_farms=rows(["name", "demand"], sinks),
        Trucks=rows(["type", "capacity"], types),
    )
    with pytest.raises(BadInput, match=words):
        read_case(*forms.text_files(book))


@needs_reference
def test_other_projects_test_files_each_get_a_message():
    for path in (REFERENCE / "sheets").glob("*_*"):
        words = (
            "password" if "pass" in path.name else "Numbers" if path.suffix == ".numbers" else "No Chicken farms table"
        )
        assert words in str(read_files([path]).report.faults[0])
