"""Each visitor's language: the browser's, until they choose another with the switch."""

import json
import os

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from data.language.catalogues import ENGLISH, LANGUAGE_VARIABLE, LANGUAGES, closest, own_name
from data.language.fonts import font_faces
from data.language.speaking import language, tr

COOKIE, CHOSEN, SWITCH = "henhaul_language", "language", "language-switch"
YEAR = 365 * 24 * 3600
# Thai stacks vowels and tone marks above and below the line, so it needs taller lines than Streamlit's.
# A space is all that ends a sentence, so it must be wide enough to be seen.
STYLE = """
:lang(th) :is(h1, h2, h3, h4) { line-height: 1.45 !important; letter-spacing: 0 !important }
:lang(th) :is(button, label, summary, [role="tab"], [data-testid="stMetricLabel"]) p { line-height: 1.9 !important }
:lang(th) input { line-height: 1.9 !important }
:lang(th) input::placeholder { overflow: visible }
:lang(th) :is(.notice, .aside, .doubt) { word-spacing: 0.12em }
[data-testid="stElementContainer"]:has(.page-language) { display: none }
.st-key-chat-texts code { font-family: "Source Sans", "HenHaul Sarabun", sans-serif; font-size: 1rem }
"""
# Streamlit's uploader has no setting for its own words.
UPLOADER = """
[data-testid="stFileUploaderDropzoneInstructions"] { display: none }
[data-testid="stFileUploaderDropzone"] [data-testid="stBaseButton-secondary"] p { display: none }
[data-testid="stFileUploaderDropzone"] [data-testid="stBaseButton-secondary"]::after { content: var(--choose-files) }
"""


def visitors_language() -> str:
    """English on a thread that serves no visitor."""
    if get_script_run_ctx(suppress_warning=True) is None:
        return ENGLISH
    return st.session_state.get(CHOSEN) or closest(
        [st.context.cookies.get(COOKIE), os.environ.get(LANGUAGE_VARIABLE), st.context.locale]
    )


def speak_visitors_language() -> None:
    """Call before any text is shown."""
    language.ask = visitors_language
    words = json.dumps(tr("Choose files"), ensure_ascii=False)
    uploader = "" if language.get() == ENGLISH else f":root {{ --choose-files: {words} }}{UPLOADER}"
    st.html(f"<style>{font_faces('thai')}{STYLE}{uploader}</style>")


def language_switch() -> None:
    """Also tells the browser the page's language, by which it breaks lines, and has it remember a choice."""
    code = st.session_state[SWITCH] = visitors_language()
    st.segmented_control(
        tr("Language"),
        LANGUAGES,
        format_func=own_name,
        key=SWITCH,
        required=True,
        on_change=lambda: st.session_state.update({CHOSEN: st.session_state[SWITCH]}),
        label_visibility="collapsed",
    )
    script = f'document.documentElement.lang = "{code.replace("_", "-")}";'
    if CHOSEN in st.session_state:
        script += f'document.cookie = "{COOKIE}={code}; Path=/; Max-Age={YEAR}; SameSite=Lax";'
    st.html(f'<span class="page-language"></span><script>{script}</script>', unsafe_allow_javascript=True)
