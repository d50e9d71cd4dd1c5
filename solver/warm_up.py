"""One-time compilation, kept out of any solve's time limit."""

import math
from functools import cache
from threading import Event, Lock

from solver.arrays.clock import Clock
from solver.arrays.network import build_network
from solver.case import Case, ChickenFarm, EggFarm, TruckType
from solver.options import Options
from solver.plan import Trip
from solver.proof.shifts.bound import TRIP_ROUNDS, ShiftBound
from solver.search import paper
from solver.search.crew import Crew
from solver.search.hybrid import Hybrid
from solver.session import Session
from solver.timetable.schedule import schedule

compiled = Event()
_compiling = Lock()


@cache
def _run_every_kernel() -> None:
    case = Case(
        tuple(ChickenFarm(f"C{n}", 5 + 2 * n, latitude=0.0, longitude=n / 10) for n in range(2)),
        tuple(EggFarm(f"E{n}", 7 + n, latitude=0.1, longitude=n / 10) for n in range(2)),
        (TruckType("T", 4, cost_per_km=1.0),),
    )
    network, options = build_network(case), Options(generations=1, population=4)
    paper.run(Session(network, (), options, Clock()))
    shifts = ShiftBound(network, network.pinned, 1.0)
    while shifts.tighten() and shifts.rounds <= TRIP_ROUNDS:
        pass
    session = Session(network, (), options, Clock(math.inf))
    with Crew(session, session.clock) as crew:
        hybrid = Hybrid(crew, session.pins)
        hybrid.prover.relax(crew.clock, 4)
        hybrid.own.gauge(session.best, hybrid.annealing, crew.clock)
    schedule(case, [Trip("T", "C0", "E0", 1)])
    schedule(case, [Trip("T", "C0", "E0", 1, day=2)])  # which fits nowhere


def compile_kernels() -> None:
    """Compile the kernels, or load them from the cache on disk. Later calls return at once."""
    with _compiling:
        _run_every_kernel()
    compiled.set()
