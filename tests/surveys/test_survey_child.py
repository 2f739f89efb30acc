"""The process in which workbooks and SPSS files are parsed."""

import os
import struct
import subprocess
import sys
import zipfile

import pytest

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


@pytest.fixture
def broken_reader(tmp_path):
    (tmp_path / "python_calamine.py").write_text("raise ImportError('another copy')")
    return os.pathsep.join(filter(None, [str(tmp_path), os.environ.get("PYTHONPATH")]))


def test_a_reader_that_does_not_start_is_not_blamed_on_the_file(broken_reader, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", broken_reader)
    with pytest.raises(ValueError, match="does not start .another copy"):
        read_survey(FOLDER / "strict_ooxml.xlsx")


def test_the_child_ignores_the_packages_that_orange_ignores(broken_reader):
    script = "import sys, orange_gradedfactors.surveys as s; print(len(s.read_survey(sys.argv[1])))"
    command = [sys.executable, "-E", "-c", script, FOLDER / "strict_ooxml.xlsx"]
    environment = os.environ | {"PYTHONPATH": broken_reader}
    assert subprocess.run(command, env=environment, capture_output=True).stdout.strip() == b"60"


@pytest.mark.parametrize("sets", [b"", b"\n", b"$none=C 0 \n"])
def test_an_spss_file_with_an_empty_multiple_response_set_is_read(tmp_path, sets):
    """Older versions of pyreadstat refuse these, which is what sets its least version."""
    content, end = (FOLDER / "declared_weight.sav").read_bytes(), struct.pack("<ii", 999, 0)
    record = struct.pack("<4i", 7, 7, 1, len(sets)) + sets
    (tmp_path / "sets.sav").write_bytes(content.replace(end, record + end, 1))
    assert len(read_survey(tmp_path / "sets.sav")) == 200
