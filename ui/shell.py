"""The frame around every page: navigation, style and the sidebar."""

from html import escape

import streamlit as st

from solver.warm_up import compiled
from ui import ROOT
from ui.jobs import start_compiling
from ui.navigation import GROUPS, go_to, page
from ui.visitors import workspace


@st.fragment(run_every=1.0)
def _background_status() -> None:
    """Shown while something runs. When that ends, the page is drawn again with its outcome."""
    if compiled.is_set() and not workspace().busy:
        st.rerun()
    st.caption(
        "Solving ..." if compiled.is_set() else "Getting the solver ready. The first start takes about a minute."
    )


st.set_page_config(page_icon=":material/local_shipping:", layout="wide")
st.html(ROOT / "ui" / "style.css")
st.logo(str(ROOT / "ui" / "logo.svg"), size="large")
start_compiling()
# The default page has no address of its own, so it only leads on to the first real one.
home = st.Page(lambda: go_to("data"), title="HenHaul", default=True, visibility="hidden")
menu = {group: [page(name) for name in names] for group, names in GROUPS.items()}
next(iter(menu.values())).append(home)
current, space = st.navigation(menu, expanded=True), workspace()
with st.sidebar:
    if space.case:
        size = f"{len(space.case.chicken_farms):,} chicken farms, {len(space.case.egg_farms):,} egg farms"
        st.html(f'<div class="aside"><b>{escape(space.case_name)}</b><br>{size}</div>')
    if current.url_path not in ("solve", "plan") and (space.busy or not compiled.is_set()):
        _background_status()
current.run()
