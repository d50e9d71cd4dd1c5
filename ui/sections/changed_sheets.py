"""After the plan has changed: whose sheets are no longer those that they were given, and just those to print."""

from functools import partial

import streamlit as st

from data.handouts.layout import printable
from data.handouts.sheet import Sheet, changed_sheets
from data.handouts.stamp import Stamp
from data.language.dates import moment_text
from data.language.speaking import tr, tr_count
from solver.words import say
from ui.sections.downloads import Form, download
from ui.sections.handouts import all_sheets
from ui.widgets import aside, safe
from ui.workspace import Working, Workspace

JUST_REPLACED = "sheets-just-replaced"


def given_before(space: Workspace, working: Working) -> Working | None:
    """The plan whose sheets are to be replaced. It stays so after a download, as more may be printed or sent."""
    old, new = space.choices.get(JUST_REPLACED, (None, None))
    return old if new == working == space.handed_out else space.handed_out


def hand_out(space: Workspace, working: Working) -> None:
    space.choices[JUST_REPLACED] = given_before(space, working), working
    space.hand_out(working)


def sheets_to_replace(before: Working | None, working: Working) -> list[Sheet]:
    return changed_sheets(all_sheets(before), all_sheets(working)) if before and before != working else []


def _all_told(space: Workspace, working: Working) -> None:
    space.choices.pop(JUST_REPLACED, None)
    space.hand_out(working)


def _names(heading: str, sheets: list[Sheet]) -> None:
    if sheets:
        names = (sheet.label if sheet.parts else tr("{sheet} (cancelled)", sheet=sheet.label) for sheet in sheets)
        entries = "".join(f"<li>{safe(name)}</li>" for name in names)
        st.html(f'<b>{safe(heading)}</b><ul class="trips short">{entries}</ul>')


def show_changed_sheets(space: Workspace, working: Working, code: str, allowed: bool) -> None:
    before = given_before(space, working)
    sheets = sheets_to_replace(before, working)
    if not (before and sheets):
        if before and before.made != working.made:
            aside(tr("The plan has changed, but every sheet that was handed out still holds."))
        return

    def write(working: Working, stamp: Stamp) -> bytes:
        return printable(tr("Changed sheets"), sheets_to_replace(before, working), stamp)

    with st.container(border=True):
        title = tr_count("{count:,} sheet has changed", "{count:,} sheets have changed", len(sheets))
        st.markdown(f"**{title}**  \n" + tr("Compared with the plan made {moment}.", moment=moment_text(before.made)))
        drivers, farms = st.columns(2)
        with drivers:
            _names(tr("Drivers"), [sheet for sheet in sheets if sheet.reader == "driver"])
        with farms:
            _names(tr("Farms"), [sheet for sheet in sheets if sheet.reader == "farm"])
        with st.container(horizontal=True):
            form = Form(say("Download the changed sheets"), "changed-sheets.html", write)
            download(space, working, form, allowed, True, code, partial(hand_out, space, working))
            st.button(tr("Everybody has been told"), key="all-told", on_click=_all_told, args=(space, working))
