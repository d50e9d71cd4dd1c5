"""CSV and TSV files: finding the encoding and the separator."""

import codecs
import csv
import io
import re
from collections import Counter
from itertools import islice

from data.faults import refuse
from data.sheets.grid import MAX_CELLS, Cell, Sheet, too_many_cells
from solver.words import say

SEPARATORS = ",;\t|"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _looks_thai(content: bytes) -> bool:
    """Thai words are runs of high bytes; Western words have a lone accent among plain letters."""
    sample = content[:500_000]
    among_letters = len(
        re.findall(rb"[A-Za-z][\xc0-\xff]{1,2}(?![\xa1-\xff])|(?<![\xa1-\xff])[\xc0-\xff]{1,2}[A-Za-z]", sample)
    )
    words = len(re.findall(rb"[\xa1-\xfb]{3,}|(?<![A-Za-z0-9])[\xa1-\xce]{2}(?![A-Za-z])", sample))
    signs = len(re.findall(rb"(?<![A-Za-z\xa1-\xff])[\xdf\xf0-\xf9]+(?![A-Za-z\xa1-\xff])", sample))  # baht, digits
    return words + signs > among_letters


def decode(file: str, content: bytes) -> str:
    encodings = [encoding for mark, encoding in _MARKS if content.startswith(mark)][:1]
    head = content[:4000]
    if not encodings and head.count(0) > len(head) / 10:
        encodings = ["utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"]
    for encoding in encodings or ["utf-8", "cp874" if _looks_thai(content) else "cp1252"]:
        try:
            text = content.decode(encoding).rstrip("\x1a\x00")
        except UnicodeDecodeError:
            continue
        if not re.search(r"[\x00-\x08\x0e-\x19]", text[:100_000]):
            return text
    problem = say("This is not a spreadsheet, or it is text that is cut short or in an unknown encoding.")
    raise refuse(file, problem, say("Save it from Excel as an Excel workbook or as CSV UTF-8."))


def _separator(text: str) -> str:
    """The separator that splits most lines, a line of words among them, into the same number of fields."""

    def merit(separator: str) -> tuple[int, int]:
        try:
            rows = list(islice(csv.reader(io.StringIO(text[:200_000], newline=""), delimiter=separator), 60))
        except csv.Error:
            return 0, 0
        worded = {len(row) for row in rows if sum(any(map(str.isalpha, cell)) for cell in row) > 1}
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return max(((lines + 100 * (width in worded), width) for width, lines in widths.items()), default=(0, 0))

    return max(SEPARATORS, key=merit)


def read_text(file: str, content: bytes) -> Sheet:
    text = decode(file, content)
    if re.match(r"\s*(<[?!a-zA-Z]|[\[{]\s*[\[{\"])", text):
        raise refuse(
            file,
            say("This is a web page, XML or JSON, not a spreadsheet."),
            say("Open it in Excel and save it as .xlsx."),
        )
    declared = re.match(r'"?sep=(.)"?[,;\t]*\r?\n', text)
    separator = declared[1] if declared else _separator(text)
    if text.count(separator) + max(text.count("\n"), text.count("\r")) > MAX_CELLS:
        raise too_many_cells(file)
    lines = io.StringIO(text[declared.end() if declared else 0 :], newline="")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=separator != "\t")
    rows: list[list[Cell]] = []
    try:
        for row in reader:
            if any(cell.count("\n") > 1 and cell.count(separator) >= cell.count("\n") > 3 for cell in row):
                raise csv.Error
            rows.append(list(row))
    except csv.Error:
        problem = say(
            "Row {row} opens a quotation mark that is never closed, or holds a very long text.", row=len(rows) + 1
        )
        raise refuse(file, problem, say("Mend that row in a text editor.")) from None
    return Sheet(file, "", rows, separator=separator)
