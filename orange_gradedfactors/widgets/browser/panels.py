"""The panels of one factor's page. Each says how tall it is, draws itself and has tooltips."""

from __future__ import annotations

import numpy as np
from AnyQt.QtCore import QPointF, QRectF, Qt
from AnyQt.QtGui import QPainter, QPolygonF
from numpy.typing import NDArray

from orange_gradedfactors.core.chain import MISSING
from orange_gradedfactors.grading.items import item_text
from orange_gradedfactors.model.browsing import Groups
from orange_gradedfactors.model.factors import percent
from orange_gradedfactors.model.labels import answer_label, loading_label, nearest_grade
from orange_gradedfactors.model.reading import Reading
from orange_gradedfactors.widgets.colors import grade_colors, missing_color, qcolor, text_color_on
from orange_gradedfactors.widgets.common.chart import RIGHT, Chart
from orange_gradedfactors.widgets.common.grid import Grid, grade_pixels, spaced
from orange_gradedfactors.widgets.common.text import tooltip

MAX_ITEMS = 300
UNKNOWN = "unknown"


def item_tooltip(reading: Reading, factor: int, item: int, factor_name: str) -> str:
    scale, loading = reading.graded.scales[item], float(reading.fit.loadings[factor, item])
    variable = reading.graded.items[item]
    return tooltip(
        variable.name + " (reversed)" * scale.reverse,
        item_text(variable) if item_text(variable) != variable.name else "",
        f"{factor_name} shows here: {scale.grade_names[nearest_grade(loading)]} "
        f"(loading, or intent, {loading / reading.fit.chain.top:.2g})",
        f"With a full score, the factor gives the answer: {answer_label(scale, loading)}"
        if loading
        else "The factor says nothing about this item.",
        f"Typical (median) answer: {answer_label(scale, int(reading.typical[item]))}",
    )


class Panel:
    title = ""

    def __init__(self, chart: Chart, reading: Reading, factor: int) -> None:
        self.chart, self.reading, self.factor = chart, reading, factor
        self.names = reading.graded.grade_names
        self.top = reading.fit.chain.top

    def height(self, width: float) -> float:
        raise NotImplementedError

    def draw(self, painter: QPainter, box: QRectF) -> None:
        raise NotImplementedError

    def tooltip_at(self, box: QRectF, point: QPointF) -> str:
        return ""

    @property
    def pitch(self) -> float:
        return self.chart.line + 3

    def colors(self) -> NDArray[np.uint8]:
        """A colour for each grade, then that of an unknown score."""
        dark = self.chart.dark
        return np.vstack([grade_colors(self.top + 1, dark), missing_color(dark)])


