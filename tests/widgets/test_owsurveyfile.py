import ast
import shutil
import tempfile
from pathlib import Path
from unittest.mock import patch

from AnyQt.QtCore import QMimeData, QPointF, Qt, QUrl
from AnyQt.QtGui import QDropEvent
from Orange.data import Table
from Orange.widgets.tests.base import WidgetTest

from orange_gradedfactors.widgets.owsurveyfile import OWSurveyFile, SurveyFileDropHandler
from tests.surveys.files import EXPECTED, answers, as_text
from tests.surveys.test_survey_tools import write_labelled


class TestSurveyFile(WidgetTest):
    def setUp(self):
        self.widget = self.create_widget(OWSurveyFile)
        self.folder = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.folder)
        self.file = self.folder / "a" / "data" / "survey.csv"
        self.file.parent.mkdir(parents=True)
        self.file.write_bytes(("<b>Title\n" + as_text(separator=";")).encode())

    def output(self, widget=None):
        widget = widget or self.widget
        self.process_events(lambda: widget.task is None and not widget.isInvalidated())
        return self.get_output(widget.Outputs.data, widget=widget)

    def choose(self, part, value):
        combo = self.widget.form.combos[part]
        combo.activated.emit(combo.findData(value) if value else 0)

    def test_a_dropped_file_is_sent_and_its_layout_shown(self):
        mime, url = QMimeData(), QUrl.fromLocalFile(str(self.file))
        mime.setUrls([url])
        self.widget.dropEvent(
            QDropEvent(QPointF(), Qt.CopyAction, mime, Qt.NoButton, Qt.NoModifier)
        )
        assert answers(self.output()) == EXPECTED
        assert self.widget.form.combos["separator"].currentText() == "Auto: Semicolon"
        assert self.widget.form.spins["skip_rows"].text() == "Auto: 1"
        assert self.widget.preview.views[0].model().index(0, 0).data() == "Très satisfait"
        settings = SurveyFileDropHandler().parametersFromUrl(url)
        other = self.create_widget(OWSurveyFile, stored_settings=settings)
        assert answers(self.output(other)) == EXPECTED

    def test_an_override_is_applied_and_can_be_taken_back(self):
        self.widget.open_file(self.file)
        self.output()
        self.choose("encoding", "cp1252")
        assert "CafÃ©" in answers(self.output())
        assert self.widget.Warning.check.is_shown()
        self.choose("encoding", None)
        assert answers(self.output()) == EXPECTED
        assert not self.widget.Warning.active and self.widget.overrides == {}

    def test_a_saved_workflow_opens_in_another_folder(self):
        with patch.object(OWSurveyFile, "workflowEnv", return_value={"basedir": self.folder / "a"}):
            self.widget.open_file(self.file)
            self.widget.form.spins["skip_rows"].setValue(1)
            self.output()
        settings = ast.literal_eval(repr(self.widget.settingsHandler.pack_data(self.widget)))
        assert settings["stored_path"] == "data/survey.csv"
        assert settings["overrides"] == {"skip_rows": 1}
        moved = (self.folder / "a").rename(self.folder / "b")
        with patch.object(OWSurveyFile, "workflowEnv", return_value={"basedir": str(moved)}):
            other = self.create_widget(OWSurveyFile, stored_settings=settings)
            assert answers(self.output(other)) == EXPECTED

    def test_a_saved_layout_holds_while_the_file_is_the_same(self):
        self.widget.open_file(self.file)
        self.output()
        settings = ast.literal_eval(repr(self.widget.settingsHandler.pack_data(self.widget)))
        assert settings["found_layout"]["skip_rows"] == 1
        settings["found_layout"]["footer_rows"] = 2  # as another version might have guessed
        other = self.create_widget(OWSurveyFile, stored_settings=dict(settings))
        assert len(self.output(other)) == 3
        assert other.overrides == {} and other.form.spins["footer_rows"].text() == "Auto: 2"
        other.reload_button.click()
        assert len(self.output(other)) == 5
        self.file.write_bytes(self.file.read_bytes() + b"\n")
        assert len(self.output(self.create_widget(OWSurveyFile, stored_settings=settings))) == 5

    def test_respondents_can_be_said_to_be_in_columns(self):
        self.file.write_text("Name,Ann,Bo,Cy\nPay,1,2,3\nHours,3,3,1\n")
        self.widget.open_file(self.file)
        assert len(self.output()) == 2
        self.choose("turned", True)
        assert answers(self.output()) == {
            "Pay": [1, 2, 3],
            "Hours": [3, 3, 1],
        }

    def test_a_broken_or_moved_file_clears_the_output_and_says_why(self):
        self.widget.open_file(self.file)
        self.output()
        self.file.write_text("A,B\n1,2\n1,2,3\n2,1\n")
        self.widget.reload_button.click()
        assert self.output() is None
        assert "Row 3" in str(self.widget.Error.not_read)
        assert self.widget.preview.currentWidget().model().index(2, 2).data() == "3"
        self.file.unlink()
        self.widget.reload_button.click()
        assert self.output() is None
        assert "moved" in str(self.widget.Error.not_read)

    def test_reading_can_be_cancelled_and_repeated(self):
        self.widget.open_file(self.file)
        assert self.widget.reload_button.text() == "Cancel"
        self.widget.reload_button.click()
        assert self.output() is None
        self.widget.reload_button.click()
        assert answers(self.output()) == EXPECTED

    def test_the_report_keeps_the_files_text_as_text(self):
        self.widget.open_file(self.file)
        self.output()
        self.widget.create_report_html()
        assert "&lt;b&gt;Title" in self.widget.report_html
        assert "Semicolon" in self.widget.report_html

    def test_orange_itself_opens_spss_and_stata(self):
        for name in ("s.sav", "s.dta"):
            table = Table(str(write_labelled(self.folder / name)))
            assert table.domain["q"].values == ("Never", "Often", "Always")
