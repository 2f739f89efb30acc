"""Choose rows and items by factor, split scores by group, and keep names with their factors."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from Orange.data import Table, Variable

from orange_gradedfactors.grading.profile import Profile
from orange_gradedfactors.model.factors import Factors
from orange_gradedfactors.model.reading import Reading

MAX_GROUPS = 12


def named(reading: Reading, names: Mapping[str, str]) -> Factors:
    """The factors with the names stored under their keys; others keep the names they came with."""
    factors = reading.factors
    before = factors.given_names or ("",) * len(factors)
    given = tuple(names.get(key, name) for key, name in zip(reading.keys, before, strict=True))
    return replace(factors, given_names=given)


def chosen_rows(
    reading: Reading, factors: Sequence[int], threshold: int, every: bool
) -> NDArray[np.intp]:
    """The rows to which every one, or any, of the factors applies to at least that grade."""
    applies = reading.score_grades[list(factors)] >= threshold
    return np.flatnonzero(applies.all(axis=0) if every and factors else applies.any(axis=0))


def chosen_items(reading: Reading, factors: Sequence[int], threshold: int) -> list[Variable]:
    """The items in which a factor shows to at least that grade, or else most of all."""
    loadings = reading.fit.loadings[list(factors)]
    least = np.minimum(loadings.max(axis=1, keepdims=True), threshold)
    shown = ((loadings >= least) & (loadings > 0)).any(axis=0)
    return [reading.graded.items[item] for item in np.flatnonzero(shown)]


def item_order(reading: Reading, grouped: bool) -> NDArray[np.intp]:
    """Questionnaire order, or each item under its strongest factor, highest loading first."""
    if not grouped:
        return np.arange(len(reading.graded.items))
    owner = reading.strongest_factor
    highest = reading.fit.loadings.max(axis=0).astype(float)
    return np.lexsort((-highest, owner, owner < 0))


def group_columns(data: Table) -> list[Variable]:
    """The classes and metas that split the rows into a few groups."""
    columns = []
    for variable in data.domain.class_vars + data.domain.metas:
        some = data.get_column(variable)[:3000]
        distinct = len({value for value in some.tolist() if value == value and value != ""})
        few = variable.is_discrete or (not variable.is_time and 1 < distinct <= MAX_GROUPS)
        if few and distinct < len(some):
            columns.append(variable)
    return columns


@dataclass(frozen=True)
class Groups:
    """The rows split by one column: its commonest values, the rest together, then the blanks."""

    title: str
    labels: list[str]
    of_row: NDArray[np.intp]

    @classmethod
    def by(cls, data: Table, variable: Variable) -> Groups:
        column = Profile.read(data, variable)
        kept = np.sort(np.argsort(-column.counts, kind="stable")[:MAX_GROUPS])
        group = np.full(len(column.counts) + 1, len(kept))
        group[kept], group[-1] = np.arange(len(kept)), len(kept) + 1
        labels = [column.label(int(value)) for value in kept] + ["(others)", "(not given)"]
        return cls(variable.name, labels, group[column.rows])

    def spread(self, reading: Reading, factor: int) -> list[tuple[str, NDArray[np.intp]]]:
        """For each group with rows, its count at each grade and then of unknown scores."""
        bins = reading.graded.levels + 1
        places = self.of_row * bins + reading.score_grades[factor] % bins
        counts = np.bincount(places, minlength=len(self.labels) * bins).reshape(-1, bins)
        return [(label, row) for label, row in zip(self.labels, counts, strict=True) if row.any()]
