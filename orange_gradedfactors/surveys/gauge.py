"""Hold a file to the limits as it streams by, before any of it is kept or parsed.

What cannot be told this early passes, and is checked again once the cells are known.
"""

from __future__ import annotations

import codecs
import re
import struct
from collections.abc import Iterator
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from orange_gradedfactors.surveys.delimited import find_separator, has_formulas, is_json
from orange_gradedfactors.surveys.encoding import evident_encoding
from orange_gradedfactors.surveys.job import Job, SurveyError, check_cell, check_shape
from orange_gradedfactors.surveys.workbook import is_markup

Mask = NDArray[np.bool_]
_LF, _CR, _QUOTE = b'\n\r"'
#: Scanned at a time. It is less than a cell may hold, so only a scan's first cell can be too long.
_STEP = 1 << 18


class Gauge:
    """Counts the rows, columns and cell lengths of a text, and reads those of a header."""

    def __init__(self, kind: str, head: bytes, job: Job) -> None:
        self.job = job
        self.rows = self.width = 0
        #: The finished cells of the unfinished row, and the start of its next cell.
        self.cells, self.rest = 0, b""
        self.after_return = False
        #: None if there is nothing to count.
        self.separator: str | None = None
        self.decoder: codecs.IncrementalDecoder | None = None
        if kind == "text":
            self._prepare(head)
        with suppress(struct.error):  # the parser reports a header that is cut short
            if kind == "sav":
                check_shape(*_spss_shape(head))
            elif kind == "dta":
                check_shape(*_stata_shape(head))

    def _prepare(self, head: bytes) -> None:
        self.encoding = self.job.asked.encoding or evident_encoding(head) or "utf-8"
        # The other encodings write separators, quotes and line ends as ASCII does.
        wide = re.fullmatch("utf-(16|32)-[lb]e", self.encoding)
        text = head.decode(self.encoding if wide else "utf-8", "replace").lstrip("\ufeff")
        if "\0" in text or is_json(text) or is_markup(text):
            return
        if wide:
            self.decoder = codecs.getincrementaldecoder(self.encoding)("replace")
        lines = text.encode().splitlines(keepends=True) or [b""]
        separator = find_separator(lines, self.job)
        self.blanks = list(b" =" if has_formulas(lines) else b" ")
        self.separator = separator if len(separator.encode()) == 1 else None

    def feed(self, block: bytes) -> None:
        if self.separator is None:
            return
        if self.decoder:
            block = self.decoder.decode(block).encode()
        if not self.width:
            block = block.removeprefix(codecs.BOM_UTF8)
        try:
            for start in range(0, len(block), _STEP):
                self._scan(self.rest + block[start : start + _STEP], ord(self.separator))
        except SurveyError:
            # A wrong one of these may be the cause, so they are shown to be overridden.
            self.job.format = "Text"
            self.job.found.separator, self.job.found.encoding = self.separator, self.encoding
            raise

    def _scan(self, text: bytes, separator: int) -> None:
        """`text` begins with a cell."""
        if self.after_return:
            text = text.removeprefix(b"\n")
        codes = np.frombuffer(text, np.uint8)
        marks, breaks = codes == separator, codes == _LF
        if returns := b"\r" in text:
            breaks |= codes == _CR
        stops = marks | breaks
        if b'"' in text:
            outside = _outside_quotes(codes, stops, self.blanks)
            for mask in (marks, breaks, stops):
                mask &= outside
        if separator == ord(" "):  # a run of spaces is one separator
            marks[1:] &= ~stops[:-1]
            marks[:1] = False
        check_cell(int(stops.argmax()) if stops.any() else len(text), self.rows + 1)
        ends = np.flatnonzero(breaks)
        start = int(ends[-1]) + 1 if len(ends) else 0
        unfinished = np.flatnonzero(marks[start:])
        self.rest = text[start + (int(unfinished[-1]) + 1 if len(unfinished) else 0) :]
        self.after_return = not self.rest and text.endswith(b"\r")
        if returns:
            ends = ends[(codes[ends] != _LF) | (codes[ends - 1] != _CR) | (ends == 0)]
        self._count(marks[:start], ends, len(unfinished))

    def _count(self, marks: Mask, ends: NDArray[np.intp], unfinished: int) -> None:
        if len(ends):
            # Rows that add up to the width so far are taken to have it, which is the usual case.
            if self.cells + np.count_nonzero(marks) != (self.width - 1) * len(ends):
                counts = np.diff(np.searchsorted(np.flatnonzero(marks), ends), prepend=-self.cells)
                self.width = max(self.width, int(counts.max()) + 1)
            self.rows, self.cells = self.rows + len(ends), 0
        self.cells += unfinished
        self.width = max(self.width, self.cells + 1)
        check_shape(self.rows + bool(self.cells), self.width)


