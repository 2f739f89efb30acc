import ast
from unittest.mock import patch

import numpy as np
from AnyQt.QtCore import QPoint, Qt
from AnyQt.QtTest import QTest
from numpy.testing import assert_array_equal
from Orange.data import Table
from Orange.widgets.tests import base
from Orange.widgets.tests.utils import simulate

from orange_gradedfactors.grading.items import ItemScale
from orange_gradedfactors.widgets.owgradescale import OWGradeScale
from tests import datasets
from tests.grading.tables import battery, example, names, numbers


class TestOWGradeScale(base.WidgetTest):
    def setUp(self):
        self.enterContext(patch.object(Table, "LOCKING", True))
        self.widget = self.create_widget(OWGradeScale)
        self.editor = self.widget.editor

    def send(self, data):
        self.send_signal(self.widget.Inputs.data, data, widget=self.widget)

    def output(self):
        return self.get_output(self.widget.Outputs.graded, widget=self.widget)

    def type_in(self, line, text):
        line.selectAll()
        QTest.keyClicks(line, text)
        QTest.keyClick(line, Qt.Key_Return)

    def click(self, row, x):
        self.widget.show()
        view = self.widget.view
        y = view.visualRect(self.widget.model.index(row, 0)).top() + 11
        QTest.mouseClick(view.viewport(), Qt.LeftButton, pos=QPoint(x, y))

    def test_reference_data_gives_the_papers_table(self):
        self.send(example("decathlon_top5"))
        assert self.output().X.min() == 0
        self.send_signal(self.widget.Inputs.reference, example("decathlon_finishers"))
        assert_array_equal(self.output().X * 4, datasets.ATHLETES)
        self.send(None)
        assert self.output() is None and not self.widget.model.rows

    def test_an_edit_applies_to_the_selection_alone(self):
        self.send(example("bfi"))
        self.widget.view.select({"A1", "C4"})
        self.editor.reverse.click()
        expected = datasets.bfi()
        expected[:, [0, 8]] = 1 - expected[:, [0, 8]]
        np.testing.assert_allclose(self.output().X, expected)
        self.editor.reset_button.click()
        assert_array_equal(self.output().X, datasets.bfi())

    def test_heading_selects_its_battery_and_a_tick_applies_to_the_selection(self):
        self.send(numbers(**battery(1, 5)))
        self.click(2, 70)
        assert names(self.widget.view.selected()) == ["q2"]
        self.click(0, 70)
        assert len(self.widget.view.selected()) == 6
        self.widget.view.select({"q1", "q2"})
        self.click(1, 22)
        assert names(self.output().domain.metas) == ["q1", "q2"]

    def test_declared_scale_sets_the_grades_and_keeps_the_selection(self):
        self.send(numbers(**battery(1, 5)))
        self.type_in(self.editor.high, "7")
        assert self.widget.grades.spin.value() == 7
        assert self.output().X.max() == 4 / 6
        assert len(self.widget.view.selected()) == 6

    def test_passing_through_a_field_keeps_mixed_values(self):
        self.send(numbers(**battery(1, 5)))
        self.widget.view.select({"q1"})
        self.type_in(self.editor.no_answer, "3")
        self.widget.view.select({"q1", "q2"})
        self.editor.no_answer.editingFinished.emit()
        self.type_in(self.editor.no_answer, "three")
        assert "three" in self.editor.complaint.text()
        assert self.widget.choices == {"q1": {"no_answer": [3]}}

    def test_thresholds_and_typed_bounds_start_from_the_data(self):
        self.send(numbers(x=[20, 45, 60, 100]))
        before = self.output().X
        simulate.combobox_activate_item(self.editor.bounds, "Typed in")
        assert_array_equal(self.output().X, before)
        self.type_in(self.editor.high, "60")
        assert "1 value outside" in str(self.widget.Warning.clipped)
        simulate.combobox_activate_item(self.editor.kind, "Score, thresholds")
        assert self.editor.thresholds.text() == "30, 50, 70, 90"

    def test_off_scale_answers_are_reported_and_marked_in_one_click(self):
        items = battery(1, 5)
        items["q2"][:3] = 99
        self.send(numbers(**items))
        assert "3 answers off the scale (99)" in str(self.widget.Warning.off_scale)
        self.widget.offers.codes.accept.click()
        assert not self.widget.Warning.active
        assert np.isnan(self.output().X).sum() == 3

    def test_settings_are_plain_and_restore_the_output(self):
        data = example("decathlon_finishers")
        self.send(data)
        self.widget.grades.spin.setValue(3)
        self.widget.grades.names.item(2).setText("great")
        self.widget.view.select({"discus", "javelin"})
        simulate.combobox_activate_item(self.editor.kind, "Score, thresholds")
        self.editor.reverse.click()
        before = self.output()
        stored = self.widget.settingsHandler.pack_data(self.widget)
        self.widget = self.create_widget(OWGradeScale, ast.literal_eval(repr(stored)))
        self.send(data)
        assert self.output().domain == before.domain
        assert ItemScale.of(self.output().domain[0]).grade_names == ("not at all", "half", "great")

    def test_degenerate_tables_get_a_result_or_a_message(self):
        for data, items in [
            (example("bfi")[:0], 0),
            (example("bfi")[:1], 25),
            (example("decathlon_top5")[:1], 0),
            (Table("titanic"), 0),
            (numbers(a=[np.nan, np.nan]), 0),
            (numbers(a=[1, 3, 5]), 1),
            (numbers(a=[20, 30, np.inf], b=[50, 50, 50], c=[np.nan] * 3), 1),
        ]:
            self.send(data)
            self.widget.grab()
            self.widget.create_report_html()
            assert bool(self.widget.Error.active) == (not items)
            assert (len(self.output().domain.attributes) if items else self.output() or 0) == items

    def test_names_stay_text(self):
        self.send(numbers(**{"<i>a": [20, 30, np.inf], "<i>b": [50, 50, 50]}))
        self.widget.edit(self.widget.plan.columns, {"use": True})
        self.widget.create_report_html()
        tooltip = self.widget.model.index(0, 0).data(Qt.ToolTipRole)
        for text in (self.widget.report_html, tooltip):
            assert "<i>" not in text and "&lt;i&gt;" in text
        assert "‹i>b" in str(self.widget.Warning.left_out)
