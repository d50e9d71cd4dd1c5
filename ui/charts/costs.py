"""Where the money, the empty places, the birds and the hours go."""

from collections.abc import Mapping

import pandas as pd
import plotly.graph_objects as go

from ui.charts.style import HATCHED, new_figure, text, texts
from ui.colours import GREEN, GREY, PALE, RED

MOST_FARMS, MOST_TRIPS = 60, 120  # bars in one chart
PARTS = {"transport_cost": "Transport", "idle_cost": "Idle"}


def _bars(names: list[str], values: pd.Series, label: str, tips: list[str], **look: object) -> go.Bar:
    return go.Bar(x=names, y=values.tolist(), name=label, hovertext=tips, hoverinfo="text", **look)


def cost_split(totals: pd.DataFrame, title: str, currency: str, colours: Mapping[str, str] | None = None) -> go.Figure:
    """Transport and idle cost for each row of `totals`; idle is hatched."""
    figure, names = new_figure(title, y=currency), texts(totals.index)
    for column, part in PARTS.items():
        tips = [
            f"{name}<br>{part}: {value:,.0f} {text(currency)}"
            for name, value in zip(names, totals[column], strict=True)
        ]
        pattern = HATCHED if column == "idle_cost" else None
        colour = [colours.get(name, GREY) for name in totals.index] if colours else GREY
        figure.add_trace(
            _bars(names, totals[column], part, tips, marker={"color": colour, "pattern": pattern}, showlegend=False)
        )
        figure.add_bar(x=names[:1], y=[0], name=part, marker={"color": GREY, "pattern": pattern}, hoverinfo="skip")
    return figure.update_layout(
        barmode="stack", xaxis_type="category", legend_itemclick=False, legend_itemdoubleclick=False
    )


def cost_by_type(trips: pd.DataFrame, colours: Mapping[str, str], currency: str) -> go.Figure:
    totals = trips.groupby("truck_type")[list(PARTS)].sum().reindex(list(colours), fill_value=0)
    return cost_split(totals, "Cost by truck type", currency, colours)


def cost_by_farm(trips: pd.DataFrame, column: str, currency: str) -> go.Figure:
    totals = trips.groupby(column)[[*PARTS, "cost"]].sum().sort_values("cost", ascending=False)
    which = f": the {MOST_FARMS} dearest of {len(totals):,}" if len(totals) > MOST_FARMS else ""
    return cost_split(totals.head(MOST_FARMS), f"Cost by {column.replace('_', ' ')}{which}", currency).update_layout(
        height=380
    )


def idle_bars(idle: pd.Series, places: pd.Series, title: str, colours: Mapping[str, str]) -> go.Figure:
    shares = (idle / places.where(places > 0)).fillna(0)
    tips = [
        f"{text(name)}<br>{count:,} empty places, {share:.1%} of all"
        for name, count, share in zip(idle.index, idle, shares, strict=True)
    ]
    look = {
        "marker_color": [colours.get(name, GREY) for name in idle.index],
        "text": [f"{share:.0%} empty" for share in shares],
    }
    figure = new_figure(title, y="Empty places").add_trace(
        _bars(texts(idle.index), idle, "", tips, textposition="outside", cliponaxis=False, **look)
    )
    return figure.update_layout(xaxis_type="category", yaxis_rangemode="tozero")


def idle_by_type(trips: pd.DataFrame, colours: Mapping[str, str]) -> go.Figure:
    totals = trips.groupby("truck_type")[["idle", "capacity"]].sum().reindex(list(colours), fill_value=0)
    return idle_bars(totals["idle"], totals["capacity"], "Idle space by truck type", colours)


def idle_by_trip(trips: pd.DataFrame, colours: Mapping[str, str]) -> go.Figure:
    shown = trips.sort_values("idle", ascending=False, kind="stable").head(MOST_TRIPS)
    which = f": the {MOST_TRIPS} emptiest of {len(trips):,}" if len(trips) > MOST_TRIPS else ", emptiest first"
    figure = new_figure(f"Idle space by trip{which}", x="Trip", y="Empty places")
    for kind, colour in colours.items():
        own = shown[shown["truck_type"] == kind]
        tips = [
            (
                f"Trip {row['trip']}: {text(row['chicken_farm'])} → {text(row['egg_farm'])}<br>{row['idle']:,} of "
                f"{row['capacity']:,} places empty"
            )
            for row in own.to_dict("records")
        ]
        figure.add_trace(_bars(texts(own["trip"]), own["idle"], text(kind), tips, marker_color=colour))
    order = {"type": "category", "categoryorder": "array", "categoryarray": texts(shown["trip"])}
    return figure.update_layout(barmode="stack", xaxis=order, yaxis_rangemode="tozero")


def delivery(farms: pd.DataFrame) -> go.Figure:
    """Each egg farm's birds against its minimum and demand, the least served first."""
    shown = farms.assign(share=farms["birds"] / farms["demand"]).sort_values("share", kind="stable").head(MOST_FARMS)
    which = f": the {MOST_FARMS} least served of {len(farms):,}" if len(farms) > MOST_FARMS else ""
    figure, names = new_figure(f"Delivery to each egg farm{which}", 380, y="Birds"), texts(shown["egg_farm"])
    tips = [
        f"{name}<br>Gets {row['birds']:,}; minimum {row['minimum']:,}, demand {row['demand']:,}"
        for name, row in zip(names, shown.to_dict("records"), strict=True)
    ]
    short = shown["birds"] < shown["minimum"]
    figure.add_trace(_bars(names, shown["demand"], "Demand", tips, marker_color=PALE, opacity=0.55))
    figure.add_trace(_bars(names, shown["birds"].mask(short, 0), "Delivered", tips, marker_color=GREEN))
    if short.any():
        figure.add_trace(
            _bars(
                names,
                shown["birds"].where(short, 0),
                "Delivered, below the minimum",
                tips,
                marker={"color": RED, "pattern": HATCHED},
            )
        )
    mark = {"symbol": "diamond", "size": 7, "color": "#111", "line": {"color": "#fff", "width": 1}}
    figure.add_scatter(
        x=names, y=shown["minimum"].tolist(), name="Minimum", mode="markers", marker=mark, hoverinfo="skip"
    )
    return figure.update_layout(barmode="overlay", xaxis_type="category")


def fleet_hours(fleet: pd.DataFrame, colours: Mapping[str, str]) -> go.Figure:
    figure, names = new_figure("Fleet hours used, against those available", y="Hours"), texts(fleet["truck_type"])
    pairs = zip(fleet["used"], fleet["available"], strict=True)
    labels = [
        f"{used:,.0f} h, no limit" if pd.isna(limit) else f"{used:,.0f} of {limit:,.0f} h" for used, limit in pairs
    ]
    tips = [f"{name}<br>{label}" for name, label in zip(names, labels, strict=True)]
    tops = fleet["available"].fillna(fleet["used"])
    figure.add_trace(
        _bars(
            names,
            tops,
            "Available",
            tips,
            marker_color="rgba(180,189,199,0.5)",
            text=labels,
            textposition="outside",
            cliponaxis=False,
        )
    )
    figure.add_trace(
        _bars(names, fleet["used"], "Used", tips, marker_color=[colours[kind] for kind in fleet["truck_type"]])
    )
    return figure.update_layout(barmode="overlay", xaxis_type="category", showlegend=False)
