import streamlit as st

from data.summary import distance_basis
from ui.navigation import button_to
from ui.sections import plan_status, progress
from ui.sections.downloads import download, may_export
from ui.sections.guards import need_case, need_plan
from ui.sections.trip_view import trip_view
from ui.visitors import workspace
from ui.widgets import aside

space = workspace()
title, actions = st.columns([1, 4], vertical_alignment="center")
title.title("Plan")
if space.busy:
    progress.live_solve(space, need_case(space))
    st.stop()
progress.failure(space)
working = need_plan(space)
with actions, st.container(horizontal=True, horizontal_alignment="right", vertical_alignment="center"):
    allowed = may_export(space, working)
    button_to("change", "Change the plan")
    download(space, working, "csv", allowed, primary=True)
plan_status.standing(space, working, with_proof=True)
plan_status.headline_figures(working.headline, space.before, working.case.settings.currency)
if space.changes:
    with st.expander(f"What the re-plan changed. {plan_status.change_counts(space.changes)}"):
        plan_status.change_list(space.changes)
trip_view(working)
aside(distance_basis(working.case, working.plan))
