"""The Excel workbook. Rows are streamed, so each sheet is written from the top down."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from orange_gradedfactors.export.content import Content
from orange_gradedfactors.export.files import ExportError
from orange_gradedfactors.export.sheets import (
    Cell,
    Column,
    Meter,
    Progress,
    Sheet,
    Style,
    shade_colors,
)

MAX_ROWS, MAX_COLUMNS, MAX_TEXT = 1_048_576, 16_384, 32_767
_ADVICE = "Save as CSV tables instead."
_NAVY = "#18326c"
_NUMBERS = {Style.COUNT: "#,##0", Style.SHARE: "0.0%", Style.DECIMAL: "0.00"}
_MOMENTS = {datetime: "yyyy-mm-dd hh:mm:ss", date: "yyyy-mm-dd", time: "hh:mm:ss"}
_SURROGATES = re.compile("[\ud800-\udfff]")


def check_fits(content: Content) -> None:
    for sheet in content.sheets:
        for what, count, limit in (
            ("rows", len(sheet), MAX_ROWS - 1),
            ("columns", len(sheet.columns), MAX_COLUMNS),
        ):
            if count > limit:
                raise ExportError(
                    f"{sheet.name} has {count:,} {what}, but Excel holds {limit:,}. {_ADVICE}"
                )


def write_workbook(content: Content, paths: Sequence[Path], progress: Progress) -> None:
    check_fits(content)
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        options = {"constant_memory": True, "tmpdir": scratch, "use_zip64": True}
        book = xlsxwriter.Workbook(str(paths[0]), options)
        try:
            writer = _Writer(book, content, Meter(content.sheets, progress))
            writer.summary()
            for sheet in content.sheets[1:]:
                writer.table(sheet)
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None
        finally:
            for page in book.worksheets():
                with suppress(OSError):
                    page.row_data_fh.close()


def _width(column: Column) -> float:
    longest = max((len(column.shown(cell)) for cell in column.cells(0, 3000)), default=0)
    title = len(column.title)
    heading = title + 4 if title <= 12 else max(16, title / 2 + 4)
    limit = 26 if column.style is Style.GRADE else 60
    return min(max(longest * 1.05 + 3, heading), limit)


def _height(texts: Sequence[Cell], widths: Sequence[float]) -> float:
    """Excel does not fit rows to merged cells, and other programs fit none."""
    lines = [
        sum(math.ceil(len(line) * 1.05 / (width - 2)) or 1 for line in text.split("\n"))
        for text, width in zip(texts, widths, strict=True)
        if isinstance(text, str)
    ]
    return min(max(lines, default=1) * 14.5 + 4, 409)


class _Writer:
    def __init__(self, book: Any, content: Content, meter: Meter) -> None:
        self.book, self.content, self.meter = book, content, meter
        self.colors = shade_colors(content.levels)
        self._formats: dict[object, Any] = {}
        self._cell_formats: dict[object, Any] = {}

    def format(self, **properties: object) -> Any:
        key = tuple(properties.items())
        if key not in self._formats:
            self._formats[key] = self.book.add_format({"valign": "vcenter", **properties})
        return self._formats[key]

    def cell_format(self, style: Style, kind: type, shade: int, wrap: bool) -> Any:
        key = style, kind, shade, wrap
        if key not in self._cell_formats:
            look: dict[str, object] = {"bottom": 1, "bottom_color": "#dde1e6", "text_wrap": wrap}
            look |= _alignment(style)
            if kind in _MOMENTS:
                look["num_format"] = _MOMENTS[kind]
            elif kind is str:
                look["num_format"] = "@" if not wrap else "General"
            elif style is Style.GRADE and self.content.notation == "degrees":
                look["num_format"] = "0.00"
            elif style is Style.GRADE and kind is not int:
                look["num_format"] = "0.0#"
            else:
                look["num_format"] = _NUMBERS.get(style, "0" if kind is int else "General")
            if shade >= 0:
                look["bg_color"], look["font_color"] = self.colors[shade]
                look |= {"border": 1, "border_color": "#ffffff", "bottom_color": "#ffffff"}
            self._cell_formats[key] = self.format(**look)
        return self._cell_formats[key]

    def put(self, page: Any, row: int, column: int, cell: Cell, look: Any) -> None:
        if isinstance(cell, int | float):
            page.write_number(row, column, cell, look)
        elif cell is None or cell == "":
            page.write_blank(row, column, None, look)
        elif isinstance(cell, time) or (isinstance(cell, date) and cell.year > 1900):
            page.write_datetime(row, column, cell, look)
        elif len(text := _SURROGATES.sub("\ufffd", str(cell))) > MAX_TEXT:
            raise ExportError(
                f"Row {row:,}, column {column + 1} of {page.name} has {len(text):,} characters, "
                f"but an Excel cell holds {MAX_TEXT:,}. {_ADVICE}"
            )
        elif text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would take such a string for its own XML.
            page.write_rich_string(row, column, text[0], text[1], text[2:], look)
        else:
            page.write_string(row, column, text, look)

    def page(self, name: str, widths: Sequence[float]) -> Any:
        page = self.book.add_worksheet(name)
        page.hide_gridlines(2)
        page.set_landscape()
        page.set_footer("&L&A&R&P / &N")
        page.fit_to_pages(math.ceil(sum(widths) / 240), 0)
        for index, width in enumerate(widths):
            page.set_column(index, index, width)
        return page

    def grid(self, page: Any, top: int, sheet: Sheet, widths: Sequence[float], wrap: bool) -> None:
        page.set_row(top, _height([column.title for column in sheet.columns], widths) + 6)
        for index, column in enumerate(sheet.columns):
            look = self.format(
                bold=True,
                font_color=_NAVY,
                bg_color="#eef1f6",
                bottom=2,
                bottom_color=_NAVY,
                text_wrap=True,
                **_alignment(column.style),
            )
            self.put(page, top, index, column.title, look)
        styles = [column.style for column in sheet.columns]
        for at, row in enumerate(sheet.rows(), top + 1):
            if wrap:
                page.set_row(at, _height([cell for cell, _ in row], widths))
            for index, (cell, shade) in enumerate(row):
                wraps = wrap or (isinstance(cell, str) and len(cell) > 255)
                look = self.cell_format(styles[index], type(cell), shade, wraps)
                self.put(page, at, index, cell, look)
            self.meter.add(len(row))

    def table(self, sheet: Sheet) -> None:
        widths = [_width(column) for column in sheet.columns]
        grades = [i for i, column in enumerate(sheet.columns) if column.shades is not None]
        even = max((widths[index] for index in grades), default=0)
        for index in grades:
            widths[index] = even
        page = self.page(sheet.name, widths)
        page.freeze_panes(1, sheet.keys if sum(widths[: sheet.keys]) <= 80 else 1)
        page.repeat_rows(0)
        if sheet is not self.content.coverage:
            page.autofilter(0, 0, len(sheet), len(widths) - 1)
        self.grid(page, 0, sheet, widths, wrap=sheet is not self.content.scores)
        if sheet is self.content.coverage:
            page.insert_chart(1, len(widths), self.curve(sheet), {"x_offset": 20})

    def curve(self, sheet: Sheet) -> Any:
        chart = self.book.add_chart({"type": "line"})
        for column, color, dash in ((3, _NAVY, "solid"), (2, "#d9730d", "dash")):
            chart.add_series(
                {
                    "name": sheet.columns[column].title,
                    "categories": [sheet.name, 1, 0, len(sheet), 0],
                    "values": [sheet.name, 1, column, len(sheet), column],
                    "line": {"color": color, "width": 2, "dash_type": dash},
                }
            )
        lines = {"visible": True, "line": {"color": "#dde1e6"}}
        chart.set_x_axis({"name": "Factors", "position_axis": "on_tick"})
        chart.set_y_axis({"min": 0, "max": 1, "num_format": "0%", "major_gridlines": lines})
        chart.set_legend({"position": "top"})
        chart.set_size({"width": 560, "height": 340})
        return chart

    def across(
        self, page: Any, row: int, first: int, cell: Cell, widths: Sequence[float], look: Any
    ) -> None:
        """One cell from column `first` to the last."""
        page.set_row(row, _height([cell], [sum(widths[first:])]))
        page.merge_range(row, first, row, len(widths) - 1, "", look)
        self.put(page, row, first, cell, look)

    def summary(self) -> None:
        content, table = self.content, self.content.factor_table
        widths = [max(_width(column), 18 * (i == 0)) for i, column in enumerate(table.columns)]
        keys = [column.title for column in table.columns].index("Key items")
        widths[keys] = min(max(widths[keys], 20), 36)
        page = self.page("Summary", widths)
        page.set_portrait()
        page.set_row(0, 32)
        self.put(page, 0, 0, content.title, self.format(bold=True, font_size=18, font_color=_NAVY))
        self.put(page, 1, 0, content.factors.outcome(), self.format(font_color="#555555"))
        cautions = content.factors.cautions
        alert = self.format(bold=True, text_wrap=True, font_color="#7a3b00", bg_color="#fff1d6")
        for row, caution in enumerate(cautions, 3):
            self.across(page, row, 0, caution, widths, alert)
        row = 3 + len(cautions) + bool(cautions)
        self.grid(page, row, table, widths, wrap=True)
        row += len(table) + 2
        if content.unplaced:
            self.across(page, row, 0, content.unplaced, widths, self.format(text_wrap=True))
            row += 2

        settings = [(name, value) for (name, _), (value, _) in content.settings.rows()]
        heading = self.format(bold=True, font_size=13, font_color=_NAVY)
        term, meaning = (
            self.format(bold=True, shrink=True),
            self.format(text_wrap=True, align="left"),
        )
        for title, lines in (("Settings and fit", settings), ("How to read this", content.notes)):
            page.set_row(row, 24)
            self.put(page, row, 0, title, heading)
            for name, value in lines:
                row += 1
                self.across(page, row, 1, value, widths, meaning)
                self.put(page, row, 0, name, term)
            row += 2

        page.set_row(row, 24)
        self.put(page, row, 0, "Shading", heading)
        for grade, name in reversed(list(enumerate(content.factors.graded.grade_names))):
            row += 1
            cell = content.written(content.score_scale, grade)
            self.put(page, row, 0, cell, self.cell_format(Style.GRADE, type(cell), grade, False))
            self.put(page, row, 1, name, self.format(indent=1))


def _alignment(style: Style) -> dict[str, object]:
    if style in (Style.GRADE, Style.NUMBER, Style.COUNT):
        return {"align": "center"}
    return {"align": "left" if style is Style.TEXT else "right", "indent": 1}
