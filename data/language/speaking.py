"""Putting texts into a language. Each thread has its own, so two visitors can read two languages at once."""

import datetime
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from numbers import Number
from typing import Any, TypeVar

from data.language.calendars import written_date, written_moment
from data.language.catalogues import ENGLISH as ENGLISH
from data.language.catalogues import phrasebook
from solver.words import Text, say, say_count

T = TypeVar("T")
_spoken: ContextVar[str | None] = ContextVar("language", default=None)


class ReadersLanguage:
    """The language of the `speaking` block that the thread is in, or else the one that `ask` gives.

    The dashboard sets `ask`, as Streamlit runs callbacks and fragments outside any block of ours.
    """

    def __init__(self) -> None:
        self.ask: Callable[[], str] = lambda: ENGLISH

    def get(self) -> str:
        return _spoken.get() or self.ask()


language = ReadersLanguage()


@contextmanager
def speaking(chosen: str) -> Iterator[None]:
    token = _spoken.set(chosen)
    try:
        yield
    finally:
        _spoken.reset(token)


def deferred(work: Callable[[], T], chosen: str | None = None) -> Callable[[], T]:
    """`work`, to be done later on any thread, in the language of now or the one chosen."""
    return speaking(chosen or language.get())(work)


class _Day:
    """A date as a field. Its format is the English one, and says only whether the year is wanted."""

    def __init__(self, date: datetime.date, code: str) -> None:
        self.date, self.code = date, code

    def __format__(self, english: str) -> str:
        year = not english or "%y" in english.lower()
        if isinstance(self.date, datetime.datetime):
            return written_moment(self.date, self.code, year)
        return written_date(self.date, self.code, year)


def _field(value: object, code: str) -> object:
    if isinstance(value, datetime.date):
        return _Day(value, code)
    if isinstance(value, Number) or not isinstance(text := str(value), Text):
        return value
    return _translated(text, code)


def _translated(text: Text, code: str) -> str:
    fields = {name: _field(value, code) for name, value in text.fields.items()}
    try:
        return phrasebook(code).sentence(text).format_map(fields)
    except (LookupError, ValueError, AttributeError, TypeError):
        return text[:]  # a slip in a catalogue must not take a page down


def translate(text: object) -> str:
    """A `Text`, or what prints as one, in the reader's language. A user's own words stay as they are."""
    words = str(text)
    if not isinstance(words, Text):
        return words
    code = language.get()
    return words[:] if code == ENGLISH else _translated(words, code)


def tr(sentence: str, /, **fields: Any) -> str:
    """`say`, for a text that is shown at once."""
    return translate(say(sentence, **fields))


def tr_count(one: str, many: str, count: int, /, **fields: Any) -> str:
    return translate(say_count(one, many, count, **fields))
