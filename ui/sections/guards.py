"""What a page shows when what it needs is not there yet."""

import streamlit as st

from data.examples import PAPER, WEEK
from data.importer.reading import read_files
from data.sheets.files import Upload
from solver.case import Case
from ui.navigation import button_to, go_to
from ui.widgets import notice
from ui.workspace import Working, Workspace

EXAMPLES = {"Example week (made up)": WEEK, "The paper's Table 8": PAPER}


def open_example(space: Workspace, name: str) -> None:
    reading = read_files([Upload(EXAMPLES[name].name, EXAMPLES[name].read_bytes())])
    space.attempt = None
    space.open_case(name, reading.require(), reading)


def solve_and_watch(space: Workspace, replanning: bool = False) -> None:
    """Start a solve and go to the Plan page, which shows its progress."""
    space.start_solve(replanning)
    go_to("plan")


def example_button(space: Workspace) -> None:
    if st.button(
        "Plan the example",
        icon=":material/play_arrow:",
        help="Loads a made-up week of 40 chicken farms and 60 egg farms, and solves it.",
    ):
        open_example(space, next(iter(EXAMPLES)))
        solve_and_watch(space)


def need_case(space: Workspace) -> Case:
    if space.case is None:
        notice(
            "info", "There are no farms yet.", ["Upload your spreadsheets on the Data page, or try the example first."]
        )
        with st.container(horizontal=True):
            button_to("data", "Go to Data", "primary")
            example_button(space)
        st.stop()
    return space.case


def need_plan(space: Workspace) -> Working:
    need_case(space)
    if space.working is None:
        notice(
            "info",
            "There is no plan yet.",
            ["The solver is working on it." if space.busy else "Make one on the Solve page."],
        )
        button_to("solve", "Go to Solve", "primary")
        st.stop()
    return space.working
