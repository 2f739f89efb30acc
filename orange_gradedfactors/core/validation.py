"""How far to trust a closest fit: on answers that it did not see, and on halves of the rows."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment

from .chain import MISSING, Chain, Grades, Steps
from .closest import closest_loadings, closest_scores
from .fit import Fit
from .measures import grade_counts, median_grades
from .run import Run

FINITE_TNORMS = ("lukasiewicz", "godel", "nilpotent_minimum")
HIDDEN_SHARE = 0.1
HALVES = 10
_MOST_ROWS = 4096
_MOST_FACTORS = 10


@dataclass(frozen=True)
class Suggestion:
    #: For each t-norm, the mean error on hidden answers with 1, 2, ... factors.
    errors: dict[str, NDArray[np.float64]]
    #: The error of predicting each item's median.
    baseline: float
    tnorm: str
    n_factors: int

    @property
    def error(self) -> float:
        return float(self.errors[self.tnorm][self.n_factors - 1])


def suggest(grades: Grades, levels: int, run: Run, seed: int = 0) -> Suggestion:
    """The fewest factors whose error on hidden answers is within a standard error of the best."""
    rng = np.random.default_rng(seed)
    grades = np.ascontiguousarray(grades[:, rng.permutation(grades.shape[1])[:_MOST_ROWS]])
    given = grades != MISSING
    # Small tables are hidden from several times, each time in other cells.
    folds = rng.permutation(grades.size).reshape(grades.shape) % round(1 / HIDDEN_SHARE)
    masks = []
    for fold in range(int(np.clip(np.ceil(3000 / (HIDDEN_SHARE * given.sum() + 1)), 1, 5))):
        seen = given & (folds != fold)
        masks.append(given & ~seen & seen.any(axis=0) & seen.any(axis=1, keepdims=True))
    if sum(mask.sum() for mask in masks) < 5 or len(grades) < 2:
        raise ValueError("There are too few answers to hide some; choose the model yourself.")

    most = min(_MOST_FACTORS, len(grades) - 1, grades.shape[1])
    models = [(tnorm, k) for k in range(1, most + 1) for tnorm in FINITE_TNORMS]
    misses: list[list[NDArray]] = [[] for _ in range(len(models) + 1)]
    for number, mask in enumerate(masks):
        shown, truth = np.where(mask, np.uint8(MISSING), grades), grades[mask].astype(int)
        medians = median_grades(grade_counts(shown, levels))
        misses[-1].append(np.abs(medians[np.nonzero(mask)[0]] - truth))
        for place, (tnorm, k) in enumerate(models):
            run.report((number + (place / len(models)) ** 2) / len(masks))
            chain, quiet = Chain(levels, tnorm), run.part(0, 0)
            loadings = closest_loadings(chain, shown, quiet, k, seed, effort=0.25)
            made = chain.compose(closest_scores(chain, shown, loadings, quiet), loadings)
            misses[place].append(np.abs(made[mask] - truth))

    *tried, by_median = map(np.concatenate, misses)
    errors = np.reshape([miss.mean() for miss in tried], (most, len(FINITE_TNORMS)))
    best = tried[errors.argmin()]
    near = errors.min(axis=1) <= errors.min() + best.std() / np.sqrt(len(best))
    k = int(near.argmax())
    return Suggestion(
        dict(zip(FINITE_TNORMS, errors.T, strict=True)),
        float(by_median.mean()),
        FINITE_TNORMS[errors[k].argmin()],
        k + 1,
    )


def stability(fitted: Fit, run: Run, seed: int = 0) -> tuple[float, ...] | None:
    """Each factor's mean likeness to its match in fresh fits to random halves of the rows.

    None if there are too few rows to halve.
    """
    rows = fitted.grades.shape[1]
    if rows < 4:
        return None
    rng, total = np.random.default_rng(seed), np.zeros(fitted.n_factors)
    for number in range(HALVES):
        half = fitted.grades[:, rng.permutation(rows)[: min(rows // 2, _MOST_ROWS)]]
        part = run.part(number / HALVES, (number + 1) / HALVES)
        found = closest_loadings(fitted.chain, half, part, fitted.n_factors, seed + number + 1, 0.5)
        alike = likeness(fitted.loadings, found, fitted.chain.top)
        total += alike[linear_sum_assignment(alike, maximize=True)]
    return tuple((total / HALVES).tolist())


def likeness(ones: Steps, others: Steps, top: int) -> NDArray[np.float64]:
    """The correlation of every two factors' loadings, from 0 to 1.

    Loadings that are all equal have none; then it is 1 less the mean difference in degrees.
    """
    a, b = ones.astype(float), others.astype(float)
    near = np.array([1 - np.abs(one - b).mean(axis=1) / top for one in a])
    covariance = a.shape[1] * (a @ b.T) - np.outer(a.sum(axis=1), b.sum(axis=1))
    spreads = np.outer(a.std(axis=1), b.std(axis=1)) * a.shape[1] ** 2
    return np.clip(np.divide(covariance, spreads, out=near, where=spreads > 0), 0, 1)
