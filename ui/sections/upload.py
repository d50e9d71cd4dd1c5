"""Uploading files, and settling what the import could not."""

from collections.abc import Iterable
from functools import partial

import pandas as pd
import streamlit as st

from data.faults import IGNORE
from data.importer.reading import Reading
from data.importer.report import Question
from data.sheets.files import Upload
from data.sheets.grid import MAX_FILE_BYTES
from ui.uploads import Attempt, next_attempt
from ui.widgets import aside, bound, notice, plural
from ui.workspace import Workspace

MOST_QUESTIONS = 12


def _try(space: Workspace, attempt: Attempt) -> None:
    """Only an upload without faults replaces the current case."""
    space.attempt = attempt
    if attempt.reading.case:
        space.open_case(attempt.name, attempt.reading.case, attempt.reading)


def _take_files(space: Workspace, key: str) -> None:
    if files := st.session_state[key]:
        st.session_state["uploads"] = st.session_state.get("uploads", 0) + 1  # a new key empties the box
        _try(space, next_attempt([Upload(file.name, file.getvalue()) for file in files], space.attempt))


def uploader(space: Workspace) -> None:
    key = f"upload-{st.session_state.get('uploads', 0)}"
    st.file_uploader(
        "Farm and truck spreadsheets: one workbook, or a file for each table (Excel, OpenDocument or CSV)",
        accept_multiple_files=True,
        max_upload_size=MAX_FILE_BYTES // 2**20,
        key=key,
        on_change=_take_files,
        args=(space, key),
    )


def _answer(space: Workspace, question: Question, answer: str | None) -> None:
    if space.attempt and answer:
        _try(space, space.attempt.choosing(question.key, answer))


def _ask(space: Workspace, questions: Iterable[Question], prefix: str) -> None:
    for question in questions:
        about, pick = st.columns([3, 2], vertical_alignment="center")
        about.text(question.about)
        with pick:
            bound(
                st.selectbox,
                "Read as",
                f"{prefix}-{question.key}",
                question.current,
                partial(_answer, space, question),
                options=question.options,
                placeholder="Choose what this is",
                label_visibility="collapsed",
                format_func=lambda option: "Ignore it" if option == IGNORE else option,
            )


def _change_any(space: Workspace, attempt: Attempt) -> None:
    settled = [question for question in attempt.reading.report.questions.values() if question.current]
    chosen = st.selectbox(
        "Change how a sheet or a column is read",
        range(len(settled)),
        index=None,
        format_func=lambda n: settled[n].about,
        placeholder="Choose a sheet or a column",
    )
    if chosen is not None and chosen < len(settled):
        _ask(space, [settled[chosen]], "change")


def faults(space: Workspace) -> None:
    """What is wrong with the last upload, if anything, and the picks that could mend it."""
    attempt = space.attempt
    if attempt is None or attempt.reading.case:
        return
    report = attempt.reading.report
    untouched = " Your current case and plan are unchanged." if space.case else ""
    notice("error", f"The upload has {plural(len(report.faults), 'fault')} to put right.{untouched}", report.faults)
    if open_questions := [question for question in report.questions.values() if question.current is None]:
        with st.container(border=True, key="questions"):
            st.markdown("**You can settle this here:** say what each of these holds.")
            _ask(space, open_questions[:MOST_QUESTIONS], "ask")
    if attempt.lacks_a_table and attempt.sheets:
        aside(f"Read so far: {', '.join(attempt.files)}. Further files are added to these.")
    with st.container(horizontal=True):
        if space.case and attempt.lacks_a_table and attempt.sheets:
            case = space.case
            st.button(
                "Take the other tables from the current case",
                on_click=lambda: _try(space, attempt.onto(case)),
            )
        st.button("Discard this upload", on_click=setattr, args=(space, "attempt", None))
        if report.questions:
            with st.popover("Other sheets and columns"):
                _change_any(space, attempt)


def understood(space: Workspace, reading: Reading | None) -> None:
    """Which sheet and column became what, what was ignored, and which defaults apply."""
    if reading is None:
        st.write("This case comes from a saved run, so no files were read.")
        return
    if space.attempt and space.attempt.reading.case is space.case:  # reading anew would undo later edits
        _change_any(space, space.attempt)
    for table in reading.report.understood:
        st.markdown(f"**{table.title}**")
        aside(f"{plural(table.rows, 'row')} from {table.place}" if table.place.file else "Not given.")
        lines = [
            *((header, meaning) for header, meaning in table.columns),
            *((header, "ignored") for header in table.ignored),
        ]
        found, absent = st.columns(2)
        if lines:
            found.dataframe(pd.DataFrame(lines, columns=["In your file", "Read as"]), hide_index=True)
        if table.defaults:
            absent.dataframe(pd.DataFrame(table.defaults, columns=["Not given", "What applies"]), hide_index=True)
    if reading.report.ignored_sheets:
        notice("info", "Sheets that were ignored", reading.report.ignored_sheets)
