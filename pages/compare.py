import streamlit as st

from data.store.runs import StoreError
from ui.colours import RUN_COLOURS
from ui.sections import comparison
from ui.sections.saved import need_runs, run_label
from ui.visitors import workspace
from ui.widgets import notice, remembered

MOST_RUNS = len(RUN_COLOURS)

space = workspace()
st.title("Compare")
saved = {run.id: run for run in need_runs(space, 2)}
newest = list(saved)[1::-1]
chosen = remembered(
    st.multiselect,
    "Runs",
    f"compared-{newest}",
    newest,
    options=list(saved),
    format_func=lambda number: run_label(saved[number]),
    max_selections=MOST_RUNS,
)
if len(chosen) < 2:
    notice("info", f"Choose two to {MOST_RUNS} runs.")
    st.stop()
try:
    runs = {f"Run {number}": space.store.load(number) for number in chosen}
except StoreError as error:
    notice("error", str(error))
    st.stop()

left, right = st.columns(2, gap="medium")
with left:
    st.subheader("Headline figures", anchor=False)
    comparison.figures(runs)
with right:
    st.subheader("What differed", anchor=False)
    comparison.differences(runs)
comparison.charts(runs)
st.subheader("Trips that differ", anchor=False)
comparison.differing_trips(runs)
