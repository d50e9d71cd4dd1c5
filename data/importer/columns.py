"""Settling a found table's columns: the user's picks, units, and what must not be guessed."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from statistics import median_low

from data import schema
from data.faults import IGNORE, ChoiceKey, Fault, Place
from data.headings import heading
from data.importer.converting import Converter
from data.importer.dates import Written, is_date, read_days
from data.importer.extras import AMOUNT, POSITIONS, birds_in_each, kind_of
from data.importer.finding import Found
from data.importer.headers import HARMLESS, TIMED, column_names, is_set_aside, match_headers
from data.importer.implied import implied_unit
from data.importer.positions import UnplacedError
from data.importer.report import Report
from data.importer.rivals import figures_under, says_birds, settle_rivals
from data.importer.units import Unit, only_units, read_unit, stray_per
from data.importer.values import CellError
from data.importer.vocabulary import COSTLY, EXACT, PATTERN, VAGUE, term_for
from data.importer.words import closest, plain, quoted, squeezed
from data.schema import Table
from data.sheets.grid import Cell, is_blank
from solver.words import Text, joined, say

MISSPELT = 0.84  # how alike a header must be to a column's name to be taken for a slip
MANY_TRUCKS = 200  # of every type
IGNORE_IT = say("Ignore it")
# Headers for these are common words, so the cells must bear them out.
_BY_CONTENT = ("coordinates", "first_day", "last_day", "only_day", "hatch_date", "age_weeks", "open_from", "open_until")
# A guess at these changes neither birds nor money, or its cells have borne it out.
_SAFE_GUESSES = {*HARMLESS, *_BY_CONTENT, "house", "houses", "utm_zone"} - {"only_day"}
_BOTH_WAYS = re.compile(plain(r"round.?trip|return trip|both ways|two.?way|there and back|ไป ?-? ?กลับ"))


@dataclass(frozen=True)
class Source:
    """Where a column's values stand, and the unit that they are in."""

    at: int
    header: str
    unit: Unit


def as_answers(names: list[str]) -> dict[str, str]:
    """Buttons that say what a column is."""
    return {name: say("Read it as {column}", column=heading(name)) for name in names} | {IGNORE: IGNORE_IT}


def _one_way(unit: Unit, header: str, place: Place, report: Report) -> Unit | None:
    doubt = Fault(
        place,
        say("{header} seems to count both ways, but a leg is one way.", header=quoted(header)),
        say("Give the figures for one way, and say so in the header."),
    )
    answers = {"halve": say("Halve the figures"), "keep": say("Use them as they are")}
    answer = report.ask((place.file, place.sheet, f"both ways {place.cell}"), doubt, answers)
    return replace(unit, factor=unit.factor / (2 if answer == "halve" else 1)) if answer else None


def unit_of(table: Table, name: str, header: str, place: Place, key: ChoiceKey, report: Report) -> Unit | None:
    """The unit that a header names; None, with a fault, if it cannot be converted. `key` is that of its question."""
    kind = kind_of(table, name)
    if kind in (*schema.NOT_NUMBERS, "latitude", "longitude", "day") or (
        squeezed(header) == squeezed(name) and "%" not in header
    ):
        return Unit()
    if kind == "packs" and birds_in_each(header):
        return Unit()
    unit = read_unit(header, kind)
    if not (foreign := unit.foreign or stray_per(header, name)):
        leg = kind in ("km", "hours") and table not in (schema.TRUCKS, schema.SETTINGS)
        return _one_way(unit, header, place, report) if leg and _BOTH_WAYS.search(plain(header)) else unit
    if key in report.choices:
        report.warn(
            place,
            say(
                "{header} is read as {column} without conversion, as you chose.",
                header=quoted(header),
                column=heading(name),
            ),
        )
        return Unit()
    problem = say(
        "{header} names the unit {unit}, which cannot be converted to {column}.",
        header=quoted(header),
        unit=quoted(foreign),
        column=heading(name),
    )
    remedy = say("Convert the values and correct the header, or put # in front of the header to ignore it.")
    report.fault(place, joined((problem, table.column[name].note if name in table.column else "")), remedy, key)
    return None


def misspelt(table: Table, header: str, free: list[str]) -> str | None:
    """The column, among those not found, of which this header looks like a misspelling."""
    spellings = {
        spelling: name for name in free for spelling in (squeezed(name), *term_for(table.title, name).spellings)
    }
    near = closest(squeezed(re.sub(r"[(\[].*", "", header)), [word for word in spellings if len(word) > 3], MISSPELT)
    return spellings[near] if near else None


