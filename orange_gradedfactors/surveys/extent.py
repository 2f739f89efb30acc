"""The sheets of an .xlsx that reach beyond the limits, found without parsing the workbook.

The parser holds a sheet as a full rectangle, so one far cell can take all the memory.
"""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from contextlib import suppress
from typing import IO
from xml.etree import ElementTree

from orange_gradedfactors.surveys.job import BLOCK, Job, excess

#: What looking into a workbook may raise. The parser has the last word on such a file.
UNREADABLE = (LookupError, ValueError, zlib.error, zipfile.BadZipFile, ElementTree.ParseError)
_DECLARED = re.compile(rb'dimension ref="[A-Z]+\d+:([A-Z]{1,3})(\d{1,9})"')
_FILLED = re.compile(rb' r="([A-Z]{1,3})(\d{1,9})"[^<>/]*>\s*<(?:\w+:)?(?:v>[^<]|is>)')
#: Longer than a cell's tags, so that none is missed between two blocks.
_OVERLAP = 200


def sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """For each sheet's name, its file in the archive."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {each.get("Id"): each.get("Target", "") for each in links}
    parts = {}
    for entry in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link = {key.rpartition("}")[2]: value for key, value in entry.items()}.get("id")
        if target := targets.get(link):
            parts[entry.get("name", "")] = target[1:] if target[0] == "/" else f"xl/{target}"
    return parts


def oversized(content: bytes, job: Job) -> dict[str, tuple[int, int]]:
    """For each such sheet, rows and columns that it has at least."""
    found = {}
    with suppress(*UNREADABLE), zipfile.ZipFile(io.BytesIO(content)) as archive:
        for name, part in sheet_parts(archive).items():
            if job.asked.sheet in (None, name):
                with archive.open(part) as stream:
                    if shape := _beyond(stream, job):
                        found[name] = shape
    return found


def _beyond(stream: IO[bytes], job: Job) -> tuple[int, int] | None:
    block = stream.read(BLOCK)
    declared = _DECLARED.search(block)
    if declared and not excess(int(declared[2]), _column(declared[1])):
        return None
    # The declared size includes cells that are only formatted, so it alone refuses nothing.
    rows = columns = 0
    tail = b""
    while block:
        job.progress(0.1)
        if cells := _FILLED.findall(tail + block):
            rows = max(rows, int(cells[-1][1]))
            columns = max(columns, *map(_column, {letters for letters, _ in cells}))
            if excess(rows, columns):
                return rows, columns
        tail, block = block[-_OVERLAP:], stream.read(BLOCK)
    return None


def _column(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**at for at, letter in enumerate(reversed(letters)))
