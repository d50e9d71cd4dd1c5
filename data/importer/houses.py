"""Rows for the houses of one farm. Each is planned as a farm of its own, named like "Alder / 2"."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import count, takewhile

from data.faults import Fault
from data.importer.converting import Entry, cells_of
from data.importer.counts import BY_HOUSE, counted_in, is_counted
from data.importer.extras import AMOUNT, COUNTS
from data.importer.finding import Found
from data.importer.report import LEAVE_OUT, Report
from data.importer.signs import HOUSE_LABEL
from data.importer.words import name_key, plain, quoted
from solver.words import listing, say

BETWEEN = " / "
HOUSES = "houses"
_OWN = {"name", "house", "birds", "demand", "houses", "closed", BY_HOUSE, *COUNTS}  # what a house does not take over
_PAIRS = (
    {"latitude", "longitude"},
    {"open_from", "open_until"},
    {"age_weeks", "hatch_date"},
    {"first_day", "last_day", "only_day"},
)


def farm_of(name: str) -> str:
    """The farm that a house belongs to. Any other name stays as it is."""
    return name.rpartition(BETWEEN)[0] or name


def _take_details(house: Entry, farm: Entry) -> None:
    kept = _OWN.union(*(pair for pair in _PAIRS if pair & house.values.keys()))
    house.values = {name: value for name, value in farm.values.items() if name not in kept} | house.values
    if "latitude" not in house.values and not house.unplaced:
        house.unplaced = farm.unplaced


def _label_of(entry: Entry) -> str | None:
    """The 2 of a row that is called just "House 2"."""
    found = HOUSE_LABEL.fullmatch(plain(entry.values.get("name", "")))
    return found["label"].upper() if found and "house" not in entry.values else None


def _indented(found: Found, entries: list[Entry]) -> None:
    """Houses that stand in the column of names, under a row for their farm that has no count or has their sum."""
    column = counted_in(found)
    for n, farm in enumerate(entries):
        if "name" in farm.values and not farm.follows and not _label_of(farm):
            houses = list(takewhile(_label_of, (entries[after] for after in range(n + 1, len(entries)))))
            if farm.values.get(column) in (None, sum(house.values.get(column, 0) for house in houses)):
                for house in houses:
                    house.values["house"] = _label_of(house)
                    del house.values["name"]


def follow_names(found: Found, entries: list[Entry], report: Report) -> list[Entry]:
    """Give each house under a farm the farm's name and details. A blank name needs the house's label as evidence."""
    _indented(found, entries)
    farm, doubtful, answer = None, list[Entry](), None
    for entry in entries:
        if "name" in entry.values and not entry.follows:
            farm = entry
        elif (
            farm
            and not entry.is_flawed("name")
            and (entry.follows or "house" in entry.values or is_counted(found, entry))
        ):
            if not (entry.follows or "house" in entry.values):
                doubtful.append(entry)
            entry.values["name"], entry.follows = farm.values["name"], True
            _take_details(entry, farm)
    if doubtful:
        problem = say("These rows have a count but no name: {cells}.", cells=cells_of(doubtful, "name"))
        remedy = say("Name each farm. For the houses of one farm, add a column House with their numbers.")
        answers = {HOUSES: say("They are houses of the farm above"), LEAVE_OUT: say("Leave them out")}
        answer = report.ask(found.doubt_key("nameless"), Fault(doubtful[0].place("name"), problem, remedy), answers)
    return [entry for entry in entries if answer != LEAVE_OUT or entry not in doubtful]


def _one_row_each(found: Found, entries: Iterable[Entry]) -> Iterator[Entry]:
    amount = AMOUNT[found.table.title]
    for entry in entries:
        houses = entry.values.pop(BY_HOUSE, None)
        if not houses or entry.flaws:
            yield entry
            continue
        for at, (label, birds) in houses.items():
            yield replace(entry, at=entry.at | {amount: at}, values=entry.values | {"house": label, amount: birds})


def _without_farm_row(found: Found, rows: list[Entry], report: Report) -> list[Entry]:
    """Above its houses, a farm may have a row of its own, with no count or with their sum."""
    (farm, *houses), column = rows, counted_in(found)
    labelled = all("house" in house.values for house in houses)
    if "house" in farm.values or not (labelled or all(house.follows for house in houses)) or farm.flaws:
        return rows
    if is_counted(found, farm):
        if not labelled:
            return rows
        if farm.values.get(column) == sum(house.values.get(column, 0) for house in houses) and len(houses) > 1:
            report.remark(farm.place(column), say("This row is the total of the houses under it, and is not planned."))
        else:
            problem = say("{farm} has a count of its own above its numbered houses.", farm=quoted(farm.values["name"]))
            doubt = Fault(farm.place(column), problem, say("Give the row a house number, or empty its count."))
            answers = {HOUSES: say("It is one more house"), LEAVE_OUT: say("It is their total")}
            if report.ask(found.doubt_key(f"farm row {farm.row}"), doubt, answers) != LEAVE_OUT:
                return rows
    for house in houses:
        house.values = {name: farm.values[name] for name in ("closed",) if name in farm.values} | house.values
    return houses


def _are_houses(found: Found, rows: list[Entry], report: Report) -> bool:
    """A name that is simply typed twice may be a slip, which would double the birds."""
    labels = [name_key(row.values["house"]) for row in rows if "house" in row.values]
    twice = [row for row in rows[1:] if not row.follows and "house" not in row.values]
    if len(set(labels)) < len(labels):
        return False
    if not twice:
        return True
    problem = say(
        "{name} is listed twice, here and at {other}.",
        name=quoted(rows[0].values["name"]),
        other=rows[0].place("name").cell,
    )
    remedy = say("Rename one, or merge the rows. For the houses of one farm, add a column House with their numbers.")
    answers = {HOUSES: say("Rows with one name are the houses of a farm")}
    if not report.ask(found.doubt_key("repeated"), Fault(twice[0].place("name"), problem, remedy), answers):
        for row in rows:
            row.sound = False
    return True


def _label(rows: list[Entry]) -> None:
    name, taken = rows[0].values["name"], {row.values.get("house") for row in rows}
    free = (label for label in map(str, count(1)) if label not in taken)
    for row in rows:
        label = row.values.get("house", "").removesuffix(".0") or next(free)
        short = HOUSE_LABEL.fullmatch(plain(label))
        row.values["name"] = f"{name}{BETWEEN}{short['label'].upper() if short and len(label) > 4 else label}"
        row.values.pop("house", None)
        row.is_house = True


def name_houses(found: Found, entries: list[Entry], with_left_out: list[Entry], report: Report) -> list[Entry]:
    """A farm with one row keeps its name, whatever its house is called."""
    labels: dict[str, set[str]] = defaultdict(set)
    for entry in with_left_out:
        if "house" in entry.values:
            labels[name_key(entry.values.get("name", ""))].add(entry.values["house"])
    farms: dict[str, list[Entry]] = defaultdict(list)
    for entry in _one_row_each(found, entries):
        farms[name_key(entry.values.get("name", ""))].append(entry)
    kept, empty, split = farms.pop("", []), list[Entry](), list[str]()
    for key, rows in farms.items():
        for row in rows[1:]:
            _take_details(row, rows[0])
        name, rows = rows[0].values["name"], _without_farm_row(found, rows, report) if len(rows) > 1 else rows
        if (len(rows) > 1 or len(labels[key]) > 1) and _are_houses(found, rows, report):
            _label(rows)
            split.append(name)
            unfilled = [row for row in rows if not is_counted(found, row) and not row.flaws]
            empty += unfilled if len(unfilled) < len(rows) else []
        for row in rows:
            row.values.pop("house", None)
        kept += rows
    if split:
        report.remark(found.place, say("Each house of {farms} is planned as a farm of its own.", farms=listing(split)))
    if empty:
        problem = say(
            "These houses have no count, and are left out: {houses}.",
            houses=listing([row.values["name"] for row in empty]),
        )
        report.warn(empty[0].place(counted_in(found)), problem, say("Fill in their counts if they are not empty."))
        found.left_out += [row.values["name"] for row in empty]
    return sorted((entry for entry in kept if entry not in empty), key=lambda entry: entry.row)
