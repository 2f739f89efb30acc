import datetime as dt
import warnings

import numpy as np
import openpyxl
import pandas as pd
import pyreadstat
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from orange_gradedfactors.surveys import read_survey
from orange_gradedfactors.surveys.job import SurveyError
from tests.surveys.files import EXPECTED, HEADER, ROWS, answers, as_text, load, metas

GRID = {"Pay": ["Agree", "Disagree"], "Hours": ["Agree", "Agree"]}
ANSWERS = "Agree,Agree", "Disagree,Agree"
WHEN = "2024-03-01 09:00:00"
TOOLS = {
    "Qualtrics": (
        "StartDate,Status,Q1_1,Q1_2,Q2\n"
        "Start Date,Response Type,Rate us - Pay,Rate us - Hours,Why?\n"
        + as_text([[f'{{"ImportId":"{n}"}}' for n in ("startDate", "status", "a", "b", "c_TEXT")]]),
        WHEN + ",Survey Preview,{},Fine",
    ),
    "Qualtrics legacy": (
        "V1,V2,Q1_1,Q1_2\nResponseID,ResponseSet,Rate us.-Pay,Rate us.-Hours\n",
        "R_1,Default,{}",
    ),
    "Qualtrics xlsx": (
        "StartDate,EndDate,Status,ResponseId,RecordedDate,Q1_1,Q1_2\n"
        "Start Date,End Date,Response Type,Response ID,Recorded Date,"
        "Rate us - Pay,Rate us - Hours\n",
        f"{WHEN},{WHEN},IP Address,R_1,{WHEN},{{}}",
    ),
    "SurveyMonkey": (
        "Respondent ID,Collector ID,Rate us,,Why?\n,,Pay,Hours,Open-Ended Response\n",
        "11,22,{},Fine",
    ),
    "Microsoft Forms": (
        "ID,Startzeit,Fertigstellungszeit,E-Mail,Name,Rate us.Pay,Rate us.Hours,"
        "Punkte - Pay,Feedback - Pay\n",
        f"1,{WHEN},{WHEN},anonymous,,{{}},1,",
    ),
    "LimeSurvey": (
        "Antwort ID,Datum Abgeschickt,Letzte Seite,Start-Sprache,Zufallsstartwert,"
        "Rate us [Pay],Rate us [Hours],Gesamtzeit\n",
        f"1,{WHEN},2,de,77,{{}},31.5",
    ),
    "Google Forms": ("Časová značka,Rate us [Pay],Rate us [Hours]\n", "1.3.2024 9:00:00,{}"),
}


@pytest.mark.parametrize("tool", TOOLS)
def test_a_tools_export_leaves_only_the_items_as_features(tmp_path, tool):
    header, row = TOOLS[tool]
    table, job = load(tmp_path, header + "".join(row.format(pair) + "\n" for pair in ANSWERS))
    assert answers(table) == GRID
    assert tool.startswith(job.tool) and job.tool
    about = table.domain["Pay"].attributes
    assert about["question"].rstrip(".") == "Rate us"
    assert about["text"].startswith("Rate us") and "Pay" in about["text"]
    assert any("previews" in text for text in job.warnings) == (tool == "Qualtrics")


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)


def test_a_workbook_gives_its_main_sheet_with_two_header_rows_and_dates(tmp_path):
    day = dt.datetime(2024, 3, 1, 9)
    rows = [["Staff survey"], [], ["When", "Rate us", None, "Share"], [None, "Pay", "Hours"]]
    rows += [[day, 1, 2, 1.234], [day, 2, 5, 3]]
    workbook(tmp_path / "s.csv", Cover=[["Read me"], ["Hello"]], Data=rows)
    table, job = load(tmp_path, None, "s.csv", decimal=",")
    assert answers(table) == {"Pay": [1, 2], "Hours": [2, 5], "Share": [1.234, 3]}
    assert str(table[0]["When"]) == "2024-03-01 09:00:00"
    assert (job.found.sheet, job.sheets) == ("Data", ["Cover", "Data"])
    assert answers(load(tmp_path, None, "s.csv", sheet="Cover")[0]) == {"Read me": ["Hello"]}


def test_a_web_page_called_xls_is_read(tmp_path):
    rows = "".join("<tr><td>" + "<td>".join(row) for row in (HEADER, *ROWS))
    assert answers(load(tmp_path, f"<html><table>{rows}</table>", "s.xls")[0]) == EXPECTED


def write_labelled(path):
    frame = pd.DataFrame({"q": [3, 1, 9, 3], "ends": [1, 2, 4, 5], "age": [31, 99, 45, 52]})
    labels = {
        "q": {1: "Never", 2: "Often", 3: "Always", 9: "Refused"},
        "ends": {1: "Poor", 5: "Great"},
        "age": {99: "Refused"},
    }
    common = {"column_labels": ["How often?", None, None], "variable_value_labels": labels}
    if path.suffix == ".sav":
        pyreadstat.write_sav(frame, path, missing_ranges={"q": [9]}, **common)
    else:
        labels["q"]["a"] = labels["q"].pop(9)
        frame["q"] = [3, 1, "a", 3]
        pyreadstat.write_dta(frame, path, missing_user_values={"q": ["a"]}, **common)
    return path


