"""One visitor's case, parameters and plan. They live outside widgets, so they survive page switches and reloads."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from threading import Event
from typing import Any

import pandas as pd

from data.importer.reading import Reading
from data.store.runs import Store, StoreError
from data.summary import Headline, headline, trip_table
from solver.batch import outcome
from solver.case import Case
from solver.changes import Changes, compare_trips
from solver.diagnosis.explain import plain_reasons
from solver.geo import Point
from solver.options import Options
from solver.plan import Plan, Trip
from solver.result import Progress, Reason, Result
from solver.rules import audit
from solver.solve import PinConflict, solve
from ui.jobs import EXECUTOR, Job
from ui.uploads import Attempt

MOST_UNDOS = 100


def _without_labels(case: Case) -> tuple[object, ...]:
    """What a plan depends on: everything but the currency's name and the start date."""
    tables = case.chicken_farms, case.egg_farms, case.trucks, case.handling, case.lanes, case.zones
    return *tables, replace(case.settings, currency="", start_date=None)


def same_problem(one: Case, other: Case) -> bool:
    return one is other or _without_labels(one) == _without_labels(other)


@dataclass(frozen=True)
class Working:
    """The plan on screen, with the case that it was checked against. `pinned` are positions in its trips.

    `result` is the run that it came from, if its bound still applies.
    """

    case: Case
    plan: Plan
    result: Result | None = None
    pinned: frozenset[int] = frozenset()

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


@dataclass
class Workspace:
    store: Store
    case: Case | None = None
    case_name: str = ""
    reading: Reading | None = None  # how the case was read
    attempt: Attempt | None = None  # the last upload, whether it worked or not
    drafts: dict[str, pd.DataFrame] = field(default_factory=dict)  # edited tables that have faults
    draft_reading: Reading | None = None
    tables_version: int = 0
    options: Options = field(default_factory=Options)
    working: Working | None = None
    undo: list[Working] = field(default_factory=list)
    plan_version: int = 0
    before: Headline | None = None  # of the previous run
    changes: Changes | None = None  # made by the last re-plan
    solving: Job[Result] | None = None
    progress: list[Progress] = field(default_factory=list)
    store_trouble: str | None = None
    batches: dict[str, tuple[Job[Result], Any]] = field(default_factory=dict)
    choices: dict[str, Any] = field(default_factory=dict)  # of widgets that change neither case nor plan
    routes: dict[tuple[Point, Point], list[Point] | None] = field(default_factory=dict)
    _reasons: tuple[Case, tuple[Reason, ...]] | None = None

    @property
    def busy(self) -> bool:
        return self.solving is not None and self.solving.running

    @property
    def out_of_date(self) -> bool:
        return bool(self.case and self.working and not same_problem(self.case, self.working.case))

    @property
    def plain_reasons(self) -> tuple[Reason, ...]:
        if self.case and not (self._reasons and same_problem(self._reasons[0], self.case)):
            self._reasons = self.case, plain_reasons(self.case)
        return self._reasons[1] if self._reasons else ()

    def set_case(self, case: Case, from_editor: bool = False) -> None:
        self.case, self.drafts, self.draft_reading = case, {}, None
        self.tables_version += not from_editor
        if self.working and same_problem(case, self.working.case):
            self.working = replace(self.working, case=case)

    def open_case(self, name: str, case: Case, reading: Reading | None) -> None:
        self.case_name, self.reading = name, reading
        self.choices.pop("road_messages", None)
        self.set_case(case)

    def show(self, working: Working) -> None:
        self.undo = [*self.undo, self.working][-MOST_UNDOS:] if self.working else []
        self.working = working
        if self.solving and self.solving.error:
            self.solving = None
        self.plan_version += 1

    def take_back(self) -> None:
        if self.undo:
            self.working, self.changes = self.undo.pop(), None
            self.plan_version += 1

    def open_run(self, name: str, case: Case, result: Result) -> None:
        self.before, self.changes = self.working.headline if self.working else None, None
        self.options, self.attempt, self.progress = result.options, None, list(result.history)
        self.open_case(name, case, None)
        self.show(Working(case, result.plan, result))

    def kept_trips(self) -> list[tuple[int, Trip]]:
        """The trips that a solve must keep, driven or pinned, with their positions in the plan."""
        if not (self.case and self.working):
            return []
        kept, with_slots = [], self.choices.get("pins_keep_slots", True)
        for at, trip in enumerate(self.working.plan.trips):
            driven = trip.is_driven(self.case.settings)
            if self.case.knows(*trip.lane) and (driven or at in self.working.pinned):
                kept.append((at, trip if driven or with_slots else Trip(*trip.lane, trip.birds)))
        return kept

    def start_solve(self, replanning: bool = False) -> None:
        if self.case is None or self.busy:
            return
        case, options, name, old, kept = self.case, self.options, self.case_name, self.working, self.kept_trips()
        previous = old.plan.trips if old and replanning and self.choices.get("stay_close", True) else ()
        progress: list[Progress] = []

        def work(stop: Event) -> Iterator[Result]:
            keep = [trip for _, trip in kept]
            future = EXECUTOR.submit(
                solve, case, options, keep=keep, previous=previous, progress=progress.append, stop=stop
            )
            try:
                result = outcome(future, stop)
            except PinConflict as conflict:
                # Name the trips by their numbers in the plan, not by their order among the pins.
                broken = audit(case, conflict.trips, [at + 1 for at, _ in kept]).broken
                raise PinConflict(conflict.trips, broken) from None
            if result:
                pins = [trip for at, trip in kept if old and at in old.pinned]
                self.before = old.headline if old else None
                self.changes = compare_trips(old.plan.trips, result.plan.trips) if old and replanning else None
                self.show(Working(case, result.plan, result, _positions(pins, result.plan.trips)))
                self._save(f"{name}, {'re-plan' if replanning else options.method}", case, result)
                yield result

        self.progress, self.solving = progress, Job(work)

    def _save(self, name: str, case: Case, result: Result) -> None:
        try:
            self.store.save(name, case, result)
            self.store_trouble = None
        except StoreError as error:
            self.store_trouble = f"This run was not saved. {error}"

    def stop_jobs(self) -> None:
        for job in (self.solving, *(job for job, _ in self.batches.values())):
            if job:
                job.stop.set()


def _positions(pins: Sequence[Trip], trips: Sequence[Trip]) -> frozenset[int]:
    """Where the pins are in a new plan, which may have given them their slots."""
    changes, free = compare_trips(pins, trips), dict(enumerate(trips))
    positions = set()
    for trip in (*changes.same, *(new for _, new in changes.moved)):
        at = next(at for at, other in free.items() if other == trip)
        positions.add(at)
        del free[at]
    return frozenset(positions)
