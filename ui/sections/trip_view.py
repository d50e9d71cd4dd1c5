"""The plan's trips on the map and in a table, under one set of filters."""

from functools import partial

import pandas as pd
import streamlit as st

from data.plan_file import FIGURES, day_label
from ui.colours import type_colours
from ui.map_view import BACKGROUNDS, Layer, show_map
from ui.widgets import aside, remembered
from ui.workspace import Working

SHOWN = (
    "trip",
    "day",
    "depart",
    "truck",
    "truck_type",
    "chicken_farm",
    "egg_farm",
    "birds",
    "idle",
    "km",
    "hours",
    "transport_cost",
    "idle_cost",
    "cost",
)


def heading(column: str) -> str:
    return {"idle": "Empty places", "km": "km"}.get(column, column.replace("_", " ").capitalize())


def _filtered(working: Working) -> pd.DataFrame:
    case, table = working.case, working.table
    cells = st.columns([3, 3, 4, 1.7], vertical_alignment="bottom")
    with cells[0]:
        kinds = remembered(
            st.multiselect, "Truck type", "filter-type", [], options=list(case.truck_type), placeholder="All types"
        )
    with cells[1]:
        offered = sorted({trip.day for trip in working.plan.trips if trip.day})
        days = remembered(
            st.multiselect,
            "Day",
            "filter-day",
            [],
            options=offered,
            format_func=partial(day_label, case.settings),
            placeholder="All days",
        )
    with cells[2]:
        farms = remembered(
            st.multiselect,
            "Farm",
            "filter-farm",
            [],
            options=list({**case.chicken_farm, **case.egg_farm}),
            placeholder="All farms",
        )
    with cells[3], st.popover("Background", width="stretch"):
        if remembered(st.radio, "Map background", "background", BACKGROUNDS[0], options=BACKGROUNDS) == BACKGROUNDS[2]:
            remembered(st.text_input, "Tile address", "tile_url", "", placeholder="https://.../{z}/{x}/{y}.png")
    if kinds:
        table = table[table["truck_type"].isin(kinds)]
    if days:
        table = table[table["day"].isin(days)]
    return table[table["chicken_farm"].isin(farms) | table["egg_farm"].isin(farms)] if farms else table


def trip_view(working: Working) -> None:
    table, plan = _filtered(working), working.plan
    trips = [plan.rows[number - 1].trip for number in table["trip"]]
    layers = [
        Layer(kind, colour, [trip for trip in trips if trip.truck_type == kind])
        for kind, colour in type_colours(working.case).items()
    ]
    marked = set().union(*(breach.farms for breach in plan.broken), *(reason.farms for reason in working.reasons))
    show_map(working.case, "plan-map", layers, plan.trips, marked)
    aside(
        f"{len(table):,} of {len(plan.rows):,} trips, with {table['birds'].sum():,} birds, "
        f"costing {table['cost'].sum():,.2f} {working.case.settings.currency}."
    )
    formats = dict.fromkeys(FIGURES, "%,.2f") | {"birds": "%,d", "idle": "%,d", "km": "%,.0f"}
    config = {
        name: st.column_config.NumberColumn(heading(name), format=formats[name]) if name in formats else heading(name)
        for name in SHOWN
    }
    st.dataframe(table[list(SHOWN)], hide_index=True, column_config=config, placeholder="")
