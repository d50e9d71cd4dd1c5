from functools import partial

import streamlit as st

from data.workbook import write_workbook
from ui.map_view import show_map
from ui.navigation import button_to
from ui.sections import case_overview, upload, week_list
from ui.sections.downloads import XLSX
from ui.sections.guards import EXAMPLES, example_button, open_example
from ui.sections.table_editor import table_editor
from ui.visitors import workspace
from ui.widgets import notice, plural

space = workspace()
st.title("Data")
if space.case is None:
    st.write(
        "HenHaul plans which truck takes which hens from which chicken farm to which egg farm, at the lowest cost. "
        "Upload your lists of chicken farms, egg farms and trucks as you keep them, or start from the template."
    )
    week_list.offer_last(space)
    if space.store.path is None:
        week_list.keeping(space)
upload.uploader(space)
upload.faults(space)

with st.container(horizontal=True):
    if case := space.case:
        button_to("solve", "Next: solve", "primary")
        st.download_button(
            "Clean workbook",
            partial(write_workbook, case),
            "case.xlsx",
            XLSX,
            icon=":material/download:",
            on_click="ignore",
            help="The case as it stands here, edits included.",
        )
        case_overview.roads_button(space, case)
    else:
        example_button(space)
    st.download_button(
        "Template",
        write_workbook,
        "template.xlsx",
        XLSX,
        icon=":material/download:",
        on_click="ignore",
        help="An empty workbook with a note on each column.",
    )
    with st.popover("Examples"):
        for name in EXAMPLES:
            st.button(name, on_click=open_example, args=(space, name), width="stretch")

if case:
    with st.container():
        case_overview.figures(case)
        case_overview.road_outcome(space)
        case_overview.obstacles(space)
        reading = space.reading
        if reading and reading.report.warnings:
            notice(
                "info",
                f"The data was read, with {plural(len(reading.report.warnings), 'thing')} worth a look.",
                reading.report.warnings,
            )
    picture, tables, account = st.tabs(["Map", "Edit the tables", "How it was read"], key="data-tab", on_change="rerun")
    if picture.open:
        with picture:
            marked = {
                *(reading.far_farms if reading else ()),
                *(farm for reason in space.plain_reasons for farm in reason.farms),
            }
            show_map(case, "data-map", marked=marked, height=430)
    if tables.open:
        with tables:
            table_editor(space, case)
    if account.open:
        with account:
            upload.understood(space, reading)
