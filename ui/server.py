"""What happens around the pages: start-up, shut-down, and the cookie that tells visitors apart."""

import secrets
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from threading import Thread

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ui.charts.search import convergence
from ui.jobs import start_compiling, stop_all
from ui.visitors import COOKIE


@asynccontextmanager
async def lifespan(_: object) -> AsyncIterator[None]:
    start_compiling()
    # Plotly loads its parts on first use, which would otherwise take time from the first solve.
    Thread(target=lambda: convergence({"": ()}, "").to_json(), daemon=True).start()
    yield
    stop_all()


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
