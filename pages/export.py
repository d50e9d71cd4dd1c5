import streamlit as st

from data.summary import distance_basis
from ui.sections.downloads import download, may_export
from ui.sections.guards import need_plan
from ui.sections.plan_status import standing
from ui.visitors import workspace
from ui.widgets import aside

ABOUT = {
    "csv": (
        "Dispatch plan",
        (
            "One row for each trip, with its truck, times and costs. It opens in Excel, "
            "and can be checked or pinned here again."
        ),
    ),
    "xlsx": (
        "Excel workbook",
        "A formatted workbook for the office: a summary, the trips, each truck's days and each farm's totals.",
    ),
    "html": (
        "Driver sheets",
        "One page for each truck and day, with times, farms, coordinates and bird counts. Open the file and print it.",
    ),
}

space = workspace()
st.title("Export")
working = need_plan(space)
standing(space, working, with_proof=True)
allowed = may_export(space, working)
for column, (form, (title, about)) in zip(st.columns(3, border=True), ABOUT.items(), strict=True):
    with column:
        st.subheader(title, anchor=False)
        st.write(about)
        download(space, working, form, allowed, primary=form == "csv")
aside(distance_basis(working.case, working.plan))
