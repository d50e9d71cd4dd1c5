"""The Settings table: names down a column with their values beside them, or across a row with values below."""

from dataclasses import dataclass
from typing import Any

from data.faults import IGNORE, Place, cell_name
from data.headings import heading
from data.importer.columns import misspelt, unit_of
from data.importer.converting import Converter, describe, fraction_or_percent, in_column, sheet_mark
from data.importer.extras import FACTORS, kind_of
from data.importer.finding import labels, name_hint, sheet_key
from data.importer.headers import is_set_aside, strength
from data.importer.report import Report, Understood
from data.importer.values import CellError, decimal_marks, read_text
from data.importer.vocabulary import EXACT, SETTING_HEADS, UNIT_HEADS, USUAL, VALUE_HEADS
from data.importer.words import quoted
from data.schema import SETTINGS
from data.sheets.grid import Cell, Sheet, is_blank
from solver.words import say

MOST_ROWS, MOST_COLUMNS = 300, 40
_NAMES = (*SETTINGS.column, *FACTORS)


@dataclass(frozen=True)
class Line:
    """A setting as written: its label, with any unit beside it, and where label and value stand."""

    sheet: Sheet
    label: str
    at: tuple[int, int]
    value_at: tuple[int, int]

    @property
    def value(self) -> Cell:
        return self.sheet.cell(*self.value_at)


def _setting_named(label: str) -> tuple[int, str]:
    return max(((strength(SETTINGS.title, name, label), name) for name in _NAMES), key=lambda claim: claim[0])


def _texts(sheet: Sheet) -> dict[tuple[int, int], str]:
    return {
        (row, at): read_text(cell)
        for row, cells in enumerate(sheet.rows[:MOST_ROWS])
        for at, cell in enumerate(cells[:MOST_COLUMNS])
        if isinstance(cell, str) and any(map(str.isalpha, cell))
    }


def _down(sheet: Sheet, first: int, at: int, value_at: int, unit_at: int | None) -> list[Line]:
    lines = []
    for row in range(first, min(len(sheet.rows), first + MOST_ROWS)):
        if not is_blank(label := sheet.cell(row, at)):
            unit = None if unit_at is None else sheet.cell(row, unit_at)
            lines.append(
                Line(sheet, read_text(label) + ("" if is_blank(unit) else f" ({unit})"), (row, at), (row, value_at))
            )
    return lines


def find_settings(sheet: Sheet, report: Report) -> list[Line] | None:
    """The sheet's settings; None if it has no such table."""
    choice = report.choices.get(sheet_key(sheet))
    if choice not in (None, SETTINGS.title):
        return None
    texts, named = _texts(sheet), bool(choice or name_hint(SETTINGS.title, labels(sheet)))
    for (row, at), text in texts.items():
        heads = (
            {other: word for (line, other), word in texts.items() if line == row and other > at}
            if SETTING_HEADS.strength("setting", text)
            else {}
        )
        value_at = next((other for other, word in heads.items() if VALUE_HEADS.strength("value", word)), None)
        if value_at is not None:
            unit_at = next((other for other, word in heads.items() if UNIT_HEADS.strength("unit", word)), None)
            lines = _down(sheet, row + 1, at, value_at, unit_at)
            if named or any(_setting_named(line.label)[0] >= USUAL for line in lines):
                return lines
    if not named:
        return None
    known = [place for place, text in texts.items() if _setting_named(text)[0]]
    if not known:
        return [line for row, at in list(texts)[:1] for line in _down(sheet, row, at, at + 1, None)]
    row, at = known[0]
    if (sum(line == row for line, _ in known) > 1 and len(sheet.rows) <= row + 2) or (
        is_blank(sheet.cell(row, at + 1)) and (row + 1, at) not in known
    ):
        return [
            Line(sheet, text, (line, other), (row + 1, other)) for (line, other), text in texts.items() if line == row
        ]
    return _down(sheet, 0, at, at + 1, None)


def read_settings(lines: list[Line], report: Report) -> tuple[dict[str, Any], dict[str, Place]]:
    """The values given, and where each stands."""
    given: dict[str, Any] = {}
    places: dict[str, Place] = {}
    understood, ignored, marks = [], [], decimal_marks((line.value for line in lines), False)
    for line in lines:
        sheet, place = line.sheet, line.sheet.place(*line.at)
        key = sheet.file, sheet.name, f"Settings {cell_name(*line.at)}"
        sureness, name = (EXACT, report.choices[key]) if key in report.choices else _setting_named(line.label)
        if is_blank(line.value):
            continue
        if {line.at, line.value_at} & sheet.looks.struck:
            report.warn(place, say("{label} is struck out, and is not used.", label=quoted(line.label)))
            continue
        if line.at[0] in sheet.looks.hidden_rows:
            report.warn(place, say("{label} is hidden, but is used.", label=quoted(line.label)))
        assumed: str | None = name if sureness else IGNORE
        if not sureness or name not in _NAMES:
            ignored.append(line.label)
            near = (
                None if sureness or is_set_aside(line.label) else misspelt(SETTINGS, line.label, list(SETTINGS.column))
            )
            if near:
                assumed = None
                report.fault(
                    place,
                    say("{label} is not a setting. Did you mean {name}?", label=quoted(line.label), name=heading(near)),
                    say("Correct the name."),
                    key,
                )
            elif not sureness and not is_set_aside(line.label):
                report.warn(
                    place,
                    say("{label} is not a setting, and is ignored.", label=quoted(line.label)),
                    say("The template lists them all."),
                )
        elif name in places:
            assumed = None
            report.fault(
                place,
                say("{name} is set twice, here and at {place}.", name=heading(name), place=str(places[name])),
                say("Keep one."),
                key,
            )
        elif (unit := unit_of(SETTINGS, name, line.label, place, key, report)) is None:
            assumed = None
        else:
            unit = fraction_or_percent(unit, [line.value]) if kind_of(SETTINGS, name) == "share" else unit
            places[name] = sheet.place(*line.value_at)
            understood.append((line.label, describe(name, unit)))
            convert = Converter(SETTINGS, name, unit, sheet_mark(sheet, marks))
            try:
                if (value := convert(line.value, sheet.suffix(*line.value_at))) is not None:
                    given[name] = value
            except CellError as error:
                report.fault(places[name], in_column(name, error), error.remedy)
        report.offer(
            key,
            say("Settings: {label} ({cell})", label=quoted(line.label), cell=place.cell),
            (*_NAMES, IGNORE),
            assumed,
        )
    defaults = tuple((heading(name), SETTINGS.default_text(name)) for name in SETTINGS.column if name not in given)
    where = lines[0].sheet.place(*lines[0].at) if lines else Place()
    report.understood.append(Understood(SETTINGS.title, where, len(given), tuple(understood), tuple(ignored), defaults))
    return given, places
