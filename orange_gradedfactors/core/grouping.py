"""Which items belong together, which run against their group, and how sure that is."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment

from .association import Association, Matrix, repeats
from .chain import Grades
from .chance import ceiling
from .factoring import congruence, leading_axes, principal_axes, promax, varimax
from .measures import grade_counts
from .ordinal import hermite_weights, straightened
from .reliability import NOWHERE, Quality, agreement
from .run import Run
from .structure import FEWEST_ITEMS, SALIENT, Structure
from .weights import Weights

#: An item belongs to a theme if it correlates this much with the rest, and beyond its own noise.
_LEAST_ITEM_REST, _STANDARD_ERRORS = 0.1, 2.6
#: With few rows that noise is large, and this much must do.
_ENOUGH_ITEM_REST = 0.25
_SPLITS = 12
_FEWEST_IN_A_HALF, _MOST_IN_A_HALF = 5, 1500


class Groups(NamedTuple):
    #: Each item's theme, the strongest first, or `NOWHERE`.
    owner: NDArray[np.intp]
    turned: NDArray[np.bool_]
    association: Association
    quality: Quality


def find_groups(
    grades: Grades,
    levels: int,
    run: Run,
    n_factors: int | None,
    may_turn: bool,
    seed: int,
    weights: Weights | None,
) -> Groups:
    rng = np.random.default_rng(seed)
    if weights is not None:
        grades, weights = grades[:, weights > 0], weights[weights > 0] / weights.max()
    whole = Association.of(grades, run.part(0, 0.3), weights)
    owner, turned = np.full(len(grades), NOWHERE), np.zeros(len(grades), bool)
    used = np.flatnonzero(np.diag(whole.known))
    if not len(used):
        return Groups(owner, turned, whole, Quality.of(whole, owner, turned))

    found, grades = whole.among(used), grades[used]
    series = hermite_weights(grade_counts(grades, levels, weights))
    correlations = straightened(found.correlations, series, run)
    chance = ceiling(grades, run.part(0.3, 0.5), rng, weights)
    structure = Structure(correlations, found.known, chance, n_factors or 0, run.part(0.5, 0.5))
    count = min(n_factors or structure.best_number(), len(used))
    if not count:
        return Groups(owner, turned, whole, Quality.of(whole, owner, turned))

    run.report(0.6)
    pattern = _pointed(structure.solution(count).pattern)
    source = np.arange(count)
    if not may_turn and n_factors is None:
        source = np.append(source, _second_poles(pattern))
    signed = pattern[:, source] * np.where(np.arange(len(source)) < count, 1, -1)
    owner[used], turned[used] = _placed(signed, found, may_turn)
    stable = _stability(grades, weights, series, pattern, run.part(0.6, 1), rng)
    quality = replace(
        Quality.of(whole, owner, turned),
        stability=None if stable is None else tuple(stable[source].round(6).tolist()),
        above_chance=tuple((source < structure.above_chance).tolist()),
    )
    return Groups(owner, turned, whole, quality)


def _pointed(pattern: Matrix) -> Matrix:
    """The factors from the strongest down, each the way that most of its items were asked."""
    sizes = np.abs(pattern)
    own = np.where(np.arange(pattern.shape[1]) == sizes.argmax(axis=1)[:, None], pattern, 0)
    votes = (np.sign(own) * (sizes >= SALIENT)).sum(axis=0) + own.sum(axis=0) / (len(own) + 1) / 2
    order = np.lexsort(((own != 0).argmax(axis=0), -(own**2).sum(axis=0).round(4)))
    return (pattern * np.where(votes < 0, -1, 1))[:, order]


def _second_poles(pattern: Matrix) -> NDArray[np.intp]:
    """The factors against which enough items run to be a theme of their own."""
    own = np.abs(pattern) == np.abs(pattern).max(axis=1, keepdims=True)
    return np.flatnonzero((own & (pattern <= -SALIENT)).sum(axis=0) >= FEWEST_ITEMS)


def _placed(
    pattern: Matrix, found: Association, may_turn: bool
) -> tuple[NDArray[np.intp], NDArray[np.bool_]]:
    """Each item's theme, and whether it is turned. No theme is left empty."""
    sizes = np.abs(pattern) if may_turn else pattern
    owner = sizes.argmax(axis=1)
    # An item that may not be turned needs a clear claim to join a theme other than its own.
    owner[sizes.max(axis=1) < np.minimum(np.abs(pattern).max(axis=1), SALIENT)] = NOWHERE
    themes, anchors = linear_sum_assignment(sizes.T, maximize=True)
    while empty := sorted(set(themes.tolist()) - set(owner.tolist())):
        owner[anchors[empty]] = empty
    turned = may_turn & (pattern[np.arange(len(owner)), owner] < 0)
    for theme in themes:
        members = np.flatnonzero(owner == theme)
        rows = np.diag(found.rows)[members]
        least = np.clip(_STANDARD_ERRORS / np.sqrt(rows), _LEAST_ITEM_REST, _ENOUGH_ITEM_REST)
        belongs = agreement(found, members, turned)[1] >= least
        if belongs.sum() >= 2:
            owner[members[~belongs]] = NOWHERE
            members = members[belongs]
        # Most items as they were asked. Of equally many, those that got the higher answers, which
        # does not change with the items' order or with one item more or less.
        signs = np.where(turned[members], -1, 1)
        if (signs.sum(), round(signs @ found.means[members], 6), signs[0]) < (0, 0, 0):
            turned[members] ^= True
    return owner, turned & (owner != NOWHERE)


def _stability(
    grades: Grades,
    weights: Weights | None,
    series: Matrix,
    pattern: Matrix,
    run: Run,
    rng: Generator,
) -> Matrix | None:
    """Each factor's congruence between two halves of the rows, over several splits, stepped up
    to samples of twice the size by Spearman and Brown's formula."""
    items, rows = grades.shape
    size, count = min(rows // 2, _MOST_IN_A_HALF), pattern.shape[1]
    if size < _FEWEST_IN_A_HALF:
        return None
    splits, quiet = repeats(items, 2 * size, 1, _SPLITS), run.part(0, 0)
    correlations, known = [], []
    for split in range(splits):
        run.report(0.7 * split / splits)
        for half in rng.choice(rows, (2, size), replace=False):
            found = Association.of(
                grades[:, half], quiet, None if weights is None else weights[half]
            )
            correlations.append(straightened(found.correlations, series, quiet))
            known.append(found.known)
    stack = np.array(correlations)
    start = leading_axes(stack, count, quiet)[1]
    halves = promax(varimax(principal_axes(stack, np.array(known), start, quiet)))
    for half, alike in zip(halves, congruence(pattern, halves), strict=True):
        half[:] = half[:, linear_sum_assignment(alike, maximize=True)[1]]
    between = np.diagonal(congruence(halves[::2], halves[1::2]), axis1=1, axis2=2).mean(axis=0)
    return np.minimum(2 * between / (1 + between), 1)
