"""Download buttons. A plan that breaks rules is never handed over without a warning."""

from collections.abc import Callable

import streamlit as st

from data.handouts.driver_sheets import driver_sheets
from data.handouts.plan_workbook import plan_workbook
from data.plan_file import plan_csv
from ui.workspace import Working, Workspace

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
FORMS: dict[str, tuple[str, str, str, Callable[[Working], bytes]]] = {
    "csv": ("Download CSV", "dispatch-plan", "text/csv", lambda working: plan_csv(working.case, working.plan)),
    "xlsx": (
        "Download Excel workbook",
        "dispatch-plan",
        XLSX,
        lambda working: plan_workbook(working.case, working.plan, working.bound),
    ),
    "html": (
        "Download driver sheets",
        "driver-sheets",
        "text/html",
        lambda working: driver_sheets(working.case, working.plan),
    ),
}


def may_export(space: Workspace, working: Working) -> bool:
    return working.plan.drivable or st.checkbox(
        "Export it although it breaks rules", key=f"export-anyway-{space.plan_version}"
    )


def download(space: Workspace, working: Working, form: str, allowed: bool, primary: bool = False) -> None:
    label, stem, media, write = FORMS[form]
    flaw = "" if working.plan.complete else "-partial" if working.plan.drivable else "-BREAKS-RULES"
    name = f"{stem}{flaw}{'-out-of-date' * space.out_of_date}.{form}"
    st.download_button(
        label,
        lambda: write(working),
        name,
        media,
        icon=":material/download:",
        disabled=not allowed,
        type="primary" if primary else "secondary",
        on_click="ignore",
    )
