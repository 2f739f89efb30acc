"""What travels on the Factors signal: a fitted model with its data and names."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from Orange.data import Table, Variable

from orange_gradedfactors.core.chain import Degrees
from orange_gradedfactors.core.fit import Fit
from orange_gradedfactors.grading.notes import counted
from orange_gradedfactors.model.graded import Graded
from orange_gradedfactors.model.scoring import Scorer, published_scores
from orange_gradedfactors.model.terms import METHODS, TNORMS


@dataclass(frozen=True, eq=False)
class Factors:
    graded: Graded
    fit: Fit
    #: What the user calls each factor; empty, or "" for one factor, where nothing was given.
    given_names: tuple[str, ...] = ()

    def __len__(self) -> int:
        return self.fit.n_factors

    @property
    def data(self) -> Table:
        return self.graded.data

    @property
    def items(self) -> tuple[Variable, ...]:
        return self.graded.items

    @cached_property
    def names(self) -> tuple[str, ...]:
        given = self.given_names or ("",) * len(self)
        return tuple(name or f"Factor {number}" for number, name in enumerate(given, 1))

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
        return Factors(self.graded, self.fit.first(n_factors), self.given_names[:n_factors])

    def outcome(self) -> str:
        """What was decomposed and how far that got, in a sentence or two."""
        size = f"{counted(len(self.data), 'row')} × {counted(len(self.items), 'item')}"
        matching = self.fit.measures.matching[-1]
        share = "every answer" if matching == 1 else f"{percent(matching)} of the answers"
        return (
            f"{size} on {self.graded.levels} grades. "
            f"Found {counted(len(self), 'factor')}, reproducing {share}."
        )

    def summary(self) -> list[tuple[str, str]]:
        """The settings and the measures, in words, for reports."""
        measures = self.fit.measures
        return [
            ("Rows", f"{len(self.data):,}"),
            ("Items", f"{len(self.items):,}"),
            ("Grades", str(self.graded.levels)),
            ("Method", METHODS[self.fit.method].title),
            ("Combining rule", TNORMS[self.fit.chain.name].title),
            ("Factors", f"{len(self):,}"),
            ("Matching", percent(measures.matching[-1])),
            ("Covered", percent(measures.covered[-1])),
            ("Mean error", f"{measures.mean_error[-1]:.2f} grade steps"),
            ("Median baseline", f"{measures.baseline:.2f} grade steps"),
        ]


def whole_percent(share: float) -> int:
    """Rounded, but 100 only for the whole."""
    return 100 if share == 1 else min(round(100 * share), 99)


def percent(share: float) -> str:
    """A share that reads as 0% or 100% only if it is that."""
    if 0 < share < 0.005:
        return "<1%"
    return ">99%" if 0.995 <= share < 1 else f"{share:.0%}"
