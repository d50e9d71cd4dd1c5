"""Telling total rows from farms. It takes evidence, such as a label or a formula: a sum can match by chance."""

from data.faults import Fault
from data.importer.converting import Entry, cells_of
from data.importer.counts import counted_in
from data.importer.extras import FARM_TABLES
from data.importer.finding import Found
from data.importer.report import Report
from data.importer.signs import SURELY_TOTAL, TOTAL
from data.importer.words import plain, quoted
from data.schema import TRUCKS
from solver.words import say

# Values that show a row to be a farm, a truck or a trip, whatever it is called.
_OWN_VALUES = {"latitude", "egg_farm", "plates"}
HOUSE, TOTALS = "house", "total"


class _Sums:
    """Is shown a table's rows in order, and knows what runs of them add up to."""

    def __init__(self, found: Found, entries: list[Entry]) -> None:
        self.found, self.name = found, found.table.required[0]
        self.column = counted_in(found) if found.table in FARM_TABLES else "count" if found.table is TRUCKS else "birds"
        self.everything = sum(entry.values.get(self.column, 0) for entry in entries)
        self.total = self.in_view = self.rows = 0
        self.rows_at_total = {0: 0}

    def add(self, entry: Entry) -> None:
        if figure := entry.values.get(self.column):
            self.total, self.rows = self.total + figure, self.rows + 1
            self.in_view += figure * (entry.row not in self.found.sheet.looks.hidden_rows)
            self.rows_at_total[self.total] = self.rows

    def rows_in(self, entry: Entry) -> int:
        """How many of the rows just above add up to this row's figure; 0 if none do."""
        figure = entry.values.get(self.column)
        return self.rows - self.rows_at_total.get(self.total - figure, self.rows) if figure else 0

    def labels(self, entry: Entry) -> list[str]:
        """The row's name, its house and its first few texts."""
        own = (None if entry.follows else entry.values.get(self.name), entry.values.get("house"))
        cells = (*own, *entry.sheet.rows[entry.row][min(self.found.headers) :][:3])
        return [plain(cell).strip(" :.") for cell in cells if isinstance(cell, str)]


def _is_marked_total(entry: Entry, sums: _Sums, report: Report) -> bool:
    """Whether a label or a formula makes the row a total. A farm may be called "Total Poultry"."""
    figure, labels, place = entry.values.get(sums.column), sums.labels(entry), entry.place(sums.column)
    on_top = not sums.rows and figure is not None and 2 * figure == sums.everything
    adds_up = sums.rows_in(entry) > 0 or (sums.rows > 0 and figure == sums.in_view)
    own = any(name in entry.values and not (entry.follows and name == "latitude") for name in _OWN_VALUES)
    formula = (entry.row, entry.at.get(sums.column)) in entry.sheet.looks.sums
    labelled = any(TOTAL.fullmatch(label) or SURELY_TOTAL.search(label) for label in labels)
    if (labelled and (adds_up or formula or not own)) or (formula and not own):
        if figure is not None and sums.total and not adds_up:
            problem = say(
                "This total says {figure:,.10g}, but the rows above add up to {total:,.10g}.",
                figure=figure,
                total=sums.total,
            )
            report.warn(place, problem, say("Check that no row is missing."))
        else:
            report.remark(place, say("This row is a total, and is not planned."))
        return True
    if (label := next(filter(TOTAL.search, labels), None)) is None or own:
        return False
    if adds_up or (on_top and " " in label) or (figure is None and "capacity" not in entry.values):
        report.warn(place, say("{label} is taken for a total.", label=quoted(label)), say("Rename it if it is not."))
        return True
    if sums.rows and " " in label and label in labels[:2]:
        problem = say("{label} is planned, since it is not the sum of the rows above.", label=quoted(label))
        report.warn(place, problem, say("If it is a total, call it just Total."))
    return False


def _is_nameless(entry: Entry, sums: _Sums) -> bool:
    own = entry.values.keys() & {sums.name, "house", *_OWN_VALUES}
    return not own and sums.column in entry.values and not entry.is_flawed(sums.name)


def without_totals(found: Found, entries: list[Entry], report: Report) -> list[Entry]:
    """A row with a count but no name stays, as a doubtful house, unless all such rows sum up several above them."""
    sums, kept, bare, others = _Sums(found, entries), list[Entry](), list[Entry](), False
    summed = sums.column in found.table.column or found.table in FARM_TABLES
    for entry in entries:
        if not summed and all(name in entry.values for name in found.table.required) and len(entry.values) > 1:
            kept.append(entry)
        elif not _is_marked_total(entry, sums, report):
            kept.append(entry)
            if _is_nameless(entry, sums) and sums.rows_in(entry) > (found.table in FARM_TABLES):
                bare.append(entry)
            else:
                others |= _is_nameless(entry, sums)
                sums.add(entry)
    if not bare:
        return kept
    problem = say(
        "These rows have no name, and equal the sum of the rows above: {cells}.", cells=cells_of(bare, sums.column)
    )
    doubt = Fault(
        bare[0].place(sums.column), problem, say("Write Total beside a total, and the farm's name beside a house.")
    )
    answers = {TOTALS: say("They are totals")} | (
        {HOUSE: say("They are houses of the farm above")} if found.table in FARM_TABLES else {}
    )
    if not others and found.doubt_key("sums") not in report.choices:
        doubt = Fault(
            doubt.place,
            problem,
            say("They are taken for totals, and not planned. If one is a house, write its farm's name beside it."),
        )
    if report.ask(found.doubt_key("sums"), doubt, answers, None if others else TOTALS) != HOUSE:
        return [entry for entry in kept if entry not in bare]
    for entry in bare:
        entry.follows = True
    return kept
