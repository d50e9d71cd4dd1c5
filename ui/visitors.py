"""Finding each visitor's workspace, and deciding who may see the saved runs."""

import ipaddress
import os
import secrets
import time
from collections.abc import Mapping
from threading import Lock
from urllib.parse import urlsplit

import streamlit as st

from data.store.runs import Store, default_path
from ui.workspace import Workspace

COOKIE, SHARED_VARIABLE = "henhaul_visit", "HENHAUL_SHARED"
PROXY_HEADERS = ("forwarded", "via", "x-forwarded-", "x-real-ip", "x-original-", "cf-connecting-ip", "true-client-ip")
IDLE_SECONDS, MOST_VISITORS = 12 * 3600, 200

_workspaces: dict[tuple[str, bool], tuple[Workspace, float]] = {}
_lock = Lock()


def _is_loopback(host: str | None) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return False


def is_shared(address: str | None, headers: Mapping[str, str]) -> bool:
    """Whether a request may come from anyone but the person at this computer. `address` is where the server listens."""
    if os.environ.get(SHARED_VARIABLE, "").strip().lower() not in ("", "0", "no", "false", "off"):
        return True
    named = {name.lower(): value for name, value in headers.items()}
    hosts = (
        urlsplit(url).hostname for url in (f"//{named.get('host', 'localhost')}", named.get("origin", "//localhost"))
    )
    return not all(map(_is_loopback, (address, *hosts))) or any(name.startswith(PROXY_HEADERS) for name in named)


def workspace() -> Workspace:
    """This visitor's. Without cookies it lasts only until the page is reloaded."""
    cookie = st.context.cookies.get(COOKIE)
    visit = (
        cookie
        if isinstance(cookie, str) and len(cookie) >= 32
        else st.session_state.setdefault("visit", secrets.token_urlsafe(24))
    )
    key, now = (visit, is_shared(st.get_option("server.address"), st.context.headers)), time.monotonic()
    with _lock:
        space = _workspaces.pop(key, (None,))[0] or Workspace(Store(None if key[1] else default_path()))
        # Visitors are kept in order of their last visit; those who never loaded a case go first.
        for other, (held, seen) in sorted(_workspaces.items(), key=lambda item: item[1][0].case is not None):
            if now - seen > IDLE_SECONDS or len(_workspaces) >= MOST_VISITORS:
                held.stop_jobs()
                del _workspaces[other]
        _workspaces[key] = space, now
    return space