def _doubt(found: Found, at: int, free: list[str]) -> tuple[str, list[str]] | None:
    """Why a column that matches nothing may not just be ignored, and what it could be."""
    header, table = found.headers[at], found.table
    if is_set_aside(header) or not found.column_cells(at):
        return None
    unlikely = (*HARMLESS, "count", "out") if TIMED.search(plain(header)) else HARMLESS
    near = misspelt(table, header, [name for name in free if name not in unlikely])
    if near and (near not in _BY_CONTENT or _is_borne_out(found, near, at)):
        problem = say(
            "{header} is not a known column. Did you mean {column}?", header=quoted(header), column=heading(near)
        )
        return problem, [near]
    costs = [name for name in free if kind_of(table, name) in schema.MONEY_KINDS]
    priced = any(kind_of(table, name) in schema.MONEY_KINDS for name in found.match.columns)
    unpriced_fleet = (
        table is schema.TRUCKS and not priced and not re.match(r"(no|number|id|year|ลำดับ)\b", plain(header))
    )
    if set(costs) - {"cost_per_day"} and found.has_figures(at) and (COSTLY.search(plain(header)) or unpriced_fleet):
        problem = say(
            "{header} may be a cost, but it is not clear which: {columns}.",
            header=quoted(header),
            columns=joined(map(heading, costs), ", "),
        )
        return problem, costs
    return None


def _name_bare_columns(found: Found) -> None:
    """A column of values without a header is listed like any other, so that it is not lost unseen."""
    for at in range(min(found.headers), max(found.headers) + 2):
        if is_blank(found.sheet.cell(found.row, at)) and found.column_cells(at, 50):
            found.headers.setdefault(at, "(blank)")


def _is_borne_out(found: Found, name: str, at: int) -> bool:
    convert = Converter(found.table, name, Unit(), "")

    def reads(cell: Cell) -> bool:
        try:
            return convert(cell) is not None
        except CellError as error:
            return isinstance(error, UnplacedError)

    cells = found.column_cells(at, 200)
    if convert.kind == "day" and found.match.strengths.get(name) == VAGUE:
        days = [read_days(cell) for cell in cells if is_date(cell)]
        years = [day.year for day in days if isinstance(day, Written) and day.year] or [0]
        # One wrong year is a slip, but dates that are all years apart are those of contracts or the like.
        return bool(days) and 2 * sum(abs(year - median_low(years)) <= 1 for year in years) > len(years)
    return not cells or any(map(reads, cells)) or any(column == at for _, column in found.sheet.looks.links)


def _match(found: Found, picked: Mapping[int, str]) -> set[int]:
    """Match the headers. Returns the places of those whose cells turned out to be something else."""
    refuted: set[tuple[str, int]] = set()
    while True:
        match = found.match = match_headers(found.table, found.headers, picked, refuted)
        doubted = (name for name in _BY_CONTENT if name in match.columns and match.strengths[name] < EXACT)
        wrong = [name for name in doubted if not _is_borne_out(found, name, match.columns[name])]
        if "open_from" in match.columns and match.strengths["open_from"] < EXACT and "open_until" not in match.columns:
            wrong.append("open_from")
        if "open_until" in match.columns and match.strengths["open_until"] < EXACT and "open_from" not in match.columns:
            wrong.append("open_until")
        if not wrong:
            return {at for _, at in refuted}
        refuted |= {(name, match.columns[name]) for name in wrong}


def _unknown_unit(header: str) -> bool:
    """Whether a header has words in brackets that might be a unit."""
    usual = r"\b(max\w*|approx\w*|about|total|full|live|per|truck|vehicle|load|trip|no|number|of|pcs)\b|สูงสุด|เที่ยว"
    inside = (re.sub(usual, " ", text).strip(" ./") for text in re.findall(r"[(\[]([^)\]]+)", plain(header)))
    return any(
        text and not only_units(text) and not term_for("Trucks", "capacity").strength("capacity", text)
        for text in inside
    )


