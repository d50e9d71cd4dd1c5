"""Method `exact`: a short hybrid search for a first plan and a bound, then HiGHS for all the time left."""

from queue import SimpleQueue

from solver.arrays.kernel import Records
from solver.search.crew import Crew
from solver.search.hybrid import Hybrid
from solver.session import Session

START_SHARE, START_SECONDS_A_FARM = 0.3, 0.03
MOST_LANES = 20_000  # more would keep HiGHS in its first LP for minutes
NODES_A_GENERATION = 100  # what a generation limit means to branch and bound


def run(session: Session, start: Records) -> None:
    starting = min(START_SHARE * session.clock.left, 0.2 + START_SECONDS_A_FARM * len(session.network.least))
    with Crew(session, session.clock if session.repeatable else session.clock.within(starting)) as crew:
        hybrid = Hybrid(crew, start, proving=False)
        hybrid.run()
    with Crew(session, session.clock) as crew:
        prover, best = hybrid.prover, session.best
        nodes = session.options.generations and session.options.generations * NODES_A_GENERATION
        found: SimpleQueue[Records] = SimpleQueue()

        def prove() -> None:
            if not session.repeatable:
                prover.relax(crew.clock.within(START_SHARE * crew.clock.left))
            prover.prove(crew.clock, best, MOST_LANES, nodes, found.put)

        def adopt() -> None:
            while not found.empty():
                session.offer(hybrid.own.adopt(session.best, found.get()))

        if not session.least_unmet:
            crew.wait_for(crew.start(prove), meanwhile=None if session.repeatable else adopt)
        adopt()
        if not (crew.over or session.repeatable):
            # HiGHS is done, but its plan is partial or does not fit on real trucks.
            Hybrid(crew, session.best.loads, proving=False).run()
