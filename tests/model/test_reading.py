import numpy as np
from Orange.data import Table

from orange_gradedfactors.grading import auto_grade
from orange_gradedfactors.model import browsing
from orange_gradedfactors.model.labels import RowLabels, without_shared_openings
from orange_gradedfactors.model.reading import Reading
from tests.tables import athletes, bfi, factors_of, numbers


def test_the_first_three_factors_read_as_in_the_paper():
    reading = Reading(factors_of(athletes()))
    assert [reading.sentence(factor) for factor in range(3)] == [
        "Applies fully to Clay and Karpov. Shows fully in 100 m, long jump and hurdles.",
        "Applies fully to Sebrle. "
        "Shows fully in long jump, shot put, high jump, hurdles and javelin.",
        "Applies fully to Macey. Shows fully in high jump and 1500 m.",
    ]
    assert reading.suggested_names[2] == "1500 m, high jump"


def test_many_rows_are_counted_and_unknown_scores_are_not():
    factors = factors_of(bfi(), n_factors=30)
    reading = Reading(factors)
    assert np.isnan(factors.scores).any()
    np.testing.assert_array_equal(reading.applies_to(4), (factors.scores >= 0.8).sum(axis=0))
    assert reading.sentence(0).startswith(
        f"Applies fully to {(factors.scores[:, 0] == 1).sum()} of"
    )


def test_groups_add_up_to_the_rows():
    factors = factors_of(bfi(), n_factors=2)
    data = factors.data
    assert [column.name for column in browsing.group_columns(data)] == ["gender", "education"]
    spread = dict(browsing.Groups.by(data, data.domain["education"]).spread(Reading(factors), 1))
    education = data.get_column("education").astype(float)
    assert spread["(not given)"].sum() == np.isnan(education).sum()
    assert spread["3"][5] == ((education == 3) & (factors.scores[:, 1] == 1)).sum()


def test_a_key_follows_the_loadings_not_the_place():
    one = Reading(factors_of(numbers([[1, 0], [1, 0], [0, 1]])))
    other = Reading(factors_of(numbers([[1, 0], [0, 1], [0, 1]])))
    assert one.keys == other.keys[::-1] != other.keys


def test_rows_are_named_only_by_a_column_that_tells_them_apart():
    assert RowLabels(athletes())[1] == "Clay"
    assert RowLabels(bfi())[1] == RowLabels(auto_grade(Table("iris")))[1] == "Row 2"


def test_a_shared_opening_goes_only_if_the_questions_stay_distinct():
    like, need = (
        f"How much do you {verb} each of the things that we list here for you to rate: "
        for verb in ("like", "need")
    )
    assert without_shared_openings([like + "tea", like + "jam", "Age"]) == ["…tea", "…jam", "Age"]
    both = [like + "tea", like + "jam", need + "tea", need + "jam"]
    assert without_shared_openings(both) == both
