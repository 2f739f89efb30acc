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


AGREE = ["Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree"]
#: Answers in no language.
UNKNOWN = ["Zorp", "Blim", "Quax", "Mib"]


def answers(labels, prefix="q", rows=200, items=4, seed=0):
    """A battery whose items take `labels` about equally often."""
    drawn = np.random.default_rng(seed).integers(0, len(labels), (items, rows))
    return {f"{prefix}{i}": [labels[n] for n in row] for i, row in enumerate(drawn, start=1)}


def worded(text=False, **columns):
    """Typed as by Orange's File widget: words in alphabetical order, or as text metas."""
    rows = len(next(iter(columns.values())))
    data = Table.from_numpy(Domain([]), np.empty((rows, 0)))
    for name, column in columns.items():
        if isinstance(column[0], str):
            data = (with_text if text else with_categorical)(data, name, list(column))
        else:
            data = data.add_column(ContinuousVariable(name), np.array(column, dtype=float))
    return data


def degrees(columns, labels):
    steps = {label: place / (len(labels) - 1) for place, label in enumerate(labels)}
    return np.array([[steps.get(a, np.nan) for a in column] for column in columns.values()]).T
