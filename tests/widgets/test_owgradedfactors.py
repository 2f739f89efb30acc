import numpy as np
from Orange.widgets.tests.base import WidgetTest
from Orange.widgets.tests.utils import simulate

from orange_gradedfactors.widgets.owgradedfactors import OWGradedFactors
from tests.datasets import ATHLETES, ATHLETES_LOADINGS, ATHLETES_SCORES, random_degrees
from tests.tables import athletes, bfi, example, infinite, numbers

nan = np.nan


class TestGradedFactors(WidgetTest):
    def setUp(self):
        self.widget = self.create_widget(OWGradedFactors)

    def tearDown(self):
        self.widget.onDeleteWidget()
        super().tearDown()

    def fit(self, data, widget=None):
        widget = widget or self.widget
        self.send_signal(widget.Inputs.data, data, widget=widget)
        self.wait_until_finished(widget)
        return self.get_output(widget.Outputs.factors, widget)

    def test_outputs_hold_the_papers_tables(self):
        data, out = athletes(), self.widget.Outputs
        self.fit(data)
        np.testing.assert_array_equal(self.get_output(out.scores).X * 4, ATHLETES_SCORES)
        np.testing.assert_array_equal(self.get_output(out.loadings).X * 4, ATHLETES_LOADINGS)
        np.testing.assert_array_equal(self.get_output(out.reconstruction).X * 4, ATHLETES)
        np.testing.assert_array_equal(self.get_output(out.data).metas[:, 1:] * 4, ATHLETES_SCORES)
        np.testing.assert_array_equal(self.get_output(out.data).ids, data.ids)
        assert self.get_output(out.preprocessor)(data).X.shape == (5, 7)
        self.fit(None)
        assert all(self.get_output(o) is None for o in OWGradedFactors.get_signals("outputs"))

    def test_the_cut_moves_without_a_refit(self):
        self.fit(athletes())
        found = self.widget.found
        self.widget.curve._move_to(2.8)
        assert len(self.get_output("Factors")) == self.widget.count_spin.value() == 3
        assert self.widget.cover_spin.value() == 84
        self.widget.cover_spin.stepDown()
        assert len(self.get_output("Factors")) == 2
        self.widget.cover_spin.setValue(95)
        assert len(self.get_output("Loadings")) == 5
        assert self.widget.found is found

    def test_settings_survive_reopening(self):
        self.fit(athletes())
        simulate.combobox_activate_index(self.widget.controls.tnorm, 1)
        self.wait_until_finished()
        self.widget.count_spin.setValue(2)
        before = self.get_output("Factors")
        stored = self.widget.settingsHandler.pack_data(self.widget)
        after = self.fit(athletes(), self.create_widget(OWGradedFactors, stored))
        assert after.fit.chain.name == "godel"
        np.testing.assert_array_equal(after.loadings, before.loadings)

    def test_degenerate_tables_get_a_result_or_a_sentence(self):
        for data, said in [
            (example("bfi"), "Grade Scale"),
            (athletes()[:0], "no rows"),
            (numbers([[nan, nan]]), "No item has any answer"),
            (numbers([[0, 0], [0, 0]]), "lowest grade"),
            (infinite(), "“q2” is not graded"),
            (numbers(np.zeros((1, 5001))), "limit is 5,000"),
        ]:
            assert self.fit(data) is None
            (message,) = [*self.widget.Error.active, *self.widget.Warning.active]
            assert said in str(message)
        for data in (athletes()[:1], numbers([[1], [0]]), numbers([[1, 0], [1, 1]]).to_sparse()):
            assert self.fit(data).fit.measures.matching[-1] == 1
            assert len(self.get_output("Data")) == len(self.get_output("Scores")) == len(data)
            assert not self.widget.Error.active

    def test_an_item_with_no_answers_is_left_out(self):
        factors = self.fit(numbers([[1, nan], [0, nan]]))
        assert [item.name for item in factors.items] == ["q1"]
        assert "q2" in str(self.widget.Warning.empty_items)

    def test_a_long_fit_shows_its_factors_and_can_be_stopped_or_replaced(self):
        slow = numbers(random_degrees(0, 3000, 150, 101))
        self.send_signal(self.widget.Inputs.data, slow)
        self.process_events(lambda: "so far" in self.widget.result_label.text(), timeout=20_000)
        self.widget.run_button.click()
        self.wait_until_finished()
        assert self.widget.Warning.stopped.is_shown() and 1 <= len(self.widget.found) < 200
        self.widget.run_button.click()
        assert len(self.fit(athletes())) == 7
        assert not self.widget.Warning.stopped.is_shown()

    def choose_method(self, title):
        simulate.combobox_activate_item(self.widget.controls.method, title)
        self.wait_until_finished(timeout=30_000)

    def test_fewest_factors_says_what_is_proved_and_takes_either_goal(self):
        self.fit(athletes())
        self.choose_method("Fewest factors")
        assert len(self.get_output("Factors")) == self.widget.count_spin.value() == 5
        assert "Proved minimal" in self.widget.result_label.text()
        self.widget.cover_spin.setValue(70)
        self.wait_until_finished()
        assert len(self.get_output("Factors")) == 2
        self.widget.count_spin.setValue(3)
        self.wait_until_finished()
        assert self.widget.cover_spin.value() >= 84
        assert "At least 5 are needed to reproduce every" in self.widget.result_label.text()
        self.fit(numbers(np.eye(3)))
        assert "one factor for each item" in self.widget.result_label.text()

    def test_closest_fit_is_offered_when_exact_factors_do_not_simplify(self):
        self.fit(athletes())
        assert self.widget.offer_button.isHidden()
        assert self.widget.result_label.text().endswith("reproducing every answer.")
        self.widget.tnorm = "goguen"
        self.fit(bfi()[:600])
        assert not self.widget.offer_button.isHidden() and not self.widget.Warning.active
        assert "has the first 10. For a survey, Closest fit" in self.widget.result_label.text()
        assert self.widget.mainArea.isAncestorOf(self.widget.offer_button)
        self.widget.count_spin.setValue(3)
        assert self.widget.Warning.beaten.is_shown() and not self.widget.offer_button.isHidden()
        self.widget.offer_button.click()
        self.wait_until_finished(timeout=30_000)
        factors = self.get_output("Factors")
        assert (factors.fit.method, len(factors), len(factors.stability)) == ("closest", 3, 3)
        assert not factors.beaten_by_median and not self.widget.Warning.active

    def test_suggest_sets_the_model(self):
        traits = random_degrees(3, 150, 2, 5)
        self.fit(numbers(np.repeat(traits, 3, axis=1)))
        self.choose_method("Closest fit")
        self.widget.suggest_button.click()
        self.process_events(lambda: "Suggested: 2" in self.widget.result_label.text(), 30_000)
        self.wait_until_finished()
        assert len(self.get_output("Factors")) == self.widget.count_spin.value() == 2
        assert self.widget.tabs.currentWidget() is self.widget.suggestion_plot
        self.choose_method("Factor concepts")
        assert self.widget.tabs.currentWidget() is self.widget.curve
        self.choose_method("Closest fit")
        self.fit(numbers([[1, 0]]))
        self.widget.suggest_button.click()
        self.wait_until_finished()
        assert self.widget.tabs.count() == 1 and "too few" in str(self.widget.Warning.no_suggestion)

    def test_the_report_has_the_measures_and_the_plot(self):
        self.fit(athletes())
        self.widget.count_spin.setValue(2)
        self.widget.create_report_html()
        assert "72%" in self.widget.report_html and "<img" in self.widget.report_html
