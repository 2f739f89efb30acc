"""Sampling weights: a number for each row that says how many people it stands for."""

from __future__ import annotations

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike, NDArray

Weights = NDArray[np.float64]

#: Whole-number weights are taken as repeated rows while those are no more than this.
_MOST_REPEATED = 1_000_000
#: Otherwise a row of average weight is drawn so many times, so that light rows count too.
_DRAWS = 4


def checked_weights(values: ArrayLike, rows: int) -> Weights:
    """Raises ValueError, with the cause and the way out, unless they can weight so many rows."""
    try:
        weights = np.array(values, dtype=float)
    except (TypeError, ValueError):
        raise ValueError("The weights must be numbers.") from None
    if weights.shape not in ((rows,), (rows, 1)):
        raise ValueError(f"There must be one weight for each of the {rows:,} rows.")
    weights = weights.ravel()
    for fault, where in (
        ("missing", np.isnan(weights)),
        ("negative", weights < 0),
        ("infinite", np.isinf(weights)),
    ):
        if count := int(where.sum()):
            first = f"row {where.argmax() + 1:,} (counting from 1)"
            said = f"A weight is {fault}, in {first}"
            if count > 1:
                said = f"{count:,} weights are {fault}, starting with {first}"
            raise ValueError(f"{said}. Correct or remove such rows, or use no weights.")
    if not weights.any():
        raise ValueError("All weights are zero. Choose other weights, or none.")
    return weights


def effective_size(weights: Weights) -> float:
    """Kish's: the number of unweighted rows that would be as precise."""
    if not weights.any():
        return 0.0
    scaled = weights / weights.max()
    return float(scaled.sum() ** 2 / (scaled**2).sum())


def repeated_rows(weights: Weights, rng: Generator) -> NDArray[np.intp]:
    """Rows in their order, each as often as its weight says, to within one."""
    if not (weights % 1).any() and weights.sum() <= _MOST_REPEATED:
        return np.repeat(np.arange(len(weights)), weights.astype(np.intp))
    ends = np.cumsum(weights / weights.max())
    count = min(_DRAWS * len(weights), _MOST_REPEATED)
    return np.searchsorted(ends, (np.arange(count) + rng.random()) * (ends[-1] / count), "right")
