import numpy as np
import pytest
from hypothesis import given, settings

from orange_gradedfactors.core.chain import Chain
from orange_gradedfactors.core.degrees import as_grades
from orange_gradedfactors.core.run import Run
from orange_gradedfactors.kernels.bit_search import BitSearch, paths
from orange_gradedfactors.kernels.dense_search import DenseSearch
from tests.datasets import random_degrees
from tests.oracle import Oracle
from tests.strategies import FINITE, problems


def run_search(kind, degrees, levels, tnorm, threads=1, n_factors=None, **options):
    grades = as_grades(degrees, levels)
    intents = []
    with Run(threads) as run:
        search = kind(Chain(levels, tnorm).norm, grades, threads, run.report, **options)
        while search.uncovered and len(intents) != n_factors:
            intents.append(np.empty(len(grades)))
            search.next_factor(intents[-1], run.share)
    return np.reshape(intents, (-1, len(grades)))


@settings(max_examples=250)
@given(problems())
def test_every_search_finds_the_oracles_factors(problem):
    _, expected = Oracle(*problem).find_factors()
    np.testing.assert_allclose(run_search(DenseSearch, *problem), expected, atol=1e-9)
    if not Chain(*problem[1:]).real:
        for path in paths():
            np.testing.assert_array_equal(run_search(BitSearch, *problem, path=path), expected)


@settings(max_examples=25)
@given(problems(levels=(33, 101), rows=(1, 5, 30)))
def test_long_chains_give_the_oracles_factors(problem):
    _, expected = Oracle(*problem).find_factors(4)
    np.testing.assert_allclose(run_search(DenseSearch, *problem, n_factors=4), expected, atol=1e-9)


@pytest.mark.parametrize("tnorm", FINITE)
@pytest.mark.parametrize("levels", [2, 6, 16])
def test_threads_and_instruction_sets_change_nothing(levels, tnorm):
    degrees = random_degrees(levels, 1500, 100 // levels + 10, levels, 0.05)
    degrees = np.repeat(np.maximum(degrees, degrees[:, :1]), 70, axis=0)
    expected = run_search(DenseSearch, degrees, levels, tnorm, n_factors=3)
    for kind, options in [(DenseSearch, {})] + [(BitSearch, {"path": path}) for path in paths()]:
        found = run_search(kind, degrees, levels, tnorm, threads=3, n_factors=3, **options)
        np.testing.assert_array_equal(found, expected)
