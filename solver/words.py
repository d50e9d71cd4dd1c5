"""Texts for people. Each is English, and remembers its sentence and fields so that it can be translated later.

A sentence is whole and names its fields: `say("{farm} gets {birds:,} birds.", farm=name, birds=birds)`. A field that
is a `Text` is translated in turn, and one that is a date is written in the reader's calendar.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Self

MOST_NAMED = 5


class Text(str):
    """`sentence` is the catalogue's key. With `plural`, the field `count` chooses between the two."""

    sentence: str
    plural: str | None
    fields: Mapping[str, Any]

    def __new__(cls, sentence: str, plural: str | None = None, fields: Mapping[str, Any] | None = None) -> Self:
        fields = fields or {}
        text = super().__new__(cls, (plural if plural and fields["count"] != 1 else sentence).format_map(fields))
        text.sentence, text.plural, text.fields = sentence, plural, fields
        return text

    def __reduce__(self) -> tuple[Any, ...]:
        return Text, (self.sentence, self.plural, self.fields)

    def __str__(self) -> Self:
        return self


def say(sentence: str, /, **fields: Any) -> Text:
    return Text(sentence, None, fields)


def say_count(one: str, many: str, count: int, /, **fields: Any) -> Text:
    """A sentence that depends on a number, which is its field `count`."""
    return Text(one, many, {"count": count, **fields})


def joined(texts: Iterable[str], between: str = " ") -> Text:
    """Whole sentences, or the entries of a list, one after the other. Empty ones are left out."""
    parts = {f"part{n}": text for n, text in enumerate(filter(None, texts))}
    return Text(between.join(f"{{{name}}}" for name in parts), None, parts)


def listing(names: Sequence[str]) -> Text:
    """The names as in "A, B and C", cut short if they are many."""
    if len(names) > MOST_NAMED + 1:
        return say("{names} and {more:,} more", names=joined(names[:MOST_NAMED], ", "), more=len(names) - MOST_NAMED)
    if len(names) > 1:
        return say("{names} and {last}", names=joined(names[:-1], ", "), last=names[-1])
    return joined(names)
