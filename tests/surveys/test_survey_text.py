import csv
import gzip
import io
import zipfile

import pytest

from orange_gradedfactors.surveys import job as limits
from orange_gradedfactors.surveys import read_survey
from tests.surveys.files import EXPECTED, HEADER, ROWS, answers, as_text, load, metas

TEXT = as_text()


def zipped(content):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("export.csv", content)
    return out.getvalue()


ENCODINGS = "utf-8-sig utf-16 utf-16-le utf-16-be utf-32 cp1252 mac-roman cp850".split()  # noqa: SIM905
FORMS = {
    **{name: TEXT.encode(name) for name in ENCODINGS},
    "tabs": as_text(separator="\t"),
    "bars": as_text(separator="|"),
    "semicolons": as_text(separator=";").replace(".", ","),
    "quoted decimal commas": as_text(quoting=csv.QUOTE_ALL).replace(".", ","),
    "declared separator": "sep=;\r\n" + as_text(separator=";"),
    "windows": as_text(end="\r\n"),
    "old mac": as_text(end="\r"),
    "doubled line ends": as_text(end="\r\r\n"),
    "no last line end": TEXT.rstrip(),
    "spaces": TEXT.replace(",", " ,\xa0"),
    "spaces around quotes": as_text(quoting=csv.QUOTE_ALL).replace(",", " , "),
    "trailing separators": TEXT.replace("\n", ",,\n"),
    "empty first column": as_text([["", *row] for row in (HEADER, *ROWS)]),
    "title": "Our survey; spring\n\n" + TEXT,
    "padded title": "Our survey,,,,\nExported:,1 May,,,\n,,,,\n" + TEXT,
    "title with a comma": "Survey, spring\n" + as_text(separator=";"),
    "empty rows": TEXT.replace("\n", "\n,,,,\n\n"),
    "footer": TEXT + "\nMade with a survey tool",
    "total": TEXT + "Total,,,12,20.25\n",
    "full-width digits": TEXT.replace("1.5", "１．５"),
    "units": as_text([HEADER, ["", "", "", "points", "h"], *ROWS]),
    "header again": as_text([HEADER, *ROWS[:2], HEADER, *ROWS[2:]]),
    "NA among numbers": TEXT.replace(",,0.5", ",NA,0.5"),
    "one bad byte": TEXT.encode().replace("Café".encode(), b"Caf\xe9"),
    "gzip": gzip.compress(TEXT.encode()),
    "zip": zipped(TEXT),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_ordinary_form_gives_the_same_table(tmp_path, form):
    table, _ = load(tmp_path, FORMS[form])
    assert answers(table) == EXPECTED
    assert metas(table) == ["ID"]


@pytest.mark.parametrize(
    ("encoding", "labels"),
    [
        ("cp1250", ["Určitě ano", "Spíše ne"]),
        ("cp1250", ["Určitě", "Občas"]),
        ("cp1250", ["Zgadzam się", "Często", "Źle"]),
        ("iso8859-2", ["Spíše souhlasím", "Vůbec", "Vždy"]),
        ("cp1252", ["Não sei", "Às vezes"]),
        ("cp1252", ["Più o meno", "Sì", "Né"]),
        ("cp1252", ["Don’t know", "Agree"]),
        ("mac-roman", ["Don’t know", "Agree"]),
        ("mac-roman", ["Häufig", "Überhaupt nicht", "Mäßig"]),
        ("cp1251", ["Полностью согласен", "Скорее не согласен", "Затрудняюсь ответить"]),
    ],
)
def test_a_code_page_is_found_and_called_a_guess(tmp_path, encoding, labels):
    rows = [["A", "B"], *([label, "1"] for label in labels)]
    table, job = load(tmp_path, as_text(rows).encode(encoding))
    assert answers(table)["A"] == labels
    assert "encoding is a guess" in " ".join(job.notes + job.warnings)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("A,B\n", "no respondents"),
        (TEXT[:-8], "cut short"),
        (TEXT + '6,"Satis', "quotation mark in line 7"),
        ('A,B\n1,"x\n2,y\n3,"z"\n', "quotation mark in line 2"),
        (TEXT.replace("2,Satisfait", "2,Oui, satisfait"), "Row 3 has 6 cells"),
        (gzip.compress(TEXT.encode())[:-20], "cut short"),
        (TEXT.encode("utf-16")[:-1], "cut short"),
        (TEXT * 50 + "\0" * 9, "damaged"),
        (b"%PDF-1.7", "PDF"),
        (bytes(range(256)), "not a table"),
        ('{"SurveyEntry": {}}', "JSON"),
        ("<!DOCTYPE html><p>Sign in", "web page"),
    ],
    ids=range(13),
)
def test_a_broken_file_is_refused_with_its_cause(tmp_path, content, cause):
    with pytest.raises(ValueError, match=cause):
        load(tmp_path, content)


