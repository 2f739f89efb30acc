import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from orange_gradedfactors import factorize
from orange_gradedfactors.core.weights import effective_size
from tests import datasets
from tests.traits import placed, simulated


@given(
    st.integers(0, 10**6),
    st.sampled_from(["greedy", "fewest", "closest", "themes", "goguen"]),
    st.sampled_from([0, 0.3]),
)
def test_the_measures_are_those_of_repeated_rows(seed, method, missing):
    degrees = datasets.random_degrees(seed, 14, 5, 4, missing)
    weights = np.random.default_rng(seed).integers(0, 4, 14) + (np.arange(14) == 0)
    options = {"tnorm": "goguen"} if method == "goguen" else {"method": method}
    found = factorize(degrees, 4, n_factors=2, weights=weights / 7, **options)
    answers = np.repeat(degrees, weights, axis=0)
    for count in range(found.n_factors):
        gaps = np.abs(np.repeat(found.reconstruct(count + 1), weights, axis=0) - answers) * 3
        gaps = gaps[~np.isnan(gaps)]
        assert found.matching[count] == pytest.approx((gaps < 1e-9).mean())
        assert found.mean_error[count] == pytest.approx(gaps.mean())
    assert found.baseline_error == pytest.approx(factorize(answers, 4).baseline_error)


@pytest.mark.parametrize("method", ["themes", "closest"])
def test_whole_weights_give_the_fit_of_repeated_rows(method):
    degrees, weights = datasets.bfi()[:700], np.random.default_rng(0).integers(0, 4, 700)
    weighted = factorize(degrees, 6, method=method, n_factors=5, weights=weights)
    repeated = factorize(np.repeat(degrees, weights, axis=0), 6, method=method, n_factors=5)
    assert_array_equal(weighted.loadings, repeated.loadings)
    assert_allclose(np.repeat(weighted.fine_scores, weights, axis=0), repeated.fine_scores)
    for measure in ("matching", "covered", "mean_error"):
        assert_allclose(getattr(weighted, measure), getattr(repeated, measure))


def test_themes_follow_the_rows_that_weigh_most():
    survey = simulated(0, traits=2, alike=0)
    other = simulated(1, traits=2, alike=0).degrees[:, [0, 1, 2, 6, 7, 8, 3, 4, 5, 9, 10, 11]]
    table, heavy = np.vstack([survey.degrees, other]), np.repeat([10.5, 0.3], 500)
    assert placed(survey, factorize(table, method="themes", weights=heavy).loadings) == 1
    assert placed(survey, factorize(table, method="themes", weights=heavy[::-1]).loadings) == 0.5


def test_uneven_weights_make_no_themes_of_noise():
    for seed in range(5):
        weights = np.random.default_rng(seed).lognormal(0, 1.5, 400)
        assert not factorize(
            simulated(seed, 400).shuffled(0).degrees, method="themes", weights=weights
        ).n_factors


def test_an_exact_fit_is_exact_under_any_weights():
    found = factorize(datasets.ATHLETES / 4, weights=[0.1, 0.7, 1.3, 2.9, 0.3])
    assert (found.matching[-1], found.covered[-1], found.mean_error[-1]) == (1, 1, 0)
    assert effective_size(np.array([1.0, 1, 2])) == pytest.approx(16 / 6)


@pytest.mark.parametrize(
    "weights, said",
    [
        ([1, -1], "negative, in row 2"),
        ([np.nan] * 2, "2 weights are missing"),
        ([0, 0], "zero"),
        ([1], "each of the 2"),
        (["a", 1], "numbers"),
    ],
)
def test_unsound_weights_are_refused(weights, said):
    with pytest.raises(ValueError, match=said):
        factorize([[1], [0]], weights=weights)
