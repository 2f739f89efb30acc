"""SPSS and Stata readers for Orange's File widget. Defining them registers them."""

from __future__ import annotations

from Orange.data import Table
from Orange.data.io import FileFormat


def _read(filename: str) -> Table:
    # Imported late, as this module is loaded whenever Orange starts.
    from orange_gradedfactors.surveys import read_survey

    return read_survey(filename)


class SpssReader(FileFormat):
    EXTENSIONS = (".sav", ".zsav", ".por")
    DESCRIPTION = "SPSS data"

    def read(self) -> Table:
        return _read(self.filename)


class StataReader(FileFormat):
    EXTENSIONS = (".dta",)
    DESCRIPTION = "Stata data"

    def read(self) -> Table:
        return _read(self.filename)
