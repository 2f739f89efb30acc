"""The view of the columns, with a stacked bar of each one's answers."""

from __future__ import annotations

from typing import Any

from AnyQt.QtCore import QItemSelection, QItemSelectionModel, QModelIndex, QRectF, QSize, Qt
from AnyQt.QtCore import pyqtSignal as Signal
from AnyQt.QtGui import QColor, QPainter, QPalette
from AnyQt.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTreeView

from orange_gradedfactors.grading.plan import ColumnPlan
from orange_gradedfactors.model.labels import item_label
from orange_gradedfactors.widgets import colors
from orange_gradedfactors.widgets.gradescale.model import ANSWERS, NAME, RULE, ColumnsModel

OFF_SCALE_COLOR = QColor(230, 126, 34)


class ColumnDelegate(QStyledItemDelegate):
    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex) -> QSize:
        return QSize(60, option.fontMetrics.height() + 8)

    def initStyleOption(self, option: QStyleOptionViewItem, index: QModelIndex) -> None:
        super().initStyleOption(option, index)
        row = index.model().rows[index.row()]
        if index.column() == NAME:  # long names tend to differ at their end
            option.textElideMode = Qt.ElideMiddle
        if not row.heading and not row.columns[0].wanted:
            faint = option.palette.color(QPalette.Text)
            faint.setAlpha(160)
            option.palette.setColor(QPalette.Text, faint)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: QModelIndex) -> None:
        row = index.model().rows[index.row()]
        option = QStyleOptionViewItem(option)
        painter.fillRect(
            option.rect, option.palette.window() if row.heading else option.palette.base()
        )
        if option.state & QStyle.State_Selected:  # a full highlight would drown the bar's blues
            tint = option.palette.color(QPalette.Active, QPalette.Highlight)
            tint.setAlpha(70)
            painter.fillRect(option.rect, tint)
            option.state &= ~QStyle.State_Selected
        if colors.is_dark(option.palette):  # styles outline a tick box in a shade of this colour
            option.palette.setColor(QPalette.Window, option.palette.text().color())
        super().paint(painter, option, index)
        if index.column() == ANSWERS and not row.heading:
            painter.save()
            _paint_bar(painter, option, row.columns[0])
            painter.restore()


def _paint_bar(painter: QPainter, option: QStyleOptionViewItem, column: ColumnPlan) -> None:
    grader, tally = column.grader, column.tally
    if grader is None or tally is None:
        return
    dark = colors.is_dark(option.palette)
    fills = map(colors.qcolor, colors.grade_colors(len(tally.per_grade), dark))
    labels = [label for label, _ in grader.mapping.legend()][:: -1 if grader.reverse else 1]
    parts = [
        *zip(tally.per_grade, fills, labels, strict=True),
        (
            tally.no_answer,
            colors.qcolor(colors.missing_color(dark)),
            f"{tally.no_answer:,} no answer",
        ),
        (tally.off_scale, OFF_SCALE_COLOR, "off scale"),
    ]
    bar = QRectF(option.rect).adjusted(4, 3, -6, -3)
    painter.fillRect(bar, option.palette.base())
    font = painter.font()
    if font.pointSizeF() > 0:
        font.setPointSizeF(font.pointSizeF() * 0.85)
    painter.setFont(font)
    left, unit = bar.left(), bar.width() / len(column.column.rows)
    for count, fill, label in parts:
        if not count:
            continue
        width = float(count * unit)
        part = QRectF(left, bar.top(), max(width - (width > 6), 1.5), bar.height())
        fill = QColor(fill)
        fill.setAlpha(255 if column.wanted else 80)
        painter.fillRect(part, fill)
        if (
            label.endswith(" no answer")
            and painter.fontMetrics().horizontalAdvance(label) > width - 4
        ):
            label = f"{count:,}"
        elif width > 50 and not label[:1].isdigit():
            label = painter.fontMetrics().elidedText(label, Qt.ElideRight, int(width) - 5)
        if painter.fontMetrics().horizontalAdvance(label) + 4 <= width:
            ink = colors.text_color_on(fill) if column.wanted else option.palette.text().color()
            painter.setPen(ink)
            painter.drawText(part, Qt.AlignCenter, label)
        left += width


