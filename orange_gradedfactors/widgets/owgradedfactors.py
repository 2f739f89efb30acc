"""Graded Factors: decompose a graded table."""

from __future__ import annotations

import time
from threading import Event

from AnyQt.QtCore import Qt
from AnyQt.QtWidgets import QFormLayout, QSpinBox
from Orange.data import Table
from Orange.preprocess.preprocess import Preprocess
from Orange.widgets import gui
from Orange.widgets.settings import Setting
from Orange.widgets.utils.concurrent import ConcurrentWidgetMixin, TaskState
from Orange.widgets.utils.sql import check_sql_input
from Orange.widgets.widget import Input, Msg, Output, OWWidget

from orange_gradedfactors.model import tables
from orange_gradedfactors.model.factors import whole_percent
from orange_gradedfactors.model.fitting import Enough, FactorScores, Recipe
from orange_gradedfactors.model.graded import Graded, NotGraded
from orange_gradedfactors.model.terms import TNORMS
from orange_gradedfactors.widgets.common.choice import TermChoice
from orange_gradedfactors.widgets.common.curve import CoverageCurve
from orange_gradedfactors.widgets.common.signals import Factors, lazy_table
from orange_gradedfactors.widgets.common.text import inert


def find_factors(data: Table, recipe: Recipe, stop: Event, state: TaskState) -> Factors:
    covered: list[float] = []
    shown = 0.0

    def progress(done: float) -> None:
        if state.is_interruption_requested():
            raise InterruptedError
        if stop.is_set():
            raise Enough
        state.set_progress_value(100 * done)

    def on_factor(share: float) -> None:
        nonlocal shown
        covered.append(share)
        if time.monotonic() > shown + 0.05:
            shown = time.monotonic()
            state.set_partial_result(list(covered))

    factors = recipe.fit(Graded.of(data), progress, on_factor)
    factors.summary()  # works out the measures here, off the window's thread
    return factors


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
        not_graded = Msg("{}")
        out_of_memory = Msg("There is not enough memory; use fewer rows, items or grades.")

    class Warning(OWWidget.Warning):
        empty_items = Msg("Left out, as nobody answered them: {}.")
        no_factors = Msg("Every answer is at the lowest grade, so there is no factor to find.")
        stopped = Msg("The search was stopped; press Start to find the remaining factors.")

    settings_version = 1
    tnorm: str = Setting("lukasiewicz")
    n_factors: int = Setting(10)
    max_factors: int = Setting(200)
    auto_commit: bool = Setting(True)

    graph_name = "curve.ci"

    def __init__(self) -> None:
        OWWidget.__init__(self)
        ConcurrentWidgetMixin.__init__(self)
        self.data: Table | None = None
        #: Every factor found; `chosen` cuts it.
        self.found: Factors | None = None
        self._stop = Event()

        box = gui.vBox(self.controlArea, "How a score and a loading combine")
        TermChoice(box, self, "tnorm", TNORMS, self._refit)

        form = QFormLayout(fieldGrowthPolicy=QFormLayout.AllNonFixedFieldsGrow)
        gui.widgetBox(self.controlArea, "Factors", orientation=form)
        self.count_spin = QSpinBox(minimum=1, alignment=Qt.AlignRight, keyboardTracking=False)
        self.count_spin.valueChanged.connect(self._set_cut)
        form.addRow("Number to keep:", self.count_spin)
        self.cover_spin = QSpinBox(maximum=100, suffix="%", alignment=Qt.AlignRight)
        self.cover_spin.setKeyboardTracking(False)
        self.cover_spin.setToolTip("Keep as few factors as cover this share of the answers")
        self.cover_spin.valueChanged.connect(self._set_coverage)
        form.addRow("Answers covered:", self.cover_spin)
        limit = gui.spin(
            None, self, "max_factors", 1, 10_000, alignment=Qt.AlignRight, callback=self._refit
        )
        limit.setKeyboardTracking(False)
        form.addRow("Look for at most:", limit)

        box = gui.vBox(self.controlArea, "Result")
        self.result_label = gui.widgetLabel(box, wordWrap=True)
        self.run_button = gui.button(box, self, "Stop", self._stop_or_start, autoDefault=False)
        gui.rubber(self.controlArea)
        gui.auto_apply(self.buttonsArea, self, "auto_commit")

        self.curve = CoverageCurve(self)
        self.curve.cutMoved.connect(self._set_cut)
        self.mainArea.layout().addWidget(self.curve)
        self._show_fit()

    @property
    def chosen(self) -> Factors | None:
        return self.found.first(self.n_factors) if self.found else None

    @Inputs.data
    @check_sql_input
    def set_data(self, data: Table | None) -> None:
        self.data = data
        self._refit(new_data=True)

    def _refit(self, new_data: bool = False) -> None:
        self.cancel()
        self.Error.not_graded.clear()
        self.Error.out_of_memory.clear()
        self.Warning.clear()
        self.found, self._stop = None, Event()
        self._send_at_once = new_data
        if self.data is None:
            self.commit.now()
        else:
            recipe = Recipe(tnorm=self.tnorm, n_factors=self.max_factors)
            self.start(find_factors, self.data, recipe, self._stop)
        self._show_fit()

    def _stop_or_start(self) -> None:
        if self.task is None:
            self._refit()
        else:
            self._stop.set()

    def on_partial_result(self, covered: list[float]) -> None:
        self.curve.set_growing(covered)
        self.result_label.setText(f"Searching: {len(covered)} found so far…")

    def on_done(self, found: Factors) -> None:
        self.found = found
        if left_out := [inert(item.name) for item in found.graded.left_out]:
            self.Warning.empty_items(", ".join(left_out[:3] + ["…"] * (len(left_out) > 3)))
        self.Warning.stopped(shown=self._stop.is_set())
        self.Warning.no_factors(shown=not found and not self._stop.is_set())
        self._finish()

    def on_exception(self, error: Exception) -> None:
        if isinstance(error, NotGraded):
            self.Error.not_graded(inert(error))
        elif isinstance(error, MemoryError):
            self.Error.out_of_memory()
        else:
            raise error
        self._finish()

    def _finish(self) -> None:
        self._show_fit()
        if self._send_at_once:
            self.commit.now()
        else:
            self.commit.deferred()

    def _set_cut(self, n_factors: int) -> None:
        self.n_factors = n_factors
        self._show_cut()
        self.commit.deferred()

    def _set_coverage(self, share: int) -> None:
        if self.found and (chosen := self.chosen):
            covered = [whole_percent(part) for part in self.found.fit.measures.covered]
            count = 1 + sum(part < share for part in covered[1:-1])
            # A step down always drops a factor, or the arrow would do nothing.
            lowered = share < covered[len(chosen)]
            self._set_cut(max(1, count - (lowered and count == len(chosen))))

    def _show_fit(self) -> None:
        self.curve.set_measures(self.found.fit.measures if self.found else None)
        self.run_button.setText("Stop" if self.task else "Start")
        self.run_button.setToolTip("Keep the factors found so far" if self.task else "")
        self.run_button.setEnabled(self.task is not None or self._stop.is_set())
        self._show_cut()

    def _show_cut(self) -> None:
        chosen = self.chosen
        for spin in (self.count_spin, self.cover_spin):
            spin.setEnabled(chosen is not None)
            spin.blockSignals(True)
        self.count_spin.setMaximum(len(self.found) if self.found else 10_000)
        self.count_spin.setValue(self.n_factors)
        self.cover_spin.setValue(whole_percent(chosen.fit.measures.covered[-1]) if chosen else 0)
        for spin in (self.count_spin, self.cover_spin):
            spin.blockSignals(False)
        if chosen and self.found:
            self.curve.set_cut(len(chosen))
            self.result_label.setText(self.found.outcome())
        else:
            self.result_label.setText("Searching…" if self.task else "No factors.")

    @gui.deferred
    def commit(self) -> None:
        out, chosen = self.Outputs, self.chosen
        out.factors.send(chosen)
        out.data.send(chosen and lazy_table(tables.data_with_scores, chosen))
        out.scores.send(chosen and lazy_table(tables.scores_table, chosen))
        out.loadings.send(chosen and tables.loadings_table(chosen))
        out.reconstruction.send(chosen and lazy_table(tables.reconstruction_table, chosen))
        recipe = Recipe(tnorm=self.tnorm, n_factors=self.n_factors)
        out.preprocessor.send(chosen and FactorScores(recipe, chosen.items, chosen.graded.levels))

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
