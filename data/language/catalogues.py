"""The gettext catalogues beside this file, one for each language. They are read as they are, with no build step."""

import gettext
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from babel import Locale
from babel.messages.catalog import Catalog, Message
from babel.messages.pofile import read_po

from solver.words import Text

ENGLISH = "en"
LANGUAGE_VARIABLE = "HENHAUL_LANGUAGE"  # the dashboard's language for those who have not chosen one
FOLDER = Path(__file__).parent
LANGUAGES = (ENGLISH, *sorted(path.stem for path in FOLDER.glob("*.po")))


def own_name(code: str) -> str:
    """What a language calls itself."""
    return Locale.parse(code).display_name or code


def closest(wanted: Iterable[str | None]) -> str:
    """The first of some language tags, such as "th-TH", that there is a catalogue for; or else English."""
    tags = (tag.replace("-", "_") for tag in wanted if isinstance(tag, str))
    return next((code for tag in tags for code in (tag, tag.partition("_")[0]) if code in LANGUAGES), ENGLISH)


def read_catalogue(code: str) -> Catalog:
    with (FOLDER / f"{code}.po").open("rb") as file:
        return read_po(file, code)


def forms(texts: str | Iterable[str] | None) -> tuple[str, ...]:
    """A message's text, or its texts for one and for many."""
    return (texts,) if isinstance(texts, str) else tuple(texts or ("",))


def is_translated(message: Message) -> bool:
    return all(forms(message.string)) and not message.fuzzy


@dataclass(frozen=True)
class Phrasebook:
    sentences: Mapping[str, tuple[str, ...]]
    plural_form: Callable[[int], int]

    def sentence(self, text: Text) -> str:
        """The text's sentence in this language, or in English where there is none."""
        if text.plural is None:
            return self.sentences.get(text.sentence, (text.sentence,))[0]
        count = text.fields["count"]
        if known := self.sentences.get(text.sentence):
            return known[min(self.plural_form(int(count)), len(known) - 1)]
        return text.sentence if count == 1 else text.plural


@cache
def phrasebook(code: str) -> Phrasebook:
    catalogue = read_catalogue(code)
    sentences = {
        forms(message.id)[0]: forms(message.string) for message in catalogue if message.id and is_translated(message)
    }
    return Phrasebook(sentences, gettext.c2py(catalogue.plural_expr))
