import numpy as np
from Orange.data import Table

from orange_gradedfactors.grading import auto_grade
from orange_gradedfactors.model import browsing
from orange_gradedfactors.model.labels import (
    RowLabels,
    item_label,
    loading_label,
    shorten,
    without_shared_openings,
)
from orange_gradedfactors.model.reading import Reading, default_threshold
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


def test_an_opening_cut_within_a_sentence_leaves_enough_to_read():
    asked = "does caregiving cause difficulties in your relationship with your "
    assert without_shared_openings([asked + "friends?", asked + "family?"]) == [
        "…relationship with your friends?",
        "…relationship with your family?",
    ]


def test_text_is_cut_after_a_word():
    assert shorten("Find it difficult to approach others", 32) == "Find it difficult to approach…"
    assert shorten("Tea, coffee, lemonade", 16) == "Tea, coffee…"
    assert shorten("A " + "x" * 20, 10) == "A xxxxxxx…"


def test_a_name_that_was_cut_is_read_in_full():
    item = numbers([[1]], ["The finding is…"]).domain[0]
    item.attributes["text"] = "[Q1] Do you agree? [The finding is wrong.]"
    assert item_label(item) == "The finding is wrong."


def test_suggested_names_keep_items_whole_and_tell_factors_apart():
    items = ["Find it difficult to approach others", "Know how to captivate people at once", "Tea"]
    alone = Reading(factors_of(numbers([[1, 1, 0], [0, 0, 1]], items)))
    assert alone.suggested_names == [items[0], "Tea"]
    alone.key_items = [[0, 1], [0]]
    del alone.suggested_names
    assert alone.suggested_names == [f"{items[0]}; {items[1]}", items[0]]


def test_a_factor_applies_from_the_grade_nearest_three_quarters():
    assert [default_threshold(levels) for levels in range(2, 8)] == [1, 2, 2, 3, 4, 5]


def test_no_loading_is_not_shown_as_the_lowest_answer():
    scale = factors_of(bfi(), n_factors=1).graded.scales[0]
    assert [loading_label(scale, steps) for steps in (0, 1, 5)] == ["–", "2", "6"]
