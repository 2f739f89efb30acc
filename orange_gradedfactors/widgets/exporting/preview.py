"""A look at what will be written."""

from __future__ import annotations

from typing import Any

from AnyQt.QtCore import QAbstractTableModel, QModelIndex, Qt
from AnyQt.QtGui import QColor, QFontDatabase
from AnyQt.QtWidgets import QPlainTextEdit, QTableView, QTabWidget, QWidget

from orange_gradedfactors.export.sheets import Sheet, Style, shade_colors
from orange_gradedfactors.model.labels import shorten
from orange_gradedfactors.widgets.common.text import tooltip

_ROOT = QModelIndex()


class SheetModel(QAbstractTableModel):
    def __init__(self, sheet: Sheet, levels: int, limit: int | None, parent: QWidget) -> None:
        super().__init__(parent)
        self.sheet, self._colors = sheet, shade_colors(levels)
        self._rows = min(len(sheet), limit or len(sheet))

    def rowCount(self, parent: QModelIndex = _ROOT) -> int:
        return 0 if parent.isValid() else self._rows

    def columnCount(self, parent: QModelIndex = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.sheet.columns)

    def headerData(self, section: int, orientation: Any, role: int = Qt.DisplayRole) -> Any:
        if orientation != Qt.Horizontal:
            return None
        title = self.sheet.columns[section].title
        if role == Qt.ToolTipRole:
            return tooltip(title)
        return shorten(title, 26) if role == Qt.DisplayRole else None

    def data(self, index: QModelIndex, role: int = Qt.DisplayRole) -> Any:
        column, row = self.sheet.columns[index.column()], index.row()
        if role in (Qt.DisplayRole, Qt.ToolTipRole):
            text = shorten(column.shown(column.cells(row, row + 1)[0]), 1000)
            return text if role == Qt.DisplayRole else tooltip(text)
        if role == Qt.TextAlignmentRole:
            sides = {Style.TEXT: Qt.AlignLeft, Style.GRADE: Qt.AlignHCenter}
            return sides.get(column.style, Qt.AlignRight) | Qt.AlignVCenter
        shade = -1 if column.shades is None else column.shades[row]
        if shade >= 0 and role in (Qt.BackgroundRole, Qt.ForegroundRole):
            return QColor(self._colors[shade][role == Qt.ForegroundRole])
        return None


class Preview(QTabWidget):
    def empty(self) -> None:
        while self.count():
            page = self.widget(0)
            self.removeTab(0)
            page.deleteLater()

    def add_sheet(self, sheet: Sheet, levels: int, limit: int | None = None) -> None:
        view = QTableView(wordWrap=False, selectionMode=QTableView.NoSelection)
        view.setModel(SheetModel(sheet, levels, limit, view))
        view.setTabKeyNavigation(False)
        view.setHorizontalScrollMode(QTableView.ScrollPerPixel)
        view.verticalHeader().hide()
        metrics = view.fontMetrics()
        view.verticalHeader().setDefaultSectionSize(metrics.height() + 8)
        for at, column in enumerate(sheet.columns[:300]):
            longest = max(map(column.shown, column.cells(0, 50)), key=len, default="")
            texts = shorten(column.title, 26), longest[:100]
            width = max(map(metrics.horizontalAdvance, texts)) + 20
            last = at == len(sheet.columns) - 1
            view.setColumnWidth(at, width if last else min(width, 260))
        self.addTab(view, sheet.name)

    def add_source(self, name: str, text: str) -> None:
        view = QPlainTextEdit(readOnly=True)
        view.setFont(QFontDatabase.systemFont(QFontDatabase.FixedFont))
        view.setPlainText(text)
        self.addTab(view, name)
