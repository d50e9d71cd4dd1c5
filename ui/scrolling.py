"""Keeping the reader's place, where Streamlit has no way to. Only our own keys go into these scripts."""

import streamlit as st

from ui import ROOT


def _run(script: str) -> None:
    st.html(f'<span class="script"></span><script>{script}</script>', unsafe_allow_javascript=True)


def keep_grid_scrolled() -> None:
    _run((ROOT / "ui" / "keep_scroll.js").read_text("utf-8"))


def ask_to_see(key: str) -> None:
    """Have the element with this key scrolled into view, the next time that `scroll_if_asked` is called for it."""
    st.session_state[f"see-{key}"] = True
    st.session_state["scrolls"] = st.session_state.get("scrolls", 0) + 1


def scroll_if_asked(key: str) -> None:
    # The count makes each script a new one: the browser would not run the same again.
    if st.session_state.pop(f"see-{key}", False):
        _run(
            f"/* {st.session_state['scrolls']} */ setTimeout(() => document.querySelector('.st-key-{key}')"
            "?.scrollIntoView({block: 'nearest', behavior: 'smooth'}), 400)"
        )
