"""The Export page's handouts, for a plan made by hand."""

from dataclasses import replace

import pytest

from data.language.dates import moment_text
from data.store.runs import Store
from solver.rules import audit
from tests.support import BRIEF, tiny_case
from tests.ui.test_pages import opened, solved, words
from tests.worked_week import TRIPS, worked_case
from ui import visitors
from ui.sections.changed_sheets import hand_out
from ui.workspace import Working, Workspace

CASE = worked_case()
CHAT_OPEN = {"chat-texts": True}


@pytest.fixture
def space(monkeypatch):
    own = Workspace(Store(None), BRIEF)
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


def listed(app):
    return [name for name in ("81-1234", "81-5678", "(cancelled)", ">A ·", ">X ·", ">Y ·") if name in words(app)]


def test_the_sheets_that_changed_are_listed_until_everybody_has_been_told(space):
    hand_out(space, space.working)
    assert listed(opened("export")) == []
    space.show(Working(CASE, audit(CASE, [*TRIPS[:2], replace(TRIPS[2], truck="81-5678")])))
    changed = ["81-1234", "81-5678", "(cancelled)", ">A ·", ">X ·"]
    assert listed(opened("export")) == changed
    hand_out(space, space.working)  # as a download does
    app = opened("export", **CHAT_OPEN)
    assert listed(app) == changed
    assert all(text in app.code[0].value for text in ("81-5678", "New: ", moment_text(space.working.made)))
    assert listed(app.button("all-told").click().run()) == []
    space.take_back()
    assert listed(opened("export")) == changed


def test_a_plan_that_is_re_planned_counts_as_handed_out(space):
    solved(space, tiny_case())
    first = space.working
    assert space.handed_out is None
    solved(space, replanning=True)
    assert space.handed_out == first
