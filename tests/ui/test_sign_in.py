"""Who is let in, and that a faulty set-up lets in nobody. tests/browser/test_team.py uses a real provider."""

import json

import pytest
import streamlit as st
from starlette.responses import PlainTextResponse
from starlette.testclient import TestClient
from streamlit import config
from streamlit.runtime.secrets import Secrets
from streamlit.testing.v1 import AppTest
from streamlit.web.server import server_util
from streamlit.web.server.starlette.starlette_app_utils import create_signed_value

from tests.support import ROOT
from ui.server import TeamOnly
from ui.sign_in import member, set_up_fault, team_mode

SECRET = "0123456789abcdef" * 2
AUTH = f"""[auth]
redirect_uri = "http://127.0.0.1:8501/oauth2callback"
cookie_secret = "{SECRET}"
client_id = "henhaul"
client_secret = "known to the provider"
server_metadata_url = "http://127.0.0.1:9400/.well-known/openid-configuration"
"""
TEAM = '[team]\nallowed = ["Example.com", "@farm.example", "vet@example.org"]\n'


def signed_in(address="dispatch@example.com", **claims):
    return {"is_logged_in": True, "email": address, "email_verified": True} | claims


@pytest.fixture
def set_up(tmp_path, monkeypatch):
    """Writes secrets.toml, and has Streamlit read it."""
    secrets, usual = Secrets(), config.get_option("secrets.files")
    monkeypatch.setattr(Secrets, "_maybe_install_file_watchers", lambda _: None)
    monkeypatch.setattr(st, "secrets", secrets)
    monkeypatch.setattr(server_util, "secrets_singleton", secrets)
    config.set_option("secrets.files", [str(tmp_path / "secrets.toml")])
    yield lambda text: (tmp_path / "secrets.toml").write_bytes(text if isinstance(text, bytes) else text.encode())
    config.set_option("secrets.files", usual)


@pytest.mark.parametrize(
    ("claims", "admitted"),
    [
        (signed_in("Dispatch@EXAMPLE.com"), "dispatch@example.com"),
        (signed_in("crew@farm.example", email_verified="true"), "crew@farm.example"),
        (signed_in("vet@example.org"), "vet@example.org"),
        (signed_in("other@example.org"), None),
        (signed_in("dispatch@notexample.com"), None),
        (signed_in("dispatch@branch.example.com"), None),
        (signed_in("example.com@example.net"), None),
        (signed_in("example.com"), None),
        (signed_in(None), None),
        (signed_in(email_verified=False), None),
        (signed_in(email_verified="false"), None),
        (signed_in(email_verified=None), None),
        (signed_in(is_logged_in=False), None),
    ],
)
def test_only_verified_addresses_on_the_list_get_in(set_up, claims, admitted):
    set_up(AUTH + TEAM)
    assert (team_mode(), set_up_fault(), member(claims)) == (True, None, admitted)


FAULTS = {
    "no list": (AUTH, "needs a list"),
    "an empty list": (AUTH + "[team]\nallowed = []", "needs a list"),
    "text for a list": (AUTH + '[team]\nallowed = "example.com"', "needs a list"),
    "a wildcard": (AUTH + '[team]\nallowed = ["example.com", "*"]', "neither an address nor a domain"),
    "no provider": (TEAM, "lacks redirect_uri"),
    "misspelt sections": ((AUTH + TEAM).replace("[auth]", "[Auth]").replace("[team]", "[teams]"), "lacks"),
    "a short secret": (AUTH.replace(SECRET, "secret") + TEAM, "random characters"),
    "a wrong way back": (AUTH.replace("/oauth2callback", "") + TEAM, "/oauth2callback"),
    "broken TOML": (AUTH + TEAM + "[", "not valid TOML"),
    "saved as UTF-16": ((AUTH + TEAM).encode("utf-16"), "cannot be read"),
}


@pytest.mark.parametrize(("text", "words"), FAULTS.values(), ids=FAULTS)
def test_a_faulty_set_up_lets_nobody_in(set_up, text, words):
    set_up(text)
    assert (team_mode(), words in set_up_fault(), member(signed_in())) == (True, True, None)


def test_sign_in_is_off_until_it_is_asked_for_and_then_a_missing_file_shuts_the_door(set_up, monkeypatch):
    assert not team_mode()
    monkeypatch.setenv("HENHAUL_TEAM", "1")
    app = AppTest.from_file(ROOT / "ui" / "shell.py", default_timeout=120).run()
    assert ("nobody can get in" in app.error[0].value, list(app.button), list(app.sidebar)[1:]) == (True, [], [])


def test_files_are_served_to_members_only(set_up):
    set_up(AUTH + TEAM)

    def status(path, claims=None, secret=SECRET):
        name = server_util.AUTH_COOKIE_NAME
        cookies = {name: create_signed_value(secret, name, json.dumps(claims)).decode()} if claims else {}
        return TestClient(TeamOnly(PlainTextResponse("served")), cookies=cookies).get(path).status_code

    for path in ("/media/plan.csv", "/_stcore/upload_file/a/b", "/_stcore/metrics"):
        assert status(path, signed_in()) == 200
        assert status(path) == status(path, signed_in("other@example.org")) == 403
        assert status(path, signed_in(), secret="the one before it was changed") == 403
    assert {status(path) for path in ("/", "/plan", "/static/media/font.woff2", "/_stcore/health")} == {200}
