"""What a sheet's values do not show: hidden rows, and formulas that were never calculated."""

from __future__ import annotations

import io
import re
import zipfile
from html import unescape

from orange_gradedfactors.questionnaire.prose import counted
from orange_gradedfactors.surveys.extent import UNREADABLE, sheet_parts
from orange_gradedfactors.surveys.job import Job

_FORMULA = re.compile(
    rb"<c ([^>]*)>\s*<f\b[^>]*?(?:/>|>[^<]*</f>)\s*(?:<v>([^<]*)</v>|<v ?/>)?\s*</c>"
)


def mention_unseen(content: bytes, sheet: str, job: Job) -> None:
    """For .xlsx and .ods; the binary formats are not looked into."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            inspect = _of_ods if "content.xml" in archive.namelist() else _of_xlsx
            hidden, empty = inspect(archive, sheet)
    except UNREADABLE:
        return
    if hidden:
        job.warnings.append(
            f"The sheet has {counted(hidden, 'hidden or filtered row')}, read like the others. "
            "To leave such rows out, delete them in the workbook."
        )
    if empty:
        job.warnings.append(
            f"The sheet has {counted(empty, 'formula')} with no calculated value. "
            "Open the workbook in Excel or LibreOffice, recalculate it and save it."
        )


def _of_xlsx(archive: zipfile.ZipFile, sheet: str) -> tuple[int, int]:
    book = archive.read("xl/workbook.xml")
    xml = archive.read(sheet_parts(archive)[sheet])
    if prefix := re.search(rb"<(\w+:)worksheet", xml[:1000]):
        xml = xml.replace(b"<" + prefix[1], b"<").replace(b"</" + prefix[1], b"</")
    hidden = re.findall(rb'<row [^>]*hidden="(?:1|true)"[^>/]*>', xml) if b"hidden=" in xml else []
    formulas = _FORMULA.findall(xml) if b"</f>" in xml else []
    if b"fullCalcOnLoad" in book and all(value == b"0" for _, value in formulas):
        return len(hidden), len(formulas)  # some writers store 0 for every result
    return len(hidden), sum(not value and b't="str"' not in cell for cell, value in formulas)


def _of_ods(archive: zipfile.ZipFile, sheet: str) -> tuple[int, int]:
    tables = archive.read("content.xml").decode().split("<table:table ")[1:]
    named = ((re.search('table:name="([^"]*)"', table), table) for table in tables)
    xml = {unescape(match[1]): table for match, table in named if match}[sheet]
    hidden = re.findall('<table:table-row [^>]*visibility="(?:collapse|filter)"', xml)
    formulas = re.findall("<table:table-cell [^>]*table:formula=[^>]*>", xml)
    return len(hidden), sum("value" not in cell and cell.endswith("/>") for cell in formulas)
