import numpy as np
import pytest
from Orange.data import DiscreteVariable, Domain, Table

from orange_gradedfactors.model.graded import Graded, NotGraded
from tests.tables import athletes, example, infinite, numbers

nan = np.nan


@pytest.mark.parametrize(
    ("values", "levels"),
    [
        ([[0, 1], [1, nan]], 2),
        ([[0.25, 1], [0.5, 0]], 5),
        ([[0.333, 1], [0.667, 0]], 4),
        ([[0.5, 0.2]], 11),
        ([[0.37, 0.5]], 101),
    ],
)
def test_degrees_show_their_scale(values, levels):
    assert Graded.of(numbers(values)).levels == levels
    assert Graded.of(numbers(np.nan_to_num(values)).to_sparse()).levels == levels


def test_categorical_zeros_and_ones_are_read_by_label():
    domain = Domain([DiscreteVariable("a", ("1", "0")), DiscreteVariable("b", ("1",))])
    graded = Graded.of(Table.from_numpy(domain, np.array([[0, 0], [1, nan]])))
    assert graded.grades.tolist() == [[1, 0], [1, 255]]


@pytest.mark.parametrize(
    "table",
    [example("bfi"), Table("titanic"), infinite(), numbers([[0.1234, 0.7654]])],
)
def test_ungraded_data_is_sent_to_grade_scale(table):
    with pytest.raises(NotGraded, match="Grade Scale"):
        Graded.of(table)


def test_a_changed_value_in_a_graded_table_is_located():
    table = athletes()
    with table.unlocked():
        table.X[2, 1] = 0.6
    with pytest.raises(NotGraded, match="“long jump” is not on the scale of 5 grades .row 3"):
        Graded.of(table)


def test_a_graded_table_keeps_its_scale_through_a_tab_file(tmp_path):
    athletes().save(str(tmp_path / "graded.tab"))
    assert Graded.of(Table(str(tmp_path / "graded.tab"))).scales == Graded.of(athletes()).scales
