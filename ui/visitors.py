"""Finding each tab's workspace, and deciding who may see the stored weeks."""

import ipaddress
import secrets
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from threading import Lock
from urllib.parse import urlsplit

import streamlit as st

from data.store.runs import Store, default_path
from ui.sign_in import admit, switched_on
from ui.workspace import Workspace

COOKIE, SHARED_VARIABLE = "henhaul_visit", "HENHAUL_SHARED"
PROXY_HEADERS = ("forwarded", "via", "x-forwarded-", "x-real-ip", "x-original-", "cf-connecting-ip", "true-client-ip")
IDLE_SECONDS, MOST_VISITORS, MOST_TABS = 12 * 3600, 200, 6
WEEK = "week"  # in the address


@dataclass
class Visitor:
    """One browser. `tabs` are those last drawn, the latest at the end: a reloaded one starts from them."""

    store: Store
    tabs: list[Workspace] = field(default_factory=list)
    seen: float = 0.0


_visitors: dict[tuple[str, str | None, bool], Visitor] = {}
_lock = Lock()


def _is_loopback(host: str | None) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return False


def is_shared(address: str | None, headers: Mapping[str, str]) -> bool:
    """Whether a request may come from anyone but the person at this computer. `address` is where the server listens."""
    if switched_on(SHARED_VARIABLE):
        return True
    named = {name.lower(): value for name, value in headers.items()}
    hosts = (
        urlsplit(url).hostname for url in (f"//{named.get('host', 'localhost')}", named.get("origin", "//localhost"))
    )
    return not all(map(_is_loopback, (address, *hosts))) or any(name.startswith(PROXY_HEADERS) for name in named)


@cache
def _store_at(path: Path) -> Store:
    return Store(path)


def _visitor(person: str | None) -> Visitor:
    """Only the person at this computer, or one who is signed in, gets the weeks on disk."""
    cookie = st.context.cookies.get(COOKIE)
    visit = (
        cookie
        if isinstance(cookie, str) and len(cookie) >= 32
        else st.session_state.setdefault("visit", secrets.token_urlsafe(24))
    )
    passing = person is None and is_shared(st.get_option("server.address"), st.context.headers)
    key, now = (visit, person, passing), time.monotonic()
    with _lock:
        visitor = _visitors.pop(key, None) or Visitor(Store(None) if passing else _store_at(default_path()))
        # Visitors are kept in order of their last visit; those who never opened a week go first.
        for other, held in sorted(_visitors.items(), key=lambda item: any(tab.week for tab in item[1].tabs)):
            if now - held.seen > IDLE_SECONDS or len(_visitors) >= MOST_VISITORS:
                for tab in held.tabs if held.store.path is None else ():
                    tab.stop_jobs()
                del _visitors[other]
        _visitors[key], visitor.seen = visitor, now
    return visitor


def _tab(visitor: Visitor, person: str | None, afresh: bool = False) -> Workspace:
    """A new tab goes on from the browser's last one on the week in its address, or on any week if it names none."""
    space: Workspace | None = st.session_state.get("workspace")
    if space is None or st.session_state["visitor"] is not visitor:
        asked = st.query_params.get(WEEK)
        like = [tab for tab in visitor.tabs if tab.week and tab.week.id == asked] or visitor.tabs
        space = like[-1].for_new_tab() if like else Workspace(visitor.store)
        space.person = person
        if afresh and like:
            space.open_week(None)
        st.session_state.update(workspace=space, visitor=visitor, addressed=None)
    visitor.tabs = [*(tab for tab in visitor.tabs if tab is not space), space][-MOST_TABS:]
    return space


def workspace() -> Workspace:
    """This tab's."""
    if "workspace" not in st.session_state:
        person = admit()
        _tab(_visitor(person), person)
    space: Workspace = st.session_state["workspace"]
    return space


def enter(person: str | None, first_page: bool) -> Workspace:
    """Before each page: open the week that the address names, bring it up to date, and have the address name it."""
    space, asked = _tab(_visitor(person), person, first_page), st.query_params.get(WEEK)
    if asked and asked != st.session_state["addressed"] and not (space.week and space.week.id == asked):
        space.open_week(asked)
    space.refresh()
    shown = st.session_state["addressed"] = space.week.id if space.week else None
    if shown != asked:
        st.query_params.from_dict(address(space))
    return space


def address(space: Workspace) -> dict[str, str]:
    return {WEEK: space.week.id} if space.week else {}
