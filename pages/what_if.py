import streamlit as st

from data.language.speaking import tr
from ui.sections.guards import need_case
from ui.sections.sweeping import sweeping
from ui.sections.tuning import tuning
from ui.visitors import workspace

space = workspace()
st.title(tr("What if"))
case = need_case(space)
questions, grid = st.tabs([tr("Business questions"), tr("DE tuning")], key="what-if-tab", on_change="rerun")
with questions if questions.open else grid:
    (sweeping if questions.open else tuning)(space, case)
