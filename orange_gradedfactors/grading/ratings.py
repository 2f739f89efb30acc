"""Find the rating scale that most columns share, and the columns that are on it."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from orange_gradedfactors.questionnaire.names import stem
from orange_gradedfactors.questionnaire.patterns import correlations, sample
from orange_gradedfactors.questionnaire.profile import Profile

Scale = tuple[int, int]
Tally = dict[float, int]

_SCALES = [(low, high) for high in range(2, 11) for low in (1, 0) if high - low > 1]
_SCALES += [(-high, high) for high in range(1, 6)]
_CODES = {66, 77, 88, 97, 98, 99, 777, 888, 997, 998, 999, 9998, 9999}
#: With fewer answers than this, any item may miss an end of its scale by chance.
_FEW = 30


class _Fit(NamedTuple):
    """How one column lies on one scale."""

    used: Tally
    #: The column's vote for the scale: 1 if it spans it and has nothing else.
    vote: float
    #: Whether it spans the scale, or misses its ends in a way that ratings do and codes do not.
    convincing: bool


def find_ratings(columns: Sequence[Profile]) -> tuple[Scale, list[Profile]] | None:
    """The commonest scale of three or more points, and its items, in the table's order."""
    tallies = {}
    for column in columns:
        values, counts = column.finite()
        if 0 < len(values) <= 20:
            tallies[column] = dict(zip(values.tolist(), counts.tolist(), strict=True))
    fits = {scale: _fits(tallies, scale) for scale in _SCALES}
    scale = max(_SCALES, key=lambda scale: _support(fits[scale], scale))
    if not _support(fits[scale], scale):
        return None
    scale = _widened(scale, fits, columns)
    if scale == (1, 10) and any(0 in fit.used for fit in fits[0, 10].values() if fit.convincing):
        scale = (0, 10)
    if scale[0] == 0 and 4 <= scale[1] <= 7 and _zero_is_a_code(fits[scale]):
        scale = (1, scale[1])
    items = _without_strangers(_members(columns, fits[scale]))
    return (scale, items) if items else None


def find_rating_batteries(columns: Sequence[Profile]) -> list[tuple[Scale, list[Profile]]]:
    """The commonest scale with its items, then other scales that several neighbours share."""
    found: list[tuple[Scale, list[Profile]]] = []
    left = list(columns)
    for attempt in range(8):
        ratings = find_ratings(left)
        if ratings is None:
            break
        scale, items = ratings
        taken = set(items)
        left = [column for column in left if column not in taken]
        if attempt:
            items = side_by_side(items, columns)
        if len(items) >= (3 if attempt else 1):
            found.append((scale, items))
    return found


def side_by_side(items: Sequence[Profile], columns: Sequence[Profile]) -> list[Profile]:
    """The items that stand next to another of them."""
    chosen = set(items)
    inside = [False, *(column in chosen for column in columns), False]
    return [c for i, c in enumerate(columns) if inside[i + 1] and (inside[i] or inside[i + 2])]


def has_rare_zero(scale: Scale, items: Sequence[Profile]) -> bool:
    """Whether a scale from 0 is more likely the usual 1 to 5 or 1 to 7, with 0 for no answer."""
    zeros, ones = (sum(int(c.counts[c.numbers == n].sum()) for c in items) for n in (0, 1))
    answered = sum(column.answered for column in items)
    return scale in ((0, 5), (0, 7)) and zeros < ones / 2 and zeros <= 0.05 * answered


def far_codes(values: NDArray[np.float64]) -> list[float]:
    """Values such as 999 and -99 that lie far from all the other, ascending, values of a score."""
    outer = [*values[:3], *values[3:][-3:]]
    codes = [float(value) for value in outer if abs(value) in _CODES or value == -9]
    rest = values[~np.isin(values, codes)]
    if len(rest) < 3:
        return []
    low, high = float(rest[0]), float(rest[-1])
    return [c for c in codes if c - high > high - low or (c < 0 <= low) or low - c > high - low]


def own_scale(column: Profile) -> Scale | None:
    """The scale that a column has if it is a rating, judged by itself."""
    values = column.finite()[0]
    values = values[[abs(value) not in _CODES for value in values]] if len(values) < 20 else values
    if not len(values) or values[0] < -5 or values[-1] > 10 or (values % 1).any():
        return None
    if values[0] < 0:
        reach = int(np.abs(values).max())
        return -reach, reach
    low = 0 if values[0] == 0 or values[-1] == 1 else 1
    return low, max(int(values[-1]), low + 1)


def _looks_like_code(value: float, share: float, scale: Scale) -> bool:
    low, high = scale
    if value == 0:
        return share <= 0.1
    if value in (8, 9):
        return value > high + 1
    return abs(value) in _CODES or value in (-7, -8, -9) or (value in (-1, -2) and low == 1)


def _fits(tallies: dict[Profile, Tally], scale: Scale) -> dict[Profile, _Fit]:
    fits = {column: _fit(tally, scale) for column, tally in tallies.items()}
    return {column: fit for column, fit in fits.items() if fit is not None}


