import zipfile
from dataclasses import replace

import numpy as np
import pytest
from Orange.data import ContinuousVariable, DiscreteVariable, StringVariable

from orange_gradedfactors.export.content import Content
from orange_gradedfactors.export.formats import FORMATS
from orange_gradedfactors.export.privacy import Withheld, judge
from orange_gradedfactors.model.comparer import Comparer
from orange_gradedfactors.model.grouping import Grouping
from tests.tables import athletes, bfi, factors_of, numbers

ROWS = 40
PEOPLE = [f"Zed{a} Quux{b}" for a in "abcdefgh" for b in "abcde"]
SECRETS = {
    "v1": PEOPLE,
    "v2": [f"quux{n}@example.invalid" for n in range(ROWS)],
    "Postcode": ["QUUX north", "QUUX south"] * (ROWS // 2),
    "v4": [f"I told quux about it {n} times" for n in range(ROWS)],
}


def with_column(data, name, values, discrete=False):
    if not isinstance(values[0], str):
        return data.add_column(ContinuousVariable(name), np.array(values, float), to_metas=True)
    if not discrete:
        return data.add_column(StringVariable(name), np.array(values, object), to_metas=True)
    labels = sorted(set(values))
    codes = np.array([labels.index(value) for value in values], float)
    return data.add_column(DiscreteVariable(name, labels), codes, to_metas=True)


def surveyed(**recipe):
    data = bfi()[:ROWS]
    for name, values in {**SECRETS, "Gender": ["f", "m"] * (ROWS // 2)}.items():
        data = with_column(data, name, values, discrete=len(set(values)) == 2)
    data.name = "from quux@example.invalid"
    factors = factors_of(data, n_factors=2, **recipe)
    groups = [Grouping.by(data, data.domain[name]) for name in ("Postcode", "Gender")]
    return replace(factors, comparisons=Comparer(factors).compare(groups))


def each(pattern):
    return [pattern.format(n) for n in range(10, 10 + ROWS)]


WORDS = [person.split()[0] for person in PEOPLE[::5]] * 5
PLACES = list(np.linspace(48.12345, 49.54321, ROWS))
CASES = [
    *[(n, WORDS, Withheld.NAME) for n in ("Vorname", "Příjmení", "first_name", "Name", "姓名")],
    ("Q9", PEOPLE, Withheld.NAME),
    ("Q9", each("a{}@example.invalid"), Withheld.CONTACT),
    ("Q9", ["yes"] * 39 + ["a@example.invalid"], Withheld.CONTACT),
    ("id", each("a{}@example.invalid"), Withheld.CONTACT),
    ("Q9", each("192.0.2.{}"), Withheld.CONTACT),
    ("Q9", each("2001:db8::{}"), Withheld.CONTACT),
    ("Q9", each("+44 7700 9001{}"), Withheld.CONTACT),
    ("Téléphone", list(range(600000000, 600000040)), Withheld.CONTACT),
    ("Q9", each("{} Mill Road"), Withheld.PLACE),
    ("Q9", each("Mühlenstraße {}"), Withheld.PLACE),
    ("Q9", each("SW{} 1AA"), Withheld.PLACE),
    ("Q9", each("48.1{}45, 11.5432"), Withheld.PLACE),
    *[(n, PLACES, Withheld.PLACE) for n in ("LocationLatitude", "lng", "Breitengrad", "y")],
    *[(n, [10115, 80331] * 20, Withheld.PLACE) for n in ("PLZ", "ZIP code", "Código postal")],
    ("Q9", each("it was fine for {} days"), Withheld.TEXT),
    ("Q9", ["no"] * 39 + ["my manager shouts at us"], Withheld.TEXT),
    ("Q3_Page Submit", PLACES, Withheld.NOISE),
    ("ResponseId", each("R_1xKf{}"), None),
    ("Respondent ID", list(range(11400000000, 11400000040)), None),
    ("Started", each("2020-01-02 10:{}"), None),
    ("Preferred contact", ["phone", "letter"] * 20, None),
    ("Region", ["North East", "South West"] * 20, None),
    ("Hours on the phone", list(range(ROWS)), None),
    ("Gate location", [1, 2, 3, 4] * 10, None),
    ("Age", list(range(20, 60)), None),
]


@pytest.mark.parametrize(("name", "values", "reason"), CASES)
def test_a_column_is_judged_by_its_name_and_by_what_it_holds(name, values, reason):
    discrete = name == "Preferred contact"
    data = with_column(numbers(np.eye(ROWS)[:, :2]), name, values, discrete)
    assert judge(data, data.domain[name], survey=True) is reason


def all_text(files):
    text = b""
    for file in files:
        if zipfile.is_zipfile(file):
            with zipfile.ZipFile(file) as parts:
                text += b"".join(map(parts.read, parts.namelist()))
        else:
            text += file.read_bytes()
    return text.lower()


@pytest.mark.parametrize("key", FORMATS)
def test_no_format_gives_away_what_is_withheld(key, tmp_path):
    factors = surveyed()
    assert b"quux" in all_text(FORMATS[key].save(Content(factors, everything=True), tmp_path / "a"))
    text = all_text(FORMATS[key].save(Content(factors), tmp_path / "b"))
    assert b"quux" not in text
    assert key == "latex" or b"left out of this export" in text


def test_the_note_names_each_column_and_groups_stay():
    content = Content(surveyed())
    assert content.left_out_note == (
        "Left out of this export: names (v1), contact details (v2), addresses and locations "
        "(Postcode), free text (v4) and 1 table by such columns."
    )
    assert [sheet.name for sheet in content.comparison_sheets] == ["Gender"]


def test_athletes_keep_their_names():
    content = Content(factors_of(athletes()))
    assert "Clay" in content.scores.columns[1].cells() and not content.left_out_note
