"""One small survey, saved in the ways that people save files, always gives the same grades."""

import csv
import io
import warnings

import numpy as np
import pytest

from orange_gradedfactors.grading import auto_grade
from orange_gradedfactors.surveys import read_survey

WORDS = ["Très insatisfait", "Plutôt insatisfait", "Plutôt satisfait", "Très satisfait"]
HEADER = ["Accueil", "Délai, en général", "Qualité", "Prix", "Durée"]
GRADES = np.random.default_rng(0).integers(0, 5, (24, 4))  # 4 is "Je ne sais pas"


def saved(encoding="utf-8", separator=",", end="\n", decimal=".", spell=str, above=(), gap=False):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator=end)
    writer.writerows([*above, HEADER])
    for number, grades in enumerate(GRADES):
        answers = [[*WORDS, "Je ne sais pas"][grade] for grade in grades]
        answers = [spell(answer) if number % 2 else answer for answer in answers]
        writer.writerow([*answers, f"{11.5 + number * 1.3:.1f}".replace(".", decimal)])
        if gap and number % 7 == 0:
            writer.writerows([[], [""] * 5])
    return text.getvalue().encode(encoding)


@pytest.mark.parametrize(
    "form",
    [
        {},
        *({"encoding": name} for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        {"encoding": "utf-16", "separator": "\t", "end": "\r\n"},
        {"encoding": "cp1252", "separator": ";", "decimal": ",", "end": "\r\n"},
        {"decimal": ","},
        {"end": "\r"},
        {"spell": str.upper},
        {"spell": lambda answer: f" {answer.lower().replace(' ', '  ')}\N{NO-BREAK SPACE}"},
        {"above": [["Enquête de satisfaction"], []]},
        {"above": [["Enquête de satisfaction", "", "", "", ""]], "separator": ";"},
        {"gap": True},
    ],
)
def test_every_form_gives_the_same_grades(form, tmp_path):
    (tmp_path / "survey.csv").write_bytes(saved(**form))
    with warnings.catch_warnings(action="ignore"):
        graded = auto_grade(read_survey(tmp_path / "survey.csv"))
    assert [item.name for item in graded.domain.attributes] == HEADER[:4]
    np.testing.assert_array_equal(graded.X, np.where(GRADES == 4, np.nan, GRADES / 3))
    assert graded.get_column("Durée")[1] == 12.8
