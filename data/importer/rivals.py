"""Several headers that could each be one column: evidence decides, or else the user."""

from collections.abc import Mapping
from contextlib import suppress

from data.faults import Fault
from data.headings import heading
from data.importer.extras import AMOUNT, COUNTS
from data.importer.finding import Found
from data.importer.headers import strength
from data.importer.report import Report
from data.importer.signs import BIRDS
from data.importer.units import read_unit, stray_per
from data.importer.values import CellError, read_number
from data.importer.vocabulary import EXACT
from data.importer.words import plain, quoted
from data.schema import TRUCKS
from solver.words import listing, say

FEWEST_IN_A_FLOCK = 100  # a column of smaller figures is more likely one of order numbers or of houses


def says_birds(header: str) -> bool:
    return bool(BIRDS.search(plain(header)))


def figures_under(found: Found, at: int) -> list[float]:
    figures = []
    for cell in found.column_cells(at, 200):
        with suppress(CellError):
            figures.append(read_number(cell, "birds"))
    return figures


def _weigh_amounts(found: Found, picked: Mapping[int, str]) -> None:
    """A wrong guess at the amount changes the birds, so every header that could be it is weighed."""
    match, headers, title = found.match, found.headers, found.table.title
    amount = AMOUNT[title]
    if (first := match.columns.get(amount)) is None or first in picked:
        return
    sure = {at: strength(title, amount, header) for at, header in headers.items()}
    free = [at for at in headers if sure[at] and at not in picked and at not in match.columns.values()]
    claims = [first, *(at for at in free if at in match.rivals.get(amount, ()) or found.has_figures(at))]
    fit = [at for at in claims if not (read_unit(headers[at], "birds").foreign or stray_per(headers[at], amount))]
    if not fit and any(name in match.columns for name in COUNTS):  # a payload in kg, beside a count of crates
        del match.columns[amount]
        match.rivals.pop(amount, None)
        return
    if first not in fit and not any(says_birds(headers[at]) or sure[at] == sure[first] for at in fit):
        return
    best, *others = sorted(fit, key=lambda at: (-sure[at], not says_birds(headers[at])))
    named, figures = says_birds(headers[best]), figures_under(found, best)

    def rivals(at: int) -> bool:
        if figures and figures == figures_under(found, at):
            return False
        if found.table is not TRUCKS:
            small = sure[best] < EXACT and max(figures, default=0) < FEWEST_IN_A_FLOCK
            return sure[at] == sure[best] or (small and not named and says_birds(headers[at]) and not found.shared)
        if named:
            return sure[at] == sure[best] and says_birds(headers[at])
        return says_birds(headers[at]) or sure[best] < EXACT or sure[at] == EXACT

    match.columns[amount], match.strengths[amount] = best, sure[best]
    match.rivals[amount] = [best, *filter(rivals, others)]


def settle_rivals(found: Found, picked: Mapping[int, str], report: Report) -> set[int]:
    """Leaves the open doubts in `match.rivals`. Returns the places of all columns that were in doubt."""
    match, doubted = found.match, set[int]()
    if found.table.title in AMOUNT:
        _weigh_amounts(found, picked)
    for name, places in list(match.rivals.items()):
        del match.rivals[name]
        if len(places) < 2:
            continue
        doubted.update(places)
        heads = {
            str(at): f"{quoted(found.headers[at])} ({found.sheet.place(found.row, at).cell})" for at in sorted(places)
        }
        doubt = Fault(
            found.sheet.place(found.row, sorted(places)[1]),
            say("{headers} could each be {column}.", headers=listing(list(heads.values())), column=heading(name)),
            say("Keep one, or put # in front of the other header to ignore it."),
        )
        answers = {at: say("Use {header}", header=head) for at, head in heads.items()}
        if answer := report.ask(found.doubt_key(f"which {name}"), doubt, answers):
            match.columns[name], match.strengths[name] = int(answer), EXACT + 1
        else:
            match.rivals[name] = places
    return doubted
