"""Questions in which respondents hand out each place once."""

from __future__ import annotations

from orange_gradedfactors.questionnaire.evidence import Block
from orange_gradedfactors.questionnaire.question import OTHER, Claim, Kind, Rank

_FEW_CHOICES_FROM = 40


def ranking(block: Block) -> Claim | None:
    battery = block.first.battery
    places = battery.points if battery else block.scale.points if block.scale else 0
    # Fewer columns than places are the first few choices from a list, which chance may also give.
    if len(block) < places and block.rows < _FEW_CHOICES_FROM:
        return None
    if 3 <= len(block) <= places and block.ranked:
        return Claim(Rank.DECLARED, "next to nobody gave the same answer twice")
    return None


KINDS = [Kind("ranking", "Ranking", OTHER, ranking, order=30)]
