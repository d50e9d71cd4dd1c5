"""Method `exact`: a short hybrid search for a first plan and a bound, then HiGHS and load patterns, a core each."""

import math
from threading import Event

from solver.arrays.kernel import Records
from solver.search.hybrid import Hybrid
from solver.search.workers import Workers
from solver.session import Session

START_SHARE, START_SECONDS_A_FARM = 0.3, 0.03
MOST_LANES = 20_000  # more would keep HiGHS in its first LP for minutes
NODES_A_GENERATION = 100  # what a generation limit means to HiGHS


def run(session: Session, start: Records) -> None:
    if session.network.case.prices_shifts:  # HiGHS and patterns price every trip from depot to depot
        with Workers(session, session.clock) as workers:
            Hybrid(workers, start).run()
        return
    starting = min(START_SHARE * session.clock.left, 0.2 + START_SECONDS_A_FARM * len(session.network.least))
    with Workers(session, session.clock if session.repeatable else session.clock.within(starting)) as workers:
        hybrid = Hybrid(workers, start, proving=False)
        hybrid.run()
    with Workers(session, session.clock) as workers:
        if not session.least_unmet:
            _prove(workers, hybrid)
        if not (workers.over or session.repeatable):
            # HiGHS is done, but its plan is partial or does not fit on real trucks.
            Hybrid(workers, session.best.loads, proving=False).run()


def _prove(workers: Workers, hybrid: Hybrid) -> None:
    session, prover, clock = workers.session, hybrid.prover, workers.clock

    def adopt() -> None:
        while not prover.found.empty():
            session.offer(hybrid.own.adopt(session.best, prover.found.get()))

    if generations := session.options.generations:
        work, nodes = generations * prover.patterns.work_a_generation, generations * NODES_A_GENERATION
        workers.wait_for(workers.start(lambda: prover.patterns.advance(prover.prices, clock, work)))
        adopt()
        if not workers.over:
            workers.wait_for(workers.start(lambda: prover.run_highs(clock, session.best, MOST_LANES, nodes)))
    else:
        workers.wait_for(workers.start(lambda: prover.relax(clock.within(START_SHARE * clock.left))))
        highs_done = Event()
        patterns = workers.start(lambda: prover.patterns.advance(prover.prices, clock.within(math.inf, highs_done)))
        highs = workers.start(lambda: prover.run_highs(clock, session.best, MOST_LANES, None))
        workers.wait_for(highs, meanwhile=adopt)
        highs_done.set()
        workers.wait_for(patterns)
    adopt()
