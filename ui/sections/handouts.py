"""What the Export page offers beside its files: the handouts' language, and texts for a chat."""

from collections.abc import Callable

import streamlit as st

from data.handouts.driver_sheets import sheets_for_drivers
from data.handouts.farm_sheets import sheets_for_farms
from data.handouts.layout import chat_text
from data.handouts.sheet import Sheet
from data.language.catalogues import LANGUAGES, own_name
from data.language.speaking import language, speaking, tr
from solver.words import say
from ui.sections.downloads import stamp_of
from ui.widgets import named, remembered
from ui.workspace import Working, Workspace


def handout_language() -> str:
    """The visitor's own, until another is chosen."""
    code: str = remembered(
        st.segmented_control,
        say("Language of the handouts"),
        "handout_language",
        language.get(),
        options=LANGUAGES,
        format_func=own_name,
        required=True,
    )
    return code


def all_sheets(working: Working) -> list[Sheet]:
    return [*sheets_for_drivers(working.case, working.plan), *sheets_for_farms(working.case, working.plan)]


def chat_texts(
    space: Workspace, working: Working, code: str, allowed: bool, changed: Callable[[], list[Sheet]]
) -> None:
    """The `changed` sheets come first, so that those who must hear of a change are found at once."""
    with st.expander(tr("Text for a chat"), key="chat-texts", on_change="rerun") as fold:
        if not fold.open:
            return
        if not allowed:
            st.caption(tr("This plan breaks rules. Tick the box above to export it all the same."))
            return
        with speaking(code):
            sheets = {repr(sheet.key): sheet for sheet in changed()}
            sheets |= {repr(sheet.key): sheet for sheet in all_sheets(working) if repr(sheet.key) not in sheets}
        if not sheets:
            return
        names = named({key: tr("{sheet} (changed)", sheet=s.label) if s.news else s.label for key, s in sheets.items()})
        key = remembered(
            st.selectbox,
            say("Truck or farm"),
            "chat-sheet",
            next(iter(sheets)),
            options=list(sheets),
            format_func=names,
        )
        with speaking(code):
            st.code(chat_text(sheets[key], stamp_of(space, working)), language=None, wrap_lines=True)
        st.caption(tr("Copy it with the button in its top right corner, and paste it into LINE or another chat."))
