"""Which rows are respondents, and what workbooks and labelled files declare."""

import random
from pathlib import Path

import openpyxl
import pandas as pd
import pyreadstat
import pytest

from orange_gradedfactors.questionnaire.tools import is_bookkeeping
from tests.surveys.files import answers, as_text, load, metas

CASES = Path(__file__).parents[1] / "questionnaire" / "cases"
NAMES = ["Pay", "Hours", "Team", "Canteen"]


def survey(ids):
    pick = random.Random(1)
    rows = [[str(n), *(str(pick.randint(1, 5)) for _ in NAMES)] for n in range(1, 31)]
    return [row[0 if ids else 1 :] for row in [["No", *NAMES], *rows]]


FOOTERS = {
    "means": [["Keskiarvo", "3.1", "2.87", "3.4", "2.9"]],
    "sums and extremes": [["Σ", "93", "86", "102", "87"], ["Max", "5", "5", "5", "5"]],
    "legend": [[""] * 5, ["", "1 = ei", "5 = kyllä", "", ""]],
    "counts": [[""] * 5, ["Arvo", "kpl", "osuus", "", ""], ["1", "4", "0.13", "", ""]],
}


@pytest.mark.parametrize("ids", [True, False])
@pytest.mark.parametrize("footer", FOOTERS)
def test_what_stands_under_the_data_is_left_out_and_can_be_had_back(tmp_path, footer, ids):
    rows = [row[0 if ids else 1 :] for row in FOOTERS[footer]]
    if footer == "sums and extremes" and not ids:
        rows.pop()  # without its label, a row of maxima is a respondent's
    table, job = load(tmp_path, as_text(survey(ids) + rows))
    assert len(table) == 30 and "Left out" in job.warnings[0]
    assert len(load(tmp_path, None, footer_rows=0)[0]) == 30 + sum(map(any, rows))


@pytest.mark.parametrize("ids", [True, False])
@pytest.mark.parametrize("at", [1, 31])
@pytest.mark.parametrize(
    "odd", [["", "", "2", ""], ["99"] * 4, ["-3"] * 4, ["x"] * 4, ["N/A"] * 4, ["44", "3", "", "?"]]
)
def test_an_odd_respondent_is_kept(tmp_path, odd, at, ids):
    rows = survey(ids)
    rows.insert(at, [str(0 if at == 1 else at)] * ids + odd)
    assert len(load(tmp_path, as_text(rows))[0]) == 31


@pytest.mark.parametrize(
    ("name", "respondents", "column"),
    [
        ("subheader_no_ids.csv", 30, "The crew is helpful"),
        ("three_headers_efs.csv", 30, "The crew is helpful"),
        ("expanded_numeric_three_headers.csv", 40, "Feed is affordable - Agree"),
        ("summary_below_data.xlsx", 30, "Harga wajar"),
        ("respondents_in_columns.xlsx", 12, "Die Technik lief"),
        ("portable.por", 30, "Q1"),
    ],
)
def test_the_respondents_and_names_are_found(name, respondents, column):
    table, _ = load(CASES, None, name)
    assert len(table) == respondents and column in answers(table)


@pytest.mark.parametrize(
    "report",
    [
        "Farbe,Anteil,Anzahl\nRot,50%,10\nBlau,30%,6\nGelb,20%,4\n",
        "Item,Disagree,Neutral,Agree,Total\nPay,3,7,10,20\nHours,5,5,10,20\nTeam,1,1,18,20\n",
    ],
)
def test_a_summary_report_is_refused_unless_asked_for(tmp_path, report):
    with pytest.raises(ValueError, match="summary"):
        load(tmp_path, report)
    assert len(load(tmp_path, None, turned=False)[0]) == 3


def test_cells_written_as_formulas_are_their_values(tmp_path):
    table, _ = load(tmp_path, 'A;B\n="3";="a;b"\n="-1";="a;b"\n')
    assert answers(table) == {"A": [3, -1], "B": ["a;b", "a;b"]}


def test_answers_are_sent_in_their_order(tmp_path):
    labels = ["Never", "Sometimes", "Often", "Always", "Don't know"]
    table, _ = load(tmp_path, as_text([["A", "B"], *([label, "1"] for label in labels[::-1] * 3)]))
    assert list(table.domain["A"].values) == labels


JAPANESE = ["とても満足している", "どちらともいえない", "あまり思わない"]


