"""Answering a question about a plan, by a short solve on a copy that stays close to it.

The questions are in `questions.py`. What each farm and trip costs is in `accounts.py`.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from threading import Event

from solver.case import Case
from solver.changes import Changes, compare_trips
from solver.options import Options
from solver.plan import Plan, Trip
from solver.questions import Impossible, Posed, Question
from solver.result import Result
from solver.rules import audit
from solver.solve import PinConflict, solve
from solver.words import Text, joined, say

ASKING_SECONDS = 2.5
# A rule of thumb for how far two short solves of one case end apart, as a share of the cost.
NOISE, NOISE_WITH_SHIFTS = 0.001, 0.01
CENT = 0.005
SLOT = ("truck", "day", "depart", "wash_site")  # what a pin may leave open


@dataclass(frozen=True)
class Answer:
    """To apply it, take `case`, `plan` and `result`, and `pins` in place of the pins that were given.

    If it is not `possible`, `obstacles` say why, and the case, pins and plan are those that were asked about.
    """

    question: Question
    before: Plan
    case: Case
    pins: tuple[Trip, ...]  # all that were given, but one that the question replaces, and `new_pins`
    plan: Plan
    result: Result | None = None  # None if it took no solve
    new_pins: tuple[Trip, ...] = ()  # those that hold the answer; each leaves open what the question does not settle
    noise: float = 0.0  # a smaller change in cost may be chance
    obstacles: tuple[str, ...] = ()
    certain: bool = True  # False if no plan was found, though one may exist

    @property
    def possible(self) -> bool:
        return not self.obstacles

    @property
    def cost_change(self) -> float:
        return self.plan.cost - self.before.cost

    @property
    def unmet_change(self) -> int:
        """In birds left behind or short of minimums. Unless it is 0, the two costs are of unlike things."""
        return self.plan.rank[0] - self.before.rank[0]

    @property
    def within_noise(self) -> bool:
        return CENT <= abs(self.cost_change) <= self.noise

    @property
    def changes(self) -> Changes:
        return compare_trips(self.before.trips, self.plan.trips)

    @property
    def deliveries(self) -> dict[str, tuple[int, int]]:
        """The egg farms that would get more or fewer birds: how many now, and how many then."""
        old, new = _received(self.before), _received(self.plan)
        return {name: (old[name], new[name]) for name in self.case.egg_farm if old[name] != new[name]}

    @property
    def text(self) -> Text:
        """The answer in a few sentences, without the obstacles."""
        if self.obstacles:
            return (
                say("That cannot be done.") if self.certain else say("No way to do that was found in a short search.")
            )
        if Counter(self.plan.trips) == Counter(self.before.trips):
            return say("The plan does that already.")
        money = {"cost": abs(self.cost_change), "currency": self.case.settings.currency}
        if abs(self.cost_change) < CENT:
            sentences = [say("That costs the same.")]
        elif self.cost_change > 0:
            sentences = [say("That costs {cost:,.2f} {currency} more.", **money)]
        else:
            sentences = [say("That costs {cost:,.2f} {currency} less.", **money)]
        if self.unmet_change < 0:
            birds = -self.unmet_change
            sentences.append(say("The plans are not alike: {birds:,} fewer birds are left or lacking.", birds=birds))
        elif self.within_noise:
            sentences.append(say("A difference so small is within the search's noise."))
        elif self.cost_change <= -CENT:
            sentences.append(say("The search improved the plan on the way, so solving again may save as much."))
        return joined(sentences)


def _received(plan: Plan) -> Counter[str]:
    received: Counter[str] = Counter()
    for trip in plan.trips:
        received[trip.egg_farm] += trip.birds
    return received


def _is_held(trip: Trip, pin: Trip) -> bool:
    same_load = (trip.lane, trip.birds) == (pin.lane, pin.birds)
    return same_load and all(getattr(pin, name) in (None, getattr(trip, name)) for name in SLOT)


def _places_in(plan: Plan, pins: Sequence[Trip]) -> list[int | None]:
    """The number of the plan's trip that each pin holds. Pins that say more choose first."""
    free, numbers = defaultdict(list), {}
    for row in plan.rows:
        free[row.trip.lane].append(row)
    for at, pin in sorted(enumerate(pins), key=lambda pair: [getattr(pair[1], name) for name in SLOT].count(None)):
        if held := next((row for row in free[pin.lane] if _is_held(row.trip, pin)), None):
            numbers[at] = held.number
            free[pin.lane].remove(held)
    return [numbers.get(at) for at in range(len(pins))]


