"""A reason why no complete plan can exist."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

from solver.diagnosis.remedies import Remedy, merged
from solver.words import MOST_NAMED, Text, listing, say

Kind = Literal[
    "too many birds", "too few birds", "positions", "closed lanes", "farm days", "no trucks", "trip hours",
    "time aboard", "truck hours", "shift hours", "opening hours", "hot hours", "out of reach", "rounds", "departures",
    "sources", "age gap", "docks", "spread days", "few takers", "few senders", "fleet hours",
]  # fmt: skip


@dataclass(frozen=True)
class Cause:
    """`remedies` are alternatives, the most natural first. `advice` is what only the user can try."""

    kind: Kind
    text: Text
    farms: tuple[str, ...] = ()
    remedies: tuple[Remedy, ...] = field(default=(), compare=False)
    advice: str = ""


def _as_one(causes: Sequence[Cause]) -> Cause:
    farms = tuple(dict.fromkeys(farm for cause in causes for farm in cause.farms))
    remedies = (
        merged([one for one in alike if one.ladder == alike[0].ladder])
        for alike in zip(*(cause.remedies for cause in causes), strict=False)
    )
    return Cause(causes[0].kind, say("The like holds for {farms}.", farms=listing(farms)), farms, tuple(remedies))


def folded(causes: Iterable[Cause]) -> Iterator[Cause]:
    """The first few causes of each kind, and the others of that kind as one."""
    kinds: dict[Kind, list[Cause]] = {}
    for cause in causes:
        kinds.setdefault(cause.kind, []).append(cause)
    for alike in kinds.values():
        yield from alike if len(alike) <= MOST_NAMED + 1 else (*alike[:MOST_NAMED], _as_one(alike[MOST_NAMED:]))
