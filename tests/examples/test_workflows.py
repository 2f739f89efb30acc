import numpy as np
import pytest

from orange_gradedfactors.widgets.canvas.headless import Workflow, registry
from tests import datasets
from tests.tools.workflows import Sketch
from tests.tools.write_examples import WORKFLOWS


def test_the_toolbox_has_every_widget():
    names = [widget.name for widget in registry().widgets("Graded Factors")]
    assert names == [
        "Survey File",
        "Grade Scale",
        "Graded Factors",
        "Factor Browser",
        "Factor Coverage",
        "Export Factors",
    ]


@pytest.mark.parametrize("name", WORKFLOWS)
def test_the_examples_are_as_their_script_writes_them(name):
    assert (datasets.EXAMPLES / name).read_text("utf-8").endswith(WORKFLOWS[name]().text())


def test_the_decathlon_gives_the_papers_tables():
    with Workflow(datasets.EXAMPLES / "10-decathlon.ows") as workflow:
        assert workflow.warnings == workflow.complaints() == []
        graded = workflow.output("Grade Scale", "Graded Data")
        factors = workflow.output("Graded Factors", "Factors")
    np.testing.assert_array_equal(graded.X * 4, datasets.ATHLETES)
    np.testing.assert_array_equal(factors.scores * 4, datasets.ATHLETES_SCORES)
    np.testing.assert_array_equal(factors.loadings * 4, datasets.ATHLETES_LOADINGS)
    assert np.rint(factors.fit.measures.matching[1:] * 100).tolist() == datasets.ATHLETES_MATCHING


def test_bfi_needs_no_clicks(tmp_path):
    (tmp_path / "bfi.csv").write_bytes((datasets.EXAMPLES / "bfi.csv").read_bytes())
    s = Sketch("bfi")
    s.link(s.file("bfi.csv", 0, 0), "Data", s.add("Grade Scale", 0, 0))
    s.link("Grade Scale", "Graded Data", s.add("Graded Factors", 0, 0))
    with Workflow(s.write(tmp_path / "bfi.ows")) as workflow:
        assert workflow.output("Graded Factors", "Reconstruction").X.shape == (2800, 25)
