"""The number of grades and their names, which double as the legend of the bars."""

from __future__ import annotations

from typing import Any

from AnyQt.QtCore import QEvent, QSize, Qt
from AnyQt.QtCore import pyqtSignal as Signal
from AnyQt.QtWidgets import (
    QCheckBox,
    QGridLayout,
    QLabel,
    QListWidget,
    QListWidgetItem,
    QSizePolicy,
    QSpinBox,
    QWidget,
)

from orange_gradedfactors.core.limits import MAX_LEVELS
from orange_gradedfactors.grading.spec import MIN_LEVELS
from orange_gradedfactors.widgets import colors


class GradesEditor(QWidget):
    #: The number of grades; 0 to follow the items.
    levels_edited = Signal(int)
    names_edited = Signal(list)

    def __init__(self) -> None:
        super().__init__()
        self.spin = QSpinBox(minimum=MIN_LEVELS, maximum=MAX_LEVELS, keyboardTracking=False)
        self.automatic = QCheckBox("Automatic")
        self.automatic.setToolTip("As many grades as most items have points; five for scores.")
        self.names = QListWidget(toolTip="Double-click a grade to rename it.")
        self.names.setIconSize(QSize(14, 14))
        self.names.setMinimumHeight(self.fontMetrics().height() * 4)
        self.names.setSizePolicy(QSizePolicy.Ignored, QSizePolicy.Ignored)
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for column, widget in enumerate((QLabel("Number:"), self.spin, self.automatic)):
            layout.addWidget(widget, 0, column)
        layout.addWidget(self.names, 1, 0, 1, 3)
        layout.setRowStretch(1, 1)
        self.spin.valueChanged.connect(self.levels_edited)
        self.automatic.clicked.connect(self._on_automatic)
        self.names.itemChanged.connect(self._on_renamed)

    def show_grades(self, names: tuple[str, ...], automatic: bool) -> None:
        self.automatic.setChecked(automatic)
        self.spin.blockSignals(True)
        self.spin.setValue(len(names))
        self.spin.blockSignals(False)
        self.names.blockSignals(True)
        while self.names.count() > len(names):
            self.names.takeItem(self.names.count() - 1)
        while self.names.count() < len(names):
            item = QListWidgetItem()
            item.setFlags(item.flags() | Qt.ItemIsEditable)
            self.names.addItem(item)
        for row, name in enumerate(names):
            self.names.item(row).setText(name)
        self.names.blockSignals(False)
        self._paint_swatches()

    def changeEvent(self, event: Any) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.PaletteChange:
            self._paint_swatches()

    def _paint_swatches(self) -> None:
        fills = colors.grade_colors(self.names.count(), colors.is_dark(self.palette()))
        self.names.blockSignals(True)
        for row, fill in enumerate(fills):
            self.names.item(row).setData(Qt.DecorationRole, colors.qcolor(fill))
        self.names.blockSignals(False)

    def _on_automatic(self, checked: bool) -> None:
        self.levels_edited.emit(0 if checked else self.spin.value())

    def _on_renamed(self) -> None:
        rows = range(self.names.count())
        self.names_edited.emit([self.names.item(row).text().strip() for row in rows])
