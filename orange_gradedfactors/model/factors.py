"""What travels on the Factors signal: a fitted model with its data and names."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from Orange.data import Table, Variable

from orange_gradedfactors.core.cells import answered, distinct
from orange_gradedfactors.core.chain import Degrees
from orange_gradedfactors.core.fit import Fit
from orange_gradedfactors.core.reliability import NOWHERE, Quality
from orange_gradedfactors.core.weights import effective_size
from orange_gradedfactors.model.cautions import cautions
from orange_gradedfactors.model.graded import Graded
from orange_gradedfactors.model.scoring import Scorer, published_scores
from orange_gradedfactors.model.terms import KMO, METHODS, TNORMS, kmo_word
from orange_gradedfactors.questionnaire.prose import counted

if TYPE_CHECKING:
    from orange_gradedfactors.model.comparing import Comparison, Drivers


@dataclass(frozen=True, eq=False)
class Factors:
    #: With the items that the fit has turned already so, in their grades and their scales.
    graded: Graded
    fit: Fit
    #: What the user calls each factor; empty, or "" for one factor, where nothing was given.
    given_names: tuple[str, ...] = ()
    #: Each factor's stability, where it was measured.
    stability: tuple[float, ...] | None = None
    #: Why the method was chosen, where the user left that open.
    reason: str = ""
    #: What Compare Groups found.
    comparisons: tuple[Comparison, ...] = ()
    drivers: Drivers | None = None

    def __len__(self) -> int:
        return self.fit.n_factors

    @property
    def data(self) -> Table:
        return self.graded.data

    @property
    def items(self) -> tuple[Variable, ...]:
        return self.graded.items

    @property
    def quality(self) -> Quality | None:
        return self.fit.quality

    @cached_property
    def unplaced(self) -> tuple[int, ...]:
        """The items that belong to no theme."""
        return tuple(self.fit.themes.members(NOWHERE).tolist()) if self.fit.themes else ()

    @cached_property
    def cautions(self) -> tuple[str, ...]:
        """Why the factors should not be trusted, in the words of every widget and export."""
        return tuple(cautions(self))

    @cached_property
    def names(self) -> tuple[str, ...]:
        given = self.given_names or ("",) * len(self)
        return tuple(name or f"Factor {number}" for number, name in enumerate(given, 1))

    @cached_property
    def titles(self) -> tuple[str, ...]:
        """What Factor Browser calls each: the user's name, or else the suggested one."""
        from orange_gradedfactors.model.reading import Reading  # which is built on this class

        given = self.given_names or ("",) * len(self)
        suggested = self.names if all(given) else Reading(self).suggested_names
        return tuple(a or b or c for a, b, c in zip(given, suggested, self.names, strict=True))

    @cached_property
    def scores(self) -> Degrees:
        """Shape (rows, factors); NaN where the row answered none of the factor's top items."""
        return published_scores(self.fit)

    @cached_property
    def loadings(self) -> Degrees:
        """Shape (factors, items)."""
        return self.fit.chain.degrees(self.fit.loadings)

    @cached_property
    def scorer(self) -> Scorer:
        return Scorer.of(self.items, self.fit)

    def first(self, n_factors: int) -> Factors:
        stability = self.stability and self.stability[:n_factors]
        fit, names = self.fit.first(n_factors), self.given_names[:n_factors]
        return replace(
            self, fit=fit, given_names=names, stability=stability, comparisons=(), drivers=None
        )

    def outcome(self) -> str:
        """What was decomposed and how far that got, in a sentence or two."""
        size = f"{counted(len(self.data), 'row')} × {counted(len(self.items), 'item')}"
        if weighting := dict(self._weighting()):
            size += f" (weighted; effective size {weighting['Effective size']})"
        if self.fit.themes:
            return f"{size} on {self.graded.levels} grades. {self._themes_found()}"
        matching = self.fit.measures.matching[-1]
        share = "every answer" if matching == 1 else f"{percent(matching)} of the answers"
        return (
            f"{size} on {self.graded.levels} grades. "
            f"Found {counted(len(self), 'factor')}, reproducing {share}. {self.verdict}"
        ).strip()

    def _themes_found(self) -> str:
        if not self:
            return "Found no themes."
        turned, left = int(self.fit.reversed.sum()), len(self.unplaced)
        words = f"Found {counted(len(self), 'theme')}."
        if turned:
            how = "runs the other way and is" if turned == 1 else "run the other way and are"
            words += f" {counted(turned, 'item')} {how} reversed."
        if left:
            words += f" {counted(left, 'item')} {'belongs' if left == 1 else 'belong'} to none."
        return words

    @cached_property
    def verdict(self) -> str:
        """What is known about how few factors would do; empty if nothing is."""
        if (bound := self.fit.bound) is None:
            return ""
        words = f"At least {bound.least:,} {'is' if bound.least == 1 else 'are'} needed"
        if bound.reached:
            words = "Proved minimal"
        elif bound.least > len(self):
            words += " to reproduce every answer"
        items = distinct(self.fit.grades)
        if 1 < len(self) >= answered(items).any(axis=1).sum():
            same = "" if len(items) == len(self.items) else " distinct"
            words += f". That is one factor for each{same} item, so the table is not simplified"
        return words + "."

    @property
    def beaten_by_median(self) -> bool:
        return bool(self.fit.measures.mean_error[-1] > self.fit.measures.baseline)

    def _weighting(self) -> list[tuple[str, str]]:
        if (weights := self.graded.weights) is None:
            return []
        return [
            ("Weight", self.graded.weight_name),
            ("Effective size", f"{effective_size(weights):,.0f}"),
        ]

    def summary(self) -> list[tuple[str, str]]:
        """The settings and the measures, in words, for reports."""
        measures, adequacy = self.fit.measures, []
        if self.quality and not np.isnan(kmo := self.quality.kmo):
            adequacy = [(KMO.title, f"{kmo:.2f} ({kmo_word(kmo)})")]
        return [
            ("Rows", f"{len(self.data):,}"),
            *self._weighting(),
            ("Items", f"{len(self.items):,}"),
            ("Grades", str(self.graded.levels)),
            ("Method", METHODS[self.fit.method].title),
            ("Combining rule", TNORMS[self.fit.chain.name].title),
            ("Factors", f"{len(self):,}"),
            *adequacy,
            ("Matching", percent(measures.matching[-1])),
            ("Covered", percent(measures.covered[-1])),
            ("Mean error", f"{measures.mean_error[-1]:.2f} grade steps"),
            ("Median baseline", f"{measures.baseline:.2f} grade steps"),
        ] + [("Lower bound", self.verdict)] * bool(self.verdict)


def whole_percent(share: float) -> int:
    """Rounded, but 100 only for the whole."""
    return 100 if share == 1 else min(round(100 * share), 99)


def percent(share: float) -> str:
    """A share that reads as 0% or 100% only if it is that."""
    if 0 < share < 0.005:
        return "<1%"
    return ">99%" if 0.995 <= share < 1 else f"{share:.0%}"
