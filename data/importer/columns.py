"""Settling a found table's columns: the user's picks, units, and what must not be guessed."""

import re
from dataclasses import dataclass

from data import schema
from data.faults import IGNORE, Place
from data.importer.finding import Found
from data.importer.headers import HARMLESS, POSITIONS, column_names, is_set_aside, match_headers
from data.importer.report import Report
from data.importer.units import Unit, read_unit
from data.importer.vocabulary import COSTLY, PATTERN, term_for
from data.importer.words import closest, plain, quoted, squeezed
from data.schema import Kind, Table
from data.sheets.grid import is_blank

SET_ASIDE = "or put # in front of the header to ignore it."
MISSPELT = 0.84  # how alike a header must be to a column's name to be taken for a slip


@dataclass(frozen=True)
class Source:
    """Where a column's values stand, and the unit that they are in."""

    at: int
    header: str
    unit: Unit


def kind_of(table: Table, name: str) -> Kind:
    return "text" if name in POSITIONS else table.column[name].kind


def unit_of(table: Table, name: str, header: str, place: Place, picked: bool, report: Report) -> Unit | None:
    """The unit that a header names; None, with a fault, if it cannot be converted."""
    kind = kind_of(table, name)
    if kind in (*schema.NOT_NUMBERS, "latitude", "longitude") or (
        squeezed(header) == squeezed(name) and "%" not in header
    ):
        return Unit()
    unit = read_unit(header, kind)
    if not unit.foreign:
        return unit
    if picked:
        report.warn(place, f"{quoted(header)} is read as {name} without conversion, as you chose.")
        return Unit()
    meaning = table.column[name].note
    problem = f"{quoted(header)} names the unit {quoted(unit.foreign)}, which cannot be converted to {name}: {meaning}"
    report.fault(place, problem, f"Convert the values and correct the header, {SET_ASIDE}")
    return None


def misspelt(table: Table, header: str, free: list[str]) -> str | None:
    """The column, among those not found, of which this header looks like a misspelling."""
    spellings = {
        spelling: name for name in free for spelling in (squeezed(name), *term_for(table.title, name).spellings)
    }
    near = closest(squeezed(re.sub(r"[(\[].*", "", header)), [word for word in spellings if len(word) > 3], MISSPELT)
    return spellings[near] if near else None


def _has_figures(found: Found, at: int) -> bool:
    cells = [
        cell
        for row in range(found.first, min(found.stop, found.first + 50))
        if not is_blank(cell := found.sheet.cell(row, at))
    ]
    return 2 * sum(not isinstance(cell, str) or bool(re.match(r"\W*\d", cell)) for cell in cells) > len(cells)


def _doubt(found: Found, at: int, free: list[str]) -> str | None:
    """Why a column that matches nothing may not just be ignored."""
    header, table = found.headers[at], found.table
    if is_set_aside(header) or all(is_blank(found.sheet.cell(row, at)) for row in range(found.first, found.stop)):
        return None
    if near := misspelt(table, header, [name for name in free if name not in HARMLESS]):
        return f"is not a known column. Did you mean {near}?"
    costs = [name for name in free if kind_of(table, name) in schema.MONEY_KINDS and name != "cost_per_day"]
    priced = any(kind_of(table, name) in schema.MONEY_KINDS for name in found.match.columns)
    unpriced_fleet = (
        table is schema.TRUCKS and not priced and not re.match(r"(no|number|id|year|ลำดับ)\b", plain(header))
    )
    if costs and _has_figures(found, at) and (COSTLY.search(plain(header)) or unpriced_fleet):
        return f"may be a cost, but it is not clear which: {' or '.join(costs)}."
    return None


def _name_bare_columns(found: Found) -> None:
    """A column of values without a header is listed like any other, so that it is not lost unseen."""
    rows = range(found.first, min(found.stop, found.first + 50))
    for at in range(min(found.headers), max(found.headers) + 2):
        if is_blank(found.sheet.cell(found.row, at)) and not all(is_blank(found.sheet.cell(row, at)) for row in rows):
            found.headers.setdefault(at, "(blank)")


def settle_columns(found: Found, report: Report) -> dict[str, Source] | None:
    """The source of each column; None if a required one is in doubt. Every header is offered as a choice."""
    table, sheet, names = found.table, found.sheet, column_names(found.table)
    _name_bare_columns(found)
    picked = {at: choice for at in found.headers if (choice := report.choices.get(found.key(at)))}
    match = found.match = match_headers(table, found.headers, picked)
    named = {at: name for name, at in match.columns.items()}
    assumed: dict[int, str | None] = {at: named.get(at, IGNORE) for at in found.headers}
    sources, free = {}, [name for name in names if not match.has(name)]

    for name, places in match.rivals.items():
        heads = " and ".join(f"{quoted(found.headers[at])} ({sheet.place(found.row, at).cell})" for at in places)
        report.fault(sheet.place(found.row, places[1]), f"{heads} could each be {name}.", f"Keep one, {SET_ASIDE}")
        assumed |= dict.fromkeys(places)
    for name, at in match.columns.items():
        header, place = found.headers[at], sheet.place(found.row, at)
        unit = unit_of(table, name, header, place, at in picked, report)
        if unit is None:
            assumed[at] = None
        elif name not in match.rivals:
            sources[name] = Source(at, header, unit)
            if match.strengths[name] <= PATTERN:
                report.warn(place, f"{quoted(header)} is taken to be {name}.", f"If it is not, rename it, {SET_ASIDE}")
    spare = [at for at, name in assumed.items() if name == IGNORE]
    for at in spare:
        place, header = sheet.place(found.row, at), found.headers[at]
        if at not in picked and not found.shared and (doubt := _doubt(found, at, free)):
            report.fault(place, f"{quoted(header)} {doubt}", f"Rename the header, {SET_ASIDE}")
            assumed[at] = None
        elif at not in picked and not is_set_aside(header) and COSTLY.search(plain(header)) and _has_figures(found, at):
            report.warn(place, f"{quoted(header)} is ignored: it is none of the columns of {table.title}.")
    for name in match.missing:
        figures = kind_of(table, name) != "text"
        likely = [at for at in spare if at not in picked and _has_figures(found, at) == figures] or spare
        assumed |= dict.fromkeys(at for at in likely if at not in picked)
        candidates = f" Candidates: {', '.join(quoted(found.headers[at]) for at in likely[:12])}." if likely else ""
        problem = f"The column {name} of {table.title} was not found.{candidates}"
        report.fault(found.place, problem, f"Head the right column {quoted(name)}.")
    for at, header in found.headers.items():
        about = f"{table.title}: column {quoted(header)} ({sheet.place(found.row, at).cell})"
        report.offer(found.key(at), about, (*names, IGNORE), assumed[at])
    return (
        sources
        if not match.missing and all(name in sources for name in table.required if name in match.columns)
        else None
    )
