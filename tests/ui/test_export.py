"""The Export page's handouts, for a plan made by hand."""

import pytest

from data.store.runs import Store
from solver.rules import audit
from tests.ui.test_pages import opened
from tests.worked_week import TRIPS, worked_case
from ui import visitors
from ui.workspace import Working, Workspace

CASE = worked_case()
CHAT_OPEN = {"chat-texts": True}


@pytest.fixture
def space(monkeypatch):
    own = Workspace(Store(None))
    monkeypatch.setattr(visitors, "Workspace", lambda _: own)
    own.open_case("Week 52", CASE, None)
    own.show(Working(CASE, audit(CASE, TRIPS)))
    return own


def test_chat_texts_come_in_the_handouts_own_language(space):
    space.choices |= {"handout_language": "th", "chat-sheet": repr(("egg farm", "X"))}
    app = opened("export", **CHAT_OPEN)
    assert app.title[0].value == "Export"
    assert all(words in app.code[0].value for words in ("X · ", "21 ธ.ค. 2569", "81-1234", "Week 52"))


def test_a_plan_that_breaks_rules_gives_no_chat_text_unasked(space):
    space.show(Working(CASE, audit(CASE, [*TRIPS, TRIPS[0]])))
    assert not opened("export", **CHAT_OPEN).code
