"""read_survey and auto_grade on pisa, against pandas.read_csv."""

import pandas as pd

from orange_gradedfactors.grading import auto_grade
from orange_gradedfactors.surveys import read_survey
from tests.benchmarks.timing import have_shared, header, ms, row, seconds
from tests.datasets import SHARED


def main():
    if not have_shared():
        return
    path = SHARED / "surveys" / "pisa.csv.gz"
    data = read_survey(path)
    assert auto_grade(data).X.shape == (66690, 57)
    plain = seconds(lambda: pd.read_csv(path))
    header("Step", "Time", "Ratio to pandas.read_csv")
    row("pandas.read_csv", ms(plain), "1.00×")
    for name, call in [
        ("auto_grade", lambda: auto_grade(data)),
        ("read_survey and auto_grade", lambda: auto_grade(read_survey(path))),
    ]:
        time = seconds(call)
        row(name, ms(time), f"{time / plain:.2f}×")
