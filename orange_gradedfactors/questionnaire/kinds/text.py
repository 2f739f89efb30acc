"""Columns with nothing to count: what respondents typed, and what nobody answered."""

from __future__ import annotations

from orange_gradedfactors.questionnaire.evidence import Block
from orange_gradedfactors.questionnaire.kinds.housekeeping import each
from orange_gradedfactors.questionnaire.question import BACKGROUND, Claim, Kind, Rank

#: A column of words is typed if it has more distinct answers than any list would offer, or if
#: nearly all of this many answers differ.
_LONGEST_LIST, _ALL_DIFFER_FROM = 40, 8


def empty(block: Block) -> Claim | None:
    return None if block.first.distinct else Claim(Rank.SHAPE, "nobody gave an answer")


def free_text(block: Block) -> Claim | None:
    column = block.first
    if column.numeric:
        return None
    battery, profile = column.battery, column.profile
    if battery is not None and (battery.answers.ordered or len(battery.members) > 2):
        return None
    differ = column.distinct >= max(_ALL_DIFFER_FROM, 0.8 * profile.answered)
    typed = profile.variable.is_string and column.distinct > profile.answered / 2
    if differ or typed or (column.distinct > _LONGEST_LIST and profile.variable.is_string):
        return Claim(Rank.SHAPE, "few answers are alike")
    return None


KINDS = [
    Kind("empty", "Empty", BACKGROUND, empty, gather=each, order=20),
    Kind("text", "Free text", BACKGROUND, free_text, gather=each, order=21),
]
