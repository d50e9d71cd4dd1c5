"""Reading a case from files: every step in order, with all faults gathered."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from data import schema
from data.faults import IGNORE, BadInput, ChoiceKey, Fault, Place
from data.importer import assembly
from data.importer.columns import settle_columns
from data.importer.entries import Entry, read_entries
from data.importer.finding import Found, find_tables, is_plain, labels, name_hint, sheet_key
from data.importer.fleet import gather_fleet
from data.importer.geography import check_places
from data.importer.matrix import read_matrix
from data.importer.report import Report
from data.importer.settings import find_settings, read_settings
from data.importer.vocabulary import EXACT, USUAL
from data.importer.words import Names
from data.schema import CHICKEN_FARMS, DRIVES, EGG_FARMS, HANDLING, LANES, SETTINGS, TRUCKS, WASH_SITES, ZONES, Table
from data.sheets.files import Source, read_all
from data.sheets.grid import Sheet, is_blank
from solver.case import Case
from solver.limits import MAX_FARMS, size_fault

LISTS = tuple(table for table in schema.TABLES if table is not SETTINGS)
COSTS = {name for table in LISTS for name, column in table.column.items() if column.kind in schema.MONEY_KINDS}
ROLES = (*(table.title for table in schema.TABLES), IGNORE)


@dataclass(frozen=True)
class Reading:
    """`case` is None if the report has faults. `far_farms` lie far from all others."""

    case: Case | None
    report: Report
    far_farms: tuple[str, ...] = ()

    def with_warnings_of(self, later: "Reading") -> "Reading":
        """This account of the files, with the warnings that hold after the tables were edited."""
        return Reading(later.case, replace(self.report, warnings=later.report.warnings), later.far_farms)

    def require(self) -> Case:
        if self.case is None:
            raise BadInput(self.report.faults)
        return self.case


def _chosen(table: Table, candidates: list[Found], report: Report) -> list[Found]:
    """Which of the tables that look alike to read. Where nothing sets one apart, the user is asked."""

    def standing(found: Found) -> tuple[bool, ...]:
        return found.hint > EXACT, not found.match.missing, not found.sheet.hidden, found.hint == EXACT, found.hint > 0

    best = max(map(standing, candidates), default=None)
    chosen = [found for found in candidates if standing(found) == best]
    if table is LANES:
        chosen = [found for found in candidates if standing(found)[1:3] == (True, True)] or chosen
    for found in candidates:
        if found not in chosen and not found.match.missing:
            report.warn(found.place, f"This looks like {table.title} too, but {chosen[0].place} is read instead.")
            report.offer(found.key(), f"The table at {found.place}", ROLES, IGNORE)
    one_sheet = all(found.sheet is chosen[0].sheet for found in chosen)
    if len(chosen) > 1 and table is not LANES and chosen[0].hint <= EXACT and not one_sheet:
        places = " and ".join(str(found.place) for found in chosen)
        report.fault(
            chosen[1].place, f"{places} could each be {table.title}.", "Keep one, or put their rows in one table."
        )
        for found in chosen:
            report.offer(found.key(), f"The table at {found.place}", ROLES, None)
    return chosen


class _Reader:
    def __init__(self, sheets: Sequence[Sheet], report: Report) -> None:
        self.sheets = [sheet for sheet in sheets if not all(is_blank(cell) for row in sheet.rows for cell in row)]
        self.report, self.used = report, set[int]()
        self.currencies: dict[str, Place] = {}
        self.found = [found for sheet in self.sheets for found in find_tables(sheet, LISTS, report)]
        self.unsure = bool(report.faults)  # a file or table that could not be read may hold what seems missing

    def groups(self, table: Table) -> list[list[Entry]] | None:
        """The rows of each source of a table; None if they cannot be read."""
        candidates = [found for found in self.found if found.table is table]
        if not table.needed:
            # A sheet called "Route notes" need not be a Lanes table.
            candidates = [found for found in candidates if found.hint >= USUAL or len(found.match.columns) > 1]
        groups = []
        for found in _chosen(table, candidates, self.report):
            self.used.add(id(found.sheet))
            if found.match.missing or (found.hint > EXACT and sheet_key(found.sheet) in self.report.choices):
                self.report.offer(sheet_key(found.sheet), str(found.sheet.place()), ROLES, table.title)
            names = (
                {found.sheet.cell(row, found.match.columns["name"]) for row in range(found.first, found.stop)}
                if "name" in found.match.columns
                else ()
            )
            if len(names) > 2 * MAX_FARMS + 100:
                self.report.fault(found.place, size_fault(len(names), 1, 1) or "", "")
                return None
            sources = settle_columns(found, self.report)
            if sources is None:
                return None
            for source in sources.values():
                if source.unit.currency:
                    self.currencies.setdefault(source.unit.currency, found.sheet.place(found.row, source.at))
            groups.append(read_entries(found, sources, self.report))
            if table.needed and not groups[-1]:
                self.report.fault(
                    found.place, f"{table.title} has no rows.", "Fill in at least one row under the headers."
                )
        return groups

    def rows(self, table: Table) -> list[Entry] | None:
        groups = self.groups(table)
        if groups == [] and table.needed:
            if not self.unsure:
                seen = ", ".join(sheet.name or sheet.file for sheet in self.sheets[:12]) or "none with anything in it"
                problem = f"No {table.title} table was found: no sheet has the columns {' and '.join(table.required)}."
                files = ", ".join(dict.fromkeys(sheet.file for sheet in self.sheets))
                self.report.fault(
                    Place(files), f"{problem} Sheets: {seen}.", "Add it as in the template, or give its file too."
                )
            return None
        return None if groups is None else [entry for group in groups for entry in group]

    def matrices(self, sources: Names, sinks: Names) -> list[list[Entry]]:
        groups = []
        tabled = self.used | {
            id(found.sheet) for found in self.found if not found.match.missing and is_plain(found.match)
        }
        for sheet in self.sheets:
            wanted = (
                not sheet.hidden or sheet_key(sheet) in self.report.choices or name_hint(LANES.title, labels(sheet))
            )
            if wanted and id(sheet) not in tabled and (matrix := read_matrix(sheet, sources, sinks, self.report)):
                self.used.add(id(sheet))
                self.found = [found for found in self.found if found.sheet is not sheet]
                groups.append(matrix[1])
        return groups

    def settings(self) -> dict[str, object]:
        lines = []
        for sheet in self.sheets:
            if (found := find_settings(sheet, self.report)) is not None:
                self.used.add(id(sheet))
                lines += found
        given, places = read_settings(lines, self.report)
        assembly.check_settings(given, places, self.report)
        assembly.settle_currency(given, self.currencies, self.report)
        return given

    def note_unused(self, incomplete: bool) -> None:
        for sheet in self.sheets:
            asked = any(key[:2] == sheet_key(sheet)[:2] for key in self.report.questions)
            if id(sheet) not in self.used:
                self.report.ignored_sheets.append(sheet.place())
            if id(sheet) not in self.used and not asked:
                unanswered = incomplete and sheet_key(sheet) not in self.report.choices
                self.report.offer(sheet_key(sheet), str(sheet.place()), ROLES, None if unanswered else IGNORE)


def read_sheets(
    sheets: Sequence[Sheet], choices: Mapping[ChoiceKey, str] | None = None, faults: Iterable[Fault] = ()
) -> Reading:
    report = Report(choices or {}, list(faults))
    if report.faults and not sheets:
        return Reading(None, report)
    reader = _Reader(sheets, report)
    sources, sinks, trucks = (reader.rows(table) for table in (CHICKEN_FARMS, EGG_FARMS, TRUCKS))
    fleet, variants = gather_fleet(trucks or [], report)
    if too_large := size_fault(len(sources or ()), len(sinks or ()), len(fleet)):
        report.fault(Place(sheets[0].file), too_large, "")
        return Reading(None, report)
    source_names, sink_names = assembly.names_in(sources or (), "name"), assembly.names_in(sinks or (), "name")
    types = Names([*assembly.names_in(fleet, "type").names, *variants])
    matrices = reader.matrices(source_names, sink_names) if sources and sinks else []
    handling, lanes = reader.rows(HANDLING) or [], (reader.groups(LANES) or [] if sources and sinks else [])

    if sources and sinks:
        assembly.resolve(
            handling, "farm", Names([*sink_names.names, *source_names.names]), "Chicken farms or Egg farms", report
        )
        handling = assembly.for_both_spellings(handling, source_names, sink_names)
    for group in lanes:
        assembly.resolve(group, "chicken_farm", source_names, CHICKEN_FARMS.title, report)
        assembly.resolve(group, "egg_farm", sink_names, EGG_FARMS.title, report)
    for group in (handling, *lanes) if fleet else ():
        assembly.resolve(group, "type", types, TRUCKS.title, report)
    lanes = [assembly.for_each_variant(group, variants) for group in lanes] + matrices
    entries = {CHICKEN_FARMS: sources or [], EGG_FARMS: sinks or [], TRUCKS: fleet, ZONES: reader.rows(ZONES) or []}
    entries[HANDLING] = assembly.for_each_variant(handling, variants)
    entries[WASH_SITES], entries[DRIVES] = reader.rows(WASH_SITES) or [], reader.rows(DRIVES) or []
    places = Names([*assembly.names_in(entries[WASH_SITES], "name").names, *sink_names.names, *source_names.names])
    for column in DRIVES.key if sources and sinks else ():
        assembly.resolve(entries[DRIVES], column, places, "the farms or Wash sites", report)
    for table, rows in (*entries.items(), *((LANES, group) for group in lanes)):
        assembly.check_duplicates(table, rows, report)
    entries[LANES] = assembly.merge_lanes(lanes, report)
    farms = entries[CHICKEN_FARMS] + entries[EGG_FARMS]
    assembly.check_farms(farms, report)
    far, settings = check_places(farms, fleet, report), reader.settings()
    reader.note_unused(None in (sources, sinks, trucks))
    if fleet and not any(entry.values.get(name) for entry in fleet + entries[LANES] for name in COSTS):
        report.warn(
            fleet[0].sheet.place(), "No costs are given, so every plan costs 0.", "Add cost_per_trip or cost_per_km."
        )
    return Reading(None if report.faults else assembly.build_case(entries, settings, report), report, tuple(far))


def read_files(sources: Iterable[Source], choices: Mapping[ChoiceKey, str] | None = None) -> Reading:
    sheets, faults = read_all(sources)
    return read_sheets(sheets, choices, faults)


def read_case(*sources: Source) -> Case:
    """Read a workbook, or one file for each sheet. Raises BadInput, which lists every fault."""
    return read_files(sources).require()
