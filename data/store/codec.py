"""Cases and results as compressed JSON, the form in which runs are stored.

Rows are stored under their field names, so a field that is added later takes its default.
"""

import dataclasses
import datetime
import json
import zlib
from collections.abc import Iterable
from typing import Any

from data.schema import SETTINGS, TABLES
from solver.case import Case, Settings
from solver.options import Options
from solver.plan import Trip
from solver.result import Progress, Reason, Result
from solver.rules import audit


def _columns(row_type: type, rows: Iterable[Any]) -> dict[str, Any]:
    names = [field.name for field in dataclasses.fields(row_type) if field.compare]  # a reason's fixes are not stored
    return {"fields": names, "rows": [[getattr(row, name) for name in names] for row in rows]}


def _rows(row_type: type, stored: dict[str, Any]) -> tuple[Any, ...]:
    rows = ((tuple(value) if isinstance(value, list) else value for value in row) for row in stored["rows"])
    return tuple(row_type(**dict(zip(stored["fields"], row, strict=True))) for row in rows)


def _pack(content: dict[str, Any]) -> bytes:
    return zlib.compress(json.dumps(content, default=datetime.date.isoformat).encode(), 3)


def pack_case(case: Case) -> bytes:
    tables = {
        table.attribute: _columns(table.row_type, getattr(case, table.attribute))
        for table in TABLES
        if table is not SETTINGS
    }
    return _pack(tables | {"settings": dataclasses.asdict(case.settings)})


def unpack_case(packed: bytes) -> Case:
    stored = json.loads(zlib.decompress(packed))
    settings = stored.pop("settings")
    settings["start_date"] = settings["start_date"] and datetime.date.fromisoformat(settings["start_date"])
    tables = {
        table.attribute: _rows(table.row_type, stored[table.attribute]) for table in TABLES if table.attribute in stored
    }
    return Case(**tables, settings=Settings(**settings))


def pack_result(result: Result) -> bytes:
    return _pack(
        {name: getattr(result, name) for name in ("bound", "stop_reason", "seconds", "generations", "notes", "kept")}
        | {"options": dataclasses.asdict(result.options), "trips": _columns(Trip, result.plan.trips)}
        | {"history": _columns(Progress, result.history), "reasons": _columns(Reason, result.reasons)}
    )


def unpack_result(case: Case, packed: bytes) -> Result:
    """The plan goes through the rule check again."""
    stored = json.loads(zlib.decompress(packed))
    stored["plan"] = audit(case, _rows(Trip, stored.pop("trips")))
    stored["options"], stored["notes"] = Options(**stored["options"]), tuple(stored["notes"])
    stored["history"], stored["reasons"] = _rows(Progress, stored["history"]), _rows(Reason, stored["reasons"])
    return Result(**stored)
