"""Telling notes and headings in or under a table from its rows."""

import re

from data.importer.converting import Entry
from data.importer.counts import is_counted
from data.importer.extras import AMOUNT, FARM_TABLES
from data.importer.finding import Found
from data.importer.report import Report
from data.importer.signs import LISTED, NOTE, TOTAL
from data.importer.values import read_text
from data.importer.words import plain, quoted
from data.sheets.grid import is_blank
from solver.words import say

SENTENCE_WORDS, SENTENCE_LETTERS = 3, 25  # Thai has no spaces, so its sentences are told by their length


def _is_whole(found: Found, entry: Entry) -> bool:
    """Whether a row has what makes it a farm, a truck or a lane."""
    if found.table.title in AMOUNT:
        return is_counted(found, entry)
    required = found.table.required
    return all(name in entry.values for name in required) and (len(required) > 1 or len(entry.values) > 1)


def _texts(found: Found, entry: Entry) -> list[str]:
    return [read_text(cell) for at in sorted(found.headers) if not is_blank(cell := found.sheet.cell(entry.row, at))]


def _heads_houses(found: Found, following: Entry | None) -> bool:
    return found.table in FARM_TABLES and following is not None and "name" not in following.values


def without_notes(found: Found, entries: list[Entry], report: Report) -> list[Entry]:
    """A lone name with its count forgotten is no note: it stays, and becomes a fault."""
    whole = [_is_whole(found, entry) for entry in entries]
    last = max((n for n, is_whole in enumerate(whole) if is_whole), default=len(entries))
    banners = {
        top for top, left, _, right in found.sheet.merged if sum(left <= at <= right for at in found.headers) > 1
    }
    kept, in_notes, closed = [], False, False
    for n, entry in enumerate(entries):
        texts = [] if whole[n] else _texts(found, entry)
        first, lone = plain(texts[0]) if texts else "", len(texts) == 1 and any(map(str.isalpha, texts[0]))
        closed = (
            entry.after_gap
            or (closed and n > 0 and not whole[n - 1])
            or (n > 0 and bool(TOTAL.search(plain(read_text(entries[n - 1].values.get(found.table.required[0], ""))))))
        )
        in_notes = (
            bool(texts) and "latitude" not in entry.values and (bool(NOTE.match(first)) or (in_notes and n > last))
        )
        heading = (
            lone and entry.row in banners and not _heads_houses(found, entries[n + 1] if n + 1 < len(entries) else None)
        )
        worded = len(first.split()) + first.count(":") >= SENTENCE_WORDS or len(first) >= SENTENCE_LETTERS
        listed = lone and n > last and bool(LISTED.match(first)) and (worded or closed)
        if not (
            in_notes
            or heading
            or listed
            or (
                lone
                and worded
                and (
                    closed
                    or (
                        n > last and (first.endswith((".", "!")) or ":" in first or len(first.split()) > SENTENCE_WORDS)
                    )
                )
            )
        ):
            kept.append(entry)
            continue
        place, said = entry.place(""), say("{text} is taken for a note.", text=quoted(" ".join(texts)))
        if re.search(r"\d,?\d\d\d?0\b|\b\d\d0\b", " ".join(texts)) or not (in_notes or heading or listed):
            report.warn(place, said, say("If it changes a count or names a farm to plan, put that into the table."))
        else:
            report.remark(place, said)
    return kept