def _lacks_evidence(found: Found, name: str, at: int) -> Text | None:
    """Why a header that usually names this column cannot be trusted here."""
    header, text = quoted(found.headers[at]), plain(found.headers[at])
    if found.table is not schema.TRUCKS or found.match.strengths[name] >= EXACT:
        return None
    if name == "capacity" and re.search("payload|weight|น้ําหนัก", text) and not says_birds(text):
        return say("{header} may be a weight, and not a number of birds.", header=header)
    if (
        name == "count"
        and not re.search("truck|vehicle|lorr|fleet|รถ|คัน", text)
        and min(figures_under(found, at), default=0) > MANY_TRUCKS
    ):
        return say("{header} has figures that are too large for a number of trucks.", header=header)
    return None


def _note_guess(found: Found, name: str, at: int, report: Report) -> None:
    header, place, sureness = found.headers[at], found.sheet.place(found.row, at), found.match.strengths[name]
    guess = say("{header} is taken to be {column}.", header=quoted(header), column=heading(name))
    weight = re.search("max(imum)? load|บรรทุก", plain(header)) and not re.search("bird|hen|head|ตัว", plain(header))
    if name == "capacity" and sureness < EXACT and (weight or _unknown_unit(header)):
        guess = say("{header} is taken to be the capacity in birds.", header=quoted(header))
        report.warn(place, guess, say("If it is a weight or anything else, add a column headed capacity."))
    elif sureness <= PATTERN and name in _SAFE_GUESSES:
        report.remark(place, guess)
    elif sureness <= PATTERN:
        report.warn(place, guess, say("If it is not, rename it, or put # in front of the header to ignore it."))


def settle_columns(found: Found, report: Report) -> dict[str, Source] | None:
    """The source of each column; None if a required one is in doubt. Every header is offered as a choice."""
    table, sheet, names = found.table, found.sheet, column_names(found.table)
    _name_bare_columns(found)
    picked = {at: choice for at in found.headers if (choice := report.choices.get(found.key(at)))}
    found.refuted = _match(found, picked)
    found.settled = set(picked) | settle_rivals(found, picked, report)
    match = found.match
    named = dict.fromkeys(match.by_house, AMOUNT.get(table.title, "")) | {
        at: name for name, at in match.columns.items()
    }
    assumed: dict[int, str | None] = {at: named.get(at, IGNORE) for at in found.headers}
    likely: dict[int, list[str]] = {}
    sources, free = {}, [name for name in names if not match.has(name) and (name in table.column or name in POSITIONS)]

    for name, at in match.columns.items():
        unit = unit_of(table, name, found.headers[at], sheet.place(found.row, at), found.key(at), report)
        if unit and name not in match.rivals and (problem := _lacks_evidence(found, name, at)):
            remedy = say("If it is right, head the column {column}.", column=quoted(name))
            report.fault(sheet.place(found.row, at), problem, remedy, found.key(at))
            unit = None
        unit = unit and implied_unit(found, name, at, unit, report)
        if unit is None:
            assumed[at], likely[at] = None, [name]
        elif name not in match.rivals:
            sources[name] = Source(at, found.headers[at], unit)
            _note_guess(found, name, at, report)
    spare = [at for at, name in assumed.items() if name == IGNORE and at not in found.settled]
    for at in spare if not found.shared else ():
        if at not in found.refuted and (doubt := _doubt(found, at, free)):
            remedy = say("Rename the header, or put # in front of it to ignore it.")
            report.fault(sheet.place(found.row, at), doubt[0], remedy, found.key(at))
            assumed[at], likely[at] = None, doubt[1]
    for name in match.missing:
        fitting = [at for at in spare if found.has_figures(at) == (kind_of(table, name) != "text")] or spare
        assumed |= dict.fromkeys(fitting)
        problem = say("The column {column} of {table} was not found.", column=heading(name), table=table.title)
        candidates = say("Candidates: {headers}.", headers=", ".join(quoted(found.headers[at]) for at in fitting[:12]))
        report.fault(
            found.place,
            joined((problem, candidates if fitting else "")),
            say('Head the right column "{column}".', column=heading(name)),
        )
    for at, header in found.headers.items():
        about = say(
            "{table}: column {header} ({cell})",
            table=table.title,
            header=quoted(header),
            cell=sheet.place(found.row, at).cell,
        )
        report.offer(
            found.key(at), about, (*names, IGNORE), assumed[at], as_answers(likely[at]) if at in likely else None
        )
    unsettled = (name for name in match.columns if name not in sources)
    return (
        None
        if match.missing or any(name in table.required or name not in table.column for name in unsettled)
        else sources
    )
