"""The SQLite file, its format, and the step from format 1 to format 2.

Every change is one transaction that is synced to disk, so a crash or a full disk can lose only the change being
saved. Reading never alters the file: format 1 is read through views, and is migrated within the first change.
"""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext
from pathlib import Path
from threading import RLock

from platformdirs import user_data_path

from solver.words import say

FORMAT = 2
HOME_VARIABLE = "HENHAUL_HOME"
WAIT_SECONDS = 20.0  # for another writer

# Format 1 knew only runs. Nothing in it says which belong together, so the runs of one case become one week.
_OLD_RUN_WEEKS = "SELECT id AS run, substr(case_digest, 1, 12) AS week FROM runs"
_OLD_WEEKS = """SELECT substr(case_digest, 1, 12) AS id, name, saved AS changed, NULL AS changed_by, NULL AS starts,
    status, trips, cost, currency, 0 AS deleted, id AS turn, 'run ' || id AS revision, NULL AS content
    FROM runs WHERE id IN (SELECT max(id) FROM runs GROUP BY case_digest)"""
# What leads from each format to the next. A week without `content` stands as its newest run left it.
# `turn` orders the weeks by their last change, whatever the clock said. `revision` is new with every change.
_STEPS = (
    (
        "CREATE TABLE cases (digest TEXT PRIMARY KEY, content BLOB NOT NULL)",
        """CREATE TABLE runs (
        id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL, saved TEXT NOT NULL, method TEXT NOT NULL,
        status TEXT NOT NULL, cost REAL NOT NULL, bound REAL, trips INTEGER NOT NULL, currency TEXT NOT NULL,
        case_digest TEXT NOT NULL REFERENCES cases, result BLOB NOT NULL)""",
    ),
    (
        """CREATE TABLE weeks (
        id TEXT PRIMARY KEY, name TEXT NOT NULL, changed TEXT NOT NULL, changed_by TEXT, starts TEXT,
        status TEXT, trips INTEGER, cost REAL, currency TEXT NOT NULL, deleted INTEGER NOT NULL,
        turn INTEGER NOT NULL, revision TEXT NOT NULL, content BLOB)""",
        "CREATE TABLE parts (week TEXT NOT NULL, digest TEXT NOT NULL, content BLOB NOT NULL, UNIQUE (week, digest))",
        "CREATE TABLE run_weeks (run INTEGER PRIMARY KEY REFERENCES runs, week TEXT NOT NULL REFERENCES weeks)",
        "CREATE INDEX runs_of_week ON run_weeks (week)",
        f"INSERT INTO weeks {_OLD_WEEKS}",
        f"INSERT INTO run_weeks {_OLD_RUN_WEEKS}",
    ),
)


class StoreError(Exception):
    """The stored weeks cannot be read or written. The message says why."""


def default_path() -> Path:
    home = os.environ.get(HOME_VARIABLE)
    return (Path(home).expanduser() if home else user_data_path("henhaul", appauthor=False)) / "runs.sqlite"


class Database:
    """Without a path, everything is kept in memory and ends with this object."""

    def __init__(self, path: Path | None) -> None:
        self.path, self._lock = path, RLock()
        self._memory = None if path else sqlite3.connect(":memory:", isolation_level=None, check_same_thread=False)

    @contextmanager
    def _transaction(self, begin: str) -> Iterator[tuple[sqlite3.Connection, int]]:
        with self._lock:
            opened = (
                nullcontext(self._memory)
                if self._memory
                else closing(sqlite3.connect(self.path or "", WAIT_SECONDS, isolation_level=None))
            )
            with opened as db, db:
                db.execute("PRAGMA synchronous = FULL")
                db.execute("PRAGMA temp_store = MEMORY")
                db.execute(begin)
                version = db.execute("PRAGMA user_version").fetchone()[0]
                if version > FORMAT:
                    raise StoreError(
                        say(
                            "The weeks in {path} have format {found}, from a newer HenHaul; this one reads "
                            "format {known}. Update HenHaul. The file is left as it is.",
                            path=str(self.path),
                            found=version,
                            known=FORMAT,
                        )
                    )
                yield db, version

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection | None]:
        """None stands for a store that has never been written, which reading must not create."""
        try:
            if self.path and not self.path.exists():
                yield None
                return
            with self._transaction("BEGIN") as (db, version):
                if version == 1:
                    db.execute(f"CREATE TEMP VIEW weeks AS {_OLD_WEEKS}")
                    db.execute(f"CREATE TEMP VIEW run_weeks AS {_OLD_RUN_WEEKS}")
                yield db if version else None
        except (OSError, sqlite3.Error) as error:
            raise StoreError(
                say(
                    "The weeks in {path} cannot be read: {error}. "
                    "Put back a copy of that file, or set {variable} to another folder.",
                    path=str(self.path),
                    error=str(error),
                    variable=HOME_VARIABLE,
                )
            ) from error

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """No other writer, in this process or another, comes between what is read and written here."""
        try:
            if self.path:
                self.path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
            with self._transaction("BEGIN IMMEDIATE") as (db, version):
                for reached, step in enumerate(_STEPS[version:], version + 1):
                    for statement in (*step, f"PRAGMA user_version = {reached}"):
                        db.execute(statement)
                yield db
        except (OSError, sqlite3.Error) as error:
            raise StoreError(
                say(
                    "The weeks in {path} cannot be written: {error}. "
                    "Free some disk space, or set {variable} to a folder that you can write to.",
                    path=str(self.path),
                    error=str(error),
                    variable=HOME_VARIABLE,
                )
            ) from error
