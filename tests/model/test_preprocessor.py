"""The Preprocessor keeps to Grade Scale's items and grading, whichever table it is handed."""

import pickle

import numpy as np
import pytest
from Orange.classification import LogisticRegressionLearner
from Orange.data import ContinuousVariable, DiscreteVariable, Domain, Table
from Orange.evaluation import CA, CrossValidation

from orange_gradedfactors.grading.planner import Planner
from orange_gradedfactors.model.fitting import FactorScores, Recipe
from orange_gradedfactors.model.graded import Graded, NotGraded
from orange_gradedfactors.model.regrading import regraded
from orange_gradedfactors.model.tables import scores_table

ROWS, RECIPE = 300, Recipe(n_factors=5)
KINDS = {
    "binary": ([0, 1], {"kind": "rating", "low": 0, "high": 1}),
    "binary degrees": ([0, 1], {"kind": "degrees"}),
    "degrees": ([0, 0.25, 0.5, 0.75, 1], {"kind": "degrees"}),
    "ratings": ([1, 2, 3, 4, 5], {"kind": "rating", "low": 1, "high": 5}),
}
pytestmark = pytest.mark.filterwarnings("error::UserWarning:orange_gradedfactors")


def survey(kind, weight=""):
    """Noise, with a reversed item, an unticked copy of the class and a column of weights."""
    (values, scale), rng = KINDS[kind], np.random.default_rng(0)
    y = rng.integers(0, 2, ROWS)
    x = np.c_[rng.choice(values, (ROWS, 3)), y, rng.choice([0.25, 1], ROWS)]
    features = [*map(ContinuousVariable, ["a", "b", "c", "copy", "w"])]
    raw = Table.from_numpy(Domain(features, DiscreteVariable("y", ("no", "yes"))), x, y)
    choices = {name: {"use": True, "reverse": name == "a", **scale} for name in "abc"}
    choices |= {"copy": {"use": False}, "w": {"use": False}}
    graded = Planner(raw).plan(choices, len(values), weight).table()
    assert [item.name for item in graded.domain.attributes] == ["a", "b", "c"]
    return raw, graded


def reloaded(table, path):
    table.save(str(path))
    return Table(str(path))


@pytest.mark.parametrize("inside", [False, True])
@pytest.mark.parametrize("kind", ["binary", "degrees"])
def test_an_unticked_copy_of_the_class_does_not_leak(kind, inside):
    raw, graded = survey(kind)
    raw = raw.transform(Domain(raw.domain.attributes[:4], raw.domain.class_vars))
    preprocess, validate = FactorScores.of(RECIPE, Graded.of(graded)), CrossValidation(k=3)
    assert CA(validate(raw, [LogisticRegressionLearner()]))[0] == 1
    learner = LogisticRegressionLearner(preprocessors=[preprocess] if inside else None)
    results = validate(raw, [learner], None if inside else preprocess, suppresses_exceptions=False)
    assert CA(results)[0] == pytest.approx(0.5, abs=0.1)


@pytest.mark.parametrize("weight", ["", "w"])
@pytest.mark.parametrize("kind", KINDS)
def test_raw_graded_and_saved_tables_give_the_same_scores(kind, weight, tmp_path):
    raw, graded = survey(kind, weight)
    recipe = Recipe("themes", n_factors=1) if weight else RECIPE
    wanted = scores_table(recipe.fit(Graded.of(graded)))
    preprocess = pickle.loads(pickle.dumps(FactorScores.of(recipe, Graded.of(graded))))
    for table in (raw, graded, reloaded(graded, tmp_path / "graded.tab")):
        found = preprocess(table)
        np.testing.assert_array_equal(found.X, wanted.X)
        np.testing.assert_array_equal(found.W, wanted.W)
        np.testing.assert_array_equal(table.transform(found.domain).X, wanted.X)


def test_a_graded_table_that_lost_its_scales_is_not_read_as_answers():
    _, graded = survey("ratings")
    bare = Table.from_numpy(Domain([*map(ContinuousVariable, "abc")]), graded.X)
    preprocess = FactorScores.of(RECIPE, Graded.of(graded))
    np.testing.assert_array_equal(preprocess(bare).X, preprocess(graded).X)


def test_items_from_a_file_refuse_raw_answers_that_they_cannot_reverse(tmp_path):
    raw, graded = survey("binary")
    saved = reloaded(graded, tmp_path / "graded.tab")
    preprocess = FactorScores.of(RECIPE, Graded.of(saved))
    np.testing.assert_array_equal(preprocess(saved).X, preprocess(graded).X)
    with pytest.raises(NotGraded, match="“a” is not graded as"):
        preprocess(raw)


def test_only_observed_bounds_and_quantiles_are_fitted_to_the_training_rows():
    choices = {
        "linear": {"kind": "linear", "bounds": "observed", "reverse": True},
        "quantiles": {"kind": "quantiles", "bounds": "observed"},
        "typed": {"kind": "linear", "bounds": "typed", "low": 0, "high": 200},
        "reference": {"kind": "linear", "bounds": "reference"},
    }
    choices = {name: {"use": True, **fields} for name, fields in choices.items()}
    x = np.sort(np.random.default_rng(0).uniform(0, 100, (60, 4)), axis=0)
    raw = Table.from_numpy(Domain([*map(ContinuousVariable, choices)]), x)
    graded, alone = (Planner(rows, raw).plan(choices, 5).table() for rows in (raw, raw[:30]))
    fold = regraded(raw[:30], graded.domain.attributes, 5)
    np.testing.assert_array_equal(fold.X, alone.X)
    assert (graded.X[:30] != fold.X).any(axis=0).tolist() == [True, True, False, False]
    scores = FactorScores.of(RECIPE, Graded.of(graded))(raw[:30])
    wanted = scores_table(RECIPE.fit(Graded.of(alone)))
    np.testing.assert_array_equal(raw.transform(scores.domain).X, raw.transform(wanted.domain).X)
