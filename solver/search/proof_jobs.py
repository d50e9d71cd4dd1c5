"""What the second core does when it is not running trials: raising the bound."""

from collections.abc import Callable
from concurrent.futures import Future
from queue import SimpleQueue

from solver.arrays.kernel import Records
from solver.proof.prover import Prover
from solver.search.crew import Crew
from solver.session import Draft

# Shares of the time limit.
LP_SHARE, PROOF_SHARE = 0.4, 0.4
# Branch and bound starts at once on few lanes, later on more, and never on many.
FEW_LANES, SOME_LANES, LANES_A_SECOND = 450, 1_000, 100
PROOF_NODES = 300  # in a repeatable run


class ProofJobs:
    """Runs one job at a time. Plans from HiGHS wait in `found`, as they have no trucks yet."""

    def __init__(self, crew: Crew, prover: Prover, proving: bool) -> None:
        self.crew, self.session, self.prover = crew, crew.session, prover
        self.found: SimpleQueue[Records] = SimpleQueue()
        self._job: Future[object] | None = None
        self._proof_tried = not proving

    def keep_busy(self) -> None:
        """Start the next job if none is running. A repeatable run waits for it."""
        if self._job and self._job.done():
            self._job.result()
            self._job = None
        if not self._job and not self.crew.over and (job := self._next_job()):
            self._job = self.crew.start(job)
            if self.session.repeatable:
                self.crew.wait_for(self._job)

    def _next_job(self) -> Callable[[], object] | None:
        session, clock, best = self.session, self.crew.clock, self.session.best
        if not (self.prover.settled or session.repeatable) and clock.elapsed < LP_SHARE * clock.limit:
            return lambda: self.prover.relax(clock.within(LP_SHARE * clock.limit - clock.elapsed))
        if session.generation >= 1 and not self._proof_tried and (lanes := self._worth_proving(best)):
            self._proof_tried, nodes = True, PROOF_NODES if session.repeatable else None
            return lambda: self.prover.prove(
                clock.within(PROOF_SHARE * clock.limit), best, lanes, nodes, self.found.put
            )
        return None

    def _worth_proving(self, best: Draft) -> int:
        """How many lanes to give branch and bound now; 0 for none."""
        clock, most = self.crew.clock, FEW_LANES
        if self.session.least_unmet:
            return 0
        if not self.session.repeatable and LP_SHARE * clock.limit < clock.elapsed < (1 - PROOF_SHARE) * clock.limit:
            most = int(max(SOME_LANES, LANES_A_SECOND * clock.limit))
        return most if len(self.prover.hopeful_lanes(best)) <= most else 0
