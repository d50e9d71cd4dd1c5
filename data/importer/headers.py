"""Matching a row of header cells to a table's columns."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from data import schema
from data.faults import IGNORE
from data.importer.units import only_units
from data.importer.vocabulary import EXACT, USUAL, term_for
from data.importer.words import spaced
from data.schema import Table

_BRACKETS = re.compile(r"[(\[{（][^)\]}）]*[)\]}）]?")
# One column that holds two: its name, and the columns that it stands for.
POSITIONS = {"coordinates": ("latitude", "longitude"), "depot_coordinates": ("depot_latitude", "depot_longitude")}

# Columns that change no plan, and so are never worth a question.
HARMLESS = ("phone", "address", "note")


def column_names(table: Table) -> list[str]:
    """Everything that a header of this table can stand for."""
    return [*table.column, *(name for name, parts in POSITIONS.items() if parts[0] in table.column)]


def is_set_aside(header: str) -> bool:
    """A # in front of a header asks for the column to be ignored. "# of trucks" does not."""
    return header.startswith("#") and not re.match(r"#\s*(of\b|trucks|vehicles|birds)", header, re.IGNORECASE)


def _wordings(header: str) -> list[str]:
    """The header whole, without its brackets, and without units at its end."""
    header = re.sub(r"^#\s*(of\b)?", "number of ", header)
    bare = _BRACKETS.sub(" ", header)
    words = spaced(bare).split()
    shorter = (" ".join(words[:cut]) for cut in range(len(words) - 1, 0, -1) if only_units(" ".join(words[cut:])))
    return [
        header,
        bare,
        *shorter,
        *(inside.strip("()[]{}（）") for inside in _BRACKETS.findall(header) if not bare.isascii()),
    ]


@lru_cache(maxsize=100_000)
def strength(title: str, column: str, header: str) -> int:
    """How surely a header names a column: 0 for not at all, EXACT for the column's own name."""
    if is_set_aside(header) or len(header) > 120:
        return 0
    whole, *parts = (term_for(title, column).strength(column, wording) for wording in _wordings(header))
    return max(whole, min(max(parts), USUAL))


@dataclass
class Match:
    """`columns` maps a column's name to its place; `rivals` lists places that claim a column equally."""

    table: Table
    columns: dict[str, int] = field(default_factory=dict)
    strengths: dict[str, int] = field(default_factory=dict)
    rivals: dict[str, list[int]] = field(default_factory=dict)

    def has(self, name: str) -> bool:
        return name in self.columns or any(name in POSITIONS.get(other, ()) for other in self.columns)

    @property
    def missing(self) -> list[str]:
        """The required columns that are not there. A fleet listed by plate needs no type."""
        by_plate = self.table is schema.TRUCKS and "plates" in self.columns
        return [name for name in self.table.required if not self.has(name) and not (by_plate and name == "type")]

    @property
    def merit(self) -> tuple[int, int]:
        return sum(self.strengths.get(name, 0) for name in self.table.required), sum(self.strengths.values())


def match_headers(table: Table, headers: Mapping[int, str], picked: Mapping[int, str] | None = None) -> Match:
    """Give each column the header that names it most surely. `picked` are the user's own choices, by place."""
    picked, names, match = picked or {}, column_names(table), Match(table)
    claims = [(EXACT + 1, name, at) for at, name in picked.items() if name != IGNORE and name in names]
    claims += [
        (strength(table.title, name, text), name, at)
        for at, text in headers.items()
        if at not in picked
        for name in names
    ]
    for sureness, name, at in sorted(claims, key=lambda claim: -claim[0]):
        if sureness == 0 or at in match.columns.values():
            continue
        if name not in match.columns:
            match.columns[name], match.strengths[name] = at, sureness
        elif name in HARMLESS:
            continue
        elif sureness == match.strengths[name] or (
            sureness == USUAL and table.column.get(name) and table.column[name].kind in schema.MONEY_KINDS
        ):
            match.rivals.setdefault(name, [match.columns[name]]).append(at)
    for name, parts in POSITIONS.items():
        if all(part in match.columns for part in parts):
            match.columns.pop(name, None)
            match.rivals.pop(name, None)
    taken = set(match.columns.values())
    rivals = {name: [places[0], *(at for at in places[1:] if at not in taken)] for name, places in match.rivals.items()}
    match.rivals = {name: places for name, places in rivals.items() if len(places) > 1}
    return match
