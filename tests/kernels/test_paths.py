"""The kernels beside the search give the same on every instruction set."""

import numpy as np
import pytest
from hypothesis import given, settings

from orange_gradedfactors import factorize
from orange_gradedfactors.core.degrees import OffScaleError, as_grades
from tests.datasets import random_degrees
from tests.strategies import each_path, problems


@settings(max_examples=30)
@given(problems(rows=(3, 65, 300)))
def test_every_method_gives_the_same_bytes(problem):
    real = isinstance(problem[2], str) and problem[2] == "goguen"
    for method in ["greedy"] if real else ["greedy", "fewest", "closest"]:
        fits = (factorize(*problem, method, n_factors=3) for _ in each_path())
        found = [(f.scores, f.loadings, f.reconstruct(), f.mean_error) for f in fits]
        assert len({b"".join(map(np.ndarray.tobytes, arrays)) for arrays in found}) == 1


@pytest.mark.parametrize("shape", [(1, 1), (7, 9), (64, 8), (65, 127), (130, 129), (300, 1)])
@pytest.mark.parametrize("levels", [2, 7, 101])
def test_conversion_is_exact_in_every_layout(shape, levels):
    degrees = random_degrees(0, *shape, levels, 0.1 * (levels > 2))
    expected = np.nan_to_num(np.rint(degrees * (levels - 1)), nan=255).T
    forms = [degrees, degrees.astype(np.float32), np.asfortranarray(degrees)]
    forms += [np.hstack([degrees, degrees])[:, : shape[1]], degrees[::-1, ::-1].copy()[::-1, ::-1]]
    forms += [degrees.astype(bool), degrees.astype(int)] if levels == 2 else []
    for _ in each_path():
        for form in forms:
            np.testing.assert_array_equal(as_grades(form, levels), expected)
        for value in (-1 / (levels - 1), 0.123, levels / (levels - 1), 256, -np.inf):
            wrong = degrees.copy()
            wrong[-1, -1] = value
            with pytest.raises(OffScaleError, match=f"row {shape[0] - 1}, column {shape[1] - 1} "):
                as_grades(wrong, levels)
