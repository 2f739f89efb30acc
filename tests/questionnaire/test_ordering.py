"""Scales from a set of answers, and from the codes that a file labels."""

import pytest

from orange_gradedfactors.questionnaire.coded import by_codes
from orange_gradedfactors.questionnaire.ordering import by_frequency, by_wording
from orange_gradedfactors.questionnaire.runs import scale_run

AGREE = ["Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree"]
ENDS = ["1 - Poor", "2", "3", "4", "5 - Excellent"]
UNKNOWN = ["Zorp", "Blim", "Quax", "Mib", "Flen"]


def firsts(answers):
    return [point[0] if point else "" for point in answers.points]


def coded(labels, bare=()):
    counts = dict.fromkeys([*labels.values(), *map(str, bare)], 30)
    return by_codes(tuple((labels[code], float(code)) for code in sorted(labels)), counts)


@pytest.mark.parametrize(
    "odd",
    [
        ["Zorp"],
        ["Zorp", "Blim", "Quax"],
        ["I have no garden", "My landlord decides"],
        ["-77", "0", "-99", "99"],
        ["-1", "Zorp"],
        ["3"],
    ],
)
def test_what_is_not_understood_gets_no_place_however_common(odd):
    answers = by_wording(dict.fromkeys(AGREE, 20) | dict.fromkeys(odd, 90))
    assert firsts(answers) == AGREE
    assert all(answers.place(label, float("nan")) in (None, -1) for label in odd)


@pytest.mark.parametrize("odd", ["0", "-1", "9", "99", "2.5", "-7 - Zorp", "98 - Zorp"])
def test_digits_between_worded_ends_are_points_and_others_are_not(odd):
    assert firsts(by_wording(dict.fromkeys([*ENDS, odd], 20))) == ENDS


@pytest.mark.parametrize(
    "labels",
    [
        UNKNOWN,
        ["Good", "Bad", "Zorp", "Blim", "Quax"],
        ["1. Not at all", "2. Zorp", "3. Very", "4. Blim", "5. Quax", "6. Mib"],
    ],
)
def test_a_list_is_not_whittled_down_to_a_scale(labels):
    assert by_wording(dict.fromkeys(labels, 20)) is None


def test_codes_among_unknown_words_are_not_listed_as_points():
    answers = by_frequency(dict.fromkeys([*UNKNOWN, "-99", "0"], 20))
    assert (firsts(answers), answers.no_answer) == (UNKNOWN, ("-99", "0"))


def test_numbered_labels_follow_meaning_and_keep_their_codes():
    labels = [f"{code} - {label}" for code, label in enumerate(AGREE[::-1], 1)]
    answers = by_wording(dict.fromkeys(labels, 20))
    assert firsts(answers) == labels[::-1]
    assert [answers.code(place) for place in range(5)] == [5, 4, 3, 2, 1]


@pytest.mark.parametrize(
    "scale, others",
    [
        (range(1, 6), [-9, -7, -6, -5]),
        (range(1, 6), [-5, -4, -3, -2, -1]),
        (range(1, 6), [8, 9]),
        (range(1, 5), [7, 8, 9]),
        (range(1, 3), [-1, 9]),
        (range(1, 8), [97, 98, 99]),
        (range(11), [-1, 77, 88, 99]),
        (range(-2, 3), [-9, -8, 9]),
        ([-2, -1, 1, 2], []),
        ([1, 3, 5, 7], []),
        ([0, 25, 50, 75, 100], [999]),
    ],
)
def test_missing_codes_are_told_from_the_scale_without_their_words(scale, others):
    assert scale_run([*scale, *others], []) == list(scale)


@pytest.mark.parametrize(
    "labels, bare, points",
    [
        ({1: "Zorp", 5: "Blim"}, [2, 4], 5),
        ({1: "Zorp", 5: "Blim", 9: "Don't know"}, [2, 3, 4], 5),
        ({1: "Zorp", 5: "Blim", 9: "Quax"}, [2, 3, 4], 5),
        ({1: "Zorp", 5: "Blim", 6: "Quax"}, [2, 3, 4], 5),
        ({1: "Zorp", 5: "Blim"}, [-99, 0, 2, 3, 4, 44], 5),
        ({1: "Zorp", 7: "Blim"}, [2, 3, 4], 7),
        ({-3: "Zorp", 3: "Blim"}, [-2, -1, 0, 1, 2], 7),
        ({0: "Zorp", 10: "Blim", 88: "Quax"}, [1, 2, 5, 9], 11),
    ],
)
def test_labelled_ends_bound_the_scale(labels, bare, points):
    found = firsts(coded(labels, bare).answers)
    assert (found[0], found[-1], len(found)) == ("Zorp", "Blim", points)


@pytest.mark.parametrize("codes", [[5, 4, 3, 2, 1], [1, 2, 3, 8, 9], [4, 2, 3, 1, 5], range(-2, 3)])
@pytest.mark.parametrize("form", ["{1}", "{0}. {1}"])
def test_known_words_give_the_order_whatever_their_codes(codes, form):
    labels = {code: form.format(code, label) for code, label in zip(codes, AGREE, strict=True)}
    reading = coded(labels | {-7: "-7. Second visit cancelled"})
    assert firsts(reading.answers) == list(labels.values())
    assert reading.understood and reading.answers.no_answer == ("-7. Second visit cancelled",)


def test_an_unknown_label_is_a_point_between_known_codes_but_not_beyond_them():
    labels = ["Always", "Often", "Zorp", "Rarely", "Never", "Blim"]
    assert firsts(coded(dict(enumerate(labels, 1))).answers) == labels[4::-1]
