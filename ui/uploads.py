"""An upload in the making: its files, the user's picks, and how it reads so far."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import PurePath
from typing import Literal

from data.carrying import with_news_of
from data.faults import ChoiceKey, Fault
from data.importer.reading import Reading, read_sheets
from data.importer.standing import CURRENT
from data.language.speaking import tr
from data.schema import TABLES, Table
from data.sheets.files import Upload, read_all
from data.sheets.grid import Cell, Sheet
from data.workbook import table_rows
from solver.case import Case

Purpose = Literal["next week", "correction", "apart"]
SAME_ROWS = 0.7  # the least share that a corrected file has in common with the faulty one


def sheets_of(case: Case, tables: Iterable[Table]) -> list[Sheet]:
    return [Sheet(CURRENT, table.title, table_rows(table, case)) for table in tables]


@dataclass(frozen=True)
class Attempt:
    """`faults` are those of files that could not be opened. What the files lack comes from `standing`."""

    sheets: tuple[Sheet, ...]
    faults: tuple[Fault, ...] = ()
    choices: Mapping[ChoiceKey, str] = field(default_factory=dict)
    standing: Case | None = None
    amends: bool = False  # set once an answer has been given about an upload that is open
    purpose: Purpose | None = None  # None until the user has said, or if no week is open

    @cached_property
    def reading(self) -> Reading:
        afresh = self.purpose == "next week"
        reading = read_sheets(self.sheets, self.choices, self.faults, standing=self.standing, afresh=afresh)
        if self.purpose == "correction" and self.standing and reading.case:
            return replace(reading, case=with_news_of(self.standing, reading.case))
        return reading

    @property
    def files(self) -> list[str]:
        return list(
            dict.fromkeys([*(sheet.file for sheet in self.sheets), *(fault.place.file for fault in self.faults)])
        )

    @property
    def name(self) -> str:
        first, more = PurePath(self.files[0]).stem, len(self.files) - 1
        return tr("{names} and {more:,} more", names=first, more=more) if more else first

    @property
    def absent(self) -> list[Table]:
        """The tables of which these files show no sign."""
        report = self.reading.report
        seen = {table.title for table in report.understood if table.place.file} | {
            question.current for question in report.questions.values()
        }
        return [table for table in TABLES if table.title not in seen]

    @property
    def lacks_a_table(self) -> bool:
        return any(table.needed for table in self.absent)

    def choosing(self, key: ChoiceKey, answer: str) -> "Attempt":
        return replace(self, choices={**self.choices, key: answer})

    def onto(self, case: Case) -> "Attempt":
        return replace(self, standing=case)


def _rows(sheets: Iterable[Sheet]) -> set[tuple[Cell, ...]]:
    filled = (tuple(cell for cell in row if cell is not None) for sheet in sheets for row in sheet.rows)
    return {row for row in filled if row}


def _corrected(last: Attempt, sheets: Sequence[Sheet]) -> set[str]:
    """The files with faults that these sheets repeat with few changes: they were mended and saved under a new name."""
    new, faulty = _rows(sheets), {fault.place.file for fault in last.reading.report.faults}
    old = {file: _rows(sheet for sheet in last.sheets if sheet.file == file) for file in faulty}
    return {file for file, rows in old.items() if len(rows & new) >= SAME_ROWS * len(rows)}


def next_attempt(uploads: Sequence[Upload], last: Attempt | None) -> Attempt:
    """Files that are no whole case join those of the last attempt, if that is still waiting for more."""
    sheets, faults = read_all(uploads)
    attempt = Attempt(tuple(sheets), tuple(faults))
    if last is None or last.reading.case or not attempt.lacks_a_table:
        return attempt
    replaced = {*attempt.files, *_corrected(last, sheets)}
    earlier = tuple(sheet for sheet in last.sheets if sheet.file not in replaced)
    return Attempt(
        earlier + attempt.sheets,
        attempt.faults,
        {key: answer for key, answer in last.choices.items() if key[0] not in replaced},
        purpose=last.purpose,
    )