def _holds(posed: Posed, plan: Plan, before: Plan) -> bool:
    """Whether the plan does what was asked, and leaves no more birds unmet for it."""
    filled = not any(breach.rule == 2 and posed.filled in breach.farms for breach in plan.broken)
    supplied = posed.pair is None or any(trip.lane[1:] == posed.pair for trip in plan.trips)
    return plan.drivable and filled and supplied and plan.rank[0] <= before.rank[0]


def _noise(case: Case, before: Plan, bound: float | None, result: Result) -> float:
    """The rule of thumb, or less where the proofs leave less open."""
    usual = before.cost * (NOISE_WITH_SHIFTS if case.prices_shifts else NOISE)
    if result.bound is not None and result.bound > before.cost + CENT:
        return 0.0  # every such plan is proven dearer than the one in hand
    if bound is None or result.bound is None:
        return usual
    return min(usual, max(before.cost - bound, result.plan.cost - result.bound))


def _conflict(case: Case, conflict: PinConflict, numbers: Sequence[int | None], plan: Plan) -> tuple[str, ...]:
    """A conflict counts the kept trips from 1, but the user knows them by the plan's numbers."""
    last, rules = max((row.number for row in plan.rows), default=0), {breach.rule for breach in conflict.broken}
    again = audit(case, conflict.trips, [number or last + at for at, number in enumerate(numbers, 1)])
    broken = [breach for breach in again.broken if breach.rule in rules and not breach.bends]
    return tuple(map(str, broken or conflict.broken))


def _held_by_pins(answer: Answer, case: Case, pair: tuple[str, str], kept: Sequence[Trip]) -> Answer:
    """Put an answer that was found in a stand-in case back into the real one, with the pair's trips pinned."""
    rows, taken = answer.plan.rows, set(_places_in(answer.plan, kept))
    pins = tuple(
        Trip(*row.trip.lane, row.trip.birds) for row in rows if row.trip.lane[1:] == pair and row.number not in taken
    )
    plan = audit(case, answer.plan.trips, [row.number for row in rows])
    result = answer.result and replace(answer.result, plan=plan, bound=None, history=(), reasons=())
    return replace(answer, case=case, plan=plan, result=result, pins=(*answer.pins, *pins), new_pins=pins)


def ask(
    case: Case,
    plan: Plan,
    question: Question,
    *,
    keep: Iterable[Trip] = (),
    bound: float | None = None,
    options: Options | None = None,
    stop: Event | None = None,
) -> Answer:
    """`keep` are the pinned trips; driven ones are kept anyway. `bound` is the plan's, if it has one.

    Raises CaseError if the question names a farm, type or trip that is not there.
    """
    refusal = Answer(question, plan, case, tuple(keep), plan)
    given = list(zip(_places_in(plan, refusal.pins), refusal.pins, strict=True))
    driven = {row.number: row.trip for row in plan.rows if row.trip.is_driven(case.settings)}
    kept = [*driven.items(), *((number, pin) for number, pin in given if number not in driven)]
    try:
        posed = question.pose(case, plan, [pin for _, pin in kept])
    except Impossible as impossible:
        return replace(refusal, obstacles=impossible.obstacles)
    stands = True
    if posed.pin:
        stands = any(row.number == posed.number and _is_held(row.trip, posed.pin) for row in plan.rows)
        given, kept = (
            [*(pair for pair in pairs if pair[0] != posed.number), (posed.number, posed.pin)] for pairs in (given, kept)
        )
    pins = [pin for _, pin in kept]
    found, result, noise = audit(posed.case, plan.trips, [row.number for row in plan.rows]), None, 0.0
    if not (stands and _holds(posed, found, plan)):
        options = options or Options(seconds=ASKING_SECONDS)
        try:
            result = solve(posed.case, options, keep=pins, previous=plan.trips, stop=stop)
        except PinConflict as conflict:
            return replace(refusal, obstacles=_conflict(posed.case, conflict, [number for number, _ in kept], plan))
        if not _holds(posed, result.plan, plan):
            obstacles = [reason.text for reason in result.reasons] or [say("The pinned trips leave no room for it.")]
            return replace(refusal, obstacles=tuple(obstacles), certain=result.impossible)
        found, noise = result.plan, _noise(case, plan, bound, result)
    new_pins = (posed.pin,) if posed.pin else ()
    answer = Answer(question, plan, posed.case, tuple(pin for _, pin in given), found, result, new_pins, noise)
    return _held_by_pins(answer, case, posed.pair, pins) if posed.pair else answer
