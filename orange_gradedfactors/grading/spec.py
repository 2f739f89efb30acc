"""What is to be done with one column, and the plain form in which changes to that are stored."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from orange_gradedfactors.questionnaire.answers import Answers
from orange_gradedfactors.questionnaire.profile import format_number

MIN_LEVELS, DEFAULT_LEVELS = 2, 5

# These words are a stored format.
RATING, LINEAR, QUANTILES, THRESHOLDS, DEGREES, WORDS = KINDS = (
    "rating",
    "linear",
    "quantiles",
    "thresholds",
    "degrees",
    "words",
)
SCORES = (LINEAR, QUANTILES, THRESHOLDS)
OBSERVED, REFERENCE, TYPED = BOUNDS = ("observed", "reference", "typed")

#: Column name -> the fields of `ItemSpec` that the user set, as builtins, and under "question"
#: the key of the kind that the user gave its question.
Choices = Mapping[str, Mapping[str, Any]]


@dataclass(frozen=True)
class ItemSpec:
    use: bool = False
    kind: str = LINEAR
    #: Ends of a rating scale, or typed bounds of a score.
    low: float | None = None
    high: float | None = None
    #: Where a score's bounds or quantiles come from.
    bounds: str = OBSERVED
    #: The least value of each grade but the lowest.
    thresholds: tuple[float, ...] = ()
    reverse: bool = False
    no_answer: tuple[float, ...] = ()
    #: Keys of the words among numbers that the user marked as no answer.
    no_answer_words: tuple[str, ...] = ()
    #: The scale of answers in words, shared by a battery.
    answers: Answers | None = None
    #: Whether the user said that values which look like codes are answers.
    keep_codes: bool = False

    def updated(self, stored: Mapping[str, Any]) -> ItemSpec:
        """This spec under the user's choices. Unknown and unsound entries are ignored."""
        changes: dict[str, Any] = {
            field: tuple(value) if isinstance(value, list) else value
            for field, value in stored.items()
            if field in _SOUND and _SOUND[field](value)
        }
        if answers := Answers.restored(stored.get("answers", {})):
            changes.update(answers=answers, kind=WORDS)
        elif changes.get("kind") == WORDS:
            del changes["kind"]
        return replace(self, **changes)

    @property
    def words(self) -> Answers | None:
        """The scale of answers, if the column is graded by one."""
        return self.answers if self.kind == WORDS else None

    @property
    def points(self) -> int | None:
        """The number of points of a rating, in numbers or in words."""
        if self.words is not None:
            return len(self.words.points)
        if self.kind == RATING and self.low is not None and self.high is not None:
            return int(min(max(self.high - self.low, 0), 1e6)) + 1
        return None

    @property
    def battery(self) -> str | Answers:
        """What items have in common if they share a scale: its answers, or its title."""
        if self.words is not None:
            return self.words
        if self.kind == RATING and self.low is not None and self.high is not None:
            return f"Ratings {format_number(self.low)} to {format_number(self.high)}"
        return {RATING: "Ratings", DEGREES: "Degrees 0 to 1"}.get(self.kind, "Scores")


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and math.isfinite(value)


def _are_numbers(value: Any) -> bool:
    return isinstance(value, list | tuple) and all(map(_is_number, value))


_SOUND: dict[str, Callable[[Any], bool]] = {
    "use": lambda value: isinstance(value, bool),
    "kind": lambda value: value in KINDS,
    "low": _is_number,
    "high": _is_number,
    "bounds": lambda value: value in BOUNDS,
    "thresholds": _are_numbers,
    "reverse": lambda value: isinstance(value, bool),
    "no_answer": _are_numbers,
    "no_answer_words": lambda value: (
        isinstance(value, list | tuple) and all(isinstance(word, str) for word in value)
    ),
    "keep_codes": lambda value: isinstance(value, bool),
}
