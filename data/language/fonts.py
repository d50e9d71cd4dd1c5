"""Sarabun, the usual font of Thai documents, as style rules that need no network. Its licence lies beside it."""

from base64 import b64encode
from functools import cache
from pathlib import Path

FAMILY = "HenHaul Sarabun"  # also named in .streamlit/config.toml
SCRIPTS = {"thai": "U+0E01-0E5B,U+200C-200D,U+25CC", "latin": "U+0000-00FF,U+2000-200B,U+2010-206F,U+20AC,U+2212"}


@cache
def font_faces(*scripts: str) -> str:
    rules = []
    for script in scripts:
        for weight in (400, 700):
            font = b64encode((Path(__file__).parent / "sarabun" / f"{script}-{weight}.woff2").read_bytes()).decode()
            rules.append(
                f'@font-face {{ font-family: "{FAMILY}"; font-weight: {weight}; unicode-range: {SCRIPTS[script]}; '
                f'src: url(data:font/woff2;base64,{font}) format("woff2") }}'
            )
    return "\n".join(rules)
