"""The plan as a formatted Excel workbook: summary, trips, by truck, by farm."""

from collections import defaultdict
from collections.abc import Sequence

from data.plan_file import COLUMNS, FIGURES, date_of, plan_row
from data.sheets.grid import Cell
from data.summary import distance_basis, headline, shifts, verdict
from data.workbook import Book
from solver.case import Case
from solver.plan import Plan, PricedTrip, clock_text
from solver.result import proven_gap


def _table(book: Book, title: str, head: Sequence[str], rows: Sequence[Sequence[Cell]]) -> None:
    sheet = book.book.add_worksheet(title)
    patterns = ("#,##0.00" if name in FIGURES else "yyyy-mm-dd" if name == "date" else "#,##0" for name in head)
    formats = [book.book.add_format({"num_format": pattern}) for pattern in patterns]
    book.write(sheet, 0, head, [book.head] * len(head))
    for number, row in enumerate(rows, 1):
        book.write(sheet, number, row, formats)
    for at, name in enumerate(head):
        widest = max((len(row[at]) for row in rows if isinstance(row[at], str)), default=8)  # type: ignore[arg-type]
        sheet.set_column(at, at, min(max(len(name) + 4, widest + 2), 40))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(rows), len(head) - 1)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)


def _summary(book: Book, case: Case, plan: Plan, bound: float | None) -> None:
    sheet, figures, currency = book.book.add_worksheet("Summary"), headline(case, plan), case.settings.currency
    money, whole, share = (book.book.add_format({"num_format": pattern}) for pattern in ("#,##0.00", "#,##0", "0.00%"))
    sheet.set_column(0, 0, 44)
    sheet.set_column(1, 1, 16)
    book.write(sheet, 0, ["Dispatch plan"], [book.book.add_format({"bold": True, "font_size": 16})])
    book.write(
        sheet,
        1,
        [verdict(plan)],
        [book.book.add_format({"bold": True, "font_color": "black" if plan.complete else "red"})],
    )
    book.write(sheet, 2, [distance_basis(case, plan)])
    lines = [
        (f"Cost ({currency})", figures.cost, money),
        (f"Transport cost ({currency})", figures.transport_cost, money),
        (f"Idle cost ({currency})", figures.idle_cost, money),
        ("Trips", figures.trips, whole),
        ("Trucks used", figures.trucks, whole),
        ("Empty places", figures.empty_places, whole),
        ("Load factor", figures.load_factor, share),
        ("Demand met", figures.demand_met, share),
    ]
    if plan.complete and (gap := proven_gap(plan.cost, bound)) is not None:
        lines.append(("No plan can be cheaper by more than", gap, share))
    for number, (label, value, look) in enumerate(lines, 4):
        book.write(sheet, number, [label, value], [None, look])
    for number, breach in enumerate(plan.broken, len(lines) + 5):
        book.write(sheet, number, [str(breach)])


def _sums(rows: Sequence[PricedTrip]) -> list[Cell]:
    return [
        len(rows),
        sum(row.trip.birds for row in rows),
        sum(row.km for row in rows),
        sum(row.hours for row in rows),
        float(sum(row.cost for row in rows)),
    ]


def plan_workbook(case: Case, plan: Plan, bound: float | None = None) -> bytes:
    book, settings, sums = Book(), case.settings, ["trips", "birds", "km", "hours", "cost"]
    dated = ["date"] if settings.start_date else []
    _summary(book, case, plan, bound)
    trips = [
        [*plan_row(settings, row).values(), *(date_of(settings, row.trip.day) for _ in dated)] for row in plan.rows
    ]
    _table(book, "Trips", [*COLUMNS, *dated], trips)

    by_truck: list[list[Cell]] = []
    for (day, kind, truck), rows in sorted(
        shifts(plan).items(), key=lambda item: (item[0][1], len(item[0][2]), item[0][2])
    ):
        moments = [moment for row in rows if row.times for moment in (row.times.depart, row.times.back)]
        span = [clock_text(settings.on_clock(end(moments))) if moments else None for end in (min, max)]
        by_truck.append([kind, truck, day or None, *(date_of(settings, day) for _ in dated), *span, *_sums(rows)])
    _table(book, "By truck", ["truck_type", "truck", "day", *dated, "first_departure", "last_return", *sums], by_truck)

    leaving, arriving = defaultdict(list), defaultdict(list)
    for row in plan.rows:
        leaving[row.trip.chicken_farm].append(row)
        arriving[row.trip.egg_farm].append(row)
    by_farm = [
        *(
            [farm.name, "chicken farm", farm.birds, farm.birds, *_sums(leaving[farm.name])]
            for farm in case.chicken_farms
        ),
        *(
            [farm.name, "egg farm", case.minimum(farm), farm.demand, *_sums(arriving[farm.name])]
            for farm in case.egg_farms
        ),
    ]
    _table(book, "By farm", ["farm", "kind", "at_least", "at_most", *sums], by_farm)
    return book.content()
