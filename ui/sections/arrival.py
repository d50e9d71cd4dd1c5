"""Files that arrive while a week is open: they are next week's, a correction, or neither."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from data.carrying import turn_of_week
from data.importer.standing import what_stands
from data.importer.words import quoted
from data.language.speaking import tr
from data.sheets.files import Upload
from data.store.week_file import ENDING
from solver.words import joined, listing, say, say_count
from ui.sections.week_list import last_week
from ui.uploads import Attempt, Purpose, next_attempt
from ui.widgets import aside, literal, safe
from ui.workspace import Workspace


def take(space: Workspace, uploads: Sequence[Upload]) -> None:
    exported = [upload for upload in uploads if upload.name.lower().endswith(ENDING)]
    for upload in exported:
        space.open_file(upload.name, upload.content)
    if sheets := [upload for upload in uploads if upload not in exported]:
        attempt = next_attempt(sheets, space.arrived or space.attempt)
        if space.week and attempt.sheets and attempt.purpose is None:
            space.arrived = attempt
        else:
            settle(space, attempt)


def settle(space: Workspace, attempt: Attempt) -> None:
    """Read the files for their purpose. An upload with faults changes nothing."""
    old = space.week
    if old and attempt.purpose in ("next week", "correction"):
        attempt = attempt.onto(old.case if attempt.purpose == "correction" else what_stands(old.case))
    space.arrived, space.attempt, reading = None, attempt, attempt.reading
    if reading.case is None:
        return
    if attempt.purpose == "correction":
        space.correct(reading)
        return
    space.open_case(attempt.name, reading.case, reading)
    if old and attempt.purpose == "next week":
        begun = say(
            "This is a new week, with no pins and no driven trips. {name} is kept as it was.", name=quoted(old.name)
        )
        space.word = True, joined([begun, *turn_of_week(old.case, reading.case)], "\n")
    elif reading.driven:
        space.word = (
            True,
            say_count(
                "{count:,} trip in these files counts as driven, and every solve keeps it.",
                "{count:,} trips in these files count as driven, and every solve keeps them.",
                len(reading.driven),
            ),
        )


def _follow_last(space: Workspace, attempt: Attempt) -> None:
    """On the first page no week is open, yet a list of names and counts is surely the one after the last."""
    if week := last_week(space):

        def follow() -> None:
            space.open_week(week.id)
            settle(space, replace(attempt, purpose="next week"))

        label = tr("Take the rest from {name}, for a new week", name=literal(week.name))
        st.button(label, key="follow-last", type="primary", on_click=follow)


def question(space: Workspace) -> None:
    if space.week is None:
        if space.attempt and space.attempt.sheets and space.attempt.lacks_a_table:
            _follow_last(space, space.attempt)
        return
    if (attempt := space.arrived) is None:
        return
    answers: dict[Purpose, tuple[str, str]] = {
        "next week": (
            tr("A new week"),
            tr(
                "Keeps positions, phones, fleet, distances and rules. Drops counts, dates, pins, driven trips and news."
            ),
        ),
        "correction": (tr("A correction"), tr("Changes this week's figures. Its plan, pins and news stay.")),
    }
    if not attempt.lacks_a_table:
        answers["apart"] = tr("Neither"), tr("Starts another week from these files alone.")
    with st.container(border=True, key="arrival"):
        files = listing(attempt.files)
        asked = say("Is {files} a new week, or a correction to {week}?", files=files, week=quoted(space.week.name))
        st.html(f"<b>{safe(asked)}</b>")
        for purpose, (label, meaning) in answers.items():
            with st.container(horizontal=True, vertical_alignment="center"):
                chosen = replace(attempt, purpose=purpose)
                st.button(label, key=f"is-{purpose}", width=150, on_click=settle, args=(space, chosen))
                aside(meaning)
        st.button(tr("Discard this upload"), type="tertiary", on_click=setattr, args=(space, "arrived", None))
    st.stop()  # what follows is of the week as it was, and would be taken for the upload
