"""Why a plan is partial, with remedies that have been tried."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from solver.arrays.clock import Clock
from solver.arrays.network import build_network, to_loads
from solver.case import Case
from solver.diagnosis import remedies
from solver.diagnosis.causes import Cause, diagnose
from solver.diagnosis.remedies import STEPS, Remedy
from solver.limits import CaseError
from solver.options import Options
from solver.plan import Plan, Trip
from solver.result import Reason
from solver.rules import audit
from solver.search.improver import Improver
from solver.search.neighbours import guess_regrets
from solver.session import Session
from solver.timetable.schedule import schedule
from solver.words import listing

TRIAL_CHAINS, TRIAL_RUNS = 400, 3  # for each farm; anneals for each case tried
MOST_ROUNDS = 3  # of new causes coming to light once others are mended

# What else can stand in the way when no plain cause does.
SUSPECTS: tuple[tuple[str, tuple[Remedy, ...]], ...] = (
    ("The trips do not fit into the trucks' days.", (remedies.more_days(1), remedies.more_trucks(1.0))),
    ("The limit on sources is in the way.", (remedies.more_sources(None, 1),)),
    ("The limit on departures from a farm is in the way.", (remedies.more_departures(1.01),)),
    ("The farms' first and last days are in the way.", (remedies.any_day,)),
    ("The farms' docks are in the way.", (remedies.more_docks,)),
    ("The hot hours are in the way.", (remedies.shorter_heat,)),
    ("The limit on rounds is in the way.", (remedies.more_rounds(1.01),)),
)


def plain_reasons(case: Case) -> tuple[Reason, ...]:
    """What rules out a complete plan and shows without solving. The remedies are untried."""
    causes = diagnose(build_network(case)).causes
    return tuple(Reason(cause.text, _untried(case, cause), True, cause.farms) for cause in causes)


def _untried(case: Case, cause: Cause) -> str:
    words = [changed[1] for remedy in cause.remedies if (changed := _apply(case, [remedy], 0))]
    return "This might help: " + " Or: ".join(first for first, *_ in words) if words else ""


def _apply(case: Case, chosen: Sequence[Remedy], step: int) -> tuple[Case, list[str]] | None:
    """The case with these remedies at this step; None if that is past a limit."""
    words = []
    try:
        for remedy in chosen:
            case, said = remedy(case, step)
            words.append(said)
    except CaseError:
        return None
    return case, words


class _Trials:
    """Quick searches on changed cases, each starting from the partial plan."""

    def __init__(self, pins: Sequence[Trip], plan: Plan, clock: Clock) -> None:
        self.pins, self.trips, self.clock = pins, plan.trips, clock

    def completes(self, case: Case) -> bool:
        placed = schedule(case, self.pins, self.clock)
        network = build_network(case, self.pins)
        if not audit(case, placed).drivable or diagnose(network).causes:
            return False
        session = Session(network, placed, Options(), self.clock)
        improver = Improver(session)
        session.offer(improver.decode(session.pins, to_loads(case, self.trips), True, 0))
        recipe = improver.first_recipe(session.best, guess_regrets(network))
        recipe = replace(recipe, chains=20_000 + TRIAL_CHAINS * len(network.least), strict=True, until_complete=True)
        for seed in range(TRIAL_RUNS):
            if session.best.unmet and not self.clock.over:
                start, run = session.best, replace(recipe, lenient=seed % 2 == 1)
                session.offer(improver.improve(start.pins, start.loads, run, self.clock, seed).draft)
        return session.best.unmet == 0 and audit(case, session.trips()).complete

    def climb(self, case: Case, chosen: Sequence[Remedy]) -> tuple[Case, list[str]] | None:
        """The lowest step at which these remedies together give a complete plan."""
        tried = case
        for step in range(STEPS):
            changed = None if self.clock.over else _apply(case, chosen, step)
            if changed is None or changed[0] == tried:
                break
            if self.completes(tried := changed[0]):
                return changed
        return None

    def with_hidden_causes(self, case: Case, causes: Sequence[Cause]) -> list[Cause]:
        """These causes, and those that show only once they are mended."""
        found = list(causes)
        for _ in range(MOST_ROUNDS):
            mended = None if self.clock.over else _apply(case, [cause.remedies[0] for cause in found], 0)
            more = diagnose(build_network(mended[0], self.pins)).causes if mended else ()
            known = {cause.remedies[0].__qualname__ for cause in found}
            fresh = [cause for cause in more if cause.remedies[0].__qualname__ not in known]
            if not fresh:
                break
            found += [replace(cause, text=f"With that mended, another cause shows. {cause.text}") for cause in fresh]
        return found


def _certain(case: Case, causes: Sequence[Cause], trials: _Trials) -> Iterator[Reason]:
    causes = trials.with_hidden_causes(case, causes)
    firsts = [cause.remedies[0] for cause in causes]
    together = trials.climb(case, firsts)
    tried = "Tried together with the other remedies here" if len(causes) > 1 else "Tried"
    for n, cause in enumerate(causes):
        working = [together[1][n]] if together else []
        for other in cause.remedies[1:] if len(causes) == 1 or not together else ():
            if changed := trials.climb(case, [*firsts[:n], other, *firsts[n + 1 :]]):
                working.append(changed[1][n])
        remedy = f"{' Or: '.join(working)} {tried}: that gives a complete plan." if working else _untried(case, cause)
        yield Reason(cause.text, remedy, True, cause.farms)


def explain(
    case: Case, pins: Sequence[Trip], plan: Plan, causes: Sequence[Cause], proven: bool, clock: Clock
) -> tuple[Reason, ...]:
    """`causes` are the plain ones; `proven` says that HiGHS has ruled out a complete plan without them."""
    trials = _Trials(pins, plan, clock)
    if causes:
        return tuple(_certain(case, causes, trials))
    farms = tuple(dict.fromkeys(farm for breach in plan.broken for farm in breach.farms))
    verdict = (
        "No complete plan exists." if proven else "No complete plan was found in the time given, but one may exist."
    )
    text = f"{verdict} It falls short at {listing(farms)}."
    if not proven and not clock.over and trials.completes(case):
        return (Reason(text, "Solve again with method hybrid and more time: a second search found one.", False, farms),)
    for suspicion, alternatives in SUSPECTS:
        working = [changed[1][0] for remedy in alternatives if (changed := trials.climb(case, [remedy]))]
        if working:
            remedy = f"{' Or: '.join(working)} Tried: that gives a complete plan."
            return (
                Reason(
                    f"{text} {suspicion}", remedy if proven else f"{remedy} Or solve with more time.", proven, farms
                ),
            )
    advice = "This might help: more days or trucks, a lower min_share, or looser limits on sources and rounds."
    return (Reason(text, advice if proven else f"Solve with more time. {advice}", proven, farms),)
