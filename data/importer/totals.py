"""Telling total rows from farms. It takes evidence, such as a label or a formula: a sum can match by chance."""

from data.faults import Fault
from data.importer.converting import Entry, cells_of
from data.importer.counts import counted_in
from data.importer.extras import FARM_TABLES
from data.importer.finding import Found
from data.importer.report import Report
from data.importer.signs import SUMMARY, SURELY_TOTAL, TOTAL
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
    if not own and labels and SUMMARY.fullmatch(labels[0]):
        problem = say("{label} is taken for a total.", label=quoted(labels[0]))
        report.warn(place, problem, say("Rename it if it is not."))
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
    return sums.column in entry.values and not (
        entry.values.keys() & {sums.name, "house"} or entry.is_flawed(sums.name)
    )


def _settle_bare_sums(found: Found, bare: list[Entry], column: str, evident: bool, report: Report) -> str | None:
    problem = say(
        "These rows have no name, and equal the sum of the rows above: {cells}.", cells=cells_of(bare, column)
    )
    remedy = (
        say("They are taken for totals, and not planned. If one is a house, write its farm's name beside it.")
        if evident
        else say("Write Total beside a total, and the farm's name beside a house.")
    )
    answers = {TOTALS: say("They are totals")}
    if found.table in FARM_TABLES:
        answers[HOUSE] = say("They are houses of the farm above")
    doubt = Fault(bare[0].place(column), problem, remedy)
    return report.ask(found.doubt_key("sums"), doubt, answers, TOTALS if evident else None)


def _warn_of_rows_after(total: Entry, entries: list[Entry], column: str, report: Report) -> None:
    """What stands under the last total, and has no position as the rows above have, may be a remark."""
    placed = any("latitude" in entry.values for entry in entries if entry.row < total.row)
    after = [entry for entry in entries if entry.row > total.row and column in entry.values]
    if after and not (placed and any("latitude" in entry.values for entry in after)):
        problem = say("These rows stand under the total, but are planned: {cells}.", cells=cells_of(after, column))
        report.warn(after[0].place(column), problem, say("Delete them, or move them above it."))


def without_totals(found: Found, entries: list[Entry], report: Report) -> list[Entry]:
    """A sum without a name passes for a total only where it closes the table, and no other row lacks its name."""
    sums, kept, bare, marked = _Sums(found, entries), list[Entry](), list[Entry](), list[Entry]()
    summed, evident, closed = sums.column in found.table.column or found.table in FARM_TABLES, True, False
    for entry in entries:
        if not summed and all(name in entry.values for name in found.table.required) and len(entry.values) > 1:
            kept.append(entry)
        elif _is_marked_total(entry, sums, report):
            marked.append(entry)
            evident &= not bare or entry.values.get(sums.column, sums.total) <= sums.total
        else:
            kept.append(entry)
            nameless = _is_nameless(entry, sums)
            if (
                nameless
                and not entry.values.keys() & _OWN_VALUES
                and sums.rows_in(entry) > (found.table in FARM_TABLES)
            ):
                bare.append(entry)
                closed = True
            elif sums.column in entry.values:
                evident, closed = evident and not (nameless and "plates" not in entry.values), False
                sums.add(entry)
    if bare and _settle_bare_sums(found, bare, sums.column, evident and closed, report) != HOUSE:
        kept = [entry for entry in kept if entry not in bare]
    for entry in bare:
        entry.follows = True
    if len(marked) == 1 and found.table in FARM_TABLES and kept and kept[0].row < marked[0].row:
        _warn_of_rows_after(marked[0], kept, sums.column, report)
    return kept
