"""The pages, and the ways between them."""

from typing import Literal, NoReturn

import streamlit as st

from ui import ROOT
from ui.visitors import address, workspace

# Each page's address, with its script, title and icon. No script is called data.py: that would shadow the package.
PAGES = {
    "data": ("case_data.py", "Data", "table"),
    "solve": ("solve.py", "Solve", "play_circle"),
    "plan": ("plan.py", "Plan", "map"),
    "costs": ("costs.py", "Costs", "bar_chart"),
    "timetable": ("timetable.py", "Timetable", "schedule"),
    "export": ("export.py", "Export", "download"),
    "change": ("change.py", "Change the plan", "edit"),
    "runs": ("runs.py", "Saved runs", "history"),
    "compare": ("compare.py", "Compare", "compare_arrows"),
    "what-if": ("what_if.py", "What if", "science"),
}
GROUPS = {"Make a plan": tuple(PAGES)[:6], "When you need more": tuple(PAGES)[6:]}


def page(name: str) -> st.Page:
    script, title, icon = PAGES[name]
    return st.Page(ROOT / "pages" / script, title=title, icon=f":material/{icon}:", url_path=name)


def go_to(name: str) -> NoReturn:
    st.switch_page(page(name), query_params=address(workspace()))


def button_to(name: str, label: str, kind: Literal["primary", "secondary"] = "secondary") -> None:
    if st.button(label, type=kind, icon=f":material/{PAGES[name][2]}:"):
        go_to(name)
