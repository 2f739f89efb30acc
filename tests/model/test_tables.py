import pickle

import numpy as np
import pytest
from Orange.classification import LogisticRegressionLearner
from Orange.data import Domain, Table
from Orange.evaluation import CA, CrossValidation

from orange_gradedfactors.grading import auto_grade
from orange_gradedfactors.model import tables
from orange_gradedfactors.model.fitting import Enough, FactorScores, Recipe
from orange_gradedfactors.model.graded import Graded
from tests.datasets import ATHLETES_LOADINGS, ATHLETES_SCORES
from tests.tables import athletes, bfi, example, factors_of, numbers

nan = np.nan


@pytest.mark.parametrize("recipe", [{}, {"tnorm": "goguen"}, {"method": "closest"}])
@pytest.mark.parametrize("make", [tables.scores_table, tables.reconstruction_table])
def test_outputs_carry_over_to_raw_data_by_column_name(make, recipe):
    output = make(factors_of(bfi(), n_factors=6, **recipe))
    raw = example("bfi")
    shuffled = raw.transform(Domain(raw.domain.attributes[::-1]))
    domain = pickle.loads(pickle.dumps(output.domain))
    assert domain == output.domain
    np.testing.assert_array_equal(shuffled.transform(domain).X, output.X)
    np.testing.assert_array_equal(bfi()[:50].transform(domain).X, output.X[:50])
    assert domain[0].compute_value(raw[3]) == output.X[3, 0]


def test_a_score_is_unknown_without_an_answer_to_a_top_item():
    factors = factors_of(numbers([[1, 0.5], [1, 0.5], [nan, 0.5], [nan, nan], [0, 0]]))
    assert factors.loadings.tolist() == [[1, 0.5]]
    np.testing.assert_array_equal(factors.scores[:, 0], [1, 1, nan, nan, 0])
    made = tables.reconstruction_table(factors).X
    np.testing.assert_array_equal(made[2:], [[nan, 0.5], [nan, nan], [0, 0]])


def test_ungraded_new_rows_get_no_scores():
    domain = tables.scores_table(factors_of(numbers([[1, 0], [0, 1]]))).domain
    scores = numbers([[1, 4], [0, 1]]).transform(domain).X
    np.testing.assert_array_equal(scores, [[nan, nan], [0, 1]])


def test_score_names_avoid_the_tables_own():
    data = tables.data_with_scores(factors_of(numbers([[1, 0], [0, 1]], ["Factor 1", "Factor"])))
    assert [meta.name for meta in data.domain.metas] == ["Factor 1 (1)", "Factor 2"]


def test_the_preprocessor_fits_on_the_rows_it_is_given():
    graded = athletes()
    preprocess = FactorScores(Recipe(n_factors=3), graded.domain.attributes, 5)
    for table in (graded, example("decathlon_top5")):
        np.testing.assert_array_equal(preprocess(table).X * 4, ATHLETES_SCORES[:, :3])
    assert preprocess(graded[3:]).X.tolist() != preprocess(graded).X[3:].tolist()


def test_the_preprocessor_works_in_cross_validation():
    iris = auto_grade(Table("iris"))
    preprocess = FactorScores(Recipe(n_factors=4), iris.domain.attributes, 5)
    results = CrossValidation(k=3)(iris, [LogisticRegressionLearner()], preprocessor=preprocess)
    assert CA(results)[0] > 0.8


def test_a_fit_that_is_stopped_keeps_the_factors_found():
    found = []

    def progress(_):
        if len(found) == 2:
            raise Enough

    factors = Recipe().fit(Graded.of(athletes()), progress, found.append)
    np.testing.assert_array_equal(factors.loadings * 4, ATHLETES_LOADINGS[:2])
