"""The scale behind a set of answers: from their wording, their numbers or the file's codes."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np
from Orange.data import Variable

from orange_gradedfactors.questionnaire.answers import CODES, NUMBERS, Answers, spellings
from orange_gradedfactors.questionnaire.profile import format_number, parse_number
from orange_gradedfactors.questionnaire.wording import (
    Ordering,
    answer_key,
    is_no_answer,
    order_answers,
)

Counts = Mapping[str, int]
Codes = tuple[tuple[str, float], ...]


def file_codes(variable: Variable) -> Codes:
    """The value labels of an SPSS or Stata variable, in code order."""
    try:
        pairs = [(str(label), float(code)) for label, code in variable.attributes["answer_codes"]]
    except (KeyError, TypeError, ValueError):
        return ()
    return tuple(sorted((pair for pair in pairs if np.isfinite(pair[1])), key=lambda p: p[1]))


def by_frequency(counts: Counts) -> Answers:
    """A mere list for the user to order. Ties stay in the order of `counts`."""
    totals: dict[str, int] = {}
    for label, count in counts.items():
        totals[answer_key(label)] = totals.get(answer_key(label), 0) + count
    labels = sorted(_commonest(counts, counts), key=list(map(_tidy, counts)).index)
    labels.sort(key=lambda label: -totals[answer_key(label)])
    points = tuple((label,) for label in labels if not is_no_answer(label))
    return Answers(points, tuple(filter(is_no_answer, labels)))


def by_wording(counts: Counts, spare: Collection[str] = ()) -> Answers | None:
    """The order of the labels, if need be without a rare stray or two, or those in `spare`.

    What is left out has no place on the scale, so it gets no grade and is reported.
    """
    ordering = order_answers(counts)
    if ordering is not None:
        return _scale(_without_intruder(ordering, counts), counts)
    rare = max(1, sum(counts.values()) // 50)
    totals: dict[str, int] = {}
    for label, count in counts.items():
        if not is_no_answer(label):
            totals[answer_key(label)] = totals.get(answer_key(label), 0) + count
    few = sorted((key for key in totals if totals[key] <= rare), key=totals.__getitem__)
    if len(few) > 5 or len(totals) > 16:  # free text
        few = []
    trials = [{key} for key in few] + [{a, b} for i, a in enumerate(few) for b in few[:i]]
    for strays in [*trials, set(few), set(spare)]:
        if strays and len(totals) - len(strays) >= max(3, len(strays)):
            kept = {label: n for label, n in counts.items() if answer_key(label) not in strays}
            if (ordering := order_answers(kept)) is not None:
                return _scale(ordering, counts)
    return None


def by_codes(codes: Codes, counts: Counts) -> tuple[Answers, bool]:
    """The scale of labelled codes, and whether the labels themselves read as a scale.

    Where they do, they have the last word: files also code "agree" as 1, or alphabetically.
    """
    real = [(label, code) for label, code in codes if not is_no_answer(label)]
    declined = spellings(filter(is_no_answer, [*dict(codes), *counts]))
    if real:  # only the ends may be labelled
        low, high, taken = real[0][1], real[-1][1], {code for _, code in codes}
        between = {parse_number(label) for label in counts}
        if len(real) <= 3 and high - low <= 10 and any(low < code < high for code in between):
            between |= set(np.arange(low, high).tolist())
        real += [(format_number(code), code) for code in between - taken if low < code < high]
        real.sort(key=lambda pair: pair[1])
    # A code far from the others, such as 99, is left off the scale for the user to see.
    while len(real) > 3 and real[-1][1] - real[-2][1] > 2 * (real[-2][1] - real[-3][1]):
        real.pop()
    while len(real) > 3 and real[0][1] < 0 < real[1][1] and real[-1][1] != -real[0][1]:
        real.pop(0)
    coded = Answers(tuple((_tidy(label),) for label, _ in real), declined, CODES, tuple(real))
    ordering = order_answers({label: counts.get(label, 0) or 1 for label, _ in real})
    if ordering is not None:
        worded = _scale(ordering, counts)
        points = tuple(point for point in worded.points if point)
        if points != coded.points:
            skipped = declined + worded.no_answer
            return replace(worded, points=points, no_answer=skipped, codes=coded.codes), True
        return coded, True
    keys = [answer_key(label) for label, _ in real]
    if len(keys) < 2 or (len(keys) > 3 and keys == sorted(keys) and not keys[1][:1].isdigit()):
        return by_frequency(counts), False
    return coded, False


def _tidy(label: str) -> str:
    return " ".join(label.split())


def _commonest(labels: Collection[str], counts: Counts) -> tuple[str, ...]:
    return spellings(sorted(labels, key=lambda label: -counts.get(label, 0)))


def _scale(ordering: Ordering, counts: Counts) -> Answers:
    points = [_commonest(point, counts) for point in ordering.points]
    codes: Codes = ()
    if ordering.source == NUMBERS and ordering.codes:
        numbered = list(zip(points, ordering.codes, strict=True))
        codes = tuple((point[0], float(code)) for point, code in numbered if point)
    return Answers(tuple(points), spellings(ordering.no_answer), ordering.source, codes)


def _without_intruder(ordering: Ordering, counts: Counts) -> Ordering:
    """One "Neutral" among hundreds on a four-point scale does not make it a five-point scale."""
    sizes = [sum(counts.get(label, 0) for label in point) for point in ordering.points]
    used = [place for place, size in enumerate(sizes) if size]
    for below, place, above in zip(used, used[1:], used[2:], strict=False):
        if ordering.source != NUMBERS and 25 * sizes[place] <= min(sizes[below], sizes[above]):
            kept = {label: n for label, n in counts.items() if label not in ordering.points[place]}
            shorter = order_answers(kept) if sizes[place] <= 3 else None
            if shorter is not None and 3 <= len(shorter.points) < len(sizes):
                return shorter
    return ordering
