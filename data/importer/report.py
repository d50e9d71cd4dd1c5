"""What an import has to say: faults, warnings, open questions, and what it understood."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from data.faults import ChoiceKey, Fault, Place

MOST_FAULTS = 5_000


@dataclass(frozen=True)
class Question:
    """Something that only the user can settle. The answer is one of `options`, stored under `key`."""

    key: ChoiceKey
    about: str
    options: tuple[str, ...]
    current: str | None = None  # what is assumed if nothing is picked; None blocks the import


@dataclass(frozen=True)
class Understood:
    """One table as it was read."""

    title: str
    place: Place
    rows: int
    columns: tuple[tuple[str, str], ...]  # a header, and what it became
    ignored: tuple[str, ...]
    defaults: tuple[tuple[str, str], ...]  # a column that is absent or has gaps, and what applies there


@dataclass
class Report:
    """`choices` are the answers given so far."""

    choices: Mapping[ChoiceKey, str] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)
    questions: dict[ChoiceKey, Question] = field(default_factory=dict)
    understood: list[Understood] = field(default_factory=list)
    ignored_sheets: list[Place] = field(default_factory=list)

    def fault(self, place: Place, problem: str, remedy: str) -> None:
        self.faults.append(Fault(place, problem, remedy))

    def warn(self, place: Place, problem: str, remedy: str = "") -> None:
        self.warnings.append(Fault(place, problem, remedy))

    def offer(self, key: ChoiceKey, about: str, options: tuple[str, ...], current: str | None) -> None:
        self.questions[key] = Question(key, about, options, current)

    @property
    def flooded(self) -> bool:
        """So many faults that reading on would only waste time."""
        return len(self.faults) >= MOST_FAULTS
