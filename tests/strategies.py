"""Random tables and t-norms for the property tests."""

import numpy as np
from hypothesis import strategies as st

from orange_gradedfactors.kernels import paths
from tests.datasets import random_degrees

FINITE = ["lukasiewicz", "godel", "nilpotent_minimum"]
# Around the edges of a word, of a run of the byte loops and of a block of words.
ROW_COUNTS = [1, 2, 3, 7, 20, 63, 64, 65, 127, 128, 129, 223, 225, 241, 511, 512, 513, 1100]


def each_path():
    """Force each instruction set that this processor has, in turn."""
    try:
        for name in paths.available():
            paths.use(name)
            yield name
    finally:
        paths.use(paths.available()[0])


def drastic(levels):
    a, b = np.indices((levels, levels))
    return np.where(np.maximum(a, b) == levels - 1, np.minimum(a, b), 0)


def ordinal_sum(levels):
    """Łukasiewicz below the middle grade and above it, the minimum across."""
    a, b = np.indices((levels, levels))
    middle, top = levels // 2, levels - 1
    table = np.where(np.maximum(a, b) <= middle, np.maximum(a + b - middle, 0), np.minimum(a, b))
    return np.where(np.minimum(a, b) >= middle, np.maximum(a + b - top, middle), table)


@st.composite
def problems(draw, levels=(2, 3, 4, 5, 6, 7, 11, 17), real=True, rows=ROW_COUNTS):
    """(degrees, levels, tnorm): noise, or columns that follow each other, with or without gaps."""
    levels = draw(st.sampled_from(levels))
    tnorm = draw(st.sampled_from([*FINITE, drastic, ordinal_sum] + ["goguen"] * real))
    seed = draw(st.integers(0, 2**32))
    shape = draw(st.sampled_from(rows)), draw(st.integers(1, 7))
    degrees = random_degrees(seed, *shape, levels, draw(st.sampled_from([0, 0, 0.1, 0.6])))
    if draw(st.booleans()):
        trait = random_degrees(seed + 1, shape[0], 2, levels)
        degrees = np.maximum(np.minimum(degrees, trait[:, :1]), trait[:, 1:])
    return degrees, levels, tnorm if isinstance(tnorm, str) else tnorm(levels)
