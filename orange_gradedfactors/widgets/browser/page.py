"""One factor's page: its sentence, then its loadings beside its scores and pattern."""

from __future__ import annotations

import numpy as np
from AnyQt.QtCore import QLineF, QPointF, QRectF, Qt
from AnyQt.QtGui import QPainter

from orange_gradedfactors.model.browsing import Groups
from orange_gradedfactors.model.reading import Reading
from orange_gradedfactors.model.terms import stability_word
from orange_gradedfactors.widgets.browser import panels
from orange_gradedfactors.widgets.common.chart import MARGIN, Chart

_GAP = 24


class FactorPage(Chart):
    def __init__(self) -> None:
        super().__init__()
        self.title = self.sentence = ""
        self._columns: list[list[panels.Panel]] = []

    def clear(self, hint: str) -> None:
        self.title, self.sentence, self._columns = "", hint, []

    def show_factor(
        self, reading: Reading, factor: int, title: str, by_size: bool, groups: Groups | None
    ) -> None:
        self.title, self.sentence = title, reading.sentence(factor)
        if known := reading.factors.stability:
            word = stability_word(known[factor])
            self.sentence += f" Over halves of the rows it is {word} ({known[factor]:.2f})."
        items = reading.ranked_items(factor) if by_size else np.arange(len(reading.graded.items))
        rows, about = reading.ranked_rows(factor), (self, reading, factor)
        self._columns = [
            [panels.LoadingsPanel(*about, items)],
            [
                panels.GroupSpreadPanel(*about, groups) if groups else panels.SpreadPanel(*about),
                panels.TopRowsPanel(*about, rows),
                panels.PatternPanel(*about, rows, items),
            ],
        ]

    def least_size(self, width: float) -> tuple[float, float]:
        if not self._columns:
            return 0, 0
        width = max(width, 560)
        boxes = self._layout(QRectF(MARGIN, MARGIN, width - 2 * MARGIN, 0))
        return 560, max(box.bottom() for _, box in boxes) + MARGIN

    def draw(self, painter: QPainter, area: QRectF) -> None:
        if not self._columns:
            self.text(painter, area, self.sentence, Qt.AlignCenter, self.ink(0.65))
            return
        heading = QRectF(area.left(), area.top(), area.width(), self.line + 4)
        self.text(painter, heading, self.title, bold=True)
        painter.setFont(self.font())
        painter.drawText(self._sentence_box(area), Qt.TextWordWrap, self.sentence)
        for panel, box in self._layout(area):
            heading = QRectF(box.left(), box.top() - self.line - 9, box.width(), self.line + 2)
            self.text(painter, heading, panel.title, bold=True)
            painter.setPen(self.ink(0.2))
            painter.drawLine(QLineF(heading.bottomLeft(), heading.bottomRight()))
            panel.draw(painter, box)

    def tooltip_at(self, point: QPointF) -> str:
        under = ((panel, box) for panel, box in self._layout(self.area) if box.contains(point))
        return next((panel.tooltip_at(box, point) for panel, box in under), "")

    def _sentence_box(self, area: QRectF) -> QRectF:
        box = QRectF(area.left(), area.top() + self.line + 6, area.width(), 10_000)
        box.setHeight(self.metrics.boundingRect(box, Qt.TextWordWrap, self.sentence).height() + 2)
        return box

    def _layout(self, area: QRectF) -> list[tuple[panels.Panel, QRectF]]:
        """Each panel with its box, which has the panel's heading above it."""
        side = min(max(area.width() * 0.36, 220), 460)
        placed = []
        spans = ((area.left(), area.width() - side - _GAP), (area.right() - side, side))
        for column, (left, width) in zip(self._columns, spans, strict=False):
            y = self._sentence_box(area).bottom()
            for panel in column:
                box = QRectF(left, y + self.line + 19, width, panel.height(width))
                placed.append((panel, box))
                y = box.bottom()
        return placed
