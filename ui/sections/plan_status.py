"""How a plan stands: whether it can be used, and its headline figures."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from data.summary import Headline, load_text, proof_text, verdict
from solver.changes import Changes
from solver.plan import Plan, Trip
from ui.sections.guards import solve_and_watch
from ui.widgets import aside, literal, notice
from ui.workspace import Working, Workspace

# Each figure with its label, its format, and whether less is better.
FIGURES = {
    "cost": ("Cost", ",.0f", True),
    "transport_cost": ("Transport", ",.0f", True),
    "idle_cost": ("Idle cost", ",.0f", True),
    "trips": ("Trips", ",d", True),
    "trucks": ("Trucks used", ",d", True),
    "load_factor": ("Load factor", ".1%", False),
    "demand_met": ("Demand met", ".1%", False),
}
HELP = {
    "idle_cost": "What the empty places on all trips cost.",
    "load_factor": "The share of places on all trips that are filled.",
    "demand_met": "Birds delivered, as a share of all egg farms' demand.",
}


def out_of_date(space: Workspace) -> None:
    if space.out_of_date:
        words, action = st.columns([5, 1], vertical_alignment="center")
        with words:
            notice("warning", "This plan is out of date: the data has changed since it was made.")
        if action.button("Solve again", type="primary", width="stretch", disabled=space.busy):
            solve_and_watch(space)


def broken_rules(plan: Plan) -> None:
    notice(
        "good" if plan.complete else "warning" if plan.drivable else "error",
        verdict(plan),
        sorted(plan.broken, key=lambda breach: breach.bends),
    )


def standing(space: Workspace, working: Working, with_proof: bool = False) -> None:
    """Every page that shows a plan says first what is wrong with it."""
    out_of_date(space)
    plan = working.plan
    if working.reasons and working.result:
        outlook = "A complete plan is impossible." if working.result.impossible else "A complete plan may yet exist."
        notice("warning", f"{verdict(plan)} {outlook}", working.reasons)
    elif not plan.complete:
        broken_rules(plan)
    elif with_proof and not space.out_of_date:
        notes = working.result.notes if working.result and not working.edited else ()
        notice(
            "good",
            f"{verdict(plan)} {proof_text(plan, working.bound)}" + " Changed by hand." * working.edited,
            [" ".join(notes)] * bool(notes),
        )
    if with_proof and space.store_trouble:
        notice("warning", space.store_trouble)


def headline_figures(now: Headline, before: Headline | None, currency: str, since: str = "the previous run") -> None:
    for column, (name, (label, pattern, less_is_better)) in zip(
        st.columns([1.25, 1.15, 1, 0.75, 1, 1, 1]), FIGURES.items(), strict=True
    ):
        change = format(getattr(now, name) - getattr(before, name), f"+{pattern}") if before else None
        same = change is not None and not change.strip("+-0.,%")
        column.metric(
            f"{label} ({literal(currency)})" if name == "cost" else label,
            format(getattr(now, name), pattern),
            "same" if same else change,
            delta_color="off" if same else "inverse" if less_is_better else "normal",
            delta_arrow="off" if same else "auto",
            help=f"The small figures are changes since {since}." if before and name == "cost" else HELP.get(name),
        )


def change_list(changes: Changes, heads: Sequence[str] = ("Before", "Now")) -> None:
    pairs: list[tuple[str, Trip | None, Trip | None]] = [
        *(("Added", None, trip) for trip in changes.added),
        *(("Dropped", trip, None) for trip in changes.dropped),
        *(("Changed", old, new) for old, new in changes.changed),
        *(("Other truck or time", old, new) for old, new in changes.moved),
    ]
    aside(change_counts(changes))
    rows = [
        (what, trip.chicken_farm, trip.egg_farm, old and load_text(old), new and load_text(new))
        for what, old, new in pairs
        if (trip := old or new)
    ]
    if rows:
        st.dataframe(
            pd.DataFrame(rows, columns=["What", "Chicken farm", "Egg farm", *heads]), hide_index=True, placeholder=""
        )


def change_counts(changes: Changes) -> str:
    return (
        f"Trips: {len(changes.added):,} added, {len(changes.dropped):,} dropped, {len(changes.changed):,} changed, "
        f"{len(changes.moved):,} on another truck or at another time, {len(changes.same):,} as they were."
    )