@pytest.mark.parametrize(
    ("content", "doubt"),
    [
        ("A,B\nx,Agree\ny,Agree\nx,Agr", "looks cut short"),
        ("A,B,C\n1,2,3\n1,2\n3,2,1\n", "fewer cells"),
        ('A,B\n"1,234",1\n5,2\n', "“1,234” was read as 1234"),
        ("A;B\n1,234;1\n5;2\n", "“1,234” was read as 1.234"),
        ("1,2,3\n2,2,1\n3,1,1\n", "taken as the header"),
        ("3,2,3\n2,2,1\n3,1,1\n", "taken as a respondent"),
        ("A,B\nr1,1,2\nr2,2,1\n", "row names"),
        ("A,B\nDÃ©Ã§u,1\n", "garbled"),
    ],
)
def test_a_doubt_is_never_kept_quiet(tmp_path, content, doubt):
    (tmp_path / "s.csv").write_bytes(content.encode())
    with pytest.warns(UserWarning, match=doubt):
        read_survey(str(tmp_path / "s.csv"))


def test_overrides_win(tmp_path):
    content = "x;y\nA;B\n1,234;è\n5;è\n".encode("cp1252")
    asked = {"encoding": "cp1250", "separator": ";", "decimal": ".", "skip_rows": 1}
    table, job = load(tmp_path, content, header_rows=1, **asked)
    assert answers(table) == {"A": [1234, 5], "B": ["č", "č"]}
    assert not job.warnings


def test_words_stay_as_written(tmp_path):
    labels = ["None", "NA", 'Yes, "very"', "two\nlines", "=1+1", "?"]
    table, _ = load(tmp_path, as_text([["A", "B"], *([label, "1"] for label in labels * 2)]))
    assert answers(table)["A"] == labels * 2


@pytest.mark.parametrize(
    ("cells", "expected"),
    [(["1,5", "2,5", "3,25"], [1.5, 2.5, 3.25]), (["Yes, a lot", "Not at all", "No"], None)],
)
def test_one_column_is_not_split(tmp_path, cells, expected):
    table, _ = load(tmp_path, "\n".join(["How much", *cells]) + "\n")
    assert answers(table) == {"How much": expected or cells}


def test_repeated_and_empty_names_become_distinct(tmp_path):
    table, _ = load(tmp_path, "Q,Q,,Q (2)\n1,2,3,4\n2,2,3,1\n")
    assert answers(table) == {"Q": [1, 2], "Q (3)": [2, 2], "Column 3": [3, 3], "Q (2)": [4, 1]}


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_long_files_are_read_and_checked_like_short_ones(tmp_path, end):
    rows = [HEADER, *map(list, ROWS * 600)]
    rows[1201][4] = "1.5\n"
    table, job = load(tmp_path, as_text(rows, end=end).replace("1.5\n\r", "1.5\r"))
    assert answers(table) == {name: column * 600 for name, column in EXPECTED.items()}
    rows[1201][4] = "1.5"
    rows[2000].pop()
    assert "first row 2,001" in load(tmp_path, as_text(rows, end=end))[1].warnings[0]
    rows[2001].append("7")
    with pytest.raises(ValueError, match="Row 2,002 has 6 cells"):
        load(tmp_path, as_text(rows, end=end))


def test_a_moved_or_locked_file_is_named(tmp_path, monkeypatch):
    with pytest.raises(FileNotFoundError, match="gone.csv.*moved"):
        read_survey(tmp_path / "gone.csv")

    def locked(path, mode):
        raise PermissionError(13, "Permission denied")

    (tmp_path / "survey.csv").write_text(TEXT, "utf-8")
    monkeypatch.setattr("pathlib.Path.open", locked)
    with pytest.raises(PermissionError, match="locked"):
        load(tmp_path, None)


@pytest.mark.parametrize("pack", [bytes, gzip.compress, zipped])
def test_the_size_limit_holds_for_unpacked_content(tmp_path, monkeypatch, pack):
    monkeypatch.setattr(limits, "MAX_BYTES", 5_000)
    with pytest.raises(ValueError, match="limit"):
        load(tmp_path, pack(TEXT.encode() * 100))
