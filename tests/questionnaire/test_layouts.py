"""A random questionnaire in each tool's layout gets its grades back, or a message."""

import warnings

import numpy as np
import pytest

from orange_gradedfactors.grading import auto_grade
from orange_gradedfactors.surveys import read_survey
from tests.questionnaire import exports

#: What says that a question may be graded wrongly or not at all. A count of strays does not.
DOUBTS = ("in doubt", "Not graded", "largest battery")


@pytest.mark.parametrize(
    "layout", [*exports.LAYOUTS, "sav", "dta"], ids=lambda x: getattr(x, "__name__", x)
)
def test_the_grades_come_back_or_a_doubt_is_said(layout, tmp_path):
    first = 100 * [*exports.LAYOUTS, "sav", "dta"].index(layout)
    seeds, right = range(first, first + (4 if isinstance(layout, str) else 15)), 0
    for seed in seeds:
        asked = exports.questionnaire(seed)
        with warnings.catch_warnings(record=True, action="always") as said:
            found = auto_grade(read_survey(exports.write(asked, layout, tmp_path))).X
        same = found.shape == asked.degrees.shape and np.allclose(
            found, asked.degrees, equal_nan=True
        )
        messages = " ".join(str(warning.message) for warning in said)
        assert same or any(doubt in messages for doubt in DOUBTS), (seed, messages)
        if same and any((grid.grades == -3).any() for grid in asked.grids):
            assert "44" in messages or "see my note" in messages, seed
        right += same
    assert right >= 0.75 * len(seeds)
