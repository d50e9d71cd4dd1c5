"""Changing trips by hand, while keeping as much of their timetable as still works."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from solver.case import Case
from solver.plan import Plan, Trip
from solver.timetable.schedule import check

TIMETABLE_RULES = (7, 9, 10, 11, 12)
# What is given up, step by step, until a changed trip fits.
LOOSENING = ((), ("depart",), ("depart", "truck"), ("depart", "truck", "day"))


def revise(case: Case, trips: Sequence[Trip], changes: Mapping[int, Mapping[str, Any]]) -> Plan:
    """Apply changes, given by position in `trips`. What was typed stands; the rest of a trip's slot may move."""
    attempts = []
    for loosened in LOOSENING:
        revised = list(trips)
        for at, typed in changes.items():
            freed = (
                (*loosened, "truck")
                if typed.get("truck_type", trips[at].truck_type) != trips[at].truck_type
                else loosened
            )
            fields: dict[str, Any] = dict.fromkeys(freed) | dict(typed)
            revised[at] = replace(trips[at], **fields)
        plan = check(case, revised)
        clashes = sum(
            breach.rule in TIMETABLE_RULES and any(at + 1 in breach.trips for at in changes) for breach in plan.broken
        )
        if not clashes:
            return plan
        attempts.append(plan)
    return attempts[0]
