"""The frame around every page: navigation, style and the sidebar."""

from html import escape

import streamlit as st

from solver.warm_up import compiled
from ui import ROOT
from ui.jobs import start_compiling
from ui.navigation import GROUPS, go_to, page
from ui.sections.language import language_switch, speak_visitors_language
from ui.sign_in import admit, show_account
from ui.visitors import enter
from ui.widgets import notice

# An icon of our own: the browser would fetch a Material one from Google.
st.set_page_config(page_icon=str(ROOT / "ui" / "icon.svg"), layout="wide")
speak_visitors_language()
st.html(ROOT / "ui" / "style.css")
st.logo(str(ROOT / "ui" / "logo.svg"), size="large")
person = admit()
start_compiling()
# The default page has no address of its own, so it only leads on to the first real one.
home = st.Page(lambda: go_to("data"), title="HenHaul", default=True, visibility="hidden")
menu = {group: [page(name) for name in names] for group, names in GROUPS.items()}
next(iter(menu.values())).append(home)
current = st.navigation(menu, expanded=True)
space = enter(person, first_page=not current.url_path)
with st.sidebar:
    language_switch()
    if space.case:
        size = f"{len(space.case.chicken_farms):,} chicken farms, {len(space.case.egg_farms):,} egg farms"
        st.html(f'<div class="aside"><b>{escape(space.case_name)}</b><br>{size}</div>')
    # These do not refresh by themselves: a timer's tick that meets a change of page blanks the new page.
    if current.url_path not in ("solve", "plan"):
        if not compiled.is_set():
            st.caption("The solver is getting ready. The first start takes under a minute; carry on meanwhile.")
        elif space.busy:
            st.caption("A solve is running. The Plan page shows its progress.")
    show_account()
with st.container():
    if space.store_trouble:
        notice("error", space.store_trouble)
    if space.word:
        notice("info" if space.word[0] else "warning", space.word[1])
current.run()
