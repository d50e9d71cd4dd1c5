"""When a solve must end."""

import math
import time
from dataclasses import dataclass, field
from threading import Event


@dataclass(frozen=True)
class Clock:
    """Runs out after `limit` seconds, or as soon as any of `stops` is set."""

    limit: float = math.inf
    stops: tuple[Event, ...] = ()
    started: float = field(default_factory=time.perf_counter)

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self.started

    @property
    def stopped(self) -> bool:
        return any(stop.is_set() for stop in self.stops)

    @property
    def left(self) -> float:
        return 0.0 if self.stopped else max(self.limit - self.elapsed, 0.0)

    @property
    def over(self) -> bool:
        return self.left <= 0

    def within(self, seconds: float, *stops: Event) -> "Clock":
        """A clock that starts now and runs out no later than this one."""
        return Clock(min(seconds, self.left), (*self.stops, *stops))
