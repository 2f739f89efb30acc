"""Which of a question's codes are its scale, and which stand for no answer."""

from __future__ import annotations

from collections.abc import Collection
from itertools import pairwise, takewhile

from orange_gradedfactors.questionnaire.codes import is_code

#: Ratings lie between these numbers, unless they go in steps of more than one.
LOWEST, HIGHEST = -5, 10
#: Two-sided codes that skip 0 go no further; -5 to -1 beside 1 to 5 are reasons for no answer.
_WIDEST_WITHOUT_ZERO = 3


def is_conventional(code: float) -> bool:
    """Whether a number such as -9 or 99 is on no rating scale at all."""
    return is_code(code, LOWEST, HIGHEST)


def scale_run(
    named: Collection[float], bare: Collection[float], declined: Collection[float] = ()
) -> list[float]:
    """The codes of the scale, ascending, out of those with words and those without.

    `declined` are the codes whose words are known to be no answer.
    """
    present = sorted({*named, *bare})
    run = _below_high_codes([code for code in present if code >= 0], named)
    if run and _is_two_sided(present, run[-1], named, declined):
        run = [code for code in present if -run[-1] - (code in named) <= code < 0] + run
    elif len(run) < 2 and not any(code >= 0 for code in named):
        return [code for code in present if code in run or not is_conventional(code)]
    return _between_ends(run, named)


def _below_high_codes(codes: list[float], named: Collection[float]) -> list[float]:
    """Up to the first code that leaps further than any before it, to a number such as 8 or 97."""
    for at in range(2, len(codes)):
        below, code = codes[:at], codes[at]
        leap = code - below[-1]
        if leap <= max(b - a for a, b in pairwise(below)):
            continue
        far = code > HIGHEST and leap > below[-1] - below[0]
        top_ahead = any(other == code or code < other <= HIGHEST for other in named)
        closes = top_ahead and sum(other in named for other in below) == 1
        usual = is_code(code, int(below[0]), int(below[-1]))
        if is_conventional(code) or ((far or usual) and not closes):
            return below
    return codes


def _is_two_sided(
    present: list[float], top: float, named: Collection[float], declined: Collection[float]
) -> bool:
    """Whether the negative codes mirror the positive ones."""
    if any(-top <= code < 0 for code in declined):
        return False
    if 0 in present and {-2, -1} <= set(present) and top <= -LOWEST:
        reach = len(list(takewhile(present.__contains__, range(-1, LOWEST - 1, -1))))
        if abs(reach - top) <= 1:  # nobody may have chosen one end
            return True
    sides = [{abs(c) for c in named if 0 < sign * c <= top} for sign in (-1, 1)]
    ends_only = top > 1 and 1 not in sides[0]
    no_middle = top <= _WIDEST_WITHOUT_ZERO and present[0] == -top
    return top in sides[0] and sides[0] == sides[1] and (0 in present or ends_only or no_middle)


def _between_ends(run: list[float], named: Collection[float]) -> list[float]:
    """Words mark a scale's ends, and as many points at one end as at the other."""
    worded = [code for code in run if code in named]
    if len(worded) < 2:
        return run
    run = [code for code in run if worded[0] <= code <= worded[-1]]
    low, high = (len(list(takewhile(named.__contains__, side))) for side in (run, run[::-1]))
    if min(low, high) == 1 and len(run) - len(worded) > 1:  # "1 Poor", 2, 3, 4, "5 Good", "6 Other"
        first = low - 1 if run[low - 1] <= 1 else 0
        last = len(run) - (high - 1)
        return run[first:last] if run[last - 1] - run[last - 2] == 1 else run[first:]
    return run
