from unittest.mock import MagicMock

import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from Orange.data import Domain, Table
from Orange.data.sql.table import SqlTable

from orange_gradedfactors.core import limits
from orange_gradedfactors.grading import auto_grade
from orange_gradedfactors.grading.items import ItemScale
from tests import datasets
from tests.grading.tables import battery, example, names, numbers, with_categorical, with_text


def scale(graded, index=0):
    return ItemScale.of(graded.domain.attributes[index])


def test_five_athletes_against_the_finishers_give_the_papers_table():
    graded = auto_grade(example("decathlon_top5"), example("decathlon_finishers"))
    assert_array_equal(graded.X * 4, datasets.ATHLETES)
    assert scale(graded).grade_names == ("not at all", "a little", "half", "quite", "fully")


def test_finishers_give_the_published_grades(shared):
    published = Table(str(shared / "paper" / "decathlon_2004_graded.csv"))
    assert_array_equal(auto_grade(example("decathlon_finishers")).X, published.X)


def test_bfi_gives_its_items_and_keeps_every_row():
    data = example("bfi")
    graded = auto_grade(data)
    assert_array_equal(graded.X, datasets.bfi())
    assert names(graded.domain.metas) == ["gender", "education", "age"]
    assert_array_equal(graded.ids, data.ids)
    assert scale(graded).codes == (1, 2, 3, 4, 5, 6)


def test_background_codes_are_told_from_items_without_their_names():
    data = example("bfi")
    renamed = [v.copy(name=v.name[::-1]) if len(v.name) > 2 else v for v in data.domain.attributes]
    assert auto_grade(Table.from_numpy(Domain(renamed), data.X)).X.shape == (2800, 25)


@pytest.mark.filterwarnings("ignore:No grade for")
@pytest.mark.parametrize("file, first, count", [("turkiye.csv", 5, 28), ("airline.csv.gz", 8, 14)])
def test_real_surveys_give_their_items(shared, file, first, count):
    data = Table(str(shared / "surveys" / file))
    graded = auto_grade(data)
    assert names(graded.domain.attributes) == names(data.domain.attributes[first : first + count])
    assert scale(graded).codes == (1, 2, 3, 4, 5)


@pytest.mark.parametrize("rows", [6, 15, 300])
@pytest.mark.parametrize(
    "ends", [(1, 3), (1, 5), (1, 7), (0, 4), (0, 10), (1, 10), (-2, 2), (-3, 3)]
)
def test_ratings_map_one_to_one(ends, rows):
    low, high = ends
    items = battery(low, high, rows, items=8)
    years = np.random.default_rng(1).integers(18, 80, rows)
    graded = auto_grade(numbers(id=np.arange(rows) + 1, **items, yrs=years))
    assert_allclose(graded.X * (high - low) + low, np.column_stack(list(items.values())))


def test_items_that_use_part_of_the_scale_are_graded_on_all_of_it():
    data = numbers(**battery(1, 5, 100), liked=[4, 5] * 50)
    data = with_categorical(data, "q7", ["1", "2"] * 50)
    graded = auto_grade(with_categorical(data, "smoker", ["1", "2"] * 50))
    assert_array_equal(graded.X[:2, -2:], [[0.75, 0], [1, 0.25]])
    assert names(graded.domain.metas) == ["smoker"]


def test_one_item_that_reaches_the_top_of_a_small_sample_sets_the_scale():
    graded = auto_grade(numbers(**battery(1, 4, 8, items=20), q21=[1, 2, 3, 4, 5, 3, 2, 1]))
    assert (graded.X.shape[1], scale(graded).levels) == (21, 5)


def test_a_background_name_inside_a_battery_is_an_item():
    titles = ["Health", "Education", "Income", "Friends", "Housing", "Region"]
    graded = auto_grade(numbers(**dict(zip(titles, battery(1, 5).values(), strict=True))))
    assert names(graded.domain.metas) == ["Region"]


