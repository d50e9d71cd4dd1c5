"""Trying remedies: quick searches on changed cases, for the smallest change that gives a complete plan."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from solver.adjustments import Adjustment, adjusted, adjustments
from solver.arrays.clock import Clock
from solver.arrays.network import Network, build_network
from solver.diagnosis.cause import Cause
from solver.diagnosis.causes import diagnose
from solver.diagnosis.remedies import Remedy, without_roads
from solver.options import Options
from solver.plan import Trip
from solver.result import Fix
from solver.rules import audit
from solver.search.improver import Improver
from solver.search.neighbours import guess_regrets
from solver.session import Draft, Session
from solver.timetable.schedule import in_order_of_time
from solver.words import Text, joined

MOVES, MOVES_A_FARM, ANNEALS = 5_000, 400, 3  # for each case tried
SECONDS_A_LANE = 3e-7  # a first guess at the part of a trial that cannot be cut short


def search_briefly(session: Session, clock: Clock, until_complete: bool = True) -> bool:
    """Anneal the session's best plan a few times, on real trucks throughout. Says whether it is complete."""
    if not clock.over and not (until_complete and session.best.unmet == 0):
        improver, network = Improver(session), session.network
        how = improver.first_annealing(session.best, guess_regrets(network))
        moves = MOVES + MOVES_A_FARM * len(network.least)
        how = replace(how, moves=moves, strict=True, until_complete=until_complete)
        for seed in range(ANNEALS):
            start = session.best
            if not clock.over and (start.unmet or not until_complete):
                run = replace(how, lenient=seed % 2 == 1)
                session.offer(improver.improve(start.pins, start.loads, run, clock, seed).draft)
    return session.best.unmet == 0


def last_try(session: Session) -> None:
    """Before remedies are sought for a plan that is partial for no known cause, see if it needs any."""
    clock = session.clock
    if session.best.unmet and not session.least_unmet and search_briefly(session, clock.within(clock.left / 3)):
        search_briefly(session, clock, until_complete=False)


@dataclass(frozen=True)
class Success:
    """Remedies that work at these amounts. Those that are not needed have 0, and no words."""

    remedies: tuple[Remedy, ...]
    amounts: tuple[int, ...]
    words: tuple[Text | None, ...]
    changes: tuple[Adjustment, ...]
    session: Session


class Trials:
    """Every trial starts from the partial plan of `session`. `pinned` are its pins, each with its place.

    A trial's plan that turns out to need no change is offered to `session`, and ends the trials.
    """

    def __init__(self, session: Session, pinned: Sequence[Trip], previous: Sequence[Trip], clock: Clock) -> None:
        self.session, self.case, self.clock = session, session.network.case, clock
        self.pins, self.pinned, self.previous = session.network.pins, pinned, previous
        self._farms_and_fleet = without_roads(self.case)
        self._failed: set[tuple[Adjustment, ...]] = {()}
        self._overhead = SECONDS_A_LANE * session.network.lanes.size

    @property
    def over(self) -> bool:
        return self.clock.left <= self._overhead or self.session.best.unmet == 0

    def _changes(
        self, remedies: Sequence[Remedy], amounts: Sequence[int]
    ) -> tuple[tuple[Adjustment, ...], tuple[Text | None, ...]]:
        case, words = self._farms_and_fleet, list[Text | None]()
        for remedy, amount in zip(remedies, amounts, strict=True):
            case, said = remedy.apply(case, amount) or (case, None)
            words.append(said)
        return adjustments(self._farms_and_fleet, case), tuple(words)

    def _network(self, changes: Sequence[Adjustment]) -> Network:
        return build_network(adjusted(self.case, changes), self.pins, self.previous)

    def causes_left(self, remedies: Sequence[Remedy]) -> tuple[Cause, ...]:
        """The plain causes that show once these remedies are applied as guessed."""
        if self.over:
            return ()
        changes, _ = self._changes(remedies, [remedy.guess for remedy in remedies])
        return diagnose(self._network(changes), self.clock).causes

    def _try_unchanged(self, draft: Draft) -> None:
        if not self.session.least_unmet:
            unchanged = Improver(self.session).decode(draft.pins, draft.loads, True, 0, clock=self.clock)
            if unchanged.unmet == 0:
                self.session.offer(unchanged)

    def attempt(self, remedies: Sequence[Remedy], amounts: Sequence[int]) -> Success | None:
        if self.over:
            return None
        changes, words = self._changes(remedies, amounts)
        if changes in self._failed:
            return None
        began, network, start = self.clock.elapsed, self._network(changes), self.session.best
        if audit(network.case, self.pinned).drivable and not diagnose(network, self.clock).causes:
            session = Session(network, self.pinned, Options(generations=1), self.clock)
            session.offer(Improver(session).decode(start.pins, start.loads, True, 0, clock=self.clock))
            self._overhead = self.clock.elapsed - began
            if search_briefly(session, self.clock.within(self.clock.left - self._overhead)):
                self._try_unchanged(session.best)
                return Success(tuple(remedies), tuple(amounts), words, changes, session)
        self._failed.add(changes)
        return None

    def climb(self, remedies: Sequence[Remedy]) -> Success | None:
        """As guessed, then a little further, then as far as they go."""
        for share in (0, 0.15, 1):
            amounts = [one.guess + math.ceil(share * (one.most - one.guess)) for one in remedies]
            if found := self.attempt(remedies, amounts):
                return found
        return None

    def at_most(self, remedies: Sequence[Remedy]) -> Success | None:
        return self.attempt(remedies, [remedy.most for remedy in remedies])

    def smallest(self, found: Success) -> Success:
        """Bisect each amount in turn, the last first. The likeliest amounts are tried before any other."""
        for n, remedy in reversed(list(enumerate(found.remedies))):
            fails = -1
            while found.words[n] and found.amounts[n] - fails > 1 and not self.over:
                works = found.amounts[n]
                likely = (0, remedy.guess, remedy.guess - 1, (fails + works) // 2)
                amount = next(amount for amount in likely if fails < amount < works)
                if smaller := self.attempt(found.remedies, (*found.amounts[:n], amount, *found.amounts[n + 1 :])):
                    found = smaller
                else:
                    fails = amount
        return found

    def fix(self, found: Success) -> Fix | None:
        """With a plan that is worth applying: the first complete one may be needlessly dear."""
        session, case = found.session, found.session.network.case
        if not self.over:
            search_briefly(session, self.clock.within(self.clock.left / 4), until_complete=False)
            self._try_unchanged(session.best)
        trips = session.trips(self.clock.within(self.clock.left / 8), self.previous, (True, True))
        plan = audit(case, in_order_of_time(case, trips))
        return Fix(joined(filter(None, found.words)), case, plan, changes=found.changes) if plan.complete else None
