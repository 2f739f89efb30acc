"""What one system saves for another to open: a workflow with its data, and all methods' results."""

import hashlib
import json
import pickle
import shutil

import numpy as np

import tests.conftest  # noqa: F401  (no window, and none of the user's settings)
from orange_gradedfactors import factorize
from orange_gradedfactors.widgets.canvas.headless import Workflow
from tests import datasets
from tests.formats.snapshot import outputs
from tests.tools.workflows import Sketch

DATA = "данные опроса/анкета 1.csv"


def results():
    """A digest of the bytes of every array that each method gives."""
    found, weights = {}, 1 + np.arange(2800) % 7 / 4
    for method, options in {
        "greedy": {},
        "fewest": {"coverage": 0.8},
        "closest": {"n_factors": 5},
        "themes": {},
    }.items():
        for name, given in ((method, None), (f"{method}, weighted", weights)):
            fit = factorize(datasets.bfi(), 6, method=method, weights=given, **options)
            arrays = fit.loadings, fit.scores, fit.fine_scores, fit.reversed, fit.mean_error
            found[name] = hashlib.sha256(b"".join(a.tobytes() for a in arrays)).hexdigest()
    return found


def write(folder):
    (folder / DATA).parent.mkdir(parents=True)
    shutil.copy(datasets.EXAMPLES / "bfi_personality.csv", folder / DATA)
    sketch = Sketch("Опрос")
    for place, name in enumerate(
        ("Survey File", "Grade Scale", "Graded Factors", "Export Factors")
    ):
        sketch.add(name, 150 * place, 0)
    sketch.link("Survey File", "Data", "Grade Scale")
    sketch.link("Grade Scale", "Graded Data", "Graded Factors")
    sketch.link("Graded Factors", "Factors", "Export Factors", "Factors")
    with Workflow(sketch.write(folder / "опрос.ows")) as flow:
        flow.widgets["Survey File"].open_file(folder / DATA)
        flow.widgets["Export Factors"]._store(folder / DATA.replace(".csv", ".xlsx"))
        flow.settle()
        flow.scheme.save_to(str(folder / "опрос.ows"))
        (folder / "model.pickle").write_bytes(
            pickle.dumps(flow.output("Graded Factors", "Scores").domain)
        )
        (folder / "results.json").write_text(json.dumps([results(), outputs(flow)]))


def compare(folder):
    """Opens what another system wrote, from another place."""
    folder = shutil.copytree(folder, folder.with_name(f"{folder.name}, moved"))
    digests, sent = json.loads((folder / "results.json").read_text())
    differing = [name for name, digest in results().items() if digest != digests[name]]
    assert not differing, differing
    with Workflow(folder / "опрос.ows") as flow:
        assert flow.warnings == flow.complaints() == []
        assert json.loads(json.dumps(outputs(flow))) == sent
        assert flow.widgets["Export Factors"].path.parent == (folder / DATA).parent
        scored = flow.output("Survey File", "Data").transform(
            pickle.loads((folder / "model.pickle").read_bytes())
        )
        np.testing.assert_array_equal(scored.X, flow.output("Graded Factors", "Scores").X)
