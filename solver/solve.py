"""The one way in: from a case to a checked plan."""

import math
from collections.abc import Callable, Iterable, Sequence
from threading import Event

from solver.arrays.clock import Clock
from solver.arrays.kernel import Records
from solver.arrays.network import all_farms, build_network, to_loads
from solver.case import Case
from solver.changeovers import changeover_notes
from solver.diagnosis.causes import diagnose
from solver.diagnosis.explain import explain, unserved_notes
from solver.diagnosis.trials import last_try
from solver.limits import CaseError
from solver.options import Options
from solver.plan import BrokenRule, Plan, Trip
from solver.result import Progress, Result, StopReason
from solver.rules import audit
from solver.search import exact, paper
from solver.search.crew import Crew
from solver.search.hybrid import Hybrid, Parts
from solver.session import Session
from solver.timetable.schedule import check, schedule
from solver.warm_up import compile_kernels
from solver.words import listing

TIDYING_SECONDS = 0.2  # that the timetable gets at least, even after a stop
DIAGNOSING_SHARE = 0.25  # of the time, at most, for finding the plain causes of a large case
EXPLAINING_SHARE = 0.25  # of the time, kept for trying remedies while the plan is partial


class PinConflict(CaseError):
    """The kept trips break rules by themselves. Trip numbers count the kept trips from 1."""

    def __init__(self, trips: Sequence[Trip], broken: Sequence[BrokenRule]) -> None:
        self.trips, self.broken = tuple(trips), tuple(breach for breach in broken if not breach.bends)
        super().__init__("\n".join(["The pinned trips conflict. Change or unpin them:", *map(str, self.broken)]))


def _search(session: Session, start: Records, parts: Parts) -> None:
    if session.options.method == "de":
        paper.run(session)
    elif session.options.method == "exact":
        exact.run(session, start)
    else:
        with Crew(session, session.clock) as crew:
            Hybrid(crew, start, parts).run()


def _finish(session: Session, previous: Sequence[Trip], clock: Clock) -> Plan:
    """Give the best plan a tidy timetable, put it in order of time, and have the rules check it."""
    case, found, pins = session.network.case, session.trips(), session.network.pins
    loose = [*pins, *(Trip(*trip.lane, trip.birds) for trip in found[len(pins) :])]
    trips = schedule(case, loose, clock, proven=found, previous=previous)
    plan = audit(case, sorted(trips, key=lambda trip: (trip.day, case.settings.into_day(trip.depart or 0), trip.lane)))
    if not plan.drivable:
        raise RuntimeError("The search made a plan that breaks a rule: " + " ".join(map(str, plan.broken)))
    return plan


def _notes(case: Case, kept: int) -> tuple[str, ...]:
    closed = [farm.name for farm in all_farms(case) if case.is_closed(farm)]
    notes = [f"Closed, and left out of the plan: {listing(closed)}."] if closed else []
    return (
        (*notes, f"The proof is about plans that keep the pinned and driven trips ({kept:,}).")
        if kept
        else tuple(notes)
    )


def _stop_reason(session: Session, clock: Clock) -> StopReason:
    if session.proven:
        return "proven"
    if clock.stopped:
        return "stopped"
    return "generations" if session.generation >= (session.options.generation_limit or math.inf) else "time"


def solve(
    case: Case,
    options: Options | None = None,
    *,
    keep: Iterable[Trip] = (),
    previous: Iterable[Trip] = (),
    start: Iterable[Trip] = (),
    progress: Callable[[Progress], None] | None = None,
    stop: Event | None = None,
    parts: Parts | None = None,
) -> Result:
    """Find the cheapest plan that the options leave time for, or the best partial one.

    `keep` are pinned trips: each keeps its lane and load, and its truck, day and time where given.
    `previous` is a plan to stay close to where that costs little; `start` only gives the search a
    head start. `progress` is called on this thread a few times a second. Setting `stop` ends the
    solve with the best plan so far. Raises PinConflict if the kept trips break a rule.
    """
    options, pins, previous = options or Options(), tuple(keep), tuple(previous)
    compile_kernels()
    clock = Clock(options.time_limit, (stop,) if stop else ())
    pinned = check(case, pins)
    if not pinned.drivable:
        raise PinConflict(pinned.trips, pinned.broken)
    network = build_network(case, pins, previous)
    diagnosis = diagnose(network, clock.within(DIAGNOSING_SHARE * clock.limit))

    closing = 0.03 + 0.01 * min(clock.limit, 10) + 1.5e-4 * len(network.least)  # for the timetable and the check
    session = Session(
        network, pinned.trips, options, Clock(clock.limit - closing, clock.stops, clock.started), progress
    )
    session.rule_out(diagnosis.least_unmet)
    session.give_up_at = (1 - EXPLAINING_SHARE) * session.clock.limit
    kept = set(pins)
    _search(session, to_loads(case, [trip for trip in (*start, *previous) if trip not in kept]), parts or Parts())
    last_try(session)
    if session.best.cost <= 1e-9:
        session.raise_bound(0.0)
    tidying = Clock(max(clock.left, TIDYING_SECONDS))
    stop_reason, plan = _stop_reason(session, clock), _finish(session, previous, tidying)
    session.report(last=True)

    explaining = Clock(min(clock.left, 30.0) * 0.85, clock.stops)
    reasons = () if plan.complete else explain(session, pinned.trips, plan, diagnosis.causes, explaining)
    bound = min(session.bound, plan.cost) if plan.complete and session.bound is not None else None
    history, notes = tuple(session.history), (*_notes(case, len(pins)), *changeover_notes(case, plan))
    notes += tuple(unserved_notes(case, plan))
    return Result(
        plan, bound, options, stop_reason, clock.elapsed, session.generation, history, reasons, notes, len(pins)
    )