class LoadingsPanel(Panel):
    title = "Where it shows"

    def __init__(self, chart: Chart, reading: Reading, factor: int, items: NDArray) -> None:
        super().__init__(chart, reading, factor)
        self.items, self.hidden = items[:MAX_ITEMS], max(0, len(items) - MAX_ITEMS)
        scales = reading.graded.scales
        self.typical = [answer_label(scales[j], int(reading.typical[j])) for j in self.items]
        self._widest_label = chart.widest(reading.item_labels[j] for j in self.items)
        self._widest_typical = chart.widest([*self.typical, "▲ Typical"])

    def _columns(self, width: float) -> tuple[float, float, float]:
        """The widths of labels and of typical answers, and the height of a row."""
        typical = min(self._widest_typical, 0.2 * width)
        labels = min(max(self._widest_label, 40) + 8, 0.66 * width - typical)
        roomy = self.chart.line + (12 if len(self.items) <= 16 else 5)
        return labels, typical, 2 * self.chart.line + 5 if self._widest_label > labels else roomy

    def height(self, width: float) -> float:
        return self.pitch * (1 + bool(self.hidden)) + len(self.items) * self._columns(width)[2]

    def draw(self, painter: QPainter, box: QRectF) -> None:
        chart, colors = self.chart, self.colors()
        labels, typical, pitch = self._columns(box.width())
        left, length = box.left() + labels, box.width() - labels - typical - 12
        head, faint = QRectF(left, box.top(), length, self.pitch), chart.ink(0.65)
        chart.text(painter, head, "Answer with a full score", color=faint)
        last = QRectF(box.right() - typical, box.top(), typical, self.pitch)
        chart.text(painter, last, "▲ Typical", color=faint)
        for place, item in enumerate(self.items):
            row = QRectF(box.left(), head.bottom() + place * pitch, box.width(), pitch)
            if not row.intersects(chart.exposed):
                continue
            loading = float(self.reading.fit.loadings[self.factor, item])
            label = QRectF(row.left(), row.top(), labels - 8, pitch)
            ink = chart.ink(1 if loading else 0.65)
            chart.two_lines(painter, label, self.reading.item_labels[item], ink)
            thick = min(pitch - 5, chart.line + 4)
            track = QRectF(left, row.center().y() - thick / 2 - 1, length, thick)
            painter.fillRect(track, chart.ink(0.05))
            bar = QRectF(left, track.top(), max(3, length * loading / self.top), thick)
            fill = qcolor(colors[nearest_grade(loading)])
            painter.fillRect(bar, fill)
            word = loading_label(self.reading.graded.scales[item], loading)
            if chart.widest([word]) + 10 <= bar.width() or bar.width() > length / 2:
                chart.text(painter, bar.adjusted(4, -2, -6, 2), word, RIGHT, text_color_on(fill))
            else:
                chart.text(painter, track.adjusted(bar.width() + 6, -2, 0, 2), word, color=ink)
            self._mark(
                painter, left + length * self.reading.typical[item] / self.top, track.bottom()
            )
            cell = QRectF(last.left(), row.top(), typical, pitch)
            chart.two_lines(painter, cell, self.typical[place], faint)
        if self.hidden:
            rest = QRectF(box.left(), box.bottom() - self.pitch, box.width(), self.pitch)
            more = f"… and {self.hidden:,} more items; order by loading to see the highest"
            chart.text(painter, rest, more, color=faint)

    def _mark(self, painter: QPainter, x: float, y: float) -> None:
        painter.save()
        painter.setRenderHint(QPainter.Antialiasing)
        painter.setPen(self.chart.ink(0))
        painter.setBrush(self.chart.ink())
        painter.drawPolygon(
            QPolygonF([QPointF(x, y - 3), QPointF(x - 5, y + 4), QPointF(x + 5, y + 4)])
        )
        painter.restore()

    def tooltip_at(self, box: QRectF, point: QPointF) -> str:
        place = (point.y() - box.top() - self.pitch) // self._columns(box.width())[2]
        if not 0 <= place < len(self.items):
            return ""
        return item_tooltip(self.reading, self.factor, self.items[int(place)], "The factor")


class SpreadPanel(Panel):
    """The number of rows at each score; long scales in eleven bands."""

    title = "How far it applies"

    def __init__(self, chart: Chart, reading: Reading, factor: int) -> None:
        super().__init__(chart, reading, factor)
        counts = reading.score_counts[factor]
        bands = np.array_split(np.arange(self.top + 1), min(self.top + 1, 11))
        self.bars = [
            (
                " to ".join(dict.fromkeys([self.names[band[0]], self.names[band[-1]]])),
                int(band[-1]),
                int(counts[band].sum()),
            )
            for band in reversed(bands)
        ]
        if unknown := len(reading.factors.data) - int(counts.sum()):
            self.bars.append((UNKNOWN, -1, unknown))

    def height(self, width: float) -> float:
        return len(self.bars) * self.pitch

    def draw(self, painter: QPainter, box: QRectF) -> None:
        chart, colors = self.chart, self.colors()
        labels, _, counts = zip(*self.bars, strict=True)
        figures = [f"{count:,} ({percent(count / sum(counts))})" for count in counts]
        left = min(chart.widest(labels), box.width() * 0.4) + 6
        length = box.width() - left - chart.widest(figures) - 6
        for place, (label, grade, count) in enumerate(self.bars):
            y = box.top() + place * self.pitch
            chart.text(painter, QRectF(box.left(), y, left - 6, self.pitch), label, RIGHT)
            bar = QRectF(box.left() + left, y + 2, length * count / max(counts), self.pitch - 3)
            painter.fillRect(bar, qcolor(colors[grade]))
            rest = QRectF(bar.right() + 5, y, box.right() - bar.right(), self.pitch)
            chart.text(painter, rest, figures[place], color=chart.ink(0.65))

    def tooltip_at(self, box: QRectF, point: QPointF) -> str:
        return tooltip(
            "Scores (the extent)",
            "A score is unknown where the row answered none of the factor's highest-loaded items.",
        )


