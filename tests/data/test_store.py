import datetime
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import replace

import pytest

from data.store.runs import Store, StoreError, default_path
from henhaul import solve
from tests.support import BRIEF, ROOT, random_case, tiny_case, with_settings

CASE = tiny_case()
# Copies the store's first run again and again. With "die", it is killed between its last write and the commit.
WRITER = """
import os, sqlite3, sys
from dataclasses import replace
from data.store.runs import Store, default_path

store, name = Store(default_path()), sys.argv[1]
case, result = store.load(1)
if name == "die":
    result, connect = replace(result, notes=(os.urandom(4_000_000).hex(),)), sqlite3.connect

    def dying(*arguments, **options):
        db = connect(*arguments, **options)
        db.set_trace_callback(lambda statement: statement == "COMMIT" and os.kill(os.getpid(), 9))
        return db

    sqlite3.connect = dying
for n in range(25):
    store.save(f"{name} {n}", case, result)
"""


@pytest.fixture
def store():
    store = Store(default_path())
    store.save("first", CASE, solve(CASE, BRIEF))
    return store


def writer(name):
    return subprocess.Popen([sys.executable, "-c", WRITER, name], cwd=ROOT)


@pytest.mark.parametrize("seed", range(6))
def test_a_run_comes_back_whole(seed):
    case = with_settings(random_case(seed), start_date=datetime.date(2027, 1, 4))
    result = solve(case, BRIEF)
    assert Store(default_path()).load(Store(default_path()).save("ร'; DROP TABLE runs; --", case, result)) == (
        case,
        result,
    )


def test_runs_are_renamed_and_deleted(store):
    second = store.save("second", *store.load(1))
    store.rename(second, "better")
    store.delete(1)
    assert [(run.name, run.cost) for run in store.runs()] == [("better", 490)]
    assert store.load(second)[0] == CASE
    with pytest.raises(StoreError, match="deleted"):
        store.load(1)


def test_listing_creates_nothing():
    assert (Store(default_path()).runs(), default_path().parent.exists()) == ([], False)


def test_a_writer_killed_mid_save_loses_nothing(store):
    size = store.path.stat().st_size
    assert writer("die").wait(60) != 0
    assert store.path.stat().st_size > size  # the half-made run had reached the file
    assert [run.name for run in store.runs()] == ["first"]
    assert store.load(store.save("after", *store.load(1)))[1].plan.cost == 490


def test_two_writers_at_once_lose_nothing(store):
    assert [process.wait(120) for process in [writer("a"), writer("b")]] == [0, 0]
    assert {run.name for run in store.runs()} == {"first", *(f"{name} {n}" for name in "ab" for n in range(25))}


def test_a_full_disk_loses_nothing(store, monkeypatch):
    case, result = store.load(1)
    connect = sqlite3.connect

    def on_a_full_disk(*arguments, **options):
        db = connect(*arguments, **options)
        db.execute("PRAGMA max_page_count = 1")
        return db

    with monkeypatch.context() as patch:
        patch.setattr(sqlite3, "connect", on_a_full_disk)
        with pytest.raises(StoreError, match="disk is full"):
            store.save("too much", case, replace(result, notes=tuple(map(str, range(50_000)))))
    assert ([run.name for run in store.runs()], store.load(1)) == (["first"], (case, result))


def test_a_newer_format_is_refused_and_left_untouched(store):
    case, result = store.load(1)
    with closing(sqlite3.connect(store.path)) as db:
        db.execute("PRAGMA user_version = 3")
    before = store.path.read_bytes()
    for action in (store.runs, lambda: store.save("x", case, result), lambda: store.delete(1)):
        with pytest.raises(StoreError, match="format 3, from a newer HenHaul"):
            action()
    assert store.path.read_bytes() == before


def test_a_store_of_format_1_opens_whole(tmp_path):
    """The fixture was written by format 1 and must never be written again."""
    store = Store(shutil.copy(ROOT / "tests" / "fixtures" / "runs-format-1.sqlite", tmp_path / "runs.sqlite"))
    assert [(run.name, run.status) for run in store.runs()] == [("Too many birds", "partial"), ("สัปดาห์ 51", "optimal")]
    case, result = store.load(1)
    assert case == tiny_case(hot_from=660, hot_until=900, start_date=datetime.date(2026, 12, 21))
    assert (result.plan.complete, result.plan.cost, result.options.seed, result.history[-1].cost) == (True, 490, 7, 490)
    case, result = store.load(2)
    assert (result.plan.unshipped, result.impossible, case.trucks[0].plates, case.zones[0].radius_km) == (
        500,
        True,
        ("กข 1", "กข 2"),
        5,
    )
    assert store.save("new", case, result) == 3
