"""What an import has to say: faults, warnings, remarks, questions, and what it understood."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from data.faults import ChoiceKey, Fault, Place
from solver.words import say

MOST_FAULTS, MOST_ALIKE = 5_000, 10
KEEP, LEAVE_OUT = "keep", "leave out"


@dataclass(frozen=True)
class Question:
    """Something that only the user can settle. The answer is one of `options`, stored under `key`.

    `answers` are the likeliest options, each with the words for its button.
    """

    key: ChoiceKey
    about: str
    options: tuple[str, ...]
    current: str | None = None  # what is assumed if nothing is picked; None blocks the import
    answers: Mapping[str, str] = field(default_factory=dict, kw_only=True)


@dataclass(frozen=True)
class Understood:
    """One table as it was read."""

    title: str
    place: Place
    rows: int
    columns: tuple[tuple[str, str], ...]  # a header, and what it became
    ignored: tuple[str, ...] = ()
    defaults: tuple[tuple[str, str], ...] = ()  # a column that is absent or has gaps, and what applies there


@dataclass
class Report:
    """Faults stop the import. Warnings may change the plan, and travel with it. Remarks are harmless.

    `choices` are the answers given so far. `checks` are those warnings that come from the case, not from its files.
    """

    choices: Mapping[ChoiceKey, str] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)
    questions: dict[ChoiceKey, Question] = field(default_factory=dict)
    understood: list[Understood] = field(default_factory=list)
    ignored_sheets: list[Place] = field(default_factory=list)
    remarks: list[Fault] = field(default_factory=list, kw_only=True)
    checks: list[Fault] = field(default_factory=list, kw_only=True)

    def fault(self, place: Place, problem: str, remedy: str, key: ChoiceKey | None = None) -> None:
        self.faults.append(Fault(place, problem, remedy, key=key))

    def warn(self, place: Place, problem: str, remedy: str = "", key: ChoiceKey | None = None) -> None:
        self.warnings.append(Fault(place, problem, remedy, key=key))

    def warn_of_all(self, alike: Sequence[Fault]) -> None:
        """Warnings of one kind, of which there may be too many to read."""
        self.warnings += alike[:MOST_ALIKE]
        if rest := alike[MOST_ALIKE:]:
            self.warn(rest[0].place, say("From here on, there are {more:,} more of this kind.", more=len(rest)))

    def remark(self, place: Place, text: str, key: ChoiceKey | None = None) -> None:
        self.remarks.append(Fault(place, text, key=key))

    def offer(
        self,
        key: ChoiceKey,
        about: str,
        options: tuple[str, ...],
        current: str | None,
        answers: Mapping[str, str] | None = None,
    ) -> None:
        self.questions[key] = Question(key, about, options, current, answers=answers or {})

    def ask(self, key: ChoiceKey, doubt: Fault, answers: Mapping[str, str], assumed: str | None = None) -> str | None:
        """The user's answer to a doubt; or the one that is `assumed`, with a warning; or None, with a fault."""
        answer = self.choices.get(key, "")
        if answer in answers:
            self.remark(
                doubt.place, say("{doubt} You chose: {answer}.", doubt=doubt.problem, answer=answers[answer]), key
            )
        else:
            (self.warn if assumed else self.fault)(doubt.place, doubt.problem, doubt.remedy, key)
        current = answer if answer in answers else assumed
        self.offer(key, doubt.problem, tuple(answers), current, answers)
        return current

    @property
    def flooded(self) -> bool:
        """So many faults that reading on would only waste time."""
        return len(self.faults) >= MOST_FAULTS
