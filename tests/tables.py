"""Orange tables and fitted factors for tests and benchmarks."""

import numpy as np
from Orange.data import ContinuousVariable, Domain, Table

from orange_gradedfactors.grading import auto_grade
from orange_gradedfactors.model.fitting import Recipe
from orange_gradedfactors.model.graded import Graded
from tests.datasets import EXAMPLES


def example(name):
    return Table(str(EXAMPLES / f"{name}.csv"))


def athletes():
    return auto_grade(example("decathlon_top5"), example("decathlon_finishers"))


def bfi():
    return auto_grade(example("bfi"))


def numbers(values, names=None):
    values = np.array(values, float)
    names = names or [f"q{j + 1}" for j in range(values.shape[1])]
    return Table.from_numpy(Domain([ContinuousVariable(name) for name in names]), values)


def infinite():
    table = numbers([[1, 0]])
    with table.unlocked():
        table.X[0, 1] = np.inf
    return table


def factors_of(table, **recipe):
    return Recipe(**recipe).fit(Graded.of(table))
