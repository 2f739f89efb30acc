"""The scale of codes that an SPSS or Stata file labels.

The codes say which answers are points. Where the labels read as a scale they give its order, as
files also code "agree" as 1, or alphabetically.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from orange_gradedfactors.questionnaire.answers import CODES, NUMBERS, WORDING, Answers, spellings
from orange_gradedfactors.questionnaire.codes import is_code
from orange_gradedfactors.questionnaire.ordering import (
    Codes,
    Counts,
    by_frequency,
    by_wording,
    by_wording_without,
    direction,
    is_number,
    is_rare,
    tidy,
)
from orange_gradedfactors.questionnaire.profile import format_number, parse_number
from orange_gradedfactors.questionnaire.runs import HIGHEST, is_conventional, scale_run
from orange_gradedfactors.questionnaire.wording import answer_key, is_no_answer
from orange_gradedfactors.questionnaire.wording.numbers import read_code

#: So many labels in alphabetical order were coded by the alphabet, and not by chance.
_ALPHABETICAL = 4
#: A shorter word, such as "not" or "the", does not show two labels to be of one scale.
_TELLING_WORD = 4

Labels = Mapping[float, str]


class Reading(NamedTuple):
    answers: Answers
    #: Whether the labels read as a scale.
    understood: bool = False
    #: Whether their meaning rises (1) or falls (-1) with the codes; 0 if that is not known.
    direction: int = 0


def named_codes(codes: Codes) -> dict[float, str]:
    """The codes that have words, other than those known to be no answer."""
    return {c: tidy(x) for x, c in codes if parse_number(x) != c and not is_no_answer(x)}


def wording_of(label: str, code: float) -> str:
    """A label without the code that it repeats."""
    found = read_code(label)
    return found.text if found and found.text and found.code == code else answer_key(label)


def by_codes(codes: Codes, counts: Counts) -> Reading | None:
    """The scale of labelled codes; None if no point of it has words. `counts` is by label."""
    named = named_codes(codes)
    declined = {code: tidy(label) for label, code in codes if is_no_answer(label)}
    if (renumbered := _renumbered(codes, named, counts)) is not None:
        return renumbered
    bare = {parse_number(x): n for x, n in counts.items() if is_number(x)}
    bare = {c: n for c, n in bare.items() if c % 1 == 0 and c not in named and c not in declined}
    run = _run(named, bare, declined, counts)
    worded = {code: named[code] for code in run if code in named}
    if not worded or len(run) < 2:
        return None
    if len(worded) < len(run):
        labels = {code: named.get(code, format_number(code)) for code in run}
        step = direction([wording_of(label, code) for code, label in worded.items()])
        reading = Reading(_in_code_order(labels, step), bool(step), step)
    else:
        reading = _labelled(worded, counts)
    answers = reading.answers
    low, high = int(run[0]), int(run[-1])
    declined |= {
        c: x for c, x in named.items() if c not in run and (c < 0 or is_code(c, low, high))
    }
    skipped = [*answers.no_answer, *declined.values(), *filter(is_no_answer, counts)]
    points = tuple(p for p in answers.points if p[0] not in skipped)
    pairs = (*answers.codes, *((label, code) for code, label in declined.items()))
    answers = replace(answers, points=points, no_answer=spellings(skipped), codes=pairs)
    return reading._replace(answers=answers)


def _renumbered(codes: Codes, named: Labels, counts: Counts) -> Reading | None:
    """The scale of labels with numbers of their own, such as "0" to "10" on the codes 1 to 11."""
    own = [c for c, label in named.items() if (found := read_code(label)) and found.code != c]
    if 2 * len(own) <= len(named):
        return None
    answers = by_wording({label: counts.get(label, 0) or 1 for label, _ in codes})
    return Reading(answers, True) if answers and answers.source == NUMBERS else None


def _run(named: Labels, bare: Mapping[float, int], declined: Labels, counts: Counts) -> list[float]:
    """The codes that are points. Between worded ends they all are, chosen or not."""
    run = scale_run(named, bare, declined)
    usual = {code: label for code, label in named.items() if not is_conventional(code)}
    if not usual.keys() <= set(run) and _is_understood(usual, run):
        run = sorted({*run, *usual})
    worded = [code for code in run if code in named]
    if is_rare(sum(bare.get(code, 0) for code in run), counts):
        return worded
    if len(worded) == 1:  # nothing marks the other end, so a slip must not
        run = [code for code in run if code in named or not is_rare(bare[code], counts)]
    if run[-1] - run[0] > HIGHEST:
        return run
    between = map(float, range(int(run[0]), int(run[-1]) + 1))
    return sorted({*run, *between} - declined.keys())


def _is_understood(labels: Labels, run: list[float]) -> bool:
    """Whether the words make points of codes off the run; negative ones must continue it."""
    texts = [wording_of(label, code) for code, label in labels.items()]
    answers = by_wording_without(dict.fromkeys(texts, 1))
    if answers is None or sum(map(bool, answers.points)) < len(texts):
        return False
    negative = [code for code in labels if code < 0 and code not in run]
    return not negative or (bool(direction(texts)) and all(c + 1 in labels for c in negative))


def _labelled(labels: Labels, counts: Counts) -> Reading:
    """The scale of codes that all have words."""
    texts = {code: wording_of(label, code) for code, label in labels.items()}
    # The file offers each label, so none is a slip, however few chose it.
    offered = 2 * len(labels)
    worded = by_wording(dict.fromkeys(texts.values(), offered))
    if worded is None or worded.source != WORDING:
        keys = list(texts.values())
        if len(keys) >= _ALPHABETICAL and keys == sorted(keys) and not keys[1][:1].isdigit():
            return Reading(by_frequency(counts))
        step = direction(keys)
        return Reading(_in_code_order(labels, step), worded is not None, step)
    places = {
        c: worded.places[key] for c, x in texts.items() if (key := answer_key(x)) in worded.places
    }
    skipped = tuple(labels[code] for code, place in places.items() if place < 0)
    known = [code for code, place in places.items() if place >= 0]
    order = [places[code] for code in known]
    step = (order == sorted(set(order))) - (order == sorted(set(order), reverse=True))
    if step:
        kept = {c: labels[c] for c in labels if _is_point(c, texts, known, worded.points[::step])}
        kept = {code: label for code, label in kept.items() if label not in skipped}
        answers = _in_code_order(kept, step)
        source = WORDING if step < 0 else CODES
        return Reading(replace(answers, no_answer=skipped, source=source), True, step)
    points = (spellings(labels[c] for c in known if places[c] == at) for at in sorted(set(order)))
    pairs = tuple((labels[code], code) for code in known)
    return Reading(Answers(tuple(points), skipped, WORDING, pairs), True)


def _is_point(code: float, texts: Labels, known: list[float], points: tuple) -> bool:
    """An unknown label is one between known points, in a place they leave, or in their words."""
    if known[0] <= code <= known[-1]:
        return True
    if (code == known[0] - 1 and not points[0]) or (code == known[-1] + 1 and not points[-1]):
        return True
    theirs = {word for other in known for word in texts[other].split()}
    return any(len(word) >= _TELLING_WORD and word in theirs for word in texts[code].split())


def _in_code_order(labels: Labels, step: int) -> Answers:
    points = tuple((label,) for label in labels.values())[:: step or 1]
    return Answers(points, (), CODES, tuple((label, code) for code, label in labels.items()))
