"""The order of a battery's answers, read from numbers in the labels or from their wording."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass

__all__ = ["Ordering", "answer_key", "is_no_answer", "order_answers"]

_AGREEMENT = ["strongly disagree", "disagree", "neutral", "agree", "strongly agree"]
_QUOTES = str.maketrans("‘’‚‛´`“”„‟−", "''''''\"\"\"\"-")


@dataclass(frozen=True)
class Ordering:
    """Labels by scale point, lowest first; a point that nobody chose is empty."""

    points: tuple[tuple[str, ...], ...]
    no_answer: tuple[str, ...]
    source: str
    codes: tuple[float, ...] | None = None


def answer_key(label: str) -> str:
    """The same for labels that differ in case, spacing, quotes or closing punctuation."""
    text = unicodedata.normalize("NFKC", label.translate(_QUOTES)).casefold()
    text = " ".join(text.split())
    return re.sub(r"[ .,;:!?]+$", "", text) or text


def is_no_answer(label: str) -> bool:
    """Whether the label declines to answer."""
    return answer_key(label) in {"don't know", "n/a", "not applicable", "---"}


def order_answers(counts: Mapping[str, int]) -> Ordering | None:
    """The order of all the labels, or None where it is not established."""
    points: dict[int, tuple[str, ...]] = {}
    for label in counts:
        if not is_no_answer(label):
            if answer_key(label) not in _AGREEMENT:
                return None
            rank = _AGREEMENT.index(answer_key(label))
            points[rank] = (*points.get(rank, ()), label)
    if len(points) < 2:
        return None
    skipped = tuple(filter(is_no_answer, counts))
    return Ordering(tuple(points[rank] for rank in sorted(points)), skipped, "wording")
