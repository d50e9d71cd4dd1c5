import pandas as pd
import streamlit as st

from data.store.runs import SavedRun, StoreError
from ui.navigation import button_to, go_to
from ui.sections.saved import need_runs, run_label
from ui.visitors import workspace
from ui.widgets import aside, notice


@st.dialog("Delete this run?")
def confirm_deletion(run: SavedRun) -> None:
    st.text(f"{run_label(run)} will be gone for good.")
    with st.container(horizontal=True):
        if st.button("Delete for good", type="primary"):
            try:
                workspace().store.delete(run.id)
                st.rerun()
            except StoreError as error:
                notice("error", str(error))
        if st.button("Keep it"):
            st.rerun()


space = workspace()
st.title("Saved runs")
aside(
    "Every solve is kept on this computer."
    if space.store.path
    else "This server is shared, so your runs last for this visit only. Export what you want to keep."
)
runs = {run.id: run for run in need_runs(space, 1)}
which, naming = st.columns(2)
chosen = runs[which.selectbox("Run", list(runs), format_func=lambda number: run_label(runs[number]))]
name = naming.text_input("Name", chosen.name, max_chars=200, key=f"name-{chosen.id}").strip()
try:
    if name and name != chosen.name:
        space.store.rename(chosen.id, name)
        st.rerun()
    with st.container(horizontal=True):
        if st.button(
            "Open",
            type="primary",
            icon=":material/folder_open:",
            disabled=space.busy,
            help="Makes it the current case and plan.",
        ):
            space.open_run(chosen.name, *space.store.load(chosen.id))
            go_to("plan")
        button_to("compare", "Compare runs")
        if st.button("Delete", icon=":material/delete:"):
            confirm_deletion(chosen)
except StoreError as error:
    notice("error", str(error))

rows = [
    (run.id, run.name, run.saved[:16].replace("T", " "), run.method, run.status, run.trips, run.cost, run.currency)
    for run in runs.values()
]
table = pd.DataFrame(rows, columns=["Run", "Name", "Saved", "Method", "Status", "Trips", "Cost", "Currency"])
st.dataframe(table, hide_index=True, column_config={"Cost": st.column_config.NumberColumn(format="%,.2f")})
