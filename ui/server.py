"""What happens around the pages: start-up, shut-down, the visitors' cookie, and the gate on a team's files."""

import gc
import json
import os
import secrets
import webbrowser
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager
from threading import Thread
from typing import Any

import streamlit as st
from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from streamlit.auth_util import get_cookie_with_chunks
from streamlit.web.server import server_util
from streamlit.web.server.starlette.starlette_app_utils import decode_signed_value

from ui.charts.search import convergence
from ui.jobs import start_compiling, stop_all
from ui.sign_in import TEAM_VARIABLE, log_fault, member, set_up_fault, team_mode
from ui.visitors import COOKIE


def _warm_up() -> None:
    # Plotly loads its parts on first use, which would otherwise take time from the first solve.
    convergence({"": ()}, "").to_json()
    start_compiling().join()
    gc.collect()
    gc.freeze()  # what is loaded by now stays, and looking through it for garbage would slow every page


def _open_browser() -> None:
    """Streamlit does so only for plain scripts. It is headless by default where there is no desktop."""
    address = st.get_option("server.address") or "localhost"
    host = server_util.get_display_address(address)
    webbrowser.open(server_util.get_url(f"[{host}]" if ":" in host else host))


@asynccontextmanager
async def lifespan(_: object) -> AsyncIterator[None]:
    if team_mode():
        os.environ[TEAM_VARIABLE] = "1"  # so that losing secrets.toml later shuts the door, and does not open it
        if fault := set_up_fault():
            log_fault(fault)
    start_compiling()
    Thread(target=_warm_up, daemon=True).start()
    if not st.get_option("server.headless"):
        Thread(target=_open_browser, daemon=True).start()
    yield
    stop_all()


def _claims(cookies: Mapping[str, str]) -> dict[str, Any]:
    """What the provider said of this person, from Streamlit's signed cookie. Outside a script there is no st.user."""
    secret = server_util.get_cookie_secret()
    content = get_cookie_with_chunks(
        lambda name: decode_signed_value(secret, name, cookies.get(name, "")), server_util.AUTH_COOKIE_NAME
    )
    return dict(json.loads(content)) if content else {}


class TeamOnly:
    """Keeps strangers from a team's downloads and uploads, which Streamlit serves to anyone who has the address."""

    GUARDED = ("/media/", "/_stcore/", "/app/")
    FOR_SIGNING_IN = ("/_stcore/health", "/_stcore/host-config")

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    def _refuses(self, scope: Scope) -> bool:
        base = f"/{st.get_option('server.baseUrlPath').strip('/')}".rstrip("/")
        path = scope["path"].removeprefix(scope.get("root_path", "")).removeprefix(base)
        if not path.startswith(self.GUARDED) or path in self.FOR_SIGNING_IN or not team_mode():
            return False
        return bool(set_up_fault()) or not member(_claims(HTTPConnection(scope).cookies))

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        refused = scope["type"] == "http" and self._refuses(scope)
        await (PlainTextResponse("Forbidden", 403) if refused else self.app)(scope, receive, send)


class VisitCookie:
    """Gives each browser an unguessable id. Unlike an id in the address, it does not travel with a shared link."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_cookie(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                if headers.get("content-type", "").startswith("text/html") or message["status"] == 304:
                    headers.append(
                        "set-cookie", f"{COOKIE}={secrets.token_urlsafe(24)}; Path=/; HttpOnly; SameSite=Lax"
                    )
                    headers["cache-control"] = "no-store"
            await send(message)

        new_here = scope["type"] == "http" and COOKIE not in HTTPConnection(scope).cookies
        await self.app(scope, receive, send_with_cookie if new_here else send)
