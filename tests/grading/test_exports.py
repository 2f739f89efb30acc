"""Real exports, from the file to grades with no clicks."""

from collections import Counter

import pandas as pd
import pytest
from numpy.testing import assert_allclose
from Orange.data import Table

from orange_gradedfactors.grading import auto_grade
from orange_gradedfactors.grading.items import ItemScale
from orange_gradedfactors.grading.planner import Planner
from orange_gradedfactors.surveys import read_survey

pytestmark = pytest.mark.filterwarnings("ignore:The encoding is a guess")

#: Respondents, and the number of items on each scale.
EXPECTED = {
    "exports/surveymonkey.csv": (
        1186,
        {
            "very unfavorably < somewhat unfavorably < neither favorably nor unfavorably (neutral)"
            " < somewhat favorably < very favorably": 14
        },
    ),
    "exports/qualtrics.csv": (
        156,
        {
            "stronlgy disagree < somewhat disagree < neutral < somewhat agree < strongly agree": 8,
            "not polarized < low polarized < neutral < somewhat polarized < strongly polarized": 20,
        },
    ),
    "exports/googleforms.xlsx": (
        101,
        {
            "strongly disagree < disagree < neither agree nor disagree < agree < strongly agree": 6,
            "never < rarely < sometimes < very often < always": 10,
        },
    ),
    "exports/limesurvey.csv": (
        70,
        {
            "very poor < poor < fair < good < very good": 70,
            "not at all important < slightly < moderately < very < extremely important": 17,
        },
    ),
    "exports/excel_portuguese.csv": (
        336,
        {"discordo totalmente < discordo < indiferente < concordo < concordo totalmente": 26},
    ),
    "exports/spss.sav": (908, {"never < sometimes < often < always": 9}),
    "surveys/pisa.csv.gz": (
        66690,
        {
            "strongly disagree < disagree < agree < strongly agree": 16,
            "never or almost never < several times a month < several times a week"
            " < several times a day": 7,
            "almost never < sometimes < often < almost always": 13,
            "never or hardly ever < some lessons < most lessons < all lessons": 21,
        },
    ),
}


def scales(graded):
    return Counter(" < ".join(ItemScale.of(v).labels).lower() for v in graded.domain.attributes)


@pytest.mark.parametrize("file", EXPECTED)
def test_exports_give_their_respondents_and_ordered_batteries(shared, file):
    graded = auto_grade(read_survey(shared / file))
    assert (len(graded), scales(graded)) == EXPECTED[file]


def test_grades_are_those_of_the_answers_in_the_file(shared):
    path = shared / "exports" / "excel_portuguese.csv"
    order = ["Discordo totalmente", "Discordo", "Indiferente", "Concordo", "Concordo totalmente"]
    raw = pd.read_csv(path, sep=";", encoding="cp1252").iloc[:, :26]
    expected = raw.apply(lambda column: column.map({a: i / 4 for i, a in enumerate(order)}))
    assert_allclose(auto_grade(read_survey(path)).X, expected)


def test_oranges_own_reader_gives_the_same_batteries(shared):
    file = "exports/googleforms.xlsx"
    assert scales(auto_grade(Table(str(shared / file)))) == EXPECTED[file][1]


def test_pisas_other_scales_are_ordered_and_ready(shared):
    plan = Planner(read_survey(shared / "surveys" / "pisa.csv.gz")).plan()
    others = {
        columns[0].name: (len(columns), [point[0] for point in scale.points])
        for scale, columns in plan.batteries.items()
        if columns[0].grader and not columns[0].wanted
    }
    often = [
        "A few times a year",
        "About once a month",
        "Several times a month",
        "Several times a week",
    ]
    assert others == {
        "ST25Q01": (5, ["Never or almost never", *often]),
        "ST39Q01": (7, ["Never", *often]),
        "ST41Q01": (11, ["(1) Not useful at all", "(2)", "(3)", "(4)", "(5)", "(6) Very Useful"]),
    }


def test_pisas_negatively_worded_reading_items_run_against_their_battery(shared):
    plan = Planner(read_survey(shared / "surveys" / "pisa.csv.gz")).plan()
    assert [item.name for item in plan.against] == [f"ST24Q0{n}" for n in (1, 4, 6, 8, 9)]


def test_airlines_zero_is_flagged(shared):
    with pytest.warns(UserWarning, match=r"off the scale \(0\)"):
        graded = auto_grade(read_survey(shared / "surveys" / "airline.csv.gz"))
    assert (len(graded), scales(graded)) == (25976, {"1 < 2 < 3 < 4 < 5": 14})
