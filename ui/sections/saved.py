"""What the pages about saved runs share."""

import streamlit as st

from data.store.runs import SavedRun, StoreError
from ui.navigation import button_to
from ui.widgets import notice
from ui.workspace import Workspace


def need_runs(space: Workspace, least: int) -> list[SavedRun]:
    try:
        runs = space.store.runs()
    except StoreError as error:
        notice("error", str(error))
        st.stop()
    if len(runs) < least:
        title = "There are no saved runs yet." if not runs else "There is only one saved run."
        notice(
            "info",
            title,
            [
                "Every solve is saved by itself."
                + " Change something and solve again, to have two to compare." * (least > 1)
            ],
        )
        button_to(*(("solve", "Go to Solve") if space.case else ("data", "Go to Data")), "primary")
        st.stop()
    return runs


def run_label(run: SavedRun) -> str:
    return f"Run {run.id}: {run.name}"
