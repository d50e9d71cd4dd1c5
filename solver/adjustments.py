"""Changes to single cells of a case: what a remedy comes to, in a form that can be stored and applied."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields, replace
from typing import Any

from solver.case import Case

SETTINGS = "settings"
NAMED_BY = {"chicken_farms": "name", "egg_farms": "name", "trucks": "type"}


@dataclass(frozen=True)
class Adjustment:
    """`table` is a field of the case. `row` is a farm's name or a truck type, and empty for a setting."""

    table: str
    row: str
    column: str
    value: float | str | None


def _cells(table: str, row: str, old: Any, new: Any) -> Iterator[Adjustment]:
    for column in (field.name for field in fields(old)) if old is not new else ():
        if getattr(old, column) != getattr(new, column):
            yield Adjustment(table, row, column, getattr(new, column))


def adjustments(old: Case, new: Case) -> tuple[Adjustment, ...]:
    """How the settings, farms and trucks differ between two cases that list the same ones."""
    found = list(_cells(SETTINGS, "", old.settings, new.settings))
    for table, key in NAMED_BY.items():
        for before, after in zip(getattr(old, table), getattr(new, table), strict=True):
            found += _cells(table, getattr(before, key), before, after)
    return tuple(found)


def adjusted(case: Case, changes: Iterable[Adjustment]) -> Case:
    """Raises CaseError for a value that is out of range."""
    cells: dict[tuple[str, str], dict[str, Any]] = defaultdict(dict)
    for change in changes:
        cells[change.table, change.row][change.column] = change.value
    tables: dict[str, Any] = {
        table: tuple(
            replace(row, **own) if (own := cells.get((table, getattr(row, key)))) else row
            for row in getattr(case, table)
        )
        for table, key in NAMED_BY.items()
    }
    return replace(case, settings=replace(case.settings, **cells[SETTINGS, ""]), **tables)
