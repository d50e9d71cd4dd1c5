"""The stored weeks: listing, loading, and saving a change without undoing another's."""

import datetime
import sqlite3
from collections.abc import Callable
from dataclasses import astuple, dataclass, replace
from itertools import count
from typing import Any

from data.store import codec
from data.store.database import Database, StoreError
from data.store.merging import merge
from data.store.parts import PartReader, Parts
from data.store.week import Week, Working, new_id, now
from solver.changes import same_problem
from solver.words import say

MOST_IN_MEMORY = 8
_NEXT_TURN = "(SELECT coalesce(max(turn), 0) + 1 FROM weeks)"


class NoSuchWeek(StoreError):
    """It was deleted, or never was in this store."""


@dataclass(frozen=True)
class ListedWeek:
    """A line of the list of weeks. Times are in ISO form; the plan's figures are None if there is no plan."""

    id: str
    name: str
    changed: str
    changed_by: str | None
    starts: str | None
    status: str | None
    trips: int | None
    cost: float | None
    currency: str
    deleted: bool


def _standing(week: Week) -> tuple[str | None, int | None, float | None]:
    if week.working is None:
        return None, None, None
    plan = week.working.plan
    status = "feasible" if plan.complete else "partial" if plan.drivable else "broken"
    return status if same_problem(week.case, week.working.case) else "outdated", len(plan.rows), plan.cost


def listed_as(week: Week) -> ListedWeek:
    start, currency = week.case.settings.start_date, week.case.settings.currency
    starts = start.isoformat() if start else None
    return ListedWeek(
        week.id, week.name, week.changed.isoformat(), week.changed_by, starts, *_standing(week), currency, False
    )


def enter_week(db: sqlite3.Connection, week: Week, content: bytes | None) -> None:
    """Write a week's line in the list. Without `content`, it stands as its newest run left it."""
    db.execute(
        f"REPLACE INTO weeks VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, {_NEXT_TURN}, ?, ?)",
        (*astuple(listed_as(week)), week.revision, content),
    )


def drop_runs(db: sqlite3.Connection, where: str, value: object) -> None:
    db.execute(f"DELETE FROM runs WHERE id IN (SELECT run FROM run_weeks WHERE {where} = ?)", (value,))
    db.execute(f"DELETE FROM run_weeks WHERE {where} = ?", (value,))
    db.execute("DELETE FROM cases WHERE digest NOT IN (SELECT case_digest FROM runs)")


def _of_newest_run(db: sqlite3.Connection, week: str, name: str) -> Week:
    query = """SELECT content, result, saved FROM run_weeks JOIN runs ON id = run JOIN cases ON digest = case_digest
        WHERE week = ? ORDER BY run DESC"""
    packed_case, packed_result, saved = db.execute(query, (week,)).fetchone()
    case = codec.unpack_case(packed_case)
    result = codec.read_result(case, codec.unpack(packed_result))
    working = Working(case, result.plan, result, made=datetime.datetime.fromisoformat(saved))
    return Week(name, case, result.options).holding(case, working)


class Weeks:
    """The weeks last used stay in memory, and are read again only if their revision in the file is another."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._held: dict[str, tuple[Week, Parts]] = {}

    def listed(self, most: int = -1) -> list[ListedWeek]:
        """The last changed first, and the deleted ones at the end."""
        query = """SELECT id, name, changed, changed_by, starts, status, trips, cost, currency, deleted FROM weeks
            ORDER BY deleted, turn DESC LIMIT ?"""
        with self._database.reading() as db:
            return [ListedWeek(*row) for row in db.execute(query, (most,))] if db else []

    def free_name(self, name: str) -> str:
        """The name, with a number if another week has it."""
        taken = {week.name for week in self.listed() if not week.deleted}
        return next(free for n in count(1) if (free := name if n == 1 else f"{name} ({n})") not in taken)

    def _hold(self, week: Week, parts: Parts) -> None:
        parts.settle()
        others = [entry for entry in list(self._held.items()) if entry[0] != week.id]
        self._held = dict([*others, (week.id, (week, parts))][-MOST_IN_MEMORY:])

    def _read(self, db: sqlite3.Connection | None, week: str) -> tuple[Week, Parts]:
        query = "SELECT name, changed, changed_by, revision, deleted FROM weeks WHERE id = ?"
        if db is None or (line := db.execute(query, (week,)).fetchone()) is None:
            raise NoSuchWeek(say("The week in this address is not here. Choose one on the Weeks page."))
        name, changed, changed_by, revision, deleted = line
        if deleted:
            raise NoSuchWeek(say("{name} has been deleted. The Weeks page can bring it back.", name=name))
        if (held := self._held.get(week)) and held[0].revision == revision:
            return held
        part = "SELECT content FROM parts WHERE week = ? AND digest = ?"
        parts = PartReader(lambda digest: codec.unpack(db.execute(part, (week, digest)).fetchone()[0]))
        try:
            content = db.execute("SELECT content FROM weeks WHERE id = ?", (week,)).fetchone()[0]
            read = parts.read_week(name, codec.unpack(content)) if content else _of_newest_run(db, week, name)
            when = datetime.datetime.fromisoformat(changed)
        except codec.DAMAGE as error:
            raise StoreError(
                say(
                    "{name} is damaged and cannot be opened ({error}). The other weeks are not affected.",
                    name=name,
                    error=str(error),
                )
            ) from error
        read = replace(read, id=week, revision=revision, changed=when, changed_by=changed_by)
        self._hold(read, parts)
        return read, parts

    def load(self, week: str) -> Week:
        with self._database.reading() as db:
            return self._read(db, week)[0]

    def save(
        self,
        week: Week,
        base: Week | None = None,
        person: str | None = None,
        also: Callable[[sqlite3.Connection], Any] | None = None,
    ) -> Week:
        """Save a new week, or a change that was made to `base`. `also` is done in the same transaction.

        Gives the week as stored, merged with what was saved since `base`. Raises Clash if the two changes can't be
        merged, and then saves nothing.
        """
        with self._database.writing() as db:
            theirs, earlier = self._read(db, week.id) if base else (None, Parts())
            if base and theirs and base.revision != theirs.revision:
                week = merge(base, week, theirs)
            week, parts = replace(week, revision=new_id(), changed=now(), changed_by=person), Parts(earlier)
            enter_week(db, week, codec.pack(parts.write_week(week)))
            db.executemany("INSERT OR IGNORE INTO parts VALUES (?, ?, ?)", ((week.id, *p) for p in parts.fresh.items()))
            unused = earlier.digests - parts.digests
            db.executemany("DELETE FROM parts WHERE week = ? AND digest = ?", ((week.id, digest) for digest in unused))
            if also:
                also(db)
        self._hold(week, parts)
        return week

    def set_deleted(self, week: str, deleted: bool) -> None:
        """A deleted week keeps everything until it is erased."""
        with self._database.writing() as db:
            db.execute(f"UPDATE weeks SET deleted = ?, turn = {_NEXT_TURN} WHERE id = ?", (deleted, week))

    def erase(self, week: str) -> None:
        """Remove a deleted week and its runs for good. One that somebody has brought back stays."""
        with self._database.writing() as db:
            if db.execute("DELETE FROM weeks WHERE id = ? AND deleted", (week,)).rowcount:
                db.execute("DELETE FROM parts WHERE week = ?", (week,))
                drop_runs(db, "week", week)
