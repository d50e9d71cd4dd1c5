"""A week: the document that a dispatcher works on."""

import datetime
import secrets
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import pandas as pd

from data.summary import Headline, headline, trip_table
from solver.case import Case
from solver.changes import carried_numbers, same_problem
from solver.editing import revise
from solver.options import Options
from solver.plan import Plan, Trip
from solver.result import Reason, Result
from solver.rules import audit


def now() -> datetime.datetime:
    return datetime.datetime.now().astimezone()


def new_id() -> str:
    return secrets.token_hex(6)


def numbered(case: Case, trips: Mapping[int, Trip]) -> Plan:
    """The plan of trips that are given under their numbers."""
    numbers = sorted(trips)
    return audit(case, [trips[number] for number in numbers], numbers)


@dataclass(frozen=True)
class Working:
    """A plan in hand, with the case that it was checked against.

    `pinned` are positions in its trips, which stand in the order of their numbers; numbers may have gaps.
    `result` is the run that it came from, if its bound still applies. `made` is when its trips last changed.
    """

    case: Case
    plan: Plan
    result: Result | None = None
    pinned: frozenset[int] = frozenset()
    made: datetime.datetime = field(default_factory=now, kw_only=True, compare=False)

    @property
    def edited(self) -> bool:
        return self.result is None or self.result.plan.trips != self.plan.trips

    @property
    def bound(self) -> float | None:
        applies = self.result and self.plan.complete and not (self.edited and self.result.kept)
        return self.result.bound if self.result and applies else None

    @property
    def reasons(self) -> tuple[Reason, ...]:
        return self.result.reasons if self.result and not self.edited else ()

    @cached_property
    def table(self) -> pd.DataFrame:
        return trip_table(self.case, self.plan)

    @cached_property
    def headline(self) -> Headline:
        return headline(self.case, self.plan)

    @cached_property
    def trips(self) -> Mapping[int, Trip]:
        """Under their numbers."""
        return {row.number: row.trip for row in self.plan.rows}

    @cached_property
    def pinned_numbers(self) -> frozenset[int]:
        return frozenset(self.plan.rows[at].number for at in self.pinned)

    def pinning(self, numbers: Collection[int]) -> Self:
        """With just these trips pinned."""
        return replace(self, pinned=frozenset(at for at, row in enumerate(self.plan.rows) if row.number in numbers))

    def against(self, case: Case) -> "Working":
        """The plan as another case judges it, so that news shows as broken rules."""
        if same_problem(case, self.case):
            return self if case is self.case else replace(self, case=case)
        return Working(case, numbered(case, self.trips), None, self.pinned, made=self.made)

    def revised(
        self,
        next_number: int,
        changed: Mapping[int, Mapping[str, Any]],
        added: Sequence[Trip],
        deleted: Collection[int],
        pins: Mapping[int, bool],
    ) -> "Working":
        """After a hand edit, given by trip number. What was changed or added is pinned, unless `pins` says no."""
        trips = {number: trip for number, trip in self.trips.items() if number not in deleted}
        typed = {
            number: fields
            for number, fields in changed.items()
            if number in trips and replace(trips[number], **fields) != trips[number]
        }
        new = dict(enumerate(added, next_number))
        wanted = dict.fromkeys([*self.pinned_numbers, *typed, *new], True) | dict(pins)
        edited, trips = self, trips | new
        if typed or trips != self.trips:
            changes = {at: typed[number] for at, number in enumerate(trips) if number in typed}
            dropped = [trip for number, trip in self.trips.items() if number in deleted]
            held = {at for at, number in enumerate(trips) if wanted.get(number)}
            placed = revise(self.case, list(trips.values()), changes, dropped=dropped, pinned=held).trips
            edited = Working(self.case, numbered(self.case, dict(zip(trips, placed, strict=True))), self.result)
        return edited.pinning({number for number, pinned in wanted.items() if pinned})

    def numbered_like(self, other: "Working") -> bool:
        """Whether a number that both plans have means the same lane in both."""
        return all(other.trips.get(number, trip).lane == trip.lane for number, trip in self.trips.items())

    def following(self, old: "Working", next_number: int) -> "Working":
        """With the numbers that its trips had in the old plan. New trips get new numbers."""
        numbers = carried_numbers(old.plan.rows, self.plan.trips, next_number)
        if numbers == list(self.trips):
            return self
        plan = numbered(self.case, dict(zip(numbers, self.plan.trips, strict=True)))
        result = self.result if self.edited or not self.result else replace(self.result, plan=plan)
        return replace(self, plan=plan, result=result).pinning({numbers[at] for at in self.pinned})

    def keeping_pins(self, old: "Working", more: Iterable[Trip] = ()) -> "Working":
        """With the old plan's pins, and more, on those trips that still carry the same load on the same lane."""
        pins = [*old.pinned_trips, *(Counter(more) - Counter(old.pinned_trips)).elements()]
        wanted, exact, found = Counter((trip.lane, trip.birds) for trip in pins), set(pins), set(self.pinned_numbers)
        for number in sorted(self.trips, key=lambda n: (n not in old.pinned_numbers, self.trips[n] not in exact)):
            load = self.trips[number].lane, self.trips[number].birds
            if wanted[load] > 0:
                wanted[load] -= 1
                found.add(number)
        return self.pinning(found)

    @property
    def pinned_trips(self) -> list[Trip]:
        return [self.plan.rows[at].trip for at in sorted(self.pinned)]


@dataclass(frozen=True)
class Week:
    """Everything that is stored of a week but its runs. News is part of the case.

    `handed_out` is the plan as drivers and farms last got it. `warnings` are those of the import that may change
    the plan. `next_number` is the next trip's, as no number is given twice. `revision` is empty until it is saved.
    Once a plan has been `exported`, people may know its trips by their numbers.
    """

    name: str
    case: Case
    options: Options = field(default_factory=Options)
    working: Working | None = None
    handed_out: Working | None = None
    warnings: tuple[str, ...] = ()
    next_number: int = 1
    exported: bool = False
    id: str = field(default_factory=new_id)
    revision: str = field(default="", compare=False)
    changed: datetime.datetime = field(default_factory=now, compare=False)
    changed_by: str | None = field(default=None, compare=False)

    @property
    def numbers_known(self) -> bool:
        return self.exported or self.handed_out is not None

    def holding(self, case: Case, working: Working | None) -> Self:
        """With this case and plan. A plan takes on a case that differs only in what it does not depend on."""
        if working and same_problem(case, working.case):
            working = working.against(case)
        highest = max(working.trips, default=0) if working else 0
        return replace(self, case=case, working=working, next_number=max(self.next_number, highest + 1))
