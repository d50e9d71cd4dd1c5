"""Printable driver sheets: one page for each truck and day, as a web page that needs no network."""

from collections.abc import Sequence
from html import escape

from data.plan_file import day_label
from data.summary import shifts, verdict
from solver.case import Case
from solver.geo import Point
from solver.plan import Plan, PricedTrip, clock_text

_STYLE = """
@page { size: A4; margin: 14mm }
body { font: 11pt/1.45 Sarabun, Tahoma, "Leelawadee UI", Thonburi, Loma, sans-serif; color: #000; background: #fff }
section { break-after: page; max-width: 182mm; margin: 0 auto }
section:last-child { break-after: auto }
header { display: flex; justify-content: space-between; align-items: baseline; border-bottom: 2px solid; gap: 8mm }
h1 { font-size: 19pt; margin: 0 } h2 { font-size: 13pt; margin: 0; white-space: nowrap }
table { width: 100%; border-collapse: collapse; margin-top: 4mm; break-inside: avoid; table-layout: fixed }
th, td { border: 1px solid #888; padding: 1mm 2mm; text-align: left; overflow-wrap: anywhere }
th { background: #eee; print-color-adjust: exact } td:first-child { font-weight: bold }
p { margin: 2mm 0 } .warning { border: 2px solid; padding: 2mm; font-weight: bold } footer { margin-top: 9mm }
@media screen { section { padding: 8mm 0; border-bottom: 1px dashed #888 } }
"""
_WIDTHS = "".join(f'<col style="width:{width}%">' for width in (17, 13, 32, 24, 14))
ROOMY_TRIPS = 4  # more than these are shrunk to stay on the page


def _position(place: Point | None) -> str:
    return f"{place[0]:.5f}, {place[1]:.5f}" if place else ""


def _trip(case: Case, row: PricedTrip, brief: bool) -> str:
    trip, known = row.trip, case.knows(*row.trip.lane)

    def at(*moments: str) -> str:
        return "–".join(
            dict.fromkeys(clock_text(case.settings.on_clock(getattr(row.times, name))) for name in moments if row.times)
        )

    source, sink = (
        (case.chicken_farm[trip.chicken_farm].place, case.egg_farm[trip.egg_farm].place) if known else (None, None)
    )
    depot = case.truck_type[trip.truck_type].depot if known else None
    lines = [
        (at("depart"), "Depart", "Depot", _position(depot), ""),
        (at("load_start", "load_end"), "Load", trip.chicken_farm, _position(source), f"{trip.birds:,}"),
        (at("arrive", "unload_end"), "Unload", trip.egg_farm, _position(sink), f"{trip.birds:,}"),
        (at("back", "washed"), "Wash" if case.settings.wash_minutes else "Back", "Depot", _position(depot), ""),
    ]
    if brief or not (row.times and (depot or row.times.load_start > row.times.depart)):
        lines = lines[1:3]
    body = "".join("<tr>" + "".join(f"<td>{escape(cell)}</td>" for cell in line) + "</tr>" for line in lines)
    title = f"Trip {row.number} · {row.km:,.0f} km · {at('depart', 'back')}"
    return f'<table>{_WIDTHS}<tr><th colspan="3">{title}</th><th>Coordinates</th><th>Birds</th></tr>{body}</table>'


def _page(case: Case, plan: Plan, day: int, kind: str, truck: str, rows: Sequence[PricedTrip]) -> str:
    numbers, brief = {row.number for row in rows}, len(rows) > ROOMY_TRIPS
    warnings = (
        [] if plan.drivable else [verdict(plan), *(str(b) for b in plan.broken if numbers.intersection(b.trips))][:4]
    )
    totals = (
        f"{len(rows)} trip{'s' * (len(rows) != 1)} · {sum(row.trip.birds for row in rows):,} birds · "
        f"{sum(row.km for row in rows):,.0f} km"
    )
    zoom = min(1.0, (8 if brief else 5) / (len(rows) + len(warnings) / 2 + 0.5))
    return (
        f"<section><header><h1>{escape(truck or 'No truck yet')}</h1>"
        f"<h2>{day_label(case.settings, day) if day else 'No day yet'}</h2></header><p>{escape(kind)} · {totals}</p>"
        + f'<div style="zoom:{zoom:.2f}">'
        + "".join(f'<p class="warning">{escape(text)}</p>' for text in warnings)
        + "".join(_trip(case, row, brief) for row in rows)
        + f"</div><footer>Driver {'_' * 28} &nbsp; Signature {'_' * 28}</footer></section>"
    )


def driver_sheets(case: Case, plan: Plan) -> bytes:
    pages = "".join(_page(case, plan, *shift, rows) for shift, rows in shifts(plan).items())
    head = f'<meta charset="utf-8"><title>Driver sheets</title><style>{_STYLE}</style>'
    return f'<!doctype html><html lang="en"><head>{head}</head><body>{pages}</body></html>'.encode()