def _fit(tally: Tally, scale: Scale) -> _Fit | None:
    low, high = scale
    total = sum(tally.values())
    used = {value: n for value, n in tally.items() if low <= value <= high and value % 1 == 0}
    strays = {value: n for value, n in tally.items() if value not in used}
    slips = sum(n for value, n in strays.items() if not _looks_like_code(value, n / total, scale))
    if not used or slips > 0.01 * total or sum(strays.values()) > 0.7 * total:
        return None
    vote = (0.8 if strays else 1.0) * (0.5 if slips else 1.0)
    least, most = min(used), max(used)
    thin_low, thin_high = _thins_out(used, least, 1), _thins_out(used, most, -1)
    if low != 1:  # scales are counted from 1, however high the answers start
        vote *= (0.95 if thin_low else 0.3) ** min(least - low, 1 if low == 0 else 5)
    vote *= (0.9 if thin_high else 0.25) ** (high - most)
    if low == 1 and least > 1:
        vote *= 0.99
    coded = least in (0, 1) and most <= least + 1 and low >= 0
    convincing = not coded and (most == high or thin_high or least > 1)
    if least > low and least in (0, 1):
        convincing = convincing and thin_low
    return _Fit(used, 0.0 if coded else vote, convincing)


def _thins_out(used: Tally, end: float, inwards: int) -> bool:
    """Whether answers are so few at this end that unused points beyond it are no surprise."""
    total, count = sum(used.values()), used[end]
    tapers = count < total / 5 and count < used.get(end + inwards, 0) / 2
    return total < _FEW or count <= max(3, total / 50) or tapers


def _support(fits: dict[Profile, _Fit], scale: Scale) -> float:
    low, high = scale
    seen = {value for fit in fits.values() if fit.vote for value in fit.used}
    if not seen or max(map(abs, seen)) < high or (low < 1 and min(seen) > min(low + 1, 0)):
        return 0.0
    if low < 0 <= min(seen):
        return 0.0
    holes = max(seen) - min(seen) + 1 - len(seen)
    return sum(fit.vote for fit in fits.values()) * 0.7**holes


def _widened(
    scale: Scale, fits: dict[Scale, dict[Profile, _Fit]], columns: Sequence[Profile]
) -> Scale:
    """A longer scale, where most items thin out below its top and only a sibling reaches it."""
    sure = [column for column, fit in fits[scale].items() if fit.convincing]
    if not sure:
        return scale
    stems = {stem(column.name) for column in sure} - {None}
    among = set(columns[columns.index(sure[0]) : columns.index(sure[-1])])
    for top in (scale[1] + 2, scale[1] + 1):
        wider = (scale[0], top)
        on = fits.get(wider, {})
        reached = any(
            top in fit.used
            for column, fit in on.items()
            if column not in fits[scale] and (column in among or stem(column.name) in stems)
        )
        if reached and all(column in on and on[column].convincing for column in sure):
            return wider
    return scale


def _zero_is_a_code(fits: dict[Profile, _Fit]) -> bool:
    """Zeros are rare, and all but absent from some items in which 1 is a common answer."""
    pairs = [(fit.used.get(0, 0), fit.used.get(1, 0)) for fit in fits.values() if fit.vote]
    zeros, ones = map(sum, zip(*pairs, strict=True))
    without = sum(one >= 20 and zero <= one / 100 for zero, one in pairs)
    return zeros < ones / 4 and without >= len(pairs) / 4


def _members(columns: Sequence[Profile], fits: dict[Profile, _Fit]) -> list[Profile]:
    """Convincing columns, and the doubtful ones that are named like them or stand among them."""
    sure = [i for i, column in enumerate(columns) if column in fits and fits[column].convincing]
    if not sure:
        return []
    stems = {stem(columns[i].name) for i in sure} - {None}
    members = []
    for i, column in enumerate(columns):
        fit = fits.get(column)
        if fit is None:
            continue
        among = sure[0] < i < sure[-1] and (fit.vote > 0 or column.answered < _FEW)
        if fit.convincing or among or stem(column.name) in stems:
            members.append(column)
    # Several neighbours that all stop short of the top in full flow are on a shorter scale.
    kept, top = [], max(max(fits[columns[i]].used) for i in sure)
    for short, group in groupby(members, lambda c: fits[c].vote > 0 and not fits[c].convincing):
        run = list(group)
        tops = {max(fits[column].used) for column in run}
        if not (short and len(run) >= 3 and len(tops) == 1 and max(tops) < top):
            kept += run
    return kept


def _without_strangers(items: list[Profile]) -> list[Profile]:
    """Drop columns at the ends of a closely knit battery that go with none of its items."""
    if not 8 <= len(items) <= 300 or len(items[0].rows) < 200:
        return items
    answers = sample(items, [np.where(np.abs(c.numbers) <= 10, c.numbers, np.nan) for c in items])
    given = ~np.isnan(answers)
    r, pairs = correlations(answers)
    varies = r.diagonal() > 0.5
    closest = np.abs(np.where(pairs >= 20, r, 0) * (1 - np.eye(len(items)))).max(axis=0)
    typical = np.median(closest)
    stems = [stem(item.name) for item in items]
    stranger = [
        typical >= 0.6
        and closest[i] < typical / 4
        and varies[i]
        and given[:, i].mean() > 0.8
        and (stems[i] is None or stems.count(stems[i]) == 1)
        for i in range(len(items))
    ]
    first, last = stranger.index(False), len(items) - stranger[::-1].index(False)
    return items[first:last]
