"""Changing, adding, deleting and pinning trips."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from data.importer.values import CellError, read_clock
from data.schema import TRIPS
from solver.case import Case
from solver.editing import revise
from solver.limits import CaseError
from solver.plan import Trip
from solver.rules import audit
from ui.sections.trip_view import heading
from ui.widgets import aside, notice
from ui.workspace import Working, Workspace, same_problem


def _fields(cells: dict[str, Any]) -> dict[str, Any]:
    """An editor row as a trip's fields. Emptying the truck, day or time leaves it to be chosen."""
    fields = {
        name: value
        for name, value in cells.items()
        if name in TRIPS.column and (value is not None or name in TRIPS.defaults)
    }
    for name in fields.keys() & {"truck", "depart"}:
        text = (fields[name] or "").strip()
        fields[name] = (read_clock(text) if name == "depart" else text) if text else None
    return fields


def with_edits(working: Working, edits: dict[str, Any]) -> Working:
    """The plan with what a data editor reports. Raises CellError or CaseError for a value that is no trip's."""
    rows = {int(at): cells for at, cells in edits["edited_rows"].items()}
    added = [cells for cells in edits["added_rows"] if all(cells.get(name) is not None for name in TRIPS.required)]
    kept = [at for at in range(len(working.plan.rows)) if at not in edits["deleted_rows"]]
    pins = [rows.get(at, {}).get("pin", at in working.pinned) for at in kept] + [cells.get("pin") for cells in added]
    trips = [working.plan.rows[at].trip for at in kept] + [Trip(**_fields(cells)) for cells in added]
    changes = {new: typed for new, at in enumerate(kept) if (typed := _fields(rows.get(at, {})))}
    return replace(
        working,
        plan=revise(working.case, trips, changes),
        pinned=frozenset(at for at, pinned in enumerate(pins) if pinned),
    )


def _apply(space: Workspace, working: Working, key: str) -> None:
    try:
        edited = with_edits(working, st.session_state[key])
    except (CellError, CaseError) as error:
        st.session_state["trip_fault"] = (
            f"The time {error} {error.remedy}" if isinstance(error, CellError) else str(error)
        )
        space.plan_version += 1
    else:
        if edited != working:  # a row that is still being filled in changes nothing
            space.show(edited)


def _columns(case: Case) -> dict[str, Any]:
    config = st.column_config
    names = {"truck_type": case.truck_type, "chicken_farm": case.chicken_farm, "egg_farm": case.egg_farm}
    return {
        "pin": config.CheckboxColumn(
            "Pin", help="A pinned trip stays when the rest is re-planned.", default=False, width=50
        ),
        "trip": config.NumberColumn("Trip", disabled=True, width=50),
        **{
            name: config.SelectboxColumn(heading(name), options=list(known), required=True, width=130)
            for name, known in names.items()
        },
        "birds": config.NumberColumn("Birds", min_value=0, step=1, required=True, width=80),
        "truck": config.TextColumn("Truck", help="Leave the truck, day or time empty to have it chosen.", width=110),
        "day": config.NumberColumn("Day", min_value=1, step=1, width=55),
        "depart": config.TextColumn("Depart", width=70),
        "cost": config.NumberColumn("Cost", disabled=True, format="%,.0f", width=70),
        "note": config.TextColumn("Note", disabled=True),
    }


def against_current_case(working: Working, case: Case) -> Working:
    """The plan as the data stands now, so that its news shows as broken rules."""
    return (
        working
        if same_problem(case, working.case)
        else Working(case, audit(case, working.plan.trips), None, working.pinned)
    )


def trip_editor(space: Workspace, working: Working) -> None:
    notes: dict[int, list[str]] = defaultdict(list)
    for at, trip in enumerate(working.plan.trips):
        notes[at + 1] += ["driven"] * trip.is_driven(working.case.settings)
    for breach in working.plan.broken:
        for number in breach.trips:
            notes[number].append(f"⚠ {breach.name}")
    config, numbers = _columns(working.case), working.table["trip"]
    table = working.table.assign(
        pin=pd.Series([number - 1 in working.pinned for number in numbers], dtype=bool),
        note=pd.Series([", ".join(dict.fromkeys(notes[number])) for number in numbers], dtype="string"),
    ).astype({"truck": "string", "depart": "string"})
    # Each edit is applied at once and the editor starts afresh, so its own output is never its input.
    key = f"trips-{space.plan_version}"
    st.data_editor(
        table[list(config)],
        key=key,
        on_change=_apply,
        args=(space, working, key),
        column_config=config,
        num_rows="dynamic",
        hide_index=True,
        placeholder="",
    )
    if fault := st.session_state.pop("trip_fault", None):
        notice("error", fault)
    aside(
        "Double-click a cell to change it. Add a trip in the last row; to delete one, "
        "tick its left edge and press Delete."
    )


def unpin_all(space: Workspace) -> None:
    if space.working:
        space.show(replace(space.working, pinned=frozenset()))
