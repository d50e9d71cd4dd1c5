"""Units that a header leaves out: those that a title or a note names, and those that the figures show."""

from collections.abc import Iterator
from statistics import median

from data.faults import Fault
from data.importer.extras import AMOUNT, kind_of
from data.importer.finding import Found
from data.importer.report import Report
from data.importer.rivals import figures_under, says_birds
from data.importer.signs import NOTE
from data.importer.units import Unit, read_unit, unit_in_caption
from data.importer.vocabulary import COSTLY
from data.importer.words import plain, quoted
from data.schema import MONEY_KINDS
from data.sheets.grid import is_blank
from solver.words import say

TITLE_ROWS, NOTE_ROWS = 4, 30
SMALL_COUNT = 1_000  # larger figures are birds, whatever a title says
OLDEST_PULLET_WEEKS = 60


def _captions(found: Found) -> Iterator[str]:
    """The texts just above a table, and the notes under it."""
    left, right = min(found.headers), max(found.headers)
    under = range(max(found.first, found.stop - NOTE_ROWS), found.stop)
    for row in (*range(max(found.row - TITLE_ROWS, 0), found.row), *under):
        cells = [cell for cell in found.sheet.rows[row][left : right + 1] if not is_blank(cell)]
        if (texts := [cell for cell in cells if isinstance(cell, str)]) == cells and 0 < len(texts) < 3:
            text = " ".join(texts)
            if row < found.row or len(texts) == 1 or NOTE.match(plain(text)):
                yield text


def _unit_caption(found: Found, of_costs: bool) -> tuple[str, str]:
    """The first caption that names a unit, and that unit."""
    captions = (text for text in _captions(found) if bool(COSTLY.search(plain(text))) == of_costs)
    return next(((text, word) for text in captions if (word := unit_in_caption(text))), ("", ""))


def _warn_of_scaled_costs(found: Found, at: int, report: Report) -> None:
    """Such a caption seldom holds for every cost, so it is not applied."""
    if text := _unit_caption(found, of_costs=True)[0]:
        header = quoted(found.headers[at])
        problem = say("{text} may give the unit of {header}, but is not applied.", text=quoted(text), header=header)
        remedy = say("If so, put the unit into the header. If not, delete that text.")
        report.warn(found.sheet.place(found.row, at), problem, remedy)


def _from_caption(found: Found, at: int, unit: Unit, report: Report) -> Unit | None:
    header, place = found.headers[at], found.sheet.place(found.row, at)
    text, word = _unit_caption(found, of_costs=False)
    implied = read_unit(word, "birds")
    if not word or (implied.foreign and says_birds(header)):
        return unit
    small = median(figures_under(found, at) or [0]) < SMALL_COUNT
    problem = say(
        "{text} suggests that {header} does not count single birds.", text=quoted(text), header=quoted(header)
    )
    answers, assumed = {"birds": say("It counts birds")}, None if small else "birds"
    remedy = say("If so, put the unit into the header. If not, delete that text.")
    if not implied.foreign:
        answers["multiply"] = say("Multiply it by {factor:,.0f}", factor=implied.factor)
        if small:
            assumed, remedy = "multiply", say("Its figures are multiplied by {factor:,.0f}.", factor=implied.factor)
    answer = report.ask(found.doubt_key("caption"), Fault(place, problem, remedy), answers, assumed)
    return {"birds": unit, "multiply": implied}.get(answer or "")


def _age_in_days(found: Found, at: int, unit: Unit, report: Report) -> Unit:
    if min(figures_under(found, at), default=0) <= OLDEST_PULLET_WEEKS:
        return unit
    problem = say(
        "{header} is taken to be in days, as its figures are too large for weeks.", header=quoted(found.headers[at])
    )
    report.warn(found.sheet.place(found.row, at), problem, say("Write (weeks) or (days) after the header."))
    return Unit(1 / 7)


def implied_unit(found: Found, name: str, at: int, unit: Unit, report: Report) -> Unit | None:
    """`unit` is that of the header. None if a question has to be answered first."""
    if kind_of(found.table, name) in MONEY_KINDS and unit.factor == 1:
        _warn_of_scaled_costs(found, at, report)
    if unit.named:
        return unit
    if name == AMOUNT.get(found.table.title):
        return _from_caption(found, at, unit, report)
    return _age_in_days(found, at, unit, report) if name == "age_weeks" and found.headers[at] != name else unit
