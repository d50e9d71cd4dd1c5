"""Texts and workbooks as a Thai dispatcher has them."""

from data.headings import heading
from data.language.speaking import speaking, translate
from data.schema import SETTINGS, TABLES
from data.sheets.files import Upload
from data.workbook import Book, table_rows


def thai(text):
    with speaking("th"):
        return translate(text)


def thai_workbook(case):
    """With the names that the Thai dashboard gives to tables, columns and settings."""
    book = Book()
    for table in TABLES:
        sheet, (head, *rows) = book.book.add_worksheet(thai(table.title)), table_rows(table, case)
        book.write(sheet, 0, [thai(heading(name)) for name in head])
        for number, (first, *others) in enumerate(rows, 1):
            book.write(sheet, number, [thai(heading(first)) if table is SETTINGS else first, *others])
    return Upload("งาน.xlsx", book.content())
