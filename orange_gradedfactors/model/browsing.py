"""Choose rows and items by factor, split scores by group, and keep names with their factors."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from Orange.data import Table, Variable

from orange_gradedfactors.core.weights import effective_size
from orange_gradedfactors.model.factors import Factors
from orange_gradedfactors.model.grouping import Grouping
from orange_gradedfactors.model.identity import Likeness, Portrait
from orange_gradedfactors.model.reading import Reading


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


@dataclass(frozen=True)
class Spread:
    """One group's number of rows at each grade, and without a score."""

    label: str
    counts: NDArray[np.intp]
    unknown: int
    #: At each grade, the weighted share of the rows that have a score.
    shares: NDArray[np.float64]
    #: With weights, the effective size of those with a score.
    effective: float | None = None

    @property
    def known(self) -> int:
        return int(self.counts.sum())


@dataclass(frozen=True)
class Groups:
    """The groups of one column, then the rows that gave no answer."""

    title: str
    labels: list[str]
    of_row: NDArray[np.intp]

    @classmethod
    def by(cls, data: Table, variable: Variable) -> Groups:
        found = Grouping.by(data, variable)
        labels = [*found.labels, "(not given)"]
        return cls(found.title, labels, found.of_row % len(labels))

    def spread(self, reading: Reading, factor: int) -> list[Spread]:
        """The scores of each group that has rows."""
        bins = reading.graded.levels + 1
        places = self.of_row * bins + reading.score_grades[factor].astype(np.intp) % bins
        counts, weights = (
            np.bincount(places, each, len(self.labels) * bins).reshape(-1, bins)
            for each in (None, reading.graded.weights)
        )
        own, scored = reading.graded.weights, reading.score_grades[factor] >= 0
        return [
            Spread(
                label,
                row[:-1],
                int(row[-1]),
                weight / (weight.sum() or 1),
                effective=None
                if own is None
                else effective_size(own[scored & (self.of_row == at)]),
            )
            for at, (label, row, weight) in enumerate(
                zip(self.labels, counts, weights[:, :-1], strict=True)
            )
            if row.any()
        ]
