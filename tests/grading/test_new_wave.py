"""What a new wave holds that the first one's grading does not understand is told."""

import pickle
import warnings
from pathlib import Path

import numpy as np
import pytest
from Orange.data import ContinuousVariable, Domain, Table

from orange_gradedfactors.grading.grader import NotUnderstood
from orange_gradedfactors.grading.planner import Planner
from orange_gradedfactors.model.fitting import Recipe
from orange_gradedfactors.model.graded import Graded
from orange_gradedfactors.model.tables import scores_table
from orange_gradedfactors.surveys import read_survey
from orange_gradedfactors.widgets.canvas.headless import Workflow
from tests.formats.write_sample import CHOICES
from tests.tools.workflows import Sketch

NAMES = ["q1", "q2", "q3", "q4"]
RATED = {name: {"use": True, "kind": "rating", "low": 1, "high": 5} for name in NAMES}


def wave(rows, names=NAMES, odd=None):
    x = np.random.default_rng(rows).integers(1, 6, (rows, len(names))).astype(float)
    if odd is not None:
        x[::50, 0] = odd
    return Table.from_numpy(Domain([*map(ContinuousVariable, names)]), x)


def told(data, domain):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        data.transform(domain)
    return [str(warning.message) for warning in caught if warning.category is NotUnderstood]


def test_each_column_warns_once_and_the_fitted_table_never():
    first = wave(200, odd=7)
    graded = Planner(first).plan(RATED).table()
    scores = scores_table(Recipe(n_factors=2).fit(Graded.of(graded)))
    for domain in (graded.domain, pickle.loads(pickle.dumps(scores.domain))):
        assert told(first, domain) == told(graded, domain) == told(wave(99), domain) == []
        answers, absent = told(wave(12_000, NAMES[:3], odd=6), domain)
        assert answers.startswith("“q1” has answers that its scale lacks, such as “6”.")
        assert absent.startswith("“q4” is not in the new data")


def test_a_graded_reference_gives_every_kind_of_item_its_grading():
    folder = Path(__file__).parents[1] / "formats" / "3"
    with warnings.catch_warnings(action="ignore"):  # the encoding is a guess
        first, second = (read_survey(folder / name) for name in ("survey.csv", "reference.csv"))
    graded = Planner(first, first).plan(CHOICES, 5).table()
    for new in (second, second[:4]):
        found = Planner(new, graded).plan().table()
        assert set(found.domain.attributes) == set(graded.domain.attributes)
        np.testing.assert_array_equal(
            found.transform(graded.domain).X, new.transform(graded.domain).X
        )
    changed = Planner(second, graded).plan({"Tiring": {"reverse": False}}).table()
    np.testing.assert_array_equal(
        changed.get_column("Tiring"), 1 - second.transform(graded.domain).get_column("Tiring")
    )


@pytest.mark.filterwarnings("ignore::orange_gradedfactors.grading.grader.NotUnderstood")
def test_grade_scale_shows_it_on_the_canvas_on_the_way_to_apply_domain(tmp_path):
    second = wave(120, NAMES[:3], odd=6)
    wave(200).save(str(tmp_path / "1.tab"))
    second.save(str(tmp_path / "2.tab"))
    s = Sketch("Two waves")
    scale, check = s.add("Grade Scale", 0, 0), s.add("Grade Scale", 0, 0, "Check")
    factors, apply = s.add("Graded Factors", 0, 0, method="greedy"), s.add("Apply Domain", 0, 0)
    s.link(s.file("1.tab", 0, 0, "First"), "Data", scale)
    s.link(s.file("2.tab", 0, 0, "Second"), "Data", check)
    s.link(scale, "Graded Data", factors)
    s.link(scale, "Graded Data", check, "Reference Data")
    s.link(check, "Graded Data", apply)
    s.link(factors, "Scores", apply, "Template Data")
    with Workflow(s.write(tmp_path / "waves.ows")) as workflow:
        shown = "\n".join(c for c in workflow.complaints() if c.startswith("Check"))
        found = workflow.output(apply, "Transformed Data")
    assert "No grade for 3 answers off the scale (6) in “q1”" in shown
    assert "Left out “q4”: Data has no such column" in shown
    np.testing.assert_array_equal(found.X, second.transform(found.domain).X)
