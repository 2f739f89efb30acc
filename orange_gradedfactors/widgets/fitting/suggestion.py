"""The error on hidden answers, for each number of factors and t-norm."""

from __future__ import annotations

import numpy as np
import pyqtgraph as pg
from AnyQt.QtCore import QEvent, Qt, Signal
from AnyQt.QtGui import QPalette
from AnyQt.QtWidgets import QWidget

from orange_gradedfactors.core.validation import Suggestion
from orange_gradedfactors.model.terms import MEASURES, TNORMS
from orange_gradedfactors.widgets.common.curve import add_count_plot, line_color, style_plots

_LINES = (("matching", "o", "●"), ("mean_error", "s", "■"), ("covered", "d", "◆"))


class SuggestionPlot(pg.GraphicsLayoutWidget):
    #: A t-norm and a number of factors, whose point was clicked.
    picked = Signal(str, int)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._legend = self.addLabel("", 0, 0, justify="left")
        self._plot = add_count_plot(self, 1, "Error on hidden answers (grade steps)")
        self._plot.setLabel("bottom", "Number of factors")
        self.show_suggestion(None)

    def show_suggestion(self, found: Suggestion | None, current: tuple[str, int] = ("", 0)) -> None:
        """The ring is drawn round `current`."""
        self._shown = found, current
        palette, plot = self.palette(), self._plot
        text = palette.color(QPalette.Text)
        style_plots(self, [plot])
        plot.clear()
        if found is None:
            return
        keys = []
        for (tnorm, errors), (line, symbol, glyph) in zip(
            found.errors.items(), _LINES, strict=True
        ):
            color, counts = line_color(line, palette), np.arange(1, len(errors) + 1)
            marks = {"symbol": symbol, "symbolSize": 8, "symbolBrush": color, "symbolPen": None}
            curve = plot.plot(counts, errors, pen=pg.mkPen(color, width=2), antialias=True, **marks)
            curve.sigPointsClicked.connect(
                lambda _, points, __=None, t=tnorm: self.picked.emit(t, int(points[0].pos().x()))
            )
            if tnorm == current[0] and current[1] <= len(errors):
                ring = {"symbolSize": 18, "symbolBrush": None, "symbolPen": pg.mkPen(text, width=2)}
                plot.plot([current[1]], [errors[current[1] - 1]], symbol="o", **ring).setZValue(-1)
            keys.append((color, glyph, TNORMS[tnorm].title))
        grey = line_color("baseline", palette)
        pen = pg.mkPen(grey, width=2, style=Qt.DashLine)
        plot.plot([0.7, len(errors) + 0.3], [found.baseline] * 2, pen=pen)
        keys.append((grey, "╍", MEASURES["baseline"].title))
        lines = (
            f'<span style="color:{color}">{glyph}</span> {name}' for color, glyph, name in keys
        )
        self._legend.setText("<br>".join(lines), color=text, size=f"{self.font().pointSize()}pt")
        plot.autoRange(padding=0.05)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.PaletteChange and "_shown" in vars(self):
            self.show_suggestion(*self._shown)
        super().changeEvent(event)