@pytest.mark.parametrize("suffix", [".sav", ".dta"])
def test_labelled_files_keep_their_codes_and_order(tmp_path, suffix):
    table = read_survey(write_labelled(tmp_path / f"s{suffix}"))
    assert answers(table)["q"] == ["Always", "Never", None, "Always"]
    assert table.domain["q"].attributes == {
        "text": "How often?",
        "answer_codes": [["Never", 1], ["Often", 2], ["Always", 3]],
    }
    assert table.domain["ends"].values == ("Poor", "2", "3", "4", "Great")
    assert answers(table)["age"] == [31, 99, 45, 52]


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sound")
    workbook(folder / "s.xlsx", Data=[HEADER, *ROWS])
    files = [folder / "s.xlsx", write_labelled(folder / "s.sav"), write_labelled(folder / "s.dta")]
    texts = [as_text().encode(), as_text().encode("utf-16"), "".join(TOOLS["Qualtrics"]).encode()]
    return folder, [file.read_bytes() for file in files] + texts


def test_a_cut_binary_file_is_refused(sound):
    folder, contents = sound
    for content in contents[:3]:
        for share in (0.5, 0.98):
            with pytest.raises(SurveyError, match="cut short"):
                load(folder, content[: int(share * len(content))])


CHANGES = st.lists(
    st.tuples(st.floats(0, 1), st.integers(0, 9), st.binary(max_size=4)), min_size=1, max_size=4
)


def check_damaged(folder, content, changes):
    content = bytearray(content)
    for where, length, new in changes:
        at = int(where * len(content))
        content[at : at + length] = new
    try:
        assert len(load(folder, bytes(content))[0]) > 0
    except SurveyError as error:
        assert str(error).endswith(".")


@pytest.mark.parametrize("which", [0, 3, 4, 5])
@given(CHANGES)
def test_damage_gives_a_table_or_a_message(sound, which, changes):
    check_damaged(sound[0], sound[1][which], changes)


@settings(max_examples=8)  # each starts a process
@given(st.sampled_from([1, 2]), CHANGES)
def test_damage_to_labelled_files_gives_a_table_or_a_message(sound, which, changes):
    check_damaged(sound[0], sound[1][which], changes)


def test_a_crash_of_the_spss_reader_is_only_a_message(sound, tmp_path, monkeypatch):
    (tmp_path / "crash.py").write_text("import os; os._exit(139)")
    monkeypatch.setattr("orange_gradedfactors.surveys.parsers.__file__", str(tmp_path / "crash.py"))
    with pytest.raises(SurveyError, match="damaged"):
        load(tmp_path, sound[1][1])


ODD = ["", "", "1", "1,5", "1.234", "NA", '"', "Q [a]", "[]", "a b.c", "Response", "2024-13-45"]


@given(st.lists(st.lists(st.sampled_from(ODD) | st.text(max_size=4), max_size=4), max_size=6))
def test_odd_cells_give_a_table_or_a_message(sound, rows):
    try:
        table, _ = load(sound[0], as_text(rows))
    except SurveyError as error:
        assert str(error).endswith(".")
    else:
        assert 0 < len(table) <= len(rows)


@pytest.mark.parametrize(
    ("name", "respondents", "item", "labels", "meta"),
    [
        ("surveymonkey.csv", 1186, "Han Solo", 6, "RespondentID"),
        ("qualtrics.csv", 156, "gender", 3, "consent_t_Page Submit"),
        ("googleforms.xlsx", 101, "Human factors.", 5, "Carimbo de data/hora"),
        ("limesurvey.csv", 70, "{factors_SQ004}", 4, "Seed"),
        ("excel_portuguese.csv", 336, "O sistema é fácil de usar.", 6, None),
        ("spss.sav", 908, "c82cop1", 4, None),
    ],
)
def test_real_exports(shared, name, respondents, item, labels, meta):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The encoding is a guess")
        table = read_survey(shared / "exports" / name)
    assert len(table) == respondents
    assert len(table.domain[item].values) == labels
    assert meta in metas(table) if meta else not metas(table)


def test_pisa_equals_what_pandas_reads(shared):
    path = shared / "surveys" / "pisa.csv.gz"
    table, frame = read_survey(path), pd.read_csv(path, dtype="category")
    assert [variable.name for variable in table.domain.attributes] == list(frame)
    for variable in table.domain.attributes:
        codes = frame[variable.name].cat.set_categories(variable.values).cat.codes
        assert np.array_equal(np.nan_to_num(table.get_column(variable), nan=-1), codes)
        assert (codes < 0).sum() == frame[variable.name].isna().sum()
