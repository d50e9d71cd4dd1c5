"""What the second core does when it is not running trials: bounds and recombination."""

from collections.abc import Callable
from concurrent.futures import Future
from queue import SimpleQueue

from solver.arrays.kernel import Records
from solver.proof.pieces import Pieces
from solver.proof.prover import Prover
from solver.search.crew import Crew
from solver.session import Draft

# Shares of the time limit.
LP_SHARE, PROOF_SHARE, ONE_RECOMBINATION_SHARE = 0.4, 0.4, 0.05
# Recombination pays where plans fall into small pieces. Its share halves each time that it gains nothing.
LEAST_RECOMBINING_SHARE, MOST_RECOMBINING_SHARE = 0.05, 0.2
# Branch and bound starts at once on few lanes, later on more, and never on many.
FEW_LANES, SOME_LANES, LANES_A_SECOND = 450, 1_000, 100
# What bounds the jobs of a repeatable run.
RECOMBINE_EVERY, RECOMBINING_NODES, PROOF_NODES = 3, 50, 300


class Sideline:
    """Runs one job at a time. Plans from HiGHS wait in `found`, as they have no trucks yet."""

    def __init__(self, crew: Crew, prover: Prover, recombining: bool, proving: bool) -> None:
        self.crew, self.session, self.prover = crew, crew.session, prover
        self.pieces = Pieces(self.session.network) if recombining else None
        self.found: SimpleQueue[Records] = SimpleQueue()
        self._seen: list[Records] = []
        self._share = MOST_RECOMBINING_SHARE
        self._job: Future[object] | None = None
        self._proof_tried, self._recombined_at, self._recombining_seconds = not proving, 0, 0.0

    def show(self, plans: list[Records]) -> None:
        """Keep plans for the next recombination."""
        if self.pieces:
            self._seen = [*self._seen, *plans][-500:]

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
        if session.repeatable:
            due = session.generation >= self._recombined_at + RECOMBINE_EVERY
        else:
            due = session.generation > self._recombined_at and self._recombining_seconds < self._share * clock.elapsed
        if due and self.pieces and best.unmet == 0 and len(best.loads):
            self._recombined_at, pieces, seen, self._seen = session.generation, self.pieces, self._seen, []
            return lambda: self._recombine(pieces, seen, best)
        return None

    def _worth_proving(self, best: Draft) -> int:
        """How many lanes to give branch and bound now; 0 for none."""
        clock, most = self.crew.clock, FEW_LANES
        if self.session.least_unmet:
            return 0
        if not self.session.repeatable and LP_SHARE * clock.limit < clock.elapsed < (1 - PROOF_SHARE) * clock.limit:
            most = int(max(SOME_LANES, LANES_A_SECOND * clock.limit))
        return most if len(self.prover.hopeful_lanes(best)) <= most else 0

    def _recombine(self, pieces: Pieces, seen: list[Records], best: Draft) -> None:
        clock = self.crew.clock.within(ONE_RECOMBINATION_SHARE * self.crew.clock.limit)
        loads = pieces.recombine(seen, best.loads, clock, RECOMBINING_NODES if self.session.repeatable else None)
        if loads is not None:
            self.found.put(loads)
        gained = (
            loads is not None and pieces.network.scores(loads).sum() < pieces.network.scores(best.loads).sum() - 1e-6
        )
        self._share = MOST_RECOMBINING_SHARE if gained else max(self._share / 2, LEAST_RECOMBINING_SHARE)
        self._recombining_seconds += clock.elapsed
