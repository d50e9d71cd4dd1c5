"""Finding the source's texts, and bringing a catalogue up to date with them."""

import ast
from collections.abc import Iterator

from babel.messages.catalog import Catalog
from babel.messages.pofile import write_po

from data.language.catalogues import FOLDER, read_catalogue

ROOT = FOLDER.parent.parent
PACKAGES = ("solver", "data", "ui", "pages", "henhaul")
SENTENCES_TAKEN = {"say": 1, "tr": 1, "say_count": 2, "tr_count": 2}


def calls() -> Iterator[tuple[str, list[ast.expr]]]:
    """Each call that makes a text: its file, and its sentences. Babel's own search misses those in f-strings."""
    for path in sorted(path for package in PACKAGES for path in (ROOT / package).rglob("*.py")):
        if path == FOLDER / "speaking.py":
            continue
        nodes = (node for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, ast.Call))
        for call in sorted(nodes, key=lambda node: (node.lineno, node.col_offset)):
            if isinstance(call.func, ast.Name) and call.func.id in SENTENCES_TAKEN:
                yield path.relative_to(ROOT).as_posix(), call.args[: SENTENCES_TAKEN[call.func.id]]


def source_texts() -> Catalog:
    texts = Catalog()
    for file, arguments in calls():
        sentences = tuple(str(argument.value) for argument in arguments if isinstance(argument, ast.Constant))
        if sentences and len(sentences) == len(arguments):
            texts.add(sentences if len(sentences) > 1 else sentences[0], locations=[(file, 0)])
    return texts


def updated(code: str) -> Catalog:
    """The language's catalogue, or a new one, with the source's texts and no others."""
    if (FOLDER / f"{code}.po").exists():
        catalogue = read_catalogue(code)
    else:
        catalogue = Catalog(
            code, header_comment="# See docs/languages.md.", project="HenHaul", version="1", fuzzy=False
        )
    catalogue.update(source_texts(), no_fuzzy_matching=True, update_creation_date=False)
    return catalogue


def write_catalogue(code: str, catalogue: Catalog) -> None:
    with (FOLDER / f"{code}.po").open("wb") as file:
        write_po(file, catalogue, width=0, ignore_obsolete=True, include_lineno=False)
