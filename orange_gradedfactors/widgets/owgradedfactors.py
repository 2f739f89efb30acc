"""Graded Factors: decompose a graded table."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from threading import Event

import pyqtgraph as pg
from AnyQt.QtCore import QSignalBlocker, QSize, Qt
from AnyQt.QtWidgets import QFormLayout, QSizePolicy, QSpinBox, QTabWidget
from Orange.data import Table
from Orange.preprocess.preprocess import Preprocess
from Orange.widgets import gui
from Orange.widgets.settings import Setting
from Orange.widgets.utils.concurrent import ConcurrentWidgetMixin
from Orange.widgets.utils.sql import check_sql_input
from Orange.widgets.widget import Input, Msg, Output, OWWidget

from orange_gradedfactors.core.fit import USUAL_FACTORS
from orange_gradedfactors.core.validation import Suggestion
from orange_gradedfactors.model import tables
from orange_gradedfactors.model.factors import whole_percent
from orange_gradedfactors.model.fitting import Enough, FactorScores, Recipe
from orange_gradedfactors.model.terms import METHODS, STABILITY, TNORMS, advice
from orange_gradedfactors.widgets.common.choice import TermChoice
from orange_gradedfactors.widgets.common.curve import CoverageCurve
from orange_gradedfactors.widgets.common.signals import Factors, lazy_table
from orange_gradedfactors.widgets.common.text import inert, tooltip
from orange_gradedfactors.widgets.common.window import open_roomy
from orange_gradedfactors.widgets.fitting.suggestion import SuggestionPlot
from orange_gradedfactors.widgets.fitting.tasks import find_factors, find_suggestion

MOST_CLOSEST = 50


class OWGradedFactors(OWWidget, ConcurrentWidgetMixin):
    name = "Graded Factors"
    description = "Explain a graded table by a few factors that can be read in words."
    icon = "icons/GradedFactors.svg"
    priority = 30
    keywords = "graded factors, factor analysis, decomposition, ordinal, likert, formal concept"

    class Inputs:
        data = Input("Data", Table)

    class Outputs:
        factors = Output("Factors", Factors)
        data = Output("Data", Table, default=True)
        scores = Output("Scores", Table)
        loadings = Output("Loadings", Table)
        reconstruction = Output("Reconstruction", Table)
        preprocessor = Output("Preprocessor", Preprocess)

    class Error(OWWidget.Error):
        cannot_fit = Msg("{}")

    class Warning(OWWidget.Warning):
        empty_items = Msg("Left out, as nobody answered them: {}.")
        no_factors = Msg("No factor was found: the answers are nearly all at the lowest grade.")
        stopped = Msg("Stopped before the end; press Start to run it in full.")
        beaten = Msg("These factors are further off than each item's median; try Closest fit.")
        no_suggestion = Msg("{}")

    settings_version = 1
    method: str = Setting("greedy")
    tnorm: str = Setting("lukasiewicz")
    #: Factor concepts: where the cut is, and where the search ends.
    n_factors: int = Setting(10)
    max_factors: int = Setting(200)
    #: Fewest factors: a number of factors, or if that is 0, a percentage to cover.
    fewest_factors: int = Setting(0, schema_only=True)
    fewest_percent: int = Setting(100, schema_only=True)
    closest_factors: int = Setting(USUAL_FACTORS)
    check_stability: bool = Setting(True)
    auto_commit: bool = Setting(True)

    graph_name = "plot"

    def __init__(self) -> None:
        OWWidget.__init__(self)
        ConcurrentWidgetMixin.__init__(self)
        self.data: Table | None = None
        #: Every factor found; `chosen` cuts it.
        self.found: Factors | None = None
        self.suggestion: Suggestion | None = None
        self._stop = Event()
        self._send_at_once = self._suggesting = False

        TermChoice(gui.vBox(self.controlArea, "Method"), self, "method", METHODS, self._refit)
        box = gui.vBox(self.controlArea, "How a Score and a Loading Combine")
        TermChoice(box, self, "tnorm", TNORMS, self._refit)

        self.form = form = QFormLayout(fieldGrowthPolicy=QFormLayout.AllNonFixedFieldsGrow)
        gui.widgetBox(self.controlArea, "Factors", orientation=form)
        self.count_spin = self._spin("Number:", self._set_count)
        self.cover_spin = self._spin("Answers covered:", self._set_coverage)
        self.cover_spin.setRange(1, 100)
        self.cover_spin.setSuffix("%")
        self.limit_spin = self._spin("Look for at most:", self._set_limit)
        check = gui.checkBox(None, self, "check_stability", "Check stability", callback=self._refit)
        check.setToolTip(tooltip(STABILITY.explanation))
        self.suggest_button = gui.button(None, self, "Suggest", self._suggest, autoDefault=False)
        self.suggest_button.setToolTip("Choose the number and the rule that predict hidden answers")
        form.addRow(check, self.suggest_button)

        gui.rubber(self.controlArea)
        gui.auto_apply(self.buttonsArea, self, "auto_commit")

        row = gui.hBox(self.mainArea, "Result")
        self.result_label = gui.widgetLabel(row, wordWrap=True, alignment=Qt.AlignTop)
        self.result_label.setMinimumHeight(3 * self.fontMetrics().lineSpacing())
        self.result_label.setSizePolicy(QSizePolicy.Ignored, QSizePolicy.Preferred)
        row.layout().setStretch(0, 1)
        self.offer_button = gui.button(row, self, "Use Closest Fit", self._offer, autoDefault=False)
        self.run_button = gui.button(row, self, "Stop", self._stop_or_start, autoDefault=False)

        self.curve, self.suggestion_plot = CoverageCurve(self), SuggestionPlot(self)
        self.curve.cutMoved.connect(self._set_count)
        self.suggestion_plot.picked.connect(self._use_model, Qt.QueuedConnection)
        self.tabs = QTabWidget(tabBarAutoHide=True, focusPolicy=Qt.NoFocus)
        self.tabs.setFocusProxy(None)  # Tab would stick before a hidden tab bar
        self.tabs.addTab(self.curve, "Fit")
        self.mainArea.layout().addWidget(self.tabs, 1)
        self._set_suggestion(None)
        self._show_fit()
        open_roomy(self)

    def sizeHint(self) -> QSize:
        return QSize(980, 600)

    def _spin(self, label: str, callback: Callable[[int], None]) -> QSpinBox:
        spin = QSpinBox(minimum=1, maximum=10_000, alignment=Qt.AlignRight, keyboardTracking=False)
        spin.valueChanged.connect(callback)
        self.form.addRow(label, spin)
        return spin

    @property
    def plot(self) -> pg.GraphicsLayout:
        return self.tabs.currentWidget().ci

    @property
    def chosen(self) -> Factors | None:
        if not self.found:
            return None
        return self.found.first(self.n_factors) if self.method == "greedy" else self.found

    @property
    def recipe(self) -> Recipe:
        """What gives the chosen factors."""
        if self.method == "fewest" and not self.fewest_factors:
            return Recipe(self.method, self.tnorm, coverage=self.fewest_percent / 100)
        counts = {"fewest": self.fewest_factors, "closest": self.closest_factors}
        return Recipe(self.method, self.tnorm, counts.get(self.method, self.n_factors))

    @Inputs.data
    @check_sql_input
    def set_data(self, data: Table | None) -> None:
        self.data, self._send_at_once = data, True
        self._set_suggestion(None)
        self._refit()

    def _refit(self) -> None:
        self.cancel()
        self.Error.cannot_fit.clear()
        self.Warning.clear()
        self.found, self._stop, self._suggesting = None, Event(), False
        if self.method != "greedy" and self.tnorm == "goguen":
            self.tnorm = "lukasiewicz"
        if self.method != "closest":
            self.tabs.setCurrentWidget(self.curve)
        if self.data is None:
            self._finish()
            return
        recipe = self.recipe
        if self.method == "greedy":
            recipe = replace(recipe, n_factors=self.max_factors)
        check = self.method == "closest" and self.check_stability
        self.start(find_factors, self.data, recipe, check, self._stop)
        self._show_fit()

    def _suggest(self) -> None:
        self._stop, self._suggesting = Event(), True
        self.start(find_suggestion, self.data, self._stop)
        self._show_fit()

    def _stop_or_start(self) -> None:
        if self.task is None:
            self._refit()
        else:
            self._stop.set()

    def _offer(self) -> None:
        self.method, self.closest_factors = "closest", min(self.n_factors, USUAL_FACTORS)
        self._refit()

    def _use_model(self, tnorm: str, n_factors: int) -> None:
        self.method, self.tnorm, self.closest_factors = "closest", tnorm, n_factors
        self._refit()

    def on_partial_result(self, result: list[float] | Factors) -> None:
        if isinstance(result, Factors):
            self.found = result
            self._show_fit()
        else:
            self.curve.set_growing(result)
            self.result_label.setText(f"Searching: {len(result)} found so far…")

    def on_done(self, found: Factors | Suggestion) -> None:
        if isinstance(found, Suggestion):
            self._set_suggestion(found)
            # Queued, as a task may not start from here.
            self.suggestion_plot.picked.emit(found.tnorm, found.n_factors)
            return
        self.found = found
        if left_out := [inert(item.name) for item in found.graded.left_out]:
            self.Warning.empty_items(", ".join(left_out[:3] + ["…"] * (len(left_out) > 3)))
        self.Warning.no_factors(shown=not found and not self._stop.is_set())
        self._finish()

    def on_exception(self, error: Exception) -> None:
        if isinstance(error, MemoryError):
            self.Error.cannot_fit("There is not enough memory; use fewer rows, items or grades.")
        elif isinstance(error, ValueError):
            (self.Warning.no_suggestion if self._suggesting else self.Error.cannot_fit)(
                inert(error)
            )
        elif not isinstance(error, Enough):
            raise error
        self._finish()

    def _finish(self) -> None:
        self.Warning.stopped(shown=self._stop.is_set())
        self._show_fit()
        (self.commit.now if self._send_at_once else self.commit.deferred)()
        self._send_at_once = False

    def _set_count(self, count: int) -> None:
        if self.method == "greedy":
            self.n_factors = count
            self._show_cut()
            self.commit.deferred()
        else:
            setattr(self, f"{self.method}_factors", count)
            self._refit()

    def _set_coverage(self, share: int) -> None:
        if self.method == "fewest":
            self.fewest_factors, self.fewest_percent = 0, share
            self._refit()
        elif self.found and (chosen := self.chosen):
            covered = [whole_percent(part) for part in self.found.fit.measures.covered]
            count = 1 + sum(part < share for part in covered[1:-1])
            # A step down always drops a factor, or the arrow would do nothing.
            lowered = share < covered[len(chosen)]
            self._set_count(max(1, count - (lowered and count == len(chosen))))

    def _set_limit(self, limit: int) -> None:
        self.max_factors = limit
        self._refit()

    def _set_suggestion(self, suggestion: Suggestion | None) -> None:
        self.suggestion = suggestion
        self.tabs.removeTab(1)
        self.suggestion_plot.hide()
        if suggestion is not None:
            self.tabs.setCurrentIndex(self.tabs.addTab(self.suggestion_plot, "Hidden Answers"))

    def _show_fit(self) -> None:
        greedy, closest = self.method == "greedy", self.method == "closest"
        self.controls.tnorm.allow("goguen", greedy)
        for field, shown in (
            (self.cover_spin, not closest),
            (self.limit_spin, greedy),
            (self.suggest_button, closest),
        ):
            field.setVisible(shown)
            self.form.labelForField(field).setVisible(shown)
        self.suggest_button.setEnabled(bool(self.found))
        self.curve.set_movable(greedy)
        self.curve.set_measures(self.found.fit.measures if self.found else None)
        current = (self.tnorm if closest else "", self.closest_factors)
        self.suggestion_plot.show_suggestion(self.suggestion, current)
        self.run_button.setText("Stop" if self.task else "Start")
        self.run_button.setVisible(self.task is not None or self._stop.is_set())
        self._show_cut()

    def _show_cut(self) -> None:
        chosen, recipe, greedy = self.chosen, self.recipe, self.method == "greedy"
        covered = whole_percent(chosen.fit.measures.covered[-1]) if chosen else 100
        most = MOST_CLOSEST if self.method == "closest" else 10_000
        with (
            QSignalBlocker(self.count_spin),
            QSignalBlocker(self.cover_spin),
            QSignalBlocker(self.limit_spin),
        ):
            self.count_spin.setMaximum(len(self.found) if self.found and greedy else most)
            self.count_spin.setValue(recipe.n_factors or (len(chosen) if chosen else 1))
            self.cover_spin.setValue(self.fewest_percent if recipe.coverage else covered)
            self.limit_spin.setValue(self.max_factors)
        beaten = bool(chosen and self.method != "closest" and chosen.beaten_by_median)
        self.Warning.beaten(shown=beaten)
        offered = beaten or self._unwieldy
        self.offer_button.setVisible(offered)
        self.curve.set_cut(len(chosen) if chosen else 0)
        self.result_label.setText(self._status(offered))

    @property
    def _unwieldy(self) -> bool:
        """Whether exact factors have failed to make the table any smaller, as with most surveys."""
        found = self.found
        return bool(found and self.method != "closest" and len(found) >= len(found.items) > 2)

    def _status(self, offered: bool) -> str:
        if self.task and self._suggesting:
            return "Trying models on hidden answers…"
        if not self.found:
            return "Searching…" if self.task else "No factors."
        parts = [self.found.outcome()]
        if self.method == "greedy" and self.n_factors < len(self.found):
            parts.append(f"The output has the first {self.n_factors:,}.")
        if self.task:
            parts.append("Checking stability…")
        elif self.suggestion and self.method == "closest":
            parts.append(advice(self.suggestion))
        elif offered:
            parts.append("For a survey, Closest fit usually says more with fewer factors.")
        return " ".join(parts)

    @gui.deferred
    def commit(self) -> None:
        out, chosen = self.Outputs, self.chosen
        out.factors.send(chosen)
        out.data.send(chosen and lazy_table(tables.data_with_scores, chosen))
        out.scores.send(chosen and lazy_table(tables.scores_table, chosen))
        out.loadings.send(chosen and tables.loadings_table(chosen))
        out.reconstruction.send(chosen and lazy_table(tables.reconstruction_table, chosen))
        out.preprocessor.send(
            chosen and FactorScores(self.recipe, chosen.items, chosen.graded.levels)
        )

    def send_report(self) -> None:
        if chosen := self.chosen:
            self.report_items(chosen.summary())
            self.report_plot()

    def onDeleteWidget(self) -> None:
        self.shutdown()
        super().onDeleteWidget()


if __name__ == "__main__":
    from Orange.widgets.utils.widgetpreview import WidgetPreview

    from orange_gradedfactors.grading import auto_grade

    WidgetPreview(OWGradedFactors).run(auto_grade(Table("iris")))
