"""The process in which workbooks and SPSS files are parsed."""

import struct
import zipfile

from orange_gradedfactors.surveys import read_survey
from tests.questionnaire.test_cases import FOLDER


def test_a_workbook_with_odd_zip_fields_is_not_called_damaged(tmp_path):
    path = tmp_path / "odd.xlsx"
    with zipfile.ZipFile(FOLDER / "strict_ooxml.xlsx") as old, zipfile.ZipFile(path, "w") as new:
        for name in old.namelist():
            entry = zipfile.ZipInfo(name)
            entry.extra = struct.pack("<HHB", 0x5455, 13, 2) + bytes(12)  # three times, one flag
            new.writestr(entry, old.read(name))
    assert len(read_survey(path)) == 60
