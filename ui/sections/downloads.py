"""Download buttons. A plan that breaks rules is never handed over without a warning."""

from collections.abc import Callable
from typing import NamedTuple

import streamlit as st

from data.handouts.driver_sheets import driver_sheets
from data.handouts.farm_sheets import farm_sheets
from data.handouts.plan_workbook import plan_workbook
from data.handouts.stamp import Stamp
from data.language.speaking import deferred, tr, translate
from data.plan_file import plan_csv
from solver.words import say
from ui.workspace import Working, Workspace

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
MEDIA = {"csv": "text/csv", "xlsx": XLSX, "html": "text/html"}


class Form(NamedTuple):
    """One kind of file that a plan is exported as."""

    label: str
    file_name: str
    write: Callable[[Working, Stamp], bytes]


FORMS = {
    "csv": Form(say("Download CSV"), "dispatch-plan.csv", lambda working, _: plan_csv(working.case, working.plan)),
    "xlsx": Form(
        say("Download Excel workbook"),
        "dispatch-plan.xlsx",
        lambda working, stamp: plan_workbook(working.case, working.plan, working.bound, stamp),
    ),
    "drivers": Form(
        say("Download driver sheets"),
        "driver-sheets.html",
        lambda working, stamp: driver_sheets(working.case, working.plan, stamp),
    ),
    "farms": Form(
        say("Download farm sheets"),
        "farm-sheets.html",
        lambda working, stamp: farm_sheets(working.case, working.plan, stamp),
    ),
}


def may_export(space: Workspace, working: Working) -> bool:
    return working.plan.drivable or st.checkbox(
        tr("Export it although it breaks rules"), key=f"export-anyway-{space.plan_version}"
    )


def stamp_of(space: Workspace, working: Working) -> Stamp:
    return Stamp(working.case, working.plan, space.case_name, working.made, space.case if space.out_of_date else None)


def download(
    space: Workspace,
    working: Working,
    form: str | Form,
    allowed: bool,
    primary: bool = False,
    language: str | None = None,
    then: Callable[[], None] | None = None,
) -> None:
    """The file is written only when asked for, in `language` or the visitor's own. `then` follows a click."""
    label, file_name, write = FORMS[form] if isinstance(form, str) else form
    stem, _, ending = file_name.partition(".")
    flaw = "" if working.plan.complete else "-partial" if working.plan.drivable else "-BREAKS-RULES"
    stamp = stamp_of(space, working)

    def content() -> bytes:
        space.note_export()
        return write(working, stamp)

    st.download_button(
        translate(label),
        deferred(content, language),
        f"{stem}{flaw}{'-out-of-date' * space.out_of_date}.{ending}",
        MEDIA[ending],
        key=f"download-{file_name}",
        icon=":material/download:",
        disabled=not allowed,
        type="primary" if primary else "secondary",
        on_click=then or "ignore",
    )
