"""The methods, t-norms and measures in an analyst's words."""

from __future__ import annotations

from typing import NamedTuple

from orange_gradedfactors.core.validation import Suggestion


class Term(NamedTuple):
    title: str
    explanation: str
    #: The same in the paper's words, for tooltips.
    formally: str


METHODS = {
    "greedy": Term(
        "Factor concepts",
        "Patterns that hold without exception, the widest first. Never overstates an answer.",
        "Find-Factors of Belohlavek and Vychodil: a greedy cover by formal concepts.",
    ),
    "fewest": Term(
        "Fewest factors",
        "The same kind of pattern, but as few as a search can find. Never overstates an answer.",
        "A small cover by formal concepts, with a lower bound on the Schein rank.",
    ),
    "closest": Term(
        "Closest fit",
        "The factors that come closest to the answers. Best for surveys; may overstate an answer.",
        "Scores and loadings on the chain with the least absolute error that a search finds.",
    ),
}

TNORMS = {
    "lukasiewicz": Term(
        "Shortfalls add up (Łukasiewicz)",
        "A score one grade short of full lowers every item of the factor by one grade.",
        "Łukasiewicz t-norm: max(0, score + loading − 1)",
    ),
    "godel": Term(
        "The lower one counts (Gödel)",
        "An answer is the lower of score and loading. Uses only the order of the grades.",
        "Gödel t-norm: min(score, loading)",
    ),
    "nilpotent_minimum": Term(
        "The lower one, if both are high",
        "The lower of score and loading, but nothing unless they add up to more than full.",
        "Nilpotent minimum: min(score, loading) if score + loading > 1, or else 0",
    ),
    "goguen": Term(
        "In proportion (Goguen)",
        "Half the score gives half of every loading. Results can lie between the grades.",
        "Goguen t-norm: score × loading",
    ),
}

STABILITY = Term(
    "Stability",
    "How alike the factor comes out when it is found anew in random halves of the rows, "
    "from 0 to 1. From 0.9 it is stable, and below 0.75 it may be chance.",
    "The mean correlation of its loadings with their one-to-one match in ten refits.",
)


def advice(found: Suggestion) -> str:
    """What the trial on hidden answers showed."""
    if found.error >= found.baseline:
        return (
            f"No model predicts hidden answers better than the median ({found.baseline:.2f}), "
            "so read the factors as a description of these rows only."
        )
    return (
        f"Suggested: {found.n_factors}, with an error of {found.error:.2f} on hidden answers "
        f"(median: {found.baseline:.2f})."
    )


def stability_word(stability: float) -> str:
    shown = round(stability, 2)
    return "stable" if shown >= 0.9 else "fairly stable" if shown >= 0.75 else "unstable"


MEASURES = {
    "matching": Term(
        "Matching",
        "The share of all answers that the factors reproduce exactly.",
        "Answered cells where A∘B equals I.",
    ),
    "covered": Term(
        "Covered",
        "The share of the answers above the lowest grade that the factors reproduce exactly.",
        "Non-zero cells where A∘B equals I.",
    ),
    "mean_error": Term(
        "Mean error",
        "How many grade steps a reconstructed answer is off, on average.",
        "Mean of |A∘B − I| over answered cells.",
    ),
    "baseline": Term(
        "Median baseline",
        "The mean error of giving everyone each item's median answer, with no factors at all.",
        "Factors are informative where their error is below this.",
    ),
}