@pytest.mark.parametrize("code", [9, 99, -99, -1])
def test_codes_neither_stretch_the_scale_nor_get_a_grade(code):
    items = battery(1, 5)
    for column in items.values():
        column[:7] = code
    with pytest.warns(UserWarning, match=rf"42 answers off the scale \({code}\)"):
        graded = auto_grade(numbers(**items))
    assert scale(graded).codes == (1, 2, 3, 4, 5)
    assert np.isnan(graded.X[:7]).all() and not np.isnan(graded.X[7:]).any()


def test_text_column_of_numbers_is_an_item():
    graded = auto_grade(with_text(numbers(**battery(1, 5, 5)), "q9", ["1", "N/A", " 5", "", "3"]))
    assert_array_equal(graded.get_column("q9"), [0, np.nan, 1, np.nan, 0.5])


def test_zero_one_table_has_two_grades_dense_or_sparse():
    data = numbers(**battery(0, 1), always=[1] * 200, never=[0] * 200)
    for table in (data, Table.from_numpy(data.domain, sp.csr_matrix(data.X))):
        graded = auto_grade(table)
        assert_array_equal(graded.X, data.X)
        assert scale(graded).levels == 2


@pytest.mark.parametrize("levels", [3, 4, 5, 11, 101])
def test_degrees_stay_as_they_are(levels):
    items = {name: column / (levels - 1) for name, column in battery(0, levels - 1).items()}
    data = numbers(**items, crisp=[0, 1] * 100)
    graded = auto_grade(data)
    assert_array_equal(graded.X, data.X)
    assert scale(graded).levels == levels


def test_grading_a_graded_table_changes_nothing():
    once = auto_grade(example("bfi")[:4])
    twice = auto_grade(once)
    assert_array_equal(twice.X, once.X)
    assert scale(twice) == scale(once)


def test_table_without_ratings_is_scores_and_keeps_its_class_and_texts():
    iris = Table("iris")
    first = iris.domain[0].copy()
    first.attributes["text"] = "How long is the sepal?"
    domain = Domain([first, *iris.domain.attributes[1:]], iris.domain.class_var)
    graded = auto_grade(Table.from_numpy(domain, iris.X, iris.Y))
    stretched = (iris.X - iris.X.min(axis=0)) / np.ptp(iris.X, axis=0)
    assert np.abs(graded.X - stretched).max() <= 0.125 + 1e-9
    assert_array_equal(graded.Y, iris.Y)
    assert graded.domain[0].attributes["text"] == "How long is the sepal?"


def test_one_zero_makes_a_scale_of_zero_to_ten():
    items = battery(1, 10)
    items["q3"][0] = 0
    assert scale(auto_grade(numbers(**items))).codes == tuple(range(11))


def test_sql_table_is_downloaded_only_within_the_limit():
    data = numbers(**battery(1, 5))
    sql = MagicMock(SqlTable, domain=data.domain, X=data.X, Y=data.Y, metas=data.metas)
    sql.copy.return_value = sql
    sql.__len__.return_value = limits.MAX_ROWS + 1
    with pytest.raises(ValueError, match="rows"):
        auto_grade(sql)
    sql.download_data.assert_not_called()
    sql.__len__.return_value = len(data)
    assert_array_equal(auto_grade(sql).X, (data.X - 1) / 4)


def test_too_wide_a_table_is_refused():
    with pytest.raises(ValueError, match="5,?000"):
        auto_grade(Table.from_numpy(None, np.ones((2, limits.MAX_ITEMS + 1))))


CELLS = st.sampled_from([0, 1, 2, 3, 5, -2, 99, 0.5, 1e308, -1e308, 5e-324, np.nan, np.inf])


@pytest.mark.filterwarnings("ignore::UserWarning")
@given(st.integers(1, 12).flatmap(lambda n: st.lists(st.tuples(*[CELLS] * n), min_size=1)))
def test_any_numbers_give_grades_or_one_sentence(columns):
    data = numbers(**{f"c{i}": column for i, column in enumerate(columns)})
    try:
        graded = auto_grade(data)
    except ValueError as error:
        assert str(error).startswith("No ")
        return
    steps = graded.X[~np.isnan(graded.X)] * (scale(graded).levels - 1)
    assert_allclose(steps, np.clip(np.rint(steps), 0, scale(graded).levels - 1))
    assert_array_equal(data.transform(graded.domain).X, graded.X)
