"""What a battery's rows show: ranks, and items that run against the others."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from orange_gradedfactors.questionnaire.profile import Profile

_MAX_ITEMS = 300


def sample(columns: Sequence[Profile], values: Sequence[NDArray], rows: int = 4000) -> NDArray:
    """Up to `rows` evenly spaced rows, from each column's value per distinct answer."""
    taken = slice(None, None, -(-len(columns[0].rows) // rows))
    return np.column_stack([c.spread(v, taken) for c, v in zip(columns, values, strict=True)])


def are_ranks(answers: NDArray) -> bool:
    """Whether next to nobody gave the same answer twice."""
    answers = np.sort(answers[(~np.isnan(answers)).sum(axis=1) >= 3], axis=1)
    return len(answers) >= 8 and (np.diff(answers, axis=1) == 0).any(axis=1).mean() <= 0.05


def find_ranks(columns: Sequence[Profile]) -> list[Sequence[Profile]]:
    """The runs of k columns in which respondents hand out the numbers 1 to k."""
    tops = []
    for column in columns:
        values = column.finite()[0]
        values = values[values >= 0]  # codes for no answer
        whole = 0 < len(values) <= 30 and values[0] >= 1 and not (values % 1).any()
        tops.append(values[-1] if whole else np.inf)
    found = []
    start = 0
    while start < len(columns):
        size, top = 1, 0.0
        for length, value in enumerate(tops[start : start + 30], start=1):
            top = max(top, value)
            if length >= max(top, 3):
                run = columns[start : start + length]
                if not are_ranks(
                    sample(run, [np.where(c.numbers < 0, np.nan, c.numbers) for c in run], 300)
                ):
                    break
                size = length
        if size > 1:
            found.append(columns[start : start + size])
        start += size
    return found


def correlations(answers: NDArray) -> tuple[NDArray, NDArray]:
    """Correlations over the rows that answered both items, and the numbers of those rows."""
    given = (~np.isnan(answers)).astype(float)
    means = np.nansum(answers, axis=0) / np.maximum(given.sum(axis=0), 1)
    centred = np.nan_to_num(answers - means)
    squares = (centred**2).T @ given
    return centred.T @ centred / np.maximum(np.sqrt(squares * squares.T), 1e-9), given.T @ given


def running_against(answers: NDArray) -> list[int]:
    """The items that fall as most items on their own theme rise.

    A battery may measure several traits, and a whole trait that opposes the others is not
    reversed. So themes are told apart first, as varimax-rotated principal components.
    """
    items = answers.shape[1]
    if not 3 <= items <= _MAX_ITEMS:
        return []
    r, pairs = correlations(answers)
    r[pairs < 20] = 0
    rows = max(float(np.median(pairs.diagonal())), 1)
    values, vectors = np.linalg.eigh(r)
    kept = np.flatnonzero(values > (1 + np.sqrt(items / rows)) ** 2)[-20:]
    if not len(kept):
        return []
    loadings = _varimax(vectors[:, kept] * np.sqrt(values[kept]))
    themes = np.abs(loadings).argmax(axis=1)
    own = loadings[np.arange(items), themes]
    signs = [np.sign(own) * (themes == t) * (np.abs(own) >= 0.35) for t in range(len(kept))]
    found = []
    for sign in _joined_poles([sign for sign in signs if sign.any()], r):
        up, down = np.flatnonzero(sign > 0), np.flatnonzero(sign < 0)
        if not len(up) or not len(down):
            continue
        # Between equal sides, the one that agrees with the whole battery, or comes first, stays.
        fewer, more = sorted((up, down), key=lambda s: (len(s), round(r[s].sum(), 0), -s[0]))
        for item in fewer:
            chance = 3 / np.sqrt(max(pairs[item, more].mean(), 1))
            if r[item, more].mean() < -max(0.12, chance):
                found.append(int(item))
    return sorted(found)


def _joined_poles(signs: list[NDArray], r: NDArray) -> list[NDArray]:
    """Join themes that are nearly one: negatively worded items often make a component of their own.

    A theme is a sign per item, 0 for the items outside it.
    """

    def tie(a: NDArray, b: NDArray) -> float:
        pairs = np.outer(a, b) * (1 - np.eye(len(r)))
        return float((pairs * r).sum() / max(np.abs(pairs).sum(), 1))

    themes: list[NDArray] = []
    for sign in signs:
        for number, theme in enumerate(themes):
            between = tie(sign, theme)
            if abs(between) >= max(0.2, 0.65 * max(tie(sign, sign), tie(theme, theme))):
                themes[number] = theme + np.sign(between) * sign
                break
        else:
            themes.append(sign)
    return themes


def _varimax(loadings: NDArray) -> NDArray:
    rotated, reached = loadings, 0.0
    for _ in range(100):
        u, s, vt = np.linalg.svd(loadings.T @ (rotated**3 - rotated * (rotated**2).mean(axis=0)))
        rotated = loadings @ u @ vt
        if s.sum() <= reached * (1 + 1e-6):
            break
        reached = s.sum()
    return rotated
