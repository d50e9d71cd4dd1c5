"""One day's trips along the clock, by truck or by farm."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import plotly.graph_objects as go

from data.summary import shifts
from solver.case import MINUTES_A_DAY, Settings
from solver.plan import Plan, PricedTrip, clock_text
from ui.charts.style import new_figure, text
from ui.colours import GREY, PALE, RED

# Each phase with the moments that it lies between, and its look. A colour of None is the truck type's.
PHASES = {
    "Driving empty": ((("depart", "load_start"), ("unload_end", "back")), PALE, ""),
    "Loading": ((("load_start", "load_end"),), None, "/"),
    "Driving loaded": ((("load_end", "arrive"),), None, ""),
    "Unloading": ((("arrive", "unload_end"),), None, "\\"),
    "Washing": ((("back", "washed"),), GREY, "."),
}
SHORTEST_MINUTES = 3  # a call without a rate takes no time, but must still show

# A line of the chart: its label, its trips, and the phases to draw.
Line = tuple[str, Sequence[PricedTrip], Sequence[str]]


def timeline(title: str, lines: Sequence[Line], settings: Settings, colours: Mapping[str, str]) -> go.Figure:
    figure, ends = new_figure(title, 90 + 27 * len(lines)), [0.0]

    def clock(minutes: float) -> str:
        return clock_text(settings.on_clock(minutes))

    for phase, (spans, colour, shape) in PHASES.items():
        bars = [
            (n, getattr(row.times, start), getattr(row.times, end), row.trip, row.number)
            for n, (_, rows, phases) in enumerate(lines)
            for row in rows
            for start, end in spans
            if row.times and phase in phases and (colour is None or getattr(row.times, end) > getattr(row.times, start))
        ]
        if not bars:
            continue
        ends += [end for _, _, end, _, _ in bars]
        pattern = {"shape": shape, "size": 6, "solidity": 0.5}
        tips = [
            f"{phase}, {clock(start)}–{clock(end)}<br>Trip {number}: {text(trip.chicken_farm)} → {text(trip.egg_farm)}"
            f"<br>{trip.birds:,} birds by {text(trip.truck)}"
            for _, start, end, trip, number in bars
        ]
        figure.add_bar(
            y=[bar[0] for bar in bars],
            base=[bar[1] for bar in bars],
            x=[max(end - start, SHORTEST_MINUTES) for _, start, end, _, _ in bars],
            marker={"color": colour or [colours.get(bar[3].truck_type, GREY) for bar in bars], "pattern": pattern},
            orientation="h",
            width=0.7,
            hovertext=tips,
            hoverinfo="text",
            showlegend=False,
        )
        figure.add_bar(
            y=[0],
            x=[0],
            orientation="h",
            name=phase,
            marker={"color": colour or next(iter(colours.values())), "pattern": pattern},
            hoverinfo="skip",
        )
    last = max(max(ends) + 20, 8 * 60)
    for start, end in settings.hot_spans:
        if start < last:
            figure.add_vrect(
                max(start, 0),
                min(end, last),
                fillcolor=RED,
                opacity=0.18,
                line_width=0,
                layer="below",
                name="Hot hours",
                showlegend=True,
            )
    ticks = list(range(-settings.day_start % 60, int(min(last, 2 * MINUTES_A_DAY)) + 1, 60))
    figure.update_xaxes(
        range=[-5, last],
        tickvals=ticks,
        ticktext=[clock(tick) for tick in ticks],
        showgrid=True,
        zeroline=False,
        side="top",
    )
    figure.update_yaxes(
        range=[len(lines) - 0.4, -0.6],
        tickvals=list(range(len(lines))),
        ticktext=[text(label) for label, _, _ in lines],
        showgrid=False,
        zeroline=False,
    )
    return figure.update_layout(
        barmode="overlay",
        legend={"y": 1, "yref": "container", "yanchor": "top", "x": 1, "xanchor": "right"},
        legend_itemclick=False,
        legend_itemdoubleclick=False,
    )


def by_truck(plan: Plan, day: int) -> list[Line]:
    return [(truck, rows, list(PHASES)) for (on, _, truck), rows in shifts(plan).items() if on == day and truck]


def by_farm(plan: Plan, day: int) -> list[Line]:
    """Chicken farms with their loading, then egg farms with their unloading."""
    calls = defaultdict(list)
    for row in plan.rows:
        if row.trip.day == day:
            calls["Loading", row.trip.chicken_farm].append(row)
            calls["Unloading", row.trip.egg_farm].append(row)
    return [(farm, rows, [phase]) for (phase, farm), rows in sorted(calls.items(), key=lambda call: call[0])]
