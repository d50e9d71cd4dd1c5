"""Rows that name farms, places and truck types: finding what they mean. A farm's name covers its houses."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import product

from data.headings import heading
from data.importer.converting import Entry, cells_of
from data.importer.houses import farm_of
from data.importer.report import Report
from data.importer.words import Names, quoted
from data.schema import Table
from solver.words import say


class Directory(Names):
    """The names in some tables, those of farms that are split into houses, and those of rows that were left out."""

    def __init__(self, entries: Iterable[Entry], left_out: Iterable[str] = (), column: str = "name") -> None:
        self.listed = {entry.values[column]: entry for entry in entries if column in entry.values}
        self.houses: dict[str, list[str]] = defaultdict(list)
        for name, entry in self.listed.items() if column == "name" else ():
            if (farm := farm_of(name)) != name and (entry.is_house or farm not in self.listed):
                self.houses[farm].append(name)
        super().__init__(dict.fromkeys([*left_out, *self.houses, *self.listed]))

    def covered(self, name: str) -> list[str]:
        """The listed names that one stands for; none if its row was left out."""
        return [name] * (name in self.listed) + self.houses.get(name, [])


def resolve(entries: list[Entry], column: str, names: Names, home: str, report: Report) -> None:
    """Respell a column's names as their own table has them."""
    for entry in entries:
        if (name := entry.values.get(column)) is None or report.flooded:
            continue
        if found := names.find(name):
            entry.values[column] = found
        else:
            problem = say(
                "In {column}: {name} is not listed in {table}.", column=heading(column), name=quoted(name), table=home
            )
            report.fault(entry.place(column), problem, names.advice(name, home))
            entry.sound = False


def for_each_variant(entries: list[Entry], variants: Mapping[str, list[str]]) -> list[Entry]:
    """A row about a type that was split holds for each part of it."""
    if not variants:
        return entries
    spread = ((entry, kind) for entry in entries for kind in variants.get(entry.values.get("type", ""), [None]))
    return [replace(entry, values=entry.values | {"type": kind}) if kind else entry for entry, kind in spread]


def for_both_spellings(entries: list[Entry], sources: Names, sinks: Names) -> list[Entry]:
    """A Handling row covers a name in both farm sheets, even if they spell it differently."""
    twins = {name: twin for name in sinks.names if (twin := sources.find(name)) and twin != name}
    twins |= {twin: name for name, twin in twins.items()}
    others = [entry for entry in entries if entry.values.get("farm") in twins]
    return entries + [replace(entry, values=entry.values | {"farm": twins[entry.values["farm"]]}) for entry in others]


def for_each_house(
    table: Table, entries: Sequence[Entry], named: Mapping[str, Directory], report: Report
) -> list[Entry]:
    """A house's own row overrides its farm's, cell by cell. Rows about what was left out go too."""
    if all(len(names.names) == len(names.listed) and not names.houses for names in named.values()):
        return list(entries)
    rows, unused = dict[tuple[object, ...], Entry](), list[Entry]()

    def breadth(entry: Entry) -> int:
        return sum(entry.values.get(column) in names.houses for column, names in named.items())

    for entry in sorted((entry for entry in entries if entry.sound), key=breadth):
        columns = [column for column in named if column in entry.values]
        meant = list(product(*(named[column].covered(entry.values[column]) for column in columns)))
        unused += [entry] * (not meant and bool(entry.at))
        for names in meant:
            values = entry.values | dict(zip(columns, names, strict=True))
            row = rows.setdefault(tuple(map(values.get, table.key)), replace(entry, values=values))
            row.values = values | row.values
    if unused:
        cells = cells_of(unused, table.key[0])
        report.remark(
            unused[0].place(table.key[0]),
            say("These rows name what was left out, and are not used: {cells}.", cells=cells),
        )
    return list(rows.values())
