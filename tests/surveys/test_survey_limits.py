"""Files beyond a limit are refused before they are parsed, and those at a limit are read."""

import bz2
import csv
import gzip
import io
import lzma
import random

import pandas as pd
import pyreadstat
import pytest
import xlsxwriter

from orange_gradedfactors.surveys import gauge, parsers, reader, source
from orange_gradedfactors.surveys import job as limits
from orange_gradedfactors.surveys.job import Job, Layout
from tests.surveys.files import EXPECTED, HEADER, ROWS, answers, as_text, load
from tests.surveys.test_survey_text import zipped

SHAPE = [("MAX_ROWS", 6, "rows"), ("MAX_ITEMS", 5, "columns"), ("MAX_CELLS", 30, "cells")]


def forbid(monkeypatch, module, name):
    monkeypatch.setattr(module, name, lambda *_: pytest.fail("The file was parsed."))


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress, zipped])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(("limit", "size", "what"), SHAPE)
def test_a_text_is_read_at_a_limit_and_refused_unparsed_beyond(
    tmp_path, monkeypatch, pack, encoding, limit, size, what
):
    rows = [HEADER, *([*row[:2], 'a,\r\n"b",\nc', *row[3:]] for row in ROWS)]
    content = pack(as_text(rows, end="\r\n").encode(encoding))
    monkeypatch.setattr(limits, limit, size)
    assert len(load(tmp_path, content)[0]) == 5
    monkeypatch.setattr(limits, limit, size - 1)
    forbid(monkeypatch, reader, "_table")
    with pytest.raises(ValueError, match=f"limit of {size - 1} {what}"):
        load(tmp_path, content)


@pytest.mark.parametrize("step", [1, 7, 500])
def test_the_count_is_that_of_the_csv_module_wherever_blocks_end(monkeypatch, step):
    monkeypatch.setattr(gauge, "_STEP", step)
    chance = random.Random(step)
    for _ in range(60):
        text = "".join(chance.choices('a ,,""\n\r', k=chance.randrange(150))) + 'a"a\n'
        rows = list(csv.reader(io.StringIO(text, newline=""), skipinitialspace=True))
        counter = gauge.Gauge("text", text.encode(), Job(Layout(separator=",")))
        counter.feed(text.encode())
        assert counter.rows == len(rows), text
        assert len(rows[0]) <= counter.width <= max(map(len, rows)), text


def test_one_wide_row_far_down_is_refused_unparsed(tmp_path, monkeypatch):
    monkeypatch.setattr(gauge, "_STEP", 1 << 14)
    forbid(monkeypatch, reader, "_table")
    with pytest.raises(ValueError, match="limit of 5,000 columns"):
        load(tmp_path, "1,2\n" * 5_000 + "1," * 5_000 + "1\n1,2\n")


@pytest.mark.parametrize("cell", ["x" * 300, '"never closed' + "\n1,2" * 100])
def test_a_long_cell_is_refused_with_its_row(tmp_path, monkeypatch, cell):
    monkeypatch.setattr(limits, "MAX_CELL_BYTES", 200)
    monkeypatch.setattr(gauge, "_STEP", 64)
    forbid(monkeypatch, reader, "_table")
    with pytest.raises(ValueError, match="row 3 is longer than the limit.*quotation mark"):
        load(tmp_path, f'a,b\n1,"two\nlines"\n2,{cell}\n3,4\n')


@pytest.mark.parametrize("quote", ["", '"'])
def test_the_longest_cell_is_read(tmp_path, quote):
    cell = quote + "x" * limits.MAX_CELL_BYTES
    cell = cell[:-2] + quote if quote else cell
    assert len(load(tmp_path, f"a,b\n1,2\n2,{cell}\n3,4\n")[0]) == 3


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress, zipped])
def test_a_file_too_large_to_hold_while_counting_is_read_whole(tmp_path, monkeypatch, pack):
    monkeypatch.setattr(source, "BLOCK", 64)
    monkeypatch.setattr(source, "_HELD_BYTES", 100)
    assert answers(load(tmp_path, pack(as_text().encode()))[0]) == EXPECTED


def workbook(path, far):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for at, row in enumerate([HEADER, *ROWS]):
            sheet.write_row(at, 0, row)
        sheet.write(*far, book.add_format({"bold": True}))
    return path.read_bytes()


def test_a_far_cell_of_a_workbook_counts_only_if_it_is_filled(tmp_path):
    assert len(load(tmp_path, workbook(tmp_path / "a.xlsx", (1_048_575, 4_999, None)))[0]) == 5
    with pytest.raises(ValueError, match="limit of 100,000,000 cells"):
        load(tmp_path, workbook(tmp_path / "a.xlsx", (1_048_575, 4_999, 1)))


def test_a_long_cell_of_a_workbook_is_refused_with_its_row(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELL_BYTES", 200)
    with pytest.raises(ValueError, match="row 4 is longer"):
        load(tmp_path, workbook(tmp_path / "a.xlsx", (3, 0, "x" * 201)))


@pytest.mark.parametrize("version", [None, 10, 13, 15])
@pytest.mark.parametrize(("limit", "size", "what"), SHAPE)
def test_spss_and_stata_are_refused_by_their_header(
    tmp_path, monkeypatch, version, limit, size, what
):
    frame, path = pd.DataFrame(1.0, range(6), list("abcde")), tmp_path / "file"
    if version:
        pyreadstat.write_dta(frame, str(path), version=version)
    else:
        pyreadstat.write_sav(frame, str(path))
    monkeypatch.setattr(limits, limit, size)
    source.load(path, Job())
    monkeypatch.setattr(limits, limit, size - 1)
    forbid(monkeypatch, parsers, "parse")
    with pytest.raises(ValueError, match=f"limit of {size - 1} {what}"):
        load(tmp_path, None, "file")


def test_a_lack_of_memory_is_explained(tmp_path, monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr(reader, "read_delimited", exhausted)
    with pytest.raises(ValueError, match="not enough memory.*export fewer"):
        load(tmp_path, as_text())