class ColumnsView(QTreeView):
    """Selecting a heading selects its battery. The selection outlives regrouping."""

    selected_changed = Signal()

    def __init__(self, model: ColumnsModel) -> None:
        super().__init__(rootIsDecorated=False, uniformRowHeights=True, allColumnsShowFocus=True)
        self._kept: set[str] = set()
        self.setSelectionMode(QTreeView.ExtendedSelection)
        self.setItemDelegate(ColumnDelegate(self))
        self.setModel(model)
        self.header().setSectionsMovable(False)
        model.modelAboutToBeReset.connect(self._keep_selection)
        model.modelReset.connect(self._restore)
        self.selectionModel().selectionChanged.connect(self._on_selection)

    def selected(self) -> list[ColumnPlan]:
        rows = self.model().rows
        found = (rows[number].columns for number in self._selected_rows())
        return list({c.name: c for columns in found for c in columns if c.spec}.values())

    def select(self, names: set[str]) -> None:
        model, selection = self.model(), QItemSelection()
        runs: list[list[int]] = []
        for number, row in enumerate(model.rows):
            if not row.heading and row.columns[0].name in names:
                if runs and runs[-1][1] == number - 1:
                    runs[-1][1] = number
                else:
                    runs.append([number, number])
        for first, last in runs:
            selection.select(model.index(first, NAME), model.index(last, RULE))
        self.selectionModel().select(selection, QItemSelectionModel.ClearAndSelect)

    def reveal(self, names: set[str]) -> None:
        """Select the columns and scroll to the first of them."""
        self.select(names)
        if rows := self._selected_rows():
            self.scrollTo(self.model().index(max(rows[0] - 1, 0), NAME), QTreeView.PositionAtTop)

    def selectionCommand(self, index: QModelIndex, event: Any = None) -> Any:
        # A click on a tick box of the selection applies to all of it, so it must not shrink it.
        if event is not None and hasattr(event, "button") and index.column() == NAME:
            box = self.style().pixelMetric(QStyle.PM_IndicatorWidth) + 8
            if self.selectionModel().isSelected(index) and event.pos().x() <= box:
                return QItemSelectionModel.NoUpdate
        return super().selectionCommand(index, event)

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        self._fit_columns()

    def _selected_rows(self) -> list[int]:
        spans = self.selectionModel().selection()
        return sorted({row for span in spans for row in range(span.top(), span.bottom() + 1)})

    def _on_selection(self) -> None:
        rows = self.model().rows
        if any(rows[number].heading for number in self._selected_rows()):
            self.select({column.name for column in self.selected()})
        else:
            self.selected_changed.emit()

    def _keep_selection(self) -> None:
        self._kept = {column.name for column in self.selected()}

    def _restore(self) -> None:
        for number, row in enumerate(self.model().rows):
            if row.heading:
                self.setFirstColumnSpanned(number, QModelIndex(), True)
        self._fit_columns()
        self.select(self._kept)

    def _fit_columns(self) -> None:
        columns = (row.columns[0].column for row in self.model().rows if not row.heading)
        names = [item_label(column.variable) for column in columns]
        longest = sorted(names, key=len)[-10:]
        needed = max(map(self.fontMetrics().horizontalAdvance, longest), default=0) + 40
        width = self.viewport().width()
        name = min(max(needed, 90), int(width * 0.42))
        rule = min(int(width * 0.3), self.fontMetrics().horizontalAdvance("n" * 26))
        self.setColumnWidth(NAME, name)
        self.setColumnWidth(ANSWERS, width - name - rule)
        self.setColumnWidth(RULE, rule)
