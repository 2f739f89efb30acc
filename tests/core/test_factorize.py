import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from hypothesis import given

from orange_gradedfactors import compose, factorize
from tests.datasets import ATHLETES, ATHLETES_LOADINGS, random_degrees
from tests.oracle import Oracle
from tests.strategies import drastic, problems

DEGREES = ATHLETES / 4


@given(problems())
def test_a_full_run_is_exact_and_made_of_concepts(problem):
    degrees, levels, tnorm = problem
    f, oracle = factorize(*problem), Oracle(*problem)
    answered = ~np.isnan(degrees)
    np.testing.assert_array_equal(f.reconstruct()[answered], degrees[answered])
    np.testing.assert_array_equal(f.transform(degrees), f.scores)
    np.testing.assert_allclose(compose(f.scores, f.loadings, levels, tnorm), f.reconstruct())
    for extent, intent in zip(oracle.steps(f.scores.T), oracle.steps(f.loadings), strict=True):
        np.testing.assert_allclose(oracle.up(extent), intent)
        np.testing.assert_allclose(oracle.down(intent), extent)


@given(problems(rows=(1, 30, 241, 2049)))
def test_measures_are_those_of_the_reconstruction(problem):
    degrees, levels, _ = problem
    f = factorize(*problem, n_factors=4)
    answered = ~np.isnan(degrees)
    for k in range(f.n_factors):
        error = (degrees - f.reconstruct(k + 1))[answered] * (levels - 1)
        assert error.min() >= 0
        assert f.matching[k] == pytest.approx(np.mean(error == 0))
        assert f.covered[k] == pytest.approx(np.mean(error[degrees[answered] > 0] == 0))
        assert f.mean_error[k] == pytest.approx(error.mean())
    if answered.any():
        items = degrees[:, answered.any(axis=0)]
        baseline = np.nanmean(np.abs(items - np.nanmedian(items, axis=0))) * (levels - 1)
        assert f.baseline_error == pytest.approx(baseline)


@pytest.mark.parametrize(
    ("limits", "count"),
    [
        ({"n_factors": 3}, 3),
        ({"n_factors": 30}, 7),
        ({"coverage": 0.72}, 2),
        ({"coverage": 0.73}, 3),
        ({"coverage": 1}, 7),
        ({"coverage": 1e-12}, 1),
        ({"coverage": 0.9, "n_factors": 2}, 2),
    ],
)
def test_a_run_stops_at_its_first_limit(limits, count):
    assert (factorize(DEGREES, **limits).loadings * 4).tolist() == ATHLETES_LOADINGS[
        :count
    ].tolist()


@pytest.mark.parametrize(
    "form",
    [
        np.ndarray.tolist,
        np.asfortranarray,
        pd.DataFrame,
        scipy.sparse.csr_matrix,
        lambda a: a.astype(np.float32),
        lambda a: a.astype(">f8"),
        lambda a: np.repeat(a, 2, axis=1)[:, ::2],
    ],
)
def test_any_array_like_is_taken(form):
    np.testing.assert_array_equal(factorize(form(DEGREES)).loadings * 4, ATHLETES_LOADINGS)


def test_every_way_of_saying_no_answer_means_the_same():
    rows = [[1, None, 0], [1, 1, 0], [0, 1, None]]
    gaps = np.array(rows, float)
    masked = np.ma.array(np.nan_to_num(gaps), mask=np.isnan(gaps))
    expected = factorize(gaps, 2).loadings
    assert expected.tolist() != factorize(np.nan_to_num(gaps), 2).loadings.tolist()
    for form in (rows, masked, pd.DataFrame(rows, dtype="Int64")):
        np.testing.assert_array_equal(factorize(form, 2).loadings, expected)


@pytest.mark.parametrize("value", [0.3, -0.25, 1.25, np.inf, -np.inf, 1e300, "often", 1j])
def test_a_value_off_the_scale_is_located(value):
    rows = DEGREES.astype(float if isinstance(value, float) else object)
    rows[3, 7] = value
    with pytest.raises(ValueError, match="row 3, column 7"):
        factorize(rows)


