"""Putting texts into a language. Each thread has its own, so two visitors can read two languages at once."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from solver.words import Text, say, say_count

ENGLISH = "en"
language: ContextVar[str] = ContextVar("language", default=ENGLISH)


@contextmanager
def speaking(chosen: str) -> Iterator[None]:
    token = language.set(chosen)
    try:
        yield
    finally:
        language.reset(token)


def translate(text: object) -> str:
    """A `Text` in the reader's language. Anything else, such as a user's own words, stays as it is."""
    return "".join(text) if isinstance(text, Text) else str(text)


def tr(sentence: str, /, **fields: Any) -> str:
    """`say`, for a text that is shown at once."""
    return translate(say(sentence, **fields))


def tr_count(one: str, many: str, count: int, /, **fields: Any) -> str:
    return translate(say_count(one, many, count, **fields))
