import streamlit as st

from ui.sections import case_overview, parameters, progress
from ui.sections.guards import need_case
from ui.sections.trip_editor import unpin_all
from ui.visitors import workspace
from ui.widgets import aside, notice, plural

space = workspace()
st.title("Solve")
case, busy = need_case(space), space.busy
# What comes and goes stands in containers, or the controls below would be drawn afresh and fold up.
with st.container():
    case_overview.obstacles(space)
    if space.draft_reading:
        notice("warning", "Your last edits on the Data page have faults, and are not part of the case.")

with st.container(horizontal=True, vertical_alignment="bottom"):
    parameters.effort(space)
    st.button(
        "Solve", type="primary", icon=":material/play_arrow:", disabled=busy, width=150, on_click=space.start_solve
    )
    if space.working and space.working.pinned:
        st.button("Unpin all", on_click=unpin_all, args=(space,))
with st.container():
    if kept := space.kept_trips():
        aside(f"Kept from the current plan: {plural(len(kept), 'trip')}, pinned or already driven.")
    if busy:
        progress.live_solve(space, case)
    else:
        progress.outcome(space)

with st.container(border=True):
    st.markdown("**Differential evolution (DE).** The defaults work well; there is no need to change them.")
    parameters.de_parameters(space)
with st.expander("Rules: days, minimum share, trip length, washing, hot hours"):
    parameters.rule_settings(space, case)
if not busy:
    progress.last_convergence(space)
