"""Telling total rows from farms, even from a farm that is called "Total Poultry"."""

from collections.abc import Mapping
from typing import Any

from data.importer.finding import Found
from data.importer.report import Report
from data.importer.vocabulary import TOTAL
from data.importer.words import plain, quoted

# The figure that a total row adds up.
SUMMED = {"Chicken farms": "birds", "Egg farms": "demand", "Trucks": "count", "Trips": "birds"}
# Values that show a row to be a farm, a truck or a trip, whatever it is called.
_OWN_VALUES = {"latitude", "coordinates", "egg_farm"}


class Totals:
    """Is shown a table's rows in order, and keeps their running sums."""

    def __init__(self, found: Found, report: Report) -> None:
        self.found, self.report = found, report
        self.column = SUMMED.get(found.table.title, "")
        self.name_column = found.table.required[0]
        self.overall = self.section = self.rows = 0

    def _labels(self, row: int, values: Mapping[str, Any]) -> list[str]:
        """The row's name and its first few texts."""
        cells = (values.get(self.name_column), *self.found.sheet.rows[row][min(self.found.headers) :][:3])
        return [plain(cell).strip(" :.") for cell in cells if isinstance(cell, str)]

    def is_total(self, row: int, values: Mapping[str, Any]) -> bool:
        if not self.column and len(values) >= len(self.found.table.required):
            return False
        figure, labels = values.get(self.column), self._labels(row, values)
        adds_up = self.rows > 0 and figure in (self.overall, self.section)
        own_values = bool(values.keys() & _OWN_VALUES)
        place = self.found.sheet.place(row, self.found.match.columns.get(self.column, min(self.found.headers)))
        if any(map(TOTAL.fullmatch, labels)) and (adds_up or not own_values):
            if figure is not None and self.overall and not adds_up:
                problem = f"This total says {figure:,}, but the rows above add up to {self.overall:,}."
                self.report.warn(place, problem, "Check that no row is missing.")
        elif (
            any(map(TOTAL.search, labels))
            and not own_values
            and (adds_up or (figure is None and "capacity" not in values))
        ):
            self.report.warn(
                place, f"{quoted(next(filter(TOTAL.search, labels)))} is taken for a total.", "Rename it if it is not."
            )
        elif not (adds_up and self.name_column not in values and len(values) <= 2):
            self.overall += figure or 0
            self.section += figure or 0
            self.rows += 1
            return False
        self.section = 0
        return True
