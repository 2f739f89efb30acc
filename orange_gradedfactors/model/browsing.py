"""Choose rows and items by factor, split scores by group, and keep names with their factors."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from Orange.data import Table, Variable

from orange_gradedfactors.model.factors import Factors
from orange_gradedfactors.model.identity import Likeness, Portrait
from orange_gradedfactors.model.reading import Reading
from orange_gradedfactors.questionnaire.profile import Profile

MAX_GROUPS = 12


@dataclass(frozen=True)
class Naming:
    """The stored names, laid over one fit."""

    likeness: Likeness
    names: Mapping[str, str]
    #: The key under which each named factor's name is stored.
    keys: Mapping[int, str]

    @classmethod
    def of(
        cls, likeness: Likeness, names: Mapping[str, str], portraits: Mapping[str, Portrait]
    ) -> Naming:
        return cls(likeness, names, likeness.find(names, portraits))

    @property
    def factors(self) -> Factors:
        """The factors with their stored names; others keep the names they came with."""
        factors = self.likeness.reading.factors
        given = list(factors.given_names or ("",) * len(factors))
        for factor, key in self.keys.items():
            given[factor] = self.names[key]
        return replace(factors, given_names=tuple(given))

    @property
    def lost(self) -> list[str]:
        """The stored names that no factor has."""
        shown = {"", *self.factors.given_names}
        return [name for name in dict.fromkeys(self.names.values()) if name not in shown]

    def renamed(self, names: Mapping[int, str]) -> dict[str, str]:
        """The names to store once these factors are given these names."""
        replaced = {self.keys.get(factor) for factor in names}
        kept = {key: name for key, name in self.names.items() if key not in replaced}
        return kept | {self.likeness.reading.keys[factor]: name for factor, name in names.items()}

    def without_lost(self) -> dict[str, str]:
        return {key: self.names[key] for key in self.keys.values()}


def chosen_rows(
    reading: Reading, factors: Sequence[int], threshold: int, every: bool
) -> NDArray[np.intp]:
    """The rows to which every one, or any, of the factors applies to at least that grade."""
    applies = reading.score_grades[list(factors)] >= threshold
    return np.flatnonzero(applies.all(axis=0) if every and factors else applies.any(axis=0))


def chosen_items(reading: Reading, factors: Sequence[int], threshold: int) -> list[Variable]:
    """The items in which a factor shows to at least that grade, or else most of all.
    Of a theme, all its items."""
    loadings = reading.fit.loadings[list(factors)]
    least = np.minimum(loadings.max(axis=1, keepdims=True), threshold)
    shown = ((loadings >= least) & (loadings > 0)).any(axis=0)
    if reading.fit.themes is not None:
        shown = reading.members[list(factors)].any(axis=0)
    return [reading.graded.items[item] for item in np.flatnonzero(shown)]


def item_order(reading: Reading, grouped: bool) -> NDArray[np.intp]:
    """Questionnaire order, or each item under its strongest factor, the strongest item first."""
    if not grouped:
        return np.arange(len(reading.graded.items))
    owner = reading.strongest_factor
    strength = reading.fit.loadings if reading.fit.themes is None else reading.merit
    highest = strength[owner, np.arange(len(owner))].astype(float)
    return np.lexsort((-highest, owner, owner < 0))


def group_columns(data: Table) -> list[Variable]:
    """The classes and metas that split the rows into a few groups."""
    columns, first = [], data[:3000]
    for variable in data.domain.class_vars + data.domain.metas:
        some = first.get_column(variable)
        distinct = len({value for value in some.tolist() if value == value and value != ""})
        few = variable.is_discrete or (not variable.is_time and 1 < distinct <= MAX_GROUPS)
        if few and distinct < len(some):
            columns.append(variable)
    return columns


@dataclass(frozen=True)
class Spread:
    """One group's number of rows at each grade, and without a score."""

    label: str
    counts: NDArray[np.intp]
    unknown: int
    #: With weights: the weight at each grade, and the effective size of those with a score.
    weights: NDArray[np.float64] | None = None
    effective: float | None = None

    @property
    def known(self) -> int:
        return int(self.counts.sum())

    @property
    def shares(self) -> NDArray[np.float64]:
        """Of the rows that have a score."""
        amounts = self.counts if self.weights is None else self.weights
        return amounts / (amounts.sum() or 1)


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

    def spread(self, reading: Reading, factor: int) -> list[Spread]:
        """The scores of each group that has rows."""
        bins = reading.graded.levels + 1
        places = self.of_row * bins + reading.score_grades[factor] % bins
        counts = np.bincount(places, minlength=len(self.labels) * bins).reshape(-1, bins)
        groups = zip(self.labels, counts, strict=True)
        spreads = [Spread(label, row[:-1], int(row[-1])) for label, row in groups]
        if reading.fit.weights is not None:
            sums = np.bincount(places, reading.fit.weights, counts.size).reshape(-1, bins)
            known = reading.score_grades[factor] >= 0
            for at, spread in enumerate(spreads):
                effective = reading.effective(known & (self.of_row == at))
                spreads[at] = replace(spread, weights=sums[at, :-1], effective=effective)
        return [spread for spread in spreads if spread.known or spread.unknown]
