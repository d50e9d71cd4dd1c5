"""Accounting for the figures that were not used, and telling those that may matter from the rest."""

import re
from collections.abc import Iterable, Mapping, Sequence

from data.faults import IGNORE, Fault, cell_name
from data.importer.columns import as_answers
from data.importer.converting import Entry, cell_names
from data.importer.dates import is_date
from data.importer.extras import AMOUNT, FARM_TABLES
from data.importer.finding import Found, is_figure
from data.importer.headers import is_set_aside, strength
from data.importer.report import Report
from data.importer.rivals import FEWEST_IN_A_FLOCK, figures_under, says_birds
from data.importer.signs import CANCELLED, IN_PLAY, NO
from data.importer.units import read_unit
from data.importer.values import read_text
from data.importer.vocabulary import COSTLY, PATTERN, USUAL
from data.importer.words import Names, name_key, plain, quoted
from data.schema import TRUCKS
from data.sheets.grid import Cell, Sheet, Span
from solver.words import Text, say

_LABELS = re.compile(
    plain(
        r"\b(no|number|id|code|zip|post\w*|year|ref|phone|tel|fax|kg|weight|area|altitude|elevation)\b|ลำดับ|รหัส|เลข|ปี|น้ำหนัก"
    )
)
_WEEK = re.compile(plain(r"(week|wk|สัปดาห์)( ?(no\.?|number|ที่))?"))
_LIMITS = re.compile(plain(r"avail|time|hour|shift|trips?\b|เวลา|เที่ยว"))
_DISTANCE = re.compile(plain(r"\b(km|distance|miles)\b|ระยะทาง"))
_NUMBER = re.compile(r"\W{0,2}\d[\d.,' ]*\W{0,2}")
MANY_NUMBERS = 4  # so many beside a table are more than a week's number in its title


def _is_accounted_for(found: Found, at: int) -> bool:
    """Whether a column of counts is in another unit, is the other kind of farm's, or adds up the houses beside it."""
    header = found.headers[at]
    if found.match.by_house and sum(figures_under(found, at)) == sum(
        sum(figures_under(found, house)) for house in found.match.by_house
    ):
        return True
    others = (table for table in FARM_TABLES if found.shared and table is not found.table)
    weight = found.table is TRUCKS and read_unit(header, "birds").foreign
    return bool(weight) or any(strength(table.title, AMOUNT[table.title], header) for table in others)


def _suspicion(found: Found, at: int) -> tuple[Text, list[str]] | None:
    """Why an ignored column of figures may matter to the plan, and what it could be read as."""
    header, table, cells = found.headers[at], found.table, found.column_cells(at, 200)
    text, amount, figures = plain(header), AMOUNT.get(table.title), figures_under(found, at)
    if table in FARM_TABLES and any(map(is_date, cells)):
        dated = ["first_day", "last_day", "only_day", *(["hatch_date"] if amount == "birds" else [])]
        return say("{header} is ignored, but holds dates.", header=quoted(header)), [
            name for name in dated if name not in found.match.columns
        ]
    if table in FARM_TABLES and _DISTANCE.search(text):
        return say("{header} is ignored, but looks like distances.", header=quoted(header)), []
    if COSTLY.search(text):
        return say(
            "{header} is ignored: it is none of the columns of {table}.", header=quoted(header), table=table.title
        ), []
    if _WEEK.fullmatch(text) and len(set(map(read_text, cells))) > 1:
        return say("{header} is ignored, so the rows of several weeks are planned together.", header=quoted(header)), []
    if table is TRUCKS and _LIMITS.search(text):
        return say("{header} is ignored, but may limit when or how much the trucks work.", header=quoted(header)), []
    if amount and figures and not _is_accounted_for(found, at):
        large = all(figure % 1 == 0 for figure in figures) and FEWEST_IN_A_FLOCK <= max(figures) < 10_000_000
        if says_birds(header) or strength(table.title, amount, header) or (large and not _LABELS.search(text)):
            return say("{header} is ignored, but looks like a count.", header=quoted(header)), [amount]
    return None


