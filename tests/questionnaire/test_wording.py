"""Answers are put in the right order or left to the user, never put in a wrong one."""

import random
from itertools import combinations
from pathlib import Path

import pandas as pd
import pytest

from orange_gradedfactors.questionnaire.wording import answer_key, is_no_answer, order_answers

LINES = [
    line
    for line in Path(__file__).with_name("test_wording_scales.txt").read_text("utf-8").splitlines()
    if line and not line.startswith("#")
]
SCALES = [line for line in LINES if not line.startswith("! ")]


def parse(line):
    graded, _, declined = line.removeprefix("? ").partition(" # ")
    points = [point.split(" ~ ") for point in graded.split(" | ")]
    return points, declined.split(" | ") if declined else []


def order(*labels):
    return order_answers(dict.fromkeys(labels, 1))


def used(ordering):
    return [sorted(point) for point in ordering.points if point]


LABELS = sorted({x for line in LINES for point in parse(line)[0] for x in point})


@pytest.mark.parametrize("line", SCALES)
def test_whole_scales_are_ordered_without_gaps(line):
    points, declined = parse(line)
    found = order(*declined, *(label for point in points for label in point))
    if found is None and line.startswith("? "):
        return
    assert found is not None
    assert [sorted(point) for point in found.points] == [sorted(point) for point in points]
    assert sorted(found.no_answer) == sorted(declined)


@pytest.mark.parametrize("line", SCALES)
def test_no_part_of_a_scale_is_misordered(line):
    points = parse(line)[0]
    for size in range(2, min(len(points), 4)):
        for part in combinations([point[0] for point in points], size):
            if found := order(*part):
                assert used(found) == [[x] for x in part if x not in found.no_answer]


@pytest.mark.parametrize("line", [line for line in LINES if line.startswith("! ")])
def test_lists_quantities_and_mixed_scales_are_left_to_the_user(line):
    assert order(*line[2:].split(" | ")) is None


def test_a_missing_mirror_is_an_empty_point_but_a_midpoint_is_never_invented():
    found = order("Disagree", "Agree", "Strongly agree")
    assert found.points == ((), ("Disagree",), ("Agree",), ("Strongly agree",))
    assert order("very poor", "poor", "fair", "good").points[-1] == ()
    assert order("Disagree", "Agree").points == (("Disagree",), ("Agree",))


def test_a_gap_in_the_codes_is_an_empty_point():
    found = order("1 - Poor", "2", "4", "5 - Excellent")
    assert (found.source, found.codes, found.points[2]) == ("numbers", (1, 2, 3, 4, 5), ())


def test_undecided_is_the_midpoint_unless_there_is_another():
    assert order("Agree", "Undecided", "Disagree").points[1] == ("Undecided",)
    assert order("Agree", "Undecided", "Neutral", "Disagree").no_answer == ("Undecided",)


def test_the_commonest_spelling_comes_first():
    assert order_answers({"AGREE": 1, "agree": 9, "Disagree": 2}).points[1] == ("agree", "AGREE")


def test_keys_forgive_form_but_keep_signs():
    assert answer_key(" Don’t\u00a0 KNOW. ") == answer_key("don't know")
    assert answer_key("Na\u0303o") == answer_key("NÃO")
    labels = ["-1", "1", "+", "++", "?", "??", "-", ""]
    assert len(set(map(answer_key, labels))) == len(labels)


def test_declining_is_told_from_midpoints_and_low_grades():
    declined = [
        "Dont know",
        "N/A",
        "n.a.",
        "Não sei",
        "---",
        "Don't know / Not sure",
        "Weiss nicht",
    ]
    graded = [
        "Neutral",
        "Undecided",
        "Neither",
        "None",
        "No",
        "Never / N/A",
        "-",
        "Trifft nicht zu",
    ]
    assert [label for label in declined + graded if is_no_answer(label)] == declined


def test_a_typo_never_moves_an_answer():
    rng = random.Random(1)
    for line in rng.choices([x for x in SCALES if not any(map(str.isdigit, x))], k=600):
        labels = [point[0] for point in parse(line)[0]]
        which = rng.randrange(len(labels))
        text = labels[which]
        if len(text) < 4 or max(text) > "\u3000":  # in "TS" or "不同意", each is a word
            continue
        at = rng.randrange(len(text) - 1)
        slips = [text[at + 1], text[at + 1] + text[at], text[at] * 2 + text[at + 1]]
        labels[which] = text[:at] + rng.choice(slips) + text[at + 2 :]
        if len(set(labels)) < len(labels):  # a star more is another answer, and no typo
            continue
        if found := order(*labels):
            assert used(found) == [[x] for x in labels if x not in found.no_answer]


def test_odd_labels_give_none_or_every_label_once():
    rng = random.Random(2)
    bits = [*"()[]-+=:/.,?<>%²٣½ß\n\0\ud800😀", "", " ", "0", "1", "99", "9" * 250, "not ", "a day"]
    for _ in range(600):
        labels = {
            "".join(rng.choice(rng.choice([bits, LABELS])) for _ in range(rng.randint(1, 3)))
            for _ in range(rng.randint(0, 5))
        }
        assert all(answer_key(answer_key(x)) == answer_key(x) for x in labels)
        if found := order(*labels):
            assert sorted(sum(found.points, found.no_answer)) == sorted(labels)
            assert len(used(found)) >= 2


def test_every_item_of_pisa_is_ordered(shared):
    table = pd.read_csv(shared / "surveys" / "pisa.csv.gz", nrows=5000)
    items = [name for name in table if name.startswith("ST")]
    assert len(items) == 80
    assert [x for x in items if not order_answers(table[x].value_counts().to_dict())] == []


@pytest.mark.parametrize(
    "declined", ["Don't know", "Weiß nicht", "Je ne sais pas", "Weet ik niet", "Nie wiem", "N/A"]
)
def test_a_dont_know_leaves_a_scale_as_it_was(declined):
    for line in random.Random(declined).sample(SCALES, 80):
        labels = [point[0] for point in parse(line)[0]]
        if found := order(*labels):
            wider = order(*labels, declined)
            assert (wider.points, wider.no_answer) == (found.points, (declined,))


def test_codes_fall_where_the_lowest_number_means_the_most():
    assert order("1 - Always", "2", "3", "4 - Never").codes == (4, 3, 2, 1)
    assert order("1 Sehr gut", "2 Gut", "3 Schlecht").points[-1] == ("1 Sehr gut",)


def test_stars_that_nobody_gave_are_an_empty_point():
    assert order("★", "★★★").points == (("★",), (), ("★★★",))


@pytest.mark.parametrize("label", ["I do not use it often", "Not at all", "Not very", "没有", "Ne"])
def test_a_negation_alone_does_not_decline(label):
    assert not is_no_answer(label)


@pytest.mark.parametrize(
    "stranger", ["Not my job", "I do not", "No car", "Never again, thanks", "Nicht mein Fach"]
)
def test_a_label_that_is_not_understood_is_never_placed(stranger):
    for line in random.Random(stranger).sample(SCALES, 120):
        assert order(*(point[0] for point in parse(line)[0]), stranger) is None, line
