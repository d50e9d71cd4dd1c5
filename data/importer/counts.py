"""Birds that are counted in crates, modules or houses."""

import math
import re
from collections.abc import Mapping, Sequence

from data.faults import Fault, Place
from data.headings import heading
from data.importer.converting import Entry, cells_of, checked, in_column
from data.importer.extras import AMOUNT, COUNTS, CRATE, FACTORS, MODULE, PRODUCTS, birds_in_each
from data.importer.finding import Found
from data.importer.report import Report
from data.importer.rivals import says_birds
from data.importer.units import read_unit
from data.importer.values import CellError
from data.importer.vocabulary import EXACT
from data.importer.words import plain, quoted
from solver.limits import ranges
from solver.words import say

COUNTING = (*COUNTS, *FACTORS, "houses")
BY_HOUSE = "by house"  # in a row's values, for the columns of its houses: their labels and birds, by place
MOST_CRATES = 1_000  # a figure below this may count crates, where nothing says what it counts
ROUNDING = 0.02  # how far the birds may lie from crates times birds, since the last crate is not full
Sizes = Mapping[str, tuple[float, Place]]  # birds_per_crate and the like, each with where it was given


def counted_in(found: Found) -> str:
    """The column whose figures a total would add up."""
    amount = AMOUNT[found.table.title]
    return next(
        (name for name in (amount, "crates", "modules", "birds_per_house") if name in found.match.columns), amount
    )


def is_counted(found: Found, entry: Entry) -> bool:
    return any(name in entry.values for name in (AMOUNT[found.table.title], *COUNTS))


def note_header_counts(found: Found, entries: Sequence[Entry]) -> None:
    """What a header such as "Crates (12 birds each)" says holds for each row."""
    for name, factor in (("crates", "birds_per_crate"), ("modules", "birds_per_module")):
        if name in found.match.columns and (each := birds_in_each(found.headers[found.match.columns[name]])):
            for entry in entries:
                entry.values.setdefault(factor, each)


def usual_sizes(entries: Sequence[Entry]) -> Sizes:
    """The sizes on which all rows agree."""
    given = {name: [entry for entry in entries if name in entry.values] for name in FACTORS}
    return {
        name: (rows[0].values[name], rows[0].place(name))
        for name, rows in given.items()
        if len({row.values[name] for row in rows}) == 1
    }


def _follow_unit(entry: Entry, amount: str, report: Report) -> None:
    """A column of units says row by row what the amount counts."""
    unit = plain(entry.values.pop("unit", ""))
    if not unit or amount not in entry.values:
        return
    if packs := "crates" if re.search(CRATE, unit) else "modules" if re.search(MODULE, unit) else None:
        entry.values[packs], entry.at = entry.values.pop(amount), entry.at | {packs: entry.at[amount]}
    elif not re.search(r"\d", unit) and len(unit) > 1 and (read := read_unit(unit, "birds")).foreign:
        problem = say(
            "{column} is given in {unit}, which cannot be converted to birds.",
            column=heading(amount),
            unit=quoted(read.foreign),
        )
        report.fault(entry.place("unit"), problem, say("Give the number of birds."))
    elif len(unit) > 1 and not unit.isdigit():
        entry.values[amount] = round(entry.values[amount] * read_unit(unit, "birds").factor)


def _product(entry: Entry, sizes: Sizes) -> tuple[tuple[str, ...], float] | None:
    """The first product for which the row has all figures; failing that, with sizes from elsewhere."""
    for figures in (entry.values, {name: size for name, (size, _) in sizes.items()} | entry.values):
        for names in PRODUCTS:
            if all(name in figures for name in names) and not (len(names) == 1 and "houses" in entry.at):
                return names, math.prod(figures[name] for name in names)
    return None


def _maybe_in_crates(found: Found, entries: Sequence[Entry], amount: str, report: Report) -> None:
    """Birds for each crate, but no column of crates: then the amount itself may count crates."""
    columns = found.match.columns
    packs = next((names[0] for names in PRODUCTS[:2] if names[1] in columns), None)
    if (
        not packs
        or amount not in columns
        or {"crates", "modules", "unit"} & columns.keys()
        or says_birds(header := found.headers[columns[amount]])
    ):
        return
    problem = say(
        "{header} may count birds or crates, since the birds for each crate are given too.", header=quoted(header)
    )
    small = all(entry.values.get(amount, 0) < MOST_CRATES for entry in entries)
    remedy = (
        say("Write (birds) or (crates) after the header.")
        if small
        else say("It is taken to count birds. If it does not, write (crates) after the header.")
    )
    answers = {"birds": say("It counts birds"), "crates": say("It counts crates")}
    doubt = Fault(found.sheet.place(found.row, columns[amount]), problem, remedy)
    if report.ask(found.doubt_key("crates"), doubt, answers, None if small else "birds") == "crates":
        for entry in entries:
            if amount in entry.values:
                entry.values[packs] = entry.values.pop(amount)