@pytest.mark.parametrize(
    ("encoding", "labels"),
    [
        ("cp932", JAPANESE),
        ("cp932", ["メニュー", "サービス", "スタッフ"]),
        ("euc_jp", JAPANESE),
        ("gbk", ["非常满意", "比较满意", "一般", "完全不同意"]),
        ("big5", ["非常滿意", "比較滿意", "普通", "完全不同意"]),
        ("cp949", ["매우 그렇다", "보통이다", "전혀 그렇지 않다"]),
        ("cp874", ["เห็นด้วยอย่างยิ่ง", "ปานกลาง", "น้อยที่สุด"]),
        ("cp1256", ["موافق بشدة", "محايد", "غير موافق"]),
        ("cp1254", ["Kesinlikle katılıyorum", "Kararsızım", "Hiç değil"]),
        ("koi8-r", ["Полностью согласен", "Скорее не согласен"]),
    ],
)
def test_other_scripts_are_recognised(tmp_path, encoding, labels):
    table, _ = load(
        tmp_path, as_text([["A", "B"], *([x, "1"] for x in labels * 2)]).encode(encoding)
    )
    assert answers(table)["A"] == labels * 2


def test_vietnamese_tones_are_joined_to_their_letters(tmp_path):
    text = "A,B\n" + "Râ\u0301t đô\u0300ng y\u0301,1\nBi\u0300nh thươ\u0300ng,2\n" * 2
    assert answers(load(tmp_path, text.encode("cp1258"))[0])["A"][:2] == [
        "Rất đồng ý",
        "Bình thường",
    ]


def test_hidden_rows_and_empty_formulas_are_reported(tmp_path):
    book = openpyxl.Workbook()
    for row in (["A", "B"], [1, "=A2"], [2, "=A3"], [3, 1]):
        book.active.append(row)
    book.active.row_dimensions[3].hidden = True
    book.save(tmp_path / "s.xlsx")
    table, job = load(tmp_path, None, "s.xlsx")
    assert answers(table)["A"] == [1, 2, 3]
    assert "1 hidden" in job.warnings[0] and "2 formulas" in job.warnings[1]


def test_what_spss_declares_is_passed_on(tmp_path):
    frame = pd.DataFrame(
        {
            "note": ["x" * 300] * 60,
            "ends": [1, 2, 4, 5, 9, 2] * 10,
            "stray": [1, 2, 3] * 19 + [1, 0, -99],
            "bare": [1, 2, 3, 4, 5, 6] * 10,
            "text": ["A2", "A10", "A1"] * 20,
            "w": [0.5, 1.5] * 30,
        }
    )
    labels = {
        "ends": {1: "Poor", 5: "Great", 9: "Don't know"},
        "stray": {1: "Low", 2: "Medium", 3: "High"},
        "bare": {6: "Not applicable"},
        "text": {"A10": "Top", "A1": "Bottom", "A2": "Middle"},
    }
    path = tmp_path / "s.sav"
    pyreadstat.write_sav(
        frame, path, variable_value_labels=labels, variable_measure={"ends": "ordinal"}
    )
    content = bytearray(path.read_bytes())
    content[76:80] = content[68:72]  # weighted by the last variable record
    domain = load(tmp_path, bytes(content), "s.sav")[0].domain
    assert domain["ends"].values == ("Poor", "2", "3", "4", "Great", "Don't know")
    assert domain["ends"].attributes["measure"] == "ordinal"
    assert domain["stray"].values == ("Low", "Medium", "High", "-99", "0")
    assert domain["stray"].attributes["answer_codes"] == [["Low", 1], ["Medium", 2], ["High", 3]]
    assert domain["bare"].is_continuous
    assert domain["bare"].attributes["answer_codes"] == [["Not applicable", 6]]
    assert domain["text"].attributes["answer_codes"] == [["Bottom", 1], ["Middle", 2], ["Top", 3]]
    assert domain["w"] in domain.metas and domain["w"].attributes["weight"]


@pytest.mark.parametrize(
    ("tool", "own"),
    [
        ("Unipark", ["lfdn", "dispcode", "lastpage", "duration", "quality"]),
        ("SoSci Survey", ["CASE", "QUESTNNR", "TIME001", "MISSING"]),
        ("REDCap", ["record_id", "intake_complete"]),
        ("Wenjuanxing", ["序号", "提交答卷时间", "总分"]),
        ("Google Forms", ["타임스탬프", "점수"]),
        ("Google Forms", ["ประทับเวลา", "คะแนน"]),
        ("LimeSurvey", ["id. Response ID", "lastpage. Last page", "seed. Seed"]),
    ],
)
def test_a_tools_own_columns_are_marked(tmp_path, tool, own):
    table, job = load(tmp_path, as_text([[*own, "Pay"], *[["1"] * (len(own) + 1)] * 2]))
    assert (job.tool, metas(table)) == (tool, own)
    assert all(meta.attributes["bookkeeping"] for meta in table.domain.metas)


def test_a_name_that_could_be_a_question_needs_its_tool():
    assert is_bookkeeping("Duration (in seconds)") and is_bookkeeping("lfdn")
    assert not any(map(is_bookkeeping, ["quality", "Status", "Score", "Paid"]))
