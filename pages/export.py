from functools import partial

import streamlit as st

from data.language.speaking import tr
from data.summary import distance_basis
from ui.sections.changed_sheets import given_before, hand_out, sheets_to_replace, show_changed_sheets
from ui.sections.downloads import download, may_export
from ui.sections.guards import need_plan
from ui.sections.handouts import chat_texts, handout_language
from ui.sections.plan_status import standing
from ui.visitors import workspace
from ui.widgets import aside

ROWS = (
    {
        "csv": (tr("Dispatch plan"), tr("One row for each trip. It opens in Excel, and can be checked here again.")),
        "xlsx": (tr("Excel workbook"), tr("A summary, the trips, totals by truck and farm, and the movement list.")),
    },
    {
        "drivers": (tr("Driver sheets"), tr("For each truck and day: times, phones and maps. Print it or send it.")),
        "farms": (tr("Farm sheets"), tr("For each farm: when to have the crew ready, and which trucks come.")),
    },
)

space = workspace()
title, actions = st.columns(2, vertical_alignment="center")
title.title(tr("Export"))
working = need_plan(space)
with actions, st.container(horizontal=True, horizontal_alignment="right"):
    code = handout_language()
standing(space, working, with_proof=True)
allowed = may_export(space, working)
show_changed_sheets(space, working, code, allowed)
for row in ROWS:
    for column, (form, (heading, about)) in zip(st.columns(2, border=True), row.items(), strict=True):
        with column:
            st.markdown(f"**{heading}**  \n{about}")
            then = partial(hand_out, space, working) if form in ("drivers", "farms") else None
            download(space, working, form, allowed, primary=form == "csv", language=code, then=then)
chat_texts(space, working, code, allowed, partial(sheets_to_replace, given_before(space, working), working))
aside(distance_basis(working.case, working.plan))
