"""Several matrices on one sheet, such as km above minutes, or beside them."""

from dataclasses import replace
from itertools import pairwise

from data.faults import cell_name
from data.importer.matrix import CORNER, Places
from data.sheets.grid import Cell, Sheet, is_blank


def _farms_in(cells: list[Cell], places: Places) -> dict[int, str]:
    texts = ((at, cell) for at, cell in enumerate(cells) if isinstance(cell, str))
    return {at: name for at, text in texts if (name := places.sinks.find(text) or places.sources.find(text))}


def _tops(sheet: Sheet, heads: list[int], places: Places) -> list[int]:
    """A matrix begins with its title, under the last row of the one above."""
    tops = [0]
    for above, head in pairwise(heads):
        rows = [row for row in range(above + 1, head) if _farms_in(sheet.rows[row][:CORNER], places)]
        tops += (
            [next((row for row in range(rows[-1], head) if all(map(is_blank, sheet.rows[row]))), head)] if rows else []
        )
    return tops


def _lefts(cells: list[Cell], places: Places) -> list[int]:
    """A matrix begins at an empty column, after which a farm comes again."""
    lefts, seen = [0], set[str]()
    for (before, one), (at, other) in pairwise(_farms_in(cells, places).items()):
        seen.add(one)
        if other in seen and (gap := next((n for n in range(before + 1, at - 1) if is_blank(cells[n])), None)):
            lefts.append(gap)
            seen.clear()
    return lefts


def matrix_parts(sheet: Sheet, places: Places) -> list[Sheet]:
    """The sheet itself, unless it has several."""
    heads = [row for row, cells in enumerate(sheet.rows) if len(_farms_in(cells[: CORNER + 2], places)) > 1]
    heads = [row for row in heads if not any(type(cell) in (int, float) for cell in sheet.rows[row][1:])]
    parts = []
    for top, bottom in pairwise([*_tops(sheet, heads, places), len(sheet.rows)]):
        lefts = next((_lefts(sheet.rows[row], places) for row in heads if top <= row < bottom), [0])
        for left, right in zip(lefts, [*lefts[1:], None], strict=True):
            if (top, left, bottom, right) == (0, 0, len(sheet.rows), None):
                return [sheet]
            margin: list[Cell] = [None] * left
            rows = [margin + cells[left:right] if row >= top else [] for row, cells in enumerate(sheet.rows[:bottom])]
            parts.append(replace(sheet, rows=rows, part=cell_name(top, left)))
    return parts
