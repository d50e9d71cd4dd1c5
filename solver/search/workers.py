"""The two threads that do the hybrid's work, and the waiting for them."""

import math
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from queue import Empty, SimpleQueue
from threading import Event
from typing import TypeVar

from solver.arrays.clock import Clock
from solver.search.improver import Improver
from solver.session import Session

Answer = TypeVar("Answer")
CORES = 2


class Workers:
    """The calling thread only hands out jobs and waits, so it is always free to report and to stop."""

    def __init__(self, session: Session, clock: Clock) -> None:
        self.session, self._dismissed = session, Event()
        self.clock = clock.within(math.inf, self._dismissed)
        self._pool = ThreadPoolExecutor(CORES, "henhaul-search")
        self._improvers: SimpleQueue[Improver] = SimpleQueue()

    def __enter__(self) -> "Workers":
        return self

    def __exit__(self, *_: object) -> None:
        # HiGHS can take seconds to notice that it should stop, and nobody is kept waiting for that.
        self._dismissed.set()
        self._pool.shutdown(wait=False, cancel_futures=True)

    @property
    def over(self) -> bool:
        if self.session.settled:
            self._dismissed.set()
        return self.clock.over

    def start(self, job: Callable[[], Answer]) -> Future[Answer]:
        return self._pool.submit(job)

    def start_trial(self, job: Callable[[Improver], Answer]) -> Future[Answer]:
        """Start a job that needs a search state of its own."""

        def lend() -> Answer:
            try:
                improver = self._improvers.get_nowait()
            except Empty:
                improver = Improver(self.session)
            try:
                return job(improver)
            finally:
                self._improvers.put(improver)

        return self._pool.submit(lend)

    def wait_for(
        self, future: Future[Answer], grace: float = 0.0, meanwhile: Callable[[], None] | None = None
    ) -> Answer | None:
        """The job's answer; None if it is still not there `grace` seconds after the solve is over."""
        while not self.over and not wait([future], timeout=min(0.03, self.clock.left)).done:
            self.session.report()
            if meanwhile:
                meanwhile()
        if self.over and (future.cancel() or not wait([future], timeout=grace).done):
            return None
        return future.result()
