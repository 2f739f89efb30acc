"""How the items of a table go together, from whatever answers there are.

Two items are compared on the rows that answer both, so no row needs to be complete.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .chain import MISSING, Grades
from .run import Run

Matrix = NDArray[np.float64]

#: Two items that fewer rows answer together, in a table that has more, are taken as never asked
#: together: their correlation would be noise.
FEWEST_PAIRED = 10
#: Single precision holds whole numbers up to 2**24, which the squares of so many rows cannot pass.
_BLOCK_ROWS = 1024
#: The multiplications that repeated trials on one table may take together.
_TRIAL_WORK = 1e10


def repeats(items: int, rows: int, least: int, most: int) -> int:
    """How many times a table of this size may be correlated anew."""
    return int(np.clip(_TRIAL_WORK / (items**2 * (rows + 2000)), least, most))


@dataclass(frozen=True, eq=False)
class Association:
    """Sums over the rows that answer both of two items, each of shape (items, items).

    They are whole numbers, so they are exact in whatever order they are added.
    """

    counts: Matrix
    #: Entry (i, j) sums item i's grades, or their squares.
    sums: Matrix
    squares: Matrix
    products: Matrix

    @classmethod
    def of(cls, grades: Grades, run: Run) -> Association:
        items, rows = grades.shape
        counts, sums, squares, products = np.zeros((4, items, items))
        for start in range(0, rows, _BLOCK_ROWS):
            run.report(start / rows)
            block = grades[:, start : start + _BLOCK_ROWS]
            answered = block != MISSING
            values = (block * answered).astype(np.float32)
            products += values @ values.T
            if answered.all():
                counts += block.shape[1]
                sums += values.sum(axis=1, keepdims=True)
                squares += (values * values).sum(axis=1, keepdims=True)
            else:
                given = answered.astype(np.float32)
                counts += given @ given.T
                sums += values @ given.T
                squares += (values * values) @ given.T
        return cls(counts, sums, squares, products)

    def among(self, items: NDArray[np.intp]) -> Association:
        if len(items) == len(self.counts):
            return self
        parts = self.counts, self.sums, self.squares, self.products
        return Association(*(part[np.ix_(items, items)] for part in parts))

    @cached_property
    def means(self) -> Matrix:
        return np.diag(self.sums) / np.maximum(np.diag(self.counts), 1)

    @cached_property
    def spreads(self) -> Matrix:
        """Each item's standard deviation, in grade steps."""
        return np.sqrt(np.diag(self._scatter)) / np.maximum(np.diag(self.counts), 1)

    @cached_property
    def known(self) -> NDArray[np.bool_]:
        """The pairs that have a correlation: asked together, and both varying there."""
        enough = self.counts >= min(FEWEST_PAIRED, self.counts.max() / 2)
        return enough & (self._scatter * self._scatter.T > 0)

    @cached_property
    def correlations(self) -> Matrix:
        """Pearson's; 0 where there is none."""
        covariance = self.counts * self.products - self.sums * self.sums.T
        scale = np.sqrt(self._scatter * self._scatter.T)
        return np.divide(covariance, scale, out=np.zeros_like(scale), where=self.known)

    @cached_property
    def _scatter(self) -> Matrix:
        return np.maximum(self.counts * self.squares - self.sums**2, 0)
