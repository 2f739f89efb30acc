"""A fitted decomposition in grade steps, and the one door to the methods."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from .chain import Chain, Grades, Steps
from .greedy import Found, greedy_loadings
from .measures import Measures, measure
from .run import Run

METHODS = ("greedy",)


def score(chain: Chain, method: str, loadings: Steps, grades: Grades) -> Steps:
    """The scores of any rows. Each depends on its row and the loadings alone."""
    return chain.down(grades, loadings)


@dataclass(frozen=True, eq=False)
class Fit:
    chain: Chain
    method: str
    grades: Grades
    scores: Steps
    loadings: Steps

    @classmethod
    def of(cls, chain: Chain, method: str, grades: Grades, loadings: Steps) -> Fit:
        return cls(chain, method, grades, score(chain, method, loadings, grades), loadings)

    @property
    def n_factors(self) -> int:
        return len(self.loadings)

    @cached_property
    def measures(self) -> Measures:
        return measure(self.chain, self.grades, self.scores, self.loadings)

    def first(self, n_factors: int) -> Fit:
        """The same fit, cut after `n_factors`."""
        if n_factors >= self.n_factors:
            return self
        cut = replace(self, scores=self.scores[:n_factors], loadings=self.loadings[:n_factors])
        cut.__dict__["measures"] = self.measures.first(n_factors)
        return cut

    def reconstruct(self, n_factors: int | None = None) -> Steps:
        return self.chain.compose(self.scores[:n_factors], self.loadings[:n_factors])


def fit(
    chain: Chain,
    grades: Grades,
    run: Run,
    method: str = "greedy",
    n_factors: int | None = None,
    coverage: float | None = None,
    seed: int = 0,
    found: Found | None = None,
) -> Fit:
    loadings = greedy_loadings(chain, grades, run, n_factors, coverage, found)
    fitted = Fit.of(chain, method, grades, loadings)
    run.report(1.0)
    return fitted