def _words(mask: Mask) -> NDArray[np.uint64]:
    """The mask as bits, 64 to a word."""
    packed = np.packbits(mask, bitorder="little").tobytes()
    return np.frombuffer(packed + bytes(-len(packed) % 8), "<u8")


def _mask(words: NDArray[np.uint64], size: int) -> Mask:
    return np.unpackbits(words.view(np.uint8), count=size, bitorder="little").view(np.bool_)


def _odd_so_far(words: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """A running exclusive or of the bits."""
    words = words.copy()
    for shift in (1, 2, 4, 8, 16, 32):
        words ^= words << np.uint64(shift)
    words[1:] ^= -np.bitwise_xor.accumulate(words >> np.uint64(63))[:-1]
    return words


def _outside_quotes(codes: NDArray[np.uint8], stops: Mask, blanks: list[int]) -> Mask:
    """A quote opens only a cell: the one in `5" disk` is a letter."""
    quotes = codes == _QUOTE
    bits = _words(quotes)
    inside, before = _odd_so_far(bits), bits | _words(stops)
    may_open = (before << np.uint64(1)) | np.append(np.uint64(1), before[:-1] >> np.uint64(63))
    if not (bits & inside & ~may_open).any():
        return _mask(~inside, len(codes))
    # Of quotes in a run, pairs change nothing. An odd one turns the state where a cell may begin;
    # elsewhere it closes the quotes or is a letter, and what follows is outside either way.
    edges = np.flatnonzero(np.diff(quotes, prepend=False, append=False))
    runs = edges[::2][(edges[1::2] - edges[::2]) % 2 == 1]
    solid = np.flatnonzero((codes != blanks[0]) & (codes != blanks[-1]) | stops)
    previous = np.searchsorted(solid, runs) - 1
    turning = (previous < 0) | stops[solid[previous]]
    turns = np.cumsum(turning)
    opened = (turns - np.maximum.accumulate(np.where(turning, 0, turns))) % 2 == 1
    changes = np.zeros(len(codes), np.bool_)
    changes[runs] = np.diff(opened, prepend=False)
    return _mask(~_odd_so_far(_words(changes)), len(codes))


def _spss_shape(head: bytes) -> tuple[int, int]:
    """The declared rows, and no more columns than there are: a long text takes several records."""
    (layout,) = struct.unpack_from("B", head, 64)
    order = "<" if layout else ">"
    (rows,) = struct.unpack_from(order + "i", head, 80)
    return max(rows, 0), sum(0 <= width < 255 for width in spss_widths(head, order))


def spss_widths(content: bytes, order: str) -> Iterator[int]:
    """The width in each variable record: 0 for a number, and -1 where a text goes on."""
    at = 176
    with suppress(struct.error):
        while True:
            record, width, labelled, missing = struct.unpack_from(order + "4i", content, at)
            if record != 2:
                return
            yield width
            at += 32
            if labelled:
                at += 4 + (struct.unpack_from(order + "I", content, at)[0] + 3) // 4 * 4
            at += 8 * abs(missing)


def _stata_shape(head: bytes) -> tuple[int, int]:
    if not head.startswith(b"<stata_dta>"):
        columns, rows = struct.unpack_from((">" if head[1] == 1 else "<") + "HI", head, 4)
        return rows, columns
    found = re.search(rb"(?s)([LM])SF</byteorder><K>(.{2,4})</K><N>(.{4,8})</N>", head[:200])
    if not found:
        return 0, 0
    little = found[1] == b"L"
    columns, rows = (int.from_bytes(n, "little" if little else "big") for n in found.groups()[1:])
    return rows, columns
