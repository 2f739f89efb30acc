"""Small tables for the tests of grading."""

import numpy as np
from Orange.data import ContinuousVariable, DiscreteVariable, Domain, StringVariable, Table

from tests.datasets import EXAMPLES


def example(name):
    return Table(str(EXAMPLES / f"{name}.csv"))


def numbers(**columns):
    domain = Domain([ContinuousVariable(name) for name in columns])
    values = np.array(list(columns.values()), dtype=float).T
    table = Table.from_numpy(domain, np.zeros(values.shape))
    with table.unlocked():  # the constructor would turn infinities into blanks
        table.X[:] = values
    return table


def with_categorical(data, name, answers):
    variable = DiscreteVariable(name, sorted(set(answers)))
    return data.add_column(variable, [variable.values.index(answer) for answer in answers])


def with_text(data, name, answers):
    return data.add_column(StringVariable(name), np.array(answers, dtype=object), to_metas=True)


def battery(low, high, rows=200, items=6, seed=0):
    answers = np.random.default_rng(seed).integers(low, high + 1, (items, rows))
    return {f"q{number}": column for number, column in enumerate(answers, start=1)}


def names(variables):
    return [variable.name for variable in variables]
