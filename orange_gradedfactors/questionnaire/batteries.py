"""Group the columns of answers in words into batteries that share a scale.

Columns with the same answers start as one group. A group joins a larger one if their answers make
one scale, unless it lacks a point that so many answers could not have missed by chance. Groups of
one question are joined first, so that they speak together when they meet the others.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

import numpy as np

from orange_gradedfactors.questionnaire.answers import NUMBERS, Answers
from orange_gradedfactors.questionnaire.names import stem
from orange_gradedfactors.questionnaire.ordering import (
    by_codes,
    by_frequency,
    by_wording,
    file_codes,
)
from orange_gradedfactors.questionnaire.profile import MAX_ANSWERS, Profile
from orange_gradedfactors.questionnaire.wording import answer_key, is_no_answer

#: A point is not on a column's scale if this many answers were expected there and none came.
_TELLING = 8
_MAX_POINTS = 22


@dataclass(frozen=True, eq=False)
class Battery:
    #: By position in the table.
    members: dict[int, Profile]
    answers: Answers
    #: Whether only the file's codes speak for an order, as they do for nominal answers too.
    codes_only: bool = False
    #: A clause for the user, where the scale is graded but may be wrong.
    doubt: str = ""

    @property
    def columns(self) -> list[Profile]:
        return [self.members[position] for position in sorted(self.members)]

    @property
    def points(self) -> int:
        return len(self.answers.points)

    @cached_property
    def counts(self) -> Counter[str]:
        return _counts(self.columns)

    @cached_property
    def keys(self) -> frozenset[str]:
        return _keys(self.counts)

    @cached_property
    def placed(self) -> set[str]:
        return {key for key, place in self.answers.places.items() if place >= 0}

    @cached_property
    def neighbours(self) -> set[int]:
        return {position + step for position in self.members for step in (-1, 1)}

    @cached_property
    def questions(self) -> set[str]:
        return {str(c.variable.attributes.get("question") or "") for c in self.columns} - {""}

    @cached_property
    def stems(self) -> set[str | None]:
        return {stem(column.name) for column in self.columns} - {None}


def find_batteries(columns: Sequence[Profile]) -> list[Battery]:
    """Each column of answers in words in one battery, perhaps alone; in the table's order."""
    coded: dict[tuple, dict[int, Profile]] = {}
    families: dict[object, dict[frozenset[str], dict[int, Profile]]] = {}
    digits = {}
    for position, column in enumerate(columns):
        if len(column.counts) > MAX_ANSWERS or column.variable.is_time:
            continue
        codes = [(answer_key(a), n) for a, n in file_codes(column.variable) if not is_no_answer(a)]
        if column.labels is not None and len(codes) > 1:
            coded.setdefault(tuple(codes), {})[position] = column
        elif not _is_worded(column):
            digits[position] = column
        elif keys := _keys(column.answer_counts):
            family = column.variable.attributes.get("question") or stem(column.name)
            families.setdefault(str(family), {}).setdefault(keys, {})[position] = column

    found = [b for alike in families.values() for b in _grouped(map(_battery, alike.values()))]
    found = [part for battery in _grouped(found) for part in _parts(battery)]
    found = [_with_digits(battery, digits) for battery in found]
    for members in coded.values():
        codes_of_first = file_codes(next(iter(members.values())).variable)
        answers, worded = by_codes(codes_of_first, _counts(members.values()))
        found.append(Battery(members, answers, not worded))
    return sorted(found, key=lambda battery: min(battery.members))


def _counts(columns: Iterable[Profile]) -> Counter[str]:
    counts: Counter[str] = Counter()
    for column in columns:
        counts.update(column.answer_counts)
    return counts


def _keys(counts: dict[str, int]) -> frozenset[str]:
    return frozenset(answer_key(label) for label in counts if not is_no_answer(label))


def _battery(members: dict[int, Profile]) -> Battery:
    counts = _counts(members[position] for position in sorted(members))
    return Battery(members, by_wording(counts) or by_frequency(counts))


def _is_worded(column: Profile) -> bool:
    """Words, or numbers with words at their ends; not numbers with a stray word among them."""
    if not column.is_numeric:
        return column.labels is not None
    words = [column.label(i) for i in np.flatnonzero(np.isnan(column.numbers) & ~column.declines)]
    answers = by_wording(column.answer_counts) if words else None
    return answers is not None and any(answer_key(word) in answers.places for word in words)


def _grouped(blocks: Iterable[Battery]) -> list[Battery]:
    """Join each block, fullest first, to the nearest battery that it fits."""
    found: list[Battery] = []
    for block in sorted(blocks, key=lambda b: (-len(b.placed & b.keys), -len(b.members))):
        near = [
            (not other.questions & block.questions, _distance(other, block), number)
            for number, other in enumerate(found)
            if (shared := len(other.keys & block.keys)) > 1
            or ((shared or len(block.keys) <= 2) and _are_kin(other, block))
        ]
        for *_, number in sorted(near)[:12]:
            if (joined := _joined(found[number], block)) is not None:
                found[number] = joined
                break
        else:
            found.append(block)
    return found


