"""What a person sees in a table: merged cells, ditto marks, and rows that are hidden or struck out."""

from functools import lru_cache

from data.faults import Fault
from data.headings import heading
from data.importer.columns import Source
from data.importer.converting import Entry, cell_names
from data.importer.extras import AMOUNT, COUNTS
from data.importer.finding import Found
from data.importer.report import KEEP, LEAVE_OUT, Report
from data.importer.signs import DITTO, SAME
from data.importer.values import read_text
from data.importer.words import name_key
from data.schema import TRIPS, TRUCKS
from data.sheets.grid import At, Cell, is_blank
from solver.words import Text, listing, say, say_count

_LONGEST_DITTO = 16
_OF_THE_FARM = ("name", "latitude", "longitude", "coordinates")


class Seen:
    """A table's cells, where one that is merged downwards or dittoed counts for each of its rows."""

    def __init__(self, found: Found, sources: dict[str, Source], report: Report) -> None:
        self.found, self.sheet = found, found.sheet
        self.origins: dict[At, At] = {}
        # What a total would add up is there once, however many rows its cell spans.
        added = ("count",) if found.table is TRUCKS else ("birds", "demand", *COUNTS[:2], "houses")
        once, names = (
            {sources[name].at for name in added if name in sources},
            {source.at: name for name, source in sources.items()},
        )
        for top, left, bottom, right in self.sheet.merged:
            if not (found.first <= top < found.stop and left in names) or is_blank(self.sheet.cell(top, left)):
                continue
            below = range(top + 1, min(bottom + 1, found.stop))
            if left not in once and right == left:
                self.origins |= {(row, left): (top, left) for row in below}
            elif sum(not is_blank(self.sheet.cell(top, at)) for at in names) > 1 and (
                names[left] == "count" or any(left < at <= right for at in names)
            ):
                self.origins |= {(row, left): (top, left) for row in below if left not in once}
                problem = say(
                    "This merged cell is read as {column} alone, and counts once.", column=heading(names[left])
                )
                if left in once or not isinstance(self.sheet.cell(top, left), str):
                    report.warn(self.sheet.place(top, left), problem, say("Unmerge it, and fill in each cell."))
        # In a plan, any text may be a farm's name, and one that is not gets a fault of its own.
        for at, name in names.items() if found.table is not TRIPS else ():
            self._follow_dittos(at, DITTO | SAME if name in _OF_THE_FARM else DITTO)
        for at in sorted(names.keys() & self.sheet.looks.hidden_columns):
            problem = say("This column is hidden, but is read as {column}.", column=heading(names[at]))
            report.warn(self.sheet.place(found.row, at), problem, say("Put # in front of its header to ignore it."))

    def _follow_dittos(self, at: int, marks: frozenset[str]) -> None:
        above: At | None = None
        for row in range(self.found.first, self.found.stop):
            cell = self.sheet.cell(row, at)
            if above and type(cell) is str and len(cell) < _LONGEST_DITTO and _key(cell) in marks:
                self.origins[row, at] = above
            elif cell is not None and cell != "" and row not in self.found.skipped:
                above = row, at

    def origin(self, row: int, at: int) -> At:
        return self.origins.get((row, at), (row, at))

    def cell(self, row: int, at: int) -> Cell:
        return self.sheet.cell(*self.origin(row, at)) if self.origins else self.sheet.cell(row, at)

    def shown(self, row: int, at: int) -> tuple[Cell, str]:
        """A cell, and the words that its number format shows after it."""
        return self.cell(row, at), self.sheet.suffix(*self.origin(row, at)) if self.sheet.looks.suffixes else ""

    def is_copy(self, row: int, at: int | None) -> bool:
        return (row, at) in self.origins


@lru_cache(maxsize=20_000)
def _key(text: str) -> str:
    return name_key(text)


def _rows_named(found: Found, entries: list[Entry]) -> Text:
    def named(entry: Entry) -> Text:
        parts = (
            entry.values.get(name)
            for name in (*found.table.required[:3], "house")
            if name != AMOUNT.get(found.table.title)
        )
        return say("row {row} ({name})", row=entry.row + 1, name=" / ".join(read_text(part) for part in parts if part))

    return listing([named(entry) for entry in entries])


def _struck(found: Found, entries: list[Entry]) -> tuple[list[Entry], list[Entry], list[At]]:
    """Rows that are struck out, those of which only the count is, and other struck cells."""
    struck, rows, counts, others = found.sheet.looks.struck, list[Entry](), list[Entry](), list[At]()
    whole_farm = False
    for entry in entries:
        filled = {name: at for name, at in entry.at.items() if not is_blank(found.sheet.cell(entry.row, at))}
        marked = {name for name, at in filled.items() if (entry.row, at) in struck}
        counted = any(filled[name] == found.match.amount_at for name in marked)
        if not entry.follows:  # a struck name over a count that stands is meant for all of the farm's houses
            whole_farm = "name" in marked and not counted and "house" not in marked
        if (
            whole_farm
            or marked & {*found.table.required[:1], *found.table.key, "house", "plates"}
            or (marked and marked == filled.keys())
        ):
            rows.append(entry)
        elif counted:
            counts.append(entry)
        else:
            others += [(entry.row, filled[name]) for name in marked]
    return rows, counts, sorted(others)


def without_unwanted(found: Found, entries: list[Entry], report: Report) -> list[Entry]:
    """Struck rows are left out and hidden ones are kept. Either way the user is told, and may decide otherwise."""
    looks, out = found.sheet.looks, set[Entry]()
    rows, counts, others = _struck(found, entries) if looks.struck else ([], [], [])

    def settle(about: str, doubted: list[Entry], problem: Text, remedy: Text, assumed: str | None) -> None:
        answers = {
            KEEP: say_count("Plan this row", "Plan these rows", len(doubted)),
            LEAVE_OUT: say_count("Leave this row out", "Leave these rows out", len(doubted)),
        }
        doubt = Fault(doubted[0].place(found.table.required[0]), problem, remedy)
        if report.ask(found.doubt_key(about), doubt, answers, assumed) == LEAVE_OUT:
            out.update(doubted)

    if rows:
        remedy = say("What is struck out is left out of the plan. To plan it, take the line off.")
        settle("struck", rows, say("Struck out: {rows}.", rows=_rows_named(found, rows)), remedy, LEAVE_OUT)
    if counts:
        problem = say("The count is struck out, but not the name: {rows}.", rows=_rows_named(found, counts))
        settle("struck counts", counts, problem, say("Type the right count, or strike out the whole row."), None)
    if others:
        problem = say("These cells are struck out, but are read all the same: {cells}.", cells=cell_names(others))
        report.warn(found.sheet.place(*others[0]), problem, say("Empty them if they no longer hold."))
    if hidden := [entry for entry in entries if entry.row in looks.hidden_rows and entry not in out]:
        remedy = say("Hidden rows are planned like any other. To leave them out, delete them or strike them out.")
        settle("hidden", hidden, say("Hidden or filtered out: {rows}.", rows=_rows_named(found, hidden)), remedy, KEEP)
    if len(found.table.key) == 1:
        found.left_out = [entry.values[name] for entry in out if (name := found.table.key[0]) in entry.values]
    return [entry for entry in entries if entry not in out] if out else entries