def _one_house_each(found: Found, entries: Sequence[Entry], amount: str, report: Report) -> None:
    """Birds for each house, but no number of houses: either the rows are houses, or that number is missing."""
    columns = found.match.columns
    if (
        "birds_per_house" not in columns
        or {amount, "houses"} & columns.keys()
        or any(" / " in entry.values.get("name", "") for entry in entries)
    ):
        return
    problem = say(
        "{header} counts birds for each house, but no column is headed Houses.",
        header=quoted(found.headers[columns["birds_per_house"]]),
    )
    doubt = Fault(
        found.sheet.place(found.row, columns["birds_per_house"]),
        problem,
        say("Add a column Houses with their number, or give each farm's birds."),
    )
    answers = {"one": say("Each row is one house")}
    if "house" in columns and all(entry.values.get("house", "").isdecimal() for entry in entries):
        answers["houses"] = say("{header} is the number of houses", header=quoted(found.headers[columns["house"]]))
    if report.ask(found.doubt_key("houses"), doubt, answers) == "houses":
        for entry in entries:
            entry.values["houses"] = int(entry.values.pop("house"))


def _cross_check(found: Found, entries: Sequence[Entry], amount: str, report: Report) -> None:
    """Rows that give their birds twice must agree with themselves."""
    if amount not in found.match.columns:
        return
    header = found.headers[found.match.columns[amount]]
    sure = says_birds(header) or found.match.strengths[amount] >= EXACT or amount == "demand"
    products = [(entry, product) for entry in entries if amount in entry.values and (product := _product(entry, {}))]
    odd = [
        entry
        for entry, (names, birds) in products
        if abs(birds - entry.values[amount]) > max(ROUNDING * birds, entry.values.get("birds_per_crate", 0))
        and not (sure and len(names) == 1)
        and not (amount == "demand" and birds > entry.values[amount] and "birds_per_house" in names)
    ]
    if odd:
        problem = say(
            "{header} differs from what the crates or houses multiply to, in {cells}.",
            header=quoted(header),
            cells=cells_of(odd, amount),
        )
        remedy = (
            say("The figures under that header are used. Correct whichever is wrong.")
            if sure
            else say("Put # in front of the header that does not count birds.")
        )
        answers = {"given": say("Use {header}", header=quoted(header)), "product": say("Multiply the crates or houses")}
        if (
            report.ask(
                found.doubt_key("product"),
                Fault(odd[0].place(amount), problem, remedy),
                answers,
                "given" if sure else None,
            )
            == "product"
        ):
            for entry in odd:
                del entry.values[amount]


def count_birds(found: Found, entries: Sequence[Entry], sizes: Sizes, report: Report) -> None:
    """Give every row its amount in birds. `sizes` serve rows that have none of their own."""
    amount, borrowed, lacking = AMOUNT[found.table.title], set[str](), list[Entry]()
    for entry in entries:
        _follow_unit(entry, amount, report)
    for settle in (_maybe_in_crates, _one_house_each, _cross_check):
        settle(found, entries, amount, report)
    for entry in entries:
        if amount not in entry.values and is_counted(found, entry) and entry.sound:
            if (product := _product(entry, sizes)) is None:
                lacking.append(entry)
                continue
            borrowed |= set(product[0]) - entry.values.keys()
            entry.at = entry.at | {amount: entry.at.get(product[0][0], entry.at.get(amount, 0))}
            try:
                entry.values[amount] = checked(round(product[1], 6), ranges(found.table.row_type)[amount])
            except CellError as error:
                report.fault(entry.place(amount), in_column(amount, error), error.remedy)
                entry.sound = False
        for name in COUNTING:
            entry.values.pop(name, None)
    for name in sorted(borrowed):
        size, place = sizes[name]
        said = say(
            "{table} is counted with {size:g} as {column}, from here.",
            table=found.table.title,
            size=size,
            column=heading(name),
        )
        report.warn(place, said, say("If that does not hold for it, give it a column of its own."))
    if lacking:
        cells = cells_of(lacking, counted_in(found))
        problem = say(
            "The birds cannot be counted in {cells}: the size of a crate or the number of houses is not given.",
            cells=cells,
        )
        report.fault(
            lacking[0].place(counted_in(found)),
            problem,
            say("Fill them in, in a column such as Birds per crate or Houses."),
        )
        for entry in lacking:
            entry.sound = False
