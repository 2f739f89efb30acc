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

from orange_gradedfactors.kernels.cell_count import CellCount
from orange_gradedfactors.surveys import extent, packing, parsers, reader, source
from orange_gradedfactors.surveys import job as limits
from orange_gradedfactors.surveys.job import Job
from tests.strategies import each_path
from tests.surveys.files import EXPECTED, HEADER, ROWS, answers, as_text, load, write_undeclared_sav
from tests.surveys.test_survey_text import zipped
from tests.surveys.workbooks import as_ods, as_xlsb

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


@pytest.mark.parametrize("step", [1, 7, 100, 5000])
def test_the_count_is_that_of_the_csv_module_wherever_blocks_end(step):
    chance = random.Random(step)
    for _ in range(200):
        tidy = [*"a ,\n\r", "\r\n", ',"a,""\r\n" ', ',"a",', '\n"",', "a" * 70, " " * 70]
        pieces = chance.choices(tidy + ['"'] * chance.choice([0, 1, 9]), k=chance.randrange(150))
        text = "".join(pieces) + 'a"a\n'
        rows = list(csv.reader(io.StringIO(text, newline=""), skipinitialspace=True))
        count = CellCount(ord(","), b" ")
        for start in range(0, len(text), step):
            count.feed(text[start : start + step].encode())
        assert (count.rows, count.width) == (len(rows), max(map(len, rows))), text


@pytest.mark.parametrize("separator", b", ")
@pytest.mark.parametrize("blanks", [b" ", b" ="])
def test_whole_words_of_text_count_as_their_single_bytes_do(separator, blanks):
    chance = random.Random(separator)
    pieces = [*"a ,=\n\r", "\r\n", ', "a,""\r\n" ', ', ="a ",', '\n"",', "a" * 70, " " * 70]
    for _ in each_path():
        for stray in [0, 0, 1, 5] * 20:
            text = "".join(chance.choices(pieces + ['"'] * stray, k=200)).encode()
            whole, single = CellCount(separator, blanks), CellCount(separator, blanks)
            whole.feed(text)
            for at in range(len(text)):
                single.feed(text[at : at + 1])
            assert (whole.rows, whole.cells, whole.width) == (
                single.rows,
                single.cells,
                single.width,
            )


@pytest.mark.parametrize("step", [1, 50, 5000])
@pytest.mark.parametrize("separator", [b",", b"   "])
def test_the_longest_cell_is_measured(step, separator):
    text = b"a b\r\n" + b"x" * 99 + separator + b"y\r\n" + b"z" * 100 + separator + b"z" * 100
    count = CellCount(separator[0], b" ")
    for start in range(0, len(text), step):
        count.feed(text[start : start + step])
    assert (count.rows, count.cells, count.width) == (2, 1, 2)
    assert 100 <= count.longest < 100 + len(separator) and count.longest_row == 3


def test_one_wide_row_far_down_is_refused_unparsed(tmp_path, monkeypatch):
    forbid(monkeypatch, reader, "_table")
    with pytest.raises(ValueError, match="limit of 5,000 columns"):
        load(tmp_path, "1,2\n" * 5_000 + "1," * 5_000 + "1\n1,2\n")


@pytest.mark.parametrize("cell", ["x" * 300, '"never closed' + "\n1,2" * 100])
def test_a_long_cell_is_refused_with_its_row(tmp_path, monkeypatch, cell):
    monkeypatch.setattr(limits, "MAX_CELL_BYTES", 200)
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


@pytest.mark.parametrize("pack", [gzip.compress, lzma.compress])
@pytest.mark.parametrize("size", [1, 127, 128, 70_000])
def test_a_packed_file_states_its_size(pack, size):
    packed = pack(bytes(size))
    assert packing.stated_size(io.BytesIO(packed)) == size


def test_the_members_of_a_gz_add_up(monkeypatch):
    monkeypatch.setattr(packing, "BLOCK", 1000)
    chance = random.Random(0)
    parts = [
        chance.randbytes(size) + b"\x1f\x8b\x08\0" + b"\xff" * 20 for size in range(0, 3000, 7)
    ]
    file = io.BytesIO(b"".join(map(gzip.compress, parts)))
    assert packing.stated_size(file) == sum(map(len, parts)) and file.tell() == 0


@pytest.mark.parametrize("pack", [gzip.compress, lzma.compress])
def test_a_stated_size_is_believed_once_the_start_bears_it_out(tmp_path, monkeypatch, pack):
    text = "".join(f"{n},{n * n}\n" for n in random.Random(0).choices(range(10**6), k=50_000))
    monkeypatch.setattr(source, "BLOCK", 10_000)
    monkeypatch.setattr(source, "_SAMPLE_BYTES", 50_000)
    monkeypatch.setattr(source, "_HELD_BYTES", 100_000)
    monkeypatch.setattr(limits, "MAX_BYTES", len(text))
    path, steps = tmp_path / "packed", []
    path.write_bytes(packed := pack(text.encode()))
    assert source.load(path, Job()) == ("text", text.encode())
    monkeypatch.setattr(limits, "MAX_BYTES", len(text) - 1)
    with pytest.raises(ValueError, match="unpacks to more than the limit"):
        source.load(path, Job(progress=steps.append))
    assert len(steps) < 30  # of a hundred blocks
    path.write_bytes(packed[: len(packed) // 2] + b"\xff" * 4)
    with pytest.raises(ValueError, match="cut short"):
        source.load(path, Job())


@pytest.mark.parametrize("write", [as_ods, as_xlsb])
@pytest.mark.parametrize("block", [61, 1 << 20])
def test_far_cells_of_other_workbooks_are_refused_unparsed(tmp_path, monkeypatch, write, block):
    monkeypatch.setattr(extent, "BLOCK", 200 + block)
    cells = {(row, column): 1 + (row + column) % 3 for row in range(9) for column in range(4)}
    assert load(tmp_path, write(cells | {(999_999, 16_000): None}))[0].X.shape[1] == 4
    extent.check_sheets(write(cells | {(19_999, 4_999): 1}), Job())
    forbid(monkeypatch, parsers, "parse")
    for far, limit in {(20_000, 4_999): "100,000,000 cells", (999, 5_000): "5,000 col"}.items():
        with pytest.raises(ValueError, match=f"limit of {limit}"):
            load(tmp_path, write(cells | {far: 1}))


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


@pytest.mark.parametrize("packing", ["portable", None, "row_compress", "compress"])
@pytest.mark.parametrize(("limit", "size", "what"), SHAPE[::2])
def test_spss_rows_that_are_not_declared_are_counted(
    tmp_path, monkeypatch, packing, limit, size, what
):
    frame, path = pd.DataFrame(1.0, range(6), list("ABCDE")), tmp_path / "file"
    if packing == "portable":
        pyreadstat.write_por(frame, str(path))
    else:
        write_undeclared_sav(frame, path, **{packing: True} if packing else {})
    monkeypatch.setattr(limits, limit, size)
    assert len(load(tmp_path, None, "file")[0]) == 6
    monkeypatch.setattr(limits, limit, size - 1)
    with pytest.raises(ValueError, match=f"limit of {size - 1} {what}"):
        load(tmp_path, None, "file")


def test_a_lack_of_memory_is_explained(tmp_path, monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr(reader, "read_delimited", exhausted)
    with pytest.raises(ValueError, match="not enough memory.*export fewer"):
        load(tmp_path, as_text())
