"""How well the first factors reproduce the answered cells."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..kernels import matrices
from .chain import Chain, Grades, Steps


@dataclass(frozen=True)
class Measures:
    """Curves whose entry l is for the first l factors, so entry 0 is for none."""

    #: Share of the answered cells that are reproduced exactly.
    matching: NDArray[np.float64]
    #: Share of the non-zero cells that are reproduced exactly.
    covered: NDArray[np.float64]
    #: Mean absolute error, in grade steps.
    mean_error: NDArray[np.float64]
    #: Mean absolute error of giving everyone each item's median.
    baseline: float

    def first(self, n_factors: int) -> Measures:
        end = n_factors + 1
        return Measures(
            self.matching[:end], self.covered[:end], self.mean_error[:end], self.baseline
        )


def grade_counts(grades: Grades, levels: int) -> NDArray[np.int64]:
    """The number of answers at each grade, shape (items, levels)."""
    counts = np.zeros((len(grades), 256), np.int64)
    matrices.tally(grades, counts)
    return counts[:, :levels]


def median_grades(counts: NDArray[np.int64]) -> NDArray[np.intp]:
    """Each item's median grade; the lower one where two share the middle."""
    return (2 * counts.cumsum(axis=1) >= counts.sum(axis=1, keepdims=True)).argmax(axis=1)


def measure(chain: Chain, grades: Grades, scores: Steps, loadings: Steps) -> Measures:
    gains = np.zeros((len(loadings) + 1, 3))
    matrices.measure(chain.norm, grades, scores, loadings, gains)
    matching, covered, error = gains.cumsum(axis=0).T
    counts = grade_counts(grades, chain.levels)
    answered, non_zero = counts.sum(), counts[:, 1:].sum()
    distances = np.abs(np.arange(chain.levels) - median_grades(counts)[:, None])
    return Measures(
        matching / answered if answered else np.ones_like(matching),
        covered / non_zero if non_zero else np.ones_like(covered),
        np.where(matching == answered, 0, error) / max(answered, 1),
        float((counts * distances).sum() / max(answered, 1)),
    )
