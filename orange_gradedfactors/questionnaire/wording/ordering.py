"""A battery's answers in order: by their codes if they have any, or else by their words."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from .declined import LONGEST_LABEL, declining
from .lexicon import languages
from .meaning import order_words
from .numbers import order_codes, read_code
from .text import words

_MOST_LABELS = 120


@dataclass(frozen=True)
class Ordering:
    """Labels as written, by scale point from the lowest; a point that nobody chose is empty.

    `source` is "numbers", with a code for each point, or "wording".
    """

    points: tuple[tuple[str, ...], ...]
    no_answer: tuple[str, ...]
    source: str
    codes: tuple[float, ...] | None = None


def order_answers(counts: Mapping[str, int]) -> Ordering | None:
    """The order of all the labels, or None where it is not established.

    `counts` gives each label's number of answers. Within a point the commonest spelling is first.
    """
    if len(counts) > _MOST_LABELS or any(len(label) > LONGEST_LABEL for label in counts):
        return None
    return _order(tuple(sorted(counts, key=lambda label: (-counts[label], label))))


@lru_cache(maxsize=1024)
def _order(labels: tuple[str, ...]) -> Ordering | None:
    plain = [label for label in labels if not declining(label)]
    answers = [x for x in labels if x in plain or _is_grade_here(x, plain)]
    if len(answers) < 2:
        return None
    if coded := order_codes(answers):
        skipped = tuple(label for label in labels if label not in answers)
        return Ordering(tuple(coded.values()), skipped, "numbers", tuple(map(float, coded)))
    points = order_words(answers)
    if not points:
        # Beside another midpoint, "Undecided" declines to answer.
        decided = [label for label in answers if not _is_undecided(label)]
        points = order_words(decided) if 1 < len(decided) < len(answers) else []
        if not any(point.place[:2] == (0, 0) for point in points):
            return None
        answers = decided
    skipped = tuple(label for label in labels if label not in answers)
    return Ordering(tuple(point.labels for point in points), skipped, "wording")


def _is_undecided(label: str) -> bool:
    return any(language.stems(words(label)) in language.undecided for language in languages())


def _is_grade_here(label: str, others: Sequence[str]) -> bool:
    """Whether "Not sure" is a grade: coded at the middle, or on a scale of being sure."""
    if found := read_code(label):
        codes = [other.code for other in map(read_code, others) if other]
        if declining(label) == "unsure" and codes and min(codes) < found.code < max(codes):
            return True
    last = [word for word in words(label) if word.isalpha()][-1:]
    if not last or len(last[0]) < 4 or len(words(label)) > 4:
        return False
    if any(language.stems(tuple(last)) in language.common for language in languages()):
        return False  # "Weiß nicht" beside "Stimme nicht zu"
    start = last[0].removeprefix("un")[:4]
    return any(word.startswith(start) for other in others for word in words(other))