def _parts(battery: Battery) -> list[Battery]:
    """Cut out a run of columns that lack a point: too few answers each to tell, enough together."""
    positions = sorted(battery.members)
    if len(positions) < 6 or not battery.answers.ordered or len(battery.questions) == 1:
        return [battery]
    sizes = [_sizes(battery.members[p].answer_counts, battery.answers) for p in positions]
    for chosen in np.array(sizes).T > 0:
        for used, group in groupby(zip(positions, chosen, strict=True), lambda pair: pair[1]):
            run = {position: battery.members[position] for position, _ in group}
            if not used and 3 <= len(run) <= len(positions) - 3:
                part = _battery(run)
                rest = _battery({p: c for p, c in battery.members.items() if p not in run})
                whole = part.answers.ordered and not part.questions & rest.questions
                if whole and _lacks(part, rest, battery.answers, True):
                    return [part, *_parts(rest)]
    return [battery]


def _distance(a: Battery, b: Battery) -> float:
    """How far a column of `b` typically lies from the nearest of `a`."""
    return float(np.abs(np.subtract.outer(list(b.members)[:50], list(a.members))).min(1).mean())


def _are_kin(a: Battery, b: Battery) -> bool:
    """Whether they belong to one question, are named alike, or stand side by side."""
    return bool(a.questions & b.questions or a.stems & b.stems or a.neighbours & b.members.keys())


def _joined(a: Battery, b: Battery) -> Battery | None:
    shared, smaller = len(a.keys & b.keys), min(len(a.keys), len(b.keys))
    kin, one_question = _are_kin(a, b), bool(a.questions & b.questions)
    if (shared < 2 and not kin) or (2 * shared < smaller and smaller > 2 and not one_question):
        return None
    if max(len(a.placed), len(b.placed)) > _MAX_POINTS:  # free text, or a list of kinds
        return None
    counts = a.counts + b.counts
    large, small = (a, b) if len(a.members) >= len(b.members) else (b, a)
    extra = small.keys - large.keys
    # An odd answer in one column of a grid must cost neither that column nor the grid's order.
    odd = kin and len(small.members) == 1 < len(large.members) and len(extra) < shared
    known = a.answers.ordered and b.keys <= a.keys <= a.placed
    answers = a.answers if known else by_wording(counts, extra if odd else ())
    if answers is None:
        nested = shared == smaller
        if large.answers.ordered and not (nested and len(a.members) == len(b.members)):
            return None
        if not nested and (not kin or 2 * shared < smaller or len(a.keys | b.keys) > 11):
            return None
        answers = by_frequency(counts)
    elif not all(part.keys & answers.places.keys() for part in (a, b)):
        return None
    if not one_question and (_lacks(b, a, answers, kin) or _lacks(a, b, answers, kin)):
        return None
    return Battery({**a.members, **b.members}, answers)


def _sizes(counts: dict[str, int], answers: Answers) -> np.ndarray:
    sizes = np.zeros(len(answers.points))
    for label, count in counts.items():
        if (place := answers.places.get(answer_key(label), -1)) >= 0:
            sizes[place] += count
    return sizes


def _lacks(part: Battery, other: Battery, answers: Answers, kin: bool) -> bool:
    """Whether `part` was plainly not offered some point that `other` has."""
    own, others = _sizes(part.counts, answers), _sizes(other.counts, answers)
    used = np.flatnonzero(own)
    if not len(used) or not others.any():
        return True
    if answers.ordered and part.answers.ordered and part.points == len(answers.points):
        return False
    expected = np.where(own > 0, 0, own.sum() * others / others.sum())
    inside = expected.sum()
    if answers.ordered:  # a gap tells only with many answers on both sides of it
        lower = np.cumsum(own)
        inside = np.minimum(expected, 2 * np.minimum(lower, own.sum() - lower)).sum()
    size = len(part.members)
    first, last = min(part.members), max(part.members)
    apart = size >= 3 and not any(first < position < last for position in other.members)
    if size == 1:
        return not kin and inside >= 2 * _TELLING
    if len(used) > 1 and (inside >= _TELLING * size or (apart and inside >= 1.5 * _TELLING)):
        return True
    # Answers that stop short of an end in full flow, in several columns, had no more room.
    full = own > max(own.max() / 2.5, 3 * _TELLING)
    beyond = expected[: used[0]].sum() * full[used[0]] + expected[used[-1] :].sum() * full[used[-1]]
    return apart and len(used) >= 3 and beyond >= 3 * _TELLING


def _with_digits(battery: Battery, digits: dict[int, Profile]) -> Battery:
    """Add the neighbours in which nobody chose a labelled end, so that they look like numbers."""
    if battery.answers.source != NUMBERS or not any(key.isdigit() for key in battery.keys):
        return battery
    members = dict(battery.members)
    for position in sorted(digits, key=lambda p: min(abs(p - q) for q in battery.members)):
        keys = _keys(digits[position].answer_counts)
        beside = position - 1 in members or position + 1 in members
        if beside and keys and keys <= battery.keys:
            members[position] = digits.pop(position)
    return _battery(members) if len(members) > len(battery.members) else battery