def test_a_value_off_the_scale_is_located_in_a_long_table():
    rows = np.zeros((600_000, 2), np.uint8)
    rows[590_001, 1] = 2
    with pytest.raises(ValueError, match="2 in row 590001, column 1"):
        factorize(rows, 2)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"levels": 1}, "from 2 to 101"),
        ({"levels": 102}, "from 2 to 101"),
        ({"levels": 5.0}, "whole number"),
        ({"tnorm": "product"}, "goguen"),
        ({"tnorm": np.eye(4)}, "5×5"),
        ({"tnorm": np.full((5, 5), 0.3)}, "not one of the 5 grades"),
        ({"method": "best"}, "greedy"),
        ({"n_factors": 0}, "n_factors"),
        ({"coverage": 80}, "at most 1"),
        ({"threads": 0}, "threads"),
        ({"degrees": np.empty((0, 3))}, "empty"),
        ({"degrees": [0, 1]}, "rows and columns"),
        ({"degrees": [[0, 1], [0]]}, "one length"),
        ({"degrees": np.broadcast_to(0.0, (4_000_000, 100))}, "limit is 200,000,000"),
        ({"degrees": scipy.sparse.csr_matrix((10, 10**7))}, "limit is 5,000"),
    ],
)
def test_bad_arguments_name_their_cause(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        factorize(**{"degrees": DEGREES} | arguments)


@pytest.mark.parametrize(
    ("table", "law"),
    [
        ([[0, 0, 0, 0], [0, 0, 0, 1], [0, 1, 2, 2], [0, 1, 2, 3]], "not commutative"),
        ([[0, 0, 0, 0], [0, 0, 1, 1], [0, 1, 1, 2], [0, 1, 2, 3]], "not associative"),
        ([[0, 0, 0, 0], [0, 1, 0, 1], [0, 0, 2, 2], [0, 1, 2, 3]], "not monotone"),
        ([[0, 0, 0, 0]] * 4, "1 is not neutral"),
    ],
)
def test_a_table_that_is_no_tnorm_names_the_broken_law(table, law):
    with pytest.raises(ValueError, match=law):
        factorize([[1]], 4, table)


def test_a_table_may_hold_degrees_or_indices():
    by_degree, by_index = (factorize(DEGREES, tnorm=t) for t in (drastic(5) / 4, drastic(5)))
    np.testing.assert_array_equal(by_degree.loadings, by_index.loadings)


def test_goguen_values_are_not_rounded_to_the_scale():
    assert np.isclose(factorize(DEGREES, tnorm="goguen").scores, 2 / 3).any()


@pytest.mark.parametrize("value", [0, np.nan])
def test_a_table_with_nothing_to_cover_has_no_factors(value):
    f = factorize(np.full((3, 2), value))
    assert (f.scores.shape, f.loadings.shape, f.transform([[1, 1]]).shape) == (
        (3, 0),
        (0, 2),
        (1, 0),
    )
    assert not f.reconstruct().any()


def test_transform_wants_the_same_items():
    with pytest.raises(ValueError, match="10 items, but these rows have 9"):
        factorize(DEGREES).transform(DEGREES[:, 1:])


def test_progress_rises_to_one():
    shares = []
    factorize(DEGREES, progress=shares.append)
    assert shares == sorted(shares) and shares[-1] == 1 and len(set(shares)) >= 7


@pytest.mark.parametrize("threads", [1, 2])
def test_raising_from_progress_cancels_within_a_factor(threads):
    shares = []

    def progress(share):
        shares.append(share)
        if len(shares) == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        factorize(random_degrees(0, 20_000, 50, 101), 101, threads=threads, progress=progress)
    assert shares == [0, 0, 0]


def test_a_factorization_survives_pickling():
    f = factorize(DEGREES, tnorm=drastic(5))
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(f)).transform(DEGREES), f.scores)


def test_compose_takes_any_degrees_and_unknown_scores():
    assert compose([[0.9001]], [[0.5]])[0, 0] == pytest.approx(0.4001)
    assert compose([[0.3]], [[0.3]], tnorm="goguen")[0, 0] == pytest.approx(0.09)
    table = compose([[np.nan, 1]], [[1, 0.5], [0.5, 0.5]])
    np.testing.assert_array_equal(table, [[np.nan, 0.5]])
    with pytest.raises(ValueError, match="row 0, column 0 of the scores"):
        compose([[2]], [[1]])


def test_the_engine_loads_neither_orange_nor_qt():
    code = (
        "import sys, orange_gradedfactors as g; g.factorize([[1]]);"
        "print([m for m in sys.modules if m.startswith(('Orange', 'AnyQt', 'PyQt'))])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