def _names_a_column(found: Found, header: str) -> bool:
    title = found.table.title
    dated = any(strength(title, name, header) >= PATTERN for name in ("first_day", "last_day", "only_day"))
    return dated or any(strength(title, name, header) >= USUAL for name in found.table.column)


def _against_planning(header: str, cell: Cell) -> str | None:
    """What a cell says, if that is that its row is not to be planned."""
    if isinstance(cell, str) and CANCELLED.search(plain(cell)):
        return cell
    if cell is not None and IN_PLAY.fullmatch(plain(header)) and name_key(read_text(cell)) in NO:
        return f"{header}: {read_text(cell)}"
    return None


def report_ignored_columns(found: Found, ignored: Mapping[int, str], entries: Sequence[Entry], report: Report) -> None:
    for at, header in ignored.items():
        place, key = found.sheet.place(found.row, at), found.key(at)
        rows = [
            row
            for row in range(found.first, found.stop)
            if row not in found.skipped and is_figure(found.sheet.cell(row, at))
        ]
        question = report.questions[key]
        if question.current is None:
            continue
        asked = at in found.settled or is_set_aside(header)
        if rows and not asked and (suspicion := _suspicion(found, at)):
            report.warn(place, suspicion[0], say("Rename it if it matters, or put # in front of the header."), key)
            report.offer(key, question.about, question.options, IGNORE, as_answers(suspicion[1]))
        elif at in found.refuted and not asked and _names_a_column(found, header):
            report.warn(
                place, say("{header} is ignored, since its cells cannot be read as such.", header=quoted(header))
            )
        elif rows:
            cells = ":".join(dict.fromkeys((cell_name(rows[0], at), cell_name(rows[-1], at))))
            report.remark(
                place,
                say("The column {header} is ignored, with its figures in {cells}.", header=quoted(header), cells=cells),
            )
    worded = [*ignored, *(at for name, at in found.match.columns.items() if name == "note")]
    report.warn_of_all(
        [
            Fault(
                found.sheet.place(entry.row, at),
                say("This row is planned, though it says {text}.", text=quoted(said)),
                say("To leave it out, delete it or strike it out."),
            )
            for entry in entries
            for at in worded
            if (said := _against_planning(found.headers[at], found.sheet.cell(entry.row, at)))
            and not entry.values.get("closed")
        ]
    )


def report_farms_across(found: Found, farms: Names, report: Report) -> None:
    """Columns that are headed by the names of farms are a matrix in the wrong place."""
    unused = (at for at in found.headers if at not in found.match.columns.values() and at not in found.match.by_house)
    if across := [(found.row, at) for at in unused if farms.find(found.headers[at]) and found.has_figures(at)]:
        problem = say("These columns are named after farms, but are ignored: {cells}.", cells=cell_names(across))
        report.warn(found.sheet.place(*across[0]), problem, say("Give distances or costs on a sheet of their own."))


def report_stray_numbers(sheet: Sheet, read: Iterable[Span], report: Report) -> None:
    """The numbers of a sheet that lie outside every table that was read from it."""
    spans, stray = list(read), []
    for row, cells in enumerate(sheet.rows):
        inside = [(left, right) for top, left, bottom, right in spans if top <= row <= bottom]
        if not any(left == 0 and right >= len(cells) - 1 for left, right in inside):
            stray += [
                (row, at)
                for at, cell in enumerate(cells)
                if (type(cell) in (float, int) or (isinstance(cell, str) and _NUMBER.fullmatch(cell)))
                and not any(left <= at <= right for left, right in inside)
            ]
    if stray:
        said = say("These numbers stand outside the tables, and are not used: {cells}.", cells=cell_names(stray))
        (report.warn if len(stray) >= MANY_NUMBERS else report.remark)(sheet.place(*stray[0]), said)