class GroupSpreadPanel(Panel):
    def __init__(self, chart: Chart, reading: Reading, factor: int, groups: Groups) -> None:
        super().__init__(chart, reading, factor)
        self.title = f"How far it applies, by {groups.title}"
        self.groups = groups.spread(reading, factor)
        self.unknown = UNKNOWN if any(counts[-1] for _, counts in self.groups) else ""

    def height(self, width: float) -> float:
        keys = self.chart.grade_keys(self.names, self.unknown)
        return len(self.groups) * self.pitch + 4 + self.chart.legend_height(keys, width)

    def draw(self, painter: QPainter, box: QRectF) -> None:
        chart, colors = self.chart, self.colors()
        left = min(chart.widest(label for label, _ in self.groups), box.width() * 0.35) + 6
        right = chart.widest(f"{counts.sum():,}" for _, counts in self.groups) + 6
        y = box.top()
        for label, counts in self.groups:
            chart.text(painter, QRectF(box.left(), y, left - 6, self.pitch), label, RIGHT)
            x, length = box.left() + left, box.width() - left - right
            for color, share in zip(colors, counts / counts.sum(), strict=True):
                part = QRectF(x, y + 1, length * share, self.pitch - 2)
                painter.fillRect(part, qcolor(color))
                if chart.widest([percent(share)]) <= part.width():
                    ink = text_color_on(qcolor(color))
                    chart.text(painter, part, percent(share), Qt.AlignCenter, ink)
                x = part.right()
            size = QRectF(x, y, right, self.pitch)
            chart.text(painter, size, f"{counts.sum():,}", RIGHT, chart.ink(0.65))
            y += self.pitch
        below = QRectF(box.left(), y + 4, box.width(), 0)
        chart.legend(painter, below, chart.grade_keys(self.names, self.unknown))

    def tooltip_at(self, box: QRectF, point: QPointF) -> str:
        place = int((point.y() - box.top()) // self.pitch)
        if place >= len(self.groups):
            return ""
        label, counts = self.groups[place]
        names = [*self.names, UNKNOWN]
        parts = [
            f"{names[grade]}: {counts[grade]:,} ({percent(counts[grade] / counts.sum())})"
            for grade in np.flatnonzero(counts)[:12]
        ]
        return tooltip(f"{label}: {counts.sum():,} rows", *parts)


class TopRowsPanel(Panel):
    def __init__(self, chart: Chart, reading: Reading, factor: int, ranked: NDArray) -> None:
        super().__init__(chart, reading, factor)
        grades = reading.score_grades[factor]
        self.rows = [(int(row), int(grades[row])) for row in ranked[:5] if grades[row] > 0]
        tied = int(reading.score_counts[factor, self.rows[0][1]]) if self.rows else 0
        self.title = "Top rows" + f" (the first 5 of {tied:,} equals)" * (tied > 5)

    def height(self, width: float) -> float:
        return max(len(self.rows), 1) * self.pitch

    def draw(self, painter: QPainter, box: QRectF) -> None:
        chart, colors = self.chart, self.colors()
        labels = [self.reading.rows[row] for row, _ in self.rows] or ["None"]
        left, side = min(chart.widest(labels), box.width() * 0.6) + 10, chart.line - 3
        for place, label in enumerate(labels):
            line = QRectF(box.left(), box.top() + place * self.pitch, left - 10, self.pitch)
            chart.text(painter, line, label, elide=Qt.ElideMiddle)
        for place, (_, grade) in enumerate(self.rows):
            x, y = box.left() + left, box.top() + place * self.pitch
            painter.fillRect(QRectF(x, y + 3, side, side), qcolor(colors[grade]))
            word = QRectF(x + side + 4, y, box.right() - x - side - 4, self.pitch)
            chart.text(painter, word, self.names[grade], color=chart.ink(0.65))


class PatternPanel(Panel):
    """The answers that this factor alone makes: the paper's rectangular pattern."""

    def __init__(
        self, chart: Chart, reading: Reading, factor: int, ranked: NDArray, items: NDArray
    ) -> None:
        super().__init__(chart, reading, factor)
        self.few = len(ranked) <= 12
        self.title = "Its pattern" if self.few else "Its pattern, highest scores first"
        self.rows = (np.arange(len(ranked)) if self.few else ranked)[spaced(len(ranked), 200)]
        self.items = items[spaced(len(items), 400)]
        fit = reading.fit
        self.steps = fit.chain.compose(
            fit.scores[factor, None][:, self.rows], fit.loadings[factor, None][:, self.items]
        ).T
        self.steps[reading.score_grades[factor, self.rows] < 0] = MISSING
        self.unknown = UNKNOWN if (self.steps == MISSING).any() else ""
        self.labels = [reading.graded.items[item].name for item in self.items]

    def _head(self, width: float) -> float:
        """Room for the items' names, if they are short and few enough to be read there."""
        widest = self.chart.widest(self.labels)
        return (
            widest + 6 if widest <= 75 and len(self.labels) * (self.chart.line - 3) < width else 0
        )

    def _grid(self, box: QRectF) -> Grid:
        left = 0.0
        if self.few:
            names = (self.reading.rows[int(row)] for row in self.rows)
            left = min(self.chart.widest(names) + 6, box.width() * 0.3)
        height = len(self.rows) * self.pitch if self.few else 130
        width = min(box.width() - left, len(self.items) * 34)
        cells = QRectF(box.left() + left, box.top() + self._head(box.width()), width, height)
        return Grid(self.chart, cells, *self.steps.shape)

    def height(self, width: float) -> float:
        keys = self.chart.grade_keys(self.names, self.unknown)
        bottom = self._grid(QRectF(0, 0, width, 0)).box.bottom()
        return bottom + 4 + self.chart.legend_height(keys, width)

    def draw(self, painter: QPainter, box: QRectF) -> None:
        grid = self._grid(box)
        grid.draw(painter, grade_pixels(self.steps, self.top + 1, self.chart.dark))
        if self.few:
            width = grid.box.left() - box.left()
            grid.label_rows(painter, width, lambda row: self.reading.rows[int(self.rows[row])])
        if head := self._head(box.width()):
            grid.label_columns(painter, head, self.labels)
        below = QRectF(box.left(), grid.box.bottom() + 4, box.width(), 0)
        self.chart.legend(painter, below, self.chart.grade_keys(self.names, self.unknown))

    def tooltip_at(self, box: QRectF, point: QPointF) -> str:
        cell = self._grid(box).cell_at(point)
        if cell is None:
            return ""
        item, steps = self.items[cell[1]], float(self.steps[cell])
        scale = self.reading.graded.scales[item]
        return tooltip(
            self.reading.rows[int(self.rows[cell[0]])],
            self.reading.item_labels[item],
            f"By this factor alone: {UNKNOWN if steps == MISSING else answer_label(scale, steps)}",
        )
