"""Saved runs, in one SQLite file.

Every change is one transaction that is synced to disk, so a crash or a full disk can lose only the
run being saved. Runs of the same case share one copy of it.
"""

import datetime
import hashlib
import os
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from threading import Lock

from platformdirs import user_data_path

from data.store.codec import pack_case, pack_result, unpack_case, unpack_result
from solver.case import Case
from solver.result import Result

FORMAT = 1
HOME_VARIABLE = "HENHAUL_HOME"
WAIT_SECONDS = 20.0  # for another writer
_TABLES = (
    "CREATE TABLE cases (digest TEXT PRIMARY KEY, content BLOB NOT NULL)",
    """CREATE TABLE runs (
        id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL, saved TEXT NOT NULL, method TEXT NOT NULL,
        status TEXT NOT NULL, cost REAL NOT NULL, bound REAL, trips INTEGER NOT NULL, currency TEXT NOT NULL,
        case_digest TEXT NOT NULL REFERENCES cases, result BLOB NOT NULL)""",
)


class StoreError(Exception):
    """The saved runs cannot be read or written. The message says why."""


@dataclass(frozen=True)
class SavedRun:
    """A line of the list of runs. `saved` is an ISO time with its offset."""

    id: int
    name: str
    saved: str
    method: str
    status: str
    cost: float
    bound: float | None
    trips: int
    currency: str


def default_path() -> Path:
    home = os.environ.get(HOME_VARIABLE)
    return (Path(home).expanduser() if home else user_data_path("henhaul", appauthor=False)) / "runs.sqlite"


class Store:
    """Without a path, the runs are kept in memory and end with this object."""

    def __init__(self, path: Path | None) -> None:
        self.path, self._lock = path, Lock()
        self._memory = None if path else sqlite3.connect(":memory:", isolation_level=None, check_same_thread=False)

    @contextmanager
    def _transaction(self, writing: bool) -> Iterator[sqlite3.Connection | None]:
        """None stands for a store that has never been written, which reading must not create."""
        try:
            if self.path and writing:
                self.path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
            elif self.path and not self.path.exists():
                yield None
                return
            opened = (
                nullcontext(self._memory)
                if self._memory
                else closing(sqlite3.connect(self.path or "", WAIT_SECONDS, isolation_level=None))
            )
            with self._lock, opened as db, db:
                db.execute("PRAGMA synchronous = FULL")
                db.execute("BEGIN IMMEDIATE" if writing else "BEGIN")
                version = db.execute("PRAGMA user_version").fetchone()[0]
                if version > FORMAT:
                    raise StoreError(
                        f"The saved runs in {self.path} have format {version}, from a newer HenHaul; this one reads "
                        f"format {FORMAT}. Update HenHaul. The file is left as it is."
                    )
                if version == 0 and writing:
                    for statement in (*_TABLES, f"PRAGMA user_version = {FORMAT}"):
                        db.execute(statement)
                yield db if version or writing else None
        except (OSError, sqlite3.Error) as error:
            action = "written" if writing else "read"
            raise StoreError(
                f"The saved runs in {self.path} cannot be {action}: {error}. "
                f"Free some disk space, or set {HOME_VARIABLE} to a folder that you can write to."
            ) from error

    def save(self, name: str, case: Case, result: Result) -> int:
        packed, plan = pack_case(case), result.plan
        digest = hashlib.sha256(packed).hexdigest()
        now = datetime.datetime.now().astimezone().isoformat(timespec="seconds")
        figures = (
            result.options.method,
            result.status,
            plan.cost,
            result.bound,
            len(plan.rows),
            case.settings.currency,
        )
        row = (name, now, *figures, digest, pack_result(result))
        with self._transaction(writing=True) as db:
            assert db
            db.execute("INSERT OR IGNORE INTO cases VALUES (?, ?)", (digest, packed))
            return db.execute("INSERT INTO runs VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", row).lastrowid or 0

    def runs(self) -> list[SavedRun]:
        """Newest first."""
        with self._transaction(writing=False) as db:
            query = "SELECT id, name, saved, method, status, cost, bound, trips, currency FROM runs ORDER BY id DESC"
            return [SavedRun(*row) for row in db.execute(query)] if db else []

    def load(self, run: int) -> tuple[Case, Result]:
        with self._transaction(writing=False) as db:
            query = "SELECT content, result FROM runs JOIN cases ON digest = case_digest WHERE id = ?"
            row = db.execute(query, (run,)).fetchone() if db else None
        if row is None:
            raise StoreError("This run has been deleted. Choose another.")
        try:
            case = unpack_case(row[0])
            return case, unpack_result(case, row[1])
        except (zlib.error, ValueError, KeyError, TypeError) as error:
            raise StoreError(
                f"This run is damaged and cannot be opened ({error}). The others are not affected."
            ) from error

    def rename(self, run: int, name: str) -> None:
        with self._transaction(writing=True) as db:
            assert db
            db.execute("UPDATE runs SET name = ? WHERE id = ?", (name, run))

    def delete(self, run: int) -> None:
        with self._transaction(writing=True) as db:
            assert db
            db.execute("DELETE FROM runs WHERE id = ?", (run,))
            db.execute("DELETE FROM cases WHERE digest NOT IN (SELECT case_digest FROM runs)")
