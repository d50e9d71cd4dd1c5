"""Gathering each table's rows from an upload's sheets, and accounting for the sheets."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from data import schema
from data.faults import IGNORE, Place
from data.headings import heading
from data.importer.columns import settle_columns
from data.importer.converting import Entry
from data.importer.counts import Sizes, count_birds, usual_sizes
from data.importer.entries import read_entries
from data.importer.extras import FACTORS, FARM_TABLES
from data.importer.finding import Found, find_tables, is_plain, labels, name_hint, sheet_key
from data.importer.headers import is_set_aside
from data.importer.leftovers import report_farms_across, report_stray_numbers
from data.importer.matrix import Matrix, Places, read_matrix
from data.importer.matrix_parts import matrix_parts
from data.importer.report import Report
from data.importer.settings import find_settings, read_settings
from data.importer.standing import Standing
from data.importer.tableau import farms_in, find_margins
from data.importer.vocabulary import EXACT, USUAL
from data.importer.words import Names
from data.schema import DRIVEN, LANES, SETTINGS, TRUCKS, Table
from data.sheets.grid import Sheet, Span, is_blank
from solver.limits import MAX_FARMS, size_fault
from solver.words import joined, listing, say

LISTS = tuple(table for table in schema.TABLES if table is not SETTINGS)
ROLES = (*(table.title for table in schema.TABLES), IGNORE)
Group = tuple[Found, list[Entry]]


def _chosen(table: Table, candidates: list[Found], report: Report) -> list[Found]:
    """Which of the tables that look alike to read. Where nothing sets one apart, the user is asked."""

    def rank(found: Found) -> tuple[bool, ...]:
        return found.hint > EXACT, not found.match.missing, not found.sheet.hidden, found.hint == EXACT, found.hint > 0

    def offer(found: Found, current: str | None) -> None:
        report.offer(found.key(), say("The table at {place}", place=str(found.place)), ROLES, current)

    best = max(map(rank, candidates), default=None)
    chosen = [found for found in candidates if rank(found) == best]
    if table is LANES:
        chosen = [found for found in candidates if rank(found)[1:3] == (True, True)] or chosen
    for found in candidates:
        if found not in chosen and not found.match.missing:
            problem = say(
                "This looks like {table} too, but {place} is read instead.",
                table=table.title,
                place=str(chosen[0].place),
            )
            report.warn(found.place, problem)
            offer(found, IGNORE)
    one_sheet = all(found.sheet is chosen[0].sheet for found in chosen)
    if len(chosen) > 1 and table is not LANES and chosen[0].hint <= EXACT and not one_sheet:
        problem = say(
            "{headers} could each be {column}.",
            headers=listing([str(found.place) for found in chosen]),
            column=table.title,
        )
        report.fault(chosen[1].place, problem, say("Keep one, or put their rows in one table."))
        for found in chosen:
            offer(found, None)
    return chosen


class Gatherer:
    """`read` has, for each sheet that was used, the parts of it that were."""

    def __init__(self, sheets: Sequence[Sheet], standing: Standing | None, report: Report) -> None:
        self.all_sheets = [sheet for sheet in sheets if not all(is_blank(cell) for row in sheet.rows for cell in row)]
        wanted = [
            sheet for sheet in self.all_sheets if not is_set_aside(sheet.name) or sheet_key(sheet) in report.choices
        ]
        self.driven_sheets = [sheet for sheet in wanted if name_hint(DRIVEN.title, labels(sheet))]
        self.sheets = [sheet for sheet in wanted if not name_hint(DRIVEN.title, labels(sheet))]
        self.standing, self.report = standing, report
        self.read: dict[int, list[Span]] = defaultdict(list)
        self.currencies: dict[str, Place] = {}
        self.left_out: dict[Table, list[str]] = defaultdict(list)
        margins = (
            (sheet, find_margins(sheet)) for sheet in self.sheets if report.choices.get(sheet_key(sheet)) not in ROLES
        )
        self.tableaus = {id(sheet): (sheet, found) for sheet, found in margins if found}
        listed = (sheet for sheet in self.sheets if id(sheet) not in self.tableaus)
        self.found = [
            found
            for sheet in listed
            for found in find_tables(sheet, LISTS, report, standing.kinds if standing else None)
        ]
        self.unsure = bool(report.faults)  # a file or table that could not be read may hold what seems missing

    def note_read(self, found: Found) -> None:
        self.read[id(found.sheet)].append((found.row, min(found.headers), found.stop - 1, max(found.headers)))

    def groups(self, table: Table) -> list[Group] | None:
        """The rows of each source of a table; None if they cannot be read."""
        candidates, groups, report = [found for found in self.found if found.table is table], [], self.report
        if not table.needed:
            # A sheet called "Route notes" need not be a Lanes table.
            candidates = [found for found in candidates if found.hint >= USUAL or len(found.match.columns) > 1]
        for found in _chosen(table, candidates, report):
            sheet, name_at = found.sheet, found.match.columns.get("name")
            if found.match.missing or (found.hint > EXACT and sheet_key(sheet) in report.choices):
                report.offer(sheet_key(sheet), str(sheet.place()), ROLES, table.title)
            names = set() if name_at is None else {sheet.cell(row, name_at) for row in range(found.first, found.stop)}
            too_many = len(names) > 2 * MAX_FARMS + 100
            sources = None if too_many else settle_columns(found, report)
            self.note_read(found)
            if too_many:
                report.fault(found.place, size_fault(len(names), 1, 1) or "", "")
            if sources is None:
                return None
            for source in sources.values():
                if source.unit.currency:
                    self.currencies.setdefault(source.unit.currency, sheet.place(found.row, source.at))
            groups.append((found, read_entries(found, sources, report)))
            self.left_out[table] += found.left_out
        return groups

    def rows(self, table: Table) -> list[Entry]:
        return [entry for _, entries in self.groups(table) or () for entry in entries]

    def _report_lack(self, table: Table, groups: list[Group]) -> None:
        if groups:
            self.report.fault(
                groups[0][0].place,
                say("{table} has no rows.", table=table.title),
                say("Fill in at least one row under the headers."),
            )
        elif not self.unsure:
            seen = joined((sheet.name or sheet.file for sheet in self.all_sheets[:12]), ", ") or say(
                "none with anything in it"
            )
            problem = say(
                "No {table} table was found: no sheet has the columns {columns}. Sheets: {sheets}.",
                table=table.title,
                columns=listing([heading(name) for name in table.required]),
                sheets=seen,
            )
            files = ", ".join(dict.fromkeys(sheet.file for sheet in self.all_sheets))
            self.report.fault(Place(files), problem, say("Add it as in the template, or give its file too."))

    def needed(self, sizes: Sizes) -> dict[Table, list[Entry]]:
        """The farms and trucks, counted in birds. A table that cannot be had is absent, and has a fault."""
        read = {table: groups for table in (*FARM_TABLES, TRUCKS) if (groups := self.groups(table)) is not None}
        sizes = {
            **usual_sizes([entry for groups in read.values() for _, entries in groups for entry in entries]),
            **sizes,
        }
        tables = {}
        for table, groups in read.items():
            for found, entries in groups:
                count_birds(found, entries, sizes, self.report)
            rows = [entry for _, entries in groups for entry in entries]
            for sheet, margins in list(self.tableaus.values())[:1] if not groups and table in FARM_TABLES else ():
                rows = farms_in(sheet, table, margins[table], self.report)
            if self.standing and (rows or self.standing.has(table)):
                rows = self.standing.named_rows(table, rows)
            if rows:
                tables[table] = rows
            else:
                self._report_lack(table, groups)
        return tables

    def matrices(self, places: Places, with_drives: bool) -> list[Matrix]:
        matrices = []
        tabled = {
            *self.read,
            *(id(found.sheet) for found in self.found if not found.match.missing and is_plain(found.match)),
        }
        for sheet in self.sheets:
            wanted = (
                not sheet.hidden or sheet_key(sheet) in self.report.choices or name_hint(LANES.title, labels(sheet))
            )
            for part in matrix_parts(sheet, places) if wanted and id(sheet) not in tabled else ():
                if matrix := read_matrix(part, places, with_drives, self.report):
                    self.read[id(sheet)].append(matrix.span)
                    self.found = [found for found in self.found if found.sheet is not sheet]
                    matrices.append(matrix)
        return matrices

    def settings(self) -> tuple[dict[str, Any], dict[str, Place], Sizes]:
        """The values, where each stands, and the sizes of crates that are given among them."""
        lines = []
        for sheet in self.sheets:
            if (found := find_settings(sheet, self.report)) is not None:
                self.read[id(sheet)] += [(*at, *at) for line in found for at in (line.at, line.value_at)]
                lines += found
        given, places = read_settings(lines, self.report)
        return given, places, {name: (given.pop(name), places[name]) for name in FACTORS if name in given}

    def account(self, farms: Names, incomplete: bool) -> None:
        """Report the sheets and the numbers that were not read."""
        report = self.report
        for found in self.found:
            if found.table in FARM_TABLES and id(found.sheet) in self.read:
                report_farms_across(found, farms, report)
        for sheet in self.all_sheets:
            if id(sheet) in self.read:
                report_stray_numbers(sheet, self.read[id(sheet)], report)
                if sheet.hidden and sheet_key(sheet) not in report.choices:
                    remedy = say("If it no longer holds, delete it or put # before its name.")
                    report.warn(sheet.place(), say("This sheet is hidden, but is read."), remedy)
                continue
            report.ignored_sheets.append(sheet.place())
            spoken = sheet_key(sheet) in report.choices or is_set_aside(sheet.name) or sheet.hidden
            if any(key[:2] == sheet_key(sheet)[:2] for key in report.questions):
                continue
            report.offer(sheet_key(sheet), str(sheet.place()), ROLES, None if incomplete and not spoken else IGNORE)
            cells = [cell for row in sheet.rows[:200] for cell in row[:200]]
            named = {farms.find(cell) for cell in cells if isinstance(cell, str)} - {None}
            if not spoken and len(named) > 1 and any(type(cell) is float for cell in cells):
                problem = say("This sheet is ignored, but has figures beside the names of farms.")
                report.warn(
                    sheet.place(),
                    problem,
                    say("Lay it out as in the template if it matters, or put # before its name."),
                )

    def note_defaults(self, tables: dict[Table, list[Entry]]) -> None:
        """Say in the account what applies where a column is absent or has gaps."""
        for table, entries in tables.items():
            gaps = (
                name
                for name in table.defaults
                if name in table.column and any(name not in entry.values for entry in entries)
            )
            defaults = tuple((heading(name), table.default_text(name)) for name in gaps)
            self.report.understood = [
                replace(read, defaults=defaults) if read.title == table.title else read
                for read in self.report.understood
            ]
