"""read_survey and auto_grade on pisa, against pandas.read_csv; a workbook, against read_excel."""

import tempfile
from pathlib import Path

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
    with tempfile.TemporaryDirectory() as folder:
        book = Path(folder, "pisa.xlsx")
        pd.read_csv(path, nrows=5000).to_excel(book, index=False, engine="xlsxwriter")
        assert len(read_survey(book)) == 5000
        plain = seconds(lambda: pd.read_excel(book, engine="openpyxl"))
        time = seconds(lambda: read_survey(book))
    header("Workbook of 5,000 respondents", "Time", "Ratio to pandas with openpyxl")
    row("pandas.read_excel", ms(plain), "1.00×")
    row("read_survey", ms(time), f"{time / plain:.2f}×")
