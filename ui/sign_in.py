"""Who may use a team's dashboard: those whom an OpenID Connect provider vouches for, and the team's list allows.

The provider is set up under [auth] in Streamlit's secrets.toml, and the list under [team].
"""

import importlib.util
import logging
import os
import re
from collections.abc import Mapping
from functools import cache
from typing import Any, NoReturn

import streamlit as st
from streamlit.errors import StreamlitSecretNotFoundError

from data.language.speaking import tr

TEAM_VARIABLE = "HENHAUL_TEAM"
AUTH_KEYS = ("redirect_uri", "cookie_secret", "client_id", "client_secret", "server_metadata_url")
SHORTEST_SECRET = 32  # whoever guesses cookie_secret can sign in as anyone
_DOMAIN = r"[a-z0-9-]+(?:\.[a-z0-9-]+)+"
_ADDRESS = re.compile(rf"[^@\s*,;]+@({_DOMAIN})")
_ENTRY = re.compile(rf"{_ADDRESS.pattern}|@?{_DOMAIN}")


def switched_on(variable: str) -> bool:
    return os.environ.get(variable, "").strip().lower() not in ("", "0", "no", "false", "off")


def _secrets() -> Mapping[str, Any] | None:
    """None if there is a file that cannot be read."""
    try:
        return st.secrets.to_dict()
    except StreamlitSecretNotFoundError as error:
        return {} if error.error_id == "no-secrets-found" else None
    except (OSError, ValueError):
        return None


def team_mode() -> bool:
    """Any sign that sign-in was meant counts, so that a slip in its set-up never leaves the door open."""
    secrets = _secrets()
    return switched_on(TEAM_VARIABLE) or secrets is None or any(name.lower() in ("auth", "team") for name in secrets)


def set_up_fault() -> str | None:
    """What is wrong with the set-up. It is for the server's log, and never for visitors."""
    if (secrets := _secrets()) is None:
        return "secrets.toml cannot be read, or is not valid TOML."
    auth, team = (section if isinstance(section := secrets.get(name), Mapping) else {} for name in ("auth", "team"))
    if missing := [key for key in AUTH_KEYS if not (isinstance(auth.get(key), str) and auth[key].strip())]:
        return f"[auth] in secrets.toml lacks {', '.join(missing)}."
    if len(auth["cookie_secret"]) < SHORTEST_SECRET:
        return f"cookie_secret needs at least {SHORTEST_SECRET} random characters."
    if not auth["redirect_uri"].endswith("/oauth2callback"):
        return "redirect_uri must be the dashboard's address followed by /oauth2callback."
    if not (isinstance(allowed := team.get("allowed"), list) and allowed):
        return '[team] in secrets.toml needs a list such as allowed = ["example.com", "dispatch@example.org"].'
    if wrong := [entry for entry in allowed if not (isinstance(entry, str) and _ENTRY.fullmatch(entry.lower()))]:
        return f"allowed lists {wrong[0]!r}, which is neither an address nor a domain."
    if not importlib.util.find_spec("authlib"):
        return "Authlib is not installed."
    return None


@cache
def log_fault(fault: str) -> None:
    logging.getLogger(__name__).error("Nobody can sign in to HenHaul: %s See docs/serving.md.", fault)


def member(claims: Mapping[str, Any]) -> str | None:
    """The address of a signed-in person, if the provider has verified it and the list allows it."""
    address, verified = claims.get("email"), claims.get("email_verified")
    if set_up_fault() or claims.get("is_logged_in") is not True or not (verified is True or verified == "true"):
        return None
    # Only ASCII, as lower-casing turns some other letters into look-alikes of allowed ones.
    if not (isinstance(address, str) and address.isascii() and (parts := _ADDRESS.fullmatch(address.lower()))):
        return None
    allowed = {entry.lower().removeprefix("@") for entry in (_secrets() or {}).get("team", {}).get("allowed", ())}
    return parts[0] if allowed & {parts[0], parts[1]} else None


def _turn_away() -> NoReturn:
    """The same page at every address, so that it tells nothing about what lies behind."""
    st.set_page_config(page_title="HenHaul", layout="centered")
    st.title("HenHaul", anchor=False)
    if fault := set_up_fault():
        log_fault(fault)
        st.error(tr("Sign-in is not set up correctly, so nobody can get in. The server's log says what to mend."))
    elif st.user.get("is_logged_in"):
        st.text(tr("You are signed in as {address}.", address=st.user.get("email") or "?"))
        st.warning(tr("This address is not on the team's list, or is not verified. Ask whoever runs HenHaul."))
        st.button(tr("Sign out"), key="sign-out", on_click=st.logout)
    else:
        st.write(tr("Sign in with your work account to see your team's weeks."))
        st.button(tr("Sign in"), key="sign-in", type="primary", on_click=st.login)
    st.stop()


def admit() -> str | None:
    """The signed-in person's address, or None without team mode. For anyone else the script stops here."""
    if not team_mode():
        return None
    return member(st.user.to_dict()) or _turn_away()


def show_account() -> None:
    """Who is signed in, and the way out."""
    if address := admit():
        with st.container(horizontal=True, vertical_alignment="center"):
            st.text(address)
            st.button(tr("Sign out"), key="sign-out", type="tertiary", on_click=st.logout)
