"""Why a plan is partial, with remedies that have been tried."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from solver.arrays.network import build_network
from solver.case import Case
from solver.diagnosis.cause import Cause
from solver.diagnosis.causes import diagnose
from solver.diagnosis.reach import Positions
from solver.diagnosis.remedies import Remedy, lower_shares, merged, without_roads
from solver.diagnosis.suspects import Suspect, suspects
from solver.diagnosis.trials import Success, Trials
from solver.plan import Plan
from solver.result import Fix, Reason
from solver.words import Text, joined, listing, say

MOST_ROUNDS = 4  # of new causes coming to light once others are mended
MOST_FIXES = 4


def _either(texts: Sequence[str]) -> Text:
    return joined([*texts[:1], *(say("Or: {remedy}", remedy=text) for text in texts[1:])])


def _tried(fixes: Sequence[Fix]) -> Text:
    return say("{remedies} Tried: that gives a complete plan.", remedies=_either([fix.text for fix in fixes]))


def _untried(case: Case, causes: Iterable[Cause]) -> tuple[Reason, ...]:
    bare, reasons = without_roads(case), []
    for cause in causes:
        words = [changed[1] for remedy in cause.remedies if (changed := remedy.apply(bare, remedy.guess))]
        guess = say("This might help: {remedies}", remedies=_either(words)) if words else ""
        reasons.append(Reason(cause.text, joined([cause.advice, guess]), True, cause.farms))
    return tuple(reasons)


def plain_reasons(case: Case) -> tuple[Reason, ...]:
    """What rules out a complete plan and shows without solving. The remedies are untried."""
    return _untried(case, diagnose(build_network(case)).causes)


def unserved_notes(case: Case, plan: Plan) -> Iterator[Text]:
    """The open egg farms that a partial plan leaves without any birds."""
    served = {trip.egg_farm for trip in plan.trips}
    waiting = [farm for farm in case.egg_farms if farm.demand and farm.name not in served]
    if not plan.complete and (names := [farm.name for farm in waiting if not case.is_closed(farm)]):
        yield say("No birds go to {farms}.", farms=joined(names, ", "))


def _distinct(remedies: Iterable[Remedy]) -> list[Remedy]:
    """One remedy for each figure."""
    alike: dict[Hashable, list[Remedy]] = {}
    for remedy in remedies:
        alike.setdefault(remedy.key, []).append(remedy)
    return [merged(group) for group in alike.values()]


def _with_hidden(trials: Trials, remedies: list[Remedy]) -> tuple[list[Remedy], list[Cause]]:
    """Add remedies for the causes that show only once others are mended; and name those causes."""
    hidden: list[Cause] = []
    for _ in range(MOST_ROUNDS):
        keys, left = {remedy.key for remedy in remedies}, [one for one in trials.causes_left(remedies) if one.remedies]
        hidden += [cause for cause in left if cause.remedies[0].key not in keys]
        before, remedies = remedies, _distinct([*remedies, *(cause.remedies[0] for cause in left)])
        if remedies == before:
            break
    return remedies, hidden


def _widest(found: Iterable[Suspect]) -> list[Remedy]:
    return [suspect.remedies[-1] for suspect in found]


def _add_fix(fixes: list[Fix], trials: Trials, found: Success) -> Success | None:
    found = trials.smallest(found)
    if all(fix.changes != found.changes for fix in fixes) and (fix := trials.fix(found)):
        fixes.append(fix)
        return found
    return None


def _mended(causes: Sequence[Cause], words: Mapping[Hashable, Text], fixes: Sequence[Fix]) -> Iterator[Reason]:
    """Each cause with its part of the first fix, and the last with all the fixes."""
    *earlier, last = causes
    for cause in earlier:
        own = next((words[remedy.key] for remedy in cause.remedies if remedy.key in words), None)
        part = say("{remedy} Tried together with the other remedies here.", remedy=own) if own else ""
        yield Reason(
            cause.text, joined([cause.advice, part or say("The other remedies mend this too.")]), True, cause.farms
        )
    remedy = say("To mend all of this: {remedies}", remedies=_tried(fixes)) if earlier else _tried(fixes)
    yield Reason(last.text, joined([last.advice, remedy]), True, last.farms, fixes=tuple(fixes))


def _certain(trials: Trials, causes: Sequence[Cause], others: Sequence[Suspect]) -> tuple[Reason, ...]:
    """Every cause must be mended: each by its first remedy, or else each by its second, and so on."""
    fixes, further, words = list[Fix](), list[Cause](), dict[Hashable, Text]()
    ways = max(len(cause.remedies) for cause in causes) if all(cause.remedies for cause in causes) else 0
    for way in range(ways):
        chosen = _distinct(cause.remedies[min(way, len(cause.remedies) - 1)] for cause in causes)
        chosen, hidden = _with_hidden(trials, chosen)
        found = trials.climb(chosen)
        if not found and way == ways - 1 and not fixes:
            found = trials.at_most(_distinct([*chosen, *_widest(others)]))
        if found and (found := _add_fix(fixes, trials, found)) and len(fixes) == 1:
            words = {remedy.key: said for remedy, said in zip(found.remedies, found.words, strict=True) if said}
            further = [
                replace(cause, text=say("With that mended, another cause shows. {cause}", cause=cause.text))
                for cause in hidden
                if cause.remedies[0].key in words
            ]
    return tuple(_mended([*causes, *further], words, fixes)) if fixes else _untried(trials.case, causes)


def _culprits(trials: Trials, among: Sequence[Suspect], fixes: list[Fix]) -> Iterator[Text]:
    """The suspects whose remedies work alone, or else a few that work together. Adds their fixes."""
    together = trials.at_most(_widest(among))
    for suspect in among if together else ():
        found = next(filter(None, (trials.at_most([remedy]) for remedy in suspect.remedies)), None)
        if found and _add_fix(fixes, trials, found):
            yield suspect.text
        if len(fixes) == MOST_FIXES:
            break
    if together and not fixes and not trials.over and (found := _add_fix(fixes, trials, together)):
        yield from (suspect.text for suspect, words in zip(among, found.words, strict=True) if words)


def explain(trials: Trials, plan: Plan, causes: Sequence[Cause]) -> tuple[Reason, ...]:
    """The reasons for the partial `plan` that the trials start from. `causes` are its plain ones."""
    case, session, proven = trials.case, trials.session, trials.session.least_unmet > 0
    farms = tuple(dict.fromkeys(farm for breach in plan.broken for farm in breach.farms))
    among, positions = [] if trials.over else suspects(case, farms), Positions(session.network)
    if causes:
        return _certain(trials, causes, among)
    if plan.shortfall and not positions.unplaced:
        lower = lower_shares(case, plan.shortfall, [name for name in farms if name in case.egg_farm])
        among.append(Suspect(say("The egg farms' minimums are in the way."), (lower,)))
    if proven:
        verdict = say("No complete plan exists. It falls short at {farms}.", farms=listing(farms))
    else:
        verdict = say(
            "No complete plan was found in the time given, but one may exist. It falls short at {farms}.",
            farms=listing(farms),
        )
    fixes: list[Fix] = []
    text = joined([verdict, *dict.fromkeys(_culprits(trials, among, fixes))])
    untried = say("This might help: more days or trucks, lower minimums, or looser limits on flocks and rounds.")
    remedy = [positions.advice(positions.lost), _tried(fixes) if fixes else untried]
    remedy.append("" if proven else say("Or solve with more time."))
    return (Reason(text, joined(remedy), proven, farms, fixes=tuple(fixes)),)
