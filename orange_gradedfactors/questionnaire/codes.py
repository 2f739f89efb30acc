"""Numbers that stand for no answer."""

from __future__ import annotations

import re

import numpy as np
from numpy.typing import NDArray

#: 66, 77, 95 to 99, 555, 888, 997, 9999 and the like.
_HIGH = re.compile(r"([5-9])\1+|9+[5-8]|8+9")
#: A digit from here on is a code, if a gap parts it from the scale.
_FIRST_DIGIT = 7


def is_code(value: float, low: int, high: int) -> bool:
    """Whether a number off a rating scale is one that tools and coders use for no answer."""
    if value % 1:
        return False
    if value < 0:
        return low >= 0 or value <= -_FIRST_DIGIT
    return max(_FIRST_DIGIT, high + 2) <= value <= 9 or _is_high(value)


def far_codes(values: NDArray[np.float64]) -> list[float]:
    """Values such as 999 and -99 that lie far from all the other, ascending, values of a score."""
    outer = [*values[:3], *values[3:][-3:]]
    codes = [float(value) for value in outer if _is_high(abs(value)) or value == -9]
    rest = values[~np.isin(values, codes)]
    if len(rest) < 3:
        return []
    low, high = float(rest[0]), float(rest[-1])
    return [c for c in codes if c - high > high - low or (c < 0 <= low) or low - c > high - low]


def _is_high(value: float) -> bool:
    return value % 1 == 0 and 55 < value < 1e6 and bool(_HIGH.fullmatch(f"{value:.0f}"))
